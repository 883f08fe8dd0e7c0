//! An automaton as a fold. A forest's summary adds up, for each case, its labellings that are in that case.
//!
//! With the cases of the [`automaton`](crate::invariant::automaton) for dominating sets, a leaf has one labelling in
//! case 1, of size 1, and one in case 2, of size 0. So its numbers are `[0, 1, 1]`, and its least sizes `[∞, 1, 0]`.
//! Two leaves have `[0, 1, 3]` and `[∞, 2, 0]`.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use crate::fold::Invariant;
use crate::invariant::algebra::semiring::Semiring;
use crate::invariant::automaton::{Automaton, Weight};
use crate::system::interrupt;

/// A value for each case.
pub(super) type Summary<S> = SmallVec<[S; 8]>;

/// The fold that adds up a collection in the semiring `S`, and reads its value off with `F`.
pub(super) struct RuleFold<S, F> {
    automaton: Arc<Automaton>,
    /// For each way to put a vertex on a forest: the cases of the children and of the tree, and the vertex's value.
    roots: Vec<(usize, usize, S)>,
    /// For each case of children, the sum of the top vertices that make a member.
    tops: Vec<S>,
    pub read: F,
}

impl<S: Semiring + PartialEq, F> RuleFold<S, F> {
    /// `of_weight` gives the value of a single labelling.
    pub fn new(automaton: &Arc<Automaton>, of_weight: &dyn Fn(Weight) -> S, read: F) -> Self {
        let (mut roots, mut tops) = (Vec::new(), vec![S::none(); automaton.cases()]);
        for (case, sum) in tops.iter_mut().enumerate() {
            automaton.tops_on(case).for_each(|weight| add(sum, &of_weight(weight)));
            let trees = automaton.roots_on(case);
            roots.extend(trees.map(|it| (case, it.tree.into(), of_weight(it.weight))));
        }
        Self { automaton: automaton.clone(), roots, tops, read }
    }

    pub fn cases(&self) -> usize {
        self.tops.len()
    }

    /// For each case of a forest, the sum of the top vertices that make a member of it joined with `other`.
    pub fn tops_with(&self, other: usize) -> Summary<S> {
        let mut tops: Summary<S> = smallvec![S::none(); self.cases()];
        for &(case, joined) in self.automaton.partners(other) {
            tops[usize::from(case)] = self.tops[usize::from(joined)].clone();
        }
        tops
    }
}

impl<S: Semiring + PartialEq, V: Send, F: Fn(S) -> V + Sync> Invariant for RuleFold<S, F> {
    type Summary = Summary<S>;
    type Value = V;

    fn empty(&self) -> Summary<S> {
        let is_empty = |case| self.automaton.initial().contains(&(case as _));
        (0..self.cases()).map(|case| if is_empty(case) { S::unit() } else { S::none() }).collect()
    }

    fn join(&self, left: &Summary<S>, right: &Summary<S>) -> Summary<S> {
        interrupt::check();
        let mut summary: Summary<S> = smallvec![S::none(); self.cases()];
        let (left, sums) = (&left[..], &mut summary[..]);
        // The right forest is most often one tree, or small, and then few of its cases occur.
        for (right_case, right) in right.iter().enumerate() {
            if *right != S::none() {
                for &(case, joined) in self.automaton.partners(right_case) {
                    add(&mut sums[usize::from(joined)], &left[usize::from(case)].times(right));
                }
            }
        }
        summary
    }

    fn root(&self, children: &Summary<S>) -> Summary<S> {
        let mut summary: Summary<S> = smallvec![S::none(); self.cases()];
        let (children, sums) = (&children[..], &mut summary[..]);
        for (case, tree, vertex) in &self.roots {
            add(&mut sums[*tree], &children[*case].times(vertex));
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
        let factor = |tail_case| {
            self.automaton.partners(tail_case).iter().fold(S::none(), |sum, &(case, joined)| {
                sum.plus(&rest[usize::from(case)].times(&self.tops[usize::from(joined)]))
            })
        };
        let factors: Summary<S> = (0..self.cases()).map(factor).collect();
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
