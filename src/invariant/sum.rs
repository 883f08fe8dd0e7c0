//! Sums of any expression over a tree's vertices, edges or pairs. A sum of reals is the exact sum of
//! its terms, rounded once, as Python's `math.fsum` gives it.

use num_bigint::BigInt;
use num_traits::ToPrimitive;
use num_traits::float::FloatCore;
use rustc_hash::FxHashMap;

use super::column::{Folded, NumberColumn, numbers, value_of};
use super::fixed::{Halves, Word};
use super::polynomial::counts;
use super::recurrence::Paths;
use super::summands::{Edges, Pairs, Sides, Vertices};
use crate::tree::{MAX_ORDER, Shape};
use crate::value::{Type, Value};

/// In the order of [`Over::variables`].
pub(crate) type Variables = [u8; 4];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Over {
    Vertices,
    Edges,
    Pairs,
}

/// The variables of the edge above a subtree of `size`, whose top and its parent have `degrees`.
fn edge(order: usize, size: usize, degrees: [usize; 2]) -> Variables {
    let mut ends = [(size, degrees[0]), (order - size, degrees[1])];
    ends.sort_unstable();
    [ends[0].1, ends[1].1, ends[0].0, ends[1].0].map(|variable| variable as u8)
}

fn only(variable: usize) -> Variables {
    [variable as u8, 0, 0, 0]
}

fn masked(variables: Variables, used: [bool; 4]) -> Variables {
    std::array::from_fn(|at| if used[at] { variables[at] } else { 0 })
}

impl Over {
    pub const ALL: [Self; 3] = [Self::Vertices, Self::Edges, Self::Pairs];

    pub fn name(self) -> &'static str {
        ["sum_vertices", "sum_edges", "sum_pairs"][self as usize]
    }

    pub fn variables(self) -> &'static [&'static str] {
        [&["d"][..], &["du", "dv", "su", "sv"], &["dist"]][self as usize]
    }

    /// The values that the `used` variables take in one tree, each with how often.
    pub fn terms(self, weights: &[u8], used: [bool; 4]) -> Vec<(Variables, usize)> {
        let (order, mut shape) = (weights.len(), Shape::new(weights.len()));
        if self == Self::Pairs {
            let pairs = value_of(&counts::<Paths, 2, f64>(), weights).0;
            return (1..pairs.len())
                .map(|distance| (only(distance), pairs[distance] as usize))
                .collect();
        }
        let mut degrees = [0; MAX_ORDER];
        for child in shape.set(0, weights).skip(1) {
            degrees[child] += 1;
            degrees[shape.parent(child)] += 1;
        }
        let variables = |vertex: usize| match self {
            Self::Edges => edge(
                order,
                weights[vertex].into(),
                [degrees[vertex], degrees[shape.parent(vertex)]],
            ),
            _ => only(degrees[vertex]),
        };
        let places = usize::from(self == Self::Edges)..order;
        let mut all = Vec::from_iter(places.map(|vertex| masked(variables(vertex), used)));
        all.sort_unstable();
        all.chunk_by(PartialEq::eq).map(|same| (same[0], same.len())).collect()
    }

    /// The sum for the trees of an order. `term` gives the quick value of the expression.
    pub fn fold(
        self,
        order: usize,
        kind: Type,
        used: [bool; 4],
        term: &dyn Fn(Variables) -> f64,
    ) -> Box<dyn Folded<dyn NumberColumn>> {
        match kind {
            Type::Real => self.fold_in::<Halves>(order, used, term),
            _ => self.fold_in::<f64>(order, used, term),
        }
    }

    fn fold_in<W: Word>(
        self,
        order: usize,
        used: [bool; 4],
        term: &dyn Fn(Variables) -> f64,
    ) -> Box<dyn Folded<dyn NumberColumn>> {
        let table = |places: &mut dyn Iterator<Item = Variables>, count| {
            let mut known = FxHashMap::default();
            let mut term = |variables| *known.entry(variables).or_insert_with(|| term(variables));
            W::convert(&Vec::from_iter(places.map(|place| term(masked(place, used)))), count)
        };
        match self {
            Self::Vertices => {
                // Degree 0 is the rarest.
                let mut terms = table(&mut (1..order).chain([0]).map(only), order);
                terms.rotate_right(1);
                numbers(Vertices::new(&terms))
            }
            Self::Pairs => {
                numbers(Pairs::new(&table(&mut (1..order).map(only), order * (order - 1) / 2)))
            }
            Self::Edges if !used[0] && !used[1] => numbers(Sides::new(&table(
                &mut (1..order).map(|size| edge(order, size, [1, 1])),
                order,
            ))),
            Self::Edges => {
                let places = Edges::<W>::places(order);
                let terms =
                    table(&mut places.map(|(size, degrees)| edge(order, size, degrees)), order);
                numbers(Edges::new(order, terms))
            }
        }
    }
}

/// Of numbers that each count some times. A real may come out infinite.
pub(crate) fn exact_sum(kind: Type, terms: &[(Value, usize)]) -> Value {
    let parts = |term: &Value| match term {
        Value::Integer(integer) => (integer.clone(), 0),
        _ => {
            let (digits, exponent, sign) = term.to_f64().integer_decode();
            (BigInt::from(digits) * sign, if digits == 0 { 0 } else { i32::from(exponent) })
        }
    };
    let parts = Vec::from_iter(terms.iter().map(|(term, times)| (parts(term), *times)));
    let unit = parts.iter().map(|((_, exponent), _)| *exponent).fold(0, i32::min);
    let sum: BigInt = parts
        .into_iter()
        .map(|((digits, exponent), times)| (digits << (exponent - unit)) * times)
        .sum();
    if kind == Type::Integer && terms.iter().all(|(term, _)| term.kind() == Type::Integer) {
        return Value::Integer(sum);
    }
    let shift = sum.bits().saturating_sub(1000);
    let is_cut = sum.trailing_zeros().is_some_and(|zeros| zeros < shift);
    // What is cut off leaves a mark in the lowest bit, so that it can still break a tie.
    let kept: BigInt = (sum >> shift) | BigInt::from(is_cut);
    Value::Real(libm::scalbn(kept.to_f64().unwrap_or(f64::NAN), unit + shift as i32))
}
