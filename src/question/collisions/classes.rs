//! The classes of trees with one exact value: a hash table that all workers fill at once, without locks.
//!
//! A fingerprint only says where to look. Two values that share one take two slots.

use std::ops::Range;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};
use std::sync::atomic::{AtomicU64, AtomicUsize};

use super::bloom::address;
use super::counts::Collisions;
use crate::invariant::sets::chromatic::have_one_chromatic_function;
use crate::kernel::{prefetch, shared};
use crate::system::pool;

/// The bits of a slot that hold its entry's index. The bits above are a *tag*, taken from the fingerprint.
const INDEX: u64 = (1 << 40) - 1;
/// How many words a worker takes for its entries at a time.
const LEASE_WORDS: usize = 512;
/// How many entries a worker holds back counts for.
const PENDING: usize = 256;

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
    /// How many words of `entries` the workers have taken.
    leased: AtomicUsize,
    /// How many entries were made before the workers' current leases.
    made: AtomicUsize,
}

fn tag(fingerprint: u64) -> u64 {
    fingerprint << 24 & !INDEX
}

impl<'a> Classes<'a> {
    /// A table in `room`, whose first `slots` words become the slots.
    pub fn new(room: &'a mut [u64], slots: usize, is_listed: bool) -> Self {
        let (slots, entries) = room.split_at_mut(slots);
        pool::for_each(slots.chunks_mut(1 << 20), |slots| slots.fill(0));
        let (slots, entries, header_words) =
            (shared(slots), shared(entries), 1 + usize::from(is_listed));
        // No entry has the index 0, so no slot that is taken is 0.
        Self { slots, entries, header_words, leased: 1.into(), made: 0.into() }
    }

    /// The words that the entries take.
    pub fn entry_words(&self) -> usize {
        self.leased.load(Relaxed)
    }

    #[inline]
    pub fn prefetch_slot(&self, fingerprint: u64) {
        prefetch(&self.slots[address(fingerprint, self.slots.len())]);
    }

    #[inline]
    pub fn prefetch_entry(&self, fingerprint: u64) {
        let slot = self.slots[address(fingerprint, self.slots.len())].load(Relaxed);
        // An entry may straddle two cache lines.
        self.entries[(slot & INDEX) as usize..].iter().step_by(7).take(2).for_each(prefetch);
    }

    /// The entry in a slot, if it has this value.
    #[inline]
    fn matching(&self, slot: u64, key: &ClassKey) -> Option<usize> {
        let entry = (slot & !INDEX == tag(key.fingerprint)).then_some((slot & INDEX) as usize)?;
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
        let (before, from) = self.slots.split_at(address(fingerprint, self.slots.len()));
        from.iter().chain(before)
    }

    /// The entry of a value that more than one tree has.
    pub fn shared_entry(&self, key: &ClassKey) -> Option<usize> {
        let taken =
            self.probes(key.fingerprint).map(|slot| slot.load(Acquire)).take_while(|&it| it != 0);
        let entry = taken.into_iter().find_map(|slot| self.matching(slot, key));
        entry.filter(|&entry| self.entries[entry].load(Relaxed) > 1)
    }

    /// The position of a class's first tree. Each of the class's trees must be offered, in canonical order.
    pub fn first(&self, entry: usize, position: u64) -> u64 {
        let after = self.entries[entry + 1].compare_exchange(0, position + 1, Relaxed, Relaxed);
        after.map_or_else(|after| after - 1, |_| position)
    }
}

/// One worker's means of adding trees.
pub(super) struct ClassWriter<'a> {
    classes: &'a Classes<'a>,
    /// The free words of the entries that this worker has taken, and how many entries it has made there.
    lease: Range<usize>,
    made: usize,
    /// Trees not yet added to some entries, so that workers seldom fight over a common value's count.
    pending: [(usize, u64); PENDING],
    /// This worker's share of the counts of all classes.
    counts: Collisions,
}

impl<'a> ClassWriter<'a> {
    pub fn new(classes: &'a Classes) -> Self {
        Self { classes, lease: 0..0, made: 0, pending: [(0, 0); _], counts: Collisions::default() }
    }

    /// Adds trees to the class of a value. Returns false if the table is full.
    #[inline]
    pub fn add(&mut self, key: &ClassKey, trees: u64) -> bool {
        let Some(entry) = self.enter(key) else { return false };
        let pending = &mut self.pending[address(entry as u64, PENDING)];
        if pending.0 == entry {
            pending.1 += trees;
        } else {
            let earlier = std::mem::replace(pending, (entry, trees));
            self.count(earlier);
        }
        true
    }

    /// Adds trees to an entry, and the change that this makes to the worker's counts.
    #[inline]
    fn count(&mut self, (entry, trees): (usize, u64)) {
        if trees > 0 {
            let before = self.classes.entries[entry].fetch_add(trees, Relaxed);
            let (largest, shared) =
                (before + trees, |trees: u64| if trees > 1 { trees } else { 0 });
            let (distinct, shared) = ((before == 0).into(), shared(largest) - shared(before));
            self.counts = self.counts.join(Collisions { trees, distinct, shared, largest });
        }
    }

    pub fn finish(mut self) -> Collisions {
        self.pending.into_iter().for_each(|pending| self.count(pending));
        self.counts
    }

    /// A value's entry, which is made if the value is new. `None` if the table is full.
    #[inline]
    fn enter(&mut self, key: &ClassKey) -> Option<usize> {
        let classes = self.classes;
        for slot in classes.probes(key.fingerprint) {
            let mut taken = slot.load(Acquire);
            if taken == 0 {
                let words = self.write_entry(key)?;
                let entry = self.lease.start;
                match slot.compare_exchange(0, tag(key.fingerprint) | entry as u64, AcqRel, Acquire)
                {
                    Ok(_) => {
                        (self.lease.start, self.made) = (entry + words, self.made + 1);
                        return Some(entry);
                    }
                    Err(winner) => taken = winner,
                }
            }
            if let Some(entry) = classes.matching(taken, key) {
                return Some(entry);
            }
        }
        None
    }

    /// Writes an entry at the start of the lease, and returns its length. If another worker wins the slot,
    /// the next entry overwrites this one.
    fn write_entry(&mut self, key: &ClassKey) -> Option<usize> {
        let Classes { slots, entries, header_words, leased, made } = self.classes;
        let words = header_words + key.words.len() + key.tree.len().div_ceil(8);
        if self.lease.len() < words {
            let start = leased.fetch_add(words.max(LEASE_WORDS), Relaxed);
            let made = made.fetch_add(std::mem::take(&mut self.made), Relaxed);
            let has_room =
                |lease: &Range<usize>| lease.end <= entries.len() && made < slots.len() / 4 * 3;
            self.lease = Some(start..start + words.max(LEASE_WORDS)).filter(has_room)?;
        }
        let word =
            |bytes: &[u8]| bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
        let (blank, rest) = entries[self.lease.start..][..words].split_at(*header_words);
        let (values, tree) = rest.split_at(key.words.len());
        blank.iter().for_each(|to| to.store(0, Relaxed));
        values.iter().zip(&key.words).for_each(|(to, &word)| to.store(word, Relaxed));
        tree.iter().zip(key.tree.chunks(8)).for_each(|(to, bytes)| to.store(word(bytes), Relaxed));
        Some(words)
    }
}
