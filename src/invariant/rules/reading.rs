//! The six invariants of a collection. Each adds its members up in one semiring.

use std::convert::identity;
use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigInt;

use super::collection::Collection;
use super::column::RuleSource;
use super::equivalence::is_associative;
use super::fold::{RuleFold, Summary, Transitions};
use super::limits::{LARGEST_BY_SIZE, MOST_CASES_BY_SIZE, MOST_CASES_CALCULATED, Refusal};
use crate::fold::Invariant;
use crate::invariant::algebra::residue::{AtPoint, Wrapped};
use crate::invariant::algebra::semiring::{
    BySize, Count, CountLargest, Measure, Number, Semiring, Smallest,
};
use crate::invariant::column::{ColumnSource, Unknown, Values};
use crate::invariant::definition::{Definition, MendedFault};
use crate::invariant::fingerprint::{Fingerprints, fingerprinter};
use crate::invariant::fold_column::value_of;
use crate::invariant::sequences::Extent;
use crate::invariant::sets::polynomial::polynomial_column;
use crate::invariant::sets::product::{Layout, Products};
use crate::invariant::summaries::{BestSizes, NoValue, Numbers, Summaries};
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::{LIMIT, Type};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reading {
    /// The size of the members at one end.
    Size(End),
    Number,
    /// The number of the members at one end.
    NumberAt(End),
    BySize,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum End {
    Smallest,
    Largest,
}

impl End {
    /// The factor of sizes that makes this end the least.
    fn sign(self) -> i32 {
        if self == Self::Smallest { 1 } else { -1 }
    }
}

/// A reading of a collection, such as `smallest(sets(x or neighbours(x)))`.
pub(crate) struct RuleInvariant {
    pub reading: Reading,
    pub collection: Collection,
    /// How it is written, and where in its expression.
    pub text: String,
    pub place: Range<usize>,
}

impl RuleInvariant {
    fn transitions(&self, order: usize) -> Result<Arc<Transitions>, Refusal> {
        let transitions = self.collection.compiled(order)?;
        if self.reading == Reading::BySize {
            if !transitions.sizes().all(|size| (0..=LARGEST_BY_SIZE).contains(&size)) {
                return Err(Refusal::SizeBySize);
            }
            if transitions.cases > MOST_CASES_BY_SIZE {
                return Err(Refusal::CasesBySize);
            }
        }
        Ok(transitions)
    }

    fn by_size_column(
        &self,
        transitions: &Arc<Transitions>,
        order: usize,
    ) -> Box<dyn ColumnSource<Values>> {
        let symbols = RuleFold::new(transitions, &power::<Products>, identity);
        let side =
            |side| Summary::from_iter((0..transitions.cases).map(|case| Products::of(side, case)));
        let products = symbols.value(&symbols.join(&side(0), &side(1)));
        let labellings = (self.collection.labels.len() as f64).powi(order as i32);
        let extent = Extent {
            last_index: order * transitions.sizes().max().unwrap_or(0) as usize,
            is_narrow: labellings <= 2f64.powi(31),
            may_be_inexact: labellings >= LIMIT,
        };
        let fold = polynomials(transitions);
        let memory = fold.memory();
        polynomial_column(Box::new(fold), memory, products, order, extent, Layout::Plain)
    }
}

impl Definition for RuleInvariant {
    fn kind(&self) -> Type {
        if self.reading == Reading::BySize { Type::Sequence } else { Type::Integer }
    }

    fn value(&self, weights: &[u8]) -> Result<Exact, Fault> {
        let transitions = &self.transitions(weights.len()).map_err(Refusal::fault)?;
        Ok(match self.reading {
            Reading::Size(end) => match value_of(&sizes(transitions, end), weights) {
                size if size.is_nan() => return Err(Fault::EmptyCollection),
                size => Exact::from_quick(Type::Integer, size),
            },
            Reading::Number => value_of(&numbers(transitions, Count::exact), weights),
            Reading::NumberAt(end) => {
                value_of(&numbers_at(transitions, end, CountLargest::exact), weights)
            }
            Reading::BySize => {
                Exact::sequence(value_of(&polynomials::<BigInt>(transitions), weights).0.into_vec())
            }
        })
    }

    fn column(&self, order: usize) -> Box<dyn ColumnSource<Values>> {
        let Ok(transitions) = &self.transitions(order) else {
            return Box::new(Unknown(self.kind()));
        };
        match self.reading {
            Reading::Size(end) => Box::new(RuleSource::new(sizes(transitions, end))),
            Reading::Number => Box::new(RuleSource::new(numbers(transitions, Count::quick))),
            Reading::NumberAt(end) => {
                Box::new(RuleSource::new(numbers_at(transitions, end, CountLargest::quick)))
            }
            Reading::BySize => self.by_size_column(transitions, order),
        }
    }

    fn fingerprints(&self, order: usize) -> Option<Fingerprints> {
        let transitions =
            &self.transitions(order).ok().filter(|_| self.reading == Reading::BySize)?;
        let keys = RuleFold::new(transitions, &power, |members: Wrapped| (members.0 >> 16) as u16);
        Some(Fingerprints {
            fingerprinter: fingerprinter(RuleFold::new(transitions, &power, |members: AtPoint| {
                members.0
            })),
            partitioner: Some(Box::new(RuleSource::new(keys))),
        })
    }

    fn summaries(&self, order: usize) -> Option<Box<dyn Summaries>> {
        let transitions = &match self.transitions(order) {
            Err(Refusal::Fault(fault)) => return Some(Box::new(NoValue(fault))),
            compiled => compiled.ok().filter(|it| it.cases <= MOST_CASES_CALCULATED)?,
        };
        let representatives = || transitions.representatives(order);
        Some(match self.reading {
            Reading::Size(end) => {
                let sign = end.sign() as f32;
                let fold = RuleFold::new(
                    transitions,
                    &|size| Smallest::of_cost(sign * size as f32),
                    identity,
                );
                Box::new(BestSizes::new(&fold, end.sign().into(), order, representatives()))
            }
            Reading::Number => {
                Box::new(Numbers::of_all(&numbers(transitions, identity), representatives()))
            }
            Reading::NumberAt(end) => {
                let fold = numbers_at(transitions, end, identity);
                Box::new(Numbers::of_largest(&fold, representatives()))
            }
            Reading::BySize => return None,
        })
    }

    fn was_open_to(&self, fault: MendedFault, order: usize) -> bool {
        let is_cover = |it: Arc<Transitions>| {
            it.cases <= MOST_CASES_CALCULATED && !is_associative(&it.join_table())
        };
        fault == MendedFault::LostTrees && self.transitions(order).is_ok_and(is_cover)
    }

    fn limit_passed(&self, order: usize) -> Option<(Range<usize>, String)> {
        match self.transitions(order) {
            Ok(_) | Err(Refusal::Fault(_)) => None,
            Err(refusal) => Some((self.place.clone(), format!("at order {order}, {refusal}"))),
        }
    }

    fn text(&self) -> Option<&str> {
        Some(&self.text)
    }
}

/// The fold for the size at one end. Its value is NaN if there is no member.
fn sizes(
    transitions: &Arc<Transitions>,
    end: End,
) -> RuleFold<Smallest, impl Fn(Smallest) -> f64 + Copy + use<>> {
    let sign = end.sign() as f32;
    // Adding 0 turns -0 into 0.
    let read = move |members: Smallest| f64::from(sign * members.cost() + 0.0);
    RuleFold::new(transitions, &|size| Smallest::of_cost(sign * size as f32), read)
}

fn numbers<N: Number, F>(transitions: &Arc<Transitions>, read: F) -> RuleFold<Count<N>, F> {
    RuleFold::new(transitions, &|_| Count::unit(), read)
}

fn numbers_at<N: Number, F>(
    transitions: &Arc<Transitions>,
    end: End,
    read: F,
) -> RuleFold<CountLargest<N>, F> {
    RuleFold::new(transitions, &|size| CountLargest::of_size(-end.sign() * size), read)
}

fn polynomials<N: Number>(
    transitions: &Arc<Transitions>,
) -> impl Invariant<Summary = Summary<BySize<N>>, Value = BySize<N>> + Send + use<N> {
    RuleFold::new(transitions, &power, identity)
}

/// The value of one labelling of a size that is not negative.
fn power<S: Semiring>(size: i32) -> S {
    (0..size).fold(S::unit(), |power, _| power.marked())
}
