//! The least tree that fails a `!=`. No summary covers another there, so all exact ones are kept, order by order.

use rustc_hash::FxHashSet;

use super::Least;
use crate::prove::budget::{Budget, Halt};
use crate::prove::claim::{Bound, Obligation};
use crate::prove::recipe::Recipe;
use crate::prove::tables::{Cost, Costs, Overflow, Tables};

/// For each bound, the least costs of its upper and then its lower automaton, less the least of the former.
type Exact = Vec<Costs>;

struct Found {
    costs: Exact,
    /// The same with a root on it.
    branch: Exact,
    /// Its tree in the recipe of all.
    tree: usize,
}

fn automata(bounds: &[Bound]) -> impl Iterator<Item = &Tables> {
    bounds.iter().flat_map(|bound| [&bound.upper, &bound.lower])
}

fn normalised(mut exact: Exact) -> Exact {
    for pair in exact.chunks_mut(2) {
        let least: Cost = pair[0].iter().flatten().copied().min().unwrap_or(0);
        pair.iter_mut().flatten().flatten().for_each(|cost| *cost -= least);
    }
    exact
}

fn fails(bounds: &[Bound], exact: &Exact) -> Result<bool, Overflow> {
    bounds.iter().zip(exact.chunks(2)).try_fold(true, |all, (bound, pair)| {
        let (upper, lower) = (bound.upper.top_cost(&pair[0])?, bound.lower.top_cost(&pair[1])?);
        Ok(all && upper.is_some_and(|upper| lower.is_none_or(|lower| lower > upper)))
    })
}

impl From<Overflow> for Halt {
    fn from(_: Overflow) -> Self {
        Self::Numbers
    }
}

/// Goes through the orders up to `last`, and keeps `least` up to date.
pub(super) fn search(
    obligation: &Obligation,
    from: usize,
    last: u64,
    least: &mut Least,
    budget: &Budget,
) -> Result<(), Halt> {
    let bounds = &obligation.bounds[..];
    let size: usize = automata(bounds).map(|it| 3 + 2 * it.forest_cases()).sum();
    let steps =
        200 + 4 * size + 2 * automata(bounds).flat_map(|it| &it.joins).map(Vec::len).sum::<usize>();
    let found = |costs: Exact, tree| {
        let branch = automata(bounds).zip(&costs).map(|(tables, costs)| tables.root_costs(costs));
        Ok::<_, Overflow>(Found { branch: branch.collect::<Result<_, _>>()?, costs, tree })
    };
    let (mut all, mut seen) = (Recipe::default(), FxHashSet::default());
    let mut by_order =
        vec![Vec::new(), vec![found(automata(bounds).map(Tables::empty_costs).collect(), 0)?]];
    for order in 2..=last as usize {
        let mut new = Vec::new();
        for (trunks, branches) in
            (1..order).map(|trunk| (&by_order[trunk], &by_order[order - trunk]))
        {
            for trunk in trunks {
                budget.spend((steps * branches.len()) as u64)?;
                budget.holds(seen.len() * 32 * size)?;
                for branch in branches {
                    let parts = automata(bounds).zip(trunk.costs.iter().zip(&branch.branch));
                    let joined =
                        parts.map(|(tables, (trunk, branch))| tables.join_costs(trunk, branch));
                    let costs = normalised(joined.collect::<Result<_, _>>()?);
                    if costs[0].iter().any(Option::is_some)
                        && seen.insert((order.min(from), costs.clone()))
                    {
                        let tree = all.hang(trunk.tree, branch.tree);
                        if order >= from && fails(bounds, &costs)? {
                            least.tree = Some(all);
                            return Ok(());
                        }
                        new.push(found(costs, tree)?);
                    }
                }
            }
        }
        by_order.push(new);
        least.cleared = least.cleared.max(order as u64);
    }
    Ok(())
}
