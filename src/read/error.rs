//! Why reading stopped.

use std::io;

use crate::format::Format;
use crate::tree::{InvalidTree, MAX_ORDER};

/// Leaves 2 KiB a vertex for the names and comments of the largest Newick tree.
pub(super) const MAX_LINE_BYTES: usize = 256 << 10;

/// Why a [`Reader`](crate::Reader) stopped. Lines count from 1; in `binary`, a record is a line.
///
/// ```
/// use alltrees::{Format, Kind, ReadError, Reader};
/// let error = Reader::new(&b"0 1 2 2 1 2"[..], Kind::Free).next_tree().unwrap_err();
/// let ReadError::Ambiguous { line, formats } = error else { panic!("{error}") };
/// assert_eq!((line, formats), (1, vec![Format::Parents, Format::Levels]));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The input could not be read, or its compression is damaged or cut short.
    #[error("line {line}: cannot read the input: {cause}")]
    Io {
        /// The line that was being read.
        line: u64,
        /// The failure.
        cause: io::Error,
    },
    /// A line is no tree in the format that was given, or that it most resembles.
    #[error("{} {line}: {cause} (read as {format})", unit(*format))]
    Invalid {
        /// The line at fault.
        line: u64,
        /// The format it was read in.
        format: Format,
        /// What is wrong with it.
        cause: Malformed,
    },
    /// A line resembles none of the formats.
    #[error("line {line}: this is not a tree in any known format")]
    Unrecognised {
        /// The line at fault.
        line: u64,
    },
    /// A line is a different tree in different formats, and the input around it allows them all.
    /// [`Reader::format`](crate::Reader::format) settles it.
    #[error(
        "line {line}: ambiguous: {} are valid readings and give different trees",
        list(formats)
    )]
    Ambiguous {
        /// The first line whose readings differ.
        line: u64,
        /// The formats that the input could be in.
        formats: Vec<Format>,
    },
    /// A line is a tree, but only in a format that other lines rule out.
    #[error("line {line}: this is valid as {found}, but the lines before it are {expected}")]
    MixedFormats {
        /// The line at fault.
        line: u64,
        /// The format of the lines before it.
        expected: Format,
        /// The format it is valid in.
        found: Format,
    },
    /// Never returned, since files of one edge a line are read. It is kept for programs that name it.
    #[error(
        "line {line}: this looks like one edge a line: put each tree on one line, as in [[0,1],[1,2]]"
    )]
    EdgeALine {
        /// The first such line.
        line: u64,
    },
    /// Any other fault of the text, such as one in a dialect that is not a [`Format`].
    #[error("line {line}: {cause}")]
    Refused {
        /// The line at fault, or the first of a tree that takes several.
        line: u64,
        /// What is wrong, in words.
        cause: String,
    },
    /// A line, or a tree that takes several, is longer than any tree needs.
    #[error("line {line}: too long: the limit is {MAX_LINE_BYTES} bytes")]
    LineTooLong {
        /// The line at fault.
        line: u64,
    },
    /// The input is `binary`, and [`Reader::order`](crate::Reader::order) was not called.
    #[error("binary input does not state the order of its trees")]
    OrderNeeded,
    /// The order given to [`Reader::order`](crate::Reader::order) is out of range.
    #[error("there are no records of order {0}: orders run from 1 to {MAX_ORDER}")]
    OrderOutOfRange(usize),
}

fn unit(format: Format) -> &'static str {
    if format == Format::Binary { "record" } else { "line" }
}

fn list(formats: &[Format]) -> String {
    formats.iter().map(|format| format.name()).collect::<Vec<_>>().join(" and ")
}

/// What is wrong with one line, in one format.
///
/// ```
/// use alltrees::{Kind, Malformed, ReadError, Reader};
/// let error = Reader::new(&b"[[0,1],[1,"[..], Kind::Free).next_tree().unwrap_err();
/// assert!(matches!(error, ReadError::Invalid { cause: Malformed::CutShort, .. }));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Malformed {
    /// The syntax is right, but what it describes is no tree.
    #[error(transparent)]
    NotATree(#[from] InvalidTree),
    /// The line or record ends before the tree does.
    #[error("it is cut short")]
    CutShort,
    /// This byte cannot stand where it does.
    #[error("unexpected '{}'", .0.escape_ascii())]
    Unexpected(u8),
    /// The first vertex lists the second as a neighbour, but not the other way round.
    #[error("vertex {0} has neighbour {1}, but {1} does not have {0}")]
    OneWayEdge(usize, usize),
    /// A level is no deeper than the root's, or skips a level.
    #[error("level {level} is impossible at position {}", index + 1)]
    ImpossibleLevel {
        /// Where the level stands, from 0. The message counts from 1.
        index: usize,
        /// The level.
        level: usize,
    },
    /// The line breaks a rule of the format. The text states the rule.
    #[error("{0}")]
    BrokenRule(&'static str),
}

/// Like [`Malformed`], or in words that have the input's own labels in them.
pub(super) enum ParseFault {
    Malformed(Malformed),
    Said(String),
}

impl<T: Into<Malformed>> From<T> for ParseFault {
    fn from(cause: T) -> Self {
        Self::Malformed(cause.into())
    }
}

impl ParseFault {
    /// The error for this fault, in a line that was read in the syntax or layout called `name`.
    pub fn at(self, line: u64, name: &str) -> ReadError {
        let cause = match (self, name.parse()) {
            (Self::Malformed(cause), Ok(format)) => {
                return ReadError::Invalid { line, format, cause };
            }
            (Self::Malformed(cause), Err(_)) => cause.to_string(),
            (Self::Said(cause), _) => cause,
        };
        ReadError::Refused { line, cause: format!("{cause} (read as {name})") }
    }
}

/// The start of some input, fit for a message.
pub(super) fn excerpt(text: &[u8]) -> String {
    const MOST_BYTES: usize = 40;
    let start = String::from_utf8_lossy(&text[..text.len().min(MOST_BYTES)]);
    let escape = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    start.chars().map(escape).collect::<String>() + if text.len() > MOST_BYTES { "..." } else { "" }
}
