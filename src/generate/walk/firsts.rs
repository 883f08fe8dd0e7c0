//! Putting down first trees one at a time, each as a bound on what follows it.

use std::ops::ControlFlow::{self, Break, Continue};

use super::{Found, Walk};
use crate::generate::Weights;
use crate::generate::gap::{Gap, Split};
use crate::generate::run::{Place, Run};
use crate::generate::table::Bound;

/// After this many first trees that lead nowhere, it is worth making a gap without them.
const MOST_DEAD_ENDS: usize = 256;

/// What to do after a first tree, given its label and the bound on what follows.
pub(super) trait Then: FnMut(&mut Weights, usize, Bound) -> Found {}
impl<F: FnMut(&mut Weights, usize, Bound) -> Found> Then for F {}

impl Walk<'_> {
    /// Puts each first tree of `split` at `at`, and calls `then`.
    pub(super) fn each_first(
        self,
        weights: &mut Weights,
        split: &Split,
        at: usize,
        bound: Bound,
        then: &mut impl Then,
    ) -> Found {
        let (found, bound) = self.first_of_bound(weights, split, at, bound, then)?;
        let mut firsts = Firsts { at, then, found, stopped: false, dead: Vec::new(), dead_ends: 0 };
        let walk = |weights: &mut Weights, firsts: &mut Firsts<_>, gap: &Gap, bound: Bound| {
            let sink = &mut |weights: &mut Weights, run: &Run| firsts.take(weights, run);
            Walk::new(self.cache).forests(weights, gap, Place::under(at), bound, sink)
        };
        let mut walked = walk(weights, &mut firsts, split.firsts(self.cache), bound);
        while walked.is_break() && !firsts.stopped {
            let alive = split.firsts_among(self.cache, |label| !firsts.dead.contains(&label));
            let last = *weights;
            firsts.dead_ends = 0;
            walked =
                walk(weights, &mut firsts, &alive, Bound::below(&last[at + 1..at + split.order]));
        }
        if firsts.stopped { Break(()) } else { Continue(firsts.found) }
    }

    /// Puts the root of a first tree at `at`. A walk that resumes in the middle has a bound that goes
    /// on past its first tree. That one tree has a bound of its own on what follows, and is dealt
    /// with here. Returns whether it yielded anything, and the bound on the other first trees' children.
    #[inline]
    pub(super) fn first_of_bound<'b>(
        self,
        weights: &mut Weights,
        split: &Split,
        at: usize,
        bound: Bound<'b>,
        then: &mut impl Then,
    ) -> ControlFlow<(), (bool, Bound<'b>)> {
        weights[at] = split.order as u8;
        if bound.weights.len() <= split.order {
            return Continue((false, bound.after(1)));
        }
        let children = &bound.weights[1..split.order];
        let mut found = false;
        if let Some(label) = split.label(self.cache.states.of_tree_on(children)) {
            weights[at + 1..at + split.order].copy_from_slice(children);
            found = then(weights, label, bound.after(split.order))?;
        }
        Continue((found, Bound::below(children)))
    }
}

/// Takes first trees from runs, one at a time.
///
/// A first tree is a dead end if all that could complete it outranks it. So is every later one with
/// the same label. There can be astronomically many, so after a while it asks to go on without them.
struct Firsts<'a, F> {
    at: usize,
    then: &'a mut F,
    found: bool,
    /// Whether it broke because `then` did.
    stopped: bool,
    dead: Vec<usize>,
    dead_ends: usize,
}

impl<F: Then> Firsts<'_, F> {
    fn take(&mut self, weights: &mut Weights, run: &Run) -> ControlFlow<()> {
        let mut first = *weights;
        run.pairs.try_for_each(|tail, ending| {
            run.complete(weights, tail, ending);
            let label = run.suffix.notes[ending].label.into();
            if self.dead.contains(&label) {
                self.dead_ends += 1;
                return if self.dead_ends > MOST_DEAD_ENDS { Break(()) } else { Continue(()) };
            }
            run.complete(&mut first, tail, ending);
            match (self.then)(weights, label, Bound::at_most(&first[self.at..run.order()])) {
                Continue(true) => self.found = true,
                Continue(false) => self.dead.push(label),
                Break(()) => self.stopped = true,
            }
            if self.stopped { Break(()) } else { Continue(()) }
        })
    }
}
