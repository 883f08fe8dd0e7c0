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

/// The columns of a matrix that are summed side by side, in registers.
const TILE: usize = 16;

/// A semiring whose values fit in vectors.
pub(super) trait Entry: Semiring + Copy + PartialEq {}

impl<S: Semiring + Copy + PartialEq> Entry for S {}

struct Matrix<S> {
    /// The cases that have a row. The others would have only [`Semiring::none`].
    cases: Vec<usize>,
    /// Row by row. Each has a spare tile at its end, so that a tile can start at any column.
    entries: Vec<S>,
    stride: usize,
}

impl<S: Entry> Matrix<S> {
    fn from_columns(columns: &[&[S]], cases: usize) -> Self {
        let occurs = |&case: &usize| columns.iter().any(|column| column[case] != S::none());
        let (cases, stride) = (Vec::from_iter((0..cases).filter(occurs)), columns.len() + TILE);
        let mut entries = vec![S::none(); cases.len() * stride];
        for (row, &case) in entries.chunks_mut(stride).zip(&cases) {
            row.iter_mut().zip(columns).for_each(|(entry, column)| *entry = column[case]);
        }
        Self { cases, entries, stride }
    }

    /// Becomes some of the columns of `other`, which are counted from `first`.
    fn gather(&mut self, other: &Self, first: usize, columns: &[u16]) {
        self.cases.clone_from(&other.cases);
        self.stride = columns.len() + TILE;
        self.entries.clear();
        for row in other.entries.chunks(other.stride) {
            self.entries.extend(columns.iter().map(|&column| row[first + usize::from(column)]));
            self.entries.extend([S::none(); TILE]);
        }
    }

    /// Writes what is read off some columns of `vector` × `self`, in whole tiles. `terms` is for scratch.
    #[inline(always)]
    fn multiply<V>(
        &self,
        vector: &[S],
        columns: Range<usize>,
        terms: &mut Vec<(usize, S)>,
        read: impl Fn(S) -> V,
        output: &mut [V],
    ) {
        terms.clear();
        for (row, &case) in self.cases.iter().enumerate() {
            if vector[case] != S::none() {
                terms.push((row * self.stride + columns.start, vector[case]));
            }
        }
        let (entries, terms) = (&self.entries[..], &terms[..]);
        let tiles = &mut output.as_chunks_mut::<TILE>().0[..columns.len().div_ceil(TILE)];
        for (index, tile) in tiles.iter_mut().enumerate() {
            let mut sums = [S::none(); TILE];
            for &(start, factor) in terms {
                let row = &entries[start + index * TILE..][..TILE];
                for lane in 0..TILE {
                    sums[lane] = sums[lane].plus(&factor.times(&row[lane]));
                }
            }
            for lane in 0..TILE {
                tile[lane] = read(sums[lane]);
            }
        }
    }
}

impl<S> Default for Matrix<S> {
    fn default() -> Self {
        Self { cases: Vec::new(), entries: Vec::new(), stride: TILE }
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
        let pairs =
            Matrix::from_columns(&Vec::from_iter(columns.iter().map(Vec::as_slice)), fold.cases());
        Self { fold: CachedFold::new(fold), pairs, chunks: Memo::default() }
    }
}

impl<S: Entry, V, F, T> ColumnSource<T> for RuleSource<S, V, F>
where
    V: Send + Copy + Default,
    F: Fn(S) -> V + Send + Sync + Copy,
    T: EveryRow<V>,
{
    fn worker(&self) -> Box<dyn Column<T> + '_> {
        Box::new(RuleColumn {
            source: self,
            evaluator: self.fold.evaluator(),
            view: View::default(),
            gathered: Matrix::default(),
            factors: vec![S::none(); self.pairs.stride],
            terms: Vec::new(),
        })
    }

    fn cost(&self) -> Cost {
        let mut cost = self.fold.fold_cost();
        if let Ok(bytes) = std::env::var("TUNE") {
            cost.summary_bytes = bytes.parse().unwrap();
        }
        cost
    }
}

struct RuleColumn<'a, S: Entry, V: Send, F: Fn(S) -> V + Sync> {
    source: &'a RuleSource<S, V, F>,
    evaluator: RunEvaluator<'a, RuleFold<S, F>>,
    view: View<Matrix<S>>,
    /// The tails of one group, if they are not consecutive.
    gathered: Matrix<S>,
    factors: Vec<S>,
    terms: Vec<(usize, S)>,
}

impl<S: Entry, V, F, T> Column<T> for RuleColumn<'_, S, V, F>
where
    V: Send + Copy + Default,
    F: Fn(S) -> V + Send + Sync + Copy,
    T: EveryRow<V>,
{
    fn fill(&mut self, batch: Batch, _: Option<&[u32]>, output: &mut T) {
        let (Self { source, evaluator, view, gathered, factors, terms }, Batch { run, block, .. }) =
            (self, batch);
        let (cases, read) = (source.fold.invariant.cases(), source.fold.invariant.read);
        let evaluator = evaluator.at(batch);
        let (first_row, forests) = evaluator.chunk(run, block.tails.start);
        view.follow(run.cache);
        let chunk =
            view.get(&source.chunks, run.cache, (run.table.id, first_row as u128), 0, || {
                let matrix = Matrix::from_columns(
                    &Vec::from_iter(forests.iter().map(Summary::as_slice)),
                    cases,
                );
                let bytes = size_of_val(&matrix.entries[..]);
                (matrix, bytes)
            });
        let (values, first, mut filled) = (output.list(), block.tails.start - first_row, 0);
        values.resize(block.len() + TILE, V::default());
        for (endings, members) in block.groups() {
            let (tails, columns) = match members {
                None => (chunk, first..first + block.tails.len()),
                Some(members) => {
                    gathered.gather(chunk, first, members);
                    (&*gathered, 0..members.len())
                }
            };
            for ending in endings.range() {
                let rest = evaluator.rest(run, ending);
                accelerated(
                    &mut values[filled..],
                    #[inline(always)]
                    |values| {
                        source.pairs.multiply(rest, 0..cases, terms, |factor| factor, factors);
                        tails.multiply(factors, columns.clone(), terms, read, values);
                    },
                );
                filled += columns.len();
            }
        }
        values.truncate(filled);
    }
}
