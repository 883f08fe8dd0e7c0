//! Going through the trees that meet some conditions, with the values of some expressions.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;

use super::Questions;
use super::error::QuestionError;
use super::key::{self, Word};
use crate::error::Error;
use crate::expression::{Columns, Expression, Fault, Id, Plan, Program, Single, any, each, select};
use crate::fold::{Block, appetite_for_summaries};
use crate::generate::{Appetite, Run, Weights};
use crate::invariant::Batch;
use crate::parallel::Paced;
use crate::tree::{Kind, MAX_ORDER, Tree};
use crate::value::{Type, Value};

/// What all workers' columns together may take.
const WORKERS_BYTES: usize = 128 << 20;
/// Beyond this many and the CPUs, more workers would only take memory.
const WORKERS_ANYWHERE: usize = 4;
const BATCHES: usize = 3;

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
    columns: &'a Columns<'a>,
    outputs: &'a [Output<'a>],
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

struct Output<'a> {
    expression: &'a Expression,
    id: Id,
    kind: Type,
}

pub(super) struct Scan<'a> {
    questions: &'a Questions,
    plan: Plan,
    conditions: Vec<Output<'a>>,
    /// All of them together.
    condition: Option<Id>,
    outputs: Vec<Output<'a>>,
    /// The outputs by which trees are grouped.
    grouped: Range<usize>,
}

impl<'a> Scan<'a> {
    pub fn new(
        questions: &'a Questions,
        outputs: &'a [Expression],
        grouped: Range<usize>,
    ) -> Result<Self, QuestionError> {
        questions.conditions.iter().try_for_each(Expression::check_number)?;
        outputs[grouped.clone()].iter().try_for_each(Expression::check_discrete)?;
        let mut program = Program::default();
        let mut add = |expression: &'a Expression| Output {
            expression,
            id: expression.add_to(&mut program),
            kind: expression.kind(),
        };
        let conditions = Vec::from_iter(questions.conditions.iter().map(&mut add));
        let outputs = outputs.iter().map(add).collect();
        let condition = program.all_of(conditions.iter().map(|condition| condition.id));
        if program.needs_root() && questions.trees.family().kind() == Kind::Free {
            return Err(Error::NeedsRoot { filter: "height" }.into());
        }
        let plan = Plan::new(program, questions.trees.order());
        Ok(Self { questions, plan, conditions, condition, outputs, grouped })
    }

    fn workers(&self) -> usize {
        let threads = rayon::current_num_threads().min(num_cpus::get().max(WORKERS_ANYWHERE));
        threads.min(WORKERS_BYTES / self.plan.worker_bytes().max(1)).max(1)
    }

    /// How many units of work can be done and not yet taken.
    pub fn units_in_hand(&self) -> usize {
        self.workers() * BATCHES
    }

    /// The values of all outputs for one tree.
    pub fn values(&self, weights: &[u8]) -> Result<Vec<Value>, QuestionError> {
        let mut single = Single::new(&self.plan.program, weights);
        self.outputs.iter().map(|output| output.value(&mut single, weights)).collect()
    }

    /// Gives `merge` each unit's part, in order, until it breaks. A unit has at most `longest` trees.
    /// Without a break, it returns the collectors.
    pub fn run<C: Collector, B>(
        &self,
        longest: u64,
        start: impl Fn() -> C + Sync,
        mut merge: impl FnMut(&mut C::Part) -> Result<ControlFlow<B>, QuestionError>,
    ) -> Result<ControlFlow<B, Vec<C>>, QuestionError> {
        let trees = &self.questions.trees;
        let appetite = appetite_for_summaries(self.plan.summaries());
        // Columns need their share of the core's cache too.
        let rows = appetite_for_summaries(2 * self.plan.summaries()).rows;
        let source = trees.source(Appetite {
            rows,
            endings: self.plan.endings(),
            steady: false,
            ..appetite
        });
        let (workers, outcome) =
            Paced { source: &source, workers: self.workers(), batches: BATCHES, longest }.run(
                || (Worker::new(self), start()),
                |(worker, collector),
                 (part, error): &mut (C::Part, Option<QuestionError>),
                 feed| {
                    let mut sink = Pair(collector, part);
                    feed(&mut |prefix, run| match worker.run(prefix, run, &mut sink) {
                        Ok(()) => Continue(()),
                        Err(cause) => {
                            *error = Some(cause);
                            Break(())
                        }
                    });
                    collector.end_unit(part);
                },
                |(part, error), done| {
                    let flow = merge(part)
                        .map_or_else(|error| Break(Err(error)), |flow| flow.map_break(Ok));
                    trees.report(done);
                    flow?;
                    error.take().map_or(Continue(()), |error| Break(Err(error)))
                },
            )?;
        let collectors = || Continue(workers.into_iter().map(|(_, collector)| collector).collect());
        Ok(outcome.transpose()?.map_or_else(collectors, Break))
    }
}

impl Output<'_> {
    fn value(&self, single: &mut Single, weights: &[u8]) -> Result<Value, QuestionError> {
        single.value(self.id).map_err(|fault| self.blame(fault, weights))
    }

    fn blame(&self, fault: Fault, weights: &[u8]) -> QuestionError {
        QuestionError::NoValue {
            expression: self.expression.clone(),
            tree: Tree::from_canonical(weights.into()),
            fault,
        }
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

struct Worker<'a> {
    scan: &'a Scan<'a>,
    columns: Columns<'a>,
    block: Block,
    run_number: u64,
    chunk: usize,
    kept: Vec<u32>,
}

impl<'a> Worker<'a> {
    fn new(scan: &'a Scan) -> Self {
        let (columns, chunk) = (Columns::new(&scan.plan), scan.plan.chunk());
        Self { scan, columns, block: Block::default(), run_number: 0, chunk, kept: Vec::new() }
    }

    fn run(
        &mut self,
        prefix: &Weights,
        run: &Run,
        sink: &mut dyn Sink,
    ) -> Result<(), QuestionError> {
        self.run_number += 1;
        let mut tails = run.pairs.tails();
        let most = self.scan.plan.rows_for(run.len() / tails.len());
        while !tails.is_empty() {
            self.block.take(&run.pairs, &mut tails, self.chunk, most);
            if self.block.len() > 0 {
                self.block(prefix, run, sink)?;
            }
        }
        Ok(())
    }

    fn block(
        &mut self,
        prefix: &Weights,
        run: &Run,
        sink: &mut dyn Sink,
    ) -> Result<(), QuestionError> {
        let Self { scan, columns, kept, .. } = self;
        let batch = Batch { prefix, run, run_number: self.run_number, block: &self.block };
        let (all, mut doubtful) = (columns.start(batch), false);
        let mut rows = all;
        if let Some(condition) = scan.condition {
            columns.evaluate(condition, batch, &all);
            let meets = columns.numbers(condition);
            if !any(meets, |meets| meets != 0.0) {
                return Ok(());
            }
            doubtful = any(meets, f64::is_nan);
            select(meets, None, kept, |meets| meets.abs() > 0.0);
            rows = columns.narrow(&all, kept);
        }
        for output in &scan.outputs {
            columns.evaluate(output.id, batch, &rows);
            doubtful |= output.kind != Type::Sequence && columns.has_doubt(output.id, &rows);
        }
        let table = Table { batch, rows: rows.list, columns, outputs: &scan.outputs };
        if doubtful || !sink.block(&table) {
            scan.one_by_one(&table, sink)?;
        }
        Ok(())
    }
}

impl Scan<'_> {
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
        for condition in &self.conditions {
            if !condition.value(&mut single, weights)?.is_true() {
                return Ok(false);
            }
        }
        key.clear();
        ends.clear();
        for (index, output) in self.outputs.iter().enumerate() {
            let value = output.value(&mut single, weights)?;
            if self.grouped.contains(&index) && value.kind() != output.kind {
                return Err(output.blame(Fault::NotAnInteger, weights));
            }
            key::push(key, output.kind, &value);
            ends.push(key.len());
        }
        Ok(true)
    }
}
