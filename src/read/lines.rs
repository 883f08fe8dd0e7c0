//! Splits text into lines in bounded memory, and strips what is not part of a tree.

use std::ops::Range;

use super::error::{MAX_LINE_BYTES, ReadError};
use super::source::{Bytes, read_some};

const LOOK_AHEAD_BYTES: usize = 1 << 20;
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
    place: Place,
    /// While set, the buffer keeps the lines that were passed, so that they can be read again.
    looking_ahead: bool,
}

#[derive(Clone, Default)]
struct Place {
    number: u64,
    line: Range<usize>,
    next_start: usize,
    /// The last line ended in CR, so an LF that follows belongs to it.
    after_cr: bool,
}

impl<'a> Lines<'a> {
    pub(super) fn new(input: Bytes<'a>) -> Self {
        let place = Place::default();
        Self {
            input,
            input_ended: false,
            buffer: Vec::new(),
            filled: 0,
            place,
            looking_ahead: false,
        }
    }

    /// The current line's number, from 1.
    pub(super) fn number(&self) -> u64 {
        self.place.number
    }

    /// The current line without header, comment or surrounding space. It may be empty.
    pub(super) fn content(&self) -> &[u8] {
        let mut line = &self.buffer[self.place.line.clone()];
        while let Some(rest) = FILE_MARKS.iter().find_map(|mark| line.strip_prefix(*mark)) {
            line = rest;
        }
        let content = without_comment(line).trim_ascii();
        // This is how a spreadsheet saves a blank row. A lone `;` is a tree.
        let is_blank_row = |separator| content.iter().all(|&byte| byte == separator);
        if is_blank_row(b',') || (content.len() > 1 && is_blank_row(b';')) { &[] } else { content }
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
            if end.is_some() || (self.input_ended && length > 0) {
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

    /// Shows `wants_more` the content of the coming lines until it returns false, the input ends
    /// or the look-ahead is used up. The current line stays current.
    pub(super) fn look_ahead(
        &mut self,
        mut wants_more: impl FnMut(&[u8]) -> bool,
    ) -> Result<(), ReadError> {
        let home = self.place.clone();
        self.looking_ahead = true;
        while self.place.next_start - home.next_start < LOOK_AHEAD_BYTES
            && self.advance()?
            && wants_more(self.content())
        {}
        self.looking_ahead = false;
        self.place = home;
        Ok(())
    }

    /// Reads once, taking whatever has arrived, so that a slow pipe's lines are not held back.
    fn read_more(&mut self) -> Result<(), ReadError> {
        if !self.looking_ahead && self.place.next_start > 0 {
            self.buffer.copy_within(self.place.next_start..self.filled, 0);
            self.filled -= self.place.next_start;
            self.place.next_start = 0;
        }
        if self.buffer.len() < self.filled + READ_BYTES {
            self.buffer.resize(self.filled + READ_BYTES, 0);
        }
        let count = read_some(&mut self.input, &mut self.buffer[self.filled..])
            .map_err(|cause| ReadError::Io { line: self.place.number + 1, cause })?;
        self.filled += count;
        self.input_ended = count == 0;
        Ok(())
    }
}

/// Newick names may hold `#`, so a comment must start a word and stand outside quotes.
fn without_comment(line: &[u8]) -> &[u8] {
    if memchr::memchr(b'#', line).is_none() {
        return line;
    }
    let (mut quoted, mut starts_word) = (false, true);
    for (at, &byte) in line.iter().enumerate() {
        if byte == b'#' && starts_word && !quoted {
            let is_cell = CELL_ERRORS.iter().any(|error| line[at..].starts_with(error));
            return if is_cell { line } else { &line[..at] };
        }
        quoted ^= byte == b'\'';
        starts_word = byte.is_ascii_whitespace();
    }
    line
}
