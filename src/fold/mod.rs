//! A user's invariant on every tree, built from summaries of cached forests.

mod evaluate;
mod reducers;
mod summarise;
mod tally;

use std::fmt;
use std::ops::ControlFlow::{self, Break, Continue};

use self::evaluate::{Evaluator, Summaries};
use crate::error::Error;
use crate::generate::{Run, Weights};
use crate::parallel::Units;
use crate::selection::Trees;
use crate::tree::Tree;

/// A property of trees that can be built up from their subtrees.
///
/// A *forest* is some of the children of one vertex, with all that hangs from them. You say what to
/// remember of a forest, and how to get the value of a tree from the forest under its top vertex.
/// Each cached forest is summarised once, so most trees cost one [`join`](Self::join) and one
/// [`value`](Self::value). The top vertex is the root of a rooted tree, and some vertex of a free one.
///
/// ```
/// use alltrees::{Family, Invariant};
///
/// /// The number of matchings (the Hosoya index).
/// struct Hosoya;
///
/// impl Invariant for Hosoya {
///     /// The matchings that leave the forest's parent free, and those that use it.
///     type Summary = (u64, u64);
///     type Value = u64;
///
///     fn empty(&self) -> (u64, u64) { (1, 0) }
///     fn join(&self, a: &(u64, u64), b: &(u64, u64)) -> (u64, u64) { (a.0 * b.0, a.0 * b.1 + a.1 * b.0) }
///     fn root(&self, &(free, used): &(u64, u64)) -> (u64, u64) { (free + used, free) }
///     fn value(&self, &(free, used): &(u64, u64)) -> u64 { free + used }
/// }
///
/// let [(least, _star), (most, _path)] = Family::free(20)?.trees()?.fold(Hosoya).extremes()?.unwrap();
/// assert_eq!((least, most), (20, 10_946));
/// # Ok::<(), alltrees::Error>(())
/// ```
pub trait Invariant: Sync {
    /// What is remembered of a forest.
    type Summary: Clone + Send + Sync;
    /// What is wanted of a tree.
    type Value: Send;

    /// The summary of the forest with no trees.
    fn empty(&self) -> Self::Summary;

    /// The summary of two forests under one vertex. It must not matter in which order forests are
    /// joined, and joining the empty one must change nothing.
    fn join(&self, left: &Self::Summary, right: &Self::Summary) -> Self::Summary;

    /// The summary of the forest of one tree: a new vertex with these children.
    fn root(&self, children: &Self::Summary) -> Self::Summary;

    /// The value of the tree whose top vertex has these children.
    fn value(&self, children: &Self::Summary) -> Self::Value;

    /// Appends to `values` the value of `prefix` joined with each of `tails`, in order.
    ///
    /// Override it to work on many trees at once. Marked `#[inline(always)]`, it is compiled for
    /// the vector instructions of the CPU that it runs on.
    #[inline(always)]
    fn values(
        &self,
        prefix: &Self::Summary,
        tails: &[Self::Summary],
        values: &mut Vec<Self::Value>,
    ) {
        values.extend(tails.iter().map(|tail| self.value(&self.join(prefix, tail))));
    }

    /// About the most memory that one summary or one value takes. Caches are sized by it.
    ///
    /// By default it is the size of the larger type, plus 16 KiB if either owns memory elsewhere, as
    /// a `Vec` does. Override it for such types: a true smaller figure is faster, and a true larger
    /// one keeps the memory limit.
    fn memory(&self) -> usize {
        let owns_more = std::mem::needs_drop::<(Self::Summary, Self::Value)>();
        size_of::<Self::Summary>().max(size_of::<Self::Value>())
            + if owns_more { 16 << 10 } else { 0 }
    }
}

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
        let summaries = Summaries::new(&self.invariant);
        let source = self.trees.source(summaries.appetite(self.trees.family()));
        let workers = rayon::current_num_threads().min(summaries.most_workers(self.trees.order()));
        let mut total = start();
        Units::fixed(&source, workers, BATCHES).run(
            || Evaluator::new(&summaries),
            |evaluator, batch: &mut Option<(S, ControlFlow<()>)>, feed| {
                let (mut state, mut flow) = (start(), Continue(()));
                feed(&mut |prefix, run| {
                    flow = evaluator.evaluate(prefix, run, &mut state, &step);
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
