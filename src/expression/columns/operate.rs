//! Applying a node's operator to the columns of its inputs.

use std::cmp::Ordering;
use std::mem::take;

use super::{Columns, RowSet};
use crate::expression::plan::Step;
use crate::expression::program::{Comparison, Id, Node};
use crate::expression::real_kernels::{self, Estimates};
use crate::expression::select::{any, each};
use crate::expression::tolerance::tolerance_test;
use crate::expression::{kernels, readings};
use crate::value::Type;
use crate::value::pasted::Tie;

impl Columns<'_> {
    /// Fills the column of a node that is no invariant. It is long enough already. Near ties are left NaN.
    pub(super) fn operate(&mut self, id: Id, rows: &RowSet) {
        let (plan, column) = (self.plan, &mut self.nodes[id]);
        let (mut numbers, mut errors) =
            (take(&mut column.values.numbers), take(&mut column.errors));
        let inputs = plan.program.node(id).inputs();
        match plan.steps[id] {
            Step::Vector => {
                self.apply_to_all(id, rows, [&mut numbers[..self.len], &mut errors[..self.len]])
            }
            Step::Scalar(apply) => each(rows.list, self.len, |row| {
                let result = apply(
                    self.estimate(inputs[0], row),
                    self.estimate(inputs[inputs.len() - 1], row),
                );
                (numbers[row], errors[row]) = (result.value, result.error);
            }),
            _ => {}
        }
        if let (Step::Vector, &Node::Compare(comparison, sides)) =
            (&plan.steps[id], plan.program.node(id))
        {
            self.tie_with_pasted(comparison, sides, rows, &mut numbers[..self.len]);
        }
        (self.nodes[id].values.numbers, self.nodes[id].errors) = (numbers, errors);
        if plan.program.common_kind(inputs) == Type::Rough {
            self.check_tolerance(id, rows);
        }
    }

    pub(super) fn estimates(&self, id: Id) -> Estimates<'_> {
        let is_exact =
            self.nodes[id].error_bound.is_some() && self.plan.program.kind(id) != Type::Real;
        [self.numbers(id), &if is_exact { &self.zeros } else { &self.nodes[id].errors }[..self.len]]
    }

    fn apply_to_all(&self, id: Id, rows: &RowSet, [column, errors]: [&mut [f64]; 2]) {
        let (program, numbers, estimates) =
            (&self.plan.program, |id| self.numbers(id), |id| self.estimates(id));
        let (node, kind) = (program.node(id), program.kind(id));
        let operands = program.common_kind(node.inputs());
        let is_real = operands == Type::Real || kind == Type::Real;
        match *node {
            Node::Unary(unary, [input]) if is_real => {
                real_kernels::unary(unary, estimates(input), [column, errors])
            }
            Node::Unary(unary, [input]) => {
                kernels::unary(unary, [operands, kind], numbers(input), column)
            }
            Node::Binary(binary, inputs) if is_real => {
                real_kernels::binary(binary, inputs.map(estimates), [column, errors])
            }
            Node::Binary(binary, inputs) => {
                kernels::binary(binary, kind, inputs.map(numbers), column)
            }
            Node::Compare(comparison, [left, right]) if operands == Type::Sequence => {
                each(rows.list, self.len, |row| {
                    let same = self
                        .same_terms(left, right, row)
                        .or_else(|| self.same_terms(right, left, row));
                    column[row] = same.map_or(f64::NAN, |same| {
                        f64::from(same == (comparison == Comparison::Equal))
                    });
                });
            }
            // A real that is compared with itself ties whatever its error.
            Node::Compare(comparison, inputs) if is_real && inputs[0] != inputs[1] => {
                real_kernels::compare(comparison, inputs.map(estimates), [column, errors]);
            }
            Node::Compare(comparison, inputs) => {
                kernels::compare(comparison, operands, inputs.map(numbers), column)
            }
            Node::If(inputs @ [condition, then, otherwise]) => {
                kernels::choose(inputs.map(numbers), column);
                if is_real {
                    kernels::choose(
                        [numbers(condition), estimates(then)[1], estimates(otherwise)[1]],
                        errors,
                    );
                }
            }
            Node::Read(reading, [sequence]) => {
                readings::quick(reading, &self.nodes[sequence].values.sequences, column)
            }
            Node::Index([sequence, index]) => {
                let (sequences, indices) = (&self.nodes[sequence].values.sequences, numbers(index));
                each(rows.list, self.len, |row| {
                    column[row] = readings::term(sequences, row, indices[row])
                });
            }
            _ => unreachable!("other nodes have steps of their own"),
        }
    }

    /// If one side of a comparison is a pasted literal, fills in the open rows that are clearly in its interval.
    fn tie_with_pasted(
        &self,
        comparison: Comparison,
        sides: [Id; 2],
        rows: &RowSet,
        column: &mut [f64],
    ) {
        let program = &self.plan.program;
        let (pasted, other) = match sides.map(|side| program.node(side)) {
            [_, Node::Pasted(pasted)] => (pasted, sides[0]),
            [Node::Pasted(pasted), _] => (pasted, sides[1]),
            _ => return,
        };
        if !any(column, f64::is_nan) {
            return;
        }
        let (outcome, mut is_any_near) = (f64::from(comparison.holds(Ordering::Equal)), false);
        each(rows.list, self.len, |row| {
            if column[row].is_nan()
                && let Some(tie) = pasted.quick_tie(self.estimate(other, row))
            {
                column[row] = outcome;
                is_any_near |= tie == Tie::Near;
            }
        });
        if is_any_near && !program.has_used_tolerance() {
            program.note_tolerance();
        }
    }

    /// Whether two sequences are equal in one row, unless that has to be worked out exactly.
    fn same_terms(&self, left: Id, right: Id, row: usize) -> Option<bool> {
        let left = self.terms(left, row)?;
        Some(match &self.plan.steps[right] {
            Step::List(list) => readings::same(left, list.iter().copied()),
            _ => readings::same(left, self.terms(right, row)?),
        })
    }

    /// Takes note if the tolerance has decided a wanted row of an operation on rough reals.
    fn check_tolerance(&self, id: Id, rows: &RowSet) {
        let (program, node) = (&self.plan.program, self.plan.program.node(id));
        let Some(decides) = tolerance_test(node).filter(|_| !program.has_used_tolerance()) else {
            return;
        };
        let [left, right] =
            [node.inputs()[0], node.inputs()[node.inputs().len() - 1]].map(|id| self.numbers(id));
        each(rows.list, self.len, |row| {
            if decides(left[row], right[row]) {
                program.note_tolerance();
            }
        });
    }
}
