//! The program of a collection's arguments, as a [`Rule`].

use num_traits::ToPrimitive;

use super::program::{Id, Node, Program};
use super::single::Single;
use crate::invariant::automaton::limits::{LARGEST_NUMBER, Refusal};
use crate::invariant::rules::rule::{Labelled, NO_CEILING, Rule, Vertex};
use crate::value::exact::Exact;
use crate::value::fault::Fault;

pub(super) struct TypedRule {
    program: Program,
    labelled: Labelled,
    /// Whether no label is negative.
    has_natural_labels: bool,
    condition: Id,
    size: Id,
    sums: Vec<Sum>,
}

/// The nodes of one sum at a vertex, and of what a neighbour or an edge adds to it.
struct Sum {
    total: Id,
    term: Id,
}

impl TypedRule {
    pub const VARIABLES: [&str; 2] = ["x", "d"];
    pub const LABEL: usize = 0;
    const DEGREE: usize = 1;

    pub fn new(
        program: Program,
        labelled: Labelled,
        labels: &[i64],
        condition: Id,
        size: Id,
    ) -> Self {
        let sum = |total| match *program.node(total) {
            Node::Neighbours([term]) => Some(Sum { total, term }),
            _ => None,
        };
        let sums = match labelled {
            Labelled::Vertices => program.needed_by(condition).filter_map(sum).collect(),
            // The size is `x`. In the condition that is the sum of the edges' labels, and elsewhere one of them.
            Labelled::Edges => vec![Sum { total: size, term: size }],
        };
        let has_natural_labels = labels.iter().all(|&label| label >= 0);
        Self { program, labelled, has_natural_labels, condition, size, sums }
    }

    /// The value of a term or a size.
    fn integer(&self, id: Id, vertex: Vertex) -> Result<i32, Refusal> {
        let value = Single::of_term(&self.program, vertex.order, &variables(vertex)).value(id)?;
        let Exact::Integer(integer) = value else { return Err(Fault::NotAnInteger.into()) };
        integer
            .to_i32()
            .filter(|it| (-LARGEST_NUMBER..=LARGEST_NUMBER).contains(it))
            .ok_or(Refusal::Number)
    }
}

fn variables(vertex: Vertex) -> [Exact; 2] {
    [vertex.label, vertex.degree].map(Exact::integer)
}

impl Rule for TypedRule {
    fn ceilings(&self) -> Vec<i64> {
        let mut roots = vec![(self.condition, 1)];
        roots.extend((self.labelled == Labelled::Vertices).then_some((self.size, NO_CEILING)));
        let is_natural = self.program.naturals(&[self.has_natural_labels, true]);
        let ceilings = self.program.ceilings(&roots, &is_natural);
        let degree = self.program.find(&Node::Variable(Self::DEGREE)).map_or(0, |id| ceilings[id]);
        [degree].into_iter().chain(self.sums.iter().map(|sum| ceilings[sum.total])).collect()
    }

    fn terms(&self, vertex: Vertex) -> Result<Vec<i64>, Refusal> {
        self.sums.iter().map(|sum| self.integer(sum.term, vertex).map(i64::from)).collect()
    }

    fn size(&self, vertex: Vertex) -> Result<i32, Refusal> {
        self.integer(self.size, vertex)
    }

    fn holds(&self, vertex: Vertex, sums: &[i64]) -> Result<bool, Fault> {
        let variables = variables(vertex);
        let mut single = Single::of_term(&self.program, vertex.order, &variables);
        for (sum, &total) in self.sums.iter().zip(sums) {
            single.assume(sum.total, Exact::integer(total));
        }
        single.is_true(self.condition)
    }

    fn uses_order(&self) -> bool {
        self.program.find(&Node::Order).is_some()
    }

    fn steps(&self) -> usize {
        self.program.nodes.iter().map(|(_, kind)| if kind.is_real() { 400 } else { 25 }).sum()
    }
}
