//! Answers that are calculated, without going through the trees.
//!
//! Most invariants are folds with few different [summaries](crate::invariant::summaries). So it is enough to
//! know, for each size, how many forests have each summary.
//!
//! | file | job |
//! | --- | --- |
//! | [`draft`] | the expressions, and what the planner may have them pruned for |
//! | [`combined`] | the summaries of all a question's invariants, as one |
//! | [`summariser`] | those with the filters and the degrees: all that is known of a forest |
//! | [`offsets`] | the numbers of forests that have one summary, by offset |
//! | [`table`] | those numbers for all summaries of one size. For an extreme, it drops the beaten ones |
//! | [`forests`] | the tables of all sizes, and from them the trees' |
//! | [`census`], [`threshold`] | the trees by their invariants' values: all, the extreme ones, or those that reach a bound |
//! | [`archive`], [`origins`], [`listing`] | the way back, from summaries to their trees |
//! | [`history`], [`audit`] | the check that no forest is lost on that way |
//! | [`budget`], [`obstacle`] | the limits on work and memory, and the reasons to give up |
//!
//! This file then evaluates the expressions, once for each combination of the invariants' values.
//!
//! docs/architecture.md states the laws that all this relies on, and `laws.rs` tests them.

pub(crate) mod archive;
mod audit;
pub(crate) mod budget;
mod census;
mod combined;
pub(crate) mod draft;
pub(crate) mod forests;
mod history;
#[cfg(test)]
mod laws;
pub(crate) mod listing;
pub(crate) mod obstacle;
mod offsets;
mod origins;
mod summariser;
mod table;
pub(crate) mod threshold;

use std::cmp::Ordering;
use std::sync::Arc;

use num_bigint::BigUint;

use self::archive::Archive;
use self::budget::Allowance;
pub(crate) use self::census::Row;
use self::census::{Census, ROW_STEPS, Runner};
use self::combined::{Combined, InvariantValue};
use self::draft::{Aim, Draft, Quantity};
use self::forests::Observer;
use self::obstacle::Obstacle;
use self::summariser::Keep;
use crate::expression::single::Single;
use crate::family::states::States;
use crate::value::exact::Exact;
use crate::value::fault::Fault;

/// Some expressions, made ready to be calculated for the trees of one order. It has `pruned` or `full`, or both.
pub(crate) struct Calculation {
    draft: Draft,
    /// The summaries with scores, which are tried first.
    pruned: Option<(Aim, Arc<Combined>)>,
    /// The summaries that keep every forest.
    full: Result<Arc<Combined>, Obstacle>,
}

/// What is wanted of a calculation.
#[derive(Clone, Copy)]
pub(crate) enum Wanted {
    Counts,
    /// The counts, and the means to list the trees.
    Trees,
    /// The same, but if the calculation is [pruned to extremes](Calculation::is_for_one_end), the rows are right only
    /// for so many of the first output's least or greatest values, for each value of the others.
    Extremes {
        end: Ordering,
        places: usize,
    },
}

/// The result of a calculation.
pub(crate) struct Calculated {
    /// The outputs' values for the trees that meet the conditions. Values may repeat.
    pub rows: Vec<Row>,
    /// The number of all trees, whether they meet the conditions or not, unless some were pruned.
    pub total: Option<BigUint>,
    /// The most conditions that any tree meets, counted from the first. `None` if there are no trees.
    pub conditions_met: Option<usize>,
    /// Empty if only counts were wanted.
    pub archive: Archive,
}

impl Calculation {
    /// The aim is dropped if its invariant has no scores.
    pub fn new(draft: Draft, aim: Option<Aim>) -> Result<Self, Obstacle> {
        let pruned =
            aim.map(|aim| draft.combine(Some(aim.scored())).map(|invariants| (aim, invariants)));
        match (pruned, draft.combine(None)) {
            (Some(Ok(pruned)), full) => Ok(Self { draft, pruned: Some(pruned), full }),
            (_, Ok(full)) => Ok(Self { draft, pruned: None, full: Ok(full) }),
            // With the scored invariant out of the way, another is the obstacle.
            (Some(Err(obstacle @ Obstacle::NoSummaries(..))), _) | (_, Err(obstacle)) => {
                Err(obstacle)
            }
        }
    }

    pub fn aim(&self) -> Option<&Aim> {
        self.pruned.as_ref().map(|(aim, _)| aim)
    }

    /// Whether a run finds only one end's extremes.
    pub fn is_for_one_end(&self) -> bool {
        matches!(self.aim(), Some(Aim::Extremes { .. }))
    }

    /// Whether a function around the scored invariant might lack a value at one end, which a run for the other
    /// would not notice.
    pub fn may_fail_at_one_end(&self) -> bool {
        let Some(Aim::Extremes { quantity, .. }) = self.aim() else { return false };
        quantity.monotone.may_fail_at_one_end(&self.draft.program, quantity.id, self.draft.order)
    }

    /// Whether it finds the extremes of a function, such as `exp`, of the scored invariant.
    pub fn is_through_function(&self) -> bool {
        matches!(self.aim(), Some(Aim::Extremes { quantity, .. }) if !quantity.monotone.is_linear())
    }

    /// Whether more than one invariant has many different summaries.
    pub fn has_several_wide_invariants(&self) -> bool {
        self.draft.wide_invariants() > 1
    }

    /// Whether a run that keeps every forest has arrays by offset.
    pub fn has_array(&self) -> bool {
        !self.is_for_one_end() && self.full.as_ref().is_ok_and(|it| it.has_array())
    }

    /// Whether it is pruned on a number of sets.
    pub fn scores_sets(&self) -> bool {
        self.pruned.as_ref().is_some_and(|(_, invariants)| invariants.scores_sets())
    }

    /// Whether the tolerance for rough reals has decided anything so far.
    pub fn has_used_tolerance(&self) -> bool {
        self.draft.program.has_used_tolerance()
    }

    /// Works on the current rayon pool, for the family that has these filter states.
    pub fn run(
        &self,
        filters: &Arc<States>,
        wanted: Wanted,
        budget: &Allowance,
        observer: &mut Observer,
    ) -> Result<Calculated, Obstacle> {
        let (draft, is_listed) = (&self.draft, !matches!(wanted, Wanted::Counts));
        if let Some((aim, invariants)) = &self.pruned {
            let (invariants, observer) = (invariants.clone(), &mut |share| observer(share));
            let runner = Runner { draft, invariants, filters, is_listed, budget, observer };
            match self.run_pruned(runner, aim, wanted) {
                Err(Obstacle::Unprunable) => {}
                calculated => return calculated,
            }
        }
        let (invariants, observer) = (self.full.clone()?, &mut |share| observer(share));
        let mut runner = Runner { draft, invariants, filters, is_listed, budget, observer };
        loop {
            let census = runner.full_census()?;
            let total = Some(census.rows.iter().map(|row| &row.trees).sum());
            match self.evaluate_census(&runner, census, None)? {
                // In an array, the offsets of dead forests break the law of grouping. Only a listing minds that.
                (_, true) if is_listed => {
                    runner.invariants = runner.invariants.without_array().into()
                }
                (calculated, _) => return Ok(Calculated { total, ..calculated }),
            }
        }
    }

    fn run_pruned(
        &self,
        mut runner: Runner,
        aim: &Aim,
        wanted: Wanted,
    ) -> Result<Calculated, Obstacle> {
        let (census, unchecked) = match (aim, wanted) {
            (Aim::Threshold { guards, bounds, .. }, _) => {
                (runner.census_to_threshold(*guards, bounds, self.full.is_ok())?, None)
            }
            (Aim::Extremes { quantity, .. }, Wanted::Extremes { end, places }) => {
                (runner.pruned_census(quantity, end, Keep::Places(places))?, Some(quantity))
            }
            (Aim::Extremes { .. }, _) => return Err(Obstacle::Unprunable),
        };
        Ok(self.evaluate_census(&runner, census, unchecked)?.0)
    }

    /// Evaluates the expressions for each row, and checks the direction of the `unchecked` quantity. It also tells
    /// whether a row that is kept lacks a value of the invariant that has the array.
    fn evaluate_census(
        &self,
        runner: &Runner,
        mut census: Census,
        unchecked: Option<&Quantity>,
    ) -> Result<(Calculated, bool), Obstacle> {
        let (mut rows, mut conditions_met, mut account) =
            (Vec::new(), None, runner.budget.account());
        let mut has_dead_offsets = false;
        for Row { values: inputs, trees, nodes } in std::mem::take(&mut census.rows) {
            account.spend(ROW_STEPS, 0)?;
            let (met, values) = self.evaluate(&inputs)?;
            conditions_met = conditions_met.max(Some(met));
            if let Some(values) = values {
                has_dead_offsets |=
                    runner.invariants.widest.is_some_and(|widest| inputs[widest].is_err());
                rows.push(Row { values, trees, nodes });
                if let Some(quantity) = unchecked {
                    runner.check_direction(quantity, &census, &inputs)?;
                }
            }
        }
        Ok((
            Calculated { rows, total: None, conditions_met, archive: census.archive },
            has_dead_offsets,
        ))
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
        let Draft { program, order, conditions, outputs, .. } = &self.draft;
        let mut single = Single::of_invariants(program, *order, inputs);
        for (met, &condition) in conditions.iter().enumerate() {
            if !single.is_true(condition).map_err(obstacle)? {
                return Ok((met, None));
            }
        }
        let values = outputs.iter().map(|&output| single.value(output).map_err(obstacle));
        Ok((conditions.len(), Some(values.collect::<Result<_, _>>()?)))
    }
}
