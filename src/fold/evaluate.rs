//! A block's trees as joins of two summaries: of a tail, and of the *rest* of the tree.
//!
//! The tree is turned over so that the tails' parent is on top. All the rest of the tree is then one forest
//! for each ending, and a tree costs one join at any depth. A fold that must keep its root on top
//! [carries](super::carry) the tails up to it instead.

use std::ops::Range;

use super::algebra::ForestAlgebra;
use super::block::Block;
use super::invariant::Invariant;
use super::summaries::{SummaryCache, Tables};
use super::summarise::SequenceSummariser;
use crate::generate::{Run, Suffix, View, Weights};
use crate::kernel::accelerated;

pub(crate) struct Evaluator<'a, A: ForestAlgebra + ?Sized> {
    pub(super) parts: RunParts<'a, A>,
    /// The summaries of a group's tails, if they are not consecutive.
    gathered: Vec<A::Summary>,
    /// For each ending that the run uses, the rest of the tree, once it is needed.
    rests: Vec<Option<A::Summary>>,
}

/// What the trees of the current run are put together from.
pub(super) struct RunParts<'a, A: ForestAlgebra + ?Sized> {
    pub tables: Tables<'a, A>,
    pub prefix: SequenceSummariser<'a, A>,
    /// The tails' ancestors, from vertex 0 down.
    pub ancestors: Vec<Ancestor>,
}

#[derive(Clone, Copy)]
pub(super) struct Ancestor {
    /// The key to the summary of its children in the prefix.
    pub before: Option<usize>,
    /// Whether it has children in the ending.
    pub continued: bool,
}

/// Gets the summary of the rest of some trees, and those of their tails.
type SliceVisitor<'a, S> = dyn FnMut(&S, &[S]) + 'a;

impl<'a, A: ForestAlgebra + ?Sized> Evaluator<'a, A> {
    pub fn new(algebra: &'a A, shared: &'a SummaryCache<A::Summary>) -> Self {
        let parts = RunParts {
            tables: Tables { algebra, shared, view: View::default() },
            prefix: SequenceSummariser::new(algebra),
            ancestors: Vec::new(),
        };
        Self { parts, gathered: Vec::new(), rests: Vec::new() }
    }

    /// Gets ready for the blocks of a run.
    pub fn start(&mut self, weights: &Weights, run: &Run) {
        let RunParts { tables, prefix, ancestors } = &mut self.parts;
        tables.view.follow(run.cache);
        prefix.set(&weights[..run.place.at]);
        list_ancestors(run, ancestors, &mut |children| prefix.forest(children));
        // With an empty tail, an ancestor's subtree may lie wholly in the prefix.
        if run.place.at == run.ending_at() {
            prefix.forget();
        }
        self.rests.clear();
    }

    /// All of a tree with this ending but its tail.
    pub fn rest(&mut self, run: &Run, ending: usize) -> &A::Summary {
        self.parts.rest(run, ending, &mut self.rests)
    }

    /// The first row of the chunk that has a tail, and that chunk's summaries.
    pub fn chunk(&self, run: &Run, tail: usize) -> (usize, &[A::Summary]) {
        let tables = &self.parts.tables;
        let first = tail & !(tables.shared.chunk - 1);
        (first, tables.from(run, run.table, false, first))
    }

    /// Shows `visit` the slices of a block, in the block's order. The block lies within one chunk of summaries.
    pub fn each_slice(&mut self, run: &Run, block: &Block, visit: &mut SliceVisitor<A::Summary>) {
        let Self { parts, gathered, rests } = self;
        let all = &parts.tables.from(run, run.table, false, block.tails.start)[..block.tails.len()];
        for (endings, members) in block.groups() {
            let tails = tails_of_group(all, members, gathered);
            for ending in endings.range() {
                visit(parts.rest(run, ending, rests), tails);
            }
        }
    }
}

impl<A: ForestAlgebra + ?Sized> RunParts<'_, A> {
    /// All of a tree with this ending but its tail, which is worked out unless `known` has it.
    fn rest<'k>(
        &self,
        run: &Run,
        ending: usize,
        known: &'k mut Vec<Option<A::Summary>>,
    ) -> &'k A::Summary {
        let used = run.pairs.endings_used();
        while known.len() < used.len() {
            known.push(None);
        }
        known[ending - used.start]
            .get_or_insert_with(|| self.around(run, &self.ancestors, run.suffix, ending))
    }

    /// The forest under the last of `line` once the tree is turned over: its children in the prefix,
    /// and its parent with all that is not below it. `ending` continues the ancestors above it.
    fn around(&self, run: &Run, line: &[Ancestor], suffix: &Suffix, ending: usize) -> A::Summary {
        let algebra = self.tables.algebra;
        let (last, above) = line.split_last().expect("vertex 0 is an ancestor");
        let before = self.prefix.get(last.before);
        let Some(parent) = above.last() else {
            return before.cloned().unwrap_or_else(|| algebra.empty());
        };
        let others = if parent.continued {
            let parts = suffix.parts();
            let (row, outer) = parts.links[ending];
            let after = &self.tables.from(run, &parts.siblings, false, row as usize)[0];
            algebra.join(&self.around(run, above, &parts.outer, outer as usize), after)
        } else {
            self.around(run, above, suffix, ending)
        };
        let parent = algebra.root(&others);
        before.map(|before| algebra.join(before, &parent)).unwrap_or(parent)
    }
}

/// Sets `ancestors` to those of a run's tails. `summarise` gets the vertices of each one's children in the prefix.
fn list_ancestors(
    run: &Run,
    ancestors: &mut Vec<Ancestor>,
    summarise: &mut dyn FnMut(Range<usize>) -> Option<usize>,
) {
    ancestors.clear();
    let mut vertices = run.place.ancestors().peekable();
    while let Some((vertex, continued)) = vertices.next() {
        let next = vertices.peek().map_or(run.place.at, |next| next.0);
        ancestors.push(Ancestor { before: summarise(vertex + 1..next), continued });
    }
}

/// The summaries of a group's tails, out of `all` the block's. They are copied to `gathered` if need be.
pub(super) fn tails_of_group<'s, S: Clone>(
    all: &'s [S],
    members: Option<&[u16]>,
    gathered: &'s mut Vec<S>,
) -> &'s [S] {
    let Some(members) = members else { return all };
    gathered.clear();
    gathered.extend(members.iter().map(|&tail| all[usize::from(tail)].clone()));
    gathered
}

/// Appends the values of the trees whose top vertex has `rest` and each of `tails`. This is a fold's inner loop.
#[inline(never)]
pub(crate) fn append_values<I: Invariant>(
    invariant: &I,
    rest: &I::Summary,
    tails: &[I::Summary],
    values: &mut Vec<I::Value>,
) {
    // A copy, which the compiler knows that writing the values does not change.
    let rest = rest.clone();
    accelerated(
        values,
        #[inline(always)]
        |values| invariant.values(&rest, tails, values),
    );
}
