//! A number that is the least cost of a run, and the finite functions that follow from one.

use std::cell::OnceCell;

use super::classifier::{Classifier, Sort, Totalling, integer, truth};
use crate::prove::budget::{Budget, Halt};
use crate::prove::tables::{Cost, Tables};

/// A least cost of forests that falls below this is taken to fall without end.
const LOWEST_COST: Cost = -(1 << 40);

pub(in crate::prove) struct Quantity {
    pub tables: Tables,
    /// Whether all runs on a tree cost the same. Negating the costs then negates the value.
    pub has_one_cost: bool,
    defined: OnceCell<Classifier>,
}

impl Quantity {
    pub fn new(tables: Tables, has_one_cost: bool) -> Self {
        Self { tables, has_one_cost, defined: OnceCell::new() }
    }

    /// Whether a tree has a run.
    pub fn defined(&self, budget: &Budget) -> Result<&Classifier, Halt> {
        if let Some(known) = self.defined.get() {
            return Ok(known);
        }
        let read = &|total: Option<i64>| truth(total.is_some());
        let totalling =
            Totalling { empty: 0, either: |_, _| 0, both: |_, _| 0, clamp: &|_, _, _| 0, read };
        let defined = Classifier::of_runs(&self.tables, &totalling, budget)?;
        Ok(self.defined.get_or_init(|| defined))
    }
}

/// The remainder by `modulus` of the value of tables in which all runs on a tree cost the same.
pub(super) fn remainder(
    tables: &Tables,
    modulus: Cost,
    budget: &Budget,
) -> Result<Classifier, Halt> {
    let tables = tables
        .with_remainders(modulus, &|_, remainder| remainder, budget)?
        .with_costs(&|_| 0, &Some);
    let read = &|total: Option<i64>| total.map(integer);
    let totalling = Totalling {
        empty: 0,
        either: i64::min,
        both: |left, right| left + right,
        clamp: &|_, _, total| total,
        read,
    };
    Classifier::of_runs(&tables, &totalling, budget)
}

/// The sign of the tables' value, if that is finite because it only *counts*.
///
/// Suppose that the runs on forests in each case have a least cost. A run's excess over that never falls as the forest
/// grows, so once it is large the sign is settled, and it need not be followed further. That is so for `leaves - 9`, and
/// also for `n - 2 * matching`. The same goes for the shortfall from a greatest cost.
pub(super) fn sign(tables: &Tables, budget: &Budget) -> Result<Option<Classifier>, Halt> {
    for direction in [1, -1] {
        let Some(least) = LeastCosts::of(&tables.times(direction)?, budget)? else { continue };
        let tops = tables
            .tops
            .iter()
            .zip(&least.forests)
            .filter_map(|(top, least)| Some(direction * (*top)? + (*least)?));
        let excess = tops.map(|least| 1 - least).fold(0, Cost::max);
        let clamp = &|sort, case: usize, total: i64| {
            let least = match sort {
                Sort::Forest => least.forests[case],
                Sort::Branch => least.branches[case],
            };
            direction * (direction * total).min(least.expect("the case has a run") + excess)
        };
        let read = &|total: Option<i64>| total.map(|total| integer(total.signum()));
        let totalling =
            Totalling { empty: 0, either: i64::min, both: |left, right| left + right, clamp, read };
        return Classifier::of_runs(tables, &totalling, budget).map(Some);
    }
    Ok(None)
}

/// For each case, the least cost of any run on any forest or branch.
struct LeastCosts {
    forests: Vec<Option<Cost>>,
    branches: Vec<Option<Cost>>,
}

impl LeastCosts {
    /// `None` if there is none. A cheapest run repeats no case on its way up, so it is found in that many rounds.
    fn of(tables: &Tables, budget: &Budget) -> Result<Option<Self>, Halt> {
        let mut forests = tables.empty_costs();
        for _ in 0..=tables.forest_cases() {
            budget.spend(4 * tables.joins.iter().map(Vec::len).sum::<usize>() as u64)?;
            let Ok(branches) = tables.root_costs(&forests) else { break };
            let Ok(joined) = tables.join_costs(&forests, &branches) else { break };
            let least =
                |(old, new): (&Option<Cost>, Option<Cost>)| old.iter().copied().chain(new).min();
            let lowered = Vec::from_iter(forests.iter().zip(joined).map(least));
            if lowered == forests {
                return Ok(Some(Self { forests, branches }));
            }
            if lowered.iter().flatten().any(|&cost| cost < LOWEST_COST) {
                break;
            }
            forests = lowered;
        }
        Ok(None)
    }
}
