//! Summaries of forests that can be compared, so that all forests with one summary are counted together.
//!
//! A summary is a *state*, which is a few words, and an *offset*, which is an integer that joins only add
//! up. For `leaves`, the state is whether the forest has none, one or more trees, and the offset is its
//! number of leaves. One join of two states then serves for all their offsets.
//!
//! A state may end in a *score*: words that can show one forest to give a greater value than another, in
//! every tree. For an extreme, only the forests that nothing beats are then kept.
//!
//! | file | has the summaries of |
//! | --- | --- |
//! | [`best_sizes`] | the size of a smallest or largest set. [`forgetting`] keeps those few |
//! | [`numbers`] | a number of sets |
//! | [`no_value`] | an invariant that no tree of the order has a value of |
//!
//! Shapes and sums have theirs beside their folds. All must obey the laws of calculating in
//! docs/architecture.md, which for some rules takes [`representatives`].

mod best_sizes;
mod forgetting;
mod no_value;
mod numbers;
mod representatives;

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

pub(crate) use self::best_sizes::BestSizes;
pub(crate) use self::no_value::NoValue;
pub(crate) use self::numbers::Numbers;
pub(crate) use self::representatives::Representatives;
use super::algebra::semiring::Semiring;
use crate::fold::Invariant;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

/// The vertex that is put on a forest.
#[derive(Clone, Copy)]
pub(crate) struct NewVertex {
    /// The order of its subtree.
    pub order: usize,
    /// Its degree and its parent's, if any invariant [needs them](Summaries::needs_degrees). Otherwise 1s.
    pub degrees: [usize; 2],
}

/// An invariant as a fold on states, for the trees of one order. The methods are those of [`Invariant`].
///
/// The first three append a state to `state`, and return what they add to the offsets of their arguments.
/// A forest must get one state and one offset, however its trees are grouped. Different forests that no tree
/// tells apart should get one state too, but that is only a matter of speed.
pub(crate) trait Summaries: Send + Sync {
    fn empty(&self, state: &mut Vec<Word>) -> i64;
    /// `size` is the number of vertices of both forests together.
    fn join(&self, left: &[Word], right: &[Word], size: usize, state: &mut Vec<Word>) -> i64;
    fn root(&self, children: &[Word], vertex: NewVertex, state: &mut Vec<Word>) -> i64;

    /// Turns the state of the top vertex's children into that of the whole tree, which need keep only
    /// what its value depends on. Returns what that adds to the offset.
    fn close(&self, _children: &mut [Word]) -> i64 {
        0
    }

    /// The value of a tree. Unless the invariant needs a root, it is the same for any vertex on top.
    fn value(&self, closed: &[Word], offset: i64) -> Result<Exact, Fault>;

    /// Whether no tree with such a forest has a value. Its offset then means nothing, and may depend on how
    /// its trees are grouped.
    fn is_dead(&self, _state: &[Word]) -> bool {
        false
    }

    fn needs_degrees(&self) -> bool {
        false
    }

    /// About how many nanoseconds a join takes, if that is more than writing its words.
    fn join_cost(&self) -> u64 {
        0
    }

    /// About how far apart the offsets of two forests can be, at most. It is `u64::MAX` if their states
    /// themselves are nearly all different.
    fn spread(&self) -> u64 {
        0
    }

    /// A bound on how many different offsets lie within that spread.
    fn different_offsets(&self) -> f64 {
        f64::INFINITY
    }

    /// How many of a state's last words are its score.
    fn score_words(&self) -> usize {
        0
    }

    /// From the scores of two forests whose other words are equal: how the values compare in every tree
    /// that has one in place of the other. `None` if that may depend on the tree.
    fn compare(&self, _left: &[Word], _right: &[Word]) -> Option<Ordering> {
        None
    }

    /// Whether the score is counts of sets. Forests that it sets apart then tie in trees that have no set.
    fn counts_sets(&self) -> bool {
        false
    }

    /// Lowers each count of a score to `cap`. That changes no tree's value, if it is below the cap.
    fn cap(&self, _score: &mut [Word], _cap: u64) {}
}

/// A bound on how many different sums there are of up to `count` of these terms, which may repeat.
pub(super) fn different_sums(terms: impl Iterator<Item = i64>, count: usize) -> f64 {
    let terms = FxHashSet::from_iter(terms.filter(|&term| term != 0));
    let multisets: f64 = (1..=count).map(|at| (terms.len() + at) as f64 / at as f64).product();
    let unit = terms.iter().fold(0, |unit, &term| num_integer::gcd(unit, term)).max(1);
    let largest = terms.iter().map(|term| term.abs() / unit).max().unwrap_or(0);
    multisets.min(2.0 * count as f64 * largest as f64 + 1.0)
}

/// A fold that adds up some kind of set in the semiring `S`. Its summary has a value for each case.
pub(crate) trait SetFold<S>:
    Invariant<Value = S, Summary: AsMut<[S]>> + Send + 'static
{
}

impl<S, I: Invariant<Value = S, Summary: AsMut<[S]>> + Send + 'static> SetFold<S> for I {}

/// A [measure](super::algebra::semiring::Measure) of sets, whose folds may have summaries.
pub(crate) trait Summarised: Semiring {
    /// Whether each of the fold's sets must be a union of one from each of the forests that it joins.
    const NEEDS_UNIONS: bool = false;

    fn summaries(fold: impl SetFold<Self>, order: usize) -> Option<Box<dyn Summaries>>;
}
