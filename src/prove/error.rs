//! Why a claim gets no verdict.

use super::tables::Overflow;
use crate::expression::Mistake;
use crate::question::error::QuestionError;

/// The error of [`prove`](super::prove) and [`bounds`](super::bounds()).
#[derive(Debug, thiserror::Error)]
pub enum ProofError {
    /// A text is no expression, something has no value on a tree that is named, or the work was stopped.
    #[error(transparent)]
    Question(#[from] QuestionError),
    /// The claim is outside the class that can be proved.
    #[error(transparent)]
    Outside(Mistake),
    /// The claim is proved, but cannot be written for Lean.
    #[error(transparent)]
    Unwritable(Mistake),
    /// Something has no value on a tree that is too large for a question.
    #[error("the claim has no value for a tree of order {order}: {sparse6}")]
    NoValue {
        /// The tree's order.
        order: u64,
        /// The tree.
        sparse6: String,
    },
    /// The first order is not from 1 to [`LATEST_START`](super::LATEST_START).
    #[error("the first order is from 1 to {}", super::LATEST_START)]
    Start,
    /// There are too many quantities for bounds.
    #[error(
        "bounds takes one quantity, and at most {} others beside n",
        super::bounds::MOST_OTHERS
    )]
    Quantities,
    /// A cost does not fit in 64 bits.
    #[error("a cost is past the limit of 64 bits")]
    Overflow,
    /// An automaton and the plain evaluator disagree. This is a bug or a hardware fault.
    #[error(
        "the automaton of `{part}` is wrong on the tree {tree}, so nothing is proved: please report this"
    )]
    Disagreement {
        /// The invariant, or the whole claim.
        part: String,
        /// The tree, as text.
        tree: String,
    },
    /// The checker has refused what the search found. This is a bug or a hardware fault.
    #[error("the checker has refused the proof ({0}), so nothing is proved: please report this")]
    Refused(String),
}

impl From<Mistake> for ProofError {
    fn from(mistake: Mistake) -> Self {
        Self::Question(mistake.into())
    }
}

impl From<Overflow> for ProofError {
    fn from(_: Overflow) -> Self {
        Self::Overflow
    }
}
