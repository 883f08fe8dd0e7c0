//! Making the [key](crate::question::answer::grouping) of a block's row, by which its tree is grouped.

use rustc_hash::FxHashMap;

use super::collect::KeptRows;
use crate::question::answer::grouping::Grouping;
use crate::question::answer::reals::NumberedReals;
use crate::question::error::QuestionError;
use crate::value::estimate::Estimate;
use crate::value::fault::Fault;
use crate::value::key::{self, Word};

/// One worker's means of making keys.
pub(in crate::question) struct KeyWriter<'a> {
    grouping: &'a Grouping,
    /// The scan's output that is the first part of a key.
    first_output: usize,
    signature: Vec<Word>,
    /// For a signature followed by its part's index: its number, and the least double seen with it.
    numbers: FxHashMap<Box<[Word]>, (Word, f64)>,
    most_remembered: usize,
}

impl<'a> KeyWriter<'a> {
    /// It remembers the numbers of up to `most_remembered` signatures, which spares it the shared locks.
    /// With 0, as for collisions, the reals are never printed, and so any of their doubles will do.
    pub fn new(grouping: &'a Grouping, first_output: usize, most_remembered: usize) -> Self {
        Self {
            grouping,
            first_output,
            signature: Vec::new(),
            numbers: FxHashMap::default(),
            most_remembered,
        }
    }

    /// Sets `key` to one row's.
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
                let reported = if self.most_remembered > 0 { estimate } else { Estimate::UNKNOWN };
                let number = reals.number(signature, reported, make)?;
                if self.numbers.len() >= self.most_remembered {
                    self.numbers.clear();
                }
                if self.most_remembered > 0 {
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
