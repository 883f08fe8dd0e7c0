//! Why an answer was not calculated, in the words that the user gets.

use crate::expression::Expression;
use crate::invariant::summaries::Unsummarised;
use crate::quick_path::QuickPath;
use crate::value::fault::Fault;

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Obstacle {
    #[error("collisions are found only by comparing the trees")]
    Command,
    #[error("a shard or a range of ranks has to be enumerated")]
    Selection,
    #[error("the family is too costly to count, so the answer could not be checked")]
    Family,
    #[error("`{0}` has to be worked out tree by tree, because of {1}: {2}")]
    NoSummaries(Expression, Box<str>, Unsummarised),
    #[error("`{0}` has to be worked out tree by tree, since it ties within a tolerance")]
    Rough(Expression),
    #[error("depths and the degrees of neighbours cannot be calculated together")]
    TwoGuesses,
    #[error("{0} is switched off")]
    SwitchedOff(QuickPath),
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
