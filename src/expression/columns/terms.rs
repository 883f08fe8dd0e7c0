//! The columns of an aggregate's term, whose rows are the items of some trees.
//!
//! No row is settled here: a NaN in a term sends its tree to the exact path.

use std::mem::take;

use super::Columns;
use crate::expression::plan::{ColumnPlan, Step};
use crate::expression::program::{Id, Node, Program};
use crate::expression::real_kernels::Estimates;
use crate::expression::single::Single;
use crate::value::estimate::{Estimate, ROUNDING};
use crate::value::exact::Exact;
use crate::value::{LIMIT, Type, within};

/// How many values a table remembers. A product of two transmissions has about a tenth as many at order 32.
const TABLE_SLOTS: usize = 1 << 16;

/// Where the rows come from.
pub(crate) trait ItemRows {
    /// Fills the values of a variable, and for a true real, their errors.
    fn variable(&self, index: usize, values: &mut [f64], errors: &mut [f64]);
    fn sum_neighbours(&self, terms: &[f64], sums: &mut [f64]);
}

/// A slow node's values, by those of the one integer that it is a function of, as `log(d + n)` is of `d + n`.
struct TermTable {
    argument: Id,
    /// An argument, and the node's value for it. The argument's low bits choose the slot.
    slots: Vec<(f64, Estimate)>,
}

pub(crate) struct TermColumns<'a> {
    columns: Columns<'a>,
    /// The nodes to work out, ascending, each with its table if it has one.
    work: Vec<(Id, Option<TermTable>)>,
}

/// The one integer node that a node is a function of, beside the order. It may depend on no parameter, since
/// those have too many values to tabulate.
fn only_argument(
    program: &Program,
    root: Id,
    is_plain: &[bool],
    is_parameter: &dyn Fn(usize) -> bool,
) -> Option<Id> {
    let (mut argument, mut waiting) = (None, vec![root]);
    let mut is_seen = vec![false; root + 1];
    while let Some(id) = waiting.pop() {
        match program.node(id) {
            _ if !program.varies(id) || std::mem::replace(&mut is_seen[id], true) => {}
            _ if is_plain[id] && argument.replace(id).is_none() => {}
            Node::Variable(_) | Node::Neighbours(_) => return None,
            _ if is_plain[id] => return None,
            node => waiting.extend(node.inputs()),
        }
    }
    let is_of_tree = |id| matches!(*program.node(id), Node::Variable(index) if is_parameter(index));
    argument.filter(|&argument| argument != root && !program.needed_by(argument).any(is_of_tree))
}

impl<'a> TermColumns<'a> {
    /// The plan's outputs are the nodes that are wanted. `is_parameter` tells the variables that are of whole trees.
    pub fn new(plan: &'a ColumnPlan, is_parameter: &dyn Fn(usize) -> bool) -> Self {
        let (program, count) = (&plan.program, plan.program.nodes.len());
        // The integers that one quick vector loop makes from others.
        let is_plain = Vec::from_iter((0..count).map(|id| {
            let is_quick =
                matches!(plan.steps[id], Step::Vector) && program.kind(id) == Type::Integer;
            is_quick && program.common_kind(program.node(id).inputs()) == Type::Integer
        }));
        let (mut is_needed, mut work) = (vec![false; count], Vec::new());
        program.outputs.iter().for_each(|&id| is_needed[id] = true);
        for id in (0..count).rev() {
            if !is_needed[id] || program.kind(id) == Type::Sequence {
                continue;
            }
            let argument = only_argument(program, id, &is_plain, is_parameter);
            let inputs = argument.as_ref().map_or(program.node(id).inputs(), std::slice::from_ref);
            inputs.iter().for_each(|&input| is_needed[input] = true);
            work.push((id, argument.map(|argument| TermTable { argument, slots: Vec::new() })));
        }
        work.reverse();
        Self { columns: Columns::new(plan, 0), work }
    }

    /// Works out the wanted nodes for `len` rows.
    pub fn evaluate(&mut self, len: usize, items: &dyn ItemRows) {
        let Self { columns, work } = self;
        let (rows, plan) = (columns.start_rows(len), columns.plan);
        for (id, table) in work {
            let (id, node) = (*id, plan.program.node(*id));
            columns.lengthen(id);
            if table.is_none() && !matches!(node, Node::Variable(_) | Node::Neighbours(_)) {
                columns.operate(id, &rows);
                continue;
            }
            let (mut numbers, mut errors) =
                (take(&mut columns.nodes[id].values.numbers), take(&mut columns.nodes[id].errors));
            let outputs = [&mut numbers[..len], &mut errors[..len]];
            match (table, node, outputs) {
                (Some(table), _, outputs) => {
                    table.look_up(plan, id, columns.numbers(table.argument), outputs)
                }
                (_, &Node::Variable(index), [values, errors]) => {
                    items.variable(index, values, errors)
                }
                (_, _, outputs) => {
                    let terms = columns.estimates(node.inputs()[0]);
                    sum_neighbours(items, plan.order, plan.program.kind(id), terms, outputs);
                }
            }
            (columns.nodes[id].values.numbers, columns.nodes[id].errors) = (numbers, errors);
        }
    }

    /// A wanted node's values and their errors.
    pub fn estimates(&self, id: Id) -> Estimates<'_> {
        self.columns.estimates(id)
    }
}

fn sum_neighbours(
    items: &dyn ItemRows,
    order: usize,
    kind: Type,
    [terms, term_errors]: Estimates,
    [sums, errors]: [&mut [f64]; 2],
) {
    if kind == Type::Integer {
        // Below this size, no partial sum is rounded. The errors are not in use, and serve as scratch space.
        let limit = LIMIT / order as f64;
        errors.iter_mut().zip(terms).for_each(|(checked, &term)| *checked = within(limit, term));
        return items.sum_neighbours(errors, sums);
    }
    // Each addition is off by a rounding of the partial sum, which is at most the sum of the terms' sizes.
    let share = |(term, error): (&f64, &f64)| error + 2.0 * order as f64 * ROUNDING * term.abs();
    sums.iter_mut()
        .zip(terms.iter().zip(term_errors).map(share))
        .for_each(|(sum, share)| *sum = share);
    items.sum_neighbours(sums, errors);
    items.sum_neighbours(terms, sums);
    sums.iter_mut()
        .zip(errors)
        .for_each(|(sum, error)| *sum = Estimate::checked(*sum, *error).value);
}

impl TermTable {
    fn look_up(
        &mut self,
        plan: &ColumnPlan,
        id: Id,
        arguments: &[f64],
        [values, errors]: [&mut [f64]; 2],
    ) {
        self.slots.resize(TABLE_SLOTS, (f64::NAN, Estimate::UNKNOWN));
        let slots = &mut self.slots[..TABLE_SLOTS];
        for ((&argument, value), error) in arguments.iter().zip(values).zip(errors) {
            // Adding this leaves a quick integer's low bits at the end of the double.
            let slot = &mut slots[(argument + 1.5 * LIMIT).to_bits() as usize % TABLE_SLOTS];
            if slot.0 != argument {
                *slot = (argument, work_out(plan, id, self.argument, argument));
            }
            (*value, *error) = (slot.1.value, slot.1.error);
        }
    }
}

#[cold]
fn work_out(plan: &ColumnPlan, id: Id, argument_id: Id, argument: f64) -> Estimate {
    if argument.is_nan() {
        return Estimate::UNKNOWN;
    }
    let mut single = Single::of_term(&plan.program, plan.order, &[]);
    single.assume(argument_id, Exact::from_quick(Type::Integer, argument));
    single.value(id).map_or(Estimate::UNKNOWN, |value| value.quick(plan.program.kind(id)))
}
