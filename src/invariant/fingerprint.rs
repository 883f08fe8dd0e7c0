//! Fingerprints: 64 bits that depend only on a value. Trees whose fingerprints differ have different values.
//!
//! Fingerprints decide which shard of `collisions` has a value, and which values a saved file covers. So no
//! fingerprint may ever change.

use super::column::{Batch, Column, ColumnSource, Cost};
use super::fold_column::{CachedFold, RunEvaluator};
use crate::fold::Invariant;

/// 2^64 over the golden ratio.
pub(crate) const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;

/// Mixes a word into a fingerprint. For a given fingerprint, no two words give the same result.
/// The constants are those of Steele, Lea and Flood's SplitMix64, with Stafford's multipliers.
#[inline(always)]
pub(crate) const fn mix(fingerprint: u64, word: u64) -> u64 {
    let mixed = fingerprint.wrapping_add(word).wrapping_add(GOLDEN);
    let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    mixed ^ mixed >> 31
}

/// A source of columns that mix a hash of each wanted row's value into that row's fingerprint.
pub(crate) type Fingerprinter = Box<dyn ColumnSource<Vec<u64>>>;

/// A source of columns that give every row a *partition key*: a hash of only 16 bits, which takes a fraction of a
/// nanosecond. A pass of `collisions` uses the keys to drop other passes' trees cheaply.
pub(crate) type Partitioner = Box<dyn ColumnSource<Vec<u16>>>;

/// The quick hashes of an invariant that is slow to work out in full.
pub(crate) struct Fingerprints {
    pub fingerprinter: Fingerprinter,
    /// `None` for an invariant with few values, whose partition keys would spread the trees unevenly over
    /// the passes.
    pub partitioner: Option<Partitioner>,
}

/// The fingerprinter for a fold whose values are residues.
pub(super) fn fingerprinter<I: Invariant<Value = u64> + Send + 'static>(fold: I) -> Fingerprinter {
    Box::new(Residues(CachedFold::new(fold)))
}

struct Residues<I: Invariant>(CachedFold<I>);

impl<I: Invariant<Value = u64> + Send> ColumnSource<Vec<u64>> for Residues<I> {
    fn worker(&self) -> Box<dyn Column<Vec<u64>> + '_> {
        let (invariant, evaluator) = (&self.0.invariant, self.0.evaluator());
        Box::new(ResidueColumn { invariant, evaluator, gathered: Vec::new(), residues: Vec::new() })
    }

    fn cost(&self) -> Cost {
        Cost { is_per_row: true, ..self.0.fold_cost() }
    }
}

struct ResidueColumn<'a, I: Invariant> {
    invariant: &'a I,
    evaluator: RunEvaluator<'a, I::Summary>,
    /// The summaries of the wanted tails of one slice.
    gathered: Vec<I::Summary>,
    residues: Vec<u64>,
}

impl<I: Invariant<Value = u64>> Column<Vec<u64>> for ResidueColumn<'_, I> {
    fn fill(&mut self, batch: Batch, rows: Option<&[u32]>, fingerprints: &mut Vec<u64>) {
        let (Self { invariant, evaluator, gathered, residues }, Batch { run, block, .. }) =
            (self, batch);
        let evaluator = evaluator.at(batch);
        residues.clear();
        for (slice, rows) in block.slices(rows.expect("fingerprints are for listed rows")) {
            let (first, forests) = evaluator.chunk(run, block.tails.start);
            let tails = &forests[block.tails.start - first..];
            gathered.clear();
            gathered.extend(rows.iter().map(|&row| tails[slice.tail(row as usize)].clone()));
            invariant.values(evaluator.rest(run, slice.ending), gathered, residues);
        }
        // A residue is as good as random, so it needs little mixing.
        for (fingerprint, residue) in fingerprints.iter_mut().zip(residues) {
            *fingerprint = (fingerprint.rotate_left(32) ^ *residue).wrapping_mul(GOLDEN);
        }
    }
}
