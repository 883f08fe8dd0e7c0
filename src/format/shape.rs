//! A tree, or the start of one, with what formats need to know of each vertex.

use std::ops::Range;

use crate::generate::{Run, Weights};
use crate::kernel::Rows;
use crate::tree::MAX_ORDER;

#[derive(Clone)]
pub(super) struct Shape {
    pub order: usize,
    pub weights: Weights,
    pub parents: [u8; MAX_ORDER],
    pub levels: [u8; MAX_ORDER],
    /// How many vertices are known.
    pub len: usize,
}

impl Shape {
    pub fn new(order: usize) -> Self {
        Self {
            order,
            weights: [0; MAX_ORDER],
            parents: [0; MAX_ORDER],
            levels: [0; MAX_ORDER],
            len: 0,
        }
    }

    #[inline]
    pub fn parent(&self, vertex: usize) -> usize {
        self.parents[vertex].into()
    }

    /// One past the last descendant. A second centroid descends from vertex 0.
    #[inline]
    pub fn end(&self, vertex: usize) -> usize {
        if vertex == 0 { self.order } else { vertex + usize::from(self.weights[vertex]) }
    }

    /// How many of the known vertices are as at the start of `prefix`.
    #[inline]
    pub fn shared_with(&self, prefix: &[u8]) -> usize {
        crate::tree::shared_start(&self.weights[..self.len], prefix)
    }

    /// Replaces the vertices from `at` on, and returns the new ones.
    #[inline]
    pub fn set(&mut self, at: usize, weights: &[u8]) -> Range<usize> {
        self.len = at + weights.len();
        for (vertex, &weight) in (at..).zip(weights) {
            self.weights[vertex] = weight;
            if vertex > 0 {
                let mut parent = vertex - 1;
                while self.end(parent) <= vertex {
                    parent = self.parent(parent);
                }
                self.parents[vertex] = parent as u8;
                self.levels[vertex] = self.levels[parent] + 1;
            }
        }
        at..self.len
    }

    /// Calls `each` with every row of the run's table in place after this prefix.
    pub fn with_each_tail(&self, run: &Run, each: impl FnMut(&Shape, Range<usize>)) {
        self.clone().with_each(&run.table.rows, run.at, each);
    }

    /// Calls `each` with every ending of the run's suffix in place after this prefix and some tail.
    pub fn with_each_ending(&self, run: &Run, each: impl FnMut(&Shape, Range<usize>)) {
        let mut shape = self.clone();
        shape.set(run.at, run.table.rows.row(run.tails.start));
        shape.with_each(&run.suffix.endings, run.ending_at(), each);
    }

    fn with_each(mut self, rows: &Rows, at: usize, mut each: impl FnMut(&Shape, Range<usize>)) {
        for row in 0..rows.len() {
            let vertices = self.set(at, rows.row(row));
            each(&self, vertices);
        }
    }
}

/// What decides the numbers of a tail's vertices and of their parents.
pub(super) fn tail_labels(run: &Run) -> u128 {
    (run.at << 8 | run.parent()) as u128
}

/// What decides the numbers of an ending's vertices and of their parents, given its suffix.
pub(super) fn ending_labels(run: &Run) -> u128 {
    run.open ^ 1 << run.parent()
}
