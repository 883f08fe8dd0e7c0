//! The summaries of cached tables, shared by all workers.
//!
//! They are made a chunk at a time, on first use. Making one runs the user's code, which may wait for
//! anything, so no worker ever waits for another's chunk: it makes its own, and the first is kept.

use std::ops::Range;

use super::algebra::ForestAlgebra;
use super::block::Block;
use super::summarise::SequenceSummariser;
use crate::family::Family;
use crate::generate::{Memo, Run, Table, TableBudget, View};
use crate::kernel::Rows;
use crate::tree::Kind;

/// About the most that one chunk takes, and so too each other list that a worker has in hand.
pub(super) const CHUNK_BYTES: usize = 256 << 10;
/// What the summaries of a table should take, to stay near the core that reads them.
const TABLE_BYTES: usize = 2 << 20;
/// With fewer rows than this, runs would be too short whatever the summaries take.
const FEWEST_ROWS: usize = 2000;

pub(crate) struct SummaryCache<S> {
    /// What one summary takes.
    pub memory: usize,
    /// The rows of a chunk: a power of two.
    pub chunk: usize,
    /// The chunks, by their table, their first row, and whether a root is on each forest.
    memo: Memo<Vec<S>>,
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

impl<S> SummaryCache<S> {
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
    pub shared: &'a SummaryCache<A::Summary>,
    pub view: View<Vec<A::Summary>>,
}

impl<A: ForestAlgebra + ?Sized> Tables<'_, A> {
    /// The summaries from `row` to the end of its chunk: of each forest, or of a root on each.
    #[inline]
    pub fn from(&self, run: &Run, table: &Table, rooted: bool, row: usize) -> &[A::Summary] {
        let SummaryCache { memory, chunk, memo } = self.shared;
        let first = row & !(chunk - 1);
        let key = (table.id, (first as u128) << 1 | u128::from(rooted));
        let rows = first..table.rows.len().min(first + chunk);
        let summaries = self.view.get_without_waiting(memo, run.cache, key, rows.len(), || {
            (self.summarise(&table.rows, rows.clone(), rooted), rows.len() * memory)
        });
        &summaries[row - first..]
    }

    #[cold]
    fn summarise(&self, forests: &Rows, rows: Range<usize>, rooted: bool) -> Vec<A::Summary> {
        let (mut summariser, empty) = (SequenceSummariser::new(self.algebra), self.algebra.empty());
        let mut summaries = Vec::with_capacity(rows.len());
        for row in rows {
            let forest = summariser.whole(forests.row(row)).unwrap_or(&empty);
            summaries.push(if rooted { self.algebra.root(forest) } else { forest.clone() });
        }
        summaries
    }
}
