//! What [`prove`](super::prove) answers.

use serde_json::Value as Json;

use super::budget::Halt;
use super::checker::Checked;
use super::recipe::Recipe;
use crate::format::sparse6_of_parents;
use crate::tree::{MAX_ORDER, Tree};

/// The answer about a claim.
#[derive(Debug)]
pub enum Verdict {
    /// It holds for every tree.
    Proved(Proof),
    /// A tree fails it.
    False {
        /// That tree.
        counterexample: Counterexample,
        /// No tree up to this order fails.
        cleared: u64,
        /// The least order from which it holds, if that is at most 64 and there is a proof.
        proved_from: Option<(usize, Proof)>,
    },
    /// Neither was found.
    Undecided {
        /// No tree up to this order fails.
        cleared: u64,
        /// Why the work ended.
        halt: Halt,
    },
}

pub(super) const NO_TREES: &str = "no tree passes the filters and the conditions";

impl Verdict {
    /// `proved`, `false` or `undecided`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Proved(_) => "proved",
            Self::False { .. } => "false",
            Self::Undecided { .. } => "undecided",
        }
    }

    /// The proof of the claim, or of a false one from a later order.
    pub fn proof(&self) -> Option<&Proof> {
        match self {
            Self::Proved(proof) | Self::False { proved_from: Some((_, proof)), .. } => Some(proof),
            _ => None,
        }
    }

    /// What a reader must know beside the verdict.
    pub fn warning(&self) -> Option<String> {
        match self {
            Self::Proved(proof) => proof.is_vacuous.then(|| NO_TREES.to_owned()),
            Self::False { counterexample, cleared, .. } => {
                let may_have_lesser = *cleared < (counterexample.order() - 1).min(MAX_ORDER as u64);
                may_have_lesser.then(|| format!("this tree may not be the least: the limits were reached after order {cleared}"))
            }
            Self::Undecided { .. } => None,
        }
    }
}

/// Summaries that have passed the checker, for each inequality that a claim comes to.
#[derive(Debug)]
pub struct Proof {
    pub(super) parts: Vec<Checked>,
    /// Whether it holds only because no tree meets the conditions.
    pub(super) is_vacuous: bool,
}

impl Proof {
    /// The number of summaries.
    pub fn summaries(&self) -> usize {
        self.parts
            .iter()
            .map(|part| part.parts().1)
            .map(|it| it.forests.len() + it.branches.len())
            .sum()
    }

    /// A list with the tables and the summaries of each inequality.
    pub fn to_json(&self) -> Json {
        serde_json::to_value(&self.parts).expect("a proof has only lists and integers")
    }
}

/// A tree that fails a claim. It may be larger than a [`Tree`] can be.
#[derive(Debug)]
pub struct Counterexample(pub(super) Recipe);

impl Counterexample {
    /// The number of vertices.
    pub fn order(&self) -> u64 {
        self.0.order()
    }

    /// `None` above [`MAX_ORDER`](crate::MAX_ORDER).
    pub fn tree(&self) -> Option<Tree> {
        self.0.tree()
    }

    /// The tree in sparse6, with no line end.
    pub fn sparse6(&self) -> String {
        sparse6_of_parents(&self.0.parents())
    }
}
