//! Noticing when the tolerance for rough reals has changed a result, so that the user can be told.

use super::program::{Binary, Node, Unary};
use crate::value::rough::{TOLERANCE, close_but_different, round};

/// For an operation on rough reals that the tolerance can decide: whether it does, for these operands.
/// An operation with one operand ignores the second.
pub(super) fn tolerance_test(node: &Node) -> Option<Box<dyn Fn(f64, f64) -> bool>> {
    let is_nearly_whole = |number: f64| close_but_different(number, number.round_ties_even());
    let rounding = |places| -> Box<dyn Fn(f64, f64) -> bool> {
        Box::new(move |number, _| {
            (round(number, places, TOLERANCE) - round(number, places, 0.0)).abs() > 0.0
        })
    };
    Some(match *node {
        Node::Compare(..) => Box::new(close_but_different),
        Node::Unary(Unary::Floor | Unary::Ceil, _) => {
            Box::new(move |number, _| is_nearly_whole(number))
        }
        Node::Unary(Unary::Nearest, _) => rounding(0),
        Node::Unary(Unary::Round(places), _) => rounding(places),
        Node::Binary(Binary::Quotient | Binary::Remainder, _) => {
            Box::new(move |left, right| is_nearly_whole(left / right))
        }
        _ => return None,
    })
}
