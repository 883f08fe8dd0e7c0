//! Making the [key](crate::question::answer::grouping) of a block's row, by which its tree is grouped.

use rustc_hash::FxHashMap;

use super::collect::KeptRows;
use crate::question::answer::grouping::Grouping;
use crate::question::answer::reals::NumberedReals;
use crate::question::error::QuestionError;
use crate::value::estimate::Estimate;
use crate::value::fault::Fault;
use crate::value::key::{self, Word};

/// Writes the keys of rows, for one worker.
pub(in crate::question) struct KeyWriter<'a> {
    grouping: &'a Grouping,
    /// The scan's output that is the first part of a key.
    first_output: usize,
    signature: Vec<Word>,
    /// A cache of numbered reals. The key is a signature followed by its output's index. The value is the
    /// real's number, and the least double seen for the real.
    numbers: FxHashMap<Box<[Word]>, (Word, f64)>,
    cache_capacity: usize,
}

impl<'a> KeyWriter<'a> {
    /// The writer caches the numbers of up to `cache_capacity` signatures, to avoid the shared locks. A
    /// capacity of 0, as for collisions, also means that the reals are never printed, so their least doubles
    /// are not tracked.
    pub fn new(grouping: &'a Grouping, first_output: usize, cache_capacity: usize) -> Self {
        Self {
            grouping,
            first_output,
            signature: Vec::new(),
            numbers: FxHashMap::default(),
            cache_capacity,
        }
    }

    /// Sets `key` to the key of one row.
    #[inline]
    pub fn write(
        &mut self,
        kept: &mut KeptRows,
        row: usize,
        key: &mut Vec<Word>,
    ) -> Result<(), QuestionError> {
        key.clear();
        (0..self.grouping.0.len()).try_for_each(|part| self.push_part(kept, part, row, key))
    }

    /// Appends one part of a row's key.
    #[inline]
    pub fn push_part(
        &mut self,
        kept: &mut KeptRows,
        part: usize,
        row: usize,
        key: &mut Vec<Word>,
    ) -> Result<(), QuestionError> {
        let output = self.first_output + part;
        match &self.grouping.0[part].reals {
            Some(reals) => key.push(self.number(reals, kept, output, row)?),
            None => push_discrete(kept, output, row, key)?,
        }
        Ok(())
    }

    /// The number of a row's real, from the cache unless the row has a lesser double for that real.
    fn number(
        &mut self,
        reals: &NumberedReals,
        kept: &mut KeptRows,
        output: usize,
        row: usize,
    ) -> Result<Word, QuestionError> {
        let (signature, numbers, id) =
            (&mut self.signature, &self.numbers, kept.outputs[output].id);
        let estimate: Estimate = kept.columns.estimate(id, row);
        signature.clear();
        kept.columns.push_signature(id, kept.batch, row, signature);
        signature.push(output as Word);
        match numbers.get(&signature[..]) {
            Some(&(number, least)) if least <= estimate.value || estimate.value.is_nan() => {
                Ok(number)
            }
            _ => {
                let blame = |fault| kept.outputs[output].blame(fault, kept.batch.tree(row));
                let make = || kept.columns.exact_once(id, kept.batch, row).map_err(blame);
                let reported = if self.cache_capacity > 0 { estimate } else { Estimate::UNKNOWN };
                let number = reals.number(signature, reported, make)?;
                if self.numbers.len() >= self.cache_capacity {
                    self.numbers.clear();
                }
                if self.cache_capacity > 0 {
                    self.numbers.insert(self.signature[..].into(), (number, estimate.value));
                }
                Ok(number)
            }
        }
    }
}

/// Appends the value of an integer, a sequence or a rounded real.
#[inline]
pub(in crate::question) fn push_discrete(
    kept: &mut KeptRows,
    output: usize,
    row: usize,
    key: &mut Vec<Word>,
) -> Result<(), QuestionError> {
    if kept.push_quick(output, row, key)
        || key::push(key, kept.outputs[output].kind, &kept.exact(output, row)?)
    {
        return Ok(());
    }
    // Negative powers have made an irrational number of an integer expression.
    Err(kept.outputs[output].blame(Fault::NotAnInteger, kept.batch.tree(row)))
}
