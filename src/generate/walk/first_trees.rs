//! Going through first trees one at a time, and using each as a bound on the rest that follows it.

use std::ops::ControlFlow::{self, Break, Continue};

use super::{Walk, Yielded};
use crate::generate::Weights;
use crate::generate::gap::{Gap, Split};
use crate::generate::run::{Place, Run};
use crate::generate::table::Bound;

/// After this many dead ends, it pays to make a gap that leaves out their labels.
const MOST_DEAD_ENDS: usize = 256;

/// What to do after a first tree, given its label and the bound on what follows.
pub(super) trait AfterFirstTree: FnMut(&mut Weights, usize, Bound) -> Yielded {}
impl<F: FnMut(&mut Weights, usize, Bound) -> Yielded> AfterFirstTree for F {}

impl Walk<'_> {
    /// Writes each first tree of `split` at vertex `at`, and calls `after_first`.
    pub(super) fn for_each_first_tree(
        self,
        weights: &mut Weights,
        split: &Split,
        at: usize,
        bound: Bound,
        after_first: &mut impl AfterFirstTree,
    ) -> Yielded {
        let (found, bound) = self.resume_first_tree(weights, split, at, bound, after_first)?;
        let mut visitor = FirstTreeVisitor {
            at,
            after_first,
            found,
            stopped: false,
            dead_labels: Vec::new(),
            dead_ends: 0,
        };
        let walk =
            |weights: &mut Weights, visitor: &mut FirstTreeVisitor<_>, gap: &Gap, bound: Bound| {
                let sink = &mut |weights: &mut Weights, run: &Run| visitor.visit_run(weights, run);
                Walk::new(self.cache).forests(weights, gap, Place::under(at), bound, sink)
            };
        let mut walked = walk(weights, &mut visitor, split.first_trees(self.cache), bound);
        while walked.is_break() && !visitor.stopped {
            let alive =
                split.first_trees_among(self.cache, |label| !visitor.dead_labels.contains(&label));
            let last = *weights;
            visitor.dead_ends = 0;
            walked =
                walk(weights, &mut visitor, &alive, Bound::below(&last[at + 1..at + split.order]));
        }
        if visitor.stopped { Break(()) } else { Continue(visitor.found) }
    }

    /// Writes the root of a first tree at `at`, and finishes the first tree that a resumed walk starts in.
    ///
    /// A walk that resumes in the middle has a bound that extends past its first tree. For that one tree,
    /// the remainder of the bound limits the rest. Returns whether that tree yielded anything, and the bound
    /// on the children of the other first trees.
    #[inline]
    pub(super) fn resume_first_tree<'b>(
        self,
        weights: &mut Weights,
        split: &Split,
        at: usize,
        bound: Bound<'b>,
        after_first: &mut impl AfterFirstTree,
    ) -> ControlFlow<(), (bool, Bound<'b>)> {
        weights[at] = split.order as u8;
        if bound.weights.len() <= split.order {
            return Continue((false, bound.after(1)));
        }
        let children = &bound.weights[1..split.order];
        let mut found = false;
        if let Some(label) = split.label(self.cache.states.of_tree_on(children)) {
            weights[at + 1..at + split.order].copy_from_slice(children);
            found = after_first(weights, label, bound.after(split.order))?;
        }
        Continue((found, Bound::below(children)))
    }
}

/// Takes first trees from runs, one at a time.
///
/// A first tree is a *dead end* if every rest that could complete it outranks it. Every later first tree
/// with the same label is then a dead end too. There can be astronomically many, so after [`MOST_DEAD_ENDS`]
/// the visitor breaks, and the walk restarts without those labels.
struct FirstTreeVisitor<'a, F> {
    at: usize,
    after_first: &'a mut F,
    found: bool,
    /// Whether the visitor broke because `after_first` did, and not because of dead ends.
    stopped: bool,
    dead_labels: Vec<usize>,
    dead_ends: usize,
}

impl<F: AfterFirstTree> FirstTreeVisitor<'_, F> {
    fn visit_run(&mut self, weights: &mut Weights, run: &Run) -> ControlFlow<()> {
        let mut first = *weights;
        run.pairs.try_for_each(|tail, ending| {
            run.complete(weights, tail, ending);
            let label = run.suffix.notes[ending].label.into();
            if self.dead_labels.contains(&label) {
                self.dead_ends += 1;
                return if self.dead_ends > MOST_DEAD_ENDS { Break(()) } else { Continue(()) };
            }
            run.complete(&mut first, tail, ending);
            match (self.after_first)(weights, label, Bound::at_most(&first[self.at..run.order()])) {
                Continue(true) => self.found = true,
                Continue(false) => self.dead_labels.push(label),
                Break(()) => self.stopped = true,
            }
            if self.stopped { Break(()) } else { Continue(()) }
        })
    }
}
