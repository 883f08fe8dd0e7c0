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

pub(super) struct SequenceSummariser<'a, A: ForestAlgebra + ?Sized> {
    algebra: &'a A,
    sequence: ChangingSequence,
    /// For a vertex whose subtree is whole: the summary of that subtree and its earlier siblings.
    through: Vec<Option<A::Summary>>,
}

/// The summariser's weights. Nothing here depends on the fold, so it is compiled once.
#[derive(Default)]
struct ChangingSequence {
    weights: Vec<u8>,
    /// The subtrees that end by here are as they were in the last sequence, and already summarised.
    kept: usize,
}

/// Gets a vertex, its last child and its previous sibling.
type SubtreeVisitor<'a> = dyn FnMut(usize, Option<usize>, Option<usize>) + 'a;

impl ChangingSequence {
    fn set(&mut self, weights: &[u8]) {
        self.kept = shared_start(&self.weights, weights);
        self.weights.clear();
        self.weights.extend_from_slice(weights);
    }

    /// Shows `visit` each vertex of a forest whose subtree has changed, children first. Returns the last of
    /// the forest's top vertices.
    fn each_changed(&self, forest: Range<usize>, visit: &mut SubtreeVisitor) -> Option<usize> {
        let (mut last, mut top) = (None, forest.start);
        while top < forest.end {
            let end = top + usize::from(self.weights[top]);
            if end > self.kept {
                let last_child = self.each_changed(top + 1..end, visit);
                visit(top, last_child, last);
            }
            (last, top) = (Some(top), end);
        }
        last
    }
}

impl<'a, A: ForestAlgebra + ?Sized> SequenceSummariser<'a, A> {
    pub fn new(algebra: &'a A) -> Self {
        Self { algebra, sequence: ChangingSequence::default(), through: Vec::new() }
    }

    /// Moves on to a new sequence. All its whole subtrees must be summarised before the next.
    pub fn set(&mut self, weights: &[u8]) {
        self.sequence.set(weights);
        while self.through.len() < weights.len() {
            self.through.push(None);
        }
    }

    /// Says that some whole subtree has not been summarised.
    pub fn forget(&mut self) {
        self.sequence.weights.clear();
    }

    /// Summarises the first children of some vertex. Returns the key for [`get`](Self::get).
    pub fn forest(&mut self, vertices: Range<usize>) -> Option<usize> {
        let Self { algebra, sequence, through } = self;
        sequence.each_changed(vertices, &mut |top, last_child, sibling| {
            let mut summary = match last_child.and_then(|child| through[child].as_ref()) {
                Some(children) => algebra.root(children),
                None => algebra.root(&algebra.empty()),
            };
            if let Some(siblings) = sibling.and_then(|sibling| through[sibling].as_ref()) {
                summary = algebra.join(siblings, &summary);
            }
            through[top] = Some(summary);
        })
    }

    /// Moves on to a sequence that is one forest. Returns its summary, or `None` if it is empty.
    pub fn whole(&mut self, weights: &[u8]) -> Option<&A::Summary> {
        self.set(weights);
        let forest = self.forest(0..weights.len());
        self.get(forest)
    }

    /// The summary of a forest, or `None` for the empty one.
    #[inline]
    pub fn get(&self, forest: Option<usize>) -> Option<&A::Summary> {
        self.through[forest?].as_ref()
    }
}
