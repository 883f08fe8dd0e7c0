//! The summaries that a search has found, of forests or of branches.
//!
//! A summary's *row* has a 32-bit bound for each case of the lower automaton, then its order, and then zeros up to a
//! whole number of vectors. One summary *covers* another with the same case if its row is nowhere less.

use crate::prove::checker::Summary;

/// The bound of a case that has none.
pub(super) const INFINITE: i32 = 1 << 29;
/// Any other bound is less than this in size, so the sum of an infinite one and any other is at least this.
pub(super) const LIMIT: i32 = INFINITE / 2;
const LANES: usize = 8;

pub(super) struct Entry {
    pub case: usize,
    /// The number of vertices of the tree that it came from.
    pub order: u64,
    /// The entries that it was made from: a forest and a branch, or for a branch its forest twice.
    pub parts: [usize; 2],
    /// Whether a later one covers it.
    pub is_covered: bool,
}

/// The rows of one case that no other covers.
#[derive(Clone, Default)]
pub(super) struct Antichain {
    entries: Vec<usize>,
    /// For each row, a bit for each infinite bound, modulo 64. A row can cover only those that have no other bits.
    masks: Vec<u64>,
    rows: Vec<i32>,
}

#[inline(always)]
fn mask(row: &[i32]) -> u64 {
    row.iter()
        .enumerate()
        .fold(0, |mask, (lane, &bound)| mask | u64::from(bound == INFINITE) << (lane % 64))
}

#[inline(always)]
fn covers(weaker: &[i32], row: &[i32]) -> bool {
    let is_nowhere_less = |(weaker, own): (&[i32; LANES], &[i32; LANES])| {
        weaker.iter().zip(own).fold(true, |all, (weaker, own)| all & (weaker >= own))
    };
    weaker.as_chunks().0.iter().zip(row.as_chunks().0).all(is_nowhere_less)
}

impl Antichain {
    /// The place of a row that covers this one. `hint` is tried first. Adds the work to `steps`.
    #[inline(always)]
    pub fn find_cover(&self, row: &[i32], hint: usize, steps: &mut u64) -> Option<usize> {
        let (width, own) = (row.len(), mask(row));
        let row_at = |place: usize| &self.rows[place * width..][..width];
        *steps += width as u64;
        if hint < self.masks.len() && covers(row_at(hint), row) {
            return Some(hint);
        }
        for (place, other) in self.masks.iter().enumerate() {
            if own & !other == 0 {
                *steps += 2;
                if covers(row_at(place), row) {
                    *steps += place as u64;
                    return Some(place);
                }
            }
        }
        *steps += self.masks.len() as u64;
        None
    }

    /// Adds a row that none covers, and drops those that it covers.
    pub fn insert(&mut self, entry: usize, row: &[i32], mut on_drop: impl FnMut(usize)) {
        let (width, own, mut kept) = (row.len(), mask(row), 0);
        for place in 0..self.entries.len() {
            if self.masks[place] & !own == 0 && covers(row, &self.rows[place * width..][..width]) {
                on_drop(self.entries[place]);
                continue;
            }
            if kept < place {
                (self.entries[kept], self.masks[kept]) = (self.entries[place], self.masks[place]);
                self.rows.copy_within(place * width..(place + 1) * width, kept * width);
            }
            kept += 1;
        }
        self.entries.truncate(kept);
        self.masks.truncate(kept);
        self.rows.truncate(kept * width);
        self.entries.push(entry);
        self.masks.push(own);
        self.rows.extend(row);
    }
}

pub(super) struct List {
    /// The number of the lower automaton's cases, which is also the place of the order in a row.
    pub bounds: usize,
    pub entries: Vec<Entry>,
    rows: Vec<i32>,
    pub by_case: Vec<Antichain>,
}

impl List {
    pub fn new(cases: usize, bounds: usize) -> Self {
        Self {
            bounds,
            entries: Vec::new(),
            rows: Vec::new(),
            by_case: vec![Antichain::default(); cases],
        }
    }

    pub fn width(&self) -> usize {
        (self.bounds + 1).next_multiple_of(LANES)
    }

    #[inline(always)]
    pub fn row(&self, entry: usize) -> &[i32] {
        &self.rows[entry * self.width()..][..self.width()]
    }

    /// Makes a row have no bounds, and this order.
    #[inline(always)]
    pub fn clear(&self, row: &mut Vec<i32>, order: i32) {
        row.resize(self.width(), 0);
        row[..self.bounds].fill(INFINITE);
        row[self.bounds] = order;
    }

    /// Adds a summary, unless one covers it.
    pub fn add(&mut self, entry: Entry, row: &[i32], steps: &mut u64) {
        let Self { entries, rows, by_case, .. } = self;
        let antichain = &mut by_case[entry.case];
        if antichain.find_cover(row, usize::MAX, steps).is_none() {
            *steps += 3 * antichain.entries.len() as u64 + 100;
            antichain.insert(entries.len(), row, |covered| entries[covered].is_covered = true);
            entries.push(entry);
            rows.extend(row);
        }
    }

    pub fn bytes(&self) -> usize {
        self.entries.len() * (2 * size_of::<Entry>() + 2 * self.width() * size_of::<i32>())
    }

    /// Those that no other covers, as the checker takes them.
    pub fn summaries(&self) -> Vec<Summary> {
        let summary = |(place, entry): (usize, &Entry)| {
            let (bounds, order) = self.row(place).split_at(self.bounds);
            let bounds =
                bounds.iter().map(|&bound| (bound != INFINITE).then_some(bound.into())).collect();
            Summary { case: entry.case, order: order[0] as usize, bounds }
        };
        self.entries
            .iter()
            .enumerate()
            .filter(|(_, entry)| !entry.is_covered)
            .map(summary)
            .collect()
    }
}
