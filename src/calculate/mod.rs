//! Answers that are calculated, without going through the trees.
//!
//! Most invariants are folds with few different [summaries](crate::invariant::summaries). So it is enough to
//! know, for each size, how many forests have each summary.
//!
//! | file | job |
//! | --- | --- |
//! | [`combined`] | the summaries of all a question's invariants, as one |
//! | [`summariser`] | those with the filters and the degrees: all that is known of a forest |
//! | [`offsets`] | the numbers of forests that have one summary, by offset |
//! | [`table`] | those numbers for all summaries of one size. For an extreme, it drops the beaten ones |
//! | [`forests`] | the tables of all sizes, and from them the trees' |
//! | [`archive`], [`origins`], [`listing`] | the way back, from summaries to their trees |
//! | [`history`], [`audit`] | the check that no forest is lost on that way |
//! | [`budget`] | the limits on work and memory |
//!
//! This file then evaluates the expressions, once for each combination of the invariants' values.
//!
//! docs/architecture.md states the laws that all this relies on, and `laws.rs` tests them.

pub(crate) mod archive;
mod audit;
pub(crate) mod budget;
mod combined;
pub(crate) mod forests;
mod history;
#[cfg(test)]
mod laws;
pub(crate) mod listing;
mod offsets;
mod origins;
mod summariser;
mod table;

use std::cmp::Ordering;
use std::sync::Arc;

use ethnum::U256;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use self::archive::{Archive, Node};
use self::budget::Allowance;
use self::combined::{Combined, InvariantValue};
use self::forests::{Counter, Observer};
use self::summariser::{Pruning, Summariser};
use crate::expression::Expression;
use crate::expression::program::{Id, Program};
use crate::expression::single::Single;
use crate::family::states::States;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::{self, Word};

/// The largest order that is counted in 128 bits. It has under 2^115 rooted trees, and on the way to a count
/// there may be 127 times as many.
const LARGEST_NARROW_ORDER: usize = 80;
/// The fewest sets are often 0 or 1. Then countless forests tie in some case, and so are not beaten, but they
/// differ only in counts that no longer matter. So the least is first sought below each of these caps.
const CAPS: [u64; 3] = [1, 2, 8];
/// The steps of finding the invariants' values for one summary.
const VALUE_STEPS: u64 = 300;
/// The steps of evaluating the expressions once, and about the bytes of the row that they give.
const ROW_STEPS: u64 = 2000;
const ROW_BYTES: usize = 600;

/// Why an answer was not calculated.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Obstacle {
    #[error("collisions are found only by comparing the trees")]
    Command,
    #[error("a shard or a range of ranks has to be enumerated")]
    Selection,
    #[error("the family is too costly to count, so the answer could not be checked")]
    Family,
    #[error("`{0}` has to be worked out tree by tree")]
    NoSummaries(Expression),
    #[error("some tree has no value ({0}), and only enumeration can name it")]
    NoValue(#[from] Fault),
    #[error("some tree has 2^128 sets or more")]
    TooManySets,
    #[error("the forests that look beaten may still give an extreme")]
    Unprunable,
    #[error("its forests have too many different summaries to be worth it")]
    Steps,
    #[error("its forests have too many different summaries to fit in {} MiB", .0 >> 20)]
    Memory(u64),
    /// With the option for the end that was calculated.
    #[error("{1}; but that is so for only one side, and {0} gives the other")]
    OneEnd(&'static str, Box<Self>),
    #[error("so many trees match that enumeration finds them sooner")]
    ManyMatches,
    #[error("a trial of the first trees failed: {0}")]
    ProbeFailed(String),
    /// A law has been broken. It is a bug, and so ends the question.
    #[error("the parts of some forests do not add up to their number")]
    LostForests,
    #[error("it was stopped")]
    Stopped,
}

impl Obstacle {
    /// Whether it would stand in the way at any higher order too.
    pub fn is_lasting(&self) -> bool {
        !matches!(self, Self::Steps | Self::OneEnd(..) | Self::ManyMatches)
    }
}

/// Some expressions, made ready to be calculated for the trees of one order.
pub(crate) struct Calculation {
    order: usize,
    program: Program,
    conditions: Vec<Id>,
    outputs: Vec<Id>,
    invariants: Arc<Combined>,
}

/// What is wanted of a calculation.
#[derive(Clone, Copy)]
pub(crate) enum Goal {
    Counts,
    /// The counts, and the means to list the trees.
    Trees,
    /// The same, but if the calculation [is pruned](Calculation::is_pruned), the rows are right only for so
    /// many of the first output's least or greatest values, for each value of the others.
    Extremes {
        end: Ordering,
        places: usize,
    },
}

/// Some trees that have the same values.
pub(crate) struct Row<V = Exact> {
    pub values: Vec<V>,
    pub trees: BigUint,
    pub nodes: Vec<Node>,
}

/// The result of a calculation.
pub(crate) struct Calculated {
    /// The outputs' values for the trees that meet the conditions. Values may repeat.
    pub rows: Vec<Row>,
    /// The number of all trees, whether they meet the conditions or not, unless some were pruned.
    pub total: Option<BigUint>,
    /// The most conditions that any tree meets, counted from the first.
    pub conditions_met: usize,
    /// Empty if only counts were wanted.
    pub archive: Archive,
}

impl Calculation {
    /// With `may_prune`, only the extremes of the first output are wanted.
    pub fn new(
        conditions: &[Expression],
        outputs: &[Expression],
        order: usize,
        may_prune: bool,
    ) -> Result<Self, Obstacle> {
        let (mut program, mut ids) = (Program::default(), Vec::new());
        // For each invariant, the first expression that has it.
        let mut users = Vec::new();
        for expression in conditions.iter().chain(outputs) {
            ids.push(expression.add_to(&mut program));
            users.resize(program.invariants().count(), expression);
        }
        let mut parts = Vec::from_iter(program.invariants().map(|it| it.summaries(order)));

        // Pruning on any but the invariant with the most summaries would cost more than it saves.
        let width = |&index: &usize| parts[index].as_ref().map_or((1, 0), |it| (0, it.spread()));
        let mut scored = (0..parts.len()).max_by_key(width).filter(|&index| {
            let is_fit = |(at, &id): (usize, &Id)| match at == conditions.len() {
                true => program.power_of_invariant(id, index) == Some(1),
                false => program.power_of_invariant(id, index) == Some(0),
            };
            may_prune && ids.iter().enumerate().all(is_fit)
        });
        let scores = |index| program.invariants().nth(index)?.scored_summaries(order);
        match scored.and_then(|index| Some((index, scores(index)?))) {
            Some((index, summaries)) => parts[index] = Some(summaries),
            None => scored = None,
        }

        let found = |(part, user): (Option<_>, &Expression)| {
            part.ok_or_else(|| Obstacle::NoSummaries(user.clone()))
        };
        let parts = parts.into_iter().zip(users).map(found).collect::<Result<_, _>>()?;
        let (outputs, invariants) = (ids.split_off(conditions.len()), Combined::new(parts, scored));
        Ok(Self { order, program, conditions: ids, outputs, invariants: invariants.into() })
    }

    pub fn needs_root(&self) -> bool {
        self.program.needs_root()
    }

    /// Whether the tolerance for rough reals has decided anything so far.
    pub fn has_used_tolerance(&self) -> bool {
        self.program.has_used_tolerance()
    }

    /// Whether a run finds only one end's extremes.
    pub fn is_pruned(&self) -> bool {
        self.invariants.scored.is_some()
    }

    /// Works on the current rayon pool, for the family that has these filter states.
    pub fn run(
        &self,
        filters: &Arc<States>,
        goal: Goal,
        budget: &Allowance,
        observer: &mut Observer,
    ) -> Result<Calculated, Obstacle> {
        self.run_with(&self.invariants, filters, goal, budget, observer)
    }

    /// [`run`](Self::run), with the invariants' summaries combined in this way.
    fn run_with(
        &self,
        invariants: &Arc<Combined>,
        filters: &Arc<States>,
        goal: Goal,
        budget: &Allowance,
        observer: &mut Observer,
    ) -> Result<Calculated, Obstacle> {
        // The slope may depend on the other invariants. So this is a guess, which each row must bear out.
        let typical = vec![Ok(Exact::integer(self.order)); self.program.invariants().count()];
        let slope = self.slope(typical).filter(|it| it.is_ne()).unwrap_or(Ordering::Greater);
        let (better, places) = match goal {
            Goal::Extremes { end, places } => {
                (if slope.is_gt() { end } else { end.reverse() }, places)
            }
            _ => (Ordering::Less, 1),
        };
        let pruning = Pruning { better, places, cap: None };
        let summariser =
            Summariser { filters: filters.clone(), invariants: invariants.clone(), pruning };
        let (census, archive) = self.census_below_caps(summariser, goal, budget, observer)?;

        let total = (!self.is_pruned()).then(|| census.iter().map(|row| &row.trees).sum());
        let (mut rows, mut conditions_met, mut account) = (Vec::new(), 0, budget.account());
        let mut has_dead_offsets = false;
        for Row { values: inputs, trees, nodes } in census {
            account.spend(ROW_STEPS, 0)?;
            let (met, values) = self.evaluate(&inputs)?;
            conditions_met = conditions_met.max(met);
            if let Some(values) = values {
                has_dead_offsets |= invariants.widest.is_some_and(|widest| inputs[widest].is_err());
                rows.push(Row { values, trees, nodes });
                if self.is_pruned() && self.slope(inputs) != Some(slope) {
                    return Err(Obstacle::Unprunable);
                }
            }
        }
        // In an array, the offsets of dead forests break the law of grouping. Only a listing minds that.
        if has_dead_offsets && !matches!(goal, Goal::Counts) {
            drop((rows, archive));
            let invariants = Arc::new(invariants.without_array());
            return self.run_with(&invariants, filters, goal, budget, observer);
        }
        Ok(Calculated { rows, total, conditions_met, archive })
    }

    /// For trees whose invariants have these values: how many of the conditions they meet, counted from the
    /// first, and if that is all, the outputs' values.
    fn evaluate(&self, inputs: &[InvariantValue]) -> Result<(usize, Option<Vec<Exact>>), Obstacle> {
        let obstacle = |fault| match fault {
            Fault::TooLarge if inputs.iter().any(|it| matches!(it, Err(Fault::TooLarge))) => {
                Obstacle::TooManySets
            }
            _ => Obstacle::NoValue(fault),
        };
        let mut single = Single::of_invariants(&self.program, self.order, inputs);
        for (met, &condition) in self.conditions.iter().enumerate() {
            if !single.is_true(condition).map_err(obstacle)? {
                return Ok((met, None));
            }
        }
        let values = self.outputs.iter().map(|&output| single.value(output).map_err(obstacle));
        Ok((self.conditions.len(), Some(values.collect::<Result<_, _>>()?)))
    }

    /// The census, under the first of the [`CAPS`] that the least numbers of sets are below, if those are wanted.
    fn census_below_caps(
        &self,
        mut summariser: Summariser,
        goal: Goal,
        budget: &Allowance,
        observer: &mut Observer,
    ) -> Result<(Vec<Row<InvariantValue>>, Archive), Obstacle> {
        let sets = self.invariants.scored.filter(|_| self.invariants.scores_sets());
        let wants_fewest_sets = sets.is_some() && summariser.pruning.better.is_lt();
        let mut caps = CAPS.into_iter().filter(|_| wants_fewest_sets);
        loop {
            let cap = caps.next();
            summariser.pruning.cap = cap;
            let mut archive = Archive::new(summariser.clone());
            let census = self.census(&mut archive, goal, budget, observer)?;
            let number = |sets: &InvariantValue| {
                sets.as_ref().map_or(f64::INFINITY, |sets| sets.estimate().value)
            };
            let mut numbers = census.iter().filter_map(|row| Some(number(&row.values[sets?])));
            if cap != Some(1) && numbers.clone().any(|sets| sets == 0.0) {
                return Err(Obstacle::Unprunable);
            }
            if cap.is_none_or(|cap| numbers.all(|sets| sets < cap as f64)) {
                return Ok((census, archive));
            }
        }
    }

    /// How the first output changes as the scored invariant grows, if the others have these values.
    fn slope(&self, mut invariants: Vec<InvariantValue>) -> Option<Ordering> {
        let scored = self.invariants.scored?;
        let [high, low] = [1, 0].map(|value| {
            invariants[scored] = Ok(Exact::integer(value));
            Single::of_invariants(&self.program, self.order, &invariants).value(self.outputs[0])
        });
        high.ok()?.compare_strictly(&low.ok()?).ok()
    }

    /// Counts the trees, and gives them in rows by the values of the invariants.
    fn census(
        &self,
        archive: &mut Archive,
        goal: Goal,
        budget: &Allowance,
        observer: &mut Observer,
    ) -> Result<Vec<Row<InvariantValue>>, Obstacle> {
        let (summariser, mut account) = (&archive.summariser.clone(), budget.account());
        let archive = (!matches!(goal, Goal::Counts)).then_some(archive);
        let counter = Counter { summariser, budget, archive };
        let (mut rows, mut places) = (Vec::new(), FxHashMap::default());
        let mut add = |summary: &[Word], offset, trees: BigUint, node: Option<Node>| {
            let values = summariser.invariants.values(summariser.invariants_of(summary), offset);
            // A sum of reals has no words, and nor has a fault. Then the trees get a row of their own.
            let mut words = Vec::new();
            let has_words = values
                .iter()
                .all(|value| value.as_ref().is_ok_and(|it| key::push(&mut words, it.kind(), it)));
            let place =
                if has_words { *places.entry(words).or_insert(rows.len()) } else { rows.len() };
            let bytes = if place < rows.len() { size_of::<Node>() } else { ROW_BYTES };
            if place == rows.len() {
                rows.push(Row { values, trees: BigUint::ZERO, nodes: Vec::new() });
            }
            rows[place].trees += trees;
            rows[place].nodes.extend(node);
            account.spend(VALUE_STEPS + self.invariants.join_cost, bytes)
        };
        match self.order <= LARGEST_NARROW_ORDER {
            true => counter.count::<u128>(observer, &mut add)?,
            false => counter.count::<U256>(observer, &mut add)?,
        }
        Ok(rows)
    }
}
