//! What the cursors over one range of ranks share.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::cache::{Cache, FORESTS, Limits};
use super::list::ListedRuns;
use crate::error::Error;
use crate::family::{Counts, Family};

/// The largest cache order: the paper's L.
pub(crate) const MAX_CACHE_ORDER: usize = FORESTS.len();

/// The tables that suit a consumer of runs.
#[derive(Clone, Copy)]
pub(crate) struct TableBudget {
    /// The most rows of a table, for speed.
    pub rows: usize,
    /// The most rows for which what the consumer derives from a table still fits in memory.
    pub most_rows: usize,
    /// The children of a subtree of up to this order are worth a table of up to `most_rows`.
    pub subtree: usize,
    /// The most endings of a suffix.
    pub endings: usize,
    /// The most rests of one first tree that become endings. With more, they are better as tails.
    pub rests: usize,
    /// Whether trees must be cut into runs in the same way whatever other workers have done.
    pub steady: bool,
    /// The memory for the tables and all that is derived from them.
    pub bytes: usize,
}

impl TableBudget {
    /// For a consumer that only reads weights: up to forests of 13 vertices. The tables in use at one
    /// time then fit in a core's own cache.
    pub const PLAIN: Self = Self {
        rows: 33_000,
        most_rows: usize::MAX,
        subtree: 0,
        endings: 33_000,
        rests: usize::MAX,
        steady: false,
        bytes: 64 << 20,
    };
}

#[derive(Clone)]
pub(crate) struct Source {
    /// Absent only if the range starts at rank 0 and counting would be slow.
    pub(super) counts: Option<Arc<dyn Counts>>,
    /// The rank at position 0.
    pub(super) start: BigUint,
    /// How many trees there are. Without counts, at most how many. Saturates.
    pub len: u128,
    /// Set if the trees come from a list, and not from the walk.
    pub(super) list: Option<Arc<ListedRuns>>,
    limits: Limits,
    quick_lookups: bool,
    cache: Arc<Mutex<Arc<Cache>>>,
}

impl Source {
    pub fn new(
        family: &Family,
        start: BigUint,
        limit: Option<&BigUint>,
        cache_order: Option<usize>,
        table_budget: TableBudget,
    ) -> Result<Self, Error> {
        let states = family.states()?.clone();
        let counts =
            if start == BigUint::ZERO { family.cheap_counts() } else { Some(family.counts()?) };
        let left = counts.map(|counts| counts.total() - counts.total().min(&start));
        let len = left.iter().chain(limit).min().and_then(BigUint::to_u128).unwrap_or(u128::MAX);

        let TableBudget { most_rows, subtree, rests, steady, bytes, .. } = table_budget;
        // A table has to pay for itself, and filters multiply the tables and the suffixes.
        let [per_row, per_whole_row, per_ending] =
            if states.is_unfiltered() { [512, 64, 512] } else { [4096, 1024, 65536] };
        let worth = |trees: u128| (len / trees).max(16).min(most_rows.max(1) as u128) as usize;
        let (rows, whole_rows, endings, size) = match cache_order {
            Some(order) => (FORESTS[order - 1].min(most_rows).max(1), 1, usize::MAX, order - 1),
            None => {
                let rows = worth(per_row).min(table_budget.rows).max(1);
                (rows, worth(per_whole_row), worth(per_ending), usize::MAX)
            }
        };
        let suffix = table_budget.endings.min(most_rows).max(1);
        let endings = endings.min(rows).min(suffix);
        let limits =
            Limits { rows, whole_rows, subtree, size, endings, suffix, rests, steady, bytes };
        let quick_lookups = states.is_unfiltered();
        let cache = Arc::new(Mutex::new(Arc::new(Cache::new(0, states, counts.cloned(), limits))));
        Ok(Self { counts: counts.cloned(), start, len, list: None, limits, quick_lookups, cache })
    }

    /// The first `len` trees of a list, which has the weights of one after another. `family` has its states.
    pub fn of_list(
        family: &Family,
        weights: Arc<Vec<u8>>,
        len: u128,
        table_budget: TableBudget,
    ) -> Self {
        let table_budget = TableBudget { steady: false, ..table_budget };
        let walked =
            Self::new(family, BigUint::ZERO, None, None, table_budget).expect("it has its states");
        Self { counts: None, len, list: Some(Arc::new(ListedRuns::new(weights))), ..walked }
    }

    /// Whether `len` is exact and ranks can be looked up.
    pub fn is_counted(&self) -> bool {
        self.counts.is_some()
    }

    /// Whether finding the tree of a rank takes microseconds. With filters it can take far longer.
    pub fn has_quick_lookups(&self) -> bool {
        self.quick_lookups
    }

    /// Other ranks of the same family, which has been counted, from the same cache.
    pub fn part(&self, ranks: Range<BigUint>) -> Arc<Self> {
        let len = (ranks.end - &ranks.start).to_u128().unwrap_or(u128::MAX);
        Arc::new(Self { start: ranks.start, len, ..self.clone() })
    }

    /// The cache to work with now.
    pub(super) fn cache(&self) -> Arc<Cache> {
        let mut cache = self.cache.lock().expect("nothing is built under this lock");
        if cache.is_full() {
            *cache = Arc::new(cache.successor(self.limits));
        }
        cache.clone()
    }
}
