//! The gaps, classes and suffixes that all workers share, within a memory budget.
//!
//! Nothing is ever evicted. A cache that passes its budget is marked full, and workers move to a
//! fresh one at their next run.

use std::hash::Hash;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::class::Class;
use super::gap::{Gap, Split};
use super::suffix::{List, NO_LIST, Recipe, Suffix};
use super::table::Table;
use crate::family::Counts;
use crate::family::states::{State, States, bits_descending};

/// The numbers of forests of 0, 1, ... vertices, as far as any table can go.
pub(super) const FORESTS: [usize; 20] = {
    // The recurrence of `tree_counts`, in machine words.
    let (mut forests, mut size) = ([1; 20], 1);
    while size < forests.len() {
        let (mut sum, mut order) = (0, 1);
        while order <= size {
            let mut taken = order;
            while taken <= size {
                sum += order * forests[order - 1] * forests[size - taken];
                taken += order;
            }
            order += 1;
        }
        forests[size] = sum / size;
        size += 1;
    }
    forests
};

/// The number of forests of `size` vertices, or more.
pub(super) fn forests_of(size: usize) -> usize {
    FORESTS.get(size).copied().unwrap_or(usize::MAX)
}

/// How large a cache and its parts may be.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    /// The most rows of a table.
    pub rows: usize,
    /// The most rows of a table that holds its whole class, if its forests are smaller than `subtree`.
    pub whole_rows: usize,
    pub subtree: usize,
    /// The most vertices in a row.
    pub size: usize,
    /// The most endings of one tail, and of a whole suffix.
    pub endings: usize,
    pub suffix: usize,
    /// The most rests of one first tree that become endings.
    pub rests: usize,
    /// See [`TableBudget`](super::TableBudget).
    pub steady: bool,
    /// The budget, for the tables and all that is derived from them.
    pub bytes: usize,
}

/// No table's own rows take more, so that a few of them fit in the budget.
const TABLE_BYTES: usize = 30 << 20;
/// What a class, gap or suffix costs beyond its lists.
const OVERHEAD: usize = 320;

/// After this many tables of one size, a table of all states is made for later ones to pick from.
const MANY_CLASSES: usize = 4;

/// Things that are made once for each key.
type Unique<K, T> = Mutex<FxHashMap<K, Arc<T>>>;

fn unique<K: Hash + Eq, T>(all: &Unique<K, T>, key: K, make: impl FnOnce(&K) -> T) -> Arc<T> {
    let mut all = all.lock().expect("making one does not panic");
    all.entry(key).or_insert_with_key(|key| Arc::new(make(key))).clone()
}

pub(crate) struct Cache {
    /// Counts the caches that came before this one.
    pub(super) generation: u64,
    pub(super) states: Arc<States>,
    pub(super) counts: Option<Arc<dyn Counts>>,
    pub(super) limits: Limits,
    /// Ends a forest with a label, of which there is one for each state.
    pub(super) labels: Arc<Suffix>,
    /// Ends a tree.
    end: Arc<Suffix>,
    classes: Unique<(usize, FixedBitSet), Class>,
    /// By size: the classes whose tables were built by a walk.
    walked: Mutex<FxHashMap<usize, Vec<Arc<Class>>>>,
    gaps: Unique<(usize, u64, Arc<[List]>), Gap>,
    suffixes: Unique<(u64, u64, Recipe), Suffix>,
    top: OnceLock<Arc<Gap>>,
    halves: OnceLock<Split>,
    full: AtomicBool,
    usage: Usage,
}

/// On a cache line of its own, since the fields around it are read for every run.
#[derive(Default)]
#[repr(align(128))]
struct Usage {
    bytes: AtomicUsize,
    rows_built: AtomicU64,
    trees_formed: AtomicU64,
}

impl Cache {
    pub(super) fn new(
        generation: u64,
        states: Arc<States>,
        counts: Option<Arc<dyn Counts>>,
        limits: Limits,
    ) -> Self {
        Self {
            generation,
            labels: Arc::new(Suffix::empty(states.limit())),
            end: Arc::new(Suffix::empty(1)),
            states,
            counts,
            limits,
            classes: Mutex::default(),
            walked: Mutex::default(),
            gaps: Mutex::default(),
            suffixes: Mutex::default(),
            top: OnceLock::new(),
            halves: OnceLock::new(),
            full: AtomicBool::new(false),
            usage: Usage::default(),
        }
    }

    /// The forests under a single centroid, or under the root.
    pub(super) fn top(&self) -> &Gap {
        let accepted = |state| self.states.accepts(state);
        self.top.get_or_init(|| self.last_gap(self.states.order - 1, accepted))
    }

    pub(super) fn halves(&self, half: usize) -> &Split {
        self.halves.get_or_init(|| Split::halves(self, half))
    }

    /// The gap for the forests of `size` vertices, in a `wanted` state, that end a tree.
    pub(super) fn last_gap(&self, size: usize, wanted: impl Fn(State) -> bool) -> Arc<Gap> {
        self.gap(size, &self.end, |state| if wanted(state) { 0 } else { NO_LIST })
    }

    /// The gap for forests of `size` vertices, each followed by the `list` of its state.
    pub(super) fn gap(
        &self,
        size: usize,
        suffix: &Arc<Suffix>,
        list: impl Fn(State) -> List,
    ) -> Arc<Gap> {
        let lists = self.states.layer(size).states.iter().map(|&state| list(state)).collect();
        unique(&self.gaps, (size, suffix.id, lists), |(_, _, lists)| {
            // Its table's kinds may each get a span too.
            self.charge(OVERHEAD + 4 * lists.len(), 0);
            let class = self.class(size, |slot| lists[slot] != NO_LIST);
            Gap::new(class, suffix.clone(), lists.clone())
        })
    }

    /// See [`Suffix::new`].
    pub(super) fn suffix(
        &self,
        siblings: &Arc<Table>,
        outer: &Arc<Suffix>,
        recipe: Recipe,
    ) -> Arc<Suffix> {
        unique(&self.suffixes, (siblings.id, outer.id, recipe), |(_, _, recipe)| {
            let suffix = Suffix::new(siblings, outer, recipe);
            self.charge(OVERHEAD + 2 * recipe.lists.len() + suffix.memory(), suffix.endings.len());
            suffix
        })
    }

    /// The class of the forests of `size` vertices whose state has a `wanted` slot.
    pub(super) fn class(&self, size: usize, wanted: impl Fn(usize) -> bool) -> Arc<Class> {
        let layer = self.states.layer(size);
        let mut slots = FixedBitSet::with_capacity(layer.states.len());
        slots.extend((0..layer.states.len()).filter(|&slot| wanted(slot)));
        let new =
            |(_, slots): &(_, FixedBitSet)| self.new_class(size, slots.clone(), self.limits.rows);
        unique(&self.classes, (size, slots), new)
    }

    /// A class whose table holds all that this one's will, and is not too long to pick them from.
    /// Without one, this class is noted as one that later ones can pick from.
    pub(super) fn wider(&self, class: &Arc<Class>) -> Option<Arc<Class>> {
        let mut walked = self.walked.lock().expect("making a class does not panic");
        let known = walked.entry(class.size).or_default();
        if known.len() == MANY_CLASSES {
            let all = FixedBitSet::from_iter(0..self.states.layer(class.size).states.len());
            known.push(Arc::new(self.new_class(class.size, all, MANY_CLASSES * self.limits.rows)));
        }
        let wider = known.iter().filter(|wider| class.is_worth_picking_from(wider));
        let wider = wider.min_by_key(|wider| wider.table_rows).cloned();
        if wider.is_none() {
            known.push(class.clone());
        }
        wider
    }

    fn new_class(&self, size: usize, slots: FixedBitSet, most_rows: usize) -> Class {
        self.charge(OVERHEAD + slots.len() / 4, 0);
        let orders = &self.states.layer(size).first_orders;
        let first_orders = slots.ones().fold(0, |all, slot| all | orders[slot]);
        let plan = self.plan_table(size, first_orders, &slots, most_rows);
        Class::new(size, slots, first_orders, plan)
    }

    /// The lowest of a class's `first_orders` whose forests fit in a table, and at most how many
    /// rows they take.
    fn plan_table(
        &self,
        size: usize,
        first_orders: u128,
        slots: &FixedBitSet,
        most: usize,
    ) -> (u128, usize) {
        let rows_up_to = |order: usize| match &self.counts {
            _ if size > self.limits.size => usize::MAX,
            Some(counts) => {
                slots.ones().map(|slot| counts.forests(size, order, slot)).sum::<f64>() as usize
            }
            None => forests_of(size),
        };
        let fit = TABLE_BYTES / size.max(1);
        if size < self.limits.subtree && rows_up_to(size) <= self.limits.whole_rows.min(fit) {
            return (first_orders, rows_up_to(size));
        }
        let orders: Vec<_> = bits_descending(first_orders).collect();
        let too_many = orders.partition_point(|&order| rows_up_to(order) > most.min(fit));
        orders
            .get(too_many)
            .map_or((0, 0), |&order| (first_orders & u128::MAX >> (127 - order), rows_up_to(order)))
    }

    /// Notes that something of `bytes` and `rows` was built.
    pub fn charge(&self, bytes: usize, rows: usize) {
        self.usage.rows_built.fetch_add(rows as u64, Relaxed);
        if self.usage.bytes.fetch_add(bytes, Relaxed) + bytes > self.limits.bytes {
            self.full.store(true, Relaxed);
        }
    }

    pub(super) fn credit(&self, trees: u64) {
        self.usage.trees_formed.fetch_add(trees, Relaxed);
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.full.load(Relaxed)
    }

    /// The cache to follow this one. If its tables were hardly used before it filled up, smaller ones
    /// will be built again less often. If they were much used, they may grow back to `most`.
    pub(super) fn successor(&self, most: Limits) -> Self {
        let uses =
            self.usage.trees_formed.load(Relaxed) / self.usage.rows_built.load(Relaxed).max(1);
        let resize = |now: usize, most: usize| match uses {
            0..32 => (now / 3).max(1),
            32..1024 => now,
            _ => (now * 3).min(most),
        };
        let limits = Limits {
            rows: resize(self.limits.rows, most.rows),
            whole_rows: resize(self.limits.whole_rows, most.whole_rows),
            endings: resize(self.limits.endings, most.endings),
            ..most
        };
        Self::new(self.generation + 1, self.states.clone(), self.counts.clone(), limits)
    }
}
