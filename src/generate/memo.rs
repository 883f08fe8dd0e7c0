//! Things derived from tables: built once for all workers, then found by each without a lock.

use std::cell::RefCell;
use std::sync::{Arc, Mutex, OnceLock};

use elsa::FrozenVec;
use rustc_hash::FxHashMap;

use super::cache::Cache;
use crate::system::wait::eagerly;

/// The id of a table or suffix, and whatever else the derived thing depends on.
pub(crate) type Key = (u64, u128);

type Slot<T> = Arc<OnceLock<T>>;

/// What an entry costs beyond its contents: its slot, and its places in a few workers' maps.
const OVERHEAD: usize = 400;

/// The place of each key in a list of slots. Kept apart from the slots, the hash map is compiled only once.
#[derive(Default)]
struct Places(RefCell<FxHashMap<Key, usize>>);

impl Places {
    fn find(&self, key: Key) -> Option<usize> {
        self.0.borrow().get(&key).copied()
    }

    /// Gives a new key the next place.
    fn add(&self, key: Key) {
        let mut places = self.0.borrow_mut();
        let next = places.len();
        places.insert(key, next);
    }
}

/// The shared side.
pub(crate) struct Memo<T> {
    entries: Mutex<Entries<T>>,
}

/// What has been derived from the latest generation of the cache that any worker has seen.
struct Entries<T> {
    generation: u64,
    places: Places,
    slots: Vec<Slot<T>>,
}

impl<T> Entries<T> {
    fn new(generation: u64) -> Self {
        Self { generation, places: Places::default(), slots: Vec::new() }
    }
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self { entries: Mutex::new(Entries::new(0)) }
    }
}

/// One worker's side.
pub(crate) struct View<T> {
    generation: u64,
    places: Places,
    slots: FrozenVec<Slot<T>>,
}

impl<T> Default for View<T> {
    fn default() -> Self {
        Self { generation: 0, places: Places::default(), slots: FrozenVec::new() }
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
        let slot = self.seen(key).unwrap_or_else(|| {
            let (slot, is_anothers) = self.fetch(memo, cache, key);
            if is_anothers {
                wait_briefly(&|| slot.get().is_some());
            }
            slot
        });
        slot.get_or_init(|| {
            let (thing, bytes) = build();
            cache.charge(bytes + OVERHEAD, rows);
            thing
        })
    }

    /// Like [`get`](Self::get), for a `build` that may wait for anything. No worker waits for another's
    /// then: each builds its own, and the first is kept.
    #[inline]
    pub fn get_without_waiting(
        &self,
        memo: &Memo<T>,
        cache: &Cache,
        key: Key,
        rows: usize,
        build: impl FnOnce() -> (T, usize),
    ) -> &T {
        let slot = self.seen(key).unwrap_or_else(|| self.fetch(memo, cache, key).0);
        if slot.get().is_none() {
            let (thing, bytes) = build();
            if slot.set(thing).is_ok() {
                cache.charge(bytes + OVERHEAD, rows);
            }
        }
        slot.get().expect("some worker has set it")
    }

    #[inline]
    fn seen(&self, key: Key) -> Option<&OnceLock<T>> {
        self.slots.get(self.places.find(key)?)
    }

    /// The shared slot of a key that this worker has not seen, and whether another worker made that slot.
    #[cold]
    fn fetch(&self, memo: &Memo<T>, cache: &Cache, key: Key) -> (&OnceLock<T>, bool) {
        let Ok(mut entries) = memo.entries.lock() else {
            unreachable!("nothing is built under this lock")
        };
        // Dropping a user's summaries runs their code, so that waits until the lock is free.
        let _outdated = (entries.generation < cache.generation)
            .then(|| std::mem::replace(&mut *entries, Entries::new(cache.generation)));
        let anothers_place = entries.places.find(key);
        if anothers_place.is_none() {
            entries.places.add(key);
            entries.slots.push(Slot::default());
        }
        let slot = entries.slots[anothers_place.unwrap_or(entries.slots.len() - 1)].clone();
        drop(entries);
        self.places.add(key);
        (self.slots.push_get(slot), anothers_place.is_some())
    }
}

/// Spins for a moment while another worker builds something, which is quicker than sleeping on its slot.
fn wait_briefly(is_built: &dyn Fn() -> bool) {
    eagerly(|| is_built().then_some(()));
}
