//! Lines that are valid trees, and still likely mistakes. They are read as they stand, with a warning.

use super::layout::record::TreeRecord;
use super::options::ReadOptions;
use super::resemblance::{is_mixed, other_reading};

#[derive(Default)]
pub(super) struct Doubts {
    /// The length of the shortest record so far.
    shortest: Option<usize>,
    /// The first line, if it is like pandas's header and no other has come yet.
    header: Option<u64>,
}

impl Doubts {
    /// Warns of a first line like a header, now that a second has come. That is before the second is read, since
    /// the header may be why it fails.
    pub fn expect_more(&mut self, options: &mut ReadOptions) {
        if let Some(line) = self.header.take() {
            let header = (options.spell)("header", "");
            let cause = "this was read as a tree, but it looks like the header that pandas writes";
            options.warn(line, format_args!("{cause}: pass {header} to skip it"));
        }
    }

    pub fn review(&mut self, record: &TreeRecord, order: usize, options: &mut ReadOptions) {
        let (line, text, spell) = (record.line, &record.text[..], options.spell);
        match self.shortest {
            None if !options.has_header && is_pandas_header(text) => self.header = Some(line),
            None if options.field.is_none() && has_column(text) => {
                let cause = "this was read as one tree, but its separators differ, as if it had other fields";
                options.warn(
                    line,
                    format_args!("{cause}: pass {} to choose one", spell("field", "NUMBER")),
                );
            }
            Some(shortest) if !record.is_ended && text.len() < shortest => {
                let cause = "it has no line end and is shorter than all before it, so the file may be cut short";
                options.warn(
                    line,
                    format_args!("{cause}: pass {} to leave it out", spell("whole-lines", "")),
                );
            }
            _ => {}
        }
        self.shortest = Some(text.len().min(self.shortest.unwrap_or(usize::MAX)));
        check_order(line, order, text, options);
    }
}

/// Whether a line is like `0,1,2,3`, the numbers of the columns. With spaces, that is our own first rooted tree.
fn is_pandas_header(text: &[u8]) -> bool {
    let cells = || text.split(|byte| b",;\t".contains(byte));
    cells().count() > 1 && cells().enumerate().all(|(at, cell)| cell == at.to_string().as_bytes())
}

/// Whether a line is like `0 1 1 1,3`, whose separators differ.
fn has_column(text: &[u8]) -> bool {
    let is_flat = text.iter().all(|byte| b"0123456789 ,;|".contains(byte));
    is_flat && b",;| ".iter().any(|&separator| is_mixed(text, separator))
}

pub(super) fn check_order(line: u64, order: usize, text: &[u8], options: &mut ReadOptions) {
    if let Some(wanted) = options.order.filter(|&wanted| wanted != order) {
        let given = (options.spell)("order", &wanted.to_string());
        let advice = other_reading(text, options.order, options).unwrap_or_else(|| {
            format!("the file may be cut short or mix orders; leave out {given} if it is meant to")
        });
        options.warn(
            line,
            format_args!("this tree has order {order}, and not that of {given}: {advice}"),
        );
    }
}
