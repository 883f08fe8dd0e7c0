//! A user's invariant on every tree, built from summaries of cached forests.

mod algebra;
mod block;
mod carry;
mod evaluate;
mod invariant;
mod reducers;
mod summaries;
mod summarise;
mod tally;

use std::fmt;
use std::ops::ControlFlow::{self, Break, Continue};

pub(crate) use self::algebra::ForestAlgebra;
pub(crate) use self::block::Block;
pub(crate) use self::carry::Carrier;
pub(crate) use self::evaluate::{Evaluator, append_values};
pub use self::invariant::Invariant;
use self::summaries::CHUNK_BYTES;
pub(crate) use self::summaries::{SummaryCache, budget_for_summaries};
pub(crate) use self::summarise::summarise;
use crate::error::Error;
use crate::generate::{Run, Weights};
use crate::kernel::accelerated;
use crate::parallel::Units;
use crate::selection::Trees;
use crate::tree::Tree;

/// An [`Invariant`] on a selection of trees, waiting to be told what to do with the values.
///
/// Each method goes through the trees on the current rayon pool. No result depends on the number of
/// threads. Each fails only if the trees formed disagree with the calculated count.
///
/// ```
/// # use alltrees::{Family, Fold};
#[doc = include_str!("height.doctest")]
/// let fold: Fold<Height> = Family::rooted(5)?.trees()?.fold(Height);
/// assert_eq!(fold.histogram()?[&2], 4);
/// # Ok::<(), alltrees::Error>(())
/// ```
pub struct Fold<I> {
    trees: Trees,
    invariant: I,
}

/// A tree that has not been formed yet, and costs nothing unless it is.
///
/// ```
/// # use alltrees::{Family, LazyTree};
#[doc = include_str!("height.doctest")]
/// let keep_tall = |tall: &mut Vec<_>, &height: &u8, tree: LazyTree| {
///     if height == 4 {
///         tall.push(tree.to_tree());
///     }
/// };
/// let tall = Family::rooted(5)?.trees()?.fold(Height).reduce(Vec::new, keep_tall, Extend::extend)?;
/// assert_eq!(tall[0].weights(), [5, 4, 3, 2, 1]);
/// # Ok::<(), alltrees::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct LazyTree<'a> {
    prefix: &'a Weights,
    run: &'a Run<'a>,
    tail: usize,
    ending: usize,
}

impl LazyTree<'_> {
    /// Forms the tree. See [`LazyTree`] for an example.
    #[cold]
    pub fn to_tree(self) -> Tree {
        let mut weights = *self.prefix;
        self.run.complete(&mut weights, self.tail, self.ending);
        Tree::from_canonical(weights[..self.run.order()].into())
    }
}

impl fmt::Debug for LazyTree<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_tree().fmt(f)
    }
}

impl<I> fmt::Debug for Fold<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fold").field("trees", &self.trees).finish_non_exhaustive()
    }
}

impl Trees {
    /// Prepares to evaluate `invariant` on each of the trees. See [`Invariant`] for an example.
    pub fn fold<I: Invariant>(&self, invariant: I) -> Fold<I> {
        Fold { trees: self.clone(), invariant }
    }
}

/// A unit's state may be large, so workers don't run far ahead.
const BATCHES: usize = 4;

impl<I: Invariant> Fold<I> {
    /// Shows each value to `step` until it breaks. The trees are cut into consecutive units, each
    /// with a state of its own, in the same way for any number of threads. `merge` takes the states
    /// in order, up to the first whose `step` broke.
    fn run<S: Send>(
        &self,
        start: impl Fn() -> S + Sync,
        step: impl Fn(&mut S, &I::Value, LazyTree<'_>) -> ControlFlow<()> + Sync,
        mut merge: impl FnMut(&mut S, S),
    ) -> Result<S, Error> {
        let summaries = SummaryCache::new(self.invariant.memory());
        let budget =
            summaries.table_budget(self.invariant.any_vertex_on_top(), self.trees.family());
        let source = self.trees.source(budget);
        let workers =
            rayon::current_num_threads().min(FoldWorker::<I>::most(&summaries, self.trees.order()));
        let mut total = start();
        Units::fixed(&source, workers, BATCHES).run(
            || FoldWorker::new(&self.invariant, &summaries),
            |worker, batch: &mut Option<(S, ControlFlow<()>)>, feed| {
                let (mut state, mut flow) = (start(), Continue(()));
                feed(&mut |prefix, run| {
                    flow = worker.step_through(prefix, run, &mut state, &step);
                    flow
                });
                *batch = Some((state, flow));
            },
            |batch, trees| {
                let Some((state, flow)) = batch.take() else { return Break(()) };
                merge(&mut total, state);
                self.trees.report(trees);
                flow
            },
        )?;
        Ok(total)
    }
}

/// About what the slices that a worker goes over again and again take, to stay in its nearest caches.
const SLICE_BYTES: usize = 64 << 10;
/// A slice is not shorter than this for speed's sake.
const SHORTEST_SLICE: usize = 64;
/// What all workers together may hold.
const WORKERS_BYTES: usize = 96 << 20;

struct FoldWorker<'a, I: Invariant> {
    invariant: &'a I,
    summaries: &'a SummaryCache<I::Summary>,
    carrier: Carrier<'a, I>,
    block: Block,
    values: Vec<I::Value>,
}

impl<'a, I: Invariant> FoldWorker<'a, I> {
    fn new(invariant: &'a I, summaries: &'a SummaryCache<I::Summary>) -> Self {
        let (carrier, block) = (Carrier::new(invariant, summaries), Block::default());
        Self { invariant, summaries, carrier, block, values: Vec::new() }
    }

    /// Only summaries of many kilobytes limit the workers.
    fn most(summaries: &SummaryCache<I::Summary>, order: usize) -> usize {
        WORKERS_BYTES / (CHUNK_BYTES + 3 * order * summaries.memory)
    }

    /// The most tails and the most trees of a block of this run.
    fn block_limits(&self, run: &Run) -> (usize, usize) {
        let summary = self.summaries.memory;
        let value =
            if std::mem::needs_drop::<I::Value>() { summary } else { size_of::<I::Value>() };
        let within = |bytes: usize, least: usize| {
            (SLICE_BYTES / bytes.max(1)).max(least).min(CHUNK_BYTES / bytes.max(1)).max(1)
        };
        let slices = match self.invariant.any_vertex_on_top() {
            true => 1,
            false => run.place.open.count_ones().max(2) as usize - 1,
        };
        let (tails, endings) =
            (within(slices * summary, SHORTEST_SLICE), run.len() / run.pairs.tails().len());
        (1 << tails.ilog2(), within(value, SHORTEST_SLICE * endings))
    }

    /// Shows `step` the value of each of the run's trees, in order.
    fn step_through<S>(
        &mut self,
        prefix: &Weights,
        run: &Run,
        state: &mut S,
        step: &impl Fn(&mut S, &I::Value, LazyTree<'_>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let ((most_tails, most_trees), chunk) = (self.block_limits(run), self.summaries.chunk);
        let Self { carrier, block, values, .. } = self;
        carrier.start(prefix, run);
        let mut tails = run.pairs.tails();
        while !tails.is_empty() {
            block.load_next(&run.pairs, &mut tails, chunk.min(most_tails), most_trees);
            values.clear();
            carrier.evaluate(run, block, values);
            assert!(
                values.len() == block.len(),
                "Invariant::values must give one value for each tail"
            );
            accelerated(
                state,
                #[inline(always)]
                |state| {
                    block.in_order(
                        values,
                        #[inline(always)]
                        |value, tail, ending| {
                            step(state, value, LazyTree { prefix, run, tail, ending })
                        },
                    )
                },
            )?;
        }
        Continue(())
    }
}
