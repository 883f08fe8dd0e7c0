//! Recognising a sum of distances or of eccentricities, each times a whole number that depends only on degrees.

use super::{Aggregate, Reduction};
use crate::expression::program::{Binary, Node, Unary};
use crate::expression::single::Single;
use crate::invariant::column::{ColumnSource, Values};
use crate::invariant::items::Domain;
use crate::invariant::sums::{weighted_distances, weighted_eccentricities};
use crate::value::Type;
use crate::value::exact::Exact;

/// The folds take factors up to this size, with which no sum is rounded.
const LARGEST_FACTOR: f64 = 32_768.0;

/// How a node depends on one variable.
#[derive(Clone, Copy, PartialEq)]
enum Dependence {
    /// It is the constant 0.
    Zero,
    Independent,
    Proportional,
    Other,
}

impl Aggregate {
    /// For `sum_pairs(dist * f(du, dv))`, such as the terminal Wiener index.
    pub(super) fn distance_column(&self, order: usize) -> Option<Box<dyn ColumnSource<Values>>> {
        self.is_sum_of_multiples(Domain::Pairs, "dist", &["du", "dv"])
            .then(|| weighted_distances::column(order, &|du, dv| self.factor(order, [1, du, dv])))?
    }

    /// For `sum_vertices(f(d) * eccentricity)`, such as the eccentric connectivity index.
    pub(super) fn eccentricity_column(
        &self,
        order: usize,
    ) -> Option<Box<dyn ColumnSource<Values>>> {
        self.is_sum_of_multiples(Domain::Vertices, "eccentricity", &["d"])
            .then(|| weighted_eccentricities::column(order, &|d| self.factor(order, [d, 1])))?
    }

    /// The term for these values of the first variables, if it is a small integer.
    fn factor<const N: usize>(&self, order: usize, variables: [usize; N]) -> Option<f64> {
        let variables = variables.map(Exact::integer);
        let term = Single::of_term(&self.program, order, &variables).value(self.term).ok()?;
        Some(term.quick(Type::Integer).value).filter(|it| it.abs() <= LARGEST_FACTOR)
    }

    /// Whether this is a sum over `domain` of `variable` times an integer that depends only on `others`.
    fn is_sum_of_multiples(&self, domain: Domain, variable: &str, others: &[&str]) -> bool {
        use Dependence::{Independent, Other, Proportional, Zero};
        if (self.reduction, self.domain) != (Reduction::Combine(Binary::Add), domain) {
            return false;
        }
        let mut all = Vec::<Dependence>::new();
        for (node, kind) in &self.program.nodes {
            let inputs = Vec::from_iter(node.inputs().iter().map(|&input| all[input]));
            all.push(match (node, &inputs[..]) {
                _ if *kind != Type::Integer => Other,
                (Node::Variable(index), _) => match self.domain.variables()[*index] {
                    name if name == variable => Proportional,
                    name if others.contains(&name) => Independent,
                    _ => Other,
                },
                (Node::Invariant(_) | Node::Neighbours(_), _) => Other,
                (Node::Constant(constant), _) if *constant == Exact::integer(0) => Zero,
                _ if inputs.iter().all(|it| matches!(it, Zero | Independent)) => Independent,
                (Node::Unary(Unary::Negate, _), [Proportional])
                | (Node::Binary(Binary::Add | Binary::Subtract, _), [Proportional, Proportional])
                | (
                    Node::Binary(Binary::Multiply, _),
                    [Proportional, Independent] | [Independent, Proportional],
                )
                | (Node::If(_), [Independent, Proportional | Zero, Proportional | Zero]) => {
                    Proportional
                }
                _ => Other,
            });
        }
        all[self.term] == Proportional
    }
}
