//! The automaton of a term at vertices or edges, for trees of any order.
//!
//! It is that of a rule with one label, made by [`Guessing`], so a tree has one run. For a term at edges, a vertex
//! contributes its degree, and weighs the term of the edge to its parent.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};

use super::LocalReduction;
use crate::invariant::automaton::limits::{MOST_RULE_STEPS, Refusal, WorkBudget};
use crate::invariant::automaton::unbounded::{Coverage, NoAutomaton, RunReading, UnboundedForm};
use crate::invariant::automaton::{Automaton, Validity, Weight};
use crate::invariant::rules::counter::{Counter, CounterOutput};
use crate::invariant::rules::guessing::Guessing;

/// No term is further from 0, in units of the terms' common denominator.
const LARGEST_WEIGHT: Weight = 1 << 24;

/// What a vertex or an edge brings to an aggregate.
#[derive(Clone, PartialEq)]
pub(crate) enum Term {
    Value(BigRational),
    /// It fails the aggregate's condition.
    LeftOut,
    NoValue,
}

/// A term, on classes of neighbourhoods. Class 0 has the vertex with no neighbours.
pub(crate) struct TermsByClass {
    /// For each class and contribution, the class with that one more neighbour.
    pub next: Vec<Vec<usize>>,
    /// For each class, the contribution of its vertices, unless they are not wanted.
    pub contributions: Vec<Option<usize>>,
    pub terms: Terms,
}

pub(crate) enum Terms {
    /// For each class.
    OfVertices(Vec<Term>),
    /// By the contributions of the two ends. The table is symmetric.
    OfEdges(Vec<Vec<Term>>),
}

impl TermsByClass {
    pub fn form(
        self,
        reduction: LocalReduction,
        coverage: Coverage,
    ) -> Result<UnboundedForm, NoAutomaton> {
        let rows = match &self.terms {
            Terms::OfVertices(terms) => std::slice::from_ref(terms),
            Terms::OfEdges(rows) => rows,
        };
        let values = Vec::from_iter(rows.iter().flatten().filter_map(|term| match term {
            Term::Value(value) => Some(value.clone()),
            _ => None,
        }));
        let reading = reading_of(values, reduction);
        let weights_in = |row: &Vec<Term>| row.iter().map(|term| weight(term, &reading)).collect();
        let mut weights: Vec<Vec<_>> = rows.iter().map(weights_in).collect::<Result<_, _>>()?;
        let (of_vertices, of_edges) = match self.terms {
            Terms::OfVertices(_) => (weights.swap_remove(0), None),
            Terms::OfEdges(_) => (vec![Some(0); self.next.len()], Some(weights)),
        };
        let output = |(contribution, size): (Option<usize>, Option<Weight>)| {
            vec![
                contribution
                    .zip(size)
                    .map(|(contribution, size)| CounterOutput { contribution, size }),
            ]
        };
        let outputs = self.contributions.into_iter().zip(of_vertices).map(output).collect();
        let (counter, budget) =
            (&Counter::of_classes(self.next, outputs), &WorkBudget::new(MOST_RULE_STEPS));
        let guessing = Guessing { counter, of_edges, budget };
        UnboundedForm::runs(
            Automaton::compile(&guessing, Validity::Within(coverage), budget)?,
            reading,
        )
    }
}

/// How these values are read back from integer weights.
fn reading_of(mut values: Vec<BigRational>, reduction: LocalReduction) -> RunReading {
    if reduction == LocalReduction::Sum {
        let denominator = values.iter().fold(BigInt::one(), |all, value| all.lcm(value.denom()));
        return RunReading::OnlyWeight(BigRational::from(denominator).recip());
    }
    tiny_sort::stable::sort(&mut values);
    values.dedup();
    if reduction == LocalReduction::Least {
        values.reverse();
    }
    RunReading::HeaviestVertex(values)
}

fn weight(term: &Term, reading: &RunReading) -> Result<Option<Weight>, Refusal> {
    Ok(match (term, reading) {
        (Term::NoValue, _) => None,
        (Term::Value(value), RunReading::OnlyWeight(unit)) => {
            let units =
                Some((value / unit).to_integer()).filter(|it| it.abs() <= LARGEST_WEIGHT.into());
            Some(units.and_then(|it| it.to_i32()).ok_or(Refusal::Denominator)?)
        }
        (Term::Value(value), RunReading::HeaviestVertex(values)) => {
            values.iter().position(|known| known == value).map(|place| place as Weight + 1)
        }
        _ => Some(0),
    })
}
