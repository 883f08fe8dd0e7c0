//! The values of a block's trees, for a fold that may have to keep vertex 0 on top.
//!
//! The tails are then carried up to vertex 0, one ancestor at a time, a slice at once. When a tail is all of
//! a subtree's children, the first step is ready-made: the paper's RTList.

use std::ops::Range;

use super::block::Block;
use super::evaluate::{Ancestor, Evaluator, RunParts, append_values, tails_of_group};
use super::invariant::Invariant;
use super::summaries::SummaryCache;
use crate::generate::{Run, Suffix, Weights};
use crate::kernel::accelerated;

pub(crate) struct Carrier<'a, I: Invariant> {
    evaluator: Evaluator<'a, I>,
    /// The summaries of a group's tails, if they are not consecutive.
    gathered: Vec<I::Summary>,
    /// For each ancestor below vertex 0, its subtree for each tail.
    subtrees: Vec<Vec<I::Summary>>,
}

impl<'a, I: Invariant> Carrier<'a, I> {
    pub fn new(invariant: &'a I, shared: &'a SummaryCache<I::Summary>) -> Self {
        let evaluator = Evaluator::new(invariant, shared);
        Self { evaluator, gathered: Vec::new(), subtrees: Vec::new() }
    }

    /// Gets ready for the blocks of a run.
    pub fn start(&mut self, prefix: &Weights, run: &Run) {
        self.evaluator.start(prefix, run);
    }

    /// Appends the values of a block, which lies within one chunk of summaries, in the block's order.
    pub fn evaluate(&mut self, run: &Run, block: &Block, values: &mut Vec<I::Value>) {
        let Self { evaluator, gathered, subtrees } = self;
        let (parts, invariant) = (&evaluator.parts, evaluator.parts.tables.algebra);
        let (parent, above) = parts.ancestors.split_last().expect("vertex 0 is an ancestor");
        if invariant.any_vertex_on_top() || above.is_empty() {
            return evaluator.each_slice(run, block, &mut |rest, tails| {
                append_values(invariant, rest, tails, values)
            });
        }
        let before = parts.prefix.get(parent.before);
        let is_rooted = before.is_none();
        let all =
            &parts.tables.from(run, run.table, is_rooted, block.tails.start)[..block.tails.len()];
        subtrees.resize_with(subtrees.len().max(above.len()), Vec::new);
        let (own, slices) = subtrees.split_first_mut().expect("there is one for each ancestor");
        for (endings, members) in block.groups() {
            let tails = tails_of_group(all, members, gathered);
            if !is_rooted {
                enclose(invariant, before, tails, own);
            }
            let own = if is_rooted { tails } else { &*own };
            Ascent { parts, run }.carry(above, run.suffix, endings.range(), own, slices, values);
        }
    }
}

/// The way from a run's tails up to vertex 0.
struct Ascent<'a, I: Invariant> {
    parts: &'a RunParts<'a, I>,
    run: &'a Run<'a>,
}

impl<I: Invariant> Ascent<'_, I> {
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
        let RunParts { tables, prefix, .. } = self.parts;
        let (parent, above) = line.split_last().expect("vertex 0 is an ancestor");
        let (invariant, before) = (tables.algebra, prefix.get(parent.before));
        let mut with = |after: Option<&I::Summary>, suffix, endings| {
            let joined = before.zip(after).map(|(before, after)| invariant.join(before, after));
            match (joined.as_ref().or(before).or(after), above) {
                (Some(siblings), []) => append_values(invariant, siblings, subtrees, values),
                (None, []) => append_values(invariant, &invariant.empty(), subtrees, values),
                (siblings, _) => {
                    let (parents, slices) =
                        slices.split_first_mut().expect("there is one for each ancestor");
                    enclose(invariant, siblings, subtrees, parents);
                    self.carry(above, suffix, endings, parents, slices, values);
                }
            }
        };
        if !parent.continued {
            return with(None, suffix, endings);
        }
        let parts = suffix.parts();
        // Looking up a chunk takes longer than carrying a short slice, so the last one is kept at hand.
        let (mut first_row, mut siblings) = (0, &[][..]);
        for links in parts.links[endings].chunk_by(|left, right| left.0 == right.0) {
            let (row, outer) = (links[0].0 as usize, links[0].1 as usize);
            if !(first_row..first_row + siblings.len()).contains(&row) {
                (first_row, siblings) = (row, tables.from(self.run, &parts.siblings, false, row));
            }
            with(Some(&siblings[row - first_row]), &parts.outer, outer..outer + links.len());
        }
    }
}

/// Sets `parents` to a root on each of `forests` with its siblings, if it has any.
#[inline(never)]
fn enclose<I: Invariant>(
    invariant: &I,
    siblings: Option<&I::Summary>,
    forests: &[I::Summary],
    parents: &mut Vec<I::Summary>,
) {
    parents.clear();
    accelerated(
        parents,
        #[inline(always)]
        |parents| match siblings {
            Some(siblings) => parents.extend(
                forests.iter().map(|forest| invariant.root(&invariant.join(siblings, forest))),
            ),
            None => parents.extend(forests.iter().map(|forest| invariant.root(forest))),
        },
    );
}
