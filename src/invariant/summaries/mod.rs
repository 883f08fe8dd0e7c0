//! Summaries of forests that can be compared, so that all forests with one summary are counted together.
//!
//! A summary is a *state*, which is a few words, and an *offset*, which is an integer that joins only add
//! up. For `leaves`, the state is whether the forest has none, one or more trees, and the offset is its
//! number of leaves. One join of two states then serves for all their offsets.
//!
//! | file | has the summaries of |
//! | --- | --- |
//! | [`best_sizes`] | the size of a smallest or largest set. [`forgetting`] keeps those few |
//! | [`numbers`] | a number of sets |
//!
//! Shapes and sums have theirs beside their folds.

mod best_sizes;
mod forgetting;
mod numbers;

use super::algebra::semiring::Semiring;
use crate::fold::Invariant;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

/// An invariant as a fold on states, for the trees of one order. The methods are those of [`Invariant`].
///
/// The first three append a state to `state`, and return what they add to the offsets of their arguments.
/// Forests that no tree tells apart should get one state, but that is only a matter of speed.
pub(crate) trait Summaries: Send + Sync {
    fn empty(&self, state: &mut Vec<Word>) -> i64;
    fn join(&self, left: &[Word], right: &[Word], state: &mut Vec<Word>) -> i64;
    fn root(&self, children: &[Word], state: &mut Vec<Word>) -> i64;

    /// The value of the tree whose top vertex has these children. Unless the invariant needs a root, it is
    /// the same for any vertex on top.
    fn value(&self, children: &[Word], offset: i64) -> Result<Exact, Fault>;

    /// About how many nanoseconds a join takes, if that is more than writing its words.
    fn join_cost(&self) -> u64 {
        0
    }

    /// About how far apart the offsets of two forests can be, at most.
    fn spread(&self) -> u64 {
        0
    }
}

/// A fold that adds up some kind of set in the semiring `S`. Its summary has a value for each case.
pub(crate) trait SetFold<S>:
    Invariant<Value = S, Summary: AsMut<[S]>> + Send + 'static
{
}

impl<S, I: Invariant<Value = S, Summary: AsMut<[S]>> + Send + 'static> SetFold<S> for I {}

/// Turns the sum of all a tree's sets into the invariant's value.
pub(crate) type Read<S> = Box<dyn Fn(S) -> Result<Exact, Fault> + Send + Sync>;

/// An exact semiring, in which folds have summaries.
pub(crate) trait Summarised: Semiring {
    /// Whether each of the fold's sets must be a union of one from each of the forests that it joins.
    const NEEDS_UNIONS: bool;

    fn summaries(fold: impl SetFold<Self>, read: Read<Self>, order: usize) -> Box<dyn Summaries>;
}
