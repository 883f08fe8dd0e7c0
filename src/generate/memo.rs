//! Things derived from tables: built once for all workers, then found by each without a lock.

use std::sync::{Arc, Mutex, OnceLock};

use elsa::FrozenMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::cache::Cache;
use crate::system::wait::eagerly;

/// The id of a table or suffix, and whatever else the derived thing depends on.
pub(crate) type Key = (u64, u128);

type Slot<T> = Arc<OnceLock<T>>;

/// What an entry costs beyond its contents: its slot, and its places in a few workers' maps.
const OVERHEAD: usize = 400;

/// The shared side.
pub(crate) struct Memo<T> {
    /// The latest cache generation seen, and what was derived since.
    entries: Mutex<(u64, FxHashMap<Key, Slot<T>>)>,
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self { entries: Mutex::default() }
    }
}

/// One worker's side.
pub(crate) struct View<T> {
    generation: u64,
    seen: FrozenMap<Key, Slot<T>, FxBuildHasher>,
}

impl<T> Default for View<T> {
    fn default() -> Self {
        Self { generation: 0, seen: FrozenMap::default() }
    }
}

impl<T> View<T> {
    /// Lets go of what was derived from an earlier cache.
    #[inline]
    pub fn follow(&mut self, cache: &Cache) {
        if self.generation != cache.generation {
            *self = Self { generation: cache.generation, ..Self::default() };
        }
    }

    /// The thing filed under `key`, which has `rows` rows. `build` gives it with its size in bytes.
    #[inline]
    pub fn get(
        &self,
        memo: &Memo<T>,
        cache: &Cache,
        key: Key,
        rows: usize,
        build: impl FnOnce() -> (T, usize),
    ) -> &T {
        let slot = self.seen.get(&key).unwrap_or_else(|| self.fetch(memo, cache, key));
        slot.get_or_init(|| {
            let (thing, bytes) = build();
            cache.charge(bytes + OVERHEAD, rows);
            thing
        })
    }

    #[cold]
    fn fetch(&self, memo: &Memo<T>, cache: &Cache, key: Key) -> &OnceLock<T> {
        let mut entries = memo.entries.lock().expect("nothing is built under this lock");
        // Dropping a user's summaries runs their code, so that waits until the lock is free.
        let _outdated = (entries.0 < cache.generation)
            .then(|| std::mem::replace(&mut *entries, (cache.generation, FxHashMap::default())));
        let is_anothers = entries.1.contains_key(&key);
        let slot = entries.1.entry(key).or_default().clone();
        drop(entries);
        if is_anothers {
            eagerly(|| slot.get());
        }
        self.seen.insert(key, slot)
    }
}
