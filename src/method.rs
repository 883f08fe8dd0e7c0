//! The one place that chooses between calculating an answer and enumerating its trees.
//!
//! Enumeration answers every question, given time. A calculation is tried first, and may give up.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::calculate::Obstacle;
use crate::expression::Expression;
use crate::question::Questions;
use crate::question::error::QuestionError;
use crate::question::groups::SortedGroups;
use crate::request::{Ask, Request};
use crate::save::SaveFile;
use crate::system::warning::warn;

/// The time of enumeration is reckoned at one step, about a nanosecond, for each tree. Most questions take
/// longer. A try may take this share of that time,
const SHARE_OF_A_TRY: u64 = 10;
/// or all of it, up to this many steps.
const STEPS_OF_ANY_TRY: u64 = 300_000_000;
/// Fewer trees than this are enumerated within a few milliseconds, so nothing is tried.
const FEWEST_TREES: u64 = 1_000_000;
const STEPS_IN_AN_HOUR: u64 = 3_600_000_000_000;

/// How the user wants an answer to be found.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Method {
    /// In whichever way is quicker.
    #[default]
    Either,
    /// By going through every tree.
    Enumerate,
    /// Without forming any tree, or not at all.
    Calculate,
}

/// The calculated tally of `outputs` for one of a request's orders, or `None` if it is to be enumerated.
pub(crate) fn calculate_if_chosen(
    method: Method,
    request: &Request,
    file: Option<&SaveFile>,
    questions: &Questions,
    outputs: &[Expression],
) -> Result<Option<SortedGroups<BigUint>>, QuestionError> {
    let (family, ask) = (questions.family(), &request.question.ask);
    let done = file.map_or(0.0, |file| file.done(family.order()));
    let calculate =
        |most_steps: fn(&BigUint) -> u64| questions.calculate_within(outputs, &most_steps);
    let is_tally = matches!(ask, Ask::Tally { .. } | Ask::Count | Ask::Find { count: true, .. });
    let is_whole = request.selection.given().next().is_none();
    let is_small = || family.cheap_counts().is_some_and(|it| *it.total() < FEWEST_TREES.into());
    match method {
        // A saved answer stands, however it was found.
        _ if file.is_some_and(|file| file.is_calculated(family.order())) => {
            calculate(|_| 0).map(Some)
        }
        _ if done == 1.0 => Ok(None),
        Method::Enumerate => Ok(None),
        Method::Calculate if !is_tally => Err(Obstacle::Command.into()),
        Method::Calculate if !is_whole => Err(Obstacle::Selection.into()),
        Method::Calculate => calculate(|_| u64::MAX).map(Some),
        // A saved enumeration has had its try.
        Method::Either if !is_tally || !is_whole || done > 0.0 || is_small() => Ok(None),
        Method::Either => match calculate(steps_of_a_try) {
            Err(QuestionError::NotCalculable { reason }) => {
                let hour = BigUint::from(STEPS_IN_AN_HOUR) * rayon::current_num_threads();
                if family.cheap_counts().is_some_and(|it| *it.total() > hour) {
                    warn(&format!(
                        "enumerating will take over an hour, and the answer cannot be calculated: {reason}"
                    ));
                }
                Ok(None)
            }
            calculated => calculated.map(Some),
        },
    }
}

fn steps_of_a_try(trees: &BigUint) -> u64 {
    let trees = trees.to_u64().unwrap_or(u64::MAX);
    (trees / SHARE_OF_A_TRY).max(trees.min(STEPS_OF_ANY_TRY))
}
