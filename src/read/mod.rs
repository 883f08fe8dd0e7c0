//! Reads trees in any format and puts them in canonical form.
//!
//! Bytes pass through `source` (compression and encoding) and `lines`. `parse` hands a line to its
//! format's module, which fills in a labelled graph, and `detect` does so for each possible format
//! when none was given.

mod adjacency;
mod binary;
mod detect;
mod edges;
mod error;
mod lines;
mod nauty;
mod newick;
mod parse;
mod scanner;
mod sequences;
mod source;

use std::io::Read;
use std::iter::FusedIterator;
use std::{fmt, mem};

use crate::format::Format;
use crate::tree::{Canonical, Kind, Tree, TreeRef};
use binary::Records;
use detect::Detector;
pub use error::{Malformed, ReadError};
use lines::Lines;
use parse::Parser;
use source::{Bytes, Source};

/// A stream of canonical trees, read from input with any labelling, root or order of children.
///
/// The input may be compressed with zstd or gzip, and needs no buffering. Its format is detected
/// unless [`format`](Self::format) gives it. Memory use does not grow with the input. The first
/// error ends the stream.
///
/// ```
/// use alltrees::{Kind, Reader};
/// let input = "# one path, labelled twice\n[(0, 1), (1, 2)]\n[(3, 1), (2, 3)]\n";
/// let trees = Reader::new(input.as_bytes(), Kind::Free).collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(trees[0].weights(), [3, 1, 1]);
/// assert_eq!(trees[0], trees[1]);
/// # Ok::<(), alltrees::ReadError>(())
/// ```
pub struct Reader<'a> {
    stream: Stream<'a>,
    format: Option<Format>,
    order: Option<usize>,
    parser: Parser,
    /// The last tree and its line.
    last: Option<(u64, Canonical)>,
}

enum Stream<'a> {
    /// Opening reads and can fail, so it waits for the first tree to be asked for.
    Unopened(Bytes<'a>),
    Binary(Records<'a>),
    Text(Lines<'a>, Format),
    UnknownText(Lines<'a>, Detector),
    Ended,
}

impl<'a> Reader<'a> {
    /// A reader of `input`. [`Kind::Rooted`] keeps each tree's root, which is the first vertex in
    /// formats that name none.
    ///
    /// ```
    /// use alltrees::{Kind, Reader};
    /// let mut reader = Reader::new(&b"((a)b)c;"[..], Kind::Rooted);
    /// assert_eq!(reader.next().unwrap()?.weights(), [3, 2, 1]);
    /// # Ok::<(), alltrees::ReadError>(())
    /// ```
    pub fn new(input: impl Read + 'a, kind: Kind) -> Self {
        let stream = Stream::Unopened(Box::new(input));
        Self { stream, format: None, order: None, parser: Parser::new(kind), last: None }
    }

    /// Reads this format only, in place of detecting one. Call it before the first tree is read.
    ///
    /// ```
    /// use alltrees::{Format, Kind, Reader};
    /// let mut reader = Reader::new(&b"0 1 2 2 1 2"[..], Kind::Free).format(Format::Levels);
    /// assert_eq!(reader.next().unwrap()?.weights(), [3, 2, 1, 3, 1, 1]);
    /// # Ok::<(), alltrees::ReadError>(())
    /// ```
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// The order of the trees in [`Format::Binary`] input, which does not state it. Text formats
    /// ignore it. Call it before the first tree is read.
    ///
    /// ```
    /// use alltrees::{Kind, Reader};
    /// let reader = Reader::new(&[4u8, 1, 1, 1, 2, 1, 2, 1][..], Kind::Free).order(4);
    /// assert_eq!(reader.collect::<Result<Vec<_>, _>>()?.len(), 2);
    /// # Ok::<(), alltrees::ReadError>(())
    /// ```
    #[must_use]
    pub fn order(mut self, order: usize) -> Self {
        self.order = Some(order);
        self
    }

    /// Lends the next tree, without the allocation that [`Iterator::next`] makes for it.
    ///
    /// ```
    /// let mut reader = alltrees::Reader::new(&b":EaWm~\n:Bc\n"[..], alltrees::Kind::Free);
    /// let mut vertices = 0;
    /// while let Some(tree) = reader.next_tree()? {
    ///     vertices += tree.order();
    /// }
    /// assert_eq!(vertices, 9);
    /// # Ok::<(), alltrees::ReadError>(())
    /// ```
    pub fn next_tree(&mut self) -> Result<Option<TreeRef<'_>>, ReadError> {
        match self.read() {
            Ok(Some(found)) => Ok(Some(Tree::from_canonical(self.last.insert(found).1.as_ref()))),
            end_or_error => {
                self.stream = Stream::Ended;
                end_or_error.map(|_| None)
            }
        }
    }

    /// The number of the line, or binary record, that held the last tree. It counts from 1, and is
    /// 0 before the first tree.
    ///
    /// ```
    /// let mut reader = alltrees::Reader::new(&b"# a star\n\n4 1 1 1\n"[..], alltrees::Kind::Free);
    /// reader.next_tree()?;
    /// assert_eq!(reader.line(), 3);
    /// # Ok::<(), alltrees::ReadError>(())
    /// ```
    pub fn line(&self) -> u64 {
        self.last.as_ref().map_or(0, |&(line, _)| line)
    }

    fn read(&mut self) -> Result<Option<(u64, Canonical)>, ReadError> {
        match &mut self.stream {
            Stream::Unopened(input) => {
                let input = mem::replace(input, Box::new(std::io::empty()));
                self.stream = self.open(input)?;
                return self.read();
            }
            Stream::Binary(records) => return records.read(&mut self.parser),
            Stream::Text(lines, format) => {
                while lines.advance()? {
                    let (line, content, format) = (lines.number(), lines.content(), *format);
                    if !content.is_empty() {
                        let tree = self.parser.parse(format, content);
                        let tree =
                            tree.map_err(|cause| ReadError::Invalid { line, format, cause })?;
                        return Ok(Some((line, tree)));
                    }
                }
            }
            Stream::UnknownText(lines, detector) => {
                while lines.advance()? {
                    if let Some(tree) = detector.read(lines, &mut self.parser)? {
                        return Ok(Some((lines.number(), tree)));
                    }
                }
            }
            Stream::Ended => {}
        }
        Ok(None)
    }

    fn open(&self, input: Bytes<'a>) -> Result<Stream<'a>, ReadError> {
        let unreadable = |cause| ReadError::Io { line: 1, cause };
        let mut source = Source::decompressed(input).map_err(unreadable)?;
        let is_binary = match self.format {
            Some(format) => format == Format::Binary,
            None => source.is_binary(self.order.is_some()).map_err(unreadable)?,
        };
        if is_binary {
            return Ok(Stream::Binary(Records::new(source.into_bytes(), self.order)?));
        }
        let lines = Lines::new(source.into_text().map_err(unreadable)?);
        Ok(match self.format {
            Some(format) => Stream::Text(lines, format),
            None => Stream::UnknownText(lines, Detector::new()),
        })
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Tree, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_tree().map(|tree| tree.map(|tree| tree.to_tree())).transpose()
    }
}

impl FusedIterator for Reader<'_> {}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("format", &self.format)
            .field("order", &self.order)
            .field("line", &self.line())
            .finish_non_exhaustive()
    }
}
