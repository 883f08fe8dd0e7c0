//! Classes of forests: a size, and the filter states that can still be completed to a wanted tree.
//!
//! A class splits into a class of first trees and, for each state of those, a class of rests. These
//! links are worked out on first use and only read afterwards. A class is never empty of states that
//! occur, which is all the pruning there is. Without filters there is one class of each size.

use std::sync::{Arc, OnceLock};

use fixedbitset::FixedBitSet;

use super::cache::Cache;
use super::table::Table;
use crate::family::states::State;

pub(super) struct Class {
    pub size: usize,
    wanted: FixedBitSet,
    /// Bit `q` is set if a forest of the class can start with a tree of order `q`.
    pub first_orders: u128,
    /// Those of `first_orders` whose forests are in the table: always the smallest ones.
    pub tabled_orders: u128,
    /// The table's length, or more.
    pub table_rows: usize,
    pub table: OnceLock<Arc<Table>>,
    splits: Box<[OnceLock<Box<Split>>]>,
}

/// The forests of a class that start with a tree of one order, or the trees with two centroids.
pub(super) struct Split {
    /// The forests that a first tree is a root on.
    pub children: Arc<Class>,
    /// The states that a first tree can have, ascending, each with the class of what follows.
    rests: Vec<(State, OnceLock<Arc<Class>>)>,
    /// The rests, if they are one table whatever the first tree is.
    pub free_rest: Option<Arc<Class>>,
}

impl Class {
    pub fn new(cache: &Cache, size: usize, wanted: FixedBitSet) -> Self {
        let layer = cache.states.layer(size);
        let orders = wanted.ones().filter_map(|state| layer.slot(state as State));
        let first_orders = orders.fold(0, |orders, slot| orders | layer.first_orders[slot]);
        let (tabled_orders, table_rows) =
            cache.plan_table(size, first_orders, &|state| wanted.contains(state.into()));
        let splits = (0..=size).map(|_| OnceLock::new()).collect();
        Self {
            size,
            wanted,
            first_orders,
            tabled_orders,
            table_rows,
            table: OnceLock::new(),
            splits,
        }
    }

    pub fn wants(&self, state: State) -> bool {
        self.wanted.contains(state.into())
    }

    pub fn is_all_tabled(&self) -> bool {
        self.tabled_orders == self.first_orders
    }

    #[inline]
    pub fn split(&self, cache: &Cache, order: usize) -> &Split {
        self.splits[order].get_or_init(|| {
            let (states, rest_size) = (&cache.states, self.size - order);
            let completes = |tree| {
                states.layer(rest_size).up_to(order).any(|rest| self.wants(states.join(tree, rest)))
            };
            let mut split = Split::new(cache, order, completes);
            // A smaller rest cannot outrank the first tree, so only the filters can tie the two.
            if rest_size < order {
                let rest = |index| self.rest_at(cache, &split, order, index);
                let alike = |index| Arc::ptr_eq(rest(0), rest(index));
                let free = rest(0).is_all_tabled() && (1..split.rests.len()).all(alike);
                split.free_rest = free.then(|| rest(0).clone());
            }
            Box::new(split)
        })
    }

    /// The class of what follows a first tree in the state with this index.
    #[inline]
    pub fn rest_at<'a>(
        &self,
        cache: &Cache,
        split: &'a Split,
        order: usize,
        index: usize,
    ) -> &'a Arc<Class> {
        let (tree, rest) = &split.rests[index];
        rest.get_or_init(|| {
            cache.class(self.size - order, |rest| self.wants(cache.states.join(*tree, rest)))
        })
    }
}

impl Split {
    fn new(cache: &Cache, order: usize, completes: impl Fn(State) -> bool) -> Self {
        let trees = cache.states.trees(order).filter(|&tree| completes(tree));
        let rests: Vec<_> = trees.map(|tree| (tree, OnceLock::new())).collect();
        cache.charge(size_of::<Self>() + size_of_val(&rests[..]), 0);
        let is_first = |tree| rests.binary_search_by_key(&tree, |rest| rest.0).is_ok();
        let children = cache.class(order - 1, |children| is_first(cache.states.root(children)));
        Self { children, rests, free_rest: None }
    }

    /// The trees with two centroids, whose halves have `half` vertices.
    pub fn halves(cache: &Cache, half: usize) -> Self {
        let states = &cache.states;
        Self::new(cache, half, |first| {
            states.trees(half).any(|second| states.accepts_halves(first, second))
        })
    }

    /// The children of a second centroid, when the first half is in the state with this index.
    pub fn second_half_at(&self, cache: &Cache, index: usize) -> &Arc<Class> {
        let (states, (first, second)) = (&cache.states, &self.rests[index]);
        let completes = |children| states.accepts_halves(*first, states.root(children));
        second.get_or_init(|| cache.class(self.children.size, completes))
    }

    /// How many states a first tree can have.
    pub fn state_count(&self) -> usize {
        self.rests.len()
    }

    /// The index of a first tree's state, if anything can follow such a tree.
    #[inline]
    pub fn index_of(&self, tree: State) -> Option<usize> {
        self.rests.binary_search_by_key(&tree, |rest| rest.0).ok()
    }
}
