//! Whether every tree has a run, so that a least or a greatest weight never lacks a value.

use super::compile::Description;
use super::limits::WorkBudget;
use super::{Automaton, Rooted, Weight};

/// Deciding gives up after this many steps, which is a few hundredths of a second.
const MOST_STEPS: usize = 10_000_000;

/// The subset construction: a forest's state has all the cases that some run puts it in.
struct Subsets<'a> {
    automaton: &'a Automaton,
    budget: &'a WorkBudget,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Subset {
    /// A bit for each case.
    cases: u128,
    is_empty_forest: bool,
}

impl Subset {
    fn cases(&self) -> impl Iterator<Item = usize> {
        (0..(u128::BITS - self.cases.leading_zeros()) as usize)
            .filter(|it| self.cases >> it & 1 == 1)
    }
}

fn bits(cases: impl Iterator<Item = u16>) -> u128 {
    cases.fold(0, |bits, case| bits | 1 << case)
}

impl Description for Subsets<'_> {
    type State = Subset;

    fn labels(&self) -> usize {
        1
    }

    fn initial(&self) -> Vec<Subset> {
        vec![Subset { cases: bits(self.automaton.initial.iter().copied()), is_empty_forest: true }]
    }

    fn join(&self, left: &Subset, right: &Subset) -> Option<Subset> {
        self.budget.note(left.cases.count_ones() as usize * self.automaton.cases());
        let partners = left.cases().flat_map(|case| self.automaton.partners(case));
        let joined = partners.filter(|(other, _)| right.cases >> other & 1 == 1).map(|it| it.1);
        let is_empty_forest = left.is_empty_forest && right.is_empty_forest;
        Some(Subset { cases: bits(joined), is_empty_forest })
    }

    fn root(&self, children: &Subset, _: usize) -> Option<Rooted<Subset>> {
        let trees = children.cases().flat_map(|it| self.automaton.roots_on(it)).map(|it| it.tree);
        Some(Rooted { tree: Subset { cases: bits(trees), is_empty_forest: false }, weight: 0 })
    }

    /// The tree of one vertex passes in any case.
    fn top(&self, children: &Subset, _: usize) -> Option<Weight> {
        let has_run = children.cases().any(|case| self.automaton.tops_on(case).next().is_some());
        (has_run || children.is_empty_forest).then_some(0)
    }
}

impl Automaton {
    /// True only if every tree of order 2 or more has a run. It may be false although all do.
    pub(in crate::invariant) fn is_total(&self) -> bool {
        let budget = &WorkBudget::new(MOST_STEPS);
        let has_all_tops = |subsets: Self| subsets.tops.iter().all(|tops| tops[0].is_some());
        self.cases() <= u128::BITS as usize
            && Self::explore(&Subsets { automaton: self, budget }, self.validity, budget)
                .is_ok_and(has_all_tops)
    }
}
