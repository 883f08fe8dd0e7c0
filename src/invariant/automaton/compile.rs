//! From a description of forests' states to the automaton with the fewest cases.

use std::hash::Hash;

use super::limits::{MOST_CASES, Refusal, WorkBudget};
use super::numbering::{NUMBERING_STEPS, Numbering, first_equals};
use super::{Automaton, Case, Rooted, Validity, Weight};

/// An automaton whose cases have not been listed yet. Each method gives an entry of the table of that name.
pub(in crate::invariant) trait Description {
    type State: Clone + Eq + Hash;

    /// How many choices a run has at a vertex.
    fn labels(&self) -> usize;

    fn initial(&self) -> Vec<Self::State>;

    fn join(&self, left: &Self::State, right: &Self::State) -> Option<Self::State>;

    fn root(&self, children: &Self::State, label: usize) -> Option<Rooted<Self::State>>;

    fn top(&self, children: &Self::State, label: usize) -> Option<Weight>;
}

impl Automaton {
    /// The automaton with the fewest cases that has the described runs, with the same weights.
    pub(in crate::invariant) fn compile(
        description: &impl Description,
        validity: Validity,
        budget: &WorkBudget,
    ) -> Result<Self, Refusal> {
        Self::explore(description, validity, budget)?.minimise(budget)
    }

    /// Makes a case of each state that joins and roots can reach from the empty forest.
    pub(super) fn explore(
        description: &impl Description,
        validity: Validity,
        budget: &WorkBudget,
    ) -> Result<Self, Refusal> {
        let (mut states, labels) = (Numbering::new(), 0..description.labels());
        let initial = description.initial().into_iter().map(|it| states.number(it) as Case);
        let initial = initial.collect();
        let (mut joins, mut roots, mut tops) = (Vec::<Vec<_>>::new(), Vec::new(), Vec::new());
        while let Some(state) = states.items.get(joins.len()).cloned() {
            let mut row = Vec::new();
            for other in 0..=joins.len() {
                let joined = description.join(&state, &states.items[other]);
                row.push(joined.map(|it| states.number(it) as Case));
                budget.spend(NUMBERING_STEPS / 2)?;
            }
            joins.iter_mut().zip(&row).for_each(|(earlier_row, &joined)| earlier_row.push(joined));
            joins.push(row);
            let root = |label| {
                let Rooted { tree, weight } = description.root(&state, label)?;
                Some(Rooted { tree: states.number(tree) as Case, weight })
            };
            roots.push(labels.clone().map(root).collect());
            tops.push(labels.clone().map(|label| description.top(&state, label)).collect());
            if states.items.len() > MOST_CASES {
                return Err(Refusal::Cases);
            }
        }
        Ok(Self::from_tables(initial, joins, roots, tops, validity))
    }

    /// Drops the cases that no run can end from, and merges those that no context tells apart, by Moore's refinement.
    fn minimise(&self, budget: &WorkBudget) -> Result<Self, Refusal> {
        let is_live = self.live_cases();
        // For each live case, the first case of its class.
        let live_only = |firsts: Vec<usize>| {
            Vec::from_iter(
                firsts.iter().zip(&is_live).map(|(&it, live)| live.then_some(it as Case)),
            )
        };
        let mut firsts = live_only(first_equals(is_live.iter().zip(&self.tops)));
        loop {
            budget.spend(self.cases() * (NUMBERING_STEPS + self.cases()))?;
            let behaviour = |case: usize| (firsts[case], self.renumbered_rows(case, &firsts));
            let refined = live_only(first_equals((0..self.cases()).map(behaviour)));
            if refined == firsts {
                break;
            }
            firsts = refined;
        }
        let mut kept = Numbering::new();
        let number = |first: &Option<Case>| Some(kept.number(usize::from((*first)?)) as Case);
        let (numbers, kept) = (Vec::from_iter(firsts.iter().map(number)), kept.items);
        let rows = kept.iter().map(|&case| self.renumbered_rows(case, &numbers));
        let kept_columns = |row: Vec<_>| kept.iter().map(|&case| row[case]).collect();
        let (joins, roots) = rows.map(|(joins, roots)| (kept_columns(joins), roots)).unzip();
        let initial = self.initial.iter().filter_map(|&case| numbers[usize::from(case)]).collect();
        let tops = kept.iter().map(|&case| self.tops[case].clone()).collect();
        Ok(Self::from_tables(initial, joins, roots, tops, self.validity))
    }

    /// For each case, whether some run can end from it.
    fn live_cases(&self) -> Vec<bool> {
        let mut is_live = vec![false; self.cases()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for case in (0..self.cases()).rev() {
                let joined = self.partners(case).iter().map(|&(_, joined)| joined);
                let mut next = self.roots_on(case).map(|it| it.tree).chain(joined);
                let ends = self.tops_on(case).next().is_some();
                if !is_live[case] && (ends || next.any(|it| is_live[usize::from(it)])) {
                    (is_live[case], has_changed) = (true, true);
                }
            }
        }
        is_live
    }

    /// A case's joins and roots, with a new number for each result, or none.
    fn renumbered_rows(
        &self,
        case: usize,
        numbers: &[Option<Case>],
    ) -> (Vec<Option<Case>>, Vec<Option<Rooted>>) {
        let join = |joined: &Option<Case>| numbers[usize::from((*joined)?)];
        let root = |rooted: &Option<Rooted>| {
            rooted.and_then(|it| Some(Rooted { tree: numbers[usize::from(it.tree)]?, ..it }))
        };
        (self.joins[case].iter().map(join).collect(), self.roots[case].iter().map(root).collect())
    }
}
