//! Handing the trees that meet the conditions to a collector: a block at once, or one at a time.

use std::ops::ControlFlow;

use super::{BlockReader, Output, Scan};
use crate::expression::columns::Columns;
use crate::expression::select::{any, each, select};
use crate::invariant::column::Batch;
use crate::parallel::{Ended, Segment};
use crate::question::error::QuestionError;
use crate::value::Type;
use crate::value::exact::Exact;
use crate::value::key::{self, Word};

/// What one worker does with the trees that meet the conditions, which it meets in canonical order.
pub(in crate::question) trait Collector: Send {
    /// What the worker hands to the sink after each unit.
    type UnitResult: Default + Send;

    /// Takes a block in which no number is NaN. If this returns false, the trees come one at a time instead.
    fn block(&mut self, kept: &mut KeptRows) -> Result<bool, QuestionError>;

    /// Takes one tree. It must ask for each output that is not quick, so that no fault goes unnoticed.
    fn tree(
        &mut self,
        kept: &mut KeptRows,
        row: usize,
        result: &mut Self::UnitResult,
    ) -> Result<(), QuestionError>;

    fn end_unit(&mut self, _: &mut Self::UnitResult) {}
}

/// The rows of a block that meet the conditions, with the outputs evaluated for them.
pub(in crate::question) struct KeptRows<'a, 'c> {
    pub batch: Batch<'a>,
    /// Ascending, or `None` for all.
    pub rows: Option<&'a [u32]>,
    pub columns: &'a mut Columns<'c>,
    pub outputs: &'a [Output<'a>],
}

impl KeptRows<'_, '_> {
    pub fn len(&self) -> usize {
        self.rows.map_or(self.batch.len(), <[u32]>::len)
    }

    /// Shows `visit` each kept row, in no special order.
    #[inline(always)]
    pub fn each(&self, visit: impl FnMut(usize)) {
        each(self.rows, self.batch.len(), visit);
    }

    fn in_canonical_order(&self) -> Vec<usize> {
        let (mut is_kept, mut rows) =
            (vec![false; self.batch.len()], Vec::with_capacity(self.len()));
        self.each(|row| is_kept[row] = true);
        self.batch.block.each_row(|row| rows.extend(is_kept[row].then_some(row)));
        rows
    }

    /// An output's column, with all the block's rows.
    pub fn numbers(&self, output: usize) -> &[f64] {
        self.columns.numbers(self.outputs[output].id)
    }

    /// Appends an output's quick value to a key. Returns false, and appends nothing, if there is none.
    #[inline]
    pub fn push_quick(&self, output: usize, row: usize, key: &mut Vec<Word>) -> bool {
        match self.outputs[output] {
            Output { kind: Type::Sequence, id, .. } => {
                self.columns.terms(id, row).map(|terms| key::push_terms(key, terms)).is_some()
            }
            Output { id, .. } => {
                let quick = Some(self.columns.numbers(id)[row]).filter(|quick| !quick.is_nan());
                quick.map(|quick| key.push(key::word(quick))).is_some()
            }
        }
    }

    /// An output's exact value for one row.
    pub fn exact(&mut self, output: usize, row: usize) -> Result<Exact, QuestionError> {
        let (output, batch) = (&self.outputs[output], self.batch);
        self.columns
            .exact(output.id, batch, row)
            .map_err(|fault| output.blame(fault, batch.tree(row)))
    }
}

/// A collector with its unit's result, so that the code that feeds it is compiled once for all questions.
trait AnyCollector {
    fn block(&mut self, kept: &mut KeptRows) -> Result<bool, QuestionError>;
    fn tree(&mut self, kept: &mut KeptRows, row: usize) -> Result<(), QuestionError>;
}

impl<C: Collector> AnyCollector for (&mut C, &mut C::UnitResult) {
    fn block(&mut self, kept: &mut KeptRows) -> Result<bool, QuestionError> {
        self.0.block(kept)
    }

    fn tree(&mut self, kept: &mut KeptRows, row: usize) -> Result<(), QuestionError> {
        self.0.tree(kept, row, self.1)
    }
}

struct Collecting<'a, C> {
    scan: &'a Scan<'a>,
    collector: C,
    kept: Vec<u32>,
}

impl<C: Collector> BlockReader for Collecting<'_, C> {
    type UnitResult = C::UnitResult;

    fn block(
        &mut self,
        batch: Batch,
        columns: &mut Columns,
        result: &mut C::UnitResult,
    ) -> Result<(), QuestionError> {
        self.scan.feed(batch, columns, &mut self.kept, &mut (&mut self.collector, result))
    }

    fn end_unit(&mut self, result: &mut C::UnitResult) {
        self.collector.end_unit(result);
    }
}

impl Scan<'_> {
    /// Like [`run`](Self::run), for collectors. It also reports the progress.
    pub fn collect<C: Collector>(
        &self,
        segment: Segment,
        longest: u64,
        start: impl Fn() -> C + Sync,
        mut merge: impl FnMut(&mut C::UnitResult) -> Result<ControlFlow<()>, QuestionError>,
    ) -> Result<Ended<C>, QuestionError> {
        let start = || Collecting { scan: self, collector: start(), kept: Vec::new() };
        let ended = self.run(segment, longest, &start, &mut |result, trees| {
            let flow = merge(result);
            self.questions.trees.report(trees);
            flow
        })?;
        Ok(ended.map(|worker| worker.collector))
    }

    /// Evaluates a block, and gives the collector the rows that meet the conditions.
    fn feed(
        &self,
        batch: Batch,
        columns: &mut Columns,
        list: &mut Vec<u32>,
        collector: &mut dyn AnyCollector,
    ) -> Result<(), QuestionError> {
        let (all, mut checked) = (columns.start(batch), Ok(()));
        let mut rows = all;
        if self.watched.is_none() && self.questions.is_where_unmet() {
            // All the watched conditions have become filters, which these trees have passed.
            self.questions.note_where_met(true);
        }
        if let Some(condition) = self.condition {
            columns.evaluate(condition, batch, &all);
            if let Some((watch, watched)) = self.questions.unmet_watch().zip(self.watched) {
                // If the watch is on all the conditions, the kept rows tell.
                columns.evaluate(watched, batch, &all);
                if watched != condition && self.any_meets(watched, batch, columns) {
                    watch.note(true);
                }
            }
            let meets = columns.numbers(condition);
            if !any(meets, |meets| meets != 0.0) {
                return Ok(());
            }
            match any(meets, f64::is_nan) {
                true => checked = self.select_exactly(batch, meets, list),
                false => select(meets, None, list, |meets| meets != 0.0),
            }
            if list.is_empty() {
                return checked;
            }
            if let Some(watch) = self.questions.unmet_watch() {
                watch.note(true);
            }
            rows = columns.narrow(&all, list);
        }
        let mut has_unknown = false;
        for output in &self.outputs {
            columns.evaluate(output.id, batch, &rows);
            has_unknown |= output.kind != Type::Sequence && columns.has_unknown(output.id, &rows);
        }
        let mut kept = KeptRows { batch, rows: rows.list, columns, outputs: &self.outputs };
        if has_unknown || !collector.block(&mut kept)? {
            kept.in_canonical_order()
                .into_iter()
                .try_for_each(|row| collector.tree(&mut kept, row))?;
        }
        checked
    }

    /// Sets `list` to the rows that meet the conditions, and works out those whose quick value is NaN. At a
    /// fault, `list` has the rows of the trees that come before it.
    fn select_exactly(
        &self,
        batch: Batch,
        meets: &[f64],
        list: &mut Vec<u32>,
    ) -> Result<(), QuestionError> {
        let mut checked = Ok(());
        list.clear();
        batch.block.each_row(|row| {
            let is_kept = match meets[row] {
                _ if checked.is_err() => false,
                unknown if unknown.is_nan() => self.meets(batch, row).unwrap_or_else(|fault| {
                    checked = Err(fault);
                    false
                }),
                quick => quick != 0.0,
            };
            list.extend(is_kept.then_some(row as u32));
        });
        list.sort_unstable();
        checked
    }
}
