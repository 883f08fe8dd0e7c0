//! The automorphisms of a run's trees, from those of their cached tails.
//!
//! Automorphisms only permute twins. A tail is *ordinary* unless its first tree is the twin of the sibling before
//! it, or it makes a twin of one of its ancestors' subtrees. With an ordinary tail, a tree has the tail's own
//! automorphisms times a factor that depends only on the rest of the tree. The few other trees are formed whole.

use std::ops::Range;

use smallvec::SmallVec;

use super::column::with_parents;
use super::symmetry::automorphisms;
use crate::fold::Block;
use crate::generate::{Memo, Run, View, Weights};
use crate::invariant::column::{Batch, Column, ColumnSource, Cost, Values};
use crate::value::{LIMIT, within};

/// With fewer tails than this for each ending, or fewer wanted rows than one in this many, all trees are formed whole.
const FEWEST_TAILS: usize = 8;

pub(super) struct CachedSymmetry {
    whole_trees: Box<dyn ColumnSource<Values>>,
    /// For each chunk of a table, the automorphisms of its forests.
    chunks: Memo<Vec<f64>>,
}

impl CachedSymmetry {
    /// `whole_trees` is the column that forms each tree.
    pub fn new(whole_trees: Box<dyn ColumnSource<Values>>) -> Self {
        Self { whole_trees, chunks: Memo::default() }
    }
}

impl ColumnSource<Values> for CachedSymmetry {
    fn worker(&self) -> Box<dyn Column<Values> + '_> {
        let whole_trees = self.whole_trees.worker();
        Box::new(SymmetryColumn { whole_trees, chunks: &self.chunks, view: View::default() })
    }

    fn cost(&self) -> Cost {
        self.whole_trees.cost()
    }
}

struct SymmetryColumn<'a> {
    whole_trees: Box<dyn Column<Values> + 'a>,
    chunks: &'a Memo<Vec<f64>>,
    view: View<Vec<f64>>,
}

fn of_tree(weights: &[u8]) -> f64 {
    with_parents(weights, automorphisms)
}

/// Those of `tails` that start with `start`. A table's rows descend.
fn tails_starting(run: &Run, tails: &Range<usize>, start: &[u8]) -> Range<usize> {
    let first_where_not = |is_before: fn(&[u8], &[u8]) -> bool| {
        let (mut low, mut high) = (tails.start, tails.end);
        while low < high {
            let middle = low.midpoint(high);
            let is_before = is_before(&run.table.rows.row(middle)[..start.len()], start);
            (low, high) = if is_before { (middle + 1, high) } else { (low, middle) };
        }
        low
    };
    first_where_not(|row, start| row > start)..first_where_not(|row, start| row >= start)
}

/// The tails whose first tree is the twin of the prefix's last child of their parent.
fn twins_of_sibling(run: &Run, prefix: &Weights, tails: &Range<usize>) -> Range<usize> {
    let (mut sibling, mut next) = (run.place.at, run.place.parent() + 1);
    while next < run.place.at {
        (sibling, next) = (next, next + usize::from(prefix[next]));
    }
    let sibling = &prefix[sibling..run.place.at];
    match (1..=run.table.rows.width()).contains(&sibling.len()) {
        true => tails_starting(run, tails, sibling),
        false => 0..0,
    }
}

/// Appends each tail that might make an ancestor's subtree equal to the one before or after it. `weights` has
/// the ending, and any tail.
fn add_twins_of_ancestors(
    run: &Run,
    weights: &[u8],
    tails: &Range<usize>,
    special: &mut SmallVec<[Range<usize>; 4]>,
) {
    for (ancestor, _) in run.place.ancestors() {
        let size = usize::from(weights[ancestor]);
        let neighbours = ancestor.checked_sub(size).into_iter().chain([ancestor + size]);
        // The weight of the first of two centroids leaves out the other half, where the tails are.
        for other in neighbours.filter(|_| run.ending_at() <= ancestor + size) {
            if weights.get(other) == Some(&weights[ancestor]) {
                let counterpart =
                    &weights[other + run.place.at - ancestor..][..run.table.rows.width()];
                special.push(tails_starting(run, tails, counterpart));
            }
        }
    }
}

impl Column<Values> for SymmetryColumn<'_> {
    fn fill(&mut self, batch: Batch, rows: Option<&[u32]>, values: &mut Values) {
        let Batch { run, block, prefix, .. } = batch;
        let is_sparse = rows.is_some_and(|rows| rows.len() * FEWEST_TAILS < block.len());
        if is_sparse || block.tails.len() < FEWEST_TAILS * block.groups().count() {
            return self.whole_trees.fill(batch, rows, values);
        }
        let (first_row, forests) = (block.tails.start & !(Block::MOST_TAILS - 1), &run.table.rows);
        self.view.follow(run.cache);
        let chunk =
            self.view.get(self.chunks, run.cache, (run.table.id, first_row as u128), 0, || {
                let rooted = |row| [&[forests.width() as u8 + 1], forests.row(row)].concat();
                let rows = first_row..forests.len().min(first_row + Block::MOST_TAILS);
                (
                    rows.clone().map(|row| of_tree(&rooted(row))).collect(),
                    rows.len() * size_of::<f64>(),
                )
            });
        let (own, mut weights) =
            (&chunk[block.tails.start - first_row..][..block.tails.len()], *prefix);
        let (sibling_twins, numbers) =
            (twins_of_sibling(run, prefix, &block.tails), &mut values.numbers);
        numbers.clear();
        for (endings, members) in block.groups() {
            // Tails are counted from the block's first here.
            let count = members.map_or(own.len(), <[u16]>::len);
            let tail_at = |place: usize| members.map_or(place, |members| members[place].into());
            let place_of = |tail: usize| {
                let tail = tail.saturating_sub(block.tails.start);
                members
                    .map_or(tail, |members| members.partition_point(|&it| usize::from(it) < tail))
            };
            for ending in endings.range() {
                let mut special = SmallVec::from_iter([sibling_twins.clone()]);
                run.complete(&mut weights, block.tails.start, ending);
                add_twins_of_ancestors(run, &weights[..run.order()], &block.tails, &mut special);
                special
                    .iter_mut()
                    .for_each(|tails| *tails = place_of(tails.start)..place_of(tails.end));
                let mut formed = |place| {
                    run.complete(&mut weights, block.tails.start + tail_at(place), ending);
                    of_tree(&weights[..run.order()])
                };
                let ordinary =
                    (0..count).find(|place| !special.iter().any(|it| it.contains(place)));
                let factor = ordinary.map_or(f64::NAN, |place| formed(place) / own[tail_at(place)]);
                let start = numbers.len();
                match members {
                    None => numbers.extend(own.iter().map(|own| within(LIMIT, factor * own))),
                    Some(_) => numbers
                        .extend((0..count).map(|it| within(LIMIT, factor * own[tail_at(it)]))),
                }
                special
                    .into_iter()
                    .flatten()
                    .for_each(|place| numbers[start + place] = formed(place));
            }
        }
    }
}
