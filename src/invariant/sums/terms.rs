//! The terms of a sum: which variables they take in a tree, and their exact total.

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use num_traits::float::FloatCore;

use crate::invariant::fold_column::value_of;
use crate::invariant::sets::polynomial::counts;
use crate::invariant::sets::recurrence::Paths;
use crate::tree::{MAX_ORDER, Shape};
use crate::value::Type;
use crate::value::estimate::Estimate;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::precise::Precise;
use crate::value::real::Real;

/// The variables of one term, in the order of [`Over::variables`].
pub(crate) type Variables = [u8; 4];

/// What a sum goes over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Over {
    Vertices,
    /// The vertices of a rooted tree, with the variables that [`rooted`] gives.
    RootedVertices,
    Edges,
    Pairs,
}

/// The variables of the edge above a subtree of `size`, whose top and its parent have `degrees`.
pub(super) fn edge(order: usize, size: usize, degrees: [usize; 2]) -> Variables {
    let (below, above) = ((size, degrees[0]), (order - size, degrees[1]));
    let (u, v) = if below <= above { (below, above) } else { (above, below) };
    [u.1, v.1, u.0, v.0].map(|variable| variable as u8)
}

/// `d`, `depth`, `children` and `size`, for a vertex of a rooted tree.
pub(super) fn rooted(is_root: bool, depth: usize, children: usize, size: usize) -> Variables {
    [children + usize::from(!is_root), depth, children, size].map(|variable| variable as u8)
}

/// The variables of a sum that has only one.
pub(super) fn only(variable: usize) -> Variables {
    [variable as u8, 0, 0, 0]
}

/// The variables, with zeros for those that are not `used`.
pub(super) fn masked(used: [bool; 4], variables: Variables) -> Variables {
    std::array::from_fn(|at| if used[at] { variables[at] } else { 0 })
}

impl Over {
    /// The names of the variables that a table of terms can have.
    pub fn variables(self) -> &'static [&'static str] {
        match self {
            Self::Vertices => &["d"],
            Self::RootedVertices => &["d", "depth", "children", "size"],
            Self::Edges => &["du", "dv", "su", "sv"],
            Self::Pairs => &["dist"],
        }
    }

    /// Shows `visit` the variables of a tree's terms, with how many terms have them. They may repeat.
    pub(super) fn each_term(self, weights: &[u8], visit: &mut dyn FnMut(Variables, usize)) {
        let (order, mut shape) = (weights.len(), Shape::new(weights.len()));
        if self == Self::Pairs {
            let pairs = value_of(&counts::<Paths, 2, f64>(), weights).0;
            return (1..pairs.len())
                .for_each(|distance| visit(only(distance), pairs[distance] as usize));
        }
        let mut degrees = [0u8; MAX_ORDER];
        for child in shape.set(0, weights).skip(1) {
            degrees[child] += 1;
            degrees[shape.parent(child)] += 1;
        }
        let degree = |vertex: usize| usize::from(degrees[vertex]);
        if self == Self::Vertices {
            return (0..order).for_each(|vertex| visit(only(degree(vertex)), 1));
        }
        for (child, &size) in weights.iter().enumerate().skip(1) {
            visit(edge(order, size.into(), [degree(child), degree(shape.parent(child))]), 1);
        }
    }
}

/// The sum of numbers that each count some times, for a summand of type `kind`.
pub(super) fn total(kind: Type, terms: Vec<(Exact, usize)>) -> Result<Exact, Fault> {
    let kind = terms.iter().map(|(term, _)| term.kind()).fold(kind, Type::max);
    let (sum, unit) = sum_of_doubles(&terms);
    if kind == Type::Integer {
        return Ok(Exact::Integer(sum));
    }
    let double = rounded_once(sum, unit);
    if kind == Type::Rough {
        return Ok(Exact::Rough(double));
    }
    let error = |(term, times): &(Exact, usize)| term.estimate().error * *times as f64;
    let error = terms.iter().map(error).sum::<f64>() + Estimate::nearest(double).error;
    let sum = Real::new(Estimate::checked(double, error), move |precision| {
        terms.iter().try_fold(Precise::integer(0), |sum, (term, times)| {
            let term =
                term.to_real().at(precision)?.multiply(&Precise::integer(*times), precision.bits);
            Some(sum.add(&term, precision.bits))
        })
    });
    sum.finite().map(Exact::Real)
}

/// The exact sum of the terms' integers and doubles, as an integer and the power of 2 that is its unit.
fn sum_of_doubles(terms: &[(Exact, usize)]) -> (BigInt, i32) {
    let parts = |term: &Exact| match term {
        Exact::Integer(integer) => (integer.clone(), 0),
        _ => {
            let (digits, exponent, sign) = term.estimate().value.integer_decode();
            (BigInt::from(digits) * sign, if digits == 0 { 0 } else { i32::from(exponent) })
        }
    };
    let parts = Vec::from_iter(terms.iter().map(|(term, times)| (parts(term), *times)));
    let unit = parts.iter().map(|((_, exponent), _)| *exponent).fold(0, i32::min);
    let scaled =
        |((digits, exponent), times): ((BigInt, i32), usize)| (digits << (exponent - unit)) * times;
    (parts.into_iter().map(scaled).sum(), unit)
}

/// The double nearest to `sum` times 2 to the `unit`, which is what the folds give too.
fn rounded_once(sum: BigInt, unit: i32) -> f64 {
    let shift = sum.bits().saturating_sub(1000);
    let is_cut = sum.trailing_zeros().is_some_and(|zeros| zeros < shift);
    // What is cut off leaves a mark in the lowest bit, so that it can still break a tie.
    let kept: BigInt = (sum >> shift) | BigInt::from(is_cut);
    libm::scalbn(kept.to_f64().unwrap_or(f64::NAN), unit + shift as i32)
}
