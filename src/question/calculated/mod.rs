//! Answers by [calculation](crate::calculate), sorted and saved as enumerated ones are.
//!
//! This file has what they share. There is one more for each kind of answer.

mod distribution;
mod extremes;
pub(crate) mod search;
mod tally;

use std::io;

use num_bigint::BigUint;

use super::Questions;
use super::error::QuestionError;
use crate::calculate::budget::Allowance;
use crate::calculate::{Calculated, Calculation, Goal, Obstacle};
use crate::error::Error;
use crate::expression::Expression;
use crate::save::{Caveat, Part, RowWriter};
use crate::system::warning::warn;
use crate::tree::Kind;

/// Why a calculation gave no answer.
pub(crate) enum Failure {
    /// Enumeration may still give one.
    Obstacle(Obstacle),
    Error(QuestionError),
}

impl From<Obstacle> for Failure {
    fn from(obstacle: Obstacle) -> Self {
        match obstacle {
            Obstacle::Stopped => Self::Error(QuestionError::Stopped),
            Obstacle::LostForests => Self::Error(QuestionError::LostTrees),
            _ => Self::Obstacle(obstacle),
        }
    }
}

impl<E: Into<QuestionError>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Error(error.into())
    }
}

impl Failure {
    pub fn into_error(self) -> QuestionError {
        match self {
            Self::Obstacle(it) => QuestionError::NotCalculable { reason: it.to_string() },
            Self::Error(error) => error,
        }
    }
}

/// How far a calculation has got.
#[derive(Clone, Copy)]
pub(crate) struct CalculationProgress {
    /// From 0 to 1. It starts again for each end.
    pub share: f64,
    pub steps: u64,
    /// If both ends of `extremes` are calculated in turn: 0 for the least values, and 1 for the greatest.
    pub end: Option<usize>,
}

/// The limits of one try.
pub(crate) struct Attempt<'a> {
    /// From the number of trees.
    pub most_steps: fn(&BigUint) -> u64,
    pub memory: Option<u64>,
    /// It may end the try.
    pub observer: Option<&'a mut dyn FnMut(CalculationProgress) -> Result<(), Obstacle>>,
}

impl Attempt<'_> {
    /// Only the usual memory limits it.
    fn unlimited() -> Self {
        Self { most_steps: |_| u64::MAX, memory: None, observer: None }
    }
}

fn tolerance_caveat(calculation: &Calculation) -> Option<Caveat> {
    calculation.has_used_tolerance().then_some(Caveat::Tolerance)
}

impl Questions {
    /// Checks that a question can be calculated at all. `may_prune` is as for [`Calculation::new`].
    fn calculation(&self, outputs: &[Expression], may_prune: bool) -> Result<Calculation, Failure> {
        let family = self.trees.family();
        self.conditions.iter().try_for_each(Expression::check_number)?;
        self.conditions.iter().chain(outputs).try_for_each(|it| it.check_order(family.order()))?;
        let calculation = Calculation::new(&self.conditions, outputs, family.order(), may_prune)?;
        if calculation.needs_root() && family.kind() == Kind::Free {
            return Err(Error::NeedsRoot { filter: "height" }.into());
        }
        match self.trees.is_whole(&family.total().map_err(|_| Obstacle::Family)?) {
            true => Ok(calculation),
            false => Err(Obstacle::Selection.into()),
        }
    }

    /// The budget for one of `runs` runs of a try.
    fn allowance(&self, attempt: &Attempt, runs: u64) -> Result<Allowance<'_>, Error> {
        let most_steps = (attempt.most_steps)(&self.family().total()?) / runs;
        Ok(Allowance::new(most_steps, attempt.memory, self.stop.as_deref()))
    }

    /// Calculates, and checks that the result is for just as many trees as the family has.
    fn run(
        &self,
        calculation: &Calculation,
        goal: Goal,
        budget: &Allowance,
        (attempt, end): (&mut Attempt, Option<usize>),
    ) -> Result<Calculated, Failure> {
        let mut observer = |share| match &mut attempt.observer {
            Some(observer) => observer(CalculationProgress { share, steps: budget.steps(), end }),
            None => Ok(()),
        };
        let (family, expected) = (self.family(), self.family().total()?);
        let states = family.states().map_err(Error::from)?;
        let calculated = calculation.run(states, goal, budget, &mut observer)?;
        if let Some(found) = calculated.total.clone().filter(|total| *total != expected) {
            return Err(QuestionError::Miscount { found, expected }.into());
        }
        let met = calculated.conditions_met;
        self.watch.iter().for_each(|watch| watch.note(met >= watch.conditions));
        Ok(calculated)
    }

    /// The part of a saved file that is for the whole family, with nothing done.
    fn whole_part(&self) -> Result<Part, Error> {
        let total = self.family().total()?;
        Ok(Part::new(self.trees.order(), BigUint::ZERO..total.clone(), total))
    }

    /// Gives the warning that goes with a calculated answer, if any, and saves both if there is a file.
    fn conclude(
        &self,
        caveat: Option<Caveat>,
        fill: &mut dyn FnMut(&mut RowWriter) -> io::Result<()>,
    ) -> Result<(), QuestionError> {
        if let Some(caveat) = caveat {
            warn(caveat.message());
        }
        let Some(file) = &self.file else { return Ok(()) };
        let mut part = self.whole_part()?;
        part.advance(part.total.clone(), caveat.into_iter());
        (part.calculated, part.no_tree_meets_where) = (true, self.unmet_watch().is_some());
        Ok(file.save(&part, fill)?)
    }
}
