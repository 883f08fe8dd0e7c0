//! From the bytes of a file to binary records or UTF-8 text, going by what it starts with.

use std::io::{self, Cursor, Read};

use super::foreign::may_start_foreign;
use super::gzip::Gzip;
use super::utf16::{ByteOrder, Utf16};
use crate::tree::MAX_ORDER;

pub(super) type Bytes<'a> = Box<dyn Read + 'a>;

/// 128 MiB, the most that the `zstd` command accepts by default and enough for its every level.
const MAX_ZSTD_WINDOW_LOG: u32 = 27;
const BYTE_ORDER_MARK: u16 = 0xFEFF;

/// A stream whose first bytes can be looked at without being consumed.
pub(super) struct PeekedInput<'a> {
    head: Vec<u8>,
    rest: Bytes<'a>,
}

impl<'a> PeekedInput<'a> {
    /// Opens `input`, undoing zstd or gzip. No weight sequence starts with the magic of either.
    pub(super) fn decompressed(input: Bytes<'a>) -> io::Result<Self> {
        let mut source = Self::new(input);
        source.peek_while(|head| {
            matches!(
                head,
                [] | [0x1F]
                    | [0x28 | 0x50..=0x5F]
                    | [0x28, 0xB5]
                    | [0x28, 0xB5, 0x2F]
                    | [0x50..=0x5F, 0x2A]
                    | [0x50..=0x5F, 0x2A, 0x4D]
            )
        })?;
        Ok(match source.head[..] {
            [0x1F, 0x8B, ..] => Self::new(Box::new(Gzip::new(source.into_bytes()))),
            // The second pattern is a skippable frame, which `pzstd` puts first.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
                let mut decoder = zstd::Decoder::new(source.into_bytes())?;
                decoder.window_log_max(MAX_ZSTD_WINDOW_LOG)?;
                Self::new(Box::new(decoder))
            }
            _ => source,
        })
    }

    /// Whether the input starts as a binary record does: falling strictly to the 1 of the first leaf.
    ///
    /// A short line such as `321\n` falls too. Unless binary is `expected`, it is taken for text
    /// at once, since whoever typed it is waiting. The weights must then nest too, since one stray
    /// byte can make text fall.
    pub(super) fn is_binary(&mut self, expected: bool) -> io::Result<bool> {
        let falls = |bytes: &[u8]| {
            bytes.iter().all(|&byte| (1..=MAX_ORDER).contains(&usize::from(byte)))
                && bytes.is_sorted_by(|a, b| a > b)
        };
        self.peek_while(|head| {
            falls(head) && !head.ends_with(&[1]) && (expected || !head.ends_with(b"\n"))
        })?;
        let first_leaf = self.head.iter().position(|&byte| byte == 1);
        let has_fallen = first_leaf.is_some_and(|at| falls(&self.head[..=at]));
        if expected || !has_fallen {
            return Ok(has_fallen);
        }
        self.peek_while(|head| head.len() < 2 * MAX_ORDER)?;
        let nests = |at: usize| {
            let (weight, below) = (usize::from(self.head[at]), &self.head[at + 1..]);
            let mut inside = below.iter().take(weight.saturating_sub(1)).zip(1..);
            weight > 0 && inside.all(|(&it, offset)| offset + usize::from(it) <= weight)
        };
        Ok(self.head.len() >= self.head[0].into() && (0..self.head.len()).all(nests))
    }

    /// Enough of the first bytes to know another kind of file by.
    pub(super) fn head(&mut self) -> io::Result<&[u8]> {
        self.peek_while(may_start_foreign).map(|()| &self.head[..])
    }

    /// The text as UTF-8. Without a byte-order mark, UTF-16 shows by the zero half of its first
    /// character.
    pub(super) fn into_text(mut self) -> io::Result<Bytes<'a>> {
        self.peek_while(|head| head.len() < 2)?;
        let byte_order = match self.head[..] {
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => ByteOrder::Little,
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => ByteOrder::Big,
            _ => return Ok(self.into_bytes()),
        };
        if byte_order.unit([self.head[0], self.head[1]]) == BYTE_ORDER_MARK {
            self.head.drain(..2);
        }
        Ok(Box::new(Utf16::new(self.into_bytes(), byte_order)))
    }

    fn new(rest: Bytes<'a>) -> Self {
        Self { head: Vec::new(), rest }
    }

    pub(super) fn into_bytes(self) -> Bytes<'a> {
        Box::new(Cursor::new(self.head).chain(self.rest))
    }

    /// Reads on only while `undecided`, so that a pipe is never asked for more than is needed.
    fn peek_while(&mut self, undecided: impl Fn(&[u8]) -> bool) -> io::Result<()> {
        let mut chunk = [0; MAX_ORDER];
        while undecided(&self.head) {
            let count = read_some(&mut self.rest, &mut chunk)?;
            if count == 0 {
                // A terminal would wait for more if it were asked again.
                self.rest = Box::new(io::empty());
                break;
            }
            self.head.extend_from_slice(&chunk[..count]);
        }
        Ok(())
    }
}

/// One read, tried again if a signal interrupts it.
pub(super) fn read_some(input: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match input.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}
