//! An automaton as a fold. A forest's summary adds up, for each case, its labellings that are in that case.
//!
//! With the cases of [`automaton`](super::automaton), a leaf has one labelling in case 2, of size 1, and one
//! in case 3, of size 0. So its numbers are `[0, 1, 1]`, and its least sizes `[∞, 1, 0]`. Two leaves have
//! `[0, 1, 3]` and `[∞, 2, 0]`.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::automaton::{Automaton, Case, DEAD};
use super::equivalence::JoinTable;
use crate::fold::Invariant;
use crate::invariant::algebra::semiring::Semiring;
use crate::system::interrupt;

/// An automaton without its dead case, and without labels: all that a fold needs.
pub(super) struct Transitions {
    pub cases: usize,
    /// `None` if there are no members, and so no cases.
    pub empty: Option<usize>,
    /// For each case, the cases that it can be joined with, each with the result.
    joins: Vec<Vec<(Case, Case)>>,
    roots: Vec<Root>,
    /// Each case of children and size of the top vertex that make a member.
    tops: Vec<(usize, i32)>,
}

/// One way to put a labelled vertex on a forest.
struct Root {
    children: usize,
    tree: usize,
    size: i32,
}

impl Transitions {
    pub fn new(automaton: &Automaton) -> Self {
        let renumbered = |case: Case| (case != DEAD).then(|| case - 1);
        let (mut joins, mut roots, mut tops) = (Vec::new(), Vec::new(), Vec::new());
        for (children, case) in (1..automaton.len()).enumerate() {
            let live = |(other, &joined): (Case, &Case)| renumbered(other).zip(renumbered(joined));
            joins.push((0..).zip(&automaton.joins[case]).filter_map(live).collect());
            let root =
                |&(tree, size)| Some(Root { children, tree: renumbered(tree)?.into(), size });
            roots.extend(automaton.roots[case].iter().filter_map(root));
            tops.extend(automaton.tops[case].iter().flatten().map(|&size| (children, size)));
        }
        let empty = renumbered(automaton.empty).map(usize::from);
        Self { cases: automaton.len() - 1, empty, joins, roots, tops }
    }

    pub fn join_table(&self) -> JoinTable {
        let mut table = vec![vec![None; self.cases]; self.cases];
        for (row, joins) in table.iter_mut().zip(&self.joins) {
            joins.iter().for_each(|&(other, joined)| row[usize::from(other)] = Some(joined.into()));
        }
        table
    }

    /// For each labelled vertex that can be put on these children: the tree's case, and the vertex's size.
    pub fn roots_on(&self, children: usize) -> impl Iterator<Item = (usize, i32)> {
        self.roots.iter().filter(move |it| it.children == children).map(|it| (it.tree, it.size))
    }

    /// The size of each labelled top vertex that makes a member of these children.
    pub fn tops_on(&self, children: usize) -> impl Iterator<Item = i32> {
        self.tops.iter().filter(move |top| top.0 == children).map(|top| top.1)
    }

    /// The sizes that a vertex can have, with repeats.
    pub fn sizes(&self) -> impl Iterator<Item = i32> {
        self.roots.iter().map(|root| root.size).chain(self.tops.iter().map(|top| top.1))
    }
}

/// A value for each case.
pub(super) type Summary<S> = SmallVec<[S; 8]>;

/// The fold that adds up a collection in the semiring `S`, and reads its value off with `F`.
pub(super) struct RuleFold<S, F> {
    transitions: Arc<Transitions>,
    /// For each of the transitions' roots, the value of its one vertex.
    roots: Vec<S>,
    /// For each case of children, the sum of the top vertices that make a member.
    tops: Vec<S>,
    pub read: F,
}

impl<S: Semiring + PartialEq, F> RuleFold<S, F> {
    /// `of_size` gives the value of a single labelling.
    pub fn new(transitions: &Arc<Transitions>, of_size: &dyn Fn(i32) -> S, read: F) -> Self {
        let mut tops = vec![S::none(); transitions.cases];
        transitions.tops.iter().for_each(|&(case, size)| add(&mut tops[case], &of_size(size)));
        let roots = transitions.roots.iter().map(|root| of_size(root.size)).collect();
        Self { transitions: transitions.clone(), roots, tops, read }
    }

    pub fn cases(&self) -> usize {
        self.transitions.cases
    }

    /// For each case of a forest, the sum of the top vertices that make a member of it joined with `other`.
    pub fn tops_with(&self, other: usize) -> Summary<S> {
        let mut tops: Summary<S> = smallvec![S::none(); self.cases()];
        for &(case, joined) in &self.transitions.joins[other] {
            tops[usize::from(case)] = self.tops[usize::from(joined)].clone();
        }
        tops
    }
}

impl<S: Semiring + PartialEq, V: Send, F: Fn(S) -> V + Sync> Invariant for RuleFold<S, F> {
    type Summary = Summary<S>;
    type Value = V;

    fn empty(&self) -> Summary<S> {
        let is_empty = |case| Some(case) == self.transitions.empty;
        (0..self.cases()).map(|case| if is_empty(case) { S::unit() } else { S::none() }).collect()
    }

    fn join(&self, left: &Summary<S>, right: &Summary<S>) -> Summary<S> {
        interrupt::check();
        let mut summary: Summary<S> = smallvec![S::none(); self.cases()];
        let (left, sums) = (&left[..], &mut summary[..]);
        // The right forest is most often one tree, or small, and then few of its cases occur.
        for (right, joins) in right.iter().zip(&self.transitions.joins) {
            if *right != S::none() {
                for &(case, joined) in joins {
                    add(&mut sums[usize::from(joined)], &left[usize::from(case)].times(right));
                }
            }
        }
        summary
    }

    fn root(&self, children: &Summary<S>) -> Summary<S> {
        let mut summary: Summary<S> = smallvec![S::none(); self.cases()];
        let (children, sums) = (&children[..], &mut summary[..]);
        for (root, vertex) in self.transitions.roots.iter().zip(&self.roots) {
            add(&mut sums[root.tree], &children[root.children].times(vertex));
        }
        summary
    }

    fn value(&self, children: &Summary<S>) -> V {
        (self.read)(dot(children, &self.tops))
    }

    fn any_vertex_on_top(&self) -> bool {
        true
    }

    /// The value is linear in the tail's cases, so their factors are worked out once for all tails.
    fn values(&self, rest: &Summary<S>, tails: &[Summary<S>], values: &mut Vec<V>) {
        let factor = |joins: &Vec<(Case, Case)>| {
            joins.iter().fold(S::none(), |sum, &(case, joined)| {
                sum.plus(&rest[usize::from(case)].times(&self.tops[usize::from(joined)]))
            })
        };
        let factors: Summary<S> = self.transitions.joins.iter().map(factor).collect();
        values.extend(tails.iter().map(|tail| (self.read)(dot(&factors, tail))));
    }

    fn memory(&self) -> usize {
        let is_spilled = self.cases() > Summary::<S>::new().inline_size();
        size_of::<Summary<S>>() + if is_spilled { self.cases() * size_of::<S>() } else { 0 }
    }
}

#[inline(always)]
fn add<S: Semiring>(sum: &mut S, term: &S) {
    *sum = std::mem::replace(sum, S::none()).plus(term);
}

fn dot<S: Semiring>(left: &[S], right: &[S]) -> S {
    left.iter().zip(right).fold(S::none(), |sum, (left, right)| sum.plus(&left.times(right)))
}
