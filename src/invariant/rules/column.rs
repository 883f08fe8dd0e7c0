//! A rule's values for a block of trees, as products of a vector and a matrix over a semiring.
//!
//! A tree is a tail joined with the *rest*, and its value is linear in the summary of each:
//!
//! ```text
//! factors = rest × pairs        pairs[a][b]: what cases a and b give when they are joined under the top vertex
//! values  = factors × tails     tails[b][t]: case b of tail t
//! ```
//!
//! A matrix has a row for each case, so the loops run along many tails, however many cases there are.

use std::ops::Range;

use super::fold::{RuleFold, Summary};
use crate::generate::{Memo, View};
use crate::invariant::algebra::semiring::Semiring;
use crate::invariant::column::{Batch, Column, ColumnSource, Cost};
use crate::invariant::fold_column::{CachedFold, EveryRow, RunEvaluator};
use crate::kernel::accelerated;

/// The most columns of a matrix that are summed side by side. Rows and products have so many spare entries.
const TILE: usize = 32;

/// A semiring whose values fit in vectors.
pub(super) trait Entry: Semiring + Copy + PartialEq {}

impl<S: Semiring + Copy + PartialEq> Entry for S {}

/// Each case with its row. A case that would have only [`Semiring::none`] is left out.
struct Matrix<S>(Vec<(usize, Vec<S>)>);

impl<S: Entry> Matrix<S> {
    fn from_columns(columns: &[Summary<S>], cases: usize) -> Self {
        let row = |case: usize| {
            let entries = columns.iter().map(|column| column[case]).chain([S::none(); TILE]);
            entries.clone().any(|entry| entry != S::none()).then(|| (case, entries.collect()))
        };
        Self((0..cases).filter_map(row).collect())
    }

    fn bytes(&self) -> usize {
        self.0.iter().map(|(_, row)| size_of_val(&row[..])).sum()
    }

    /// Becomes some of the columns of `other`, which are counted from `first`.
    fn gather(&mut self, other: &Self, first: usize, columns: &[u16]) {
        self.0.resize_with(other.0.len(), Default::default);
        for ((case, row), (other_case, other_row)) in self.0.iter_mut().zip(&other.0) {
            *case = *other_case;
            row.clear();
            row.extend(columns.iter().map(|&column| other_row[first + usize::from(column)]));
            row.extend([S::none(); TILE]);
        }
    }

    /// Writes some columns of `vector` × `self` at the start of `product`, and perhaps up to a tile more.
    #[inline(never)]
    fn multiply(&self, vector: &[S], columns: Range<usize>, product: &mut [S]) {
        accelerated(
            product,
            #[inline(always)]
            |product| match size_of::<S>() {
                // A tile has to fit in the registers.
                ..=8 => self.multiply_by_tiles::<TILE>(vector, columns, product),
                _ => self.multiply_by_tiles::<8>(vector, columns, product),
            },
        );
    }

    #[inline(always)]
    fn multiply_by_tiles<const WIDTH: usize>(
        &self,
        vector: &[S],
        columns: Range<usize>,
        product: &mut [S],
    ) {
        let tiles = &mut product.as_chunks_mut::<WIDTH>().0[..columns.len().div_ceil(WIDTH)];
        for (index, tile) in tiles.iter_mut().enumerate() {
            let (start, mut sums) = (columns.start + index * WIDTH, [S::none(); WIDTH]);
            for (case, row) in &self.0 {
                let (factor, entries) = (vector[*case], &row[start..start + WIDTH]);
                for lane in 0..WIDTH {
                    sums[lane] = sums[lane].plus(&factor.times(&entries[lane]));
                }
            }
            *tile = sums;
        }
    }
}

pub(super) struct RuleSource<S: Entry, V: Send, F: Fn(S) -> V + Sync> {
    fold: CachedFold<RuleFold<S, F>>,
    pairs: Matrix<S>,
    /// The matrix of each chunk of cached forests.
    chunks: Memo<Matrix<S>>,
}

impl<S: Entry, V: Send, F: Fn(S) -> V + Sync> RuleSource<S, V, F> {
    pub fn new(fold: RuleFold<S, F>) -> Self {
        let columns = Vec::from_iter((0..fold.cases()).map(|case| fold.tops_with(case)));
        let pairs = Matrix::from_columns(&columns, fold.cases());
        Self { fold: CachedFold::new(fold), pairs, chunks: Memo::default() }
    }
}

impl<S: Entry, V: Send, F: Fn(S) -> V + Send + Sync + Copy, T: EveryRow<V>> ColumnSource<T>
    for RuleSource<S, V, F>
{
    fn worker(&self) -> Box<dyn Column<T> + '_> {
        Box::new(RuleColumn {
            source: self,
            evaluator: self.fold.evaluator(),
            view: View::default(),
            gathered: Matrix(Vec::new()),
            factors: Factors { run_number: 0, starts: Vec::new(), entries: Vec::new(), len: 0 },
            sums: Vec::new(),
        })
    }

    /// Only the matrices have to stay near the core, so the summaries that they were made from do not count.
    fn cost(&self) -> Cost {
        let summary_bytes = (self.fold.invariant.cases() * size_of::<S>()).max(16);
        let summary_bytes = std::env::var("TUNE").map_or(summary_bytes, |it| it.parse().unwrap());
        Cost { summary_bytes, ..self.fold.fold_cost() }
    }
}

/// The factors for each ending of a run. All its blocks share them.
struct Factors<S> {
    run_number: u64,
    /// For each ending that the run uses, the start of its factors among the entries, once they are needed.
    starts: Vec<Option<usize>>,
    entries: Vec<S>,
    /// How many entries are in use.
    len: usize,
}

impl<S: Entry> Factors<S> {
    fn follow(&mut self, batch: Batch, cases: usize) {
        if std::mem::replace(&mut self.run_number, batch.run_number) != batch.run_number {
            let endings = batch.run.pairs.endings_used().len();
            self.starts.clear();
            self.starts.resize(endings, None);
            self.entries.resize(self.entries.len().max(endings * cases + TILE), S::none());
            self.len = 0;
        }
    }

    /// The factors for the ending at this place among the run's. `write` works them out if they are new.
    #[inline(always)]
    fn get(&mut self, place: usize, cases: usize, write: impl FnOnce(&mut [S])) -> &[S] {
        let start = *self.starts[place].get_or_insert_with(|| {
            write(&mut self.entries[self.len..]);
            self.len += cases;
            self.len - cases
        });
        &self.entries[start..start + cases]
    }
}

struct RuleColumn<'a, S: Entry, V: Send, F: Fn(S) -> V + Sync> {
    source: &'a RuleSource<S, V, F>,
    evaluator: RunEvaluator<'a, RuleFold<S, F>>,
    view: View<Matrix<S>>,
    /// The tails of one group, if they are not consecutive.
    gathered: Matrix<S>,
    factors: Factors<S>,
    /// For each row of the block, the sum of its tree's members.
    sums: Vec<S>,
}

impl<S: Entry, V: Send, F: Fn(S) -> V + Send + Sync + Copy, T: EveryRow<V>> Column<T>
    for RuleColumn<'_, S, V, F>
{
    fn fill(&mut self, batch: Batch, _: Option<&[u32]>, output: &mut T) {
        let (Self { source, evaluator, view, gathered, factors, sums }, Batch { run, block, .. }) =
            (self, batch);
        let (cases, read) = (source.fold.invariant.cases(), source.fold.invariant.read);
        let evaluator = evaluator.at(batch);
        let (first_row, forests) = evaluator.chunk(run, block.tails.start);
        view.follow(run.cache);
        let chunk =
            view.get(&source.chunks, run.cache, (run.table.id, first_row as u128), 0, || {
                let matrix = Matrix::from_columns(forests, cases);
                let bytes = matrix.bytes();
                (matrix, bytes)
            });
        factors.follow(batch, cases);
        sums.resize(sums.len().max(block.len() + TILE), S::none());
        let (first_tail, first_ending) =
            (block.tails.start - first_row, run.pairs.endings_used().start);
        let mut filled = 0;
        for (endings, members) in block.groups() {
            let (tails, columns) = match members {
                None => (chunk, first_tail..first_tail + block.tails.len()),
                Some(members) => {
                    gathered.gather(chunk, first_tail, members);
                    (&*gathered, 0..members.len())
                }
            };
            for ending in endings.range() {
                let factors = factors.get(ending - first_ending, cases, |factors| {
                    source.pairs.multiply(evaluator.rest(run, ending), 0..cases, factors);
                });
                tails.multiply(factors, columns.clone(), &mut sums[filled..]);
                filled += columns.len();
            }
        }
        output.list().clear();
        accelerated(
            output.list(),
            #[inline(always)]
            |values| values.extend(sums[..filled].iter().map(move |&members| read(members))),
        );
    }
}
