//! A labelled graph that claims to be a tree: the form every input takes before it is canonical.

use super::{InvalidTree, MAX_ORDER};

/// Room for a tree's edges and as many again, which an incremental change holds at its midpoint.
const EDGE_CAPACITY: usize = 2 * MAX_ORDER;

/// An edge list on the vertices `0..order`, in fixed storage so that one value serves a whole file.
#[derive(Clone)]
pub(crate) struct Graph {
    order: usize,
    edges: [(u8, u8); EDGE_CAPACITY],
    edge_count: usize,
    /// The root, should the tree be taken as rooted.
    pub(crate) root: usize,
    /// What the input called vertex 0, so that errors use the input's numbers.
    pub(crate) first_label: usize,
}

impl Graph {
    pub(crate) fn new() -> Self {
        Self { order: 0, edges: [(0, 0); EDGE_CAPACITY], edge_count: 0, root: 0, first_label: 0 }
    }

    /// Starts again with `order` vertices and no edges.
    pub(crate) fn reset(&mut self, order: usize) -> Result<(), InvalidTree> {
        match order {
            0 => return Err(InvalidTree::Empty),
            1..=MAX_ORDER => {}
            _ => return Err(InvalidTree::TooLarge),
        }
        (self.order, self.edge_count, self.root, self.first_label) = (order, 0, 0, 0);
        Ok(())
    }

    pub(crate) fn order(&self) -> usize {
        self.order
    }

    pub(crate) fn edges(&self) -> impl ExactSizeIterator<Item = (usize, usize)> {
        self.edges[..self.edge_count].iter().map(|&(a, b)| (usize::from(a), usize::from(b)))
    }

    /// Joins two existing vertices.
    #[inline]
    pub(crate) fn add_edge(&mut self, a: usize, b: usize) {
        debug_assert!(a < self.order && b < self.order);
        // A full list already holds a cycle, so further edges cannot change the verdict.
        if let Some(slot) = self.edges.get_mut(self.edge_count) {
            *slot = (a as u8, b as u8);
            self.edge_count += 1;
        }
    }

    /// Adds a vertex, joined to `parent`, and returns its number.
    pub(crate) fn add_child(&mut self, parent: usize) -> Result<usize, InvalidTree> {
        let child = self.order;
        if child == MAX_ORDER {
            return Err(InvalidTree::TooLarge);
        }
        self.order += 1;
        self.add_edge(parent, child);
        Ok(child)
    }

    /// Removes the edge that was added as `(a, b)`, or adds it if there is none.
    pub(crate) fn toggle_edge(&mut self, a: usize, b: usize) {
        let found = self.edges().position(|edge| edge == (a, b));
        match found {
            Some(at) => {
                self.edge_count -= 1;
                self.edges[at] = self.edges[self.edge_count];
            }
            None => self.add_edge(a, b),
        }
    }

    /// The vertex that the input calls `label`.
    pub(crate) fn vertex(&self, label: usize) -> Result<usize, InvalidTree> {
        let vertex = label.checked_sub(self.first_label).filter(|&vertex| vertex < self.order);
        vertex.ok_or(InvalidTree::NoSuchVertex(label))
    }

    /// Becomes the tree with this weight sequence: one whole tree, or two halves of equal order.
    pub(crate) fn set_weights<W>(&mut self, weights: &[W]) -> Result<(), InvalidTree>
    where
        W: Copy + Into<usize>,
    {
        self.reset(weights.len())?;
        let (first, length) = (weights[0].into(), weights.len());
        if first != length && first.checked_mul(2) != Some(length) {
            return Err(InvalidTree::WrongLength { first, length });
        }
        let end = |vertex: usize| vertex + weights[vertex].into();
        let mut parents = [0u8; MAX_ORDER];
        for (index, &weight) in weights.iter().enumerate().skip(1) {
            let weight = weight.into();
            let mut parent = index - 1;
            while parent != 0 && end(parent) <= index {
                parent = usize::from(parents[parent]);
            }
            let starts_second_half = index == first;
            let fits = if starts_second_half {
                weight == first
            } else {
                (1..=end(parent) - index).contains(&weight)
            };
            if !fits {
                return Err(InvalidTree::ImpossibleWeight { index, weight });
            }
            parents[index] = parent as u8;
            self.add_edge(parent, index);
        }
        Ok(())
    }

    /// The first thing that keeps this graph from being a tree, given that it is not one.
    #[cold]
    pub(super) fn defect(&self) -> InvalidTree {
        let label = |vertex: usize| vertex + self.first_label;
        let mut component: [usize; MAX_ORDER] = std::array::from_fn(|vertex| vertex);
        for (at, (a, b)) in self.edges().enumerate() {
            let (kept, merged) = (component[a], component[b]);
            if kept != merged {
                component.iter_mut().filter(|name| **name == merged).for_each(|name| *name = kept);
            } else if a == b {
                return InvalidTree::Loop(label(a));
            } else if self.edges().take(at).any(|edge| edge == (a, b) || edge == (b, a)) {
                return InvalidTree::RepeatedEdge(label(a), label(b));
            } else {
                return InvalidTree::Cycle(label(a), label(b));
            }
        }
        let reached = component.iter().take_while(|&&name| name == component[0]).count();
        InvalidTree::Disconnected(label(0), label(reached))
    }
}
