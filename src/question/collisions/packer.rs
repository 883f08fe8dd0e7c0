//! Packing keys into *units* of 16 bits, so that more classes fit in memory. Only equal keys are packed alike, and none is the start of another.

use crate::value::LIMIT;
use crate::value::key::{self, END, Word};

/// An integer of a smaller size is one unit. The units below it are marks.
const SMALL: u32 = 32_000;
const END_MARK: i16 = i16::MIN;
/// Comes before an integer of two units.
const WIDE_MARK: i16 = i16::MIN + 1;
/// Comes before any other word, which takes four units.
const WORD_MARK: i16 = i16::MIN + 2;

#[derive(Default)]
pub(super) struct Packer {
    units: Vec<i16>,
    terms: Vec<f64>,
}

impl Packer {
    /// Appends the words of a key.
    pub fn words(&mut self, words: &[Word]) {
        for &word in words {
            let (integer, [a, b, c, d]) = (key::quick(word) as i32, bytemuck::cast(word));
            match word {
                END => self.units.push(END_MARK),
                _ if key::word(integer.into()) != word => {
                    self.units.extend([WORD_MARK, a, b, c, d])
                }
                _ if integer.unsigned_abs() < SMALL => self.units.push(integer as i16),
                _ => self.units.extend([WIDE_MARK, integer as i16, (integer >> 16) as i16]),
            }
        }
    }

    /// Appends a sequence with these terms, as [`words`](Self::words) would, but faster.
    #[inline]
    pub fn terms(&mut self, terms: impl Iterator<Item = f64>) {
        let mut all = std::mem::take(&mut self.terms);
        all.clear();
        all.extend(terms);
        let terms = &all[..all.iter().rposition(|&term| term != 0.0).map_or(0, |last| last + 1)];
        if terms.iter().fold(true, |are_small, term| are_small & (term.abs() < SMALL.into())) {
            // Added to this, a small integer is in a double's low bits.
            self.units.extend(terms.iter().map(|term| (term + 1.5 * LIMIT).to_bits() as i16));
        } else {
            terms.iter().for_each(|&term| self.words(&[key::word(term)]));
        }
        self.terms = all;
        self.units.push(END_MARK);
    }

    /// Sets `packed` to all that has been appended, and starts anew.
    #[inline]
    pub fn finish(&mut self, packed: &mut Vec<u64>) {
        self.units.extend([0; 3]);
        packed.clear();
        packed.extend(
            self.units.as_chunks::<4>().0.iter().map(|&units| bytemuck::cast::<_, u64>(units)),
        );
        self.units.clear();
    }
}
