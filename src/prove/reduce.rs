//! Making [`Tables`] smaller.

use super::budget::{Budget, Halt};
use super::construct::STEPS;
use super::tables::{Cost, Tables};
use crate::invariant::automaton::numbering::{Numbering, first_equals};

/// A case's roots and joins.
type Row = (Vec<(usize, Cost)>, Vec<(u32, u32)>);

/// For each case, whether some run can end from it.
struct Live {
    forests: Vec<bool>,
    branches: Vec<bool>,
}

impl Tables {
    /// The same cases, with no way into those that no run can end from; and those, of forests and of branches.
    pub fn without_dead_ends(&self, budget: &Budget) -> Result<(Self, [Vec<usize>; 2]), Halt> {
        let (live, mut tables) =
            (self.live_cases(self.joins.iter().map(Vec::len).sum(), budget)?, self.clone());
        tables.initial.retain(|&case| live.forests[case]);
        tables.roots.iter_mut().for_each(|row| row.retain(|root| live.branches[root.0]));
        tables.joins.iter_mut().for_each(|row| row.retain(|join| live.forests[join.1 as usize]));
        Ok((
            tables,
            [live.forests, live.branches]
                .map(|it| (0..it.len()).filter(|&case| !it[case]).collect()),
        ))
    }

    /// Tables with the same value. Cases that no run can end from are dropped, and those that behave alike are merged.
    pub fn reduced(&self, budget: &Budget) -> Result<Self, Halt> {
        let size = self.forest_cases()
            + self.branch_cases
            + self.joins.iter().map(Vec::len).sum::<usize>();
        let live = self.live_cases(size, budget)?;
        let numbered = |firsts: Vec<usize>, is_live: &[bool]| {
            let mut numbers = Numbering::new();
            let classes = firsts
                .into_iter()
                .zip(is_live)
                .map(|(first, live)| live.then(|| numbers.number(first) as u32));
            (Vec::from_iter(classes), numbers.items)
        };
        let (mut forests, _) =
            numbered(first_equals(self.tops.iter().zip(&live.forests)), &live.forests);
        let (mut branches, _) = numbered(first_equals(live.branches.iter()), &live.branches);
        loop {
            budget.spend((STEPS * size) as u64)?;
            let mut columns = vec![Vec::new(); self.branch_cases];
            for (case, row) in self.joins.iter().enumerate() {
                for &(branch, result) in row {
                    columns[branch as usize]
                        .extend(forests[result as usize].map(|result| (case as u32, result)));
                }
            }
            let rows = Vec::from_iter(
                (0..self.forest_cases()).map(|case| self.row(case, &forests, &branches)),
            );
            let (new_forests, kept) =
                numbered(first_equals(forests.iter().zip(&rows)), &live.forests);
            let (new_branches, kept_branches) =
                numbered(first_equals(branches.iter().zip(&columns)), &live.branches);
            if new_forests == forests && new_branches == branches {
                let mut initial = Vec::from_iter(
                    self.initial.iter().filter_map(|&case| Some(forests[case]? as usize)),
                );
                initial.sort_unstable();
                initial.dedup();
                let (roots, joins) = kept.iter().map(|&case| rows[case].clone()).unzip();
                let tops = kept.iter().map(|&case| self.tops[case]).collect();
                return Ok(Self { initial, roots, joins, tops, branch_cases: kept_branches.len() });
            }
            (forests, branches) = (new_forests, new_branches);
        }
    }

    /// A case's cheapest root to each class of branches, and its joins, by the classes of cases.
    fn row(&self, case: usize, forests: &[Option<u32>], branches: &[Option<u32>]) -> Row {
        let root = |&(branch, cost): &(usize, Cost)| Some((branches[branch]? as usize, cost));
        let join = |&(branch, result): &(u32, u32)| {
            Some((branches[branch as usize]?, forests[result as usize]?))
        };
        let mut roots = Vec::from_iter(self.roots[case].iter().filter_map(root));
        let mut joins = Vec::from_iter(self.joins[case].iter().filter_map(join));
        tiny_sort::stable::sort(&mut roots);
        roots.dedup_by_key(|root| root.0);
        joins.sort_unstable();
        joins.dedup();
        (roots, joins)
    }

    fn live_cases(&self, size: usize, budget: &Budget) -> Result<Live, Halt> {
        let forests = self.tops.iter().map(Option::is_some).collect();
        let (mut live, mut has_changed) =
            (Live { forests, branches: vec![false; self.branch_cases] }, true);
        while std::mem::take(&mut has_changed) {
            budget.spend(2 * size as u64)?;
            for case in (0..self.forest_cases()).rev() {
                let mut is_live = self.roots[case].iter().any(|root| live.branches[root.0]);
                for &(branch, _) in
                    self.joins[case].iter().filter(|join| live.forests[join.1 as usize])
                {
                    has_changed |= !std::mem::replace(&mut live.branches[branch as usize], true);
                    is_live = true;
                }
                has_changed |= is_live && !std::mem::replace(&mut live.forests[case], true);
            }
        }
        Ok(live)
    }
}
