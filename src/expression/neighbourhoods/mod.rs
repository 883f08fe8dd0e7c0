//! Sorting all of a vertex's possible neighbourhoods, of any size, into finitely many classes on which a term is constant.
//!
//! Take `neighbours(x) >= 2` with the labels 0, 1 and 2. A neighbourhood is a number of neighbours of each *kind*, here
//! of each label. At first all are in one class. On that class the sum is not constant, and nor is the comparison, so
//! the [`Probe`] asks for a *counter* with the steps 0, 1, 2 and the threshold 2. That makes three classes: a sum of 0,
//! of 1, and of 2 or more. The comparison is constant on each, which ends the work.
//!
//! Nothing is sampled. A probe follows how each node changes over the whole class, and gives a value only if it cannot.

mod class;
mod probe;

use std::cell::Cell;

use num_rational::BigRational;
use num_traits::{One, Zero};

pub(super) use self::class::{Class, Stop};
use self::class::{Counter, Refinement};
pub(super) use self::probe::{Probe, Total};
use crate::invariant::automaton::limits::{MOST_CASES, MOST_CONTRIBUTIONS, Refusal};
use crate::invariant::automaton::numbering::Numbering;
use crate::invariant::automaton::unbounded::{Coverage, NoAutomaton, OrderClass};
use crate::system::interrupt;

/// The most steps from a class to the next, over all refinements. Each takes some microseconds.
const MOST_TRANSITIONS: usize = 300_000;
/// Without a bound on degrees, neighbourhoods of up to this size may each be a class.
const MOST_SINGLED_OUT: usize = 16;

/// What one kind of neighbour adds to each total.
pub(super) type Contribution = Vec<BigRational>;

type Contributions = Numbering<Contribution>;

/// Class 0 has the empty neighbourhood.
pub(super) struct Classified<T> {
    /// For each class and kind, the class with that one more neighbour.
    pub next: Vec<Vec<usize>>,
    /// `None` for the class of neighbourhoods that are too large.
    pub values: Vec<Option<T>>,
    /// A neighbour more or less changes no class among those that have this many of its kind,
    pub threshold: usize,
    /// if it comes in multiples of this.
    pub period: usize,
}

/// Finds classes on which `evaluate` gives a value. With a `max_degree` in the coverage, each neighbourhood up to that
/// size is a class by its totals, and all larger ones are a class with no value.
pub(super) fn classify<T>(
    kinds: &[Contribution],
    coverage: Coverage,
    evaluate: &mut dyn FnMut(&Class) -> Result<T, Stop>,
) -> Result<Classified<T>, NoAutomaton> {
    let mut partition = Partition {
        kinds,
        coverage,
        counters: Vec::new(),
        singled_out: coverage.max_degree,
        transitions: Cell::new(0),
    };
    loop {
        match partition.evaluate_all(evaluate) {
            Ok(classified) => return Ok(classified),
            Err(Stop::Refine(refinement)) => partition.refine(refinement)?,
            Err(stop) => return Err(stop.into_reason()),
        }
    }
}

/// Classifies the neighbourhoods of vertices whose own contributions follow from their classes, and so are not known
/// at first. `evaluate` numbers each contribution that it finds, and `first` must have that of some vertex.
///
/// A nested `neighbours` depends on the sums inside it alone. So each round finds the right entries for one more level.
pub(super) fn classify_vertices<T>(
    first: Vec<Contribution>,
    coverage: Coverage,
    evaluate: &mut dyn FnMut(&Class, &mut Contributions) -> Result<T, Stop>,
) -> Result<Classified<T>, NoAutomaton> {
    let mut known = Numbering::new();
    first.into_iter().for_each(|contribution| _ = known.number(contribution));
    loop {
        let kinds = known.items.clone();
        let classified = classify(&kinds, coverage, &mut |class| evaluate(class, &mut known))?;
        if known.items.len() == kinds.len() {
            return Ok(classified);
        }
        if known.items.len() > MOST_CONTRIBUTIONS {
            return Err(Refusal::Contributions.into());
        }
    }
}

/// What `evaluate` gives for a leaf whose `sums` other totals are 0.
pub(super) fn on_a_leaf<T>(
    sums: usize,
    orders: OrderClass,
    evaluate: &dyn Fn(&Class) -> Result<T, Stop>,
) -> Result<T, NoAutomaton> {
    let kind = [[vec![BigRational::one()], vec![BigRational::zero(); sums]].concat()];
    evaluate(&Class::of_one(&kind, orders)).map_err(Stop::into_reason)
}

struct Partition<'a> {
    kinds: &'a [Contribution],
    coverage: Coverage,
    counters: Vec<Counter>,
    /// Neighbourhoods of up to this size are in one class only if they have the same size and totals.
    singled_out: Option<usize>,
    transitions: Cell<usize>,
}

/// What tells a class from the others.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Totals(usize, Vec<BigRational>),
    Counters(Vec<i64>),
    TooLarge,
}

impl Partition<'_> {
    fn class<'a>(&'a self, counts: &'a [usize]) -> Class<'a> {
        let size: usize = counts.iter().sum();
        let is_single = self.singled_out.is_some_and(|most| size <= most);
        let (kinds, counters, orders) = (self.kinds, &self.counters[..], self.coverage.orders);
        Class { kinds, counters, orders, counts, is_single }
    }

    fn key(&self, counts: &[usize]) -> Key {
        match self.class(counts) {
            class if class.is_single => Key::Totals(class.size(), class.totals()),
            _ if self.coverage.max_degree.is_some() => Key::TooLarge,
            _ => Key::Counters(self.counters.iter().map(|it| it.reduced(counts)).collect()),
        }
    }

    /// Goes through the classes, each with its first neighbourhood. A key determines the keys with one more neighbour.
    fn evaluate_all<T>(
        &self,
        evaluate: &mut dyn FnMut(&Class) -> Result<T, Stop>,
    ) -> Result<Classified<T>, Stop> {
        let (mut keys, mut firsts) = (Numbering::new(), vec![vec![0; self.kinds.len()]]);
        keys.number(self.key(&firsts[0]));
        let (mut next, mut values) = (Vec::new(), Vec::new());
        while let Some(counts) = firsts.get(next.len()).cloned() {
            interrupt::check();
            let class = self.class(&counts);
            let value = (keys.items[next.len()] != Key::TooLarge).then(|| evaluate(&class));
            values.push(value.transpose().map_err(|stop| self.last_resort(&class, stop))?);
            let mut row = Vec::new();
            for kind in 0..counts.len() {
                let mut larger = counts.clone();
                larger[kind] += 1;
                row.push(keys.number(self.key(&larger)));
                firsts.extend((row[kind] == firsts.len()).then_some(larger));
            }
            next.push(row);
            self.transitions.set(self.transitions.get() + counts.len());
            if self.transitions.get() > MOST_TRANSITIONS {
                return Err(Stop::GiveUp(Refusal::Steps.into()));
            }
        }
        let thresholds = self.counters.iter().map(|it| it.threshold as usize);
        let threshold = thresholds.chain(self.singled_out.map(|most| most + 1)).max().unwrap_or(0);
        let period =
            self.counters.iter().fold(1, |all, it| num_integer::lcm(all, it.period as usize));
        Ok(Classified { next, values, threshold, period })
    }

    /// A term that grows without bound may be needed only at small degrees, as in `d > 3 or neighbours(x) > 0` with
    /// negative labels.
    fn last_resort(&self, class: &Class, stop: Stop) -> Stop {
        let may_help = !class.is_single && class.has_one_size() && class.size() <= MOST_SINGLED_OUT;
        match stop {
            Stop::GiveUp(NoAutomaton::Grows) if may_help => {
                Stop::Refine(Refinement::SingleOut(class.size()))
            }
            _ => stop,
        }
    }

    fn refine(&mut self, refinement: Refinement) -> Result<(), NoAutomaton> {
        match refinement {
            Refinement::SingleOut(size) => self.singled_out = Some(size),
            Refinement::Count(counters) => {
                for counter in counters {
                    if counter.threshold.max(counter.period) > MOST_CASES as i64 {
                        return Err(Refusal::Cases.into());
                    }
                    self.counters.retain(|known| known.steps != counter.steps);
                    self.counters.push(counter);
                }
            }
        }
        Ok(())
    }
}
