//! A program made ready for the trees of one order: how each node gets its column.

use super::arithmetic::{rough_binary, rough_unary};
use super::kernels::{comb, factorial, integer_power};
use super::program::{Binary, Id, Node, Program, Unary};
use super::tolerance::tolerance_test;
use crate::invariant::column::{ColumnSource, Cost, Unknown, Values};
use crate::invariant::definition::Stepper;
use crate::invariant::sequences::TREES;
use crate::quick_path::QuickPath;
use crate::value::estimate::Estimate;
use crate::value::exact::Exact;
use crate::value::{Type, larger, smaller};

/// Blocks are sized so that all of a worker's columns of numbers take about this much, and stay in cache.
const COLUMNS_BYTES: usize = 512 << 10;
const MOST_ROWS: usize = 2048;
const FEWEST_ROWS: usize = 256;

pub(super) enum Step {
    /// The same for every tree. NaN for what is rare enough to be left to single trees.
    Constant(Estimate),
    /// A fixed sequence, which has no column.
    List(Vec<f64>),
    /// The column of an invariant, or of a step function of one.
    Column(Box<dyn ColumnSource<Values>>),
    /// An operator that has a vector loop.
    Vector,
    /// An operator that is too slow to run on rows that nobody wants. A unary one gets its input twice.
    Scalar(fn(Estimate, Estimate) -> Estimate),
}

pub(crate) struct ColumnPlan {
    pub program: Program,
    pub order: usize,
    pub(super) steps: Vec<Step>,
    /// For each node, whether it or an input is worked out only for the rows that are wanted.
    pub(super) is_costly: Vec<bool>,
    /// For each node, whether it makes a decision about reals, as a comparison or `floor` does. Its near
    /// ties need more work: for true reals they are settled, and for rough ones reported.
    pub(super) decides: Vec<bool>,
    /// The most rows of a block.
    rows: usize,
}

impl ColumnPlan {
    pub fn new(program: Program, order: usize) -> Self {
        let columns = program.nodes.iter().map(|(_, kind)| if *kind == Type::Real { 2 } else { 1 });
        let rows =
            (COLUMNS_BYTES / 8 / columns.sum::<usize>().max(1)).clamp(FEWEST_ROWS, MOST_ROWS);
        let decides = |(node, _): &(Node, Type)| {
            program.common_kind(node.inputs()).is_real() && tolerance_test(node).is_some()
        };
        let decides = program.nodes.iter().map(decides).collect();
        let mut plan =
            Self { program, order, steps: Vec::new(), is_costly: Vec::new(), decides, rows };
        for (id, shortcut) in plan.shortcuts().into_iter().enumerate() {
            plan.decides[id] &= shortcut.is_none();
            let (step, node) = (shortcut.unwrap_or_else(|| plan.step(id)), plan.program.node(id));
            let is_costly = match &step {
                Step::Constant(_) | Step::List(_) => false,
                Step::Column(source) => source.cost().is_per_row,
                Step::Scalar(_) => true,
                Step::Vector => {
                    plan.decides[id] || node.inputs().iter().any(|&input| plan.is_costly[input])
                }
            };
            plan.steps.push(step);
            plan.is_costly.push(is_costly);
        }
        plan
    }

    /// For each node, a step to take in place of its own. A comparison such as `energy > 30` has a column
    /// that does not work out the invariant, and the nodes that only it needs then get none.
    fn shortcuts(&self) -> Vec<Option<Step>> {
        let (program, count) = (&self.program, self.program.nodes.len());
        let steppers = Vec::from_iter(program.nodes.iter().enumerate().filter_map(
            |(id, (node, _))| match node {
                Node::Invariant(definition) if QuickPath::Comparison.is_on() => {
                    Some((id, definition.stepper(self.order)?))
                }
                _ => None,
            },
        ));
        let (mut shortcuts, mut is_read, mut is_bypassed) =
            (Vec::new(), vec![false; count], vec![false; count]);
        program.outputs.iter().for_each(|&id| is_read[id] = true);
        for id in (0..count).rev() {
            let stepped = |(argument, stepper): &(Id, Stepper)| {
                program.needed_by(id).find(|needed| needed == argument)?;
                Some(Step::Column(stepper(program.as_step_function(id, *argument, self.order)?)))
            };
            let shortcut = match is_bypassed[id] && !is_read[id] {
                true => Some(Step::Constant(Estimate::UNKNOWN)),
                false => steppers.iter().find_map(stepped),
            };
            let marks = if shortcut.is_some() { &mut is_bypassed } else { &mut is_read };
            program.node(id).inputs().iter().for_each(|&input| marks[input] = true);
            shortcuts.push(shortcut);
        }
        shortcuts.reverse();
        shortcuts
    }

    /// Whether a node is a sequence that has a column.
    pub(super) fn has_sequences(&self, id: Id) -> bool {
        self.program.kind(id) == Type::Sequence && matches!(self.steps[id], Step::Column(_))
    }

    fn step(&self, id: Id) -> Step {
        let (node, kind) = (self.program.node(id), self.program.kind(id));
        let is_list = |id: Id| matches!(self.steps[id], Step::List(_));
        let left_to_single_trees = Step::Constant(Estimate::UNKNOWN);
        macro_rules! scalar {
            ($unary:ident, $of_estimate:ident) => {
                Step::Scalar(match kind {
                    Type::Real => |real, _| real.$of_estimate(),
                    _ => |it, _| Estimate::checked(rough_unary(Unary::$unary, it.value), 0.0),
                })
            };
        }
        match *node {
            Node::Constant(Exact::Sequence(ref terms)) => Step::List(
                terms.iter().map(|term| Exact::Integer(term.clone()).estimate().value).collect(),
            ),
            // A huge integer is not quick, but its double is still beyond every quick integer.
            Node::Constant(ref value) if self.is_only_compared(id) => {
                let Estimate { value, error } = value.estimate();
                Step::Constant(Estimate {
                    value: larger(smaller(value, f64::MAX), f64::MIN),
                    error: error.min(1e300),
                })
            }
            Node::Constant(ref value) => Step::Constant(value.quick(kind)),
            Node::Pasted(ref pasted) => Step::Constant(pasted.real.estimate),
            Node::Order => Step::Constant(Estimate::exact(self.order as f64)),
            Node::Invariant(ref definition) => Step::Column(match definition.column(self.order) {
                Some(column) => column.made,
                None => Box::new(Unknown(kind)),
            }),
            Node::Unary(Unary::Log, _) => scalar!(Log, log),
            Node::Unary(Unary::Exp, _) => scalar!(Exp, exp),
            Node::Unary(Unary::Sin, _) => scalar!(Sin, sin),
            Node::Unary(Unary::Cos, _) => scalar!(Cos, cos),
            Node::Unary(Unary::Factorial, _) => {
                Step::Scalar(|it, _| Estimate::exact(factorial(it.value)))
            }
            Node::Binary(Binary::Comb, _) => {
                Step::Scalar(|all, it| Estimate::exact(comb(all.value, it.value)))
            }
            Node::Binary(Binary::Power, [_, exponent]) if !self.is_two(exponent) => {
                Step::Scalar(match kind {
                    Type::Integer => {
                        |base, exponent| Estimate::exact(integer_power(base.value, exponent.value))
                    }
                    Type::Real => Estimate::power,
                    _ => |base, it| {
                        Estimate::checked(rough_binary(Binary::Power, base.value, it.value), 0.0)
                    },
                })
            }
            Node::If(_) if kind == Type::Sequence => left_to_single_trees,
            Node::Read(_, [sequence]) | Node::Index([sequence, _])
                if !self.has_sequences(sequence) =>
            {
                left_to_single_trees
            }
            Node::Compare(_, sides) if self.program.kind(sides[0]) == Type::Sequence => {
                let is_quick = sides.iter().all(|&side| self.has_sequences(side) || is_list(side));
                if is_quick && !sides.into_iter().all(is_list) {
                    Step::Vector
                } else {
                    left_to_single_trees
                }
            }
            _ => Step::Vector,
        }
    }

    fn is_two(&self, id: Id) -> bool {
        self.program.constant(id).is_some_and(|value| value.estimate() == Estimate::exact(2.0))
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

    /// The cost of all its invariants' columns.
    pub fn cost(&self) -> Cost {
        let cost =
            |step: &Step| if let Step::Column(source) = step { source.cost() } else { Cost::NONE };
        self.steps.iter().map(cost).fold(Cost::NONE, Cost::and)
    }

    /// The most endings of a run. Each ending takes a whole bundle in every column of sequences.
    pub fn most_endings(&self) -> usize {
        if (0..self.steps.len()).any(|id| self.has_sequences(id)) {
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
        let words = |id| if self.has_sequences(id) { 2 * (self.order + 2) } else { 2 };
        8 * self.rows * (0..self.steps.len()).map(words).sum::<usize>()
    }
}
