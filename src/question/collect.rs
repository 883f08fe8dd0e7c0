//! Handing the trees that meet the conditions to a collector: a block at once, or one at a time.

use std::ops::ControlFlow;

use super::error::QuestionError;
use super::key::{self, Word};
use super::scan::{Output, Reader, Scan};
use crate::expression::{Columns, Single, any, each, select};
use crate::invariant::Batch;
use crate::parallel::{Ended, Segment};
use crate::tree::{MAX_ORDER, Tree};
use crate::value::Type;

/// What one worker does with the trees. It meets them in canonical order.
pub(super) trait Collector: Send {
    /// What it hands on after each unit.
    type Part: Default + Send;

    /// Takes trees whose values are all quick. If it returns false, they come one at a time instead.
    fn block(&mut self, table: &Table) -> bool;

    fn tree(&mut self, row: Row, part: &mut Self::Part);

    fn end_unit(&mut self, _: &mut Self::Part) {}
}

/// The rows of a block that meet the conditions.
pub(super) struct Table<'a> {
    pub batch: Batch<'a>,
    /// Ascending, or `None` for all.
    pub rows: Option<&'a [u32]>,
    pub columns: &'a Columns<'a>,
    pub outputs: &'a [Output<'a>],
}

impl Table<'_> {
    pub fn len(&self) -> usize {
        self.rows.map_or(self.batch.len(), <[u32]>::len)
    }

    /// Shows `visit` each row, in no special order.
    #[inline(always)]
    pub fn each(&self, visit: impl FnMut(usize)) {
        each(self.rows, self.batch.len(), visit);
    }

    /// An output's column, with all the block's rows.
    pub fn numbers(&self, output: usize) -> &[f64] {
        self.columns.numbers(self.outputs[output].id)
    }

    /// Appends an output's value to a key, if it is quick.
    #[inline]
    pub fn push(&self, output: usize, row: usize, key: &mut Vec<Word>) -> bool {
        match self.outputs[output] {
            Output { kind: Type::Sequence, id, .. } => {
                self.columns.terms(id, row).map(|terms| key::push_terms(key, terms)).is_some()
            }
            Output { id, .. } => {
                let quick = self.columns.numbers(id)[row];
                key.push(key::word(quick));
                !quick.is_nan()
            }
        }
    }
}

/// One tree that meets the conditions.
pub(super) struct Row<'a> {
    batch: Batch<'a>,
    row: usize,
    /// The values of all outputs.
    pub key: &'a [Word],
    /// Where in that each ends.
    ends: &'a [usize],
}

impl Row<'_> {
    pub fn output(&self, output: usize) -> &[Word] {
        &self.key[output.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[output]]
    }

    pub fn weights<'w>(&self, room: &'w mut [u8; MAX_ORDER]) -> &'w [u8] {
        self.batch.weights(self.row, room)
    }

    pub fn tree(&self) -> Tree {
        self.batch.tree(self.row)
    }
}

/// A collector with its part, so that one worker's code serves all questions.
trait Sink {
    fn block(&mut self, table: &Table) -> bool;
    fn tree(&mut self, row: Row);
}

struct Pair<'a, C: Collector>(&'a mut C, &'a mut C::Part);

impl<C: Collector> Sink for Pair<'_, C> {
    fn block(&mut self, table: &Table) -> bool {
        self.0.block(table)
    }

    fn tree(&mut self, row: Row) {
        self.0.tree(row, self.1);
    }
}

struct Collecting<'a, C> {
    scan: &'a Scan<'a>,
    collector: C,
    kept: Vec<u32>,
}

impl<C: Collector> Reader for Collecting<'_, C> {
    type Part = C::Part;

    fn block(
        &mut self,
        batch: Batch,
        columns: &mut Columns,
        part: &mut C::Part,
    ) -> Result<(), QuestionError> {
        self.scan.hand_on(batch, columns, &mut self.kept, &mut Pair(&mut self.collector, part))
    }

    fn end_unit(&mut self, part: &mut C::Part) {
        self.collector.end_unit(part);
    }
}

impl Scan<'_> {
    /// Like [`run`](Self::run), for collectors. It reports the progress.
    pub fn collect<C: Collector, B>(
        &self,
        segment: Segment,
        longest: u64,
        start: impl Fn() -> C + Sync,
        mut merge: impl FnMut(&mut C::Part) -> Result<ControlFlow<B>, QuestionError>,
    ) -> Result<Ended<C, B>, QuestionError> {
        let start = || Collecting { scan: self, collector: start(), kept: Vec::new() };
        let ended = self.run(segment, longest, start, |part, done| {
            let flow = merge(part);
            self.questions.trees.report(done);
            flow
        })?;
        Ok(ended.map(|worker| worker.collector))
    }

    fn hand_on(
        &self,
        batch: Batch,
        columns: &mut Columns,
        kept: &mut Vec<u32>,
        sink: &mut dyn Sink,
    ) -> Result<(), QuestionError> {
        let (all, mut doubtful) = (columns.start(batch), false);
        let mut rows = all;
        if let Some(condition) = self.condition {
            columns.evaluate(condition, batch, &all);
            let meets = columns.numbers(condition);
            if !any(meets, |meets| meets != 0.0) {
                return Ok(());
            }
            doubtful = any(meets, f64::is_nan);
            select(meets, None, kept, |meets| meets.abs() > 0.0);
            rows = columns.narrow(&all, kept);
        }
        for output in &self.outputs {
            columns.evaluate(output.id, batch, &rows);
            doubtful |= output.kind != Type::Sequence && columns.has_doubt(output.id, &rows);
        }
        let table = Table { batch, rows: rows.list, columns, outputs: &self.outputs };
        if doubtful || !sink.block(&table) {
            self.one_by_one(&table, sink)?;
        }
        Ok(())
    }

    /// Hands on a block's trees in canonical order, and works out exactly what is in doubt.
    fn one_by_one(&self, table: &Table, sink: &mut dyn Sink) -> Result<(), QuestionError> {
        let (batch, meets) = (table.batch, self.condition.map(|id| table.columns.numbers(id)));
        let (mut rows, mut key, mut ends) = (Vec::new(), Vec::new(), Vec::new());
        batch.block.each_row(|row| {
            rows.extend(meets.is_none_or(|meets| meets[row] != 0.0).then_some(row))
        });
        for row in rows {
            key.clear();
            ends.clear();
            let mut push = |output| {
                let is_quick = table.push(output, row, &mut key);
                ends.push(key.len());
                is_quick
            };
            let is_quick = meets.is_none_or(|meets| !meets[row].is_nan())
                && (0..self.outputs.len()).all(&mut push);
            if is_quick || self.exactly(batch.weights(row, &mut [0; _]), &mut key, &mut ends)? {
                sink.tree(Row { batch, row, key: &key, ends: &ends });
            }
        }
        Ok(())
    }

    /// Whether a tree meets the conditions. If so, it sets the key.
    fn exactly(
        &self,
        weights: &[u8],
        key: &mut Vec<Word>,
        ends: &mut Vec<usize>,
    ) -> Result<bool, QuestionError> {
        let mut single = Single::new(&self.plan.program, weights);
        if !self.meets(&mut single, weights)? {
            return Ok(false);
        }
        key.clear();
        ends.clear();
        for output in 0..self.outputs.len() {
            self.push_exact(output, &mut single, weights, key)?;
            ends.push(key.len());
        }
        Ok(true)
    }
}
