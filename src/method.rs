//! The one place that chooses between calculating an answer and enumerating its trees.
//!
//! Enumeration answers every question, given time. A calculation is tried first, and may give up.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::calculate::Obstacle;
use crate::question::Questions;
use crate::question::calculated::Failure;
use crate::question::error::QuestionError;
use crate::request::{Ask, Request};
use crate::save::SaveFile;

/// The time of enumeration is reckoned at one step, about a nanosecond, for each tree. Most questions take
/// longer. A try may take this share of that time,
const SHARE_OF_A_TRY: u64 = 10;
/// or all of it, up to this many steps.
const STEPS_OF_ANY_TRY: u64 = 300_000_000;
/// Fewer trees than this are enumerated within a few milliseconds, so nothing is tried.
const FEWEST_TREES: u64 = 1_000_000;
const STEPS_IN_AN_HOUR: u64 = 3_600_000_000_000;

/// The steps of listing one match from a calculation, and of each value to show with it.
const LISTING_STEPS: u64 = 200;
const SHOWING_STEPS: u64 = 5000;
/// While a search is being calculated, one tree is enumerated for this many steps,
const STEPS_PER_PROBED_TREE: u64 = 50;
/// from this many steps on.
const STEPS_BEFORE_PROBING: u64 = 100_000_000;
/// After this many steps, a search whose matches are common would sooner have them from enumeration.
const STEPS_OF_PATIENCE: u64 = 3_000_000_000;

/// How the user wants an answer to be found.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Method {
    /// In whichever way is quicker.
    #[default]
    Either,
    /// By going through every tree.
    Enumerate,
    /// Without going through the trees, or not at all.
    Calculate,
}

pub(crate) enum Choice<T> {
    Calculated(T),
    /// With what kept the answer from being calculated, if that was wanted and worth a thought.
    Enumerate(Option<Obstacle>),
}

/// Calculates within some steps, which follow from the number of trees.
type Calculate<'a, T> = &'a mut dyn FnMut(fn(&BigUint) -> u64) -> Result<T, Failure>;

/// Chooses for one of a request's orders, and calculates if that is the choice.
pub(crate) fn choose<T>(
    method: Method,
    (request, file): (&Request, Option<&SaveFile>),
    questions: &Questions,
    calculate: Calculate<T>,
) -> Result<Choice<T>, QuestionError> {
    let family = questions.family();
    let done = file.map_or(0.0, |file| file.done(family.order()));
    let is_small = || family.cheap_counts().is_some_and(|it| *it.total() < FEWEST_TREES.into());
    let calculated = match method {
        // A saved answer stands, however it was found.
        _ if file.is_some_and(|file| file.is_calculated(family.order())) => calculate(|_| 0),
        _ if done == 1.0 => return Ok(Choice::Enumerate(None)),
        Method::Enumerate => return Ok(Choice::Enumerate(None)),
        _ if matches!(request.question.ask, Ask::Collisions { .. }) => {
            Err(Obstacle::Command.into())
        }
        _ if request.selection.given().next().is_some() => Err(Obstacle::Selection.into()),
        Method::Calculate => calculate(|_| u64::MAX),
        // A saved enumeration has had its try.
        Method::Either if done > 0.0 || is_small() => return Ok(Choice::Enumerate(None)),
        Method::Either => calculate(steps_of_a_try),
    };
    match calculated {
        Err(Failure::Obstacle(it)) if method == Method::Either => Ok(Choice::Enumerate(Some(it))),
        _ => calculated.map(Choice::Calculated).map_err(Failure::into_error),
    }
}

fn steps_of_a_try(trees: &BigUint) -> u64 {
    let trees = trees.to_u64().unwrap_or(u64::MAX);
    (trees / SHARE_OF_A_TRY).max(trees.min(STEPS_OF_ANY_TRY))
}

/// The start of a search's enumeration, made beside its calculation. A search may end with its first tree,
/// so the size of the family does not tell what enumeration would cost.
pub(crate) struct Probe<'a> {
    questions: &'a Questions,
    /// How many matches the search wants, and the steps of listing each.
    wanted: u64,
    listing_steps: u64,
    trees: u64,
    matches: u64,
}

impl<'a> Probe<'a> {
    /// `shown` is the number of values to show with each match.
    pub fn new(questions: &'a Questions, wanted: u64, shown: usize) -> Self {
        let listing_steps = LISTING_STEPS + SHOWING_STEPS * shown as u64;
        Self { questions, wanted, listing_steps, trees: 0, matches: 0 }
    }

    /// Ends a calculation that has taken `steps`, if enumeration has done better meanwhile.
    pub fn keep_up(&mut self, steps: u64) -> Result<(), Obstacle> {
        if steps >= STEPS_BEFORE_PROBING && steps / STEPS_PER_PROBED_TREE >= 3 * self.trees {
            self.go_to(steps / STEPS_PER_PROBED_TREE)?;
        }
        match self.matches >= self.wanted || steps > STEPS_OF_PATIENCE && self.is_dense() {
            true => Err(Obstacle::ManyMatches),
            false => Ok(()),
        }
    }

    /// Checks that listing is the quicker way to a calculated number of matches, among `trees`.
    pub fn check_listing(&mut self, matches: &BigUint, trees: &BigUint) -> Result<(), Obstacle> {
        let listed = match self.wanted {
            u64::MAX => matches.clone(),
            wanted => matches.clone().min(wanted.into()),
        };
        if listed * self.listing_steps <= *trees {
            return Ok(());
        }
        // If neither would end soon, what counts is that the first matches come at once.
        if *trees > STEPS_IN_AN_HOUR.into() {
            self.go_to(FEWEST_TREES)?;
            return if self.is_dense() { Err(Obstacle::ManyMatches) } else { Ok(()) };
        }
        Err(Obstacle::ManyMatches)
    }

    fn is_dense(&self) -> bool {
        self.matches.saturating_mul(self.listing_steps) > self.trees
    }

    /// Counts the matches among the first `trees`. It starts again each time, since a family may be too costly
    /// for its trees to have ranks.
    fn go_to(&mut self, trees: u64) -> Result<(), Obstacle> {
        if trees > self.trees {
            self.matches = match self.questions.count_of_first(trees) {
                Ok(matches) => matches,
                Err(QuestionError::NoValue { fault, .. }) => return Err(fault.into()),
                Err(QuestionError::Stopped) => return Err(Obstacle::Stopped),
                // The enumeration that follows meets the error again, and reports it.
                Err(error) => return Err(Obstacle::ProbeFailed(error.to_string())),
            };
            self.trees = trees;
        }
        Ok(())
    }
}
