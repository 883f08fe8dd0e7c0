//! The recursion of the paper's RootedTrees, UFT and BFT2, yielding runs.
//!
//! Take the rooted trees of order 9 that start `9 6`, with tables of forests of up to 3 vertices.
//! The root has a *first tree* of order 6, and then a *rest* of 2 vertices: `2 1` or `1 1`. Those are
//! too small to outrank the first tree, so the walk does not loop over them. It lists them as
//! endings, and goes on inside the first tree:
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
//! After `9 7 3 1 1` it is different: the rest has 3 vertices, and `3 2 1` would outrank the first tree
//! `3 1 1`. So the walk puts down each first tree whole, as a [`Bound`] on what follows. (It does that
//! too when a split has too few first trees to pay for a list of endings, as all of these really have.)
//!
//! | word | means |
//! | --- | --- |
//! | [`Gap`] | a number of vertices to fill with a forest, and the endings that follow |
//! | [`Split`](super::gap::Split) | those of a gap's forests whose first tree has one order |
//! | [`Place`] | where in the tree a gap is |
//! | label | the filter state of a first tree, numbered within its split |
//!
//! This file is the recursion. `inside` decides whether to go inside a first tree, and `firsts` is
//! the other way. `stubs` is a mixture of the two that filters need. `tables` fills the cache.

mod firsts;
mod inside;
mod stubs;
mod tables;

use std::ops::ControlFlow::{self, Continue};

use self::inside::inside;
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

/// Receives each run, with the buffer that holds its prefix. It may write after the prefix.
pub(super) type Sink<'s> = dyn FnMut(&mut Weights, &Run) -> ControlFlow<()> + 's;

/// Whether the walk is to stop and, if not, whether it yielded anything.
type Found = ControlFlow<(), bool>;

#[derive(Clone, Copy)]
pub(super) struct Walk<'a> {
    cache: &'a Cache,
    /// The innermost first tree that the walk has gone inside, of those that have a rest.
    entered: Option<&'a Entered<'a>>,
}

impl<'a> Walk<'a> {
    pub fn new(cache: &'a Cache) -> Self {
        Self { cache, entered: None }
    }

    /// Yields the family's trees from `bound` on, which is empty or a whole tree.
    pub fn trees(self, mut bound: Bound, sink: &mut Sink) -> ControlFlow<()> {
        let (weights, states) = (&mut [0; MAX_ORDER], &self.cache.states);
        if bound.first_order().is_none_or(|root| root == states.order) {
            weights[0] = states.order as u8;
            self.forests(weights, self.cache.top(), Place::under(0), bound.after(1), sink)?;
            bound = Bound::NONE;
        }
        let Some(half) = states.half else { return Continue(()) };
        let (halves, place) = (self.cache.halves(half), Place::under(0).after(half - 1).inside(0));
        self.each_first(weights, halves, 0, bound, &mut |weights, label, bound| {
            weights[half] = half as u8;
            let second = halves.second_half(self.cache, label);
            self.forests(weights, second, place, bound.after(1), sink)
        })?;
        Continue(())
    }

    /// Yields the forests of `gap` within `bound`: those with the largest first tree first, and last
    /// the ones that are in a table.
    #[inline(always)]
    fn forests(
        self,
        weights: &mut Weights,
        gap: &Gap,
        place: Place,
        bound: Bound,
        sink: &mut Sink,
    ) -> Found {
        let bound = if bound.first_order() > Some(gap.class.size) { Bound::NONE } else { bound };
        let largest = bound.first_order().unwrap_or(gap.class.size);
        let found = largest >= gap.class.least_untabled
            && self.untabled(weights, gap, place, bound, sink)?;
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
        if tabled.stubbed.is_empty() {
            sink(weights, &run)?;
        } else {
            self.around_stubs(weights, &run, &tabled.stubbed, sink)?;
        }
        Continue(true)
    }

    /// Yields those of the forests whose first tree is too large for the table.
    #[inline(never)]
    fn untabled(
        self,
        weights: &mut Weights,
        gap: &Gap,
        place: Place,
        bound: Bound,
        sink: &mut Sink,
    ) -> Found {
        let within = u128::MAX >> (127 - bound.first_order().unwrap_or(127));
        let mut found = false;
        for order in bits_descending(gap.class.first_orders & !gap.class.tabled_orders & within) {
            let bound = if bound.first_order() == Some(order) { bound } else { Bound::NONE };
            found |= self.starting_with(weights, gap, order, place, bound, sink)?;
        }
        Continue(found)
    }

    /// Yields the forests of `gap` whose first tree has `order` vertices, as has that of `bound`.
    fn starting_with(
        self,
        weights: &mut Weights,
        gap: &Gap,
        order: usize,
        place: Place,
        bound: Bound,
        sink: &mut Sink,
    ) -> Found {
        let split = gap.split(self.cache, order);
        let mut rests = |weights: &mut Weights, label, bound: Bound| {
            let rest = gap.after(self.cache, split, label);
            self.forests(weights, rest, place.after(order), bound, sink)
        };
        let go_inside = || inside(self.cache, gap, split, |class| table(self.cache, class));
        let Some(inside) = split.inside(self.cache, go_inside) else {
            return self.each_first(weights, split, place.at, bound, &mut rests);
        };
        let (found, bound) = self.first_of_bound(weights, split, place.at, bound, &mut rests)?;
        let (rest, entered) = (gap.class.size - order, Entered { walk: self, gap, split, place });
        let walk = if rest > 0 { Walk { entered: Some(&entered), ..self } } else { self };
        Continue(walk.forests(weights, inside, place.inside(rest), bound, sink)? || found)
    }
}
