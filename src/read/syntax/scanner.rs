//! Numbers and lists, as JSON, Python, NumPy and spreadsheets write them.

use crate::read::error::Malformed;
use crate::read::nested::closer_of;
use crate::read::tokens::{numpy_type_length, whole_number};
use crate::tree::{InvalidTree, MAX_ORDER};

/// The unread part of a line.
pub(in crate::read) struct Scanner<'a> {
    rest: &'a [u8],
}

impl<'a> Scanner<'a> {
    /// Calls `item` at each item of the list that is the whole of `line`. Its brackets are
    /// optional, and it may stand in a call such as `EdgeView(...)`.
    pub(in crate::read) fn each_item(
        line: &'a [u8],
        mut item: impl FnMut(&mut Self) -> Result<(), Malformed>,
    ) -> Result<(), Malformed> {
        let mut scanner = Self { rest: without_call(line) };
        let closer = scanner.open();
        scanner.items_until(closer, &mut item)?;
        // The rows of a printed array end in a comma.
        scanner.eat(",");
        scanner.peek().map_or(Ok(()), |byte| Err(Malformed::Unexpected(byte)))
    }

    /// Calls `item` at each item of the bracketed list that comes next.
    pub(in crate::read) fn list(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<(), Malformed>,
    ) -> Result<(), Malformed> {
        let closer = self.open().ok_or_else(|| self.unexpected())?;
        self.items_until(Some(closer), &mut item)
    }

    /// A whole number that is not negative, however it is spelt.
    pub(in crate::read) fn number(&mut self) -> Result<usize, Malformed> {
        match self.peek() {
            Some(b'0'..=b'9') => self.unsigned(),
            _ => self.number_or_minus_one()?.ok_or(Malformed::Unexpected(b'-')),
        }
    }

    /// Like [`number`](Self::number), with `None` for -1. It may be quoted, in floating point or in a NumPy type.
    pub(in crate::read) fn number_or_minus_one(&mut self) -> Result<Option<usize>, Malformed> {
        let (opener_length, closer) = match self.peek() {
            Some(b'0'..=b'9') => return self.unsigned().map(Some),
            Some(b'"') => (1, "\""),
            Some(b'\'') => (1, "'"),
            _ => numpy_type_length(self.rest).map_or((0, ""), |length| (length, ")")),
        };
        self.rest = &self.rest[opener_length..];
        match (self.eat("-"), self.unsigned()?) {
            _ if !self.eat(closer) => Err(self.unexpected()),
            (false, number) | (true, number @ 0) => Ok(Some(number)),
            (true, 1) => Ok(None),
            (true, _) => Err(Malformed::Unexpected(b'-')),
        }
    }

    /// A whole number that starts with a digit.
    fn unsigned(&mut self) -> Result<usize, Malformed> {
        let start = self.rest;
        let digits = self.digits()?;
        if let [b'0', _, ..] = digits {
            // Leading zeros mark the rows of a matrix.
            Err(Malformed::BrokenRule("a number must not have leading zeros"))
        } else if matches!(self.peek(), Some(b'.' | b'e' | b'E')) {
            self.take_while(|byte| byte.is_ascii_digit() || b".eE+-".contains(&byte));
            let number = whole_number(&start[..start.len() - self.rest.len()]);
            number.map(|it| it as usize).ok_or(Malformed::BrokenRule("a number must be whole"))
        } else {
            // A number that saturates is out of range for every use.
            Ok(digits.iter().fold(0usize, |number, digit| {
                number.saturating_mul(10).saturating_add(usize::from(digit - b'0'))
            }))
        }
    }

    /// One or more digits.
    fn digits(&mut self) -> Result<&'a [u8], Malformed> {
        match self.take_while(|byte| byte.is_ascii_digit()) {
            [] => Err(self.unexpected()),
            digits => Ok(digits),
        }
    }

    /// Entries of a matrix, as digits: a run such as `010`, or one number however it is spelt.
    pub(in crate::read) fn entries(&mut self) -> Result<&'a [u8], Malformed> {
        if let [b'0'..=b'9', b'0'..=b'9', ..] = self.rest {
            return self.digits();
        }
        let digit = self.number()?.min(9);
        Ok(&b"0123456789"[digit..=digit])
    }

    /// Passes `text` if it comes next.
    pub(in crate::read) fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text.as_bytes()).map(|rest| self.rest = rest).is_some()
    }

    pub(in crate::read) fn skip_space(&mut self) {
        self.rest = self.rest.trim_ascii_start();
    }

    pub(in crate::read) fn peek(&self) -> Option<u8> {
        self.rest.first().copied()
    }

    /// The error for whatever comes next.
    pub(in crate::read) fn unexpected(&self) -> Malformed {
        self.peek().map_or(Malformed::CutShort, Malformed::Unexpected)
    }

    /// Passes an opening bracket, and returns the one that closes it.
    fn open(&mut self) -> Option<u8> {
        let closer = closer_of(self.peek()?)?;
        self.rest = &self.rest[1..];
        Some(closer)
    }

    fn items_until(
        &mut self,
        closer: Option<u8>,
        item: &mut impl FnMut(&mut Self) -> Result<(), Malformed>,
    ) -> Result<(), Malformed> {
        self.skip_space();
        while self.peek() != closer {
            item(self)?;
            let gap = self.take_while(is_separator);
            if self.peek() == closer {
                // Spreadsheets pad short rows with separators.
                break;
            }
            if gap.is_empty() {
                return Err(self.unexpected());
            }
            if gap.len() > 1 && gap.iter().filter(|byte| !byte.is_ascii_whitespace()).count() > 1 {
                return Err(Malformed::BrokenRule("a list must not have an empty field"));
            }
        }
        self.rest = &self.rest[usize::from(closer.is_some())..];
        Ok(())
    }

    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let length = self.rest.iter().take_while(|&&byte| wanted(byte)).count();
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }
}

fn is_separator(byte: u8) -> bool {
    matches!(byte, b',' | b';' | b'|') || byte.is_ascii_whitespace()
}

/// The list in `name([...])` or `array([...], dtype=int8)`, or else the whole line.
pub(in crate::read) fn without_call(line: &[u8]) -> &[u8] {
    let name_length = line.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    match &line[name_length..] {
        [b'(', argument @ .., b')'] if name_length > 0 && argument.starts_with(b"[") => {
            let keyword = memchr::memmem::rfind(argument, b"dtype=");
            keyword
                .and_then(|at| argument[..at].trim_ascii_end().strip_suffix(b","))
                .unwrap_or(argument)
        }
        _ => line,
    }
}

/// At most one item a vertex, in fixed storage.
pub(in crate::read) struct PerVertex<T> {
    items: [T; MAX_ORDER],
    length: usize,
}

impl<T: Copy + Default> PerVertex<T> {
    pub(in crate::read) fn new() -> Self {
        Self { items: [T::default(); MAX_ORDER], length: 0 }
    }

    pub(in crate::read) fn push(&mut self, item: T) -> Result<(), Malformed> {
        *self.items.get_mut(self.length).ok_or(InvalidTree::TooLarge)? = item;
        self.length += 1;
        Ok(())
    }
}

impl<T> std::ops::Deref for PerVertex<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items[..self.length]
    }
}
