//! Counting equal values, faster than a hash map can.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

/// About what the slots take. Those in use at one time stay in a core's nearest cache.
const SLOT_BYTES: usize = 64 << 10;

/// Each value has one slot that it can be in, so counting it is a comparison and an increment.
/// A value that loses its slot to another goes to a hash map.
pub(super) struct Tally<V> {
    /// Their number is a power of two.
    slots: Box<[(Option<V>, u64)]>,
    displaced: FxHashMap<V, u64>,
}

impl<V: Clone + Hash + Eq> Tally<V> {
    /// For values that take up to `memory` bytes.
    pub fn new(memory: usize) -> Self {
        let slots = (SLOT_BYTES / memory.max(size_of::<(Option<V>, u64)>())).max(1);
        Self { slots: vec![(None, 0); 1 << slots.ilog2()].into(), displaced: FxHashMap::default() }
    }

    #[inline(always)]
    pub fn add(&mut self, value: &V) {
        let at = FxBuildHasher.hash_one(value) as usize & (self.slots.len() - 1);
        match &mut self.slots[at] {
            (Some(held), count) if held == value => *count += 1,
            slot => displace(slot, value, &mut self.displaced),
        }
    }

    /// Moves the counts of the displaced values here from `other`.
    pub fn relieve(&mut self, other: &mut Self) {
        other
            .displaced
            .drain()
            .for_each(|(value, count)| *self.displaced.entry(value).or_default() += count);
    }

    /// A value may come twice.
    pub fn into_counts(self) -> impl Iterator<Item = (V, u64)> {
        self.slots
            .into_iter()
            .filter_map(|(value, count)| Some((value?, count)))
            .chain(self.displaced)
    }
}

#[cold]
fn displace<V: Clone + Hash + Eq>(
    slot: &mut (Option<V>, u64),
    value: &V,
    displaced: &mut FxHashMap<V, u64>,
) {
    if let (Some(held), count) = std::mem::replace(slot, (Some(value.clone()), 1)) {
        *displaced.entry(held).or_default() += count;
    }
}
