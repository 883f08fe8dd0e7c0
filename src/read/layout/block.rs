//! Layouts in which a tree is a block of lines, with a syntax of its own, and what may stand between blocks.

use super::titles::{MOST_TITLES, is_count, is_remark, is_title, warn_of_title};
use crate::read::error::ReadError;
use crate::read::lines::Lines;
use crate::read::options::ReadOptions;
use crate::tree::Graph;

pub(in crate::read) trait BlockLayout {
    /// Whether the current line, which looks like a title, a count or a remark, is a tree's first line after all.
    fn starts_tree(&self, lines: &mut Lines) -> bool;

    /// Whether the last tree's labels were all numbers, so that a word is hardly a label.
    fn is_numbered(&self) -> bool;

    /// Says that the next tree is the first, or the first after a repeated title or header.
    fn start_section(&mut self, _lines: &mut Lines) {}

    /// Fills in the tree that starts at the next line, and leaves any line that ends it unread.
    fn read(
        &mut self,
        lines: &mut Lines,
        graph: &mut Graph,
        options: &mut ReadOptions,
    ) -> Result<(), ReadError>;
}

/// What preceded the first tree, and so may precede each in other words or numbers.
#[derive(Clone, Copy, Default)]
pub(in crate::read) struct Preamble {
    pub has_titles: bool,
    /// Whether the user called a line a header that [`is_count`].
    pub has_counts: bool,
}

/// The trees of a file of blocks.
pub(in crate::read) struct Blocks<'a> {
    lines: Lines<'a>,
    layout: Box<dyn BlockLayout>,
    preamble: Preamble,
    is_first: bool,
}

impl<'a> Blocks<'a> {
    pub fn new(lines: Lines<'a>, layout: Box<dyn BlockLayout>, preamble: Preamble) -> Self {
        Self { lines, layout, preamble, is_first: true }
    }

    /// Fills in the next tree, and returns its first line.
    pub fn next(
        &mut self,
        graph: &mut Graph,
        options: &mut ReadOptions,
    ) -> Result<Option<u64>, ReadError> {
        let Self { lines, layout, preamble, is_first } = self;
        let (mut starts_section, mut titles, mut has_count) = (*is_first, 0, *is_first);
        loop {
            if !lines.advance()? {
                return Ok(None);
            }
            starts_section |= lines.is_title();
            let text = lines.content().to_vec();
            if text.is_empty() {
                continue;
            } else if *is_first {
                break;
            }
            if layout.is_numbered() && is_remark(&text) && !layout.starts_tree(lines) {
                continue;
            }
            if preamble.has_counts && !has_count && is_count(&text) && !layout.starts_tree(lines) {
                // A tree of one vertex has no edge to be read by.
                has_count = text != b"1 0";
                if !has_count {
                    warn_of_title(lines.number(), &text, options);
                }
                continue;
            }
            let may_be_title =
                preamble.has_titles && titles < MOST_TITLES && !text[0].is_ascii_digit();
            let next = may_be_title.then(|| lines.following()).flatten();
            let Some((next, _)) = next.filter(|(next, _)| is_title(&text, next)) else { break };
            if !(layout.is_numbered() && next[0].is_ascii_digit()) && layout.starts_tree(lines) {
                break;
            }
            warn_of_title(lines.number(), &text, options);
            titles += 1;
        }
        let line = lines.number();
        lines.back();
        (*is_first, preamble.has_counts) = (false, preamble.has_counts && has_count);
        if starts_section {
            layout.start_section(lines);
        }
        layout.read(lines, graph, options).map(|()| Some(line))
    }
}
