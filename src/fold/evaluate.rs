//! The values of one block's trees.
//!
//! If the tails hang from vertex 0, each is joined to the prefix. For deeper tails there are two ways.
//!
//! - If any vertex may be on top, the tree is turned over so that the tails' parent is. All the rest of
//!   the tree is then one forest for each ending, and a tree costs one join at any depth.
//! - Otherwise the tails are carried up to vertex 0, one ancestor at a time, a slice at once. When a tail
//!   is all of a subtree's children, the first step is ready-made: the paper's RTList.

use std::ops::Range;

use super::block::Block;
use super::invariant::Invariant;
use super::summaries::{Summaries, Tables};
use super::summarise::Summariser;
use crate::generate::{Run, Suffix, View, Weights};
use crate::kernel::accelerated;

pub(crate) struct Evaluator<'a, I: Invariant> {
    tables: Tables<'a, I>,
    prefix: Summariser<'a, I>,
    /// The tails' ancestors, from vertex 0 down.
    ancestors: Vec<Ancestor>,
    /// The summaries of a group's tails, if they are not consecutive.
    gathered: Vec<I::Summary>,
    /// When carrying: for each ancestor below vertex 0, its subtree for each tail.
    subtrees: Vec<Vec<I::Summary>>,
    /// When turning: for each ending that the run uses, the rest of the tree, once it is needed.
    surroundings: Vec<Option<I::Summary>>,
}

#[derive(Clone, Copy)]
struct Ancestor {
    /// The key to the summary of its children in the prefix.
    before: Option<usize>,
    /// Whether it has children in the ending.
    continued: bool,
}

impl<'a, I: Invariant> Evaluator<'a, I> {
    pub fn new(invariant: &'a I, shared: &'a Summaries<I>) -> Self {
        Self {
            tables: Tables { invariant, shared, view: View::default() },
            prefix: Summariser::new(invariant),
            ancestors: Vec::new(),
            gathered: Vec::new(),
            subtrees: Vec::new(),
            surroundings: Vec::new(),
        }
    }

    /// Gets ready for the blocks of a run.
    pub fn start(&mut self, prefix: &Weights, run: &Run) {
        self.tables.view.follow(run.cache);
        self.prefix.set(&prefix[..run.place.at]);
        self.ancestors.clear();
        let mut ancestors = run.place.ancestors().peekable();
        while let Some((vertex, continued)) = ancestors.next() {
            let next = ancestors.peek().map_or(run.place.at, |next| next.0);
            self.ancestors
                .push(Ancestor { before: self.prefix.forest(vertex + 1..next), continued });
        }
        // With an empty tail, an ancestor's subtree may lie wholly in the prefix.
        if run.place.at == run.ending_at() {
            self.prefix.forget();
        }
        self.surroundings.clear();
    }

    /// If any vertex may be on top: all of a tree with this ending but its tail.
    pub fn rest(&mut self, run: &Run, ending: usize) -> &I::Summary {
        let Self { tables, prefix, ancestors, surroundings, .. } = self;
        let used = run.pairs.endings_used();
        surroundings.resize_with(used.len(), || None);
        let around = || Pieces { tables, run, prefix }.around(ancestors, run.suffix, ending);
        surroundings[ending - used.start].get_or_insert_with(around)
    }

    /// The first row of the chunk that has a tail, and that chunk's summaries.
    pub fn chunk(&self, run: &Run, tail: usize) -> (usize, &[I::Summary]) {
        let first = tail & !(self.tables.shared.chunk - 1);
        (first, self.tables.from(run, run.table, false, first))
    }

    /// Appends the values of a block, which lies within one chunk of summaries, in the block's order.
    pub fn evaluate(&mut self, run: &Run, block: &Block, values: &mut Vec<I::Value>) {
        let Self { tables, prefix, ancestors, gathered, subtrees, surroundings } = self;
        let (parent, above) = ancestors.split_last().expect("vertex 0 is an ancestor");
        let (tree, before) = (Pieces { tables, run, prefix }, prefix.get(parent.before));
        let turned = tables.invariant.any_vertex_on_top();
        let rooted = !turned && !above.is_empty() && before.is_none();
        let all = &tables.from(run, run.table, rooted, block.tails.start)[..block.tails.len()];
        for (endings, members) in block.groups() {
            let tails = members.map_or(all, |members| {
                gathered.clear();
                gathered.extend(members.iter().map(|&tail| all[usize::from(tail)].clone()));
                gathered
            });
            if above.is_empty() {
                tree.finish(before, None, tails, values);
            } else if turned {
                let used = run.pairs.endings_used();
                surroundings.resize_with(used.len(), || None);
                for ending in endings.range() {
                    let rest = surroundings[ending - used.start]
                        .get_or_insert_with(|| tree.around(ancestors, run.suffix, ending));
                    tree.finish(Some(rest), None, tails, values);
                }
            } else {
                subtrees.resize_with(subtrees.len().max(above.len()), Vec::new);
                let (own, slices) = subtrees.split_first_mut().expect("there is one for each");
                if !rooted {
                    tree.enclose(before, None, tails, own);
                }
                let own = if rooted { tails } else { own };
                tree.carry(above, run.suffix, endings.range(), own, slices, values);
            }
        }
    }
}

/// What a run's trees are put together from.
struct Pieces<'a, I: Invariant> {
    tables: &'a Tables<'a, I>,
    run: &'a Run<'a>,
    prefix: &'a Summariser<'a, I>,
}

/// The summary of a forest, or `None` for the empty one.
type Maybe<'a, I> = Option<&'a <I as Invariant>::Summary>;

impl<I: Invariant> Pieces<'_, I> {
    /// The forest under the last of `line` once the tree is turned over: its children in the prefix,
    /// and its parent with all that is not below it. `ending` continues the ancestors above it.
    fn around(&self, line: &[Ancestor], suffix: &Suffix, ending: usize) -> I::Summary {
        let invariant = self.tables.invariant;
        let (last, above) = line.split_last().expect("vertex 0 is an ancestor");
        let before = self.prefix.get(last.before);
        let Some(parent) = above.last() else {
            return before.cloned().unwrap_or_else(|| invariant.empty());
        };
        let others = if parent.continued {
            let parts = suffix.parts();
            let (row, outer) = parts.links[ending];
            let after = &self.tables.from(self.run, &parts.siblings, false, row as usize)[0];
            invariant.join(&self.around(above, &parts.outer, outer as usize), after)
        } else {
            self.around(above, suffix, ending)
        };
        let parent = invariant.root(&others);
        before.map(|before| invariant.join(before, &parent)).unwrap_or(parent)
    }

    /// Carries `subtrees`, which hang from the last of `line`, up to vertex 0, with each of `endings`
    /// in turn. `slices` has room for the ancestors between.
    fn carry(
        &self,
        line: &[Ancestor],
        suffix: &Suffix,
        endings: Range<usize>,
        subtrees: &[I::Summary],
        slices: &mut [Vec<I::Summary>],
        values: &mut Vec<I::Value>,
    ) {
        let (parent, above) = line.split_last().expect("vertex 0 is an ancestor");
        let before = self.prefix.get(parent.before);
        let mut with = |after, suffix, endings| {
            if above.is_empty() {
                return self.finish(before, after, subtrees, values);
            }
            let (parents, slices) = slices.split_first_mut().expect("there is one for each");
            self.enclose(before, after, subtrees, parents);
            self.carry(above, suffix, endings, parents, slices, values);
        };
        if !parent.continued {
            return with(None, suffix, endings);
        }
        let parts = suffix.parts();
        for links in parts.links[endings].chunk_by(|left, right| left.0 == right.0) {
            let (row, outer) = (links[0].0 as usize, links[0].1 as usize);
            let after = &self.tables.from(self.run, &parts.siblings, false, row)[0];
            with(Some(after), &parts.outer, outer..outer + links.len());
        }
    }

    #[inline(always)]
    fn with_joined(&self, before: Maybe<I>, after: Maybe<I>, then: impl FnOnce(Maybe<I>)) {
        let joined =
            before.zip(after).map(|(before, after)| self.tables.invariant.join(before, after));
        then(joined.as_ref().or(before).or(after));
    }

    /// Sets `parents` to a root on each of `middles` with the other two forests.
    #[inline(never)]
    fn enclose(
        &self,
        before: Maybe<I>,
        after: Maybe<I>,
        middles: &[I::Summary],
        parents: &mut Vec<I::Summary>,
    ) {
        let invariant = self.tables.invariant;
        parents.clear();
        self.with_joined(before, after, |others| {
            accelerated(
                parents,
                #[inline(always)]
                |parents| match others {
                    Some(others) => parents.extend(
                        middles
                            .iter()
                            .map(|middle| invariant.root(&invariant.join(others, middle))),
                    ),
                    None => parents.extend(middles.iter().map(|middle| invariant.root(middle))),
                },
            );
        });
    }

    /// Appends the values of the trees whose vertex 0 has each of `middles` with the other two forests.
    #[inline(never)]
    fn finish(
        &self,
        before: Maybe<I>,
        after: Maybe<I>,
        middles: &[I::Summary],
        values: &mut Vec<I::Value>,
    ) {
        let invariant = self.tables.invariant;
        self.with_joined(before, after, |others| {
            // A copy, which the compiler knows that writing the values does not change.
            let others = others.cloned().unwrap_or_else(|| invariant.empty());
            accelerated(
                values,
                #[inline(always)]
                |values| invariant.values(&others, middles, values),
            );
        });
    }
}
