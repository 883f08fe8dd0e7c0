//! The trees that meet the conditions, listed from a calculation.

use std::ops::ControlFlow::{self, Break, Continue};

use num_bigint::BigUint;

use super::{Attempt, Failure, tolerance_caveat};
use crate::calculate::archive::{Archive, Node};
use crate::calculate::budget::Allowance;
use crate::calculate::listing::Lister;
use crate::calculate::obstacle::Obstacle;
use crate::calculate::{Calculation, Wanted};
use crate::expression::Expression;
use crate::question::Questions;
use crate::question::answer::matches::{Found, Matches};
use crate::question::answer::partial::PartialAnswer;
use crate::question::answer::shown::ShownValues;
use crate::question::error::QuestionError;
use crate::save::Caveat;
use crate::selection::Trees;
use crate::system::warning::warn;
use crate::tree::Tree;

/// The output is flushed, and progress is reported, after this many trees.
const TREES_AT_ONCE: u64 = 1024;

/// All that is needed to list the matches.
pub(crate) struct Listing {
    archive: Archive,
    nodes: Vec<Node>,
    pub matches: BigUint,
    caveat: Option<Caveat>,
}

impl Questions {
    pub(crate) fn calculate_matches(
        &self,
        calculation: &Calculation,
        attempt: &mut Attempt,
    ) -> Result<Listing, Failure> {
        let budget = self.allowance(attempt, 1);
        let calculated = self.run(calculation, Wanted::Trees, &budget, attempt, None)?;
        Ok(Listing {
            matches: calculated.rows.iter().map(|row| &row.trees).sum(),
            nodes: calculated.rows.into_iter().flat_map(|row| row.nodes).collect(),
            archive: calculated.archive,
            caveat: tolerance_caveat(calculation),
        })
    }

    /// The matches as trees to go through, if they are at most `most` and fit in `memory`.
    pub(crate) fn listed_trees(
        &self,
        listing: &Listing,
        most: u64,
        memory: Option<u64>,
    ) -> Result<Trees, Failure> {
        let (order, budget) =
            (self.trees.order(), Allowance::new(u64::MAX, memory, self.stop.as_deref()));
        // The archive is still there while the list is made.
        let most = most.min((budget.most_bytes() / 3 / order) as u64);
        let count = u64::try_from(&listing.matches).ok().filter(|&count| count <= most);
        let bytes = count.ok_or(Obstacle::ManyMatches)? as usize * order;
        let mut weights = Vec::new();
        weights.try_reserve_exact(bytes).map_err(|_| Obstacle::ManyMatches)?;
        Lister::new(&listing.archive, &budget).list(&listing.nodes, &mut |tree| {
            weights.extend_from_slice(tree);
            Continue(())
        })?;
        if weights.len() != bytes {
            let (found, expected) = ((weights.len() / order).into(), listing.matches.clone());
            return Err(QuestionError::Miscount { found, expected }.into());
        }
        if let Some(caveat) = listing.caveat {
            warn(caveat.message());
        }
        Ok(self.trees.listed(weights))
    }

    /// As [`find`](Self::find). `on_progress` gets the number of trees so far.
    pub(crate) fn list(
        &self,
        listing: &Listing,
        shown: &[Expression],
        visit: &mut dyn FnMut(Found<'_>) -> ControlFlow<()>,
        on_progress: &mut dyn FnMut(u64),
    ) -> Result<(), QuestionError> {
        let (mut matches, shown) =
            (Matches::new(self, shown, visit), ShownValues::new(self, shown));
        let (mut listed, mut taken) = (0u64, Ok(()));
        let last = u64::try_from(&listing.matches).unwrap_or(u64::MAX);
        let budget = Allowance::new(u64::MAX, None, self.stop.as_deref());
        let ended = Lister::new(&listing.archive, &budget).list(&listing.nodes, &mut |weights| {
            listed += 1;
            let more_at_hand = listed % TREES_AT_ONCE > 0 && listed < last;
            if !more_at_hand {
                on_progress(listed);
            }
            let tree = Tree::from_canonical(weights);
            taken = shown
                .work_out(tree)
                .and_then(|values| matches.take(Found { tree, values: &values, more_at_hand }));
            if taken.is_err() || matches.is_over { Break(()) } else { Continue(()) }
        });
        ended.map_err(|obstacle| Failure::from(obstacle).into_error()).and(taken)?;
        if !matches.is_over && listed != last {
            return Err(QuestionError::Miscount {
                found: listed.into(),
                expected: listing.matches.clone(),
            });
        }
        // A search that was broken off for any other reason than having enough could not go on from a save.
        if matches.is_over && matches.needs_more() {
            if let Some(caveat) = listing.caveat {
                warn(caveat.message());
            }
            return Ok(());
        }
        self.conclude(listing.caveat, &mut |rows| matches.save(rows))
    }
}
