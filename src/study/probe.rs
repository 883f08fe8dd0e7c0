//! Enumerating a family's first trees, to learn what the planner cannot know.

use std::ops::ControlFlow::Break;

use num_bigint::BigUint;

use crate::calculate::obstacle::Obstacle;
use crate::planner::query::Query;
use crate::planner::{Circumstances, FEWEST_TREES, Goal, STEPS_OF_ANY_TRY};
use crate::question::Questions;
use crate::question::calculated::Attempt;
use crate::question::error::QuestionError;

/// Even a slow invariant takes under a second for this many trees.
const QUICK_LOOK: u64 = 100_000;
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

/// Whether it is certain that no tree meets the conditions of `--where`. This is for a plan that will not look at
/// all the trees that might. It takes under a second or so, and if it cannot tell by then, it says no.
pub(super) fn is_where_unmet(
    asked: &Questions,
    query: &Query,
    circumstances: Circumstances,
) -> bool {
    let conditions = &query.conditions[..query.where_conditions];
    let query = Query::new(&query.family, conditions, 0, &[]);
    let Ok(questions) = asked.following(&query.for_every_tree()) else { return false };
    let mut is_met = false;
    let looked = questions.of_first(QUICK_LOOK).scan_matches(&[], &mut |_| {
        is_met = true;
        Break(())
    });
    if is_met
        || looked.is_err()
        || asked.trees().cheap_count().is_some_and(|it| it <= QUICK_LOOK.into())
    {
        return !is_met && looked.is_ok();
    }
    let calculate = || {
        let (query, calculation) = query.calculated(Goal::Counts).ok()?;
        let questions = asked.unsaved().following(&query).ok()?;
        let limits = &mut Attempt { most_steps: STEPS_OF_ANY_TRY, ..Attempt::unlimited() };
        Some(questions.calculate_tally(&calculation, &[], limits).ok()?.len() == 0)
    };
    !circumstances.is_selection && calculate() == Some(true)
}

/// The start of a search's enumeration, made beside its calculation. A search may end with its first tree,
/// so the size of the family does not tell what enumeration would cost.
pub(super) struct Probe<'a> {
    questions: &'a Questions,
    /// How many matches the search wants, and the steps of listing each.
    wanted: u64,
    listing_steps: u64,
    trees: u64,
    matches: u64,
}

impl<'a> Probe<'a> {
    /// `shown` is the number of values to show with each match.
    pub fn new(questions: &'a Questions, wanted: Option<u64>, shown: usize) -> Self {
        let wanted = wanted.unwrap_or(u64::MAX);
        let listing_steps = LISTING_STEPS + SHOWING_STEPS * shown as u64;
        Self { questions, wanted, listing_steps, trees: 0, matches: 0 }
    }

    /// The probe for a calculation of `list`, which has some of the conditions of the search `whole`. It fails if the
    /// first few trees already have the matches that are `wanted`.
    pub fn for_list(
        list: &'a Questions,
        whole: &Questions,
        wanted: Option<u64>,
    ) -> Result<Self, Obstacle> {
        if wanted.is_some() && whole.has_total_conditions() {
            let mut probe = Probe::new(whole, wanted, 0);
            probe.go_to(QUICK_LOOK)?;
            probe.keep_up(0)?;
        }
        // Asking about a listed tree takes about as long as showing a value of it.
        Ok(Self::new(list, None, 1))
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
            self.matches = match self.questions.of_first(trees).scan_count() {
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
