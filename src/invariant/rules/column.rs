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

use super::fold::{RuleFold, Summary};
use super::matrix::{CaseMatrix, MatrixEntry, TILE};
use crate::generate::{Memo, View};
use crate::invariant::column::{Batch, Column, ColumnSource, Cost};
use crate::invariant::fold_column::{CachedFold, EveryRow, RunEvaluator};
use crate::kernel::accelerated;

pub(super) struct RuleSource<S: MatrixEntry, V: Send, F: Fn(S) -> V + Sync> {
    fold: CachedFold<RuleFold<S, F>>,
    pairs: CaseMatrix<S>,
    /// The matrix of each chunk of cached forests.
    chunks: Memo<CaseMatrix<S>>,
}

impl<S: MatrixEntry, V: Send, F: Fn(S) -> V + Send + Sync> RuleSource<S, V, F> {
    pub fn new(fold: RuleFold<S, F>) -> Self {
        let columns = Vec::from_iter((0..fold.cases()).map(|case| fold.tops_with(case)));
        let pairs = CaseMatrix::from_columns(&columns, fold.cases());
        Self { fold: CachedFold::new(fold), pairs, chunks: Memo::default() }
    }
}

impl<S: MatrixEntry, V: Send, F: Fn(S) -> V + Send + Sync + Copy, T: EveryRow<V>> ColumnSource<T>
    for RuleSource<S, V, F>
{
    fn worker(&self) -> Box<dyn Column<T> + '_> {
        Box::new(RuleColumn {
            source: self,
            evaluator: self.fold.evaluator(),
            view: View::default(),
            gathered: CaseMatrix::from_columns(&[], 0),
            factors: Factors { run_number: 0, starts: Vec::new(), entries: Vec::new(), len: 0 },
            sums: Vec::new(),
        })
    }

    /// Only the matrices have to stay near the core, so the summaries that they were made from do not count.
    fn cost(&self) -> Cost {
        let summary_bytes = (self.fold.invariant.cases() * size_of::<S>()).max(16);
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

impl<S: MatrixEntry> Factors<S> {
    fn follow(&mut self, batch: Batch, cases: usize) {
        if batch.starts_run(&mut self.run_number) {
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

struct RuleColumn<'a, S: MatrixEntry, V: Send, F: Fn(S) -> V + Sync> {
    source: &'a RuleSource<S, V, F>,
    evaluator: RunEvaluator<'a, Summary<S>>,
    view: View<CaseMatrix<S>>,
    /// The tails of one group, if they are not consecutive.
    gathered: CaseMatrix<S>,
    factors: Factors<S>,
    /// For each row of the block, the sum of its tree's members.
    sums: Vec<S>,
}

impl<S: MatrixEntry, V: Send, F: Fn(S) -> V + Send + Sync + Copy, T: EveryRow<V>> Column<T>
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
                let matrix = CaseMatrix::from_columns(forests, cases);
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
