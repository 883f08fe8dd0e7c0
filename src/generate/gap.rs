//! Gaps: the forests that the walk still has to fill in, whatever their position in the tree.
//!
//! A gap takes a forest of one size. The forest's filter state decides which endings follow the forest, or
//! that the forest is not wanted. The walk has no other pruning. Each gap links to the smaller gaps that it
//! splits into. A link is worked out on first use, and only read afterwards.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::cache::Cache;
use super::class::Class;
use super::suffix::{List, NO_LIST, Suffix};
use super::table::Table;
use crate::family::states::State;
use crate::kernel::{Endings, Span};

/// Making a gap and its suffix takes about as long as giving this many first trees a run each.
const FIRST_TREES_PER_DESCENT: usize = 96;

pub(super) struct Gap {
    /// The forests that are wanted.
    pub class: Arc<Class>,
    pub suffix: Arc<Suffix>,
    /// For each slot of the forests' layer, the list of `suffix` that follows.
    lists: Arc<[List]>,
    tabled: OnceLock<Tabled>,
    /// One split for each order that a first tree can have, from the largest down.
    splits: OnceLock<Box<[OnceLock<Box<Split>>]>>,
}

/// What follows each kind of row in the table of a gap's class.
pub(super) struct Tabled {
    pub table: Arc<Table>,
    /// The endings for each kind of row, or a single span if all kinds have the same endings.
    spans: Box<[Span]>,
    /// For each kind of row, whether its endings include a stub. Empty if no kind has a stub.
    pub kind_has_stub: Box<[bool]>,
}

impl Tabled {
    #[inline]
    pub fn endings(&self) -> Endings<'_> {
        match *self.spans {
            [span] => Endings::Same(span),
            _ => Endings::ByKind { kinds: &self.table.kind_of_row, spans: &self.spans },
        }
    }
}

/// The forests of a gap that start with a tree of one order, or the trees with two centroids.
pub(super) struct Split {
    pub order: usize,
    /// The states that a first tree can have, ascending, each with the gap that follows it.
    rests: Vec<(State, OnceLock<Arc<Gap>>)>,
    /// The gap of a first tree's children. Each forest leads to its tree's label, which is an index into
    /// `rests`.
    first_trees: OnceLock<Arc<Gap>>,
    /// The gap of a first tree's children, with the rests among its endings. `None` if the walk cannot
    /// descend.
    descent: OnceLock<Option<Arc<Gap>>>,
    /// How many first trees the walk has seen while `descent` was not yet worth making.
    first_trees_seen: AtomicUsize,
}

impl Gap {
    pub fn new(class: Arc<Class>, suffix: Arc<Suffix>, lists: Arc<[List]>) -> Self {
        Self { class, suffix, lists, tabled: OnceLock::new(), splits: OnceLock::new() }
    }

    #[inline]
    pub fn tabled(&self, table_of: impl FnOnce(&Arc<Class>) -> Arc<Table>) -> &Tabled {
        self.tabled.get_or_init(|| {
            let table = table_of(&self.class);
            let lists = || table.kinds.iter().map(|&slot| self.lists[slot]);
            let count = if lists().min() == lists().max() { 1 } else { table.kinds.len() };
            let spans = lists().take(count).map(|list| self.suffix.list(list)).collect();
            let has_stub = |list| self.suffix.has_stub(list);
            let kind_has_stub =
                if lists().any(has_stub) { lists().map(has_stub).collect() } else { [].into() };
            Tabled { table, spans, kind_has_stub }
        })
    }

    /// The list that follows a first tree and a rest in these states.
    #[inline]
    pub fn list_after(&self, cache: &Cache, tree: State, rest: State) -> List {
        let slot = cache.states.layer(self.class.size).slot(cache.states.join_in_order(tree, rest));
        slot.map_or(NO_LIST, |slot| self.lists[slot])
    }

    /// The forests of this gap whose first tree has `order` vertices.
    #[inline]
    pub fn split(&self, cache: &Cache, order: usize) -> &Split {
        let orders = self.class.first_orders;
        let splits = self.splits.get_or_init(|| {
            cache.charge(16 * orders.count_ones() as usize, 0);
            (0..orders.count_ones()).map(|_| OnceLock::new()).collect()
        });
        splits[(orders >> order >> 1).count_ones() as usize].get_or_init(|| {
            let rests = Vec::from_iter(cache.states.layer(self.class.size - order).up_to(order));
            let completes =
                |tree| rests.iter().any(|&rest| self.list_after(cache, tree, rest) != NO_LIST);
            Box::new(Split::new(cache, order, completes))
        })
    }

    /// The gap that is left after a first tree with this label.
    #[inline]
    pub fn after<'a>(&self, cache: &Cache, split: &'a Split, label: usize) -> &'a Gap {
        let (tree, rest) = &split.rests[label];
        rest.get_or_init(|| {
            let size = self.class.size - split.order;
            cache.gap(size, &self.suffix, |rest| self.list_after(cache, *tree, rest))
        })
    }
}

impl Split {
    fn new(cache: &Cache, order: usize, completes: impl Fn(State) -> bool) -> Self {
        let trees = cache.states.trees(order).filter(|&tree| completes(tree));
        let rests: Vec<_> = trees.map(|tree| (tree, OnceLock::new())).collect();
        cache.charge(size_of::<Self>() + size_of_val(&rests[..]), 0);
        Self {
            order,
            rests,
            first_trees: OnceLock::new(),
            descent: OnceLock::new(),
            first_trees_seen: 0.into(),
        }
    }

    /// The trees with two centroids, whose halves have `half` vertices.
    pub fn halves(cache: &Cache, half: usize) -> Self {
        let states = &cache.states;
        Self::new(cache, half, |first| {
            states.trees(half).any(|second| states.accepts_halves(first, second))
        })
    }

    /// The children of a second centroid, when the first half has this label.
    pub fn second_half(&self, cache: &Cache, label: usize) -> &Gap {
        let (states, (first, second)) = (&cache.states, &self.rests[label]);
        let completes = |children| states.accepts_halves(*first, states.root(children));
        second.get_or_init(|| cache.last_gap(self.order - 1, completes))
    }

    /// The state of the first trees with each label.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State> {
        self.rests.iter().map(|rest| rest.0)
    }

    /// The label of a first tree in this state, if anything can follow it.
    pub fn label(&self, tree: State) -> Option<usize> {
        self.rests.binary_search_by_key(&tree, |rest| rest.0).ok()
    }

    /// The children of the first trees, each leading to its label.
    #[inline]
    pub fn first_trees(&self, cache: &Cache) -> &Arc<Gap> {
        self.first_trees.get_or_init(|| self.first_trees_among(cache, |_| true))
    }

    /// The gap to descend into, which `make` builds once enough first trees have been seen to pay for that.
    #[inline]
    pub fn descent(&self, cache: &Cache, make: impl FnOnce() -> Option<Arc<Gap>>) -> Option<&Gap> {
        if self.descent.get().is_none() && !cache.limits.steady {
            let class = &self.first_trees(cache).class;
            let count =
                if class.is_all_tabled() { class.table_rows } else { FIRST_TREES_PER_DESCENT };
            if self.first_trees_seen.fetch_add(count, Relaxed) + count < FIRST_TREES_PER_DESCENT {
                return None;
            }
        }
        self.descent.get_or_init(make).as_deref()
    }

    /// Like [`first_trees`](Self::first_trees), but only for the `wanted` labels.
    pub fn first_trees_among(&self, cache: &Cache, wanted: impl Fn(usize) -> bool) -> Arc<Gap> {
        let list = |label| if wanted(label) { label as List } else { NO_LIST };
        self.children(cache, &cache.labels, list)
    }

    /// The gap under a first tree's root, in which a tree with a given label is followed by `list(label)` of
    /// `suffix`.
    pub fn children(
        &self,
        cache: &Cache,
        suffix: &Arc<Suffix>,
        list: impl Fn(usize) -> List,
    ) -> Arc<Gap> {
        let label = |children| self.label(cache.states.root(children));
        cache.gap(self.order - 1, suffix, |children| label(children).map_or(NO_LIST, &list))
    }
}
