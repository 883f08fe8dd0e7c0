//! Runs in which some endings are stubs: the walk has to go on from those trees itself.

use std::ops::ControlFlow::{self, Continue};

use super::{Found, Sink, Walk};
use crate::generate::Weights;
use crate::generate::gap::{Gap, Split};
use crate::generate::run::{Place, Run};
use crate::generate::suffix::Note;
use crate::generate::table::Bound;
use crate::kernel::Pairs;

/// A first tree that the walk has gone inside, leaving its rests to the endings.
pub(super) struct Entered<'a> {
    pub walk: Walk<'a>,
    pub gap: &'a Gap,
    pub split: &'a Split,
    pub place: Place,
}

impl Walk<'_> {
    /// Yields the stretches of `run` between its stubs, and in place of each stub, what it stands for.
    pub(super) fn around_stubs(
        self,
        weights: &mut Weights,
        run: &Run,
        stubbed: &[bool],
        sink: &mut Sink,
    ) -> ControlFlow<()> {
        let part = |weights: &mut Weights, sink: &mut Sink, pairs: Pairs| {
            if pairs.len() == 0 { Continue(()) } else { sink(weights, &Run { pairs, ..*run }) }
        };
        let has_stub = |&tail: &usize| stubbed[usize::from(run.table.kind_of_row[tail])];
        let mut tails = run.pairs.tails();
        while let Some(tail) = tails.clone().find(has_stub) {
            part(weights, sink, Pairs::new(tails.start..tail, run.pairs.endings()))?;
            let mut endings = run.pairs.after(tail).range();
            while let Some(stub) = endings.clone().find(|&at| run.suffix.notes[at].unfilled > 0) {
                part(weights, sink, Pairs::of_tail(tail, endings.start..stub))?;
                run.complete(weights, tail, stub);
                let Note { label, unfilled } = run.suffix.notes[stub];
                self.fill_in(weights, run.order() - usize::from(unfilled), label.into(), sink)?;
                endings.start = stub + 1;
            }
            part(weights, sink, Pairs::of_tail(tail, endings))?;
            tails.start = tail + 1;
        }
        part(weights, sink, Pairs::new(tails, run.pairs.endings()))
    }

    /// Yields all that can follow the entered tree that ends at `end`, and is followed by a rest.
    fn fill_in(self, weights: &mut Weights, end: usize, label: usize, sink: &mut Sink) -> Found {
        let mut line = std::iter::successors(self.entered, |entered| entered.walk.entered);
        let Entered { walk, gap, split, place } = line
            .find(|entered| entered.place.at + entered.split.order == end)
            .expect("each stub is from a tree that was entered");
        let (first, rest) = (*weights, gap.after(self.cache, split, label));
        let bound = Bound::at_most(&first[place.at..end]);
        walk.forests(weights, rest, place.after(split.order), bound, sink)
    }
}
