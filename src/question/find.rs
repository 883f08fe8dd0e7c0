//! The trees that meet the conditions, or their number.

use std::ops::ControlFlow::{self, Break, Continue};

use super::Questions;
use super::answer::matches::{Found, Matches};
use super::error::QuestionError;
use super::scan::Scan;
use super::scan::finder::{Finder, MatchCounter};
use crate::expression::Expression;
use crate::value::Type;

/// What the trees that wait to be shown may take: for one unit of work, and for all.
const UNIT_BYTES: usize = 8 << 20;
const ALL_BYTES: usize = 64 << 20;
impl Questions {
    /// Shows `visit` each tree that is kept, with the values of `shown`, in canonical order and as they
    /// are found, until it breaks. It is called on this thread.
    ///
    /// # Errors
    /// If an expression has the wrong type, or no value for a tree. Earlier trees have been shown by then.
    ///
    /// ```
    /// use std::ops::ControlFlow::Break;
    /// use alltrees::{Expression, Family, Kind};
    ///
    /// let [rigid, degrees] = ["automorphisms == 1", "degrees"].map(|text| Expression::parse(text, Kind::Free));
    /// let trees = Family::free(7)?.trees()?.ask().only(&rigid?);
    /// let first = trees.find(&[degrees?], |found| Break(format!("{}: {}", found.tree, found.values[0])))?;
    /// assert_eq!(first.break_value().unwrap(), "7 3 2 1 2 1 1: 0,3,3,1");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn find<B>(
        &self,
        shown: &[Expression],
        mut visit: impl FnMut(Found<'_>) -> ControlFlow<B>,
    ) -> Result<ControlFlow<B>, QuestionError> {
        let mut outcome = Continue(());
        let (questions, shown) = self.rewritten(shown)?;
        questions.scan_matches(&shown, &mut |found| {
            visit(found).map_break(|value| outcome = Break(value))
        })?;
        Ok(outcome)
    }

    /// [`find`](Self::find), with the expressions as they are.
    pub(crate) fn scan_matches(
        &self,
        shown: &[Expression],
        visit: &mut dyn FnMut(Found<'_>) -> ControlFlow<()>,
    ) -> Result<(), QuestionError> {
        let (scan, order) = (Scan::new(self, shown)?, self.trees.order());
        let words = |expression: &Expression| match expression.kind() {
            Type::Sequence => order + 2,
            _ => 1,
        };
        // At high orders most integers take a mark and two limbs.
        let words = shown.iter().map(words).sum::<usize>() * if order > 48 { 3 } else { 1 };
        let trees = (UNIT_BYTES.min(ALL_BYTES / scan.units_in_hand()) / (order + 8 * words)).max(1);
        let mut matches = Matches::new(self, shown, visit);
        let mut checkpointer = self.checkpointer(&mut matches)?;
        if matches.is_over {
            return Ok(());
        }
        let finished =
            checkpointer.run_to_end(&mut matches, Some(&scan), &mut |matches, segment| {
                let finder = || Finder { most_words: trees * words };
                let ended =
                    scan.collect(segment, trees as u64, finder, |unit| unit.show(&scan, matches))?;
                // A break comes in the middle of a unit, so the search could not go on from a save made there.
                match matches.is_over {
                    true if matches.needs_more() => Err(QuestionError::Stopped),
                    is_over => Ok((ended.trees, ended.is_last || is_over)),
                }
            });
        match finished {
            Err(QuestionError::Stopped) if matches.is_over => Ok(()),
            finished => finished,
        }
    }

    /// How many trees are kept. See [`Function`](crate::Function) for an example.
    ///
    /// # Errors
    /// If a condition is a sequence, or has no value for a tree.
    pub fn count(&self) -> Result<u64, QuestionError> {
        self.rewritten(&[])?.0.scan_count()
    }

    /// [`count`](Self::count), with the conditions as they are.
    pub(crate) fn scan_count(&self) -> Result<u64, QuestionError> {
        let (scan, mut count) = (Scan::new(self, &[])?, 0);
        self.checkpointer(&mut count)?.run_to_end(
            &mut count,
            Some(&scan),
            &mut |count, segment| {
                let ended =
                    scan.collect(segment, u64::MAX, || MatchCounter(0), |()| Ok(Continue(())))?;
                *count += ended.workers.iter().map(|counter| counter.0).sum::<u64>();
                Ok((ended.trees, ended.is_last))
            },
        )?;
        Ok(count)
    }
}
