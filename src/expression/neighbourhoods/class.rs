//! One class of neighbourhoods, and what is known on it of a linear function of the numbers of neighbours.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::Contribution;
use crate::invariant::automaton::unbounded::{NoAutomaton, OrderClass};
use crate::value::fault::Fault;

/// No step, threshold or period is larger, so no count overflows.
const LARGEST: i64 = 1 << 30;
/// Counting further on the chance that it helps ends at this threshold.
const HIGHEST_GUESS: i64 = 256;

const GROWS: Stop = Stop::GiveUp(NoAutomaton::Grows);

/// Why a node has no one value on a class.
pub(in crate::expression) enum Stop {
    /// No member of the class has a value.
    Fault(Fault),
    /// It may have one on smaller classes.
    Refine(Refinement),
    GiveUp(NoAutomaton),
}

impl Stop {
    /// For when classes can be made no smaller.
    pub fn into_reason(self) -> NoAutomaton {
        match self {
            Self::Fault(fault) => NoAutomaton::Fault(fault),
            Self::Refine(_) => NoAutomaton::Grows,
            Self::GiveUp(reason) => reason,
        }
    }
}

pub(in crate::expression) enum Refinement {
    /// Each replaces any counter with the same steps, and tells apart all that that one did.
    Count(Vec<Counter>),
    /// Tell all neighbourhoods of up to this size apart.
    SingleOut(usize),
}

/// A count that each kind of neighbour adds a step to. It is exact below the threshold, and from there on only its
/// remainder is kept. If a step is negative, the threshold is 0 and there is only the remainder.
#[derive(Clone)]
pub(in crate::expression) struct Counter {
    /// They have no common factor, and the first that is not 0 is positive.
    pub(super) steps: Vec<i64>,
    pub(super) threshold: i64,
    pub(super) period: i64,
}

impl Counter {
    fn only_rises(&self) -> bool {
        self.steps.iter().all(|&step| step >= 0)
    }

    fn count(&self, counts: &[usize]) -> i64 {
        self.steps.iter().zip(counts).map(|(step, &count)| step * count as i64).sum()
    }

    fn is_exact(&self, count: i64) -> bool {
        self.only_rises() && count < self.threshold
    }

    /// What the counter keeps of a neighbourhood.
    pub(super) fn reduced(&self, counts: &[usize]) -> i64 {
        match self.count(counts) {
            count if self.is_exact(count) => count,
            count => self.threshold + (count - self.threshold).rem_euclid(self.period),
        }
    }
}

/// How much a number changes with one more neighbour of each kind, and lastly with one more vertex in the tree.
pub(super) type Slope = Vec<BigRational>;

/// A number that changes over a class: it is `factor` times a counter's count, plus a constant.
pub(super) struct Varying {
    factor: BigRational,
    counter: Counter,
    /// The count for the class's own neighbourhood.
    count: i64,
    /// Whether the counter stands for the order of the tree.
    is_order: bool,
}

pub(in crate::expression) struct Class<'a> {
    pub(super) kinds: &'a [Contribution],
    pub(super) counters: &'a [Counter],
    pub(super) orders: OrderClass,
    /// How many neighbours of each kind the class's own neighbourhood has. That is one of its members.
    pub counts: &'a [usize],
    /// Whether all members have the same size and totals.
    pub(super) is_single: bool,
}

impl<'a> Class<'a> {
    /// The class of just one neighbourhood, which has one neighbour of the only kind.
    pub fn of_one(kind: &'a [Contribution; 1], orders: OrderClass) -> Self {
        Self { kinds: kind, counters: &[], orders, counts: &[1], is_single: true }
    }

    pub(super) fn size(&self) -> usize {
        self.counts.iter().sum()
    }

    pub(super) fn total(&self, index: usize) -> BigRational {
        let terms = self.kinds.iter().zip(self.counts).filter(|(_, count)| **count > 0);
        terms.map(|(kind, &count)| &kind[index] * BigInt::from(count)).sum()
    }

    pub(super) fn totals(&self) -> Vec<BigRational> {
        (0..self.kinds[0].len()).map(|index| self.total(index)).collect()
    }

    pub(super) fn has_one_size(&self) -> bool {
        let counts_all = |it: &&Counter| it.steps.iter().all(|&step| step == 1);
        self.is_single
            || self
                .counters
                .iter()
                .find(counts_all)
                .is_some_and(|it| it.is_exact(self.size() as i64))
    }

    /// Whether it has only the vertex with no neighbours, which no tree of order 2 or more has.
    pub fn is_isolated(&self) -> bool {
        self.size() == 0 && self.has_one_size()
    }

    pub(super) fn slope_of_total(&self, index: usize) -> Slope {
        self.kinds.iter().map(|kind| kind[index].clone()).chain([BigRational::zero()]).collect()
    }

    pub(super) fn slope_of_order(&self) -> Slope {
        self.kinds.iter().map(|_| BigRational::zero()).chain([BigRational::one()]).collect()
    }

    /// How a number with this slope changes over the class. `None` if it is constant.
    pub(super) fn varying(&self, slope: &Slope) -> Result<Option<Varying>, Stop> {
        let (by_order, by_kind) = slope.split_last().expect("a slope has an entry for the order");
        let by_neighbours = match by_kind.iter().find(|it| !it.is_zero()) {
            Some(first) if !self.is_single => self.by_neighbours(by_kind, first.is_negative())?,
            _ => None,
        };
        if by_order.is_zero() || self.orders.step == 0 {
            return Ok(by_neighbours);
        }
        if by_neighbours.is_some() {
            return Err(Stop::GiveUp(NoAutomaton::GrowsWithOrder));
        }
        let (first, step) = (self.orders.first as i64, self.orders.step as i64);
        let counter = Counter { steps: vec![1], threshold: first, period: step };
        Ok(Some(Varying { factor: by_order.clone(), counter, count: first, is_order: true }))
    }

    fn by_neighbours(&self, slope: &[BigRational], falls: bool) -> Result<Option<Varying>, Stop> {
        let numerator = slope.iter().fold(BigInt::zero(), |all, it| all.gcd(it.numer()));
        let denominator = slope.iter().fold(BigInt::one(), |all, it| all.lcm(it.denom()));
        let factor = BigRational::new(if falls { -numerator } else { numerator }, denominator);
        let steps = slope.iter().map(|it| small(&(it / &factor).to_integer()));
        let steps: Vec<i64> = steps.collect::<Result<_, _>>()?;
        let known = self.counters.iter().find(|known| known.steps == steps).cloned();
        let counter = known.unwrap_or(Counter { steps, threshold: 0, period: 1 });
        let count = counter.count(self.counts);
        Ok((!counter.is_exact(count)).then_some(Varying {
            factor,
            counter,
            count,
            is_order: false,
        }))
    }

    /// Asks for the numbers with these slopes, which only rise, to be counted further.
    pub(super) fn count_further(&self, slopes: &[Slope]) -> Stop {
        let further = |slope| {
            let Varying { counter, is_order, .. } = self.varying(slope).ok()??;
            let threshold = counter.threshold + 1 + counter.threshold / 4;
            (!is_order && threshold <= HIGHEST_GUESS).then_some(Counter { threshold, ..counter })
        };
        match Vec::from_iter(slopes.iter().filter_map(further)) {
            counters if counters.is_empty() => GROWS,
            counters => Stop::Refine(Refinement::Count(counters)),
        }
    }
}

fn small(integer: &BigInt) -> Result<i64, Stop> {
    integer.to_i64().filter(|it| it.abs() <= LARGEST).ok_or(GROWS)
}

impl Varying {
    /// Why a number that varies like this cannot be used.
    pub fn unbounded(&self) -> Stop {
        if self.is_order { Stop::GiveUp(NoAutomaton::GrowsWithOrder) } else { GROWS }
    }

    /// Its value where the count is at its threshold, given its own `value`.
    fn at_threshold(&self, value: &BigRational) -> BigRational {
        value - &self.factor * BigInt::from(self.count - self.counter.threshold)
    }

    /// A lower bound on it over the class, given its own `value`.
    pub fn least(&self, value: &BigRational) -> Option<BigRational> {
        (self.counter.only_rises() && self.factor.is_positive()).then(|| self.at_threshold(value))
    }

    /// Checks that it has the sign of its own `value` all over the class, and moves away from 0.
    pub fn keeps_sign(&self, value: &BigRational) -> Result<(), Stop> {
        if !self.counter.only_rises() {
            return Err(self.unbounded());
        }
        let steps_to_zero = -self.at_threshold(value) / &self.factor;
        if steps_to_zero.is_negative() {
            return Ok(());
        }
        let threshold = self.counter.threshold + small(&steps_to_zero.to_integer())? + 1;
        Err(self.refined(threshold, self.counter.period))
    }

    /// Checks that it changes over the class only by multiples of `modulus`.
    pub fn keeps_remainder(&self, modulus: &BigRational) -> Result<(), Stop> {
        let needed = small((&self.factor / modulus).denom())?;
        match self.counter.period % needed {
            0 => Ok(()),
            _ => Err(self.refined(self.counter.threshold, self.counter.period.lcm(&needed))),
        }
    }

    fn refined(&self, threshold: i64, period: i64) -> Stop {
        if self.is_order {
            let (threshold, period) = (threshold as usize, period as usize);
            return Stop::GiveUp(NoAutomaton::SplitOrders { threshold, period });
        }
        let steps = self.counter.steps.clone();
        Stop::Refine(Refinement::Count(vec![Counter { steps, threshold, period }]))
    }
}
