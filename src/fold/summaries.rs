//! The summaries of cached tables, shared by all workers.
//!
//! They are made a chunk at a time, on first use. Making one runs the user's code, which may wait for
//! anything, so no worker ever waits for another's chunk: it makes its own, and the first is kept.

use std::sync::OnceLock;

use super::algebra::ForestAlgebra;
use super::block::Block;
use super::summarise::Summariser;
use crate::family::Family;
use crate::generate::{Memo, Run, Table, TableBudget, View};
use crate::tree::Kind;

/// About the most that one chunk takes, and so too each other list that a worker has in hand.
pub(super) const CHUNK_BYTES: usize = 256 << 10;
/// What the summaries of a table should take, to stay near the core that reads them.
const TABLE_BYTES: usize = 2 << 20;
/// With fewer rows than this, runs would be too short whatever the summaries take.
const FEWEST_ROWS: usize = 2000;

type Chunks<S> = Vec<OnceLock<Vec<S>>>;

pub(crate) struct Summaries<S> {
    /// What one summary takes.
    pub memory: usize,
    /// The rows of a chunk: a power of two.
    pub chunk: usize,
    memo: Memo<Chunks<S>>,
}

/// For folds with any vertex on top, whose summaries together take `memory` bytes.
pub(crate) fn budget_for_summaries(memory: usize) -> TableBudget {
    // Endings multiply into runs of few tails, which are slow here. A run of its own for each first
    // tree is the lesser evil if it has this many, or fewer if each tree takes longer.
    let (memory, plain) = (memory.max(1), TableBudget::PLAIN);
    TableBudget {
        rows: (TABLE_BYTES / memory).clamp(FEWEST_ROWS, plain.rows),
        most_rows: plain.bytes / 4 / memory,
        endings: (CHUNK_BYTES / memory).max(1),
        rests: if memory <= 64 { 300 } else { 100 },
        // The cuts decide in which order forests are joined, and so how real numbers are rounded.
        steady: true,
        ..plain
    }
}

impl<S> Summaries<S> {
    /// For summaries that each take `memory` bytes.
    pub fn new(memory: usize) -> Self {
        let memory = memory.max(1);
        let chunk = 1 << (CHUNK_BYTES / memory).clamp(1, Block::MOST_TAILS).ilog2();
        Self { memory, chunk, memo: Memo::default() }
    }

    pub(super) fn table_budget(&self, any_vertex_on_top: bool, family: &Family) -> TableBudget {
        let turned = budget_for_summaries(self.memory);
        if any_vertex_on_top {
            return turned;
        }
        // A tail that is not a whole subtree of vertex 0 costs more joins. So tables hold every such
        // subtree if they can, in a good half of the memory that is promised for this order.
        let bytes = if family.order() <= 32 { 136 << 20 } else { 512 << 20 };
        let subtree = if family.kind() == Kind::Free { family.order() / 2 } else { 16 };
        let most_rows = bytes / 9 * 5 / self.memory;
        TableBudget {
            rows: TableBudget::PLAIN.rows.min(most_rows / 6),
            most_rows,
            subtree,
            bytes,
            ..turned
        }
    }
}

/// One worker's way to the summaries.
pub(super) struct Tables<'a, A: ForestAlgebra + ?Sized> {
    pub algebra: &'a A,
    pub shared: &'a Summaries<A::Summary>,
    pub view: View<Chunks<A::Summary>>,
}

impl<A: ForestAlgebra + ?Sized> Tables<'_, A> {
    /// The summaries from `row` to the end of its chunk: of each forest, or of a root on each.
    #[inline]
    pub fn from(&self, run: &Run, table: &Table, rooted: bool, row: usize) -> &[A::Summary] {
        let Summaries { chunk, memo, .. } = self.shared;
        let chunks = self.view.get(memo, run.cache, (table.id, rooted.into()), 0, || {
            let count = table.rows.len().div_ceil(*chunk);
            let mut chunks = Vec::with_capacity(count);
            while chunks.len() < count {
                chunks.push(OnceLock::new());
            }
            let bytes = size_of_val(&chunks[..]);
            (chunks, bytes)
        });
        let (slot, within) = (&chunks[row >> chunk.trailing_zeros()], row & (chunk - 1));
        &slot.get().unwrap_or_else(|| self.fill(slot, run, table, rooted, row - within))[within..]
    }

    #[cold]
    fn fill<'c>(
        &self,
        slot: &'c OnceLock<Vec<A::Summary>>,
        run: &Run,
        table: &Table,
        rooted: bool,
        first: usize,
    ) -> &'c Vec<A::Summary> {
        let (Summaries { memory, chunk, .. }, algebra, rows) =
            (self.shared, self.algebra, &table.rows);
        let (mut summariser, empty) = (Summariser::new(algebra), algebra.empty());
        let wanted = first..rows.len().min(first + chunk);
        let mut summaries = Vec::with_capacity(wanted.len());
        for row in wanted.clone() {
            summariser.set(rows.row(row));
            let forest = summariser.forest(0..rows.width());
            let forest = summariser.get(forest).unwrap_or(&empty);
            summaries.push(if rooted { algebra.root(forest) } else { forest.clone() });
        }
        if slot.set(summaries).is_ok() {
            run.cache.charge(wanted.len() * memory, wanted.len());
        }
        slot.get().expect("it has just been set")
    }
}
