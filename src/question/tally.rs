//! How many trees have each combination of values.

use std::ops::ControlFlow::Continue;

use super::Questions;
use super::answer::grouping::Grouping;
use super::answer::groups::{Groups, SortedGroups};
use super::error::QuestionError;
use super::scan::Scan;
use super::scan::tallier::Tallier;
use crate::expression::Expression;
use crate::value::Value;

impl Questions {
    /// Each combination of values that occurs, ascending, with its number of trees.
    ///
    /// # Errors
    /// If an expression has no value for a tree, or past ten million rows.
    ///
    /// ```
    /// use alltrees::{Expression, Family, Kind};
    /// let rows = Family::free(6)?.trees()?.ask().tally(&[Expression::parse("leaves", Kind::Free)?])?;
    /// let rows = Vec::from_iter(rows.map(|(values, trees)| (values[0].to_f64(), trees)));
    /// assert_eq!(rows, [(2.0, 1), (3.0, 2), (4.0, 2), (5.0, 1)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn tally(
        &self,
        expressions: &[Expression],
    ) -> Result<impl ExactSizeIterator<Item = (Vec<Value>, u64)> + use<>, QuestionError> {
        let (questions, expressions) = self.rewritten(expressions)?;
        questions.scan_tally(&expressions)
    }

    /// [`tally`](Self::tally), with the expressions as they are.
    pub(crate) fn scan_tally(
        &self,
        expressions: &[Expression],
    ) -> Result<SortedGroups<u64>, QuestionError> {
        let (scan, grouping) = (Scan::new(self, expressions)?, Grouping::new(expressions));
        let start = || Tallier::new(&scan, &grouping);
        let mut groups = Groups::new(&grouping);
        let mut checkpointer = self.checkpointer(&mut groups)?;
        checkpointer.run_to_end(&mut groups, Some(&scan), &mut |groups, segment| {
            let ended = scan.collect(segment, u64::MAX, start, |counts| {
                groups.add(std::mem::take(counts)).map(Continue)
            })?;
            ended.workers.into_iter().try_for_each(|worker| groups.add(worker.into_counts()))?;
            Ok((ended.trees, ended.is_last))
        })?;
        self.check_total(
            groups.iter().map(|(_, &trees)| u128::from(trees)).sum(),
            checkpointer.done,
        )?;
        let sorted = groups.finish()?;
        checkpointer.note(sorted.caveat);
        Ok(sorted)
    }
}
