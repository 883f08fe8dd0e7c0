//! A tree, or the start of one, with what formats need to know of each vertex.

use std::ops::Range;

use crate::generate::{Run, Weights};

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

    /// The first vertex that would change if `weights` were put from `at` on.
    #[inline]
    pub fn first_change(&self, at: usize, weights: &[u8]) -> usize {
        at + crate::tree::shared_start(&self.weights[at..self.len], weights)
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

    /// This prefix of the run with some tail after it, which is all that its endings need.
    pub fn before_endings(&self, run: &Run) -> Self {
        let mut shape = self.clone();
        shape.set(run.at, run.table.rows.row(run.tails.start));
        shape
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
