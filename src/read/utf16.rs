//! UTF-16 text, read as UTF-8. An unpaired surrogate, or an odd byte at the end, becomes U+FFFD.

use std::char::REPLACEMENT_CHARACTER;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::ops::Range;

/// The code units that start a surrogate pair.
const HIGH_SURROGATES: Range<u16> = 0xD800..0xDC00;

#[derive(Clone, Copy)]
pub(super) enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    pub fn unit(self, bytes: [u8; 2]) -> u16 {
        match self {
            Self::Little => u16::from_le_bytes(bytes),
            Self::Big => u16::from_be_bytes(bytes),
        }
    }
}

pub(super) struct Utf16<'a> {
    input: BufReader<Box<dyn Read + 'a>>,
    byte_order: ByteOrder,
    /// Between two reads of the input: the start of a character whose end has not come.
    undecoded: Vec<u8>,
    decoded: Cursor<Vec<u8>>,
}

impl<'a> Utf16<'a> {
    pub fn new(input: Box<dyn Read + 'a>, byte_order: ByteOrder) -> Self {
        let (input, undecoded) = (BufReader::new(input), Vec::new());
        Self { input, byte_order, undecoded, decoded: Cursor::default() }
    }

    /// Decodes what one read of the input gives. Returns false at the end of the text.
    fn decode_more(&mut self) -> io::Result<bool> {
        let bytes = self.input.fill_buf()?;
        let count = bytes.len();
        self.undecoded.extend_from_slice(bytes);
        self.input.consume(count);
        if count == 0 {
            // A terminal would wait for more if it were asked again.
            *self.input.get_mut() = Box::new(io::empty());
            let is_cut_short = !std::mem::take(&mut self.undecoded).is_empty();
            if is_cut_short {
                self.decoded = Cursor::new(REPLACEMENT_CHARACTER.to_string().into_bytes());
            }
            return Ok(is_cut_short);
        }
        let pairs = self.undecoded.as_chunks().0;
        let mut units = Vec::from_iter(pairs.iter().map(|&bytes| self.byte_order.unit(bytes)));
        units.pop_if(|last| HIGH_SURROGATES.contains(last));
        let is_ascii = units.iter().fold(0, |bits, unit| bits | unit) < 0x80;
        self.decoded = Cursor::new(match is_ascii {
            true => units.iter().map(|&unit| unit as u8).collect(),
            false => String::from_utf16_lossy(&units).into_bytes(),
        });
        self.undecoded.drain(..2 * units.len());
        Ok(true)
    }
}

impl Read for Utf16<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty() && self.decode_more()? {}
        self.decoded.read(buffer)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn any_units_in_any_pieces_decode_as_they_do_at_once() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let kinds = [0x31, 0xE9, 0x6728, 0xD83C, 0xDF33, 0xFEFF];
        for _ in 0..2000 {
            let units = Vec::from_iter(
                (0..random.random_range(0..8)).map(|_| kinds[random.random_range(0..kinds.len())]),
            );
            let mut expected = String::from_utf16_lossy(&units);
            let mut bytes = Vec::from_iter(units.iter().flat_map(|unit| unit.to_be_bytes()));
            if random.random() {
                bytes.push(0);
                // After a high surrogate, the odd byte is part of the same broken character.
                expected.extend((units.last() != Some(&0xD83C)).then_some(REPLACEMENT_CHARACTER));
            }
            let (mut input, mut rest): (Box<dyn Read>, _) = (Box::new(io::empty()), &bytes[..]);
            while !rest.is_empty() {
                let piece = rest.split_off(..random.random_range(1..=rest.len())).unwrap();
                input = Box::new(input.chain(piece));
            }
            let text = io::read_to_string(Utf16::new(input, ByteOrder::Big)).unwrap();
            assert_eq!(text, expected, "{bytes:x?}");
        }
    }
}
