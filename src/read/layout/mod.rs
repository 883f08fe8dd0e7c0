//! How a file sets out its trees, and the table that works that out from its first lines.

pub(super) mod block;
mod cells;
mod edge_list;
pub(super) mod field;
mod json;
mod matrix_rows;
mod neighbours;
mod nexus;
pub(super) mod record;
pub(super) mod records;
pub(super) mod start;
pub(super) mod table;
mod titles;
mod wrapped;

use super::error::{ParseFault, ReadError, excerpt};
use super::foreign::foreign_text;
use super::lines::Lines;
use super::options::ReadOptions;
use super::resemblance::{resembled, unrecognised};
use super::syntax::TreeParser;
use crate::tree::Kind;
use start::{FileLayout, FileStart};

/// A title, a subtitle and a header.
const MOST_TITLES: usize = 3;

type LayoutRule = fn(&mut FileStart) -> Result<Option<FileLayout>, ReadError>;

/// The first rule that knows the file decides. One with a name holds only if no other format was asked for.
/// Those before "a tree a line" take lines that may be trees too, so each says when it gives way.
#[rustfmt::skip]
const RULES: [(Option<&str>, LayoutRule); 8] = [
    (Some("newick"),  nexus::rule),         // begin trees;
    (Some("matrix"),  matrix_rows::rule),   // 0 1 1 / 1 0 0 / 1 0 0
    (Some("edges"),   edge_list::rule),     // a b / a c
    (None,            table::mixed_rule),   // 0 1 1 1 <tab> 9
    (None,            a_tree_a_line),       // 4 1 1 1
    (None,            json::rule),          // [[[0,1]], [[0,1],[0,2]]]
    (Some("adjlist"), neighbours::rule),    // 1: 2 3 / 2: 1 / 3: 1
    (None,            table::rule),         // n=4 par=0,1,1,1
];

fn a_tree_a_line(start: &mut FileStart) -> Result<Option<FileLayout>, ReadError> {
    let is_tree = start.options.field.is_none() && start.options.tree_in(&start.record).is_some();
    Ok(is_tree.then_some(FileLayout::Lines))
}

/// Works out the layout, and leaves the first line of the trees unread.
pub(super) fn survey<'a>(
    lines: &mut Lines<'a>,
    options: &mut ReadOptions<'a>,
) -> Result<FileLayout, ReadError> {
    lines.wants_ends = options.wants_whole_lines;
    let record = Vec::new();
    FileStart { lines, options, record, is_closed: true, header: None, says_nexus: false }.layout()
}

impl FileStart<'_, '_> {
    fn layout(&mut self) -> Result<FileLayout, ReadError> {
        let mut titles: Vec<(u64, Vec<u8>)> = Vec::new();
        let (asked, mut has_row_names) = (usize::from(self.options.has_header), false);
        let layout = loop {
            let is_there = match self.first_line() {
                Err(ReadError::LineTooLong { .. })
                    if json::starts_long_line(self.lines, self.options) =>
                {
                    return Ok(FileLayout::Json);
                }
                is_there => is_there?,
            };
            let line = self.lines.number();
            if is_there
                && titles.len() >= asked
                && let Some(layout) = self.try_rules()?
            {
                break layout;
            }
            if is_there
                && (titles.len() < asked || titles.len() < MOST_TITLES && titles::is_title(self))
            {
                has_row_names |= titles::index_separator(self.lines).is_some();
                self.header = Some(titles::take(self.lines));
                titles.push((line, self.lines.content().to_vec()));
                continue;
            }
            if is_there && titles::is_count(self.lines) {
                self.options.advice =
                    format!("if it is a count, pass {}", (self.options.spell)("header", ""));
            }
            // Whatever is wrong is reported when this line is read, unless the titles stand over nothing.
            match titles.get(asked) {
                Some((line, title)) if !is_there || resembled(&self.record).is_none() => {
                    return Err(self.no_tree(*line, title));
                }
                _ if !is_there => return Ok(FileLayout::Lines),
                _ => break table::as_asked(self)?.unwrap_or(FileLayout::Lines),
            }
        };
        titles.truncate(
            titles.len().saturating_sub(usize::from(self.header.is_none() || has_row_names)),
        );
        for (line, title) in titles.iter().skip(asked) {
            self.options.warn(*line, format_args!("skipped as a title: {}", excerpt(title)));
        }
        self.lines.back();
        Ok(layout)
    }

    fn no_tree(&mut self, line: u64, text: &[u8]) -> ReadError {
        let Some(field) = &self.options.field else {
            let asked = self.options.dialect.and_then(|_| self.options.syntaxes().next());
            let parse = |syntax| TreeParser::new(Kind::Free).parse(syntax, text).err();
            return match asked.and_then(|syntax| Some((parse(syntax)?, syntax.name))) {
                Some((fault, name)) => fault.at(line, name),
                None => unrecognised(line, text, self.options),
            };
        };
        ParseFault::Said(format!("no field called {field} holds a tree")).at(line, "a table")
    }

    /// Moves to the next line that says anything.
    fn first_line(&mut self) -> Result<bool, ReadError> {
        while self.lines.advance()? {
            self.says_nexus |= self.lines.raw().eq_ignore_ascii_case(b"#NEXUS");
            if !self.lines.content().is_empty() && !titles::is_excels_separator(self.lines.raw()) {
                self.record.clear();
                self.is_closed = wrapped::join(self.lines, &mut self.record).is_some();
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn try_rules(&mut self) -> Result<Option<FileLayout>, ReadError> {
        let (line, first) = (self.lines.number(), self.lines.content().to_vec());
        let more = || self.lines.coming(4, |_| true)[1..].join(&b' ');
        if let Some(error) = foreign_text(line, &first, more) {
            return Err(error);
        }
        for (format, rule) in RULES {
            let is_asked = |name| self.options.dialect.is_none_or(|asked| asked == name);
            if format.is_none_or(|name| is_asked(name) && self.options.field.is_none())
                && let Some(layout) = rule(self)?
            {
                return Ok(Some(layout));
            }
        }
        Ok(None)
    }
}
