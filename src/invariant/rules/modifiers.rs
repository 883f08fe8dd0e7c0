//! `minimal`, `maximal` and `nonempty`: from one collection's automaton to another's.
//!
//! A member is minimal if none of its *rivals* is a member: the labellings that are below it, label by
//! label. So a forest's new case is its old one, with the set of its rivals' old cases. For dominating
//! sets, a leaf in the set has case 2, and its one rival has case 3: the leaf needs its parent. If the
//! parent is in the set too, that rival goes on to case 2 as the labelling does, so that is not minimal.

use smallvec::SmallVec;

use super::automaton::{Automaton, Case, DEAD, Description};
use super::limits::{Refusal, WorkBudget};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Modifier {
    Minimal,
    Maximal,
    Nonempty,
}

impl Modifier {
    /// `labels` ascend.
    pub(super) fn apply(
        self,
        inner: &Automaton,
        labels: &[i64],
        budget: &WorkBudget,
    ) -> Result<Automaton, Refusal> {
        if self == Self::Nonempty {
            return Automaton::new(&Nonempty { inner, labels }, labels.len(), budget);
        }
        let is_within = inclusions(inner, budget)?;
        let extremal = Extremal {
            inner,
            labels: labels.len(),
            is_minimal: self == Self::Minimal,
            is_within,
            budget,
        };
        Automaton::new(&extremal, labels.len(), budget)
    }
}

struct Nonempty<'a> {
    inner: &'a Automaton,
    labels: &'a [i64],
}

impl Description for Nonempty<'_> {
    /// The old case, and whether some label is not 0.
    type Case = (Case, bool);

    fn empty(&self) -> Self::Case {
        (self.inner.empty, false)
    }

    fn join(&self, left: &Self::Case, right: &Self::Case) -> Option<Self::Case> {
        let case = self.inner.join(left.0, right.0);
        (case != DEAD).then_some((case, left.1 || right.1))
    }

    fn root(&self, &(children, is_used): &Self::Case, label: usize) -> Option<(Self::Case, i32)> {
        let (case, size) = self.inner.root(children, label);
        (case != DEAD).then_some(((case, is_used || self.labels[label] != 0), size))
    }

    fn top(&self, &(children, is_used): &Self::Case, label: usize) -> Option<i32> {
        self.inner.top(children, label).filter(|_| is_used || self.labels[label] != 0)
    }
}

/// Minimal or maximal members.
struct Extremal<'a> {
    inner: &'a Automaton,
    labels: usize,
    is_minimal: bool,
    /// The [`inclusions`] of the old cases.
    is_within: Vec<Vec<bool>>,
    budget: &'a WorkBudget,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Contest {
    own: Case,
    /// They ascend, and none is within another.
    rivals: SmallVec<[Case; 8]>,
}

impl Contest {
    fn all(&self) -> impl Iterator<Item = Case> {
        self.rivals.iter().copied().chain([self.own])
    }
}

impl Extremal<'_> {
    /// Keeps only the strongest rivals. Returns `None` if one is a member whenever the labelling itself is.
    fn contest(&self, own: Case, rivals: impl Iterator<Item = Case>) -> Option<Contest> {
        let is_within =
            |inner: Case, outer: Case| self.is_within[usize::from(inner)][usize::from(outer)];
        let mut strongest = SmallVec::<[Case; 8]>::new();
        for rival in rivals.filter(|&rival| rival != DEAD) {
            self.budget.note(4 + strongest.len());
            if !strongest.iter().any(|&known| is_within(rival, known)) {
                strongest.retain(|known| !is_within(*known, rival));
                strongest.push(rival);
            }
        }
        strongest.sort_unstable();
        let is_beaten = own == DEAD || strongest.iter().any(|&rival| is_within(own, rival));
        (!is_beaten).then_some(Contest { own, rivals: strongest })
    }

    /// For each rival of a tree, the case of its children and the label of its top vertex.
    fn rival_trees(&self, children: &Contest, label: usize) -> impl Iterator<Item = (Case, usize)> {
        let better = if self.is_minimal { 0..label } else { label + 1..self.labels };
        let differ_on_top = better.flat_map(|label| children.all().map(move |case| (case, label)));
        children.rivals.iter().map(move |&case| (case, label)).chain(differ_on_top)
    }
}

impl Description for Extremal<'_> {
    type Case = Contest;

    fn empty(&self) -> Contest {
        Contest { own: self.inner.empty, rivals: SmallVec::new() }
    }

    fn join(&self, left: &Contest, right: &Contest) -> Option<Contest> {
        let differ_on_left =
            left.rivals.iter().flat_map(|&left| right.all().map(move |right| (left, right)));
        let pairs = right.rivals.iter().map(|&right| (left.own, right)).chain(differ_on_left);
        self.budget.note((left.rivals.len() + 1) * (right.rivals.len() + 1));
        self.contest(
            self.inner.join(left.own, right.own),
            pairs.map(|(left, right)| self.inner.join(left, right)),
        )
    }

    fn root(&self, children: &Contest, label: usize) -> Option<(Contest, i32)> {
        let (own, size) = self.inner.root(children.own, label);
        let rivals =
            self.rival_trees(children, label).map(|(case, label)| self.inner.root(case, label).0);
        Some((self.contest(own, rivals)?, size))
    }

    fn top(&self, children: &Contest, label: usize) -> Option<i32> {
        let is_member = |(case, label)| self.inner.top(case, label).is_some();
        self.inner
            .top(children.own, label)
            .filter(|_| !self.rival_trees(children, label).any(is_member))
    }
}

/// For each two cases, whether the first is *within* the second: every labelled context that makes a member
/// of the first makes one of the second. Without this, a rule that counts would have too many sets of rivals.
fn inclusions(automaton: &Automaton, budget: &WorkBudget) -> Result<Vec<Vec<bool>>, Refusal> {
    let Automaton { joins, roots, tops, .. } = automaton;
    let cases = automaton.len();
    // All pairs are presumed, and each round drops those that lead to a pair that has been dropped.
    let (mut is_within, mut has_changed) = (vec![vec![true; cases]; cases], true);
    while std::mem::take(&mut has_changed) {
        for (inner, outer) in
            (0..cases).flat_map(|inner| (0..cases).map(move |outer| (inner, outer)))
        {
            let mut steps = 1;
            let mut follows = |inner: Case, outer: Case| {
                steps += 1;
                is_within[usize::from(inner)][usize::from(outer)]
            };
            let stays = !is_within[inner][outer]
                || tops[inner].iter().zip(&tops[outer]).all(|(a, b)| a.is_none() || b.is_some())
                    && roots[inner].iter().zip(&roots[outer]).all(|(a, b)| follows(a.0, b.0))
                    && joins[inner].iter().zip(&joins[outer]).all(|(&a, &b)| follows(a, b));
            budget.spend(steps)?;
            if !stays {
                (is_within[inner][outer], has_changed) = (false, true);
            }
        }
    }
    Ok(is_within)
}
