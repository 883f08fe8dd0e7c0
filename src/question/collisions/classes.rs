//! The classes of trees with one exact value: a hash table that all workers fill at once, without locks.
//!
//! The table uses open addressing with linear probing. A fingerprint only says where to start probing: two
//! values with the same fingerprint take two slots.

use std::ops::Range;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};
use std::sync::atomic::{AtomicU64, AtomicUsize};

use super::bloom::hash_index;
use super::counts::Collisions;
use crate::invariant::sets::chromatic::have_one_chromatic_function;
use crate::kernel::{prefetch, shared};
use crate::system::pool;

/// The bits of a slot that hold its entry's index. The bits above are a *tag*, taken from the fingerprint.
const INDEX_MASK: u64 = (1 << 40) - 1;
/// A worker reserves a *chunk* of this many words for its entries at a time, so that workers seldom contend.
const CHUNK_WORDS: usize = 512;
/// The size of a worker's direct-mapped cache of counts that are not yet added to their entries.
const PENDING_COUNTS: usize = 256;

/// An exact value, with its fingerprint.
#[derive(Default)]
pub(super) struct ClassKey {
    pub fingerprint: u64,
    /// The packed value. No value's words are the start of another's.
    pub words: Vec<u64>,
    /// If the chromatic symmetric function is compared, a tree that has it. Otherwise empty.
    pub tree: Vec<u8>,
}

pub(super) struct Classes<'a> {
    /// Open addressing: 0 is a free slot, and any other has a tag and the index of an entry.
    slots: &'a [AtomicU64],
    /// An entry is a header, and then a key's words and tree. The header is the class's number of trees,
    /// and if classes are listed, one more than the position of its first tree.
    entries: &'a [AtomicU64],
    header_words: usize,
    /// How many words of `entries` the workers have reserved.
    reserved_words: AtomicUsize,
    /// How many entries the workers made before their current chunks.
    entries_made: AtomicUsize,
}

fn tag(fingerprint: u64) -> u64 {
    fingerprint << 24 & !INDEX_MASK
}

impl<'a> Classes<'a> {
    /// A table in `storage`, whose first `slots` words become the slots.
    pub fn new(storage: &'a mut [u64], slots: usize, is_listed: bool) -> Self {
        let (slots, entries) = storage.split_at_mut(slots);
        pool::for_each(slots.chunks_mut(1 << 20), |slots| slots.fill(0));
        let (slots, entries, header_words) =
            (shared(slots), shared(entries), 1 + usize::from(is_listed));
        // No entry has the index 0, so no slot that is taken is 0.
        Self { slots, entries, header_words, reserved_words: 1.into(), entries_made: 0.into() }
    }

    /// The words that the entries take.
    pub fn entry_words(&self) -> usize {
        self.reserved_words.load(Relaxed)
    }

    #[inline]
    pub fn prefetch_slot(&self, fingerprint: u64) {
        prefetch(&self.slots[hash_index(fingerprint, self.slots.len())]);
    }

    #[inline]
    pub fn prefetch_entry(&self, fingerprint: u64) {
        let slot = self.slots[hash_index(fingerprint, self.slots.len())].load(Relaxed);
        // An entry may straddle two cache lines.
        self.entries[(slot & INDEX_MASK) as usize..].iter().step_by(7).take(2).for_each(prefetch);
    }

    /// The entry that a slot points to, if that entry has the value `key`.
    #[inline]
    fn matching_entry(&self, slot: u64, key: &ClassKey) -> Option<usize> {
        let entry =
            (slot & !INDEX_MASK == tag(key.fingerprint)).then_some((slot & INDEX_MASK) as usize)?;
        let mut stored =
            self.entries[entry + self.header_words..].iter().map(|word| word.load(Relaxed));
        let mut is_equal = key.words.iter().all(|&word| stored.next() == Some(word));
        if is_equal && !key.tree.is_empty() {
            let tree = Vec::from_iter(stored.flat_map(u64::to_le_bytes).take(key.tree.len()));
            is_equal = have_one_chromatic_function(&tree, &key.tree);
        }
        is_equal.then_some(entry)
    }

    /// The slots where a value may be, in the order to try them.
    #[inline]
    fn probes(&self, fingerprint: u64) -> impl Iterator<Item = &AtomicU64> {
        let (before, from) = self.slots.split_at(hash_index(fingerprint, self.slots.len()));
        from.iter().chain(before)
    }

    /// The entry of a value that more than one tree has.
    pub fn shared_entry(&self, key: &ClassKey) -> Option<usize> {
        let mut occupied = self
            .probes(key.fingerprint)
            .map(|slot| slot.load(Acquire))
            .take_while(|&slot| slot != 0);
        let entry = occupied.find_map(|slot| self.matching_entry(slot, key));
        entry.filter(|&entry| self.entries[entry].load(Relaxed) > 1)
    }

    /// The position of a class's first tree. The first call for a class records `position`, so calls must
    /// come in canonical order.
    pub fn first_position(&self, entry: usize, position: u64) -> u64 {
        let stored = self.entries[entry + 1].compare_exchange(0, position + 1, Relaxed, Relaxed);
        stored.map_or_else(|stored| stored - 1, |_| position)
    }
}

/// Adds trees to the classes, for one worker.
pub(super) struct ClassWriter<'a> {
    classes: &'a Classes<'a>,
    /// The free words of this worker's current chunk.
    chunk: Range<usize>,
    /// How many entries the worker has made in its current chunk.
    entries_made: usize,
    /// Pairs of an entry and a number of trees still to add to it, so that workers seldom contend for a
    /// common value's count.
    pending: [(usize, u64); PENDING_COUNTS],
    /// This worker's share of the counts of all classes.
    counts: Collisions,
}

impl<'a> ClassWriter<'a> {
    pub fn new(classes: &'a Classes) -> Self {
        Self {
            classes,
            chunk: 0..0,
            entries_made: 0,
            pending: [(0, 0); _],
            counts: Collisions::default(),
        }
    }

    /// Adds trees to the class of a value. Returns false if the table is full.
    #[inline]
    pub fn add(&mut self, key: &ClassKey, trees: u64) -> bool {
        let Some(entry) = self.find_or_insert(key) else { return false };
        let pending = &mut self.pending[hash_index(entry as u64, PENDING_COUNTS)];
        if pending.0 == entry {
            pending.1 += trees;
        } else {
            let (evicted_entry, evicted_trees) = std::mem::replace(pending, (entry, trees));
            self.add_to_entry(evicted_entry, evicted_trees);
        }
        true
    }

    /// Adds trees to an entry's shared counter, and updates this worker's share of the counts to match.
    #[inline]
    fn add_to_entry(&mut self, entry: usize, trees: u64) {
        if trees > 0 {
            let before = self.classes.entries[entry].fetch_add(trees, Relaxed);
            let largest = before + trees;
            let shared_in = |class_size: u64| if class_size > 1 { class_size } else { 0 };
            let (distinct, shared) = ((before == 0).into(), shared_in(largest) - shared_in(before));
            self.counts = self.counts.join(Collisions { trees, distinct, shared, largest });
        }
    }

    /// Flushes the pending counts, and returns this worker's share of the answer.
    pub fn finish(mut self) -> Collisions {
        for (entry, trees) in self.pending {
            self.add_to_entry(entry, trees);
        }
        self.counts
    }

    /// A value's entry, which is made if the value is new. `None` if the table is full.
    #[inline]
    fn find_or_insert(&mut self, key: &ClassKey) -> Option<usize> {
        let classes = self.classes;
        for slot in classes.probes(key.fingerprint) {
            let mut occupant = slot.load(Acquire);
            if occupant == 0 {
                let words = self.write_entry(key)?;
                let entry = self.chunk.start;
                match slot.compare_exchange(0, tag(key.fingerprint) | entry as u64, AcqRel, Acquire)
                {
                    Ok(_) => {
                        (self.chunk.start, self.entries_made) =
                            (entry + words, self.entries_made + 1);
                        return Some(entry);
                    }
                    Err(winner) => occupant = winner,
                }
            }
            if let Some(entry) = classes.matching_entry(occupant, key) {
                return Some(entry);
            }
        }
        None
    }

    /// Writes an entry at the start of the chunk, and returns the entry's length. If another worker wins the
    /// slot, the next entry overwrites this one.
    fn write_entry(&mut self, key: &ClassKey) -> Option<usize> {
        let Classes { slots, entries, header_words, reserved_words, entries_made } = self.classes;
        let words = header_words + key.words.len() + key.tree.len().div_ceil(8);
        if self.chunk.len() < words {
            let start = reserved_words.fetch_add(words.max(CHUNK_WORDS), Relaxed);
            let entries_made =
                entries_made.fetch_add(std::mem::take(&mut self.entries_made), Relaxed);
            let has_room = |chunk: &Range<usize>| {
                chunk.end <= entries.len() && entries_made < slots.len() / 4 * 3
            };
            self.chunk = Some(start..start + words.max(CHUNK_WORDS)).filter(has_room)?;
        }
        let word =
            |bytes: &[u8]| bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
        let (header, rest) = entries[self.chunk.start..][..words].split_at(*header_words);
        let (values, tree) = rest.split_at(key.words.len());
        header.iter().for_each(|to| to.store(0, Relaxed));
        values.iter().zip(&key.words).for_each(|(to, &word)| to.store(word, Relaxed));
        tree.iter().zip(key.tree.chunks(8)).for_each(|(to, bytes)| to.store(word(bytes), Relaxed));
        Some(words)
    }
}
