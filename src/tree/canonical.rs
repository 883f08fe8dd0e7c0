//! The canonical weight sequence of a labelled tree.
//!
//! Leaves are stripped one by one until only the root, or the one or two centroids, remain. A
//! vertex is stripped after all its children, so its subtree's sequence is final by then, and can
//! be sorted in among its siblings'. Sequences are linked lists of vertices: joining them copies
//! nothing.

use std::cmp::Ordering;

use super::{Graph, InvalidTree, Kind, MAX_ORDER, Tree};

impl Tree {
    /// The tree with these edges, on the vertices `0..=edges.len()`. A rooted tree's root is 0.
    ///
    /// ```
    /// use alltrees::{Kind, Tree};
    /// let path = [(0, 2), (2, 1)];
    /// assert_eq!(Tree::from_edges(Kind::Free, &path)?.weights(), [3, 1, 1]);
    /// assert_eq!(Tree::from_edges(Kind::Rooted, &path)?.weights(), [3, 2, 1]);
    /// # Ok::<(), alltrees::InvalidTree>(())
    /// ```
    pub fn from_edges(kind: Kind, edges: &[(usize, usize)]) -> Result<Tree, InvalidTree> {
        let mut graph = Graph::new();
        graph.reset(edges.len() + 1)?;
        for &(a, b) in edges {
            graph.add_edge(graph.vertex(a)?, graph.vertex(b)?);
        }
        Self::from_graph(kind, &graph)
    }

    /// The tree with this weight sequence, whatever its root and the order of its children.
    /// Two halves of equal order are joined at their roots. A rooted tree's root is the first vertex.
    ///
    /// ```
    /// use alltrees::{Kind, Tree};
    /// let weights = [4, 1, 2, 1];
    /// assert_eq!(Tree::from_weights(Kind::Rooted, &weights)?.weights(), [4, 2, 1, 1]);
    /// assert_eq!(Tree::from_weights(Kind::Free, &weights)?.weights(), [2, 1, 2, 1]);
    /// # Ok::<(), alltrees::InvalidTree>(())
    /// ```
    pub fn from_weights(kind: Kind, weights: &[u8]) -> Result<Tree, InvalidTree> {
        let mut graph = Graph::new();
        graph.set_weights(weights)?;
        Self::from_graph(kind, &graph)
    }

    fn from_graph(kind: Kind, graph: &Graph) -> Result<Tree, InvalidTree> {
        Ok(Tree::from_canonical(Canonical::of(kind, graph)?).to_tree())
    }
}

/// A canonical weight sequence in fixed storage. Unused entries are zero, so `==` is isomorphism.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Canonical {
    weights: [u8; MAX_ORDER],
    order: usize,
}

impl AsRef<[u8]> for Canonical {
    fn as_ref(&self) -> &[u8] {
        &self.weights[..self.order]
    }
}

impl Canonical {
    /// The canonical form of `graph`, if it is a tree.
    pub(crate) fn of(kind: Kind, graph: &Graph) -> Result<Self, InvalidTree> {
        let order = graph.order();
        if graph.edges().len() + 1 != order {
            return Err(graph.defect());
        }
        let mut degree = [0u8; MAX_ORDER];
        // The XOR of a vertex's neighbours is its one neighbour, once it is a leaf.
        let mut neighbours = [0u8; MAX_ORDER];
        for (a, b) in graph.edges() {
            degree[a] += 1;
            degree[b] += 1;
            neighbours[a] ^= b as u8;
            neighbours[b] ^= a as u8;
        }

        let mut subtrees = Subtrees::new();
        let mut remaining = order;
        let mut top = 0;
        for start in 0..order {
            let mut leaf = start;
            while degree[leaf] == 1 {
                let stays = match kind {
                    Kind::Rooted => leaf == graph.root,
                    Kind::Free => 2 * subtrees.order(leaf) >= order,
                };
                if stays {
                    top = leaf;
                    break;
                }
                let parent = usize::from(neighbours[leaf]);
                degree[leaf] = 0;
                degree[parent] -= 1;
                neighbours[parent] ^= leaf as u8;
                subtrees.attach(leaf, parent);
                remaining -= 1;
                (top, leaf) = (parent, parent);
            }
        }

        let mut canonical = Self { weights: [0; MAX_ORDER], order };
        if remaining == 1 {
            subtrees.close(top);
            subtrees.write(top, &mut canonical.weights);
        } else if remaining == 2 && degree[top] == 1 {
            let other = usize::from(neighbours[top]);
            subtrees.close(top);
            subtrees.close(other);
            let in_order = subtrees.compare(top, other).is_ge();
            let (first, second) = if in_order { (top, other) } else { (other, top) };
            subtrees.write(first, &mut canonical.weights);
            subtrees.write(second, &mut canonical.weights[order / 2..]);
        } else {
            return Err(graph.defect());
        }
        Ok(canonical)
    }
}

/// Ends a list of siblings.
const NO_VERTEX: u8 = u8::MAX;

/// The subtree gathered so far under each vertex.
struct Subtrees {
    weight: [u8; MAX_ORDER],
    /// The next vertex in preorder, which is the largest child if there is one.
    next: [u8; MAX_ORDER],
    /// The next smaller sibling.
    sibling: [u8; MAX_ORDER],
    /// The last vertex of a closed subtree, in preorder.
    last: [u8; MAX_ORDER],
}

impl Subtrees {
    fn new() -> Self {
        let unlinked = [NO_VERTEX; MAX_ORDER];
        Self { weight: [1; MAX_ORDER], next: unlinked, sibling: unlinked, last: unlinked }
    }

    fn order(&self, vertex: usize) -> usize {
        usize::from(self.weight[vertex])
    }

    /// Closes the subtree of `child` and sorts it in among the children of `parent`.
    fn attach(&mut self, child: usize, parent: usize) {
        self.close(child);
        self.weight[parent] += self.weight[child];
        let (mut larger, mut smaller) = (None, self.next[parent]);
        while smaller != NO_VERTEX && self.compare(usize::from(smaller), child).is_gt() {
            larger = Some(usize::from(smaller));
            smaller = self.sibling[usize::from(smaller)];
        }
        self.sibling[child] = smaller;
        match larger {
            Some(larger) => self.sibling[larger] = child as u8,
            None => self.next[parent] = child as u8,
        }
    }

    /// Joins the sequences of all the children of `vertex`, which gets no more of them.
    fn close(&mut self, vertex: usize) {
        let (mut last, mut child) = (vertex as u8, self.next[vertex]);
        while child != NO_VERTEX {
            self.next[usize::from(last)] = child;
            last = self.last[usize::from(child)];
            child = self.sibling[usize::from(child)];
        }
        self.last[vertex] = last;
    }

    /// Compares the sequences of two closed subtrees.
    fn compare(&self, mut a: usize, mut b: usize) -> Ordering {
        // The first weight is the length and the last is 1, so neither list runs out early.
        for _ in 1..self.weight[a] {
            if self.weight[a] != self.weight[b] {
                break;
            }
            (a, b) = (usize::from(self.next[a]), usize::from(self.next[b]));
        }
        self.weight[a].cmp(&self.weight[b])
    }

    /// Writes the sequence of a closed subtree at the start of `weights`.
    fn write(&self, mut vertex: usize, weights: &mut [u8]) {
        for weight in &mut weights[..self.order(vertex)] {
            *weight = self.weight[vertex];
            vertex = usize::from(self.next[vertex]);
        }
    }
}
