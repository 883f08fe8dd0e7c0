//! NEXUS files, as Maddison, Swofford and Maddison define them: commands that end in `;`, some of which
//! are Newick trees.

use super::record::TreeRecord;
use super::start::{FileLayout, FileStart};
use crate::read::error::{MAX_LINE_BYTES, Malformed, ParseFault, ReadError};
use crate::read::lines::Lines;
use crate::read::syntax::newick::{is_block_command, without_tree_command};
use crate::read::tokens::starts_with_word;

pub(super) fn rule(start: &mut FileStart) -> Result<Option<FileLayout>, ReadError> {
    let line = start.lines.content();
    let is_command = starts_with_word(line, "begin ") && line.contains(&b';') || is_tree(line);
    let is_nexus = is_command || start.says_nexus && start.options.tree_in(&start.record).is_none();
    Ok(is_nexus.then_some(FileLayout::Nexus))
}

fn is_tree(command: &[u8]) -> bool {
    let (newick, _) = without_tree_command(command);
    newick.len() < command.len()
        && !matches!(newick, [b'0'..=b'9', ..] | [b'[', b'0'..=b'9' | b'[', ..])
}

#[derive(Default)]
pub(in crate::read) struct NexusCutter {
    is_in_other_block: bool,
    has_had_a_tree: bool,
}

impl NexusCutter {
    /// Whether a command, of which only the start may be known, is a tree or a faulty one.
    fn holds_tree(&self, command: &[u8]) -> bool {
        let is_table =
            ["translate", "title", "link"].iter().any(|it| starts_with_word(command, it));
        // A table that has lost its `;` has swallowed a tree.
        let is_table = is_table && !(command.contains(&b'=') && command.contains(&b'('));
        is_tree(command) || !self.is_in_other_block && !is_table && command.contains(&b'(')
    }

    pub fn next(&mut self, lines: &mut Lines, record: &mut TreeRecord) -> Result<bool, ReadError> {
        loop {
            let is_whole = self.command(lines, record)?;
            let (line, text) = (record.line, &record.text[..]);
            if is_block_command(text) {
                self.is_in_other_block =
                    starts_with_word(text, "begin") && !starts_with_word(text, "begin trees");
            } else if self.holds_tree(text) {
                self.has_had_a_tree = true;
                return Ok(true);
            } else if !is_whole {
                let cause = match (text.is_empty(), self.has_had_a_tree) {
                    (true, true) => return Ok(false),
                    (true, false) => Malformed::BrokenRule("the file has no tree"),
                    (false, _) => Malformed::CutShort,
                };
                return Err(ParseFault::from(cause).at(line, "NEXUS"));
            }
        }
    }

    /// Reads a command from its first word, and returns whether it has its `;`. A tree is refused at the limit.
    /// Of any other command, such as a matrix of data, no more than the limit is kept.
    fn command(&self, lines: &mut Lines, record: &mut TreeRecord) -> Result<bool, ReadError> {
        let text = &mut record.text;
        text.clear();
        // `closer` ends a quote, or a `#` line before the command.
        let (mut comments, mut closer, mut last) = (0usize, None, b' ');
        let mut start = lines.passed();
        loop {
            let Some(&byte) = lines.unread(|unread| !unread.is_empty())?.first() else {
                record.line = if text.is_empty() { lines.number().max(1) } else { record.line };
                // An open comment has swallowed whatever came after it.
                text.extend((comments > 0 && text.is_empty()).then_some(b'['));
                return Ok(false);
            };
            if text.is_empty() {
                (record.line, start) = (lines.number() + 1, lines.passed());
            }
            if lines.passed() - start == MAX_LINE_BYTES as u64
                && (self.holds_tree(text) || starts_with_word(text, "tree "))
            {
                return Err(ReadError::LineTooLong { line: record.line });
            }
            lines.pass(1);
            let was_outside = comments == 0 && closer.is_none();
            match (closer, byte) {
                (Some(b'\n'), b'\r' | b'\n') | (Some(b'\''), b'\'') => closer = None,
                (Some(_), _) => {}
                (None, b'[') => comments += 1,
                (None, b']') => comments = comments.saturating_sub(1),
                (None, b'#') if was_outside && text.is_empty() => closer = Some(b'\n'),
                (None, b'\'') if was_outside && !last.is_ascii_alphanumeric() => {
                    closer = Some(b'\'')
                }
                _ => {}
            }
            let is_space = byte.is_ascii_whitespace();
            let starts_command = was_outside && !is_space && !b"[#".contains(&byte);
            let is_wanted =
                if text.is_empty() { starts_command } else { !(is_space && last == b' ') };
            last = if is_space { b' ' } else { byte };
            if is_wanted && (text.is_empty() || lines.passed() - start <= MAX_LINE_BYTES as u64) {
                text.push(last);
            }
            if was_outside && byte == b';' {
                return Ok(true);
            }
        }
    }
}
