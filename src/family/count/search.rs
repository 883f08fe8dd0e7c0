//! Ranks in a filtered family.
//!
//! A forest is a first tree and a rest. The forests below it are those whose trees are all below
//! that first tree, and those with the same first tree and a lower rest. Tallying both by state
//! gives a tree's index. The way back fixes one weight at a time, by bisection.

use super::forests::{Forests, Tally};
use super::number::{Number, least_passing};
use crate::family::states::State;

/// How many of the family's trees come after this one.
pub(super) fn index<N: Number>(forests: &Forests<N>, weights: &[u8]) -> N {
    let (first, second) = weights.split_at(weights[0].into());
    let lower = below(forests, &first[1..]);
    if second.is_empty() {
        return forests.bicentroidal + forests.accepted(&lower);
    }
    let first = forests.states.of_tree_on(&first[1..]);
    forests.pairs(&lower) + partners(forests, first, &below(forests, &second[1..]))
}

/// The tree that has `index` trees after it.
pub(super) fn tree<N: Number>(forests: &Forests<N>, index: N) -> Vec<u8> {
    let order = forests.states.order;
    let mut search = Search { forests, index, weights: Vec::with_capacity(order) };
    if index >= forests.bicentroidal {
        search.tree(order, &|children| forests.bicentroidal + forests.accepted(children));
    } else {
        let lower = search.tree(order / 2, &|children| forests.pairs(children));
        let (pairs, first) =
            (forests.pairs(&lower), forests.states.of_tree_on(&search.weights[1..]));
        search.tree(order / 2, &|children| pairs + partners(forests, first, children));
    }
    search.weights
}

/// How many of the tallied forests make a second half for a first half in state `first`.
fn partners<N: Number>(forests: &Forests<N>, first: State, children: &[N]) -> N {
    let states = &forests.states;
    forests.sum(states.order / 2 - 1, children, |state| {
        states.accepts_halves(first, states.root(state))
    })
}

/// The forests of the same size that are lexicographically below `forest`.
fn below<N: Number>(forests: &Forests<N>, forest: &[u8]) -> Tally<N> {
    let Some(&order) = forest.first() else { return forests.zeros(0) };
    let (first, rest) = forest.split_at(order.into());
    let mut lower = forests.with_trees_on(forest.len(), first.len(), &below(forests, &first[1..]));
    let first = (forests.states.of_tree_on(&first[1..]), first.len());
    forests.add_after(&mut lower, forest.len(), first, &below(forests, rest));
    lower
}

/// Given the lowest so many forests that could fill the place being searched, the number of the
/// family's trees that have one of them there, or are lower at an earlier place.
type Reach<'a, N> = &'a dyn Fn(&[N]) -> N;

struct Search<'a, N> {
    forests: &'a Forests<N>,
    index: N,
    weights: Vec<u8>,
}

impl<N: Number> Search<'_, N> {
    /// Appends a tree of `order`. Returns the forests below that of its children.
    fn tree(&mut self, order: usize, reach: Reach<N>) -> Tally<N> {
        self.weights.push(order as u8);
        self.forest(order - 1, self.forests.states.largest_subtree, reach)
    }

    /// Appends a forest of `size` vertices. Returns the forests below it.
    fn forest(&mut self, size: usize, largest: usize, reach: Reach<N>) -> Tally<N> {
        let forests = self.forests;
        if size == 0 {
            return forests.zeros(0);
        }
        let reaches_index = |order: u64| reach(forests.up_to(size, order as usize)) > self.index;
        let order = least_passing(1, size.min(largest) as u64, reaches_index) as usize;

        let start = self.weights.len();
        let lower =
            self.tree(order, &|children| reach(&forests.with_trees_on(size, order, children)));
        let lower = forests.with_trees_on(size, order, &lower);
        let first = (forests.states.of_tree_on(&self.weights[start + 1..]), order);
        let with_rests = |rests: &[N]| {
            let mut sum = lower.clone();
            forests.add_after(&mut sum, size, first, rests);
            sum
        };
        with_rests(&self.forest(size - order, order, &|rests| reach(&with_rests(rests))))
    }
}
