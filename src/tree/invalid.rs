//! The ways in which edges or weights can fail to be a tree.

use super::MAX_ORDER;

/// Why some edges or weights are no tree. Vertices are named as the input numbered them.
///
/// ```
/// use alltrees::{InvalidTree, Kind, Tree};
/// let triangle = Tree::from_edges(Kind::Free, &[(0, 1), (1, 2), (2, 0)]);
/// assert_eq!(triangle, Err(InvalidTree::Cycle(2, 0)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InvalidTree {
    /// There are no vertices.
    #[error("there are no vertices")]
    Empty,
    /// There are more than [`MAX_ORDER`] vertices.
    #[error("the order is above the limit of {MAX_ORDER}")]
    TooLarge,
    /// This vertex number is out of range.
    #[error("vertex {0} is out of range")]
    NoSuchVertex(usize),
    /// An edge joins this vertex to itself.
    #[error("vertex {0} has a loop, which is a cycle")]
    Loop(usize),
    /// The edge between these vertices is given twice.
    #[error("the edge {0}-{1} is repeated")]
    RepeatedEdge(usize, usize),
    /// The edge between these vertices closes a cycle.
    #[error("the edge {0}-{1} closes a cycle")]
    Cycle(usize, usize),
    /// No path joins these vertices.
    #[error("the graph is disconnected: no path joins vertices {0} and {1}")]
    Disconnected(usize, usize),
    /// The first weight is neither the number of weights nor half of it.
    #[error("impossible weights: the first is {first}, but the sequence has length {length}")]
    WrongLength {
        /// The first weight.
        first: usize,
        /// The number of weights.
        length: usize,
    },
    /// A weight is zero, or does not fit the room left in its parent's subtree.
    #[error("impossible weights: {weight} does not fit at position {}", index + 1)]
    ImpossibleWeight {
        /// Where the weight stands, from 0. The message counts from 1.
        index: usize,
        /// The weight.
        weight: usize,
    },
}
