//! The recursion of the paper's RootedTrees, UFT and BFT2, yielding runs.
//!
//! Take the rooted trees of order 9 that start `9 6`, with tables of forests of up to 3 vertices. The root
//! has a *first tree* of order 6, and then a *rest* of 2 vertices: `2 1` or `1 1`. In canonical order no
//! subtree may *outrank* an earlier sibling, by having a greater weight sequence. These two rests are too
//! small to outrank the first tree, so the walk does not loop over them. It lists them as endings, and
//! *descends* into the first tree:
//!
//! ```text
//! prefix    gap   endings
//! 9 6       5     2 1, 1 1       too large for a table, so it is split by the next weight
//! 9 6 5     4     2 1, 1 1       the same
//! 9 6 5 4   3     2 1, 1 1       a run: 4 tails, each with 2 endings
//! 9 6 5 3   2     1 2 1, 1 1 1   a run: the vertex after the 3 has joined the endings
//! ...
//! ```
//!
//! After `9 7 3 1 1` the walk cannot descend: the rest has 3 vertices, and `3 2 1` would outrank the first
//! tree `3 1 1`. So the walk writes each first tree whole, and uses that tree as a [`Bound`] on the rest.
//! (The walk also does so when a split has too few first trees to pay for a list of endings. That would
//! really be so in an example as small as this.)
//!
//! | word | means |
//! | --- | --- |
//! | [`Gap`] | a number of vertices to fill with a forest, and the endings that follow |
//! | [`Split`](super::gap::Split) | those of a gap's forests whose first tree has one order |
//! | [`Place`] | where in the tree a gap is |
//! | label | the filter state of a first tree, numbered within its split |
//! | stub | a placeholder among the endings, for rests that the walk must generate itself |
//!
//! This file is the recursion. [`descend`] decides whether to descend into a first tree, and otherwise
//! [`first_trees`] takes the first trees one at a time. [`stubs`] mixes the two ways, as filters need.
//! [`tables`] fills the cache.

mod descend;
mod first_trees;
mod stubs;
mod tables;

use std::ops::ControlFlow::{self, Continue};

use self::descend::descend_into_first_tree;
use self::stubs::Entered;
use self::tables::table;
use super::Weights;
use super::cache::Cache;
use super::gap::Gap;
use super::run::{Place, Run};
use super::table::Bound;
use crate::family::states::bits_descending;
use crate::kernel::Pairs;
use crate::tree::MAX_ORDER;

/// Receives each run, with the buffer that holds its prefix. The sink may write after the prefix.
pub(super) type Sink<'s> = dyn FnMut(&mut Weights, &Run) -> ControlFlow<()> + 's;

/// Whether the walk is to stop and, if not, whether it yielded anything.
type Yielded = ControlFlow<(), bool>;

#[derive(Clone, Copy)]
pub(super) struct Walk<'a> {
    cache: &'a Cache,
    /// The innermost first tree that the walk has descended into, among the first trees that have a rest.
    entered: Option<&'a Entered<'a>>,
}

impl<'a> Walk<'a> {
    pub fn new(cache: &'a Cache) -> Self {
        Self { cache, entered: None }
    }

    /// Yields the family's trees from `bound` on. The bound is either empty or a whole tree.
    pub fn trees(self, mut bound: Bound, sink: &mut Sink) -> ControlFlow<()> {
        let (weights, states) = (&mut [0; MAX_ORDER], &self.cache.states);
        if bound.first_order().is_none_or(|root| root == states.order) {
            weights[0] = states.order as u8;
            self.forests(weights, self.cache.top(), Place::under(0), bound.after(1), sink)?;
            bound = Bound::NONE;
        }
        let Some(half) = states.half else { return Continue(()) };
        let (halves, place) = (self.cache.halves(half), Place::under(0).after(half - 1).inside(0));
        self.for_each_first_tree(weights, halves, 0, bound, &mut |weights, label, bound| {
            weights[half] = half as u8;
            let second = halves.second_half(self.cache, label);
            self.forests(weights, second, place, bound.after(1), sink)
        })?;
        Continue(())
    }

    /// Yields the forests of `gap` within `bound`, by descending order of their first tree. The forests in
    /// the gap's table come last.
    #[inline(always)]
    fn forests(
        self,
        weights: &mut Weights,
        gap: &Gap,
        place: Place,
        bound: Bound,
        sink: &mut Sink,
    ) -> Yielded {
        let bound = if bound.first_order() > Some(gap.class.size) { Bound::NONE } else { bound };
        let largest = bound.first_order().unwrap_or(gap.class.size);
        let found = largest >= gap.class.least_untabled
            && self.untabled_forests(weights, gap, place, bound, sink)?;
        if largest < gap.class.least_tabled {
            return Continue(found);
        }
        let tabled = gap.tabled(|class| table(self.cache, class));
        let table = &*tabled.table;
        let tails = table.start(bound)..table.rows.len();
        if tails.is_empty() {
            return Continue(found);
        }
        let pairs = Pairs::new(tails, tabled.endings());
        let run = Run { cache: self.cache, place, table, suffix: &gap.suffix, pairs };
        if tabled.kind_has_stub.is_empty() {
            sink(weights, &run)?;
        } else {
            self.expand_stubs(weights, &run, &tabled.kind_has_stub, sink)?;
        }
        Continue(true)
    }

    /// Yields the forests of `gap` whose first tree is too large for the gap's table.
    #[inline(never)]
    fn untabled_forests(
        self,
        weights: &mut Weights,
        gap: &Gap,
        place: Place,
        bound: Bound,
        sink: &mut Sink,
    ) -> Yielded {
        let allowed = u128::MAX >> (127 - bound.first_order().unwrap_or(127));
        let mut found = false;
        for order in bits_descending(gap.class.first_orders & !gap.class.tabled_orders & allowed) {
            let bound = if bound.first_order() == Some(order) { bound } else { Bound::NONE };
            found |= self.starting_with(weights, gap, order, place, bound, sink)?;
        }
        Continue(found)
    }

    /// Yields the forests of `gap` whose first tree has `order` vertices. `bound` is empty, or starts with a
    /// tree of that order.
    fn starting_with(
        self,
        weights: &mut Weights,
        gap: &Gap,
        order: usize,
        place: Place,
        bound: Bound,
        sink: &mut Sink,
    ) -> Yielded {
        let split = gap.split(self.cache, order);
        let mut walk_rests = |weights: &mut Weights, label, bound: Bound| {
            let rest = gap.after(self.cache, split, label);
            self.forests(weights, rest, place.after(order), bound, sink)
        };
        let descend =
            || descend_into_first_tree(self.cache, gap, split, |class| table(self.cache, class));
        let Some(children) = split.descent(self.cache, descend) else {
            return self.for_each_first_tree(weights, split, place.at, bound, &mut walk_rests);
        };
        let (found, bound) =
            self.resume_first_tree(weights, split, place.at, bound, &mut walk_rests)?;
        let (rest, entered) = (gap.class.size - order, Entered { walk: self, gap, split, place });
        let walk = if rest > 0 { Walk { entered: Some(&entered), ..self } } else { self };
        Continue(walk.forests(weights, children, place.inside(rest), bound, sink)? || found)
    }
}
