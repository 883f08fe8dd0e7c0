//! Visitors of borrowed trees, on one thread or on all.

use std::convert::Infallible;
use std::ops::ControlFlow::{self, Break, Continue};

use num_bigint::BigUint;

use super::Trees;
use crate::error::Error;
use crate::generate::{Cursor, Run, TableBudget, Weights};
use crate::parallel::{SMALL_BATCHES, Units};
use crate::tree::{Tree, TreeRef};

/// How many trees a single thread visits between reports of progress.
const STRETCH: u64 = 1 << 24;

impl Trees {
    /// Shows each tree to `visit`, in order, on this thread, allocating nothing for it.
    ///
    /// ```
    /// let mut leaves = 0;
    /// alltrees::Family::rooted(4)?.trees()?.for_each(|tree| {
    ///     leaves += tree.weights().iter().filter(|&&weight| weight == 1).count();
    /// });
    /// assert_eq!(leaves, 8);
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn for_each(&self, mut visit: impl FnMut(TreeRef<'_>)) {
        let Continue(()) = self.try_for_each(|tree| {
            visit(tree);
            Continue::<Infallible>(())
        });
    }

    /// Like [`for_each`](Self::for_each), until `visit` breaks.
    ///
    /// ```
    /// use std::ops::ControlFlow::{Break, Continue};
    /// let found = alltrees::Family::free(40)?.trees()?.try_for_each(|tree| {
    ///     if tree.weights().ends_with(&[1; 8]) { Break(tree.to_tree()) } else { Continue(()) }
    /// });
    /// assert!(found.is_break());
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn try_for_each<B>(
        &self,
        mut visit: impl FnMut(TreeRef<'_>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.each_run(TableBudget::PLAIN, |prefix, run| {
            run.visit(prefix, &mut visit, |visit, weights| visit(Tree::from_canonical(weights)))
        })
    }

    /// Shows each run to `visit`, in order, on this thread, until it breaks.
    pub(super) fn each_run<B>(
        &self,
        table_budget: TableBudget,
        mut visit: impl FnMut(&Weights, &Run) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let mut cursor = Cursor::new(&self.source(table_budget));
        let mut outcome = Continue(());
        while let Continue(trees @ 1..) = cursor.advance(STRETCH, &mut |prefix, run| {
            visit(prefix, run).map_break(|value| outcome = Break(value))
        }) {
            self.report(trees);
        }
        outcome
    }

    /// Shows each tree to `step`, on all threads of the current rayon pool.
    ///
    /// Each thread has a state of its own from `start`, and `merge` combines them at the end. Which
    /// trees a thread gets varies, so `merge` should be commutative and associative. A panic in a
    /// closure stops the other threads and comes back to the caller.
    ///
    /// # Errors
    /// If the trees formed disagree with the calculated count.
    ///
    /// ```
    /// let bicentroidal = alltrees::Family::free(20)?.trees()?.par_fold(
    ///     || 0u64,
    ///     |count, tree| *count += u64::from(tree.weights()[0] == 10),
    ///     |left, right| left + right,
    /// )?;
    /// assert_eq!(bicentroidal, 719 * 720 / 2);
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn par_fold<S: Send>(
        &self,
        start: impl Fn() -> S + Sync,
        step: impl Fn(&mut S, TreeRef<'_>) + Sync,
        merge: impl FnMut(S, S) -> S,
    ) -> Result<S, Error> {
        let states = self.par_runs(TableBudget::PLAIN, &start, |state, prefix, run| {
            let Continue(()) = run.visit(prefix, state, |state, weights| {
                step(state, Tree::from_canonical(weights));
                Continue::<Infallible>(())
            });
        })?;
        Ok(states.into_iter().reduce(merge).unwrap_or_else(start))
    }

    /// Shows each run to `step`, on all threads, and returns the state of each that had any.
    pub(super) fn par_runs<S: Send>(
        &self,
        table_budget: TableBudget,
        start: impl Fn() -> S + Sync,
        step: impl Fn(&mut S, &Weights, &Run) + Sync,
    ) -> Result<Vec<S>, Error> {
        let (source, workers) = (self.source(table_budget), rayon::current_num_threads());
        let (states, _) = Units::balanced(&source, workers, SMALL_BATCHES).run(
            start,
            |state, (), feed| {
                feed(&mut |prefix, run| {
                    step(state, prefix, run);
                    Continue(())
                });
            },
            |(), trees| {
                self.report(trees);
                Continue::<Infallible>(())
            },
        )?;
        Ok(states)
    }

    /// Counts the trees one by one, on all threads, forming each one's whole weight sequence.
    ///
    /// # Errors
    /// If the result is not the calculated count, or the filters are too costly to count.
    ///
    /// ```
    /// assert_eq!(alltrees::Family::free(20)?.trees()?.count_by_forming()?, 823_065u32.into());
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn count_by_forming(&self) -> Result<BigUint, Error> {
        let calculated = self.count()?;
        let formed = self.form_each()?;
        if formed != calculated {
            return Err(Error::Miscount { rank: &self.start + calculated });
        }
        Ok(formed)
    }

    /// Forms each tree, and returns how many that was.
    pub(crate) fn form_each(&self) -> Result<BigUint, Error> {
        let counts = self.par_runs(
            TableBudget::PLAIN,
            || 0,
            |count, prefix, run| run.count_by_forming(prefix, count),
        )?;
        Ok(counts.into_iter().sum())
    }
}
