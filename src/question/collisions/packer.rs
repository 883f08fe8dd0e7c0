//! A variable-length encoding of keys in 16-bit *codes*, so that more classes fit in memory.
//!
//! The sequence 3, 70000 becomes the five codes 3, [`WIDE_ESCAPE`], 4464, 1 and [`END_CODE`], since 70000 is
//! 4464 + 1 × 2^16. Different keys have different encodings, and no encoding is a prefix of another.

use crate::value::LIMIT;
use crate::value::key::{self, END, Word};

/// An integer of a smaller absolute value is one code. The most negative codes are free to be escapes.
const SMALL_LIMIT: u32 = 32_000;
const END_CODE: i16 = i16::MIN;
/// Comes before an integer of two codes.
const WIDE_ESCAPE: i16 = i16::MIN + 1;
/// Comes before any other word, which takes four codes.
const WORD_ESCAPE: i16 = i16::MIN + 2;

#[derive(Default)]
pub(super) struct Packer {
    codes: Vec<i16>,
    terms: Vec<f64>,
}

impl Packer {
    /// Appends the words of a key.
    pub fn push_words(&mut self, words: &[Word]) {
        for &word in words {
            let (integer, [a, b, c, d]) = (key::quick(word) as i32, bytemuck::cast(word));
            match word {
                END => self.codes.push(END_CODE),
                _ if key::word(integer.into()) != word => {
                    self.codes.extend([WORD_ESCAPE, a, b, c, d])
                }
                _ if integer.unsigned_abs() < SMALL_LIMIT => self.codes.push(integer as i16),
                _ => self.codes.extend([WIDE_ESCAPE, integer as i16, (integer >> 16) as i16]),
            }
        }
    }

    /// Appends a sequence with these terms, as [`push_words`](Self::push_words) would, but faster.
    #[inline]
    pub fn push_terms(&mut self, terms: impl Iterator<Item = f64>) {
        let mut buffer = std::mem::take(&mut self.terms);
        buffer.clear();
        buffer.extend(terms);
        let terms =
            &buffer[..buffer.iter().rposition(|&term| term != 0.0).map_or(0, |last| last + 1)];
        if terms.iter().fold(true, |are_small, term| are_small & (term.abs() < SMALL_LIMIT.into()))
        {
            // Adding 1.5 × 2^52 puts a small integer, of either sign, in the double's low bits.
            self.codes.extend(terms.iter().map(|term| (term + 1.5 * LIMIT).to_bits() as i16));
        } else {
            terms.iter().for_each(|&term| self.push_words(&[key::word(term)]));
        }
        self.terms = buffer;
        self.codes.push(END_CODE);
    }

    /// Sets `packed` to all that has been appended, and starts anew.
    #[inline]
    pub fn finish(&mut self, packed: &mut Vec<u64>) {
        self.codes.extend([0; 3]);
        packed.clear();
        packed.extend(
            self.codes.as_chunks::<4>().0.iter().map(|&codes| bytemuck::cast::<_, u64>(codes)),
        );
        self.codes.clear();
    }
}
