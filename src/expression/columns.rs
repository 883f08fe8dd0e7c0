//! A plan's quick values for a block of trees, a column at a time.
//!
//! Cheap nodes are worked out for all rows, and costly ones only for those that the conditions above
//! them leave. Within a block, a row of a column that has once been right stays right.

use std::mem::take;

use super::kernels;
use super::plan::{Plan, Step};
use super::program::{Comparison, Id, Node};
use super::readings;
use super::search::{any, each, select};
use crate::invariant::{Batch, Former, NumberColumn, SequenceColumn, Sequences};
use crate::value::Type;

/// Some of a block's rows.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    /// Ascending, or `None` for all.
    pub list: Option<&'a [u32]>,
    stamp: u64,
    /// What they were chosen from.
    outer: Option<&'a Rows<'a>>,
}

impl Rows<'_> {
    fn is_within(&self, stamp: u64) -> bool {
        self.stamp == stamp || self.outer.is_some_and(|outer| outer.is_within(stamp))
    }
}

enum Source<'a> {
    Numbers(Box<dyn NumberColumn + 'a>),
    Sequences(Box<dyn SequenceColumn + 'a>),
    None,
}

struct Cell<'a> {
    source: Source<'a>,
    /// At least as long as the block, once it has been asked for.
    numbers: Vec<f64>,
    sequences: Sequences,
    /// That of the rows for which it was last worked out.
    stamp: u64,
    spare_rows: Vec<u32>,
}

/// One worker's columns.
pub(crate) struct Columns<'a> {
    plan: &'a Plan,
    cells: Vec<Cell<'a>>,
    former: Former,
    /// The last stamp given out, and that of all the block's rows.
    stamp: u64,
    all: u64,
    len: usize,
}

impl<'a> Columns<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let cell = |step: &'a Step| Cell {
            source: match step {
                Step::Numbers(fold) => Source::Numbers(fold.column()),
                Step::Sequences(fold) => Source::Sequences(fold.column()),
                _ => Source::None,
            },
            numbers: Vec::new(),
            sequences: Sequences::default(),
            stamp: 0,
            spare_rows: Vec::new(),
        };
        let cells = plan.steps.iter().map(cell).collect();
        Self { plan, cells, former: Former::new(plan.order), stamp: 0, all: 0, len: 0 }
    }

    /// Moves on to a block, and returns all its rows.
    pub fn start(&mut self, batch: Batch) -> Rows<'static> {
        self.stamp += 1;
        (self.all, self.len) = (self.stamp, batch.len());
        Rows { list: None, stamp: self.all, outer: None }
    }

    pub fn narrow<'r>(&mut self, outer: &'r Rows<'r>, list: &'r [u32]) -> Rows<'r> {
        if list.len() == outer.list.map_or(self.len, <[u32]>::len) {
            return *outer;
        }
        self.stamp += 1;
        Rows { list: Some(list), stamp: self.stamp, outer: Some(outer) }
    }

    #[inline]
    pub fn numbers(&self, id: Id) -> &[f64] {
        &self.cells[id].numbers[..self.len]
    }

    /// Whether any of these rows of a number has to be worked out exactly.
    pub fn has_doubt(&self, id: Id, rows: &Rows) -> bool {
        let numbers = self.numbers(id);
        any(numbers, f64::is_nan)
            && rows.list.is_none_or(|list| list.iter().any(|&row| numbers[row as usize].is_nan()))
    }

    /// One row of a sequence, unless it has to be worked out exactly.
    #[inline]
    pub fn terms(&self, id: Id, row: usize) -> Option<impl Iterator<Item = f64>> {
        self.plan.has_column(id).then(|| self.cells[id].sequences.get(row))?
    }

    /// Makes these rows of a node's column right.
    pub fn evaluate(&mut self, id: Id, batch: Batch, rows: &Rows) {
        let all = Rows { list: None, stamp: self.all, outer: None };
        let (plan, rows) = (self.plan, if self.plan.costly[id] { rows } else { &all });
        if self.cells[id].stamp == self.all || rows.is_within(self.cells[id].stamp) {
            return;
        }
        match (&plan.steps[id], plan.program.node(id)) {
            (Step::Constant(_), _) => {}
            (_, &Node::If([condition, then, otherwise])) => {
                self.evaluate(condition, batch, rows);
                self.branch([id, condition, then], batch, rows, |condition| condition.abs() > 0.0);
                self.branch([id, condition, otherwise], batch, rows, |condition| condition == 0.0);
            }
            (_, node) => node.inputs().iter().for_each(|&input| self.evaluate(input, batch, rows)),
        }
        self.fill(id, batch, rows);
        self.cells[id].stamp = rows.stamp;
    }

    /// Evaluates one branch of a conditional, for the rows that take it.
    fn branch(
        &mut self,
        [id, condition, branch]: [Id; 3],
        batch: Batch,
        rows: &Rows,
        takes: impl Fn(f64) -> bool,
    ) {
        if branch == condition {
            return;
        }
        if !any(self.numbers(condition), &takes) {
            return self.lengthen(branch);
        }
        if !self.plan.costly[branch] {
            return self.evaluate(branch, batch, rows);
        }
        let mut list = take(&mut self.cells[id].spare_rows);
        select(self.numbers(condition), rows.list, &mut list, takes);
        let chosen = self.narrow(rows, &list);
        if list.is_empty() {
            self.lengthen(branch)
        } else {
            self.evaluate(branch, batch, &chosen)
        }
        self.cells[id].spare_rows = list;
    }

    fn lengthen(&mut self, id: Id) {
        let numbers = &mut self.cells[id].numbers;
        if numbers.len() < self.len {
            numbers.resize(
                self.len,
                if let Step::Constant(value) = self.plan.steps[id] { value } else { 0.0 },
            );
        }
    }

    /// Works out a node whose inputs are ready.
    #[inline(never)]
    fn fill(&mut self, id: Id, batch: Batch, rows: &Rows) {
        let Cell { source, numbers, sequences, stamp, spare_rows } = &mut self.cells[id];
        match source {
            Source::Numbers(source) => return source.fill(batch, numbers),
            Source::Sequences(source) => {
                spare_rows.clear();
                if *stamp < self.all {
                    sequences.reset(self.len);
                    match rows.list {
                        Some(list) => spare_rows.extend_from_slice(list),
                        None => spare_rows.extend(0..self.len as u32),
                    }
                } else {
                    each(rows.list, self.len, |row| {
                        spare_rows.extend((!sequences.has(row)).then_some(row as u32))
                    });
                }
                return source.fill(batch, spare_rows, sequences);
            }
            Source::None => self.lengthen(id),
        }
        let mut numbers = take(&mut self.cells[id].numbers);
        let (column, inputs) = (&mut numbers[..self.len], self.plan.program.node(id).inputs());
        match &self.plan.steps[id] {
            Step::Whole(quick) => self.former.fill(*quick, batch, rows.list, column),
            Step::Function(function) => function.fill(&mut self.former, batch, rows.list, column),
            Step::SlowUnary(apply) => {
                let input = self.numbers(inputs[0]);
                each(rows.list, self.len, |row| column[row] = apply(input[row]));
            }
            Step::SlowBinary(apply) => {
                let [left, right] = [inputs[0], inputs[1]].map(|input| self.numbers(input));
                each(rows.list, self.len, |row| column[row] = apply(left[row], right[row]));
            }
            Step::Operator => self.operate(id, rows, column),
            _ => {}
        }
        self.cells[id].numbers = numbers;
    }

    fn operate(&self, id: Id, rows: &Rows, column: &mut [f64]) {
        let (program, numbers) = (&self.plan.program, |id| self.numbers(id));
        let kind = program.kind(id);
        match *program.node(id) {
            Node::Unary(unary, [input]) => {
                kernels::unary(unary, [program.kind(input), kind], numbers(input), column)
            }
            Node::Binary(binary, inputs) => {
                kernels::binary(binary, kind, inputs.map(numbers), column)
            }
            Node::Compare(comparison, [left, right]) => match program
                .kind(left)
                .with(program.kind(right))
            {
                Type::Sequence => each(rows.list, self.len, |row| {
                    let same = self.same(left, right, row).or_else(|| self.same(right, left, row));
                    column[row] = same.map_or(f64::NAN, |same| {
                        f64::from(same == (comparison == Comparison::Equal))
                    });
                }),
                sides => kernels::compare(comparison, sides, [left, right].map(numbers), column),
            },
            Node::If(inputs) => kernels::choose(inputs.map(numbers), column),
            Node::Read(reading, [sequence]) => {
                readings::quick(reading, &self.cells[sequence].sequences, column)
            }
            Node::Index([sequence, index]) => {
                let (sequences, indices) = (&self.cells[sequence].sequences, numbers(index));
                each(rows.list, self.len, |row| {
                    column[row] = readings::term(sequences, row, indices[row])
                });
            }
            _ => unreachable!("other nodes have steps of their own"),
        }
    }

    fn same(&self, left: Id, right: Id, row: usize) -> Option<bool> {
        let left = self.terms(left, row)?;
        Some(match &self.plan.steps[right] {
            Step::Terms(list) => readings::same(left, list.iter().copied()),
            _ => readings::same(left, self.terms(right, row)?),
        })
    }
}
