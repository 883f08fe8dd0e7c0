//! Summaries of the forests in a weight sequence that changes a little at a time.

use std::ops::Range;

use super::algebra::ForestAlgebra;
use crate::tree::{shared_start, top_trees};

/// The summary of one forest, with nothing remembered.
pub(crate) fn summarise<A: ForestAlgebra + ?Sized>(algebra: &A, forest: &[u8]) -> A::Summary {
    let mut joined = None;
    for tree in top_trees(forest) {
        let tree = algebra.root(&summarise(algebra, &tree[1..]));
        joined = Some(joined.map(|earlier| algebra.join(&earlier, &tree)).unwrap_or(tree));
    }
    joined.unwrap_or_else(|| algebra.empty())
}

pub(super) struct Summariser<'a, A: ForestAlgebra + ?Sized> {
    algebra: &'a A,
    weights: Vec<u8>,
    /// The subtrees that end by here are as they were in the last sequence, and already summarised.
    kept: usize,
    /// For a vertex whose subtree is whole: the summary of that subtree and its earlier siblings.
    through: Vec<Option<A::Summary>>,
}

impl<'a, A: ForestAlgebra + ?Sized> Summariser<'a, A> {
    pub fn new(algebra: &'a A) -> Self {
        Self { algebra, weights: Vec::new(), kept: 0, through: Vec::new() }
    }

    /// Moves on to a new sequence. All its whole subtrees must be summarised before the next.
    pub fn set(&mut self, weights: &[u8]) {
        self.kept = shared_start(&self.weights, weights);
        self.weights.clear();
        self.weights.extend_from_slice(weights);
        while self.through.len() < weights.len() {
            self.through.push(None);
        }
    }

    /// Says that some whole subtree has not been summarised.
    pub fn forget(&mut self) {
        self.weights.clear();
    }

    /// Summarises the first children of some vertex. Returns the key for [`get`](Self::get).
    pub fn forest(&mut self, vertices: Range<usize>) -> Option<usize> {
        let (mut last, mut top) = (None, vertices.start);
        while top < vertices.end {
            let end = top + usize::from(self.weights[top]);
            if end > self.kept {
                let children = self.forest(top + 1..end);
                self.close(top, children, last);
            }
            (last, top) = (Some(top), end);
        }
        last
    }

    /// Out of line, so that the recursion keeps no summary on the stack.
    #[inline(never)]
    fn close(&mut self, top: usize, children: Option<usize>, siblings: Option<usize>) {
        let mut summary = match self.get(children) {
            Some(children) => self.algebra.root(children),
            None => self.algebra.root(&self.algebra.empty()),
        };
        if let Some(siblings) = self.get(siblings) {
            summary = self.algebra.join(siblings, &summary);
        }
        self.through[top] = Some(summary);
    }

    /// The summary of a forest, or `None` for the empty one.
    #[inline]
    pub fn get(&self, forest: Option<usize>) -> Option<&A::Summary> {
        self.through[forest?].as_ref()
    }
}
