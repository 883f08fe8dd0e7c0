//! Blocked Bloom filters, in which a fingerprint sets four bits of one word. A filter has false positives,
//! but no false negatives.

use crate::invariant::fingerprint::GOLDEN;

/// An index below `len` for a fingerprint. All the fingerprint's bits are mixed first, since the
/// fingerprints of one pass may agree in their top bits.
#[inline(always)]
pub(super) fn hash_index(fingerprint: u64, len: usize) -> usize {
    ((u128::from(fingerprint.wrapping_mul(GOLDEN)) * len as u128) >> 64) as usize
}

/// Each way to pick two of 32 bits, or one twice.
static BIT_PAIRS: [u32; 1024] = {
    let (mut pairs, mut index) = ([0; 1024], 0);
    while index < 1024 {
        pairs[index] = 1 << (index % 32) | 1 << (index / 32);
        index += 1;
    }
    pairs
};

/// The four bits that a fingerprint sets. The fingerprint's lowest ten bits are not used, since they chose
/// its bucket.
#[inline(always)]
fn bits(fingerprint: u64) -> u64 {
    u64::from(BIT_PAIRS[(fingerprint >> 10) as usize % 1024]) << 32
        | u64::from(BIT_PAIRS[(fingerprint >> 20) as usize % 1024])
}

/// Adds a fingerprint to one word of a filter. Returns whether all four bits were set already.
#[inline(always)]
pub(super) fn insert(word: &mut u64, fingerprint: u64) -> bool {
    let bits = bits(fingerprint);
    std::mem::replace(word, *word | bits) & bits == bits
}

/// The fingerprints that occur more than once: one Bloom filter for each bucket, end to end.
pub(super) struct RepeatFilter<'a> {
    pub words: &'a [u64],
    /// Where in `words` each filter starts, and then where the last ends. The number of filters is a power of two.
    pub starts: &'a [usize],
}

impl RepeatFilter<'_> {
    /// The word that holds a fingerprint's bits.
    #[inline(always)]
    pub fn word(&self, fingerprint: u64) -> &u64 {
        let bucket = fingerprint as usize & (self.starts.len() - 2);
        let (start, end) = (self.starts[bucket], self.starts[bucket + 1]);
        &self.words[start + hash_index(fingerprint, end - start)]
    }

    #[inline(always)]
    pub fn may_contain(&self, fingerprint: u64) -> bool {
        self.word(fingerprint) & bits(fingerprint) == bits(fingerprint)
    }
}
