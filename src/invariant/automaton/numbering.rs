//! Giving equal things the same number.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// The steps of a [`WorkBudget`](super::limits::WorkBudget) that it takes to make a short list and number it.
pub(in crate::invariant) const NUMBERING_STEPS: usize = 40;

/// Numbers things from 0, in the order in which they are first met.
pub(crate) struct Numbering<T> {
    pub items: Vec<T>,
    numbers: FxHashMap<T, usize>,
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    pub fn new() -> Self {
        Self { items: Vec::new(), numbers: FxHashMap::default() }
    }

    pub fn number(&mut self, item: T) -> usize {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() - 1
        })
    }
}

/// For each item, the place of the first that equals it.
pub(crate) fn first_equals<T: Eq + Hash>(items: impl Iterator<Item = T>) -> Vec<usize> {
    let mut firsts = FxHashMap::default();
    items.enumerate().map(|(place, item)| *firsts.entry(item).or_insert(place)).collect()
}

/// Given [`first_equals`], returns the first item of each class, and the number of each item's class.
pub(crate) fn classes(firsts: &[usize]) -> (Vec<usize>, Vec<usize>) {
    let mut numbering = Numbering::new();
    let numbers = firsts.iter().map(|&first| numbering.number(first)).collect();
    (numbering.items, numbers)
}

/// Moore's refinement: for each state of an automaton, the first that has the same outputs after any further inputs.
/// `next` has a row for each state, with the state after each input.
pub(crate) fn first_equivalents<T: Eq + Hash>(next: &[Vec<usize>], outputs: &[T]) -> Vec<usize> {
    let mut firsts = first_equals(outputs.iter());
    loop {
        let behaviour = |(row, &first): (&Vec<usize>, &usize)| {
            (first, Vec::from_iter(row.iter().map(|&to| firsts[to])))
        };
        match first_equals(next.iter().zip(&firsts).map(behaviour)) {
            refined if refined == firsts => return firsts,
            refined => firsts = refined,
        }
    }
}
