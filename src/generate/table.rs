//! Cached forests, in canonical order.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use fixedbitset::FixedBitSet;

use super::relative::Relative;
use crate::kernel::Rows;

/// A limit on the forests that a walk yields: they may not exceed `weights` lexicographically.
#[derive(Clone, Copy)]
pub(super) struct Bound<'a> {
    /// Zero or more whole trees.
    pub weights: &'a [u8],
    /// Whether forests that start with all of `weights` are left out too.
    pub strict: bool,
}

impl<'a> Bound<'a> {
    pub const NONE: Self = Self { weights: &[], strict: false };

    pub fn at_most(weights: &'a [u8]) -> Self {
        Self { weights, strict: false }
    }

    pub fn below(weights: &'a [u8]) -> Self {
        Self { weights, strict: true }
    }

    /// The order of the bound's first tree.
    #[inline]
    pub fn first_order(self) -> Option<usize> {
        self.weights.first().map(|&order| order.into())
    }

    /// The bound on what follows a start that is equal to its first `count` weights.
    #[inline]
    pub fn after(self, count: usize) -> Self {
        Self { weights: self.weights.get(count..).unwrap_or_default(), ..self }
    }
}

/// Forests of one size.
pub(crate) struct Table {
    /// Unique in the process, so that what is derived from the table can be filed under it.
    pub id: u64,
    pub rows: Rows,
    pub(super) relative: Relative,
    /// By order `q`: the first row whose first tree has at most `q` vertices (the paper's RTqstart).
    starts: Vec<u32>,
    /// The filter states that occur in the table, as slots of their layer.
    pub(super) kinds: Vec<usize>,
    /// For each row, its place in `kinds`.
    pub(super) kind_of_row: Vec<u16>,
}

pub(super) fn next_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Table {
    /// `slots` has the slot of each row's state, which is below `slot_count`.
    pub(super) fn new(rows: Rows, mut slots: Vec<u16>, slot_count: usize) -> Self {
        let first_order = |row| rows.row(row).first().map_or(0, |&order| usize::from(order));
        let start = |order| partition(0, rows.len(), |row| first_order(row) > order) as u32;
        let starts = (0..=rows.width()).map(start).collect();

        let mut occurs = vec![false; slot_count];
        slots.iter().for_each(|&slot| occurs[usize::from(slot)] = true);
        let kinds: Vec<_> = (0..slot_count).filter(|&slot| occurs[slot]).collect();
        let mut kind_of_slot = vec![0; slot_count];
        (0..).zip(&kinds).for_each(|(kind, &slot)| kind_of_slot[slot] = kind);
        slots.iter_mut().for_each(|slot| *slot = kind_of_slot[usize::from(*slot)]);
        Self {
            id: next_id(),
            rows,
            relative: Relative::default(),
            starts,
            kinds,
            kind_of_row: slots,
        }
    }

    /// The rows, at most `most`, that have one of these `slots` and no tree above `order`.
    pub(super) fn narrowed(&self, order: usize, slots: &FixedBitSet, most: usize) -> Self {
        let wanted = Vec::from_iter(self.kinds.iter().map(|&slot| slots.contains(slot)));
        let (mut kept, mut count) = (vec![0; most + 1], 0);
        // Without a branch, which would often be mispredicted.
        for (row, &kind) in (0..).zip(&self.kind_of_row).skip(self.starts[order] as usize) {
            kept[count] = row;
            count += usize::from(wanted[usize::from(kind)]);
        }
        let kept = kept[..count].iter().map(|&row: &u32| row as usize);
        let mut rows = Rows::with_capacity(self.rows.width(), count);
        kept.clone().for_each(|row| rows.push_from(&self.rows, row));
        let slot = |row: usize| self.kinds[usize::from(self.kind_of_row[row])] as u16;
        Self::new(rows, kept.map(slot).collect(), slots.len())
    }

    pub(super) fn memory(&self) -> usize {
        let parts = [size_of_val(&self.starts[..]), size_of_val(&self.kinds[..])];
        self.rows.memory() + 2 * self.kind_of_row.capacity() + parts[0] + parts[1]
    }

    /// The rows whose first tree has this order.
    #[inline]
    pub(super) fn ties(&self, order: usize) -> Range<usize> {
        self.starts[order] as usize..self.starts[order - 1] as usize
    }

    /// The first row within `bound`, whose first tree fits in a row.
    #[inline]
    pub(super) fn start(&self, bound: Bound) -> usize {
        let Some(order) = bound.first_order() else {
            return if bound.strict { self.rows.len() } else { 0 };
        };
        let ties = self.ties(order);
        if ties.is_empty() { ties.start } else { self.start_among(ties, bound) }
    }

    fn start_among(&self, ties: Range<usize>, bound: Bound) -> usize {
        // Most rows differ from the bound within the bytes of a key.
        let head = &bound.weights[..bound.weights.len().min(16)];
        let key = head.iter().fold(0, |key, &weight| key << 8 | u128::from(weight));
        partition(ties.start, ties.end, |row| {
            let order = (self.rows.key(row) >> (128 - 8 * head.len())).cmp(&key);
            let whole = || self.rows.row(row)[..bound.weights.len()].cmp(bound.weights);
            let order = if order.is_eq() { whole() } else { order };
            order.is_gt() || (bound.strict && order.is_eq())
        })
    }
}

/// The first index in `low..high` that is not `before`, or `high`.
#[inline]
fn partition(mut low: usize, mut high: usize, before: impl Fn(usize) -> bool) -> usize {
    while low < high {
        let middle = low + (high - low) / 2;
        (low, high) = if before(middle) { (middle + 1, high) } else { (low, middle) };
    }
    low
}
