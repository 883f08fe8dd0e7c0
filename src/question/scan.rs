//! Going through the trees in blocks, each with the columns of some conditions and other expressions.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::Questions;
use super::error::QuestionError;
use super::key::{self, Word};
use crate::error::Error;
use crate::expression::{Columns, Expression, Fault, Id, Plan, Program, Single};
use crate::fold::{Block, budget_for_summaries};
use crate::generate::{Run, Source, TableBudget, Weights};
use crate::invariant::Batch;
use crate::parallel::{Ended, Paced, Segment};
use crate::tree::{Kind, Tree};
use crate::value::{Type, Value};

/// What all workers' columns together may take.
const WORKERS_BYTES: usize = 128 << 20;
/// Beyond this many and the CPUs, more workers would only take memory.
const WORKERS_ANYWHERE: usize = 4;
const BATCHES: usize = 3;
/// Where few of a run's trees are wanted, starting it is the main cost. This allows forests of 12 vertices.
const SPARSE_ROWS: usize = 13_000;

/// What one worker does with its blocks. It meets them in canonical order.
pub(super) trait Reader: Send {
    /// What it hands on after each unit.
    type Part: Default + Send;

    /// The columns have not been started.
    fn block(
        &mut self,
        batch: Batch,
        columns: &mut Columns,
        part: &mut Self::Part,
    ) -> Result<(), QuestionError>;

    fn end_unit(&mut self, part: &mut Self::Part);
}

pub(super) struct Output<'a> {
    expression: &'a Expression,
    pub id: Id,
    pub kind: Type,
}

pub(super) struct Scan<'a> {
    pub questions: &'a Questions,
    pub plan: Plan,
    conditions: Vec<Output<'a>>,
    /// All of them together.
    pub condition: Option<Id>,
    pub outputs: Vec<Output<'a>>,
    /// The outputs by which trees are grouped.
    grouped: Range<usize>,
    pub workers: usize,
    table_budget: TableBudget,
    /// A power of two. No block has tails from two chunks of this many.
    chunk: usize,
    /// The plan's summaries belong to its tables, so all segments share it.
    source: OnceLock<Arc<Source>>,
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
        let threads = rayon::current_num_threads().min(num_cpus::get().max(WORKERS_ANYWHERE));
        let workers = threads.min(WORKERS_BYTES / plan.worker_bytes().max(1)).max(1);
        let (table_budget, chunk, source) = (table_budget(&plan, 0), plan.chunk(), OnceLock::new());
        Ok(Self {
            questions,
            plan,
            conditions,
            condition,
            outputs,
            grouped,
            workers,
            table_budget,
            chunk,
            source,
        })
    }

    /// For a reader that wants few rows, and has folds of its own: each with the bytes of a summary, and
    /// the rows of a chunk. All tables must fit in `bytes`.
    pub fn allow_for(&mut self, folds: &[(usize, usize)], bytes: usize) {
        let more: usize = folds.iter().map(|fold| fold.0).sum();
        let most_rows = bytes / 3 / (self.plan.summaries() + more).max(64);
        let usual = table_budget(&self.plan, more);
        self.table_budget =
            TableBudget { bytes, most_rows, rows: usual.rows.max(SPARSE_ROWS), ..usual };
        self.chunk = folds.iter().map(|fold| fold.1).fold(self.chunk, usize::min);
    }

    /// How many units of work can be done and not yet taken.
    pub fn units_in_hand(&self) -> usize {
        self.workers * BATCHES
    }

    /// The values of all outputs for one tree.
    pub fn values(&self, weights: &[u8]) -> Result<Vec<Value>, QuestionError> {
        let mut single = Single::new(&self.plan.program, weights);
        self.outputs.iter().map(|output| output.value(&mut single, weights)).collect()
    }

    /// Whether one tree meets the conditions.
    pub fn meets(&self, single: &mut Single, weights: &[u8]) -> Result<bool, QuestionError> {
        for condition in &self.conditions {
            if !condition.value(single, weights)?.is_true() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Appends an output's value for one tree to a key.
    pub fn push_exact(
        &self,
        index: usize,
        single: &mut Single,
        weights: &[u8],
        key: &mut Vec<Word>,
    ) -> Result<(), QuestionError> {
        let output = &self.outputs[index];
        let value = output.value(single, weights)?;
        if self.grouped.contains(&index) && value.kind() != output.kind {
            return Err(output.blame(Fault::NotAnInteger, weights));
        }
        key::push(key, output.kind, &value);
        Ok(())
    }

    /// Gives `merge` each unit's part and its number of trees, in order, until it breaks. A unit has at
    /// most `longest` trees.
    pub fn run<R: Reader, B>(
        &self,
        segment: Segment,
        longest: u64,
        start: impl Fn() -> R + Sync,
        mut merge: impl FnMut(&mut R::Part, u64) -> Result<ControlFlow<B>, QuestionError>,
    ) -> Result<Ended<R, B>, QuestionError> {
        let source = self.source.get_or_init(|| self.questions.trees.source(self.table_budget));
        let mut failure = None;
        let ended = Paced { source, workers: self.workers, batches: BATCHES, longest }.run(
            segment,
            || (Worker::new(self), start()),
            |(worker, reader), (part, error): &mut (R::Part, Option<QuestionError>), feed| {
                let mut read =
                    |batch: Batch, columns: &mut Columns| reader.block(batch, columns, part);
                feed(&mut |prefix, run| match worker.run(prefix, run, &mut read) {
                    Ok(()) => Continue(()),
                    Err(cause) => {
                        *error = Some(cause);
                        Break(())
                    }
                });
                reader.end_unit(part);
            },
            |(part, error), done| {
                failure = match merge(part, done) {
                    Ok(Break(outcome)) => return Break(Some(outcome)),
                    Ok(Continue(())) => error.take(),
                    Err(error) => Some(error),
                };
                if failure.is_some() { Break(None) } else { Continue(()) }
            },
        )?;
        let Ended { workers, trees, is_last, broken } = ended.map(|(_, reader)| reader);
        failure.map_or(Ok(Ended { workers, trees, is_last, broken: broken.flatten() }), Err)
    }
}

/// `more` is what other folds' summaries take.
fn table_budget(plan: &Plan, more: usize) -> TableBudget {
    let summaries = plan.summaries() + more;
    // Columns need their share of the core's cache too.
    let rows = budget_for_summaries(2 * summaries).rows;
    TableBudget { rows, endings: plan.endings(), steady: false, ..budget_for_summaries(summaries) }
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

struct Worker<'a> {
    scan: &'a Scan<'a>,
    columns: Columns<'a>,
    block: Block,
    run_number: u64,
}

type Read<'a> = dyn FnMut(Batch, &mut Columns) -> Result<(), QuestionError> + 'a;

impl<'a> Worker<'a> {
    fn new(scan: &'a Scan) -> Self {
        Self { scan, columns: Columns::new(&scan.plan), block: Block::default(), run_number: 0 }
    }

    fn run(&mut self, prefix: &Weights, run: &Run, read: &mut Read) -> Result<(), QuestionError> {
        self.run_number += 1;
        let mut tails = run.pairs.tails();
        let most = self.scan.plan.rows_for(run.len() / tails.len());
        while !tails.is_empty() {
            self.block.take(&run.pairs, &mut tails, self.scan.chunk, most);
            if self.block.len() > 0 {
                let batch = Batch { prefix, run, run_number: self.run_number, block: &self.block };
                read(batch, &mut self.columns)?;
            }
        }
        Ok(())
    }
}
