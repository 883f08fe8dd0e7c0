//! Deterministic automata that read labelled trees from the leaves up, and how to make the smallest.
//!
//! Each labelled forest is in one *case*. For dominating sets there are three, beside [`DEAD`]:
//!
//! | case | the forest | joined with 1, 2, 3 | under a vertex outside the set, inside it |
//! | --- | --- | --- | --- |
//! | 1 | is dominated, and has no top vertex in the set | 1, 2, 3 | 3, 2 |
//! | 2 | is dominated, and has a top vertex in the set | 2, 2, 3 | 1, 2 |
//! | 3 | needs its parent to be in the set | 3, 3, 3 | dead, 2 |

use std::hash::Hash;

use super::limits::{MOST_CASES, Refusal, WorkBudget};
use super::numbering::{NUMBERING_STEPS, Numbering, classes, first_equals};

pub(super) type Case = u16;

/// The case of the forests that are part of no member.
pub(super) const DEAD: Case = 0;

/// An automaton whose cases have not been listed yet. A label is given by its place in the ascending list.
pub(super) trait Description {
    type Case: Clone + Eq + Hash;

    fn empty(&self) -> Self::Case;

    /// The case of two forests under one vertex. `None` is the dead case.
    fn join(&self, left: &Self::Case, right: &Self::Case) -> Option<Self::Case>;

    /// The case of one tree: a vertex with this label and these children. With it, that vertex's size.
    fn root(&self, children: &Self::Case, label: usize) -> Option<(Self::Case, i32)>;

    /// If the whole tree that has such a vertex on top is a member, that vertex's size.
    fn top(&self, children: &Self::Case, label: usize) -> Option<i32>;
}

/// The answers of a [`Description`], as tables with a row for each case.
pub(super) struct Automaton {
    pub empty: Case,
    pub joins: Vec<Vec<Case>>,
    pub roots: Vec<Vec<(Case, i32)>>,
    pub tops: Vec<Vec<Option<i32>>>,
}

impl Automaton {
    /// The automaton with the fewest cases that has the same members, with the same sizes.
    pub fn new(
        description: &impl Description,
        labels: usize,
        budget: &WorkBudget,
    ) -> Result<Self, Refusal> {
        Self::explore(description, labels, budget)?.minimise(budget)
    }

    /// The number of cases, with the dead one.
    pub fn len(&self) -> usize {
        self.joins.len()
    }

    pub fn join(&self, left: Case, right: Case) -> Case {
        self.joins[usize::from(left)][usize::from(right)]
    }

    pub fn root(&self, children: Case, label: usize) -> (Case, i32) {
        self.roots[usize::from(children)][label]
    }

    pub fn top(&self, children: Case, label: usize) -> Option<i32> {
        self.tops[usize::from(children)][label]
    }

    /// Lists the cases that joins and roots can make from the empty forest.
    fn explore(
        description: &impl Description,
        labels: usize,
        budget: &WorkBudget,
    ) -> Result<Self, Refusal> {
        let mut found = Numbering::new();
        found.number(None);
        let mut automaton = Self {
            empty: found.number(Some(description.empty())) as Case,
            joins: vec![vec![DEAD]],
            roots: vec![vec![(DEAD, 0); labels]],
            tops: vec![vec![None; labels]],
        };
        while let Some(Some(case)) = found.items.get(automaton.len()).cloned() {
            let mut joins = Vec::new();
            for other in 0..=automaton.len() {
                let joined = found.items[other].as_ref().and_then(|it| description.join(&case, it));
                joins.push(found.number(joined) as Case);
                budget.spend(NUMBERING_STEPS / 2)?;
            }
            automaton.joins.iter_mut().zip(&joins).for_each(|(row, &joined)| row.push(joined));
            automaton.joins.push(joins);
            let root = |label| match description.root(&case, label) {
                Some((tree, size)) => (found.number(Some(tree)) as Case, size),
                None => (DEAD, 0),
            };
            automaton.roots.push((0..labels).map(root).collect());
            automaton.tops.push((0..labels).map(|label| description.top(&case, label)).collect());
            if found.items.len() > MOST_CASES + 1 {
                return Err(Refusal::Cases);
            }
        }
        Ok(automaton)
    }

    /// Merges the cases that no context tells apart, by Moore's refinement.
    fn minimise(&self, budget: &WorkBudget) -> Result<Self, Refusal> {
        let mut firsts = first_equals(self.tops.iter());
        loop {
            budget.spend(self.len() * (NUMBERING_STEPS + self.len()))?;
            let behaviour = |case: usize| (firsts[case], self.renumbered_rows(case, &firsts));
            let refined = first_equals((0..self.len()).map(behaviour));
            if refined == firsts {
                break;
            }
            firsts = refined;
        }
        let (firsts, numbers) = classes(&firsts);
        let rows = firsts.iter().map(|&first| self.renumbered_rows(first, &numbers));
        let kept = |joins: Vec<Case>| firsts.iter().map(|&first| joins[first]).collect();
        let (joins, roots) = rows.map(|(joins, roots)| (kept(joins), roots)).unzip();
        Ok(Self {
            empty: numbers[usize::from(self.empty)] as Case,
            joins,
            roots,
            tops: firsts.iter().map(|&first| self.tops[first].clone()).collect(),
        })
    }

    /// A case's joins and roots, with a new number for each result.
    fn renumbered_rows(&self, case: usize, numbers: &[usize]) -> (Vec<Case>, Vec<(Case, i32)>) {
        let new = |&case: &Case| numbers[usize::from(case)] as Case;
        // The size of a vertex in a dead forest must not tell two cases apart.
        let root =
            |(tree, size): &(Case, i32)| (new(tree), if new(tree) == DEAD { 0 } else { *size });
        (self.joins[case].iter().map(new).collect(), self.roots[case].iter().map(root).collect())
    }
}
