//! A program made ready for the trees of one order: how each node gets its column.

use super::kernels::{slow_binary, slow_unary};
use super::program::{Id, Node, Program};
use crate::fold::Block;
use crate::invariant::{
    CATALOGUE, Definition, Folded, Function, NumberColumn, SequenceColumn, TREES, Whole,
};
use crate::value::real::{larger, smaller};
use crate::value::{Type, Value};

/// About what all of a worker's columns of numbers take.
const COLUMNS_BYTES: usize = 512 << 10;
const MOST_ROWS: usize = 2048;
const FEWEST_ROWS: usize = 256;

pub(super) enum Step {
    /// The same for every tree. NaN for what is rare enough to be left to single trees.
    Constant(f64),
    /// A list, which has no column.
    Terms(Vec<f64>),
    Numbers(Box<dyn Folded<dyn NumberColumn>>),
    Sequences(Box<dyn Folded<dyn SequenceColumn>>),
    Whole(Whole),
    Function(Function),
    SlowUnary(fn(f64) -> f64),
    SlowBinary(fn(f64, f64) -> f64),
    /// As its node says, from its inputs' columns.
    Operator,
}

pub(crate) struct Plan {
    pub program: Program,
    pub order: usize,
    pub(super) steps: Vec<Step>,
    /// For each node, whether it or an input is worked out only for the rows that are wanted.
    pub(super) costly: Vec<bool>,
    /// The most rows of a block.
    rows: usize,
}

impl Plan {
    pub fn new(program: Program, order: usize) -> Self {
        let count = program.nodes.len();
        let rows = (COLUMNS_BYTES / 8 / count.max(1)).clamp(FEWEST_ROWS, MOST_ROWS);
        let mut plan = Self { program, order, steps: Vec::new(), costly: Vec::new(), rows };
        for id in 0..count {
            let step = plan.step(id);
            let costly = match step {
                Step::Constant(_) | Step::Terms(_) | Step::Numbers(_) => false,
                Step::Operator => {
                    plan.program.node(id).inputs().iter().any(|&input| plan.costly[input])
                }
                _ => true,
            };
            plan.steps.push(step);
            plan.costly.push(costly);
        }
        plan
    }

    /// Whether a sequence has a column.
    pub fn has_column(&self, id: Id) -> bool {
        matches!(self.steps[id], Step::Sequences(_))
    }

    fn step(&self, id: Id) -> Step {
        let (node, kind) = (self.program.node(id), self.program.kind(id));
        let is_list = |id: Id| matches!(self.steps[id], Step::Terms(_));
        match *node {
            Node::Constant(Value::Sequence(ref terms)) => Step::Terms(
                terms.iter().map(|term| Value::Integer(term.clone()).to_f64()).collect(),
            ),
            // Rounded, a huge integer is still beyond every quick one, and a real would have it rounded too.
            Node::Constant(ref value) if self.is_only_compared(id) => {
                Step::Constant(larger(smaller(value.to_f64(), f64::MAX), f64::MIN))
            }
            Node::Constant(ref value) => Step::Constant(value.quick(kind)),
            Node::Invariant(index) => match CATALOGUE[index].definition {
                Definition::Order => Step::Constant(self.order as f64),
                Definition::Formula(_) => unreachable!("binding expands formulas"),
                Definition::Number { fold, .. } => Step::Numbers(fold()),
                Definition::Sequence { fold, .. } => Step::Sequences(fold(self.order)),
                Definition::Whole { quick, .. } => Step::Whole(quick),
            },
            Node::Function(ref function) => Step::Function(function.clone()),
            Node::Sum(ref sum) => {
                let term = |variables| {
                    sum.term(self.order, variables).map_or(f64::NAN, |term| term.quick(kind))
                };
                Step::Numbers(sum.over.fold(self.order, kind, sum.used, &term))
            }
            Node::Unary(unary, _) => slow_unary(unary).map_or(Step::Operator, Step::SlowUnary),
            Node::Binary(binary, [_, right]) => {
                let exponent = self.program.constant(right).map(Value::to_f64);
                slow_binary(binary, kind, exponent).map_or(Step::Operator, Step::SlowBinary)
            }
            Node::If(_) if kind == Type::Sequence => Step::Constant(f64::NAN),
            Node::Read(_, [sequence]) | Node::Index([sequence, _])
                if !self.has_column(sequence) =>
            {
                Step::Constant(f64::NAN)
            }
            Node::Compare(_, sides) if self.program.kind(sides[0]) == Type::Sequence => {
                let is_quick = sides.iter().all(|&side| self.has_column(side) || is_list(side));
                if is_quick && !sides.into_iter().all(is_list) {
                    Step::Operator
                } else {
                    Step::Constant(f64::NAN)
                }
            }
            _ => Step::Operator,
        }
    }

    /// Whether a constant is used, and only in comparisons with what is not constant.
    fn is_only_compared(&self, id: Id) -> bool {
        let is_fit = |node: &Node| match node {
            Node::Compare(_, sides) => {
                sides.iter().any(|&side| self.program.constant(side).is_none())
            }
            _ => false,
        };
        let mut users =
            self.program.nodes.iter().filter(|(node, _)| node.inputs().contains(&id)).peekable();
        !self.program.outputs.contains(&id)
            && users.peek().is_some()
            && users.all(|(node, _)| is_fit(node))
    }

    /// For each fold: the bytes of a summary, and the rows of a chunk of them.
    fn folds(&self) -> impl Iterator<Item = (usize, usize)> {
        self.steps.iter().filter_map(|step| match step {
            Step::Numbers(fold) => Some(fold.sizes()),
            Step::Sequences(fold) => Some(fold.sizes()),
            _ => None,
        })
    }

    /// What is cached for each row of a table, in bytes.
    pub fn summaries(&self) -> usize {
        self.folds().map(|(bytes, _)| bytes).sum()
    }

    /// A power of two. No block may have tails from two chunks of this many.
    pub fn chunk(&self) -> usize {
        self.folds().map(|(_, chunk)| chunk).fold(Block::MOST_TAILS, usize::min)
    }

    /// The most endings of a run. Each takes a bundle of every sequence, however few its tails are.
    pub fn endings(&self) -> usize {
        if (0..self.steps.len()).any(|id| self.has_column(id)) {
            self.rows / TREES
        } else {
            self.rows
        }
    }

    /// The most rows of a block whose tails have this many endings. It is whole bundles if it can be.
    pub fn rows_for(&self, endings: usize) -> usize {
        let bundles = TREES * endings.max(1);
        if bundles <= self.rows { self.rows / bundles * bundles } else { self.rows }
    }

    /// About what a worker's columns take, in bytes.
    pub fn worker_bytes(&self) -> usize {
        let words = |id| if self.has_column(id) { 2 * (self.order + 2) } else { 1 };
        8 * self.rows * (0..self.steps.len()).map(words).sum::<usize>()
    }
}
