//! Summaries of the forests in a weight sequence that changes a little at a time.

use std::ops::Range;

use super::invariant::Invariant;
use crate::tree::{shared_start, top_trees};

/// The summary of one forest, with nothing remembered.
pub(crate) fn summarise<I: Invariant>(invariant: &I, forest: &[u8]) -> I::Summary {
    let trees = top_trees(forest).map(|tree| invariant.root(&summarise(invariant, &tree[1..])));
    trees.reduce(|left, right| invariant.join(&left, &right)).unwrap_or_else(|| invariant.empty())
}

pub(super) struct Summariser<'a, I: Invariant> {
    invariant: &'a I,
    weights: Vec<u8>,
    /// The subtrees that end by here are as they were in the last sequence, and already summarised.
    kept: usize,
    /// For a vertex whose subtree is whole: the summary of that subtree and its earlier siblings.
    through: Vec<Option<I::Summary>>,
}

impl<'a, I: Invariant> Summariser<'a, I> {
    pub fn new(invariant: &'a I) -> Self {
        Self { invariant, weights: Vec::new(), kept: 0, through: Vec::new() }
    }

    /// Moves on to a new sequence. All its whole subtrees must be summarised before the next.
    pub fn set(&mut self, weights: &[u8]) {
        self.kept = shared_start(&self.weights, weights);
        self.weights.clear();
        self.weights.extend_from_slice(weights);
        self.through.resize_with(self.through.len().max(weights.len()), || None);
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
            Some(children) => self.invariant.root(children),
            None => self.invariant.root(&self.invariant.empty()),
        };
        if let Some(siblings) = self.get(siblings) {
            summary = self.invariant.join(siblings, &summary);
        }
        self.through[top] = Some(summary);
    }

    /// The summary of a forest, or `None` for the empty one.
    #[inline]
    pub fn get(&self, forest: Option<usize>) -> Option<&I::Summary> {
        self.through[forest?].as_ref()
    }
}
