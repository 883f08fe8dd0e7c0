//! A plan's quick values for a block of trees, a column at a time.
//!
//! Cheap nodes are worked out for all rows, and costly ones only for the rows that the conditions above
//! them leave. Within a block, a row of a column that has once been right stays right.

mod operate;
mod settle;
pub(super) mod terms;

use std::mem::take;

use self::settle::Settler;
use super::plan::{ColumnPlan, Step};
use super::program::{Id, Node};
use super::select::{any, bounds, select};
use crate::invariant::column::{Batch, Column, Values};
use crate::kernel::accelerated;
use crate::value::Type;
use crate::value::estimate::{ErrorBound, Estimate};

/// Some of a block's rows.
#[derive(Clone, Copy)]
pub(crate) struct RowSet<'a> {
    /// Ascending, or `None` for all.
    pub list: Option<&'a [u32]>,
    /// Identifies the set. Later sets have larger stamps.
    stamp: u64,
    /// The set that this one was chosen from.
    outer: Option<&'a RowSet<'a>>,
}

impl RowSet<'_> {
    fn is_within(&self, stamp: u64) -> bool {
        self.stamp == stamp || self.outer.is_some_and(|outer| outer.is_within(stamp))
    }
}

/// One node's column.
struct NodeColumn<'a> {
    /// What fills it, if the node is an invariant.
    invariant: Option<Box<dyn Column<Values> + 'a>>,
    /// The quick values, with a number for each row of the block, once the node has been asked for.
    values: Values,
    /// For a true real that an operator makes or reads, the error of each number.
    errors: Vec<f64>,
    /// For any other node, the bound that covers all its numbers.
    error_bound: Option<ErrorBound>,
    /// For a decision, the rows of this block that were settled exactly.
    settled: Vec<(usize, Estimate)>,
    /// Whether an operator reads the `errors`.
    is_input: bool,
    /// The stamp of the rows for which it was last worked out.
    stamp: u64,
    spare_rows: Vec<u32>,
}

/// One worker's columns.
pub(crate) struct Columns<'a> {
    plan: &'a ColumnPlan,
    nodes: Vec<NodeColumn<'a>>,
    settler: Settler<'a>,
    /// The errors of exact numbers.
    zeros: Vec<f64>,
    last_stamp: u64,
    /// The stamp of all the block's rows, and their number.
    block_stamp: u64,
    len: usize,
}

impl<'a> Columns<'a> {
    /// It remembers up to `remembered` exact values, which spare later trees the same work.
    pub fn new(plan: &'a ColumnPlan, remembered: usize) -> Self {
        let column = |(id, step): (Id, &'a Step)| NodeColumn {
            invariant: if let Step::Column(source) = step { Some(source.worker()) } else { None },
            values: Values::default(),
            errors: Vec::new(),
            error_bound: match step {
                _ if plan.program.kind(id) != Type::Real && !matches!(step, Step::Constant(_)) => {
                    Some(ErrorBound::default())
                }
                Step::Column(source) if !source.lists_errors() => Some(source.error_bound()),
                _ => None,
            },
            is_input: plan.program.nodes.iter().any(|(node, _)| node.inputs().contains(&id)),
            settled: Vec::new(),
            stamp: 0,
            spare_rows: Vec::new(),
        };
        let (nodes, settler) =
            (plan.steps.iter().enumerate().map(column).collect(), Settler::new(plan, remembered));
        Self { plan, nodes, settler, zeros: Vec::new(), last_stamp: 0, block_stamp: 0, len: 0 }
    }

    /// Moves on to a block, and returns all its rows.
    pub fn start(&mut self, batch: Batch) -> RowSet<'static> {
        self.start_rows(batch.len())
    }

    fn start_rows(&mut self, len: usize) -> RowSet<'static> {
        self.last_stamp += 1;
        (self.block_stamp, self.len) = (self.last_stamp, len);
        self.zeros.resize(self.zeros.len().max(self.len), 0.0);
        self.all_rows()
    }

    fn all_rows(&self) -> RowSet<'static> {
        RowSet { list: None, stamp: self.block_stamp, outer: None }
    }

    /// The set of the rows in `list`, which are some of `outer`'s.
    pub fn narrow<'r>(&mut self, outer: &'r RowSet<'r>, list: &'r [u32]) -> RowSet<'r> {
        if list.len() == outer.list.map_or(self.len, <[u32]>::len) {
            return *outer;
        }
        self.last_stamp += 1;
        RowSet { list: Some(list), stamp: self.last_stamp, outer: Some(outer) }
    }

    #[inline]
    pub fn numbers(&self, id: Id) -> &[f64] {
        &self.nodes[id].values.numbers[..self.len]
    }

    /// One row of a number, with its error.
    #[inline]
    pub fn estimate(&self, id: Id, row: usize) -> Estimate {
        let (NodeColumn { errors, error_bound, .. }, value) =
            (&self.nodes[id], self.numbers(id)[row]);
        error_bound
            .map_or_else(|| Estimate { value, error: errors[row] }, |bound| bound.around(value))
    }

    /// A margin that covers the errors of these rows of a number, whose values lie within `ends`.
    pub fn margin(&self, id: Id, rows: Option<&[u32]>, ends: [f64; 2]) -> f64 {
        let (NodeColumn { errors, error_bound, .. }, value) =
            (&self.nodes[id], ends[0].abs().max(ends[1].abs()));
        let listed = || Estimate { value, error: bounds(&errors[..self.len], rows)[1] };
        error_bound.map_or_else(listed, |bound| bound.around(value)).margin()
    }

    /// Whether any of these rows of a number is NaN, and so has to be worked out exactly.
    pub fn has_unknown(&self, id: Id, rows: &RowSet) -> bool {
        let numbers = self.numbers(id);
        any(numbers, f64::is_nan)
            && rows.list.is_none_or(|list| list.iter().any(|&row| numbers[row as usize].is_nan()))
    }

    /// One row of a sequence, unless it has to be worked out exactly.
    #[inline]
    pub fn terms(&self, id: Id, row: usize) -> Option<impl Iterator<Item = f64>> {
        self.plan.has_sequences(id).then(|| self.nodes[id].values.sequences.get(row))?
    }

    /// Makes these rows of a node's column right.
    pub fn evaluate(&mut self, id: Id, batch: Batch, rows: &RowSet) {
        let (plan, all) = (self.plan, self.all_rows());
        let (rows, stamp) = (if plan.is_costly[id] { rows } else { &all }, self.nodes[id].stamp);
        if stamp == self.block_stamp || rows.is_within(stamp) {
            return;
        }
        match (&plan.steps[id], plan.program.node(id)) {
            (Step::Constant(_) | Step::Column(_), _) => {}
            (_, &Node::If([condition, then, otherwise])) => {
                self.evaluate(condition, batch, rows);
                self.branch([id, condition, then], batch, rows, |condition| condition.abs() > 0.0);
                self.branch([id, condition, otherwise], batch, rows, |condition| condition == 0.0);
            }
            (_, node) => node.inputs().iter().for_each(|&input| self.evaluate(input, batch, rows)),
        }
        self.fill(id, batch, rows);
        self.nodes[id].stamp = rows.stamp;
    }

    /// Evaluates one branch of the conditional `id`, for the rows that take it.
    fn branch(
        &mut self,
        [id, condition, branch]: [Id; 3],
        batch: Batch,
        rows: &RowSet,
        takes: impl Fn(f64) -> bool,
    ) {
        if branch == condition {
            return;
        }
        if !any(self.numbers(condition), &takes) {
            return self.lengthen(branch);
        }
        if !self.plan.is_costly[branch] {
            return self.evaluate(branch, batch, rows);
        }
        let mut list = take(&mut self.nodes[id].spare_rows);
        select(self.numbers(condition), rows.list, &mut list, takes);
        let chosen = self.narrow(rows, &list);
        if list.is_empty() {
            self.lengthen(branch)
        } else {
            self.evaluate(branch, batch, &chosen)
        }
        self.nodes[id].spare_rows = list;
    }

    /// Makes a node's column as long as the block. For a constant, that fills it.
    fn lengthen(&mut self, id: Id) {
        let NodeColumn { values: Values { numbers, .. }, errors, .. } = &mut self.nodes[id];
        let filler = if let Step::Constant(value) = self.plan.steps[id] {
            value
        } else {
            Estimate::exact(0.0)
        };
        numbers.resize(numbers.len().max(self.len), filler.value);
        errors.resize(errors.len().max(self.len), filler.error);
    }

    /// Works out a node whose inputs are ready.
    #[inline(never)]
    fn fill(&mut self, id: Id, batch: Batch, rows: &RowSet) {
        let NodeColumn { invariant, values, errors, error_bound, is_input, stamp, .. } =
            &mut self.nodes[id];
        let Some(invariant) = invariant else {
            self.lengthen(id);
            self.operate(id, rows);
            if self.plan.decides[id]
                && self.plan.program.common_kind(self.plan.program.node(id).inputs()) == Type::Real
            {
                self.settle(id, batch, rows);
            }
            return;
        };
        let kind = self.plan.program.kind(id);
        if kind == Type::Sequence && *stamp < self.block_stamp {
            values.sequences.reset(self.len);
        }
        invariant.fill(batch, rows.list, values);
        if error_bound.is_none() {
            errors.clone_from(&values.errors);
        } else if let (Type::Real, true, Some(bound)) = (kind, is_input, *error_bound) {
            errors.clear();
            accelerated(
                errors,
                #[inline(always)]
                |errors| {
                    errors.extend(values.numbers.iter().map(|&value| bound.around(value).error))
                },
            );
        }
    }
}
