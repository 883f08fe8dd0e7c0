//! Sums and extremes of a *local* term: one in a vertex's degree and in sums over its neighbours.
//!
//! `sum_vertices(neighbours(d == 1) >= 2)` counts the strong support vertices. A vertex *contributes* `[1, 1]` to
//! each neighbour if it is a leaf, and otherwise `[1, 0]`. Its *totals* add up its neighbours' contributions: they
//! are its degree and its number of adjacent leaves. Its term, and its own contribution, follow from its totals.
//!
//! | file | has | for |
//! | --- | --- | --- |
//! | [`automaton`] | an automaton with one run on each tree | totals that have few values |
//! | [`mod@column`] | that automaton as a fold | enumerating |
//! | [`summaries`] | that automaton as summaries | calculating |
//! | [`neighbour_sums`] | summaries with no automaton | calculating, if the totals have many values |
//! | [`unbounded`] | an automaton for trees of any order, also for a term at edges | proving |

pub(crate) mod automaton;
mod column;
pub(crate) mod neighbour_sums;
mod summaries;
pub(crate) mod unbounded;

use super::automaton::Weight;
use super::automaton::limits::LARGEST_NUMBER;

/// The weight of a vertex that an extreme leaves out. It is below any other.
const LEFT_OUT: Weight = -LARGEST_NUMBER - 1;

/// What is made of the vertices' terms.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum LocalReduction {
    Sum,
    Least,
    Greatest,
}

impl LocalReduction {
    /// A vertex weighs its term times this, so that an extreme is always the greatest weight.
    #[inline(always)]
    fn sign(self) -> Weight {
        if self == Self::Least { -1 } else { 1 }
    }
}

/// A local term, for trees of one order. Totals and contributions have the degree first, and then each sum.
pub(crate) trait LocalTerm: Send + Sync {
    /// For each total, the value from which on the term treats all alike, if there is one.
    fn ceilings(&self) -> Vec<Option<i64>>;

    /// For each total, the most that it can be at this order, unless it can be negative or has no known bound.
    fn greatest_totals(&self) -> Vec<Option<i64>>;

    /// Whether the text has `n` in it.
    fn uses_order(&self) -> bool;

    /// Whether a contribution depends on any total but the degree, as it does if `neighbours` is nested.
    fn is_nested(&self) -> bool;

    /// `None` if a part of it has no integer value.
    fn contribution(&self, totals: &[i64]) -> Option<Vec<i64>>;

    /// `None` if the term has no integer value, and `Some(None)` if the vertex fails the aggregate's condition.
    fn term(&self, totals: &[i64]) -> Option<Option<i64>>;
}
