//! Folds as columns. The summaries of cached forests are shared, so a tree costs about one join.

use super::column::{Batch, Column, ColumnSource, Cost, Values};
use crate::fold::{self, Carrier, Evaluator, Invariant, SummaryCache, append_values, summarise};
use crate::value::estimate::ErrorBound;

/// Any fold whose summaries are of type `S`.
pub(crate) type AnyFold<'a, S> = dyn fold::ForestAlgebra<Summary = S> + Send + 'a;

/// A fold that may have any vertex on top, with the summaries that all workers share.
pub(super) struct CachedFold<I: Invariant> {
    pub invariant: I,
    summaries: SummaryCache<I::Summary>,
    error_bound: ErrorBound,
}

impl<I: Invariant + Send> CachedFold<I> {
    pub fn new(invariant: I) -> Self {
        assert!(invariant.any_vertex_on_top(), "a fold that keeps its root needs a RootedFold");
        Self {
            summaries: SummaryCache::new(invariant.memory()),
            invariant,
            error_bound: ErrorBound::default(),
        }
    }

    pub fn with_error_bound(self, error_bound: ErrorBound) -> Self {
        Self { error_bound, ..self }
    }

    pub fn evaluator(&self) -> RunEvaluator<'_, I::Summary> {
        RunEvaluator::new(&self.invariant, &self.summaries)
    }

    pub fn fold_cost(&self) -> Cost {
        cost_of(&self.summaries)
    }
}

/// The cost of a column that caches these summaries.
pub(super) fn cost_of<S>(summaries: &SummaryCache<S>) -> Cost {
    Cost { summary_bytes: summaries.memory, chunk_rows: summaries.chunk, ..Cost::NONE }
}

/// One worker's evaluator, which summarises a run's prefix only when a column first needs it.
pub(super) struct RunEvaluator<'a, S: Clone + Send + Sync> {
    evaluator: Evaluator<'a, AnyFold<'a, S>>,
    run_number: u64,
}

impl<'a, S: Clone + Send + Sync> RunEvaluator<'a, S> {
    pub fn new(fold: &'a AnyFold<'a, S>, summaries: &'a SummaryCache<S>) -> Self {
        Self { evaluator: Evaluator::new(fold, summaries), run_number: 0 }
    }

    /// The evaluator, ready for the batch's run.
    pub fn at(&mut self, batch: Batch) -> &mut Evaluator<'a, AnyFold<'a, S>> {
        if batch.starts_run(&mut self.run_number) {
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
        Box::new(FoldColumn { invariant: &self.invariant, evaluator: self.evaluator() })
    }

    fn cost(&self) -> Cost {
        self.fold_cost()
    }

    fn error_bound(&self) -> ErrorBound {
        self.error_bound
    }
}

struct FoldColumn<'a, I: Invariant> {
    invariant: &'a I,
    evaluator: RunEvaluator<'a, I::Summary>,
}

impl<I: Invariant, T: EveryRow<I::Value>> Column<T> for FoldColumn<'_, I> {
    fn fill(&mut self, batch: Batch, _: Option<&[u32]>, output: &mut T) {
        let values = output.list();
        values.clear();
        self.evaluator.at(batch).each_slice(batch.run, batch.block, &mut |rest, tails| {
            append_values(self.invariant, rest, tails, values)
        });
    }
}

/// Like a [`CachedFold`], for a fold that must keep the root on top. That takes much more code.
pub(super) struct RootedFold<I: Invariant> {
    invariant: I,
    summaries: SummaryCache<I::Summary>,
}

impl<I: Invariant> RootedFold<I> {
    pub fn new(invariant: I) -> Self {
        Self { summaries: SummaryCache::new(invariant.memory()), invariant }
    }
}

impl<I: Invariant<Value = f64> + Send> ColumnSource<Values> for RootedFold<I> {
    fn worker(&self) -> Box<dyn Column<Values> + '_> {
        let carrier = Carrier::new(&self.invariant, &self.summaries);
        Box::new(RootedColumn { carrier, run_number: 0 })
    }

    fn cost(&self) -> Cost {
        cost_of(&self.summaries)
    }
}

struct RootedColumn<'a, I: Invariant> {
    carrier: Carrier<'a, I>,
    run_number: u64,
}

impl<I: Invariant<Value = f64>> Column<Values> for RootedColumn<'_, I> {
    fn fill(&mut self, batch: Batch, _: Option<&[u32]>, values: &mut Values) {
        if batch.starts_run(&mut self.run_number) {
            self.carrier.start(batch.prefix, batch.run);
        }
        values.numbers.clear();
        self.carrier.evaluate(batch.run, batch.block, &mut values.numbers);
    }
}

/// A fold's value for one tree, with nothing cached.
pub(super) fn value_of<I: Invariant + Send>(invariant: &I, weights: &[u8]) -> I::Value {
    invariant.value(&summarise::<AnyFold<I::Summary>>(invariant, &weights[1..]))
}
