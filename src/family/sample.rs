//! Uniformly random trees.

use std::sync::Arc;

use chacha20::ChaCha20Rng;
use chacha20::rand_core::{Rng, SeedableRng};
use num_bigint::BigUint;
use rayon::prelude::*;

use super::{Counts, Family};
use crate::error::Error;
use crate::tree::Tree;

/// Batches double up to this size, so that a few samples cost little and many use all cores.
const LARGEST_BATCH: usize = 4096;

impl Family {
    /// An endless stream of uniformly random trees, with replacement. It is empty if the family is.
    ///
    /// A seed gives the same trees on every machine and in every release.
    ///
    /// # Errors
    /// If the filters are too costly to count.
    ///
    /// ```
    /// let family = alltrees::Family::free(100)?;
    /// assert!(family.samples(7)?.take(3).eq(family.samples(7)?.take(3)));
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn samples(&self, seed: u64) -> Result<impl Iterator<Item = Tree> + Send + use<>, Error> {
        let counts: Arc<dyn Counts> = self.counts()?.clone();
        let mut random = random_ranks(counts.total().clone(), seed);
        let first = (*counts.total() != BigUint::ZERO).then_some(1);
        let batches = std::iter::successors(first, |size| Some(LARGEST_BATCH.min(size * 2)));
        Ok(batches.flat_map(move |size| {
            let ranks = Vec::from_iter(random.by_ref().take(size));
            let tree = |rank| Tree::from_canonical(counts.unrank(rank).into());
            ranks.par_iter().map(tree).collect::<Vec<Tree>>()
        }))
    }
}

/// The ranks of a seed's samples, among `count` trees.
pub fn random_ranks(count: BigUint, seed: u64) -> impl Iterator<Item = BigUint> + Send {
    let mut key = [0; 32];
    key[..8].copy_from_slice(&seed.to_le_bytes());
    let mut random = ChaCha20Rng::from_seed(key);
    std::iter::from_fn(move || (count != BigUint::ZERO).then(|| random_below(&count, &mut random)))
}

/// Seeds must keep their meaning, so this is fixed here and not left to a library: take as many
/// 32-bit words as `bound` has, lowest first, keep as many bits as it has, and retry unless below it.
fn random_below(bound: &BigUint, random: &mut ChaCha20Rng) -> BigUint {
    let words = bound.bits().div_ceil(32);
    loop {
        let mut digits: Vec<u32> = (0..words).map(|_| random.next_u32()).collect();
        digits[words as usize - 1] &= u32::MAX >> (words * 32 - bound.bits());
        let value = BigUint::new(digits);
        if value < *bound {
            return value;
        }
    }
}
