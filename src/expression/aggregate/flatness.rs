//! How many bits two trees' sums over their spectra can share without being equal.
//!
//! A sum of a smooth function over the eigenvalues is a series in the numbers of closed walks. Two different
//! spectra of order n may have the same numbers up to the length n - 1, and then the sums differ by about the
//! function's n-th Taylor coefficient. For `exp(x)` that is 1/n!, for `exp(x / 10)` it is smaller by 10^n, and
//! for `1 / (1000 - x)` it is 1000^-n. So each fixed number inside a curved function counts n times.

use super::{Aggregate, Reduction};
use crate::expression::program::{Binary, Id, Node, Program, Unary};
use crate::expression::single::Single;
use crate::invariant::items::Domain;
use crate::value::estimate::Estimate;
use crate::value::exact::Exact;

/// Stands for the logarithm of a number that is beyond the range of doubles.
const BEYOND_DOUBLES: f64 = 1100.0;

impl Aggregate {
    /// For a sum or a product over a spectrum that is not linear in the eigenvalues: the fixed operands inside
    /// its curved functions.
    pub(super) fn scales(&self) -> Option<Vec<Id>> {
        let (Domain::Spectrum(_), Reduction::Combine(operator @ (Binary::Add | Binary::Multiply))) =
            (self.domain, self.reduction)
        else {
            return None;
        };
        let program = &self.program;
        // For each smooth node that the term needs, whether it is inside a curved function.
        let mut is_inside = vec![None; self.term + 1];
        is_inside[self.term] =
            Some(operator == Binary::Multiply).filter(|_| is_smooth(program, self.term));
        let (mut scales, mut has_curve) = (Vec::new(), false);
        for id in (0..=self.term).rev() {
            let Some(inside) = is_inside[id].map(|it| it || is_curved(program, id)) else {
                continue;
            };
            has_curve |= inside;
            for &input in program.node(id).inputs() {
                if is_smooth(program, input) {
                    is_inside[input] = is_inside[input].max(Some(inside));
                } else if inside && !program.varies(input) {
                    scales.push(input);
                }
            }
        }
        has_curve.then_some(scales)
    }
}

/// Whether a node changes gradually with the eigenvalue, and not only by steps.
fn is_smooth(program: &Program, id: Id) -> bool {
    program.varies(id) && program.kind(id).is_real()
}

fn is_curved(program: &Program, id: Id) -> bool {
    match *program.node(id) {
        Node::Unary(unary, _) => {
            matches!(unary, Unary::Sqrt | Unary::Log | Unary::Exp | Unary::Sin | Unary::Cos)
        }
        Node::Binary(Binary::Power, _) => true,
        Node::Binary(Binary::Multiply, factors) => factors.iter().all(|&it| is_smooth(program, it)),
        Node::Binary(Binary::Divide, [_, divisor]) => is_smooth(program, divisor),
        _ => false,
    }
}

/// The bits that such sums may share at an order. `single` has worked out a tree's terms.
pub(super) fn shared_bits(scales: &[Id], single: &Single, order: usize) -> f64 {
    let distance_from_one = |scale: &Exact| match scale.estimate() {
        Estimate { value: 0.0, error: 0.0 } => 0.0,
        Estimate { value, .. } => libm::log2(value.abs()).abs().min(BEYOND_DOUBLES),
    };
    let scales: f64 = scales.iter().filter_map(|&id| single.known(id)).map(distance_from_one).sum();
    order as f64 * (libm::log2(order as f64) + scales)
}
