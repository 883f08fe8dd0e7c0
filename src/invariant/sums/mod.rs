//! Sums over a tree's vertices, edges or pairs, of an expression in degrees, sides or distances.
//!
//! A summand has few different arguments, so a column looks its terms up in a table, and [`folds`] add them.
//! [`weighted_distances`] and [`weighted_eccentricities`] are folds for two kinds of sum that no such table fits.

mod folds;
mod summaries;
pub(crate) mod terms;
pub(crate) mod weighted_distances;
pub(crate) mod weighted_eccentricities;

use std::sync::{Mutex, MutexGuard};

use rustc_hash::FxHashMap;

use self::folds::{Distances, Edges, Sides, Vertices};
use self::summaries::SumSummaries;
use self::terms::{Over, Variables, edge, masked, only, total};
use super::algebra::fixed_point::{Accumulator, TwoPart};
use super::column::{ColumnSource, Values};
use super::definition::SignatureWriter;
use super::fold_column::CachedFold;
use super::summaries::{Summaries, Unsummarised};
use crate::fold::Invariant;
use crate::value::Type;
use crate::value::estimate::{ErrorBound, Estimate};
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

/// The value of one term, from the tree's order and the term's variables.
pub(crate) type Summand = Box<dyn Fn(usize, Variables) -> Result<Exact, Fault> + Send + Sync>;

pub(crate) struct Sum {
    over: Over,
    kind: Type,
    /// Which of its variables the summand has.
    used: [bool; 4],
    summand: Summand,
    known: Mutex<KnownTerms>,
}

/// The terms that single trees have needed so far, so that each real is refined only once. Equal terms
/// share a number, as the Randić index's do for degrees (1, 4) and (2, 2).
#[derive(Default)]
struct KnownTerms {
    numbers: FxHashMap<(usize, Variables), usize>,
    /// For the bits of a double, the numbers of the terms that it estimates.
    by_double: FxHashMap<u64, Vec<usize>>,
    terms: Vec<Exact>,
}

impl Sum {
    pub fn new(over: Over, kind: Type, used: [bool; 4], summand: Summand) -> Self {
        Self { over, kind, used, summand, known: Mutex::default() }
    }

    fn known(&self) -> MutexGuard<'_, KnownTerms> {
        self.known.lock().expect("a summand runs no user's code")
    }

    /// The number of a term among the known ones, which it joins if it is new.
    fn number(
        &self,
        known: &mut KnownTerms,
        order: usize,
        variables: Variables,
    ) -> Result<usize, Fault> {
        if let Some(&number) = known.numbers.get(&(order, variables)) {
            return Ok(number);
        }
        let (term, KnownTerms { numbers, by_double, terms }) =
            ((self.summand)(order, variables)?, known);
        let alike = by_double.entry(term.estimate().value.to_bits()).or_default();
        let is_equal = |other: &Exact| {
            other.kind() == term.kind() && other.compare_strictly(&term).is_ok_and(|it| it.is_eq())
        };
        let number =
            alike.iter().copied().find(|&number| is_equal(&terms[number])).unwrap_or_else(|| {
                alike.push(terms.len());
                terms.push(term);
                terms.len() - 1
            });
        numbers.insert((order, variables), number);
        Ok(number)
    }

    fn fold_in<W: Accumulator>(&self, order: usize) -> Box<dyn ColumnSource<Values>> {
        let table = |places: &mut dyn Iterator<Item = Variables>, count| {
            let terms = self.estimates(order, places);
            let doubles = Vec::from_iter(terms.iter().map(|term| term.value));
            let converted = W::convert(&doubles, count);
            let fitting = terms.into_iter().zip(&converted).filter(|(_, it)| !it.total().is_nan());
            let bound = error_bound(&Vec::from_iter(fitting.map(|(term, _)| term)), count);
            (converted, if self.kind == Type::Real { bound } else { ErrorBound::default() })
        };
        match self.over {
            Over::Vertices => {
                // Degree 0 is the rarest, so it is converted last.
                let (mut terms, bound) = table(&mut (1..order).chain([0]).map(only), order);
                terms.rotate_right(1);
                cached(Vertices::new(&terms), bound)
            }
            Over::RootedVertices => unreachable!("such a sum is made only for its summaries"),
            Over::Pairs => {
                let (terms, bound) = table(&mut (1..order).map(only), order * (order - 1) / 2);
                cached(Distances::new(&terms), bound)
            }
            Over::Edges if !self.used[0] && !self.used[1] => {
                let (terms, bound) =
                    table(&mut (1..order).map(|size| edge(order, size, [1, 1])), order);
                cached(Sides::new(&terms), bound)
            }
            Over::Edges => {
                let mut places =
                    Edges::<W>::places(order).map(|(size, ends)| edge(order, size, ends));
                let (terms, bound) = table(&mut places, order);
                cached(Edges::new(order, terms), bound)
            }
        }
    }

    /// The quick value of the term at each of `places`.
    fn estimates(
        &self,
        order: usize,
        places: &mut dyn Iterator<Item = Variables>,
    ) -> Vec<Estimate> {
        let mut known = FxHashMap::default();
        let estimate = |variables: Variables| {
            (self.summand)(order, variables).map_or(Estimate::UNKNOWN, |term| term.quick(self.kind))
        };
        places
            .map(|place| {
                *known.entry(masked(self.used, place)).or_insert_with_key(|&it| estimate(it))
            })
            .collect()
    }
}

fn cached(
    fold: impl Invariant<Value = f64> + Send + 'static,
    bound: ErrorBound,
) -> Box<dyn ColumnSource<Values>> {
    Box::new(CachedFold::new(fold).with_error_bound(bound))
}

/// The bound for any sum of up to `count` of these terms, added exactly and rounded once.
///
/// If the terms have one sign, nothing cancels, and their relative errors carry over to the sum.
fn error_bound(terms: &[Estimate], count: usize) -> ErrorBound {
    /// A term with a larger relative error, as after a cancellation, counts by its absolute error.
    const ACCURATE: f64 = 1e-14;
    let has_one_sign =
        [1.0, -1.0].iter().any(|sign| terms.iter().all(|term| sign * term.value >= 0.0));
    let mut bound = ErrorBound::default();
    for Estimate { value, error } in terms {
        match has_one_sign && *error < ACCURATE * value.abs() {
            true => bound.relative = bound.relative.max(error / value.abs()),
            false => bound.absolute = bound.absolute.max(error * count as f64),
        }
    }
    ErrorBound { relative: bound.relative + f64::EPSILON, ..bound }
}

/// Sorts (number of a term, how often it counts), and joins the pairs of one term.
fn combine(counted: &mut Vec<(usize, usize)>) {
    counted.sort_unstable_by_key(|&(number, _)| number);
    counted.dedup_by(|later, earlier| {
        earlier.1 += if later.0 == earlier.0 { later.1 } else { 0 };
        later.0 == earlier.0
    });
}

impl Sum {
    pub fn value(&self, weights: &[u8]) -> Result<Exact, Fault> {
        let mut places = Vec::new();
        self.over.each_term(weights, &mut |variables, times| {
            places.push((masked(self.used, variables), times))
        });
        // Which fault is met first must not depend on how the tree is labelled.
        places.sort_unstable();
        let mut known = self.known();
        let number =
            |(variables, times)| Ok((self.number(&mut known, weights.len(), variables)?, times));
        let mut counted = places.into_iter().map(number).collect::<Result<Vec<_>, _>>()?;
        combine(&mut counted);
        let terms = counted
            .into_iter()
            .map(|(number, times)| (known.terms[number].clone(), times))
            .collect();
        drop(known);
        total(self.kind, terms)
    }

    pub fn column(&self, order: usize) -> Box<dyn ColumnSource<Values>> {
        if self.kind.is_real() {
            self.fold_in::<TwoPart>(order)
        } else {
            self.fold_in::<f64>(order)
        }
    }

    /// With `is_scored` the sum is the score, and otherwise the offset.
    pub fn summaries(
        &self,
        order: usize,
        is_scored: bool,
    ) -> Result<Box<dyn Summaries>, Unsummarised> {
        match self.over {
            // The summaries would be nearly as many as the forests.
            Over::Pairs => Err(Unsummarised::Aggregate),
            _ if self.kind != Type::Integer && !is_scored => Err(Unsummarised::RealSum),
            _ => Ok(Box::new(
                SumSummaries::new(self, order, is_scored).ok_or(Unsummarised::RealSum)?,
            )),
        }
    }

    /// The signature is how often each different term counts.
    pub fn signature_writer(&self, order: usize) -> SignatureWriter<'_> {
        /// The number of every term that has no value. A tree with such a term has no value either.
        const FAULT: usize = u32::MAX as usize;
        let (mut numbers, mut counted) = (FxHashMap::<u32, usize>::default(), Vec::new());
        Box::new(move |weights, signature| {
            counted.clear();
            self.over.each_term(weights, &mut |variables, times| {
                let variables = masked(self.used, variables);
                let look_up = || self.number(&mut self.known(), order, variables).unwrap_or(FAULT);
                counted.push((
                    *numbers.entry(u32::from_le_bytes(variables)).or_insert_with(look_up),
                    times,
                ));
            });
            combine(&mut counted);
            signature.extend(
                counted.iter().map(|&(number, times)| (number as Word) << 16 | times as Word),
            );
        })
    }
}
