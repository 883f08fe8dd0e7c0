//! The parts of a term that are sure to fit in 16 bits, such as `neighbours(d == 1) > 0`. They are worked
//! out beside the variables, with four times as many trees in a vector as doubles would allow.

use std::cmp::Ordering::{Equal, Greater, Less};

use crate::expression::program::{Binary, Id, Node, Program, Unary};
use crate::expression::single::Single;
use crate::invariant::items::Domain;
use crate::invariant::items::bundle::TreeBundle;
use crate::invariant::items::lanes::Lanes;
use crate::kernel::accelerated;
use crate::value::Type;

/// The least and the greatest value that a node can have.
type Interval = [f64; 2];

pub(super) struct NarrowNodes {
    /// For each node of the term's program that is narrow, its bounds.
    bounds: Vec<Option<Interval>>,
    /// The narrow nodes that are needed, ascending, each with its value if that is the same at all items.
    work: Vec<(Id, Node, Option<i16>)>,
}

/// The bounds of an operation that never fails, from those of its inputs.
fn bounds_of(node: &Node, inputs: &[Interval], order: usize) -> Option<Interval> {
    let around = |values: &[f64]| {
        values.iter().fold([f64::MAX, f64::MIN], |[low, high], &it| [low.min(it), high.max(it)])
    };
    Some(match (node, inputs) {
        (Node::Neighbours(_), &[[low, high]]) => {
            around(&[0.0, low * order as f64, high * order as f64])
        }
        (Node::Unary(Unary::Negate, _), &[[low, high]]) => [-high, -low],
        (Node::Unary(Unary::Abs, _), &[[low, high]]) => [0.0, high.max(-low)],
        (Node::Binary(binary, _), &[[a, b], [c, d]]) => match binary {
            Binary::Add => [a + c, b + d],
            Binary::Subtract => [a - d, b - c],
            Binary::Multiply => around(&[a * c, a * d, b * c, b * d]),
            Binary::Min | Binary::Max => around(&[a, b, c, d]),
            _ => return None,
        },
        (Node::Compare(..), _) => [0.0, 1.0],
        (Node::If(_), &[_, [a, b], [c, d]]) => around(&[a, b, c, d]),
        _ => return None,
    })
}

impl NarrowNodes {
    /// None is needed yet.
    pub fn new(program: &Program, domain: Domain, order: usize) -> Self {
        let mut bounds: Vec<Option<Interval>> = Vec::new();
        for (id, (node, kind)) in program.nodes.iter().enumerate() {
            let own = || match *node {
                _ if *kind != Type::Integer => None,
                _ if program.follows_from_order(id) => Some(
                    [Single::of_term(program, order, &[]).value(id).ok()?.quick(*kind).value; 2],
                ),
                Node::Variable(index) => Some([0.0, domain.greatest(index, order) as f64]),
                _ => bounds_of(
                    node,
                    &node
                        .inputs()
                        .iter()
                        .map(|&input| bounds[input])
                        .collect::<Option<Vec<_>>>()?,
                    order,
                ),
            };
            bounds.push(own().filter(|ends| ends.iter().all(|end| end.abs() <= i16::MAX.into())));
        }
        Self { bounds, work: Vec::new() }
    }

    /// Whether a node differs between items, and is narrow.
    pub fn has(&self, program: &Program, id: Id) -> bool {
        program.varies(id) && self.bounds[id].is_some()
    }

    pub fn bounds(&self, id: Id) -> Option<Interval> {
        self.bounds[id]
    }

    /// Sets the nodes that [`evaluate`](Self::evaluate) must give.
    pub fn want(&mut self, program: &Program, wanted: &[Id]) {
        let mut is_needed = vec![false; program.nodes.len()];
        wanted.iter().for_each(|&id| is_needed[id] = true);
        for id in (0..program.nodes.len()).rev() {
            let Some([value, _]) = self.bounds[id].filter(|_| is_needed[id]) else { continue };
            self.work.push((
                id,
                program.node(id).clone(),
                (!program.varies(id)).then_some(value as i16),
            ));
            program
                .node(id)
                .inputs()
                .iter()
                .for_each(|&input| is_needed[input] |= program.varies(id));
        }
        self.work.reverse();
    }

    /// For each node that is needed, its value at each of `items` items. It takes the `variables`.
    pub fn evaluate(
        &self,
        bundle: &TreeBundle,
        mut variables: Vec<Vec<Lanes>>,
        items: usize,
    ) -> Vec<Vec<Lanes>> {
        let mut values = vec![Vec::new(); self.bounds.len()];
        for (id, node, constant) in &self.work {
            values[*id] = match (constant, node) {
                (Some(constant), _) => vec![Lanes::splat(*constant); items],
                (_, &Node::Variable(index)) => std::mem::take(&mut variables[index]),
                (_, &Node::Neighbours([term])) => bundle.sum_narrow_neighbours(&values[term]),
                _ => operate(node, &values),
            };
        }
        values
    }
}

fn operate(node: &Node, values: &[Vec<Lanes>]) -> Vec<Lanes> {
    let input = |at: usize| &values[node.inputs()[at.min(node.inputs().len() - 1)]][..];
    let (mut results, seconds, thirds) = (input(0).to_vec(), input(1), input(2));
    macro_rules! each {
        (|$first:pat_param, $second:pat_param, $third:pat_param| $result:expr) => {
            accelerated(
                &mut results[..],
                #[inline(always)]
                |results| {
                    for (result, (&$second, &$third)) in
                        results.iter_mut().zip(seconds.iter().zip(thirds))
                    {
                        let $first = *result;
                        *result = $result;
                    }
                },
            )
        };
    }
    match node {
        Node::Unary(Unary::Negate, _) => each!(|it, _, _| Lanes::ZERO - it),
        Node::Unary(..) => each!(|it, _, _| it.max(Lanes::ZERO - it)),
        Node::Binary(Binary::Add, _) => each!(|left, right, _| left + right),
        Node::Binary(Binary::Subtract, _) => each!(|left, right, _| left - right),
        Node::Binary(Binary::Multiply, _) => {
            each!(|left, right, _| left.zip(right, i16::wrapping_mul))
        }
        Node::Binary(Binary::Min, _) => each!(|left, right, _| left.min(right)),
        Node::Binary(..) => each!(|left, right, _| left.max(right)),
        Node::Compare(comparison, _) => {
            let [less, equal, greater] =
                [Less, Equal, Greater].map(|it| Lanes::splat(comparison.holds(it).into()));
            each!(|left, right, _| left
                .equals(right)
                .select(equal, left.exceeds(right).select(greater, less)))
        }
        _ => each!(|condition, then, otherwise| condition
            .equals(Lanes::ZERO)
            .select(otherwise, then)),
    }
    results
}
