//! A tree, or the start of one, with the parent and level of each vertex.

use std::ops::Range;

use super::{MAX_ORDER, shared_start};

#[derive(Clone)]
pub(crate) struct Shape {
    pub order: usize,
    pub weights: [u8; MAX_ORDER],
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
        at + shared_start(&self.weights[at..self.len], weights)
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

    /// Changes to this start of a tree, which is quick if it is much like the last.
    #[inline]
    pub fn follow(&mut self, weights: &[u8]) {
        let kept = self.first_change(0, weights);
        self.set(kept, &weights[kept..]);
    }
}
