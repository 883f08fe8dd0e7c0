//! The run: many trees that differ only in two table lookups.

use std::convert::Infallible;
use std::hint::black_box;
use std::ops::ControlFlow::{self, Continue};

use super::Weights;
use super::cache::Cache;
use super::suffix::Suffix;
use super::table::Table;
use crate::kernel::{Layer, Pairs, Rows, visit_overlaid};

/// Where in a tree a forest goes.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    /// Its first vertex.
    pub at: usize,
    /// Bit `v` is set if vertex `v` is an ancestor of the forest.
    pub open: u128,
    /// Those of `open` that have children in the ending.
    pub continued: u128,
}

impl Place {
    /// The place of the children of `vertex`, when nothing beyond its subtree matters.
    pub(super) fn under(vertex: usize) -> Self {
        Self { at: vertex + 1, open: 1 << vertex, continued: 0 }
    }

    /// The place after a tree of `order` that starts here.
    #[inline]
    pub(super) fn after(self, order: usize) -> Self {
        Self { at: self.at + order, ..self }
    }

    /// The place of the children of a vertex that is here, with `rest` vertices after its subtree.
    #[inline]
    pub(super) fn inside(self, rest: usize) -> Self {
        let continued = self.continued | u128::from(rest > 0) << self.parent();
        Self { at: self.at + 1, open: self.open | 1 << self.at, continued }
    }

    /// The vertex that the forest hangs from.
    #[inline]
    pub fn parent(self) -> usize {
        self.open.ilog2() as usize
    }

    /// The forest's ancestors, from vertex 0 down, each with whether it has children in the ending.
    #[inline]
    pub fn ancestors(self) -> impl Iterator<Item = (usize, bool)> {
        let mut left = self.open;
        std::iter::from_fn(move || {
            let ancestor = (left != 0).then(|| left.trailing_zeros() as usize)?;
            left &= left - 1;
            Some((ancestor, self.continued >> ancestor & 1 == 1))
        })
    }
}

/// Consecutive trees: one prefix, then each of some tails, and after each tail each of its endings.
///
/// A tail is the last children of the prefix's deepest unfinished vertex. If nothing follows that
/// vertex's subtree, there is one ending, the empty one.
#[derive(Clone)]
pub(crate) struct Run<'a> {
    pub cache: &'a Cache,
    /// Where the tails go. The prefix is all that comes before.
    pub place: Place,
    pub table: &'a Table,
    pub suffix: &'a Suffix,
    /// The rows of `table` and the endings of `suffix` that make the trees.
    pub pairs: Pairs<'a>,
}

impl Run<'_> {
    #[inline]
    pub fn len(&self) -> usize {
        self.pairs.len()
    }

    /// The first vertex of an ending.
    #[inline]
    pub fn ending_at(&self) -> usize {
        self.place.at + self.table.rows.width()
    }

    /// One past the last vertex.
    #[inline]
    pub fn order(&self) -> usize {
        self.ending_at() + self.suffix.endings.width()
    }

    /// Puts a tail and an ending after the prefix in `weights`, and anything after them.
    #[inline(always)]
    pub fn complete(&self, weights: &mut Weights, tail: usize, ending: usize) {
        self.table.rows.copy_row(tail, &mut weights[self.place.at..]);
        self.suffix.endings.copy_row(ending, &mut weights[self.ending_at()..]);
    }

    /// Forms each tree's whole weight sequence in turn, and shows it to `visit`. Passed apart from the
    /// closure, `state` can stay in registers.
    #[inline]
    pub fn visit<S, B>(
        &self,
        prefix: &Weights,
        state: &mut S,
        visit: impl Fn(&mut S, &[u8]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        visit_overlaid(prefix, self.order(), self.layers(0), &self.pairs, state, visit)
    }

    /// Appends each tree's whole weight sequence to `weights`.
    pub fn append_weights(&self, prefix: &Weights, weights: &mut Vec<u8>) {
        let Continue(()) = self.visit(prefix, weights, |weights, tree| {
            weights.extend_from_slice(tree);
            Continue::<Infallible>(())
        });
    }

    /// Forms each tree, only to add it to `count`.
    pub fn count_by_forming(&self, prefix: &Weights, count: &mut u64) {
        let Continue(()) = self.visit(prefix, count, |count, weights| {
            // The compiler must assume that this reads the sequence.
            black_box(weights.as_ptr());
            *count += 1;
            Continue::<Infallible>(())
        });
    }

    /// Appends the forest under vertex 0 of each tree.
    pub(super) fn append_forests(&self, prefix: &Weights, rows: &mut Rows) {
        let mut base = [0; _];
        base[..self.place.at - 1].copy_from_slice(&prefix[1..self.place.at]);
        rows.append_overlaid(&base, self.layers(1), &self.pairs);
    }

    /// The tails and the endings, in a record that starts with vertex `first`.
    #[inline]
    fn layers(&self, first: usize) -> [Layer<'_>; 2] {
        [
            Layer { rows: &self.table.rows, offset: self.place.at - first },
            Layer { rows: &self.suffix.endings, offset: self.ending_at() - first },
        ]
    }
}
