//! The classes and tables that all workers share, within a memory budget.
//!
//! Nothing is ever evicted. A cache that passes its budget is marked full, and workers move to a
//! fresh one at their next run.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::class::{Class, Split};
use super::memo::Memo;
use super::table::Suffix;
use crate::family::Counts;
use crate::family::states::{State, States, bits_descending};

/// The bytes that a cache may hold, with all that is derived from its tables.
pub(super) const BUDGET: usize = 64 << 20;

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

/// How large tables may be.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub rows: usize,
    /// The most vertices in a row.
    pub size: usize,
}

/// No table's own rows take more, so that a few of them fit in the budget.
const TABLE_BYTES: usize = 30 << 20;

pub(crate) struct Cache {
    /// Counts the caches that came before this one.
    pub(super) generation: u64,
    pub(super) states: Arc<States>,
    pub(super) limits: Limits,
    pub(super) suffixes: Memo<Arc<Suffix>>,
    pub(super) no_suffix: Arc<Suffix>,
    counts: Option<Arc<dyn Counts>>,
    classes: Mutex<FxHashMap<(usize, FixedBitSet), Arc<Class>>>,
    top: OnceLock<Arc<Class>>,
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
            states,
            limits,
            suffixes: Memo::default(),
            no_suffix: Arc::new(Suffix::empty()),
            counts,
            classes: Mutex::default(),
            top: OnceLock::new(),
            halves: OnceLock::new(),
            full: AtomicBool::new(false),
            usage: Usage::default(),
        }
    }

    /// The forests under a single centroid, or under the root.
    pub(super) fn top(&self) -> &Class {
        self.top
            .get_or_init(|| self.class(self.states.order - 1, |state| self.states.accepts(state)))
    }

    pub(super) fn halves(&self, half: usize) -> &Split {
        self.halves.get_or_init(|| Split::halves(self, half))
    }

    /// The class of the forests of `size` vertices in a `wanted` state.
    pub(super) fn class(&self, size: usize, wanted: impl Fn(State) -> bool) -> Arc<Class> {
        let mut set = FixedBitSet::with_capacity(self.states.limit());
        let states = self.states.layer(size).states.iter();
        set.extend(states.filter(|&&state| wanted(state)).map(|&state| state.into()));
        let mut classes = self.classes.lock().expect("building a class does not panic");
        let class = classes.entry((size, set)).or_insert_with_key(|(_, set)| {
            self.charge(size_of::<Class>() + 128 + 16 * size + set.len() / 4, 0);
            Arc::new(Class::new(self, size, set.clone()))
        });
        class.clone()
    }

    /// The lowest of a class's `first_orders` whose forests fit in a table, and at most how many
    /// rows they take.
    pub(super) fn plan_table(
        &self,
        size: usize,
        first_orders: u128,
        wanted: &dyn Fn(State) -> bool,
    ) -> (u128, usize) {
        if size > self.limits.size {
            return (0, 0);
        }
        let most = self.limits.rows.min(TABLE_BYTES / size.max(1));
        let Some(counts) = &self.counts else {
            return FORESTS
                .get(size)
                .filter(|&&rows| rows <= most)
                .map_or((0, 0), |&rows| (first_orders, rows));
        };
        let plans =
            bits_descending(first_orders).map(|order| (order, counts.forests(size, order, wanted)));
        let mut plans = plans.filter(|&(_, rows)| rows <= most as u64);
        plans.next().map_or((0, 0), |(order, rows)| {
            (first_orders & u128::MAX >> (127 - order), rows as usize)
        })
    }

    /// Notes that something of `bytes` and `rows` was built.
    pub(super) fn charge(&self, bytes: usize, rows: usize) {
        self.usage.rows_built.fetch_add(rows as u64, Relaxed);
        if self.usage.bytes.fetch_add(bytes, Relaxed) + bytes > BUDGET {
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
    /// will be built again less often. If they were much used, they may grow back to `most_rows`.
    pub(super) fn successor(&self, most_rows: usize) -> Self {
        let uses =
            self.usage.trees_formed.load(Relaxed) / self.usage.rows_built.load(Relaxed).max(1);
        let rows = match uses {
            0..32 => self.limits.rows / 3,
            32..1024 => self.limits.rows,
            _ => self.limits.rows * 3,
        };
        let limits = Limits { rows: rows.clamp(1, most_rows), ..self.limits };
        Self::new(self.generation + 1, self.states.clone(), self.counts.clone(), limits)
    }
}
