//! The invariants of a claim, each compiled once, and compared with the plain evaluator.

use std::rc::Rc;
use std::sync::Arc;

use num_rational::BigRational;

use super::classifier::{Classifier, Totalling, integer};
use super::linear::Linear;
use super::quantity::Quantity;
use super::untranslated::Untranslated;
use crate::invariant::automaton::unbounded::{Coverage, RunReading, Unbounded};
use crate::invariant::definition::Definition;
use crate::invariant::rules::rule::NO_CEILING;
use crate::prove::budget::{Budget, Halt};
use crate::prove::error::ProofError;
use crate::prove::small_trees::SmallTree;
use crate::prove::tables::Tables;
use crate::value::fault::Fault;

/// A number of runs is followed up to this ceiling at most.
const HIGHEST_COUNT: i64 = 1000;

/// What an invariant has been compiled for.
#[derive(Clone)]
pub(super) struct Request {
    pub definition: Arc<dyn Definition>,
    pub coverage: Coverage,
    /// Any greater value may be replaced by this.
    pub ceiling: i64,
}

pub(in crate::prove) struct Invariants {
    /// `n`.
    pub(super) order: Rc<Quantity>,
    known: Vec<(Request, Linear)>,
}

impl Invariants {
    pub fn new() -> Self {
        Self { order: Quantity::new(Tables::of_order(1), true).into(), known: Vec::new() }
    }

    pub(super) fn find(&self, request: &Request) -> Option<Linear> {
        let serves = |(known, _): &&(Request, Linear)| {
            *known.definition == *request.definition
                && known.coverage == request.coverage
                && known.ceiling >= request.ceiling
        };
        self.known.iter().find(serves).map(|(_, value)| value.clone())
    }

    /// Keeps an invariant's value, once that has been found right on the small trees. `name` is for the message.
    pub(super) fn add(
        &mut self,
        request: Request,
        value: Linear,
        name: &str,
        small: &[SmallTree],
    ) -> Result<(), Untranslated> {
        let Coverage { orders, max_degree } = request.coverage;
        let at_most_ceiling = |value: BigRational| match request.ceiling {
            NO_CEILING => value,
            ceiling => value.min(integer(ceiling)),
        };
        for small in small.iter().filter(|it| orders.contains(it.tree.order())) {
            if max_degree.is_some_and(|most| small.max_degree > most) {
                continue;
            }
            let plain = request.definition.value(small.tree.weights());
            if plain == Err(Fault::RuleTooLarge) {
                let (_, cause) =
                    request.definition.limit_passed(small.tree.order()).unwrap_or_default();
                return Err(Untranslated::Refused {
                    cause: cause + ", so a proof cannot be compared with it",
                    place: None,
                });
            }
            let own = value
                .value_on(&small.recipe)
                .map_err(|it| Untranslated::Error(it.into()))?
                .map(at_most_ceiling);
            // A rule is refused for a whole order if it has no value for some neighbourhood, even one above the bound.
            let is_refused = max_degree.is_some() && plain.is_err();
            if own != plain.ok().and_then(|it| it.to_ratio()).map(at_most_ceiling) && !is_refused {
                return Err(Untranslated::Error(ProofError::Disagreement {
                    part: name.to_owned(),
                    tree: small.tree.to_string(),
                }));
            }
        }
        self.known.push((request, value));
        Ok(())
    }
}

/// The value of an automaton's reading, and the ceiling at which that stops. `None` if it needs a ceiling and has none.
pub(super) fn read(
    automaton: &Unbounded,
    reading: &RunReading,
    ceiling: i64,
    budget: &Budget,
) -> Result<Option<(Linear, i64)>, Halt> {
    let least = |factor: BigRational, cost: fn(i64) -> i64, has_one_cost: bool| {
        let tables = Tables::of_automaton(automaton, cost, i64::min, budget)?.reduced(budget)?;
        Ok(Some((Linear::quantity(factor, Quantity::new(tables, has_one_cost).into()), NO_CEILING)))
    };
    let finite = |tables: Tables, totalling| {
        Ok(Some((Linear::finite(Classifier::of_runs(&tables, &totalling, budget)?), ceiling)))
    };
    match reading {
        RunReading::LeastWeight => least(integer(1), |weight| weight, false),
        RunReading::GreatestWeight => least(integer(-1), |weight| -weight, false),
        RunReading::OnlyWeight(unit) => least(unit.clone(), |weight| weight, true),
        RunReading::Count if ceiling > HIGHEST_COUNT => Ok(None),
        RunReading::Count => finite(
            Tables::of_automaton(automaton, |_| 1, |left, right| left + right, budget)?,
            Totalling {
                empty: 1,
                either: |left, right| left + right,
                both: |left, right| left * right,
                clamp: &|_, _, count| count.min(ceiling),
                read: &|count| Some(integer(count.unwrap_or(0).min(ceiling))),
            },
        ),
        RunReading::HeaviestVertex(values) => finite(
            Tables::of_automaton(automaton, |weight| weight, i64::max, budget)?,
            Totalling {
                empty: 0,
                either: i64::max,
                both: i64::max,
                clamp: &|_, _, heaviest| heaviest,
                read: &|heaviest| Some(values[usize::try_from(heaviest? - 1).ok()?].clone()),
            },
        ),
    }
}
