//! Folds as columns. The summaries of cached forests are shared, so a tree costs about one join.

use super::column::{Batch, Column, ColumnSource, Cost, Values};
use crate::fold::{Evaluator, Invariant, Summaries, summarise};
use crate::value::estimate::ErrorBound;

/// A fold, with the summaries that all workers share.
pub(super) struct CachedFold<I: Invariant> {
    pub invariant: I,
    summaries: Summaries<I>,
    error_bound: ErrorBound,
}

impl<I: Invariant> CachedFold<I> {
    pub fn new(invariant: I) -> Self {
        Self {
            summaries: Summaries::new(&invariant),
            invariant,
            error_bound: ErrorBound::default(),
        }
    }

    pub fn with_error_bound(self, error_bound: ErrorBound) -> Self {
        Self { error_bound, ..self }
    }

    pub fn evaluator(&self) -> RunEvaluator<'_, I> {
        RunEvaluator { evaluator: Evaluator::new(&self.invariant, &self.summaries), run_number: 0 }
    }

    pub fn fold_cost(&self) -> Cost {
        Cost {
            summary_bytes: self.summaries.memory,
            chunk_rows: self.summaries.chunk,
            ..Cost::NONE
        }
    }
}

/// One worker's evaluator, which summarises a run's prefix only when a column first needs it.
pub(super) struct RunEvaluator<'a, I: Invariant> {
    evaluator: Evaluator<'a, I>,
    run_number: u64,
}

impl<'a, I: Invariant> RunEvaluator<'a, I> {
    /// The evaluator, ready for the batch's run.
    pub fn at(&mut self, batch: Batch) -> &mut Evaluator<'a, I> {
        if std::mem::replace(&mut self.run_number, batch.run_number) != batch.run_number {
            self.evaluator.start(batch.prefix, batch.run);
        }
        &mut self.evaluator
    }
}

/// An output that takes one value of a fold for every row.
pub(super) trait EveryRow<V> {
    fn list(&mut self) -> &mut Vec<V>;
}

impl EveryRow<f64> for Values {
    fn list(&mut self) -> &mut Vec<f64> {
        &mut self.numbers
    }
}

impl EveryRow<u16> for Vec<u16> {
    fn list(&mut self) -> &mut Vec<u16> {
        self
    }
}

impl<I: Invariant + Send, T: EveryRow<I::Value>> ColumnSource<T> for CachedFold<I> {
    fn worker(&self) -> Box<dyn Column<T> + '_> {
        Box::new(self.evaluator())
    }

    fn cost(&self) -> Cost {
        self.fold_cost()
    }

    fn error_bound(&self) -> ErrorBound {
        self.error_bound
    }
}

impl<I: Invariant, T: EveryRow<I::Value>> Column<T> for RunEvaluator<'_, I> {
    fn fill(&mut self, batch: Batch, _: Option<&[u32]>, output: &mut T) {
        output.list().clear();
        self.at(batch).evaluate(batch.run, batch.block, output.list());
    }
}

/// A fold's value for one tree, with nothing cached.
pub(super) fn value_of<I: Invariant>(invariant: &I, weights: &[u8]) -> I::Value {
    invariant.value(&summarise(invariant, &weights[1..]))
}
