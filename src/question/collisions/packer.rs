//! Packing keys into *pieces* of 16 bits, so that more classes fit in memory. Only equal keys are packed alike, and none is the start of another.

use crate::value::LIMIT;
use crate::value::key::{self, END, Word};

/// An integer of a smaller size is one piece. The pieces below it are marks.
const SMALL: u32 = 32_000;
const END_MARK: i16 = i16::MIN;
/// Comes before an integer of two pieces.
const WIDE_MARK: i16 = i16::MIN + 1;
/// Comes before any other word, which takes four pieces.
const WORD_MARK: i16 = i16::MIN + 2;

#[derive(Default)]
pub(super) struct Packer {
    pieces: Vec<i16>,
    terms: Vec<f64>,
}

impl Packer {
    /// Appends the words of a key.
    pub fn push_words(&mut self, words: &[Word]) {
        for &word in words {
            let (integer, [a, b, c, d]) = (key::quick(word) as i32, bytemuck::cast(word));
            match word {
                END => self.pieces.push(END_MARK),
                _ if key::word(integer.into()) != word => {
                    self.pieces.extend([WORD_MARK, a, b, c, d])
                }
                _ if integer.unsigned_abs() < SMALL => self.pieces.push(integer as i16),
                _ => self.pieces.extend([WIDE_MARK, integer as i16, (integer >> 16) as i16]),
            }
        }
    }

    /// Appends a sequence with these terms, as [`words`](Self::words) would, but faster.
    #[inline]
    pub fn push_terms(&mut self, terms: impl Iterator<Item = f64>) {
        let mut all = std::mem::take(&mut self.terms);
        all.clear();
        all.extend(terms);
        let terms = &all[..all.iter().rposition(|&term| term != 0.0).map_or(0, |last| last + 1)];
        if terms.iter().fold(true, |are_small, term| are_small & (term.abs() < SMALL.into())) {
            // Added to this, a small integer is in a double's low bits.
            self.pieces.extend(terms.iter().map(|term| (term + 1.5 * LIMIT).to_bits() as i16));
        } else {
            terms.iter().for_each(|&term| self.push_words(&[key::word(term)]));
        }
        self.terms = all;
        self.pieces.push(END_MARK);
    }

    /// Sets `packed` to all that has been appended, and starts anew.
    #[inline]
    pub fn finish(&mut self, packed: &mut Vec<u64>) {
        self.pieces.extend([0; 3]);
        packed.clear();
        packed.extend(
            self.pieces.as_chunks::<4>().0.iter().map(|&pieces| bytemuck::cast::<_, u64>(pieces)),
        );
        self.pieces.clear();
    }
}
