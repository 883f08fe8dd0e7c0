//! An automaton as a proof reads it, and what its tables mean.
//!
//! A *forest* is some children of one vertex, with all that hangs from them. A *branch* is one child with all that hangs
//! from it. A *root* puts a vertex on a forest and makes a branch, a *join* adds a branch to a forest, and a *top* puts
//! the last vertex on a forest and makes a tree. A run chooses a case for each, and pays for each root and the top. The
//! tables' value on a tree is the least cost of a run.
//!
//! This is [the one automaton](crate::invariant::automaton) without its labels. Forests and branches have cases of their
//! own, since there are often far fewer of branches, and a proof's work grows with the product.

use serde::Serialize;

pub(super) type Cost = i64;

/// A cost for each case. `None` is infinite: there is no run.
pub(super) type Costs = Vec<Option<Cost>>;

/// A cost does not fit in 64 bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Overflow;

/// Each list has a row for each case of a forest.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(super) struct Tables {
    /// The cases of the empty forest.
    pub initial: Vec<usize>,
    /// The case of the branch, and the cost, of each root.
    pub roots: Vec<Vec<(usize, Cost)>>,
    /// The case of the branch, and that of the result, of each join. They ascend.
    pub joins: Vec<Vec<(u32, u32)>>,
    pub tops: Costs,
    pub branch_cases: usize,
}

pub(super) fn add(left: Cost, right: Cost) -> Result<Cost, Overflow> {
    left.checked_add(right).ok_or(Overflow)
}

fn lower(least: &mut Option<Cost>, cost: Cost) {
    *least = Some(least.map_or(cost, |least| least.min(cost)));
}

/// Each case that has a cost, with that cost.
fn finite(costs: &[Option<Cost>]) -> impl Iterator<Item = (usize, Cost)> {
    costs.iter().enumerate().filter_map(|(case, cost)| Some((case, (*cost)?)))
}

impl Tables {
    pub fn forest_cases(&self) -> usize {
        self.tops.len()
    }

    /// The cases that a forest and a branch in these cases can be joined to.
    pub fn joined(&self, forest: usize, branch: usize) -> impl Iterator<Item = usize> {
        let row = &self.joins[forest];
        let rest = &row[row.partition_point(|join| (join.0 as usize) < branch)..];
        rest.iter().take_while(move |join| join.0 as usize == branch).map(|join| join.1 as usize)
    }

    /// The least costs of the empty forest. The next three give those of a whole from those of its parts.
    pub fn empty_costs(&self) -> Costs {
        (0..self.forest_cases()).map(|case| self.initial.contains(&case).then_some(0)).collect()
    }

    pub fn root_costs(&self, forest: &[Option<Cost>]) -> Result<Costs, Overflow> {
        let mut branch = vec![None; self.branch_cases];
        for (case, cost) in finite(forest) {
            for &(result, own) in &self.roots[case] {
                lower(&mut branch[result], add(cost, own)?);
            }
        }
        Ok(branch)
    }

    pub fn join_costs(
        &self,
        forest: &[Option<Cost>],
        branch: &[Option<Cost>],
    ) -> Result<Costs, Overflow> {
        let mut joined = vec![None; self.forest_cases()];
        for (case, cost) in finite(forest) {
            for &(other, result) in &self.joins[case] {
                if let Some(other_cost) = branch[other as usize] {
                    lower(&mut joined[result as usize], add(cost, other_cost)?);
                }
            }
        }
        Ok(joined)
    }

    pub fn top_cost(&self, forest: &[Option<Cost>]) -> Result<Option<Cost>, Overflow> {
        let mut least = None;
        for (case, cost) in finite(forest) {
            if let Some(own) = self.tops[case] {
                lower(&mut least, add(cost, own)?);
            }
        }
        Ok(least)
    }
}
