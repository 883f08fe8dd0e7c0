//! Splits text into lines in bounded memory, and strips what is not part of a tree.

use std::io;
use std::ops::Range;

use super::bytes::{Bytes, read_some};
use super::error::{MAX_LINE_BYTES, ReadError};

pub(super) const LOOK_AHEAD_BYTES: usize = 1 << 20;
const READ_BYTES: usize = 16 << 10;

/// Marks that start a file, and so may start any line of files joined by `cat`.
const FILE_MARKS: [&[u8]; 3] = ["\u{FEFF}".as_bytes(), b">>graph6<<", b">>sparse6<<"];

/// What a spreadsheet saves for a failed cell. Taken for comments, they would lose a tree unseen.
const CELL_ERRORS: [&[u8]; 7] =
    [b"#DIV/0!", b"#N/A", b"#NAME?", b"#NULL!", b"#NUM!", b"#REF!", b"#VALUE!"];

/// Lines ending in LF, CRLF or CR.
pub(super) struct Lines<'a> {
    input: Bytes<'a>,
    input_ended: bool,
    buffer: Vec<u8>,
    filled: usize,
    place: LinePosition,
    /// Where a look ahead started. The buffer keeps the lines since, so that they can be read again.
    home: Option<usize>,
    /// Met while looking ahead, and kept for its turn.
    failure: Option<io::Error>,
    /// How many bytes have left the buffer.
    dropped: u64,
    give_up_at: Option<u64>,
    /// What ends the row name that each line starts with, if they do.
    index_separator: Option<u8>,
    /// Whether a last line with no line end is left out.
    pub wants_ends: bool,
}

#[derive(Clone, Default)]
struct LinePosition {
    number: u64,
    line: Range<usize>,
    next_start: usize,
    /// The last line ended in CR, so an LF that follows belongs to it.
    after_cr: bool,
}

impl<'a> Lines<'a> {
    pub(super) fn new(input: Bytes<'a>) -> Self {
        let place = LinePosition::default();
        Self {
            input,
            input_ended: false,
            buffer: Vec::new(),
            filled: 0,
            place,
            home: None,
            failure: None,
            dropped: 0,
            give_up_at: None,
            index_separator: None,
            wants_ends: false,
        }
    }

    /// The current line's number, from 1.
    pub(super) fn number(&self) -> u64 {
        self.place.number
    }

    /// The current line without any mark of a file's start.
    pub(super) fn untrimmed(&self) -> &[u8] {
        let mut line = &self.buffer[self.place.line.clone()];
        while let Some(rest) = FILE_MARKS.iter().find_map(|mark| line.strip_prefix(*mark)) {
            line = rest;
        }
        line
    }

    pub(super) fn raw(&self) -> &[u8] {
        self.untrimmed().trim_ascii()
    }

    /// The current line without header, comment or surrounding space. It may be empty.
    pub(super) fn content(&self) -> &[u8] {
        self.content_within(0)
    }

    /// The same, for a line of Newick that starts inside this many brackets.
    pub(super) fn content_within(&self, depth: usize) -> &[u8] {
        let mut content = without_comment(self.untrimmed(), depth);
        if let Some(at) = self.index_separator.and_then(|it| memchr::memchr(it, content)) {
            content = &content[at + 1..];
        }
        let content = content.trim_ascii();
        // This is how a spreadsheet saves a blank row. A lone `;` is a tree.
        let is_blank_row = |separator| content.iter().all(|&byte| byte == separator);
        let is_blank = is_blank_row(b',') || (content.len() > 1 && is_blank_row(b';'));
        if (is_blank && depth == 0) || is_fence(content) { &[] } else { content }
    }

    /// Whether it is empty, and not for being a comment.
    pub(super) fn is_blank(&self) -> bool {
        self.content().is_empty() && !self.raw().starts_with(b"#")
    }

    /// Whether the current line has its line end.
    pub(super) fn is_ended(&self) -> bool {
        self.place.next_start > self.place.line.end
    }

    pub(super) fn drop_first_cells(&mut self, separator: u8) {
        self.index_separator = Some(separator);
    }

    /// Makes the current line unread.
    pub(super) fn back(&mut self) {
        let LinePosition { number, line, .. } = self.place.clone();
        self.place =
            LinePosition { number: number - 1, next_start: line.start, line, after_cr: false };
    }

    /// Moves to the next line, if there is one.
    pub(super) fn advance(&mut self) -> Result<bool, ReadError> {
        let mut searched = 0;
        loop {
            let place = &mut self.place;
            if place.after_cr && place.next_start < self.filled {
                place.after_cr = false;
                place.next_start += usize::from(self.buffer[place.next_start] == b'\n');
            }
            let unread = &self.buffer[place.next_start..self.filled];
            let end = memchr::memchr2(b'\n', b'\r', &unread[searched..]).map(|at| searched + at);
            let length = end.unwrap_or(unread.len());
            if length > MAX_LINE_BYTES {
                return Err(ReadError::LineTooLong { line: place.number + 1 });
            }
            if end.is_some() || (self.input_ended && length > 0 && !self.wants_ends) {
                place.number += 1;
                place.line = place.next_start..place.next_start + length;
                place.after_cr = unread.get(length) == Some(&b'\r');
                place.next_start = place.line.end + usize::from(end.is_some());
                return Ok(true);
            }
            if self.input_ended {
                return Ok(false);
            }
            searched = length;
            self.read_more()?;
        }
    }

    /// Lets `look` [`step`](Self::step) through the coming lines. The current line stays current.
    pub(super) fn look_ahead<R>(&mut self, look: impl FnOnce(&mut Self) -> R) -> R {
        let (place, home) = (self.place.clone(), self.home);
        self.home = home.or(Some(place.next_start));
        let seen = look(self);
        (self.place, self.home) = (place, home);
        seen
    }

    /// Moves to the next line, unless the input ends or fails, or the look-ahead is used up.
    pub(super) fn step(&mut self) -> bool {
        self.home.is_some_and(|home| self.place.next_start - home < LOOK_AHEAD_BYTES)
            && self.advance().unwrap_or(false)
    }

    /// The contents of up to `most` lines from the current one on, while they are `wanted`. Comments are
    /// left out, and blank lines are not.
    pub(super) fn coming(
        &mut self,
        most: usize,
        mut wanted: impl FnMut(&[u8]) -> bool,
    ) -> Vec<Vec<u8>> {
        self.look_ahead(|lines| {
            let mut coming = Vec::new();
            loop {
                if lines.is_blank() || !lines.content().is_empty() {
                    if !wanted(lines.content()) {
                        return coming;
                    }
                    coming.push(lines.content().to_vec());
                }
                if coming.len() == most || !lines.step() {
                    return coming;
                }
            }
        })
    }

    /// How many bytes of the input have been passed.
    pub(super) fn passed(&self) -> u64 {
        self.dropped + self.place.next_start as u64
    }

    /// Sets or lifts a bound on [`passed`](Self::passed). Returns whether the last one was reached.
    pub(super) fn give_up_after(&mut self, bound: Option<u64>) -> bool {
        let reached = self.has_given_up();
        self.give_up_at = bound;
        reached
    }

    pub(super) fn has_given_up(&self) -> bool {
        self.give_up_at.is_some_and(|bound| self.passed() > bound)
    }

    /// The bytes after the current line, once they are `enough`, too long for a line, or all there are.
    pub(super) fn unread(
        &mut self,
        mut enough: impl FnMut(&[u8]) -> bool,
    ) -> Result<&[u8], ReadError> {
        while !enough(&self.buffer[self.place.next_start..self.filled])
            && self.filled - self.place.next_start <= MAX_LINE_BYTES
            && !self.input_ended
        {
            self.read_more()?;
        }
        Ok(&self.buffer[self.place.next_start..self.filled])
    }

    /// Passes some unread bytes, and counts the lines that they end.
    pub(super) fn pass(&mut self, count: usize) {
        let place = &mut self.place;
        for &byte in &self.buffer[place.next_start..][..count] {
            place.number += u64::from(byte == b'\r' || (byte == b'\n' && !place.after_cr));
            place.after_cr = byte == b'\r';
        }
        place.next_start += count;
    }

    /// Reads once, taking whatever has arrived, so that a slow pipe's lines are not held back.
    fn read_more(&mut self) -> Result<(), ReadError> {
        if self.home.is_none() && self.place.next_start > 0 {
            self.buffer.copy_within(self.place.next_start..self.filled, 0);
            self.filled -= self.place.next_start;
            self.dropped += self.place.next_start as u64;
            self.place.next_start = 0;
        }
        if self.buffer.len() < self.filled + READ_BYTES {
            self.buffer.resize(self.filled + READ_BYTES, 0);
        }
        let read = self
            .failure
            .take()
            .map_or_else(|| read_some(&mut self.input, &mut self.buffer[self.filled..]), Err);
        let count = read.map_err(|mut cause| {
            if self.home.is_some() {
                cause = self.failure.insert(cause).kind().into();
            }
            ReadError::Io { line: self.place.number + 1, cause }
        })?;
        self.filled += count;
        self.input_ended = count == 0;
        Ok(())
    }
}

/// Markdown's. A line of graph6 may start so too, but is far longer.
fn is_fence(line: &[u8]) -> bool {
    matches!(line, [b'`', b'`', b'`', ..] | [b'~', b'~', b'~']) && line.len() < 20
}

/// Newick names may hold `#`, so a comment must start a word and stand outside quotes. Within a Newick
/// tree, `#1` and `#H1` are marks.
fn without_comment(line: &[u8], mut depth: usize) -> &[u8] {
    if memchr::memchr(b'#', line).is_none() {
        return line;
    }
    let (mut quote, mut starts_word) = (None, true);
    for (at, &byte) in line.iter().enumerate() {
        match (quote, byte) {
            (None, b'#') if starts_word => {
                let tag = line[at + 1..]
                    .iter()
                    .take_while(|it| it.is_ascii_uppercase() || it.is_ascii_digit());
                let (before, after) = (line[..at].trim_ascii(), &line[at + 1 + tag.count()..]);
                let is_on_top = before.ends_with(b")") && matches!(after, [b';' | b':', ..]);
                let is_mark =
                    line[line.len() - after.len() - 1].is_ascii_digit() && (depth > 0 || is_on_top);
                if CELL_ERRORS.iter().any(|error| line[at..].starts_with(error)) {
                    return line;
                } else if !is_mark {
                    return &line[..at];
                }
            }
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b'(') => depth += 1,
            (None, b')') => depth = depth.saturating_sub(1),
            (Some(open), _) if byte == open => quote = None,
            _ => {}
        }
        starts_word = byte.is_ascii_whitespace();
    }
    line
}
