//! The recursion of the paper's RootedTrees, UFT and BFT2, yielding runs.
//!
//! For each order of a first tree, from the largest down, the forests of a class are every first
//! tree followed by every rest that does not outrank it. A short rest that is the same for all first
//! trees is not looped over here: it joins the suffix, and the walk goes on inside the first tree.
//! That keeps runs long at any order with tables that fit in a core's own cache.

use std::ops::ControlFlow::{self, Continue};
use std::sync::Arc;

use super::Weights;
use super::cache::Cache;
use super::class::{Class, Split};
use super::memo::View;
use super::run::Run;
use super::table::{Bound, Suffix, Table};
use crate::family::states::bits_descending;
use crate::kernel::Rows;
use crate::tree::MAX_ORDER;

/// A suffix has at most this many endings. With more, one run for each first tree is long enough.
const MOST_ENDINGS: usize = 1024;

/// After this many first trees that lead nowhere, it is worth building a class without them.
const MOST_DEAD_ENDS: usize = 256;

/// Receives each run, with the buffer that holds its prefix. It may write after the prefix.
pub(super) type Sink<'s> = dyn FnMut(&mut Weights, &Run) -> ControlFlow<()> + 's;

/// Whether the walk is to stop and, if not, whether it yielded anything.
type Found = ControlFlow<(), bool>;

/// Where a forest goes in the tree.
#[derive(Clone, Copy)]
struct Place<'a> {
    at: usize,
    open: u128,
    suffix: &'a Arc<Suffix>,
}

impl<'a> Place<'a> {
    /// The place after a tree of `order` that starts here.
    fn after(self, order: usize) -> Self {
        Self { at: self.at + order, ..self }
    }

    /// The place of the children of a vertex that is here.
    fn inside(self, suffix: &'a Arc<Suffix>) -> Self {
        Self { at: self.at + 1, open: self.open | 1 << self.at, suffix }
    }
}

pub(super) struct Walk<'a> {
    pub cache: &'a Cache,
    pub suffixes: &'a View<Arc<Suffix>>,
}

impl<'a> Walk<'a> {
    /// Yields the family's trees from `bound` on, which is empty or a whole tree.
    pub fn trees(&self, bound: Bound, sink: &mut Sink) -> ControlFlow<()> {
        let (weights, states) = (&mut [0; MAX_ORDER], &self.cache.states);
        let bicentroidal =
            bound.weights.first().is_some_and(|&root| usize::from(root) < states.order);
        if !bicentroidal {
            weights[0] = states.order as u8;
            let bound = Bound { weights: bound.weights.get(1..).unwrap_or_default(), ..bound };
            self.forests(weights, self.cache.top(), self.under(0), bound, sink)?;
        }
        if let Some(half) = states.half {
            self.bicentroidal(weights, half, if bicentroidal { bound } else { Bound::NONE }, sink)?;
        }
        Continue(())
    }

    /// The place of the children of `vertex`, when nothing beyond its subtree matters.
    fn under(&self, vertex: usize) -> Place<'a> {
        Place { at: vertex + 1, open: 1 << vertex, suffix: &self.cache.no_suffix }
    }

    fn bicentroidal(
        &self,
        weights: &mut Weights,
        half: usize,
        bound: Bound,
        sink: &mut Sink,
    ) -> Found {
        let split = self.cache.halves(half);
        let nothing = self.table(&self.cache.class(0, |_| true)).clone();
        let place =
            self.under(0).after(half - 1).inside(self.suffix(&nothing, &self.cache.no_suffix));
        self.each_first(weights, split, 0, bound, &mut |weights, state, bound| {
            weights[half] = half as u8;
            let bound = Bound { weights: &bound.weights[1..], ..bound };
            self.forests(weights, split.second_half_at(self.cache, state), place, bound, sink)
        })
    }

    /// Yields the forests of `class` within `bound`.
    fn forests(
        &self,
        weights: &mut Weights,
        class: &Class,
        place: Place,
        mut bound: Bound,
        sink: &mut Sink,
    ) -> Found {
        let mut orders = class.first_orders & !class.tabled_orders;
        match bound.weights.first() {
            Some(&order) if usize::from(order) > class.size => bound = Bound::NONE,
            Some(&order) => orders &= u128::MAX >> (127 - order),
            None => {}
        }
        let mut found = false;
        for order in bits_descending(orders) {
            let bound =
                if bound.weights.first() == Some(&(order as u8)) { bound } else { Bound::NONE };
            found |= self.starting_with(weights, class, order, place, bound, sink)?;
        }
        if class.tabled_orders != 0 {
            let (table, Place { at, open, suffix }) = (self.table(class), place);
            let (tails, endings) = (table.start(bound)..table.rows.len(), suffix.endings.len());
            if !tails.is_empty() {
                sink(weights, &Run { cache: self.cache, at, open, table, tails, suffix, endings })?;
                found = true;
            }
        }
        Continue(found)
    }

    /// Yields the forests of `class` whose first tree has `order` vertices, as has that of `bound`.
    fn starting_with(
        &self,
        weights: &mut Weights,
        class: &Class,
        order: usize,
        place: Place,
        bound: Bound,
        sink: &mut Sink,
    ) -> Found {
        let split = class.split(self.cache, order);
        let mut then_rests = |weights: &mut Weights, state, bound: Bound| {
            self.forests(
                weights,
                class.rest_at(self.cache, split, order, state),
                place.after(order),
                bound,
                sink,
            )
        };
        let most_endings = MOST_ENDINGS.min(self.cache.limits.rows);
        let fits =
            |rest: &&Arc<Class>| rest.table_rows * place.suffix.endings.len() <= most_endings;
        let Some(rest) = split.free_rest.as_ref().filter(fits) else {
            return self.each_first(weights, split, place.at, bound, &mut then_rests);
        };
        let (found, bound) = self.at_bound(weights, split, place.at, bound, &mut then_rests)?;
        let place = place.inside(self.suffix(self.table(rest), place.suffix));
        Continue(self.forests(weights, &split.children, place, bound, sink)? || found)
    }

    /// Starts the first trees of `split` at `at`. If `bound` goes on past its first tree, that tree
    /// has a bound of its own on what follows, and is dealt with here. Returns whether that yielded
    /// anything, and the bound on the children of the remaining first trees.
    fn at_bound<'b>(
        &self,
        weights: &mut Weights,
        split: &Split,
        at: usize,
        bound: Bound<'b>,
        then: &mut Then,
    ) -> ControlFlow<(), (bool, Bound<'b>)> {
        let order = split.children.size + 1;
        weights[at] = order as u8;
        let Some((first, rest)) = bound.weights.split_at_checked(order) else {
            return Continue((false, Bound::NONE));
        };
        if rest.is_empty() {
            return Continue((false, Bound { weights: &first[1..], ..bound }));
        }
        let mut found = false;
        if let Some(state) = split.index_of(self.cache.states.of_tree_on(&first[1..])) {
            weights[at..at + order].copy_from_slice(first);
            found = then(weights, state, Bound { weights: rest, ..bound })?;
        }
        Continue((found, Bound::below(&first[1..])))
    }

    /// Puts each first tree of `split` at `at`, and calls `then`.
    ///
    /// A first tree is a dead end if all that could complete it outranks it. So is every later one
    /// in the same state. There can be astronomically many, so the walk drops such states.
    fn each_first(
        &self,
        weights: &mut Weights,
        split: &Split,
        at: usize,
        bound: Bound,
        then: &mut Then,
    ) -> Found {
        let (mut found, bound) = self.at_bound(weights, split, at, bound, then)?;
        let (states, end) = (&self.cache.states, at + 1 + split.children.size);
        let mut dead = Vec::new();
        let (mut narrowed, mut resume): (Option<Arc<Class>>, Vec<u8>) = (None, Vec::new());
        loop {
            let children = narrowed.as_ref().unwrap_or(&split.children);
            let bound = if narrowed.is_some() { Bound::below(&resume) } else { bound };
            let (mut dead_ends, mut stopped) = (0, false);
            let walked =
                self.forests(weights, children, self.under(at), bound, &mut |weights, run| {
                    let listed = (split.state_count() > 1 && run.at == at + 1)
                        .then(|| run.table.tree_states(states));
                    for tail in run.tails.clone() {
                        for ending in 0..run.endings {
                            run.complete(weights, tail, ending);
                            let state = if split.state_count() == 1 {
                                0
                            } else {
                                let tree = listed.map_or_else(
                                    || states.of_tree_on(&weights[at + 1..end]),
                                    |listed| listed[tail],
                                );
                                split
                                    .index_of(tree)
                                    .expect("the children's class has only these states")
                            };
                            if dead.contains(&state) {
                                dead_ends += 1;
                                if dead_ends > MOST_DEAD_ENDS {
                                    return ControlFlow::Break(());
                                }
                                continue;
                            }
                            let first = *weights;
                            match then(weights, state, Bound::at_most(&first[at..end])) {
                                Continue(true) => found = true,
                                Continue(false) => dead.push(state),
                                ControlFlow::Break(()) => {
                                    stopped = true;
                                    return ControlFlow::Break(());
                                }
                            }
                        }
                    }
                    Continue(())
                });
            if stopped {
                return ControlFlow::Break(());
            }
            if walked.is_continue() || dead.len() == split.state_count() {
                return Continue(found);
            }
            let alive = |children| {
                split.index_of(states.root(children)).is_some_and(|state| !dead.contains(&state))
            };
            narrowed = Some(self.cache.class(split.children.size, alive));
            resume = weights[at + 1..end].to_vec();
        }
    }

    fn suffix(&self, siblings: &Arc<Table>, outer: &Arc<Suffix>) -> &'a Arc<Suffix> {
        let (key, rows) =
            ((siblings.id, outer.id.into()), siblings.rows.len() * outer.endings.len());
        self.suffixes.get(&self.cache.suffixes, self.cache, key, rows, || {
            let suffix = Suffix::new(siblings, outer);
            let bytes = suffix.endings.memory();
            (Arc::new(suffix), bytes)
        })
    }

    /// The class's table. It is built by this same walk, from the tables of smaller classes.
    #[inline]
    fn table<'c>(&self, class: &'c Class) -> &'c Arc<Table> {
        class.table.get_or_init(|| {
            let mut rows = Rows::with_capacity(class.size, class.table_rows);
            let mut push = |weights: &mut Weights, run: &Run| {
                run.visit(weights, &mut |tree| {
                    rows.push(&tree[1..]);
                    Continue(())
                })
            };
            for order in bits_descending(class.tabled_orders & !1) {
                let weights = &mut [0; MAX_ORDER];
                let _ = self.starting_with(
                    weights,
                    class,
                    order,
                    self.under(0),
                    Bound::NONE,
                    &mut push,
                );
            }
            if class.size == 0 {
                rows.push(&[]);
            }
            self.cache.charge(rows.memory() + 2 * rows.len(), rows.len());
            Arc::new(Table::new(rows))
        })
    }
}

/// What to do after a first tree, given the index of its state and the bound on what follows.
type Then<'t> = dyn FnMut(&mut Weights, usize, Bound) -> Found + 't;
