//! One tree: its canonical weight sequence and the views derived from it.

mod canonical;
mod graph;
mod invalid;
mod shape;
pub(crate) mod small;

use std::fmt;

use wide::u8x16;

pub(crate) use canonical::Canonical;
pub(crate) use graph::Graph;
pub use invalid::InvalidTree;
pub(crate) use shape::Shape;

/// The largest order that can be generated, ranked or read.
pub const MAX_ORDER: usize = 128;

/// Whether trees have a distinguished root.
///
/// ```
/// use alltrees::{Family, Kind};
/// assert_eq!(Family::rooted(5)?.kind(), Kind::Rooted);
/// # Ok::<(), alltrees::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// No root of its own; the canonical form is rooted at the centroid.
    Free,
    /// Rooted at vertex 0.
    Rooted,
}

/// A tree, held as its canonical weight sequence: the order of each vertex's subtree, in preorder.
///
/// Vertices are numbered from 0 in that preorder. A free tree with two centroids is the sequences
/// of its two halves, one after the other, and its second centroid hangs from the first.
/// Two trees of one [`Kind`] are isomorphic exactly when they are equal.
///
/// `Tree` owns its sequence and [`TreeRef`] borrows it. Both have the same methods.
///
/// ```
/// let tree = alltrees::Family::free(6)?.trees()?.iter().nth(4).unwrap();
/// assert_eq!(tree.to_string(), "3 2 1 3 1 1");
/// # Ok::<(), alltrees::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tree<W = Box<[u8]>> {
    weights: W,
}

/// A [`Tree`] that borrows its weight sequence, as visitors receive it.
pub type TreeRef<'a> = Tree<&'a [u8]>;

impl<W: AsRef<[u8]>> Tree<W> {
    /// Wraps a sequence that the caller knows to be canonical.
    #[inline]
    pub(crate) fn from_canonical(weights: W) -> Self {
        Self { weights }
    }

    /// The number of vertices.
    ///
    /// ```
    /// # let tree = alltrees::Family::free(6).unwrap().unrank(4u8).unwrap();
    /// assert_eq!(tree.order(), 6);
    /// ```
    #[inline]
    pub fn order(&self) -> usize {
        self.weights().len()
    }

    /// The canonical weight sequence.
    ///
    /// ```
    /// # let tree = alltrees::Family::free(6).unwrap().unrank(4u8).unwrap();
    /// assert_eq!(tree.weights(), [3, 2, 1, 3, 1, 1]);
    /// ```
    #[inline]
    pub fn weights(&self) -> &[u8] {
        self.weights.as_ref()
    }

    /// Each vertex's parent. Vertex 0 has none.
    ///
    /// ```
    /// # let tree = alltrees::Family::free(6).unwrap().unrank(4u8).unwrap();
    /// assert_eq!(tree.parents(), [None, Some(0), Some(1), Some(0), Some(3), Some(3)]);
    /// ```
    pub fn parents(&self) -> Vec<Option<usize>> {
        let parents = parent_array(self.weights());
        let below_root = parents[1..self.order()].iter().map(|&parent| Some(parent.into()));
        std::iter::once(None).chain(below_root).collect()
    }

    /// Each vertex's distance from vertex 0.
    ///
    /// ```
    /// # let tree = alltrees::Family::free(6).unwrap().unrank(4u8).unwrap();
    /// assert_eq!(tree.levels(), [0, 1, 2, 1, 2, 2]);
    /// ```
    pub fn levels(&self) -> Vec<usize> {
        let parents = parent_array(self.weights());
        let mut levels = [0u8; MAX_ORDER];
        for (vertex, &parent) in (1..).zip(&parents[1..self.order()]) {
            levels[vertex] = levels[usize::from(parent)] + 1;
        }
        levels[..self.order()].iter().map(|&level| level.into()).collect()
    }

    /// The edges as `(parent, child)`, by ascending child.
    ///
    /// ```
    /// # let tree = alltrees::Family::free(6).unwrap().unrank(4u8).unwrap();
    /// assert_eq!(tree.edges(), [(0, 1), (1, 2), (0, 3), (3, 4), (3, 5)]);
    /// ```
    pub fn edges(&self) -> Vec<(usize, usize)> {
        let parents = parent_array(self.weights());
        let edge = |(before, &parent): (usize, &u8)| (parent.into(), before + 1);
        parents[1..self.order()].iter().enumerate().map(edge).collect()
    }

    /// Each vertex's neighbours, ascending.
    ///
    /// ```
    /// # let tree = alltrees::Family::free(6).unwrap().unrank(4u8).unwrap();
    /// assert_eq!(tree.adjacency_list()[3], [0, 4, 5]);
    /// ```
    pub fn adjacency_list(&self) -> Vec<Vec<usize>> {
        let mut neighbours = vec![Vec::new(); self.order()];
        for (parent, child) in self.edges() {
            neighbours[parent].push(child);
            neighbours[child].push(parent);
        }
        neighbours
    }

    /// The rows of the adjacency matrix.
    ///
    /// ```
    /// # let tree = alltrees::Family::free(6).unwrap().unrank(4u8).unwrap();
    /// assert_eq!(tree.adjacency_matrix()[0], [false, true, false, true, false, false]);
    /// ```
    pub fn adjacency_matrix(&self) -> Vec<Vec<bool>> {
        let mut rows = vec![vec![false; self.order()]; self.order()];
        for (parent, child) in self.edges() {
            rows[parent][child] = true;
            rows[child][parent] = true;
        }
        rows
    }

    /// An owned copy, to keep a tree that a visitor was lent.
    ///
    /// ```
    /// let mut kept = Vec::new();
    /// alltrees::Family::free(6)?.trees()?.for_each(|tree| kept.push(tree.to_tree()));
    /// assert_eq!(kept.len(), 6);
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn to_tree(&self) -> Tree {
        Tree::from_canonical(self.weights().into())
    }
}

/// The weights, separated by spaces.
impl<W: AsRef<[u8]>> fmt::Display for Tree<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.weights()[0])?;
        self.weights()[1..].iter().try_for_each(|weight| write!(f, " {weight}"))
    }
}

/// The parent of each vertex of a tree, with 0 for vertex 0.
///
/// A parent is the nearest earlier vertex whose weight is more than the steps back to it. Sixteen
/// vertices step back together, with no branch to mispredict. Those that find none within the largest
/// subtree's order hang from vertex 0.
#[inline]
fn parent_array(weights: &[u8]) -> [u8; MAX_ORDER] {
    const LANES: usize = 16;
    let bicentroidal = usize::from(weights[0]) < weights.len();
    let largest = weights.get(usize::from(!bicentroidal)).map_or(1, |&order| order.into());
    let mut padded = [0; LANES + MAX_ORDER];
    padded[LANES..][..weights.len()].copy_from_slice(weights);
    let mut parents = [0; MAX_ORDER];
    for (first, block) in (0..weights.len()).step_by(LANES).zip(parents.as_chunks_mut().0) {
        let numbers = u8x16::new(std::array::from_fn(|lane| lane as u8));
        let (mut parent, mut looking) = (numbers + first as u8, u8x16::MAX);
        let mut steps = u8x16::ZERO;
        for earlier in padded[(first + LANES + 1).saturating_sub(largest)..first + 2 * LANES - 1]
            .windows(LANES)
            .rev()
        {
            let earlier = u8x16::new(earlier.try_into().expect("a window is that long"));
            // Adding a mask takes away 1.
            parent += looking;
            steps += u8x16::ONE;
            looking &= earlier.max(steps).simd_eq(steps);
        }
        *block = (parent & !looking).to_array();
    }
    parents
}

/// The weight sequences of the trees that make up `forest`.
#[inline]
pub(crate) fn top_trees(mut forest: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (tree, rest) = forest.split_at(usize::from(*forest.first()?));
        forest = rest;
        Some(tree)
    })
}

/// How many weights two sequences share at their start.
#[inline]
pub(crate) fn shared_start(left: &[u8], right: &[u8]) -> usize {
    let words = left.as_chunks::<8>().0.iter().zip(right.as_chunks::<8>().0);
    let start = 8 * words.take_while(|(left, right)| left == right).count();
    start
        + left[start..]
            .iter()
            .zip(&right[start..])
            .take_while(|(left, right)| left == right)
            .count()
}
