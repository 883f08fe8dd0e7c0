//! What the cursors over one range of ranks share.

use std::ops::Range;
use std::sync::{Arc, Mutex};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::cache::{Cache, FORESTS, Limits};
use crate::error::Error;
use crate::family::{Counts, Family};

/// The largest cache order: the paper's L.
pub(crate) const MAX_CACHE_ORDER: usize = FORESTS.len();

/// The number of forests with `size` vertices, which is below [`MAX_CACHE_ORDER`].
pub(crate) fn forests_of(size: usize) -> usize {
    FORESTS[size]
}

/// The tables that suit a consumer of runs.
#[derive(Clone, Copy)]
pub(crate) struct Appetite {
    /// The most rows of a table, for speed.
    pub rows: usize,
    /// The most rows for which what the consumer derives from a table still fits in memory.
    pub most_rows: usize,
}

#[derive(Clone)]
pub(crate) struct Source {
    /// Absent only if the range starts at rank 0 and counting would be slow.
    pub(super) counts: Option<Arc<dyn Counts>>,
    /// The rank at position 0.
    pub(super) start: BigUint,
    /// How many trees there are. Without counts, at most how many. Saturates.
    pub len: u128,
    most_rows: usize,
    quick_lookups: bool,
    cache: Arc<Mutex<Arc<Cache>>>,
}

impl Source {
    pub fn new(
        family: &Family,
        start: BigUint,
        limit: Option<&BigUint>,
        cache_order: Option<usize>,
        appetite: Appetite,
    ) -> Result<Self, Error> {
        let states = family.states()?.clone();
        let counts =
            if start == BigUint::ZERO { family.cheap_counts() } else { Some(family.counts()?) };
        let left = counts.map(|counts| counts.total() - counts.total().min(&start));
        let len = left.iter().chain(limit).min().and_then(BigUint::to_u128).unwrap_or(u128::MAX);

        let limits = match cache_order {
            Some(order) => {
                Limits { rows: FORESTS[order - 1].min(appetite.most_rows), size: order - 1 }
            }
            None => {
                // A table has to pay for itself, and filters multiply the tables.
                let tables = if states.is_unfiltered() { 512 } else { 32768 };
                let rows =
                    (len / tables).max(16).min(appetite.rows.min(appetite.most_rows) as u128);
                Limits { rows: rows as usize, size: usize::MAX }
            }
        };
        let limits = Limits { rows: limits.rows.max(1), ..limits };
        let quick_lookups = states.is_unfiltered();
        let cache = Arc::new(Mutex::new(Arc::new(Cache::new(0, states, counts.cloned(), limits))));
        Ok(Self {
            counts: counts.cloned(),
            start,
            len,
            most_rows: limits.rows,
            quick_lookups,
            cache,
        })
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
            *cache = Arc::new(cache.successor(self.most_rows));
        }
        cache.clone()
    }
}
