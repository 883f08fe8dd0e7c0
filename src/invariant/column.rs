//! Folds that fill a column for a block of trees, behind traits that hide their summaries' types.

use super::sequences::Sequences;
use crate::fold::{Block, Evaluator, Invariant, Summaries, summarise};
use crate::generate::{Run, Weights};
use crate::tree::{MAX_ORDER, Tree};

/// The trees of a column. Its rows are in the block's order, which is not the canonical one.
#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    pub prefix: &'a Weights,
    pub run: &'a Run<'a>,
    /// Differs from that of a worker's earlier runs, and from 0.
    pub run_number: u64,
    pub block: &'a Block,
}

impl Batch<'_> {
    pub fn len(&self) -> usize {
        self.block.len()
    }

    pub fn weights<'w>(&self, row: usize, room: &'w mut [u8; MAX_ORDER]) -> &'w [u8] {
        let (tail, ending) = self.block.locate(row);
        *room = *self.prefix;
        self.run.complete(room, tail, ending);
        &room[..self.run.order()]
    }

    pub fn tree(&self, row: usize) -> Tree {
        Tree::from_canonical(self.weights(row, &mut [0; _]).into())
    }
}

pub(crate) trait NumberColumn: Send {
    /// Sets `column` to the quick value of every row.
    fn fill(&mut self, batch: Batch, column: &mut Vec<f64>);
}

pub(crate) trait SequenceColumn: Send {
    /// Adds these rows, which ascend, to `column`.
    fn fill(&mut self, batch: Batch, rows: &[u32], column: &mut Sequences);
}

/// What all workers share of a fold. `C` is the trait of its column.
pub(crate) trait Folded<C: ColumnTrait + ?Sized>: Send + Sync {
    fn column(&self) -> C::Boxed<'_>;

    /// The bytes of a summary, and the rows of a chunk of them.
    fn sizes(&self) -> (usize, usize);
}

pub(crate) trait ColumnTrait {
    type Boxed<'a>;
}

impl ColumnTrait for dyn NumberColumn {
    type Boxed<'a> = Box<dyn NumberColumn + 'a>;
}

impl ColumnTrait for dyn SequenceColumn {
    type Boxed<'a> = Box<dyn SequenceColumn + 'a>;
}

pub(super) struct Shared<I: Invariant> {
    pub invariant: I,
    summaries: Summaries<I>,
}

impl<I: Invariant> Shared<I> {
    pub fn new(invariant: I) -> Self {
        Self { summaries: Summaries::new(&invariant), invariant }
    }

    pub fn worker(&self) -> Worker<'_, I> {
        Worker { evaluator: Evaluator::new(&self.invariant, &self.summaries), run_number: 0 }
    }

    pub fn sizes(&self) -> (usize, usize) {
        (self.summaries.memory, self.summaries.chunk)
    }
}

pub(super) struct Worker<'a, I: Invariant> {
    evaluator: Evaluator<'a, I>,
    run_number: u64,
}

impl<'a, I: Invariant> Worker<'a, I> {
    /// A run's prefix is summarised only if some column needs it.
    pub fn at(&mut self, batch: Batch) -> &mut Evaluator<'a, I> {
        if std::mem::replace(&mut self.run_number, batch.run_number) != batch.run_number {
            self.evaluator.start(batch.prefix, batch.run);
        }
        &mut self.evaluator
    }
}

pub(super) fn numbers<I: Invariant<Value = f64> + Send + 'static>(
    invariant: I,
) -> Box<dyn Folded<dyn NumberColumn>> {
    Box::new(Shared::new(invariant))
}

impl<I: Invariant<Value = f64> + Send> Folded<dyn NumberColumn> for Shared<I> {
    fn column(&self) -> Box<dyn NumberColumn + '_> {
        Box::new(self.worker())
    }

    fn sizes(&self) -> (usize, usize) {
        self.sizes()
    }
}

impl<I: Invariant<Value = f64>> NumberColumn for Worker<'_, I> {
    fn fill(&mut self, batch: Batch, column: &mut Vec<f64>) {
        column.clear();
        self.at(batch).evaluate(batch.run, batch.block, column);
    }
}

/// The value of one tree, with nothing cached.
pub(super) fn value_of<I: Invariant>(invariant: &I, weights: &[u8]) -> I::Value {
    invariant.value(&summarise(invariant, &weights[1..]))
}
