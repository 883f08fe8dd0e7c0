//! A tree of any size, as the steps that build it. Parts are shared, so a short recipe can make a huge tree.

use super::tables::{Cost, Costs, Overflow, Tables};
use crate::tree::{Kind, MAX_ORDER, Tree};

/// No larger tree is written out, or taken for a counterexample.
pub(super) const LARGEST_TREE: u64 = 1_000_000;

/// Rooted trees, each made of earlier ones. Tree 0 is the single vertex, and the last is the result.
#[derive(Clone, Debug, Default)]
pub(super) struct Recipe {
    /// Step k makes tree k + 1. It hangs the second of its trees under the root of the first.
    pub steps: Vec<[usize; 2]>,
}

impl Recipe {
    pub fn of_tree(tree: &Tree<impl AsRef<[u8]>>) -> Self {
        let (mut recipe, mut made) = (Self::default(), vec![0; tree.order()]);
        for (vertex, parent) in tree.parents().into_iter().enumerate().rev() {
            if let Some(parent) = parent {
                made[parent] = recipe.hang(made[parent], made[vertex]);
            }
        }
        recipe
    }

    /// Adds a step, and returns its tree.
    pub fn hang(&mut self, trunk: usize, branch: usize) -> usize {
        self.steps.push([trunk, branch]);
        self.steps.len()
    }

    /// The order of each of its trees.
    pub fn orders(&self) -> Vec<u64> {
        self.steps.iter().fold(vec![1u64], |mut orders, &[trunk, branch]| {
            orders.push(orders[trunk].saturating_add(orders[branch]));
            orders
        })
    }

    pub fn order(&self) -> u64 {
        self.orders()[self.steps.len()]
    }

    /// The least cost of a run on the tree, with nothing forgotten.
    pub fn least_cost(&self, tables: &Tables) -> Result<Option<Cost>, Overflow> {
        let mut forests: Vec<Costs> = vec![tables.empty_costs()];
        for &[trunk, branch] in &self.steps {
            forests
                .push(tables.join_costs(&forests[trunk], &tables.root_costs(&forests[branch])?)?);
        }
        tables.top_cost(&forests[self.steps.len()])
    }

    /// The parent of each vertex after vertex 0. It is an earlier one.
    pub fn parents(&self) -> Vec<usize> {
        let (mut parents, mut waiting) = (Vec::new(), vec![(self.steps.len(), 0)]);
        while let Some((tree, root)) = waiting.pop() {
            if let Some(&[trunk, branch]) = tree.checked_sub(1).map(|step| &self.steps[step]) {
                parents.push(root);
                waiting.extend([(trunk, root), (branch, parents.len())]);
            }
        }
        parents
    }

    /// The free tree, unless it is too large to be a [`Tree`].
    pub fn tree(&self) -> Option<Tree> {
        let edges = || Vec::from_iter(self.parents().into_iter().zip(1..));
        (self.order() <= MAX_ORDER as u64).then(|| Tree::from_edges(Kind::Free, &edges()).ok())?
    }
}
