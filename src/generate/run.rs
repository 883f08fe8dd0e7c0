//! The run: many trees that differ only in two table lookups.

use std::ops::{ControlFlow, Range};

use super::Weights;
use super::cache::Cache;
use super::table::{Suffix, Table};
use crate::kernel::{Layer, visit_overlaid};

/// Consecutive trees: one prefix, then each of some tails, and after each tail each of some endings.
///
/// A tail is the last children of the prefix's deepest unfinished vertex. If that is vertex 0, the
/// tail ends the tree and there is one ending, the empty one.
#[derive(Clone)]
pub(crate) struct Run<'a> {
    pub cache: &'a Cache,
    /// The prefix's length, and so the first vertex of a tail.
    pub at: usize,
    /// Bit `v` is set if vertex `v` is an ancestor of the tail.
    pub open: u128,
    pub table: &'a Table,
    /// The rows of `table` that are tails.
    pub tails: Range<usize>,
    pub suffix: &'a Suffix,
    /// How many of the suffix's endings follow each tail.
    pub endings: usize,
}

impl Run<'_> {
    #[inline]
    pub fn len(&self) -> usize {
        self.tails.len() * self.endings
    }

    /// The first vertex of an ending.
    #[inline]
    pub fn ending_at(&self) -> usize {
        self.at + self.table.rows.width()
    }

    /// One past the last vertex.
    #[inline]
    pub fn order(&self) -> usize {
        self.ending_at() + self.suffix.endings.width()
    }

    /// The vertex that the tails hang from.
    #[inline]
    pub fn parent(&self) -> usize {
        self.open.ilog2() as usize
    }

    /// Puts a tail and an ending after the prefix in `weights`.
    #[inline]
    pub fn complete(&self, weights: &mut Weights, tail: usize, ending: usize) {
        weights[self.at..self.ending_at()].copy_from_slice(self.table.rows.row(tail));
        weights[self.ending_at()..self.order()].copy_from_slice(self.suffix.endings.row(ending));
    }

    /// Forms each tree's whole weight sequence in turn, and shows it to `visit`.
    #[inline]
    pub fn visit<B>(
        &self,
        prefix: &Weights,
        visit: &mut impl FnMut(&[u8]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.visit_with(prefix, visit, |visit, weights| visit(weights))
    }

    /// Like [`visit`](Self::visit). Passed apart from the closure, `state` can stay in registers.
    #[inline]
    pub fn visit_with<S, B>(
        &self,
        prefix: &Weights,
        state: &mut S,
        visit: impl Fn(&mut S, &[u8]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let tails = Layer::new(&self.table.rows, self.tails.clone(), self.at);
        let endings = Layer::new(&self.suffix.endings, 0..self.endings, self.ending_at());
        visit_overlaid(prefix, self.order(), tails, endings, state, visit)
    }

    /// The first `count` trees, as the tails with all their endings and the one tail with only some.
    pub(super) fn first(&self, count: usize) -> impl Iterator<Item = Self> {
        let cut = self.tails.start + count / self.endings;
        let whole = Self { tails: self.tails.start..cut, ..self.clone() };
        let part = Self { tails: cut..cut + 1, endings: count % self.endings, ..self.clone() };
        [whole, part].into_iter().filter(|run| run.len() > 0)
    }
}
