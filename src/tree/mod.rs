//! One tree: its canonical weight sequence and the views derived from it.

mod canonical;
mod graph;
mod invalid;
mod shape;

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
        let mut levels = Vec::with_capacity(self.order());
        levels.push(0);
        for &parent in &parents[1..self.order()] {
            levels.push(levels[usize::from(parent)] + 1);
        }
        levels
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
/// Each vertex in turn claims all its descendants, so the last claim on a vertex is its parent's. That
/// has no branch to mispredict, and a claim on 16 vertices is one vector operation.
#[inline]
pub(crate) fn parent_array(weights: &[u8]) -> [u8; MAX_ORDER] {
    const LANES: usize = 16;
    let mut parents = [0; MAX_ORDER];
    for (block, claimed) in parents.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        let first = block * LANES;
        if first >= weights.len() {
            break;
        }
        let mut best = u8x16::ZERO;
        // The steps from the claiming vertex to each of the block's, less one. They wrap if negative.
        let mut steps =
            u8x16::new(std::array::from_fn(|lane| (first + lane).wrapping_sub(1) as u8));
        let mut vertex = u8x16::ZERO;
        for &weight in &weights[..weights.len().min(first + LANES)] {
            let beyond = steps.max(u8x16::splat(weight - 1)).simd_eq(steps);
            best = best.max(vertex & !beyond);
            (steps, vertex) = (steps - u8x16::ONE, vertex + u8x16::ONE);
        }
        *claimed = best.to_array();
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
