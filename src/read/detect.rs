//! Works out the format of a text by elimination.
//!
//! A file is in one format, so each line rules out the formats in which it is no tree. A line is
//! accepted only when all the formats still standing agree on its tree. Resemblance never picks a
//! reading; it only picks which error to report for a line that has none.

use super::error::ReadError;
use super::lines::Lines;
use super::nauty;
use super::parse::Parser;
use super::scanner::without_call;
use crate::format::Format;
use crate::tree::Canonical;

/// nauty's tools take these mixed in one file, and no line is valid in both.
const NAUTY_FORMATS: [Format; 2] = [Format::Sparse6, Format::Graph6];

pub(super) struct Detector {
    /// The formats in which every line so far is a tree. Never empty.
    candidates: Vec<Format>,
    /// The candidates in which the current line is a tree. Kept to spare an allocation a line.
    readings: Vec<(Format, Canonical)>,
    has_read_a_tree: bool,
}

impl Detector {
    pub(super) fn new() -> Self {
        Self { candidates: text_formats().collect(), readings: Vec::new(), has_read_a_tree: false }
    }

    /// The tree on the current line, or `None` if the line is blank.
    pub(super) fn read(
        &mut self,
        lines: &mut Lines,
        parser: &mut Parser,
    ) -> Result<Option<Canonical>, ReadError> {
        if !self.has_read_a_tree && has_an_edge_a_line(lines)? {
            return Err(ReadError::EdgeALine { line: lines.number() });
        }
        let (line, content) = (lines.number(), lines.content());
        if content.is_empty() {
            return Ok(None);
        }
        self.readings.clear();
        for &format in &self.candidates {
            if let Ok(tree) = parser.parse(format, content)
                && (self.candidates.len() == 1 || !is_far_fetched(format, content, &tree))
            {
                self.readings.push((format, tree));
            }
        }
        if self.readings.is_empty() {
            return Err(self.explain(line, content, parser));
        }
        if !self.readings_agree() {
            lines.look_ahead(|later| {
                self.rule_out(later, parser);
                !self.readings_agree()
            })?;
        }
        self.candidates.clear();
        self.candidates.extend(self.readings.iter().map(|&(format, _)| format));
        if !self.readings_agree() {
            return Err(ReadError::Ambiguous { line, formats: self.candidates.clone() });
        }
        if NAUTY_FORMATS.contains(&self.candidates[0]) {
            let other = NAUTY_FORMATS.iter().filter(|&&format| format != self.readings[0].0);
            self.candidates.extend(other);
        }
        self.has_read_a_tree = true;
        Ok(Some(self.readings[0].1))
    }

    fn readings_agree(&self) -> bool {
        self.readings.windows(2).all(|pair| pair[0].1 == pair[1].1)
    }

    /// Drops the readings whose format `later` is not in. A line in none of them tells nothing.
    fn rule_out(&mut self, later: &[u8], parser: &mut Parser) {
        let mut allows = |(format, _): &(Format, Canonical)| parser.parse(*format, later).is_ok();
        if self.readings.iter().any(&mut allows) {
            self.readings.retain(allows);
        }
    }

    /// The most helpful error for a line that is a tree in none of the candidates.
    #[cold]
    fn explain(&self, line: u64, content: &[u8], parser: &mut Parser) -> ReadError {
        let resembled = resembled(content).filter(|format| self.candidates.contains(format));
        let format = match resembled {
            Some(format) => format,
            None if self.has_read_a_tree => self.candidates[0],
            None => return ReadError::Unrecognised { line },
        };
        let mut ruled_out = text_formats().filter(|other| !self.candidates.contains(other));
        let found = ruled_out.find(|&other| {
            parser.parse(other, content).is_ok_and(|tree| !is_far_fetched(other, content, &tree))
        });
        match (found, parser.parse(format, content)) {
            (Some(found), _) => ReadError::MixedFormats { line, expected: format, found },
            (None, Err(cause)) => ReadError::Invalid { line, format, cause },
            (None, Ok(_)) => ReadError::Unrecognised { line },
        }
    }
}

/// Whether this line and the next are two edges, as NetworkX's `write_edgelist` writes them.
fn has_an_edge_a_line(lines: &mut Lines) -> Result<bool, ReadError> {
    let edge = |line: &[u8]| {
        let ends = std::str::from_utf8(line).ok()?.split('{').next()?;
        let (from, to) = ends.split_once([' ', '\t', ',', ';'])?;
        let [from, to] = [from.parse::<usize>().ok()?, to.trim().parse().ok()?];
        (from != to).then_some((from.min(to), from.max(to)))
    };
    let (Some(first), mut second) = (edge(lines.content()), None) else { return Ok(false) };
    lines.look_ahead(|later| {
        second = edge(later);
        later.is_empty()
    })?;
    Ok(second.is_some_and(|second| second != first))
}

fn text_formats() -> impl Iterator<Item = Format> {
    Format::ALL.iter().copied().filter(|&format| format != Format::Binary)
}

/// Whether a valid reading is more likely a mistake in another format, and so is no evidence.
fn is_far_fetched(format: Format, line: &[u8], tree: &Canonical) -> bool {
    match (format, tree.as_ref().len()) {
        // Nearly anything before a ';' is a name or a comment, `3 1 1` and `[(0, 1)]` included.
        (Format::Newick, 1) => {
            let is_word = line[0].is_ascii_alphabetic() && !line.contains(&b' ');
            line != b";" && !is_word
        }
        // `[[0,1],[1,0]]` is also a repeated edge, and `[[0]]` a loop.
        (Format::Matrix, 1 | 2) => line.iter().filter(|&&byte| is_opener(byte)).count() > 1,
        _ => false,
    }
}

fn is_opener(byte: u8) -> bool {
    matches!(byte, b'[' | b'(' | b'{')
}

/// The format that a faulty line was most likely meant to be in.
fn resembled(line: &[u8]) -> Option<Format> {
    let line = without_call(line);
    let has_digits = line.iter().any(u8::is_ascii_digit);
    let is_numeric = |byte: &u8| byte.is_ascii_digit() || b" \t,;.-\"[](){}".contains(byte);
    let format = match line {
        [b':' | b';', ..] => Format::Sparse6,
        [b'(', .., b';'] => Format::Newick,
        [b'(', ..] if !has_digits || !line.iter().all(is_numeric) => Format::Newick,
        // The first line of indented JSON.
        b"[" => Format::Edges,
        _ if line.iter().all(|&byte| nauty::is_six_bit(byte)) => Format::Graph6,
        [b'{', ..] if line.contains(&b':') => Format::Adjlist,
        [first, rest @ ..] if is_opener(*first) && rest.iter().any(|&byte| is_opener(byte)) => {
            let lists = rest.split(|&byte| is_opener(byte)).skip(1);
            let mut whole_lists = lists.filter(|list| list.iter().any(|byte| b"])".contains(byte)));
            let all_pairs = whole_lists.all(|list| numbers(list).count() == 2);
            if all_pairs { Format::Edges } else { Format::Adjlist }
        }
        [b'0', b'0' | b'1', ..] => Format::Matrix,
        _ if has_digits && line.iter().all(u8::is_ascii_alphanumeric) => Format::String,
        _ if !has_digits || !is_numeric(&line[0]) => return None,
        _ if numbers(line).any(|number| number == b"0") => Format::Parents,
        _ if numbers(line).next() == Some(b"1") => Format::Levels,
        _ => Format::Weights,
    };
    Some(format)
}

fn numbers(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| !byte.is_ascii_digit()).filter(|digits| !digits.is_empty())
}
