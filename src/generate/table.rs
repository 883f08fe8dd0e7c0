//! Lists of ready-made pieces of weight sequences.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use crate::family::states::{State, States};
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
}

/// Forests of one size, in canonical order.
pub(crate) struct Table {
    /// Unique in the process, so that what is derived from the table can be filed under it.
    pub id: u64,
    pub rows: Rows,
    /// By order `q`: the first row whose first tree has at most `q` vertices (the paper's RTqstart).
    starts: Vec<u32>,
    tree_states: OnceLock<Vec<State>>,
}

fn next_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Table {
    pub(super) fn new(rows: Rows) -> Self {
        let first_order = |row| rows.row(row).first().map_or(0, |&order| usize::from(order));
        let start = |order| partition(0, rows.len(), |row| first_order(row) > order) as u32;
        let starts = (0..=rows.width()).map(start).collect();
        Self { id: next_id(), rows, starts, tree_states: OnceLock::new() }
    }

    /// The first row within `bound`, whose first tree fits in a row.
    #[inline]
    pub(super) fn start(&self, bound: Bound) -> usize {
        let Some(&order) = bound.weights.first() else {
            return if bound.strict { self.rows.len() } else { 0 };
        };
        let (low, high) = (self.starts[usize::from(order)], self.starts[usize::from(order) - 1]);
        partition(low as usize, high as usize, |row| {
            let order = self.rows.row(row)[..bound.weights.len()].cmp(bound.weights);
            order.is_gt() || (bound.strict && order.is_eq())
        })
    }

    /// For each row, the state of a root on it.
    pub(super) fn tree_states(&self, states: &States) -> &[State] {
        let of_row = |row| states.of_tree_on(self.rows.row(row));
        self.tree_states.get_or_init(|| (0..self.rows.len()).map(of_row).collect())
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

/// All the ways to end a tree after some subtree: the later siblings of that subtree, then those of
/// its parent, and so on up to vertex 0. Each of those forests is free to be any row of its table.
pub(crate) struct Suffix {
    pub id: u64,
    /// Every combination of the forests, in canonical order.
    pub endings: Rows,
    /// The later siblings, and what follows their parent. `None` after vertex 0's own children.
    pub parts: Option<(Arc<Table>, Arc<Suffix>)>,
}

impl Suffix {
    pub(super) fn empty() -> Self {
        let mut endings = Rows::with_capacity(0, 1);
        endings.push(&[]);
        Self { id: next_id(), endings, parts: None }
    }

    pub(super) fn new(siblings: &Arc<Table>, outer: &Arc<Suffix>) -> Self {
        let (split, width) = (siblings.rows.width(), siblings.rows.width() + outer.endings.width());
        let mut endings = Rows::with_capacity(width, siblings.rows.len() * outer.endings.len());
        let mut ending = vec![0; width];
        for forest in 0..siblings.rows.len() {
            ending[..split].copy_from_slice(siblings.rows.row(forest));
            for rest in 0..outer.endings.len() {
                ending[split..].copy_from_slice(outer.endings.row(rest));
                endings.push(&ending);
            }
        }
        Self { id: next_id(), endings, parts: Some((siblings.clone(), outer.clone())) }
    }
}
