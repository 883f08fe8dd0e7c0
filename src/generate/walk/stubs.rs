//! Runs in which some endings are stubs. A stub stands for rests that were not listed, so the walk generates
//! those rests when it meets the stub.

use std::ops::ControlFlow::{self, Continue};

use super::{Sink, Walk, Yielded};
use crate::generate::Weights;
use crate::generate::gap::{Gap, Split};
use crate::generate::run::{Place, Run};
use crate::generate::suffix::Note;
use crate::generate::table::Bound;
use crate::kernel::Pairs;

/// A first tree that the walk has descended into, leaving its rests to the endings.
pub(super) struct Entered<'a> {
    pub walk: Walk<'a>,
    pub gap: &'a Gap,
    pub split: &'a Split,
    pub place: Place,
}

impl Walk<'_> {
    /// Yields the stretches of `run` between its stubs, and in place of each stub, the trees that the stub
    /// stands for.
    pub(super) fn expand_stubs(
        self,
        weights: &mut Weights,
        run: &Run,
        kind_has_stub: &[bool],
        sink: &mut Sink,
    ) -> ControlFlow<()> {
        let yield_pairs = |weights: &mut Weights, sink: &mut Sink, pairs: Pairs| {
            if pairs.len() == 0 { Continue(()) } else { sink(weights, &Run { pairs, ..*run }) }
        };
        let has_stub = |&tail: &usize| kind_has_stub[usize::from(run.table.kind_of_row[tail])];
        let mut tails = run.pairs.tails();
        while let Some(tail) = tails.clone().find(has_stub) {
            yield_pairs(weights, sink, Pairs::new(tails.start..tail, run.pairs.endings()))?;
            let mut endings = run.pairs.after(tail).range();
            while let Some(stub) = endings.clone().find(|&at| run.suffix.notes[at].unfilled > 0) {
                yield_pairs(weights, sink, Pairs::of_tail(tail, endings.start..stub))?;
                run.complete(weights, tail, stub);
                let Note { label, unfilled } = run.suffix.notes[stub];
                self.expand_stub(weights, run.order() - usize::from(unfilled), label.into(), sink)?;
                endings.start = stub + 1;
            }
            yield_pairs(weights, sink, Pairs::of_tail(tail, endings))?;
            tails.start = tail + 1;
        }
        yield_pairs(weights, sink, Pairs::new(tails, run.pairs.endings()))
    }

    /// Yields the trees of one stub. The stub belongs to the entered first tree that ends at vertex `end`,
    /// which is now whole and so bounds its rests.
    fn expand_stub(
        self,
        weights: &mut Weights,
        end: usize,
        label: usize,
        sink: &mut Sink,
    ) -> Yielded {
        let mut enclosing = std::iter::successors(self.entered, |entered| entered.walk.entered);
        let Entered { walk, gap, split, place } = enclosing
            .find(|entered| entered.place.at + entered.split.order == end)
            .expect("each stub is from a tree that was entered");
        let (first, rest) = (*weights, gap.after(self.cache, split, label));
        let bound = Bound::at_most(&first[place.at..end]);
        walk.forests(weights, rest, place.after(split.order), bound, sink)
    }
}
