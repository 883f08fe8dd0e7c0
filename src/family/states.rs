//! Which filter states the forests of each size can have.
//!
//! Counting and generating both rest on this. It is far cheaper than counting, since it handles
//! all sizes at once as the bits of a word, so a family too costly to count can still be generated.
//! An unfiltered family has one state.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Costly;
use super::rules::{Notes, Rules};
use crate::tree::Kind;

/// The number of a combination of notes.
pub(crate) type State = u16;

/// The state of forests that no tree of the family contains.
pub(crate) const DEAD: State = 0;
/// The state of the forest of no trees.
const EMPTY: State = 1;
/// Marks a join that has not been worked out, and a state that a size does not have.
const NONE: u16 = u16::MAX;

const STATES: Costly = Costly { what: "filter states", limit: 60_000 };
const JOINS: Costly = Costly { what: "pairs of filter states", limit: 40_000_000 };
const STEPS: Costly = Costly { what: "steps to find the filter states", limit: 400_000_000 };

/// The states of the forests of one size.
#[derive(Default)]
pub(crate) struct Layer {
    pub states: Vec<State>,
    /// For each of `states`, bit `q` is set if such a forest can start with a tree of order `q`.
    /// The empty forest has bit 0.
    pub first_orders: Vec<u128>,
    slots: Vec<u16>,
}

impl Layer {
    /// The position of `state` in `states`.
    #[inline]
    pub fn slot(&self, state: State) -> Option<usize> {
        self.slots.get(usize::from(state)).filter(|&&slot| slot != NONE).map(|&slot| slot.into())
    }

    fn add(&mut self, state: State, first_order: usize) {
        let slot = self.slot(state).unwrap_or_else(|| {
            let index = usize::from(state);
            self.slots.resize(self.slots.len().max(index + 1), NONE);
            self.slots[index] = self.states.len() as u16;
            self.states.push(state);
            self.first_orders.push(0);
            self.states.len() - 1
        });
        self.first_orders[slot] |= 1 << first_order;
    }

    /// The states of the forests whose trees have at most `largest` vertices.
    pub fn up_to(&self, largest: usize) -> impl Iterator<Item = State> {
        let states = self.states.iter().zip(&self.first_orders);
        states
            .filter(move |(_, orders)| orders.trailing_zeros() as usize <= largest)
            .map(|(&s, _)| s)
    }
}

/// What is known of one state.
struct Entry {
    notes: Notes,
    /// Bit `m` is set if a forest of `m` vertices in this state may be of use.
    viable: u128,
    /// The state after putting a root on it.
    rooted: State,
    /// If it is the state of a tree: the result of joining it to each other state.
    joins: Vec<State>,
}

pub(crate) struct States {
    pub order: usize,
    /// The largest order of a subtree of vertex 0, a second centroid aside.
    pub largest_subtree: usize,
    /// The order of each half, if trees with two centroids are possible.
    pub half: Option<usize>,
    rules: Rules,
    entries: Vec<Entry>,
    numbers: FxHashMap<Notes, State>,
    layers: Vec<Layer>,
    /// By order: each state of a tree, ascending, with the state of one forest that it is a root on.
    trees: Vec<Vec<(State, State)>>,
}

impl States {
    pub(super) fn new(kind: Kind, order: usize, rules: Rules) -> Result<Self, Costly> {
        let free = kind == Kind::Free;
        let dead = Entry { notes: rules.empty(), viable: 0, rooted: DEAD, joins: Vec::new() };
        let mut states = Self {
            order,
            largest_subtree: if free { (order - 1) / 2 } else { order - 1 },
            half: (free && order.is_multiple_of(2)).then_some(order / 2),
            rules,
            entries: vec![dead],
            numbers: FxHashMap::default(),
            layers: (0..order).map(|_| Layer::default()).collect(),
            trees: vec![Vec::new()],
        };
        states.number(Some(states.rules.empty()))?;
        states.layers[0].add(EMPTY, 0);
        states.explore()?;
        Ok(states)
    }

    /// Admits trees of order 1, 2, ... in turn, and notes the forests that each order adds.
    fn explore(&mut self) -> Result<(), Costly> {
        // For each state, bit `m` is set if some forest of `m` vertices found so far has it.
        let mut sizes: Vec<u128> = vec![0, 1];
        let (mut steps, mut joins) = (0, 0);
        for order in 1..=self.largest_subtree {
            self.find_trees(order)?;
            let room = u128::MAX >> (128 - (self.order - order));
            let mut fresh = sizes.clone();
            let mut starting_here = Vec::new();
            while fresh.iter().any(|&sizes| sizes & room != 0) {
                let rests: Vec<(usize, u128)> = fresh
                    .iter()
                    .map(|sizes| sizes & room)
                    .enumerate()
                    .filter(|r| r.1 != 0)
                    .collect();
                steps += (rests.len() * self.trees[order].len()) as u64;
                STEPS.check(steps)?;
                fresh = self.prepend_trees(order, &rests, &mut joins)?;
                sizes.resize(fresh.len(), 0);
                starting_here.resize(fresh.len(), 0);
                for (state, found) in fresh.iter_mut().enumerate() {
                    starting_here[state] |= *found;
                    *found &= !sizes[state];
                    sizes[state] |= *found;
                }
            }
            for (state, &found) in starting_here.iter().enumerate() {
                bits_descending(found)
                    .for_each(|size| self.layers[size].add(state as State, order));
            }
        }
        self.half.map_or(Ok(()), |half| self.find_trees(half))
    }

    /// For each state, the sizes that it has after a tree of `order` is put before one of `rests`.
    fn prepend_trees(
        &mut self,
        order: usize,
        rests: &[(usize, u128)],
        joins_kept: &mut u64,
    ) -> Result<Vec<u128>, Costly> {
        let mut found = vec![0; self.entries.len()];
        for index in 0..self.trees[order].len() {
            let tree = usize::from(self.trees[order][index].0);
            let mut joins = std::mem::take(&mut self.entries[tree].joins);
            let length = joins.len().max(rests.last().map_or(0, |rest| rest.0 + 1));
            *joins_kept += (length - joins.len()) as u64;
            JOINS.check(*joins_kept)?;
            joins.reserve_exact(length - joins.len());
            joins.resize(length, NONE);
            for &(rest, sizes) in rests {
                if joins[rest] == NONE {
                    let joined =
                        self.rules.join(self.entries[tree].notes, self.entries[rest].notes);
                    joins[rest] = self.number(joined)?;
                    found.resize(self.entries.len(), 0);
                }
                found[usize::from(joins[rest])] |= sizes;
            }
            self.entries[tree].joins = joins;
        }
        let shifted = found.iter().zip(&self.entries).map(|(sizes, to)| sizes << order & to.viable);
        Ok(shifted.collect())
    }

    fn find_trees(&mut self, order: usize) -> Result<(), Costly> {
        let mut trees = Vec::new();
        for children in self.layers[order - 1].states.clone() {
            let tree = self.number(self.rules.root(self.entry(children).notes))?;
            self.entries[usize::from(children)].rooted = tree;
            if self.entry(tree).viable >> order & 1 == 1 {
                trees.push((tree, children));
            }
        }
        trees.sort_unstable();
        trees.dedup_by_key(|(tree, _)| *tree);
        self.trees.push(trees);
        Ok(())
    }

    fn number(&mut self, notes: Option<Notes>) -> Result<State, Costly> {
        let Some(notes) = notes else { return Ok(DEAD) };
        if let Some(&state) = self.numbers.get(&notes) {
            return Ok(state);
        }
        STATES.check(self.entries.len() as u64)?;
        let viable = self.rules.viable_sizes(notes);
        let state = self.entries.len() as State;
        self.entries.push(Entry { notes, viable, rooted: DEAD, joins: Vec::new() });
        self.numbers.insert(notes, state);
        Ok(state)
    }

    #[inline]
    fn entry(&self, state: State) -> &Entry {
        &self.entries[usize::from(state)]
    }

    /// One more than the largest state.
    pub fn limit(&self) -> usize {
        self.entries.len()
    }

    pub fn is_unfiltered(&self) -> bool {
        self.rules.keep_everything()
    }

    #[inline]
    pub fn layer(&self, size: usize) -> &Layer {
        &self.layers[size]
    }

    /// The sizes that a forest in a tree of the family can have.
    pub fn sizes(&self) -> Range<usize> {
        0..self.order
    }

    /// The states of the trees of an order, ascending.
    pub fn trees(&self, order: usize) -> impl ExactSizeIterator<Item = State> + Clone {
        self.trees[order].iter().map(|&(tree, _)| tree)
    }

    pub fn has_tree(&self, order: usize, state: State) -> bool {
        self.trees[order].binary_search_by_key(&state, |&(tree, _)| tree).is_ok()
    }

    /// The state of a root on a forest.
    #[inline]
    pub fn root(&self, children: State) -> State {
        self.entry(children).rooted
    }

    /// The state of a tree followed by a forest.
    #[inline]
    pub fn join(&self, tree: State, rest: State) -> State {
        match self.entry(tree).joins.get(usize::from(rest)) {
            Some(&joined) if joined != NONE => joined,
            _ => self.join_unlisted(tree, rest),
        }
    }

    /// The same, but it may be dead if every such forest has a tree that is larger than this one.
    #[inline]
    pub fn join_in_order(&self, tree: State, rest: State) -> State {
        let joined = self.entry(tree).joins.get(usize::from(rest));
        joined.copied().filter(|&joined| joined != NONE).unwrap_or(DEAD)
    }

    #[cold]
    fn join_unlisted(&self, tree: State, rest: State) -> State {
        if tree == DEAD || rest == DEAD {
            return DEAD;
        }
        let joined = self.rules.join(self.entry(tree).notes, self.entry(rest).notes);
        joined.and_then(|notes| self.numbers.get(&notes).copied()).unwrap_or(DEAD)
    }

    /// Whether the family has the trees whose vertex 0 has such children.
    pub fn accepts(&self, children: State) -> bool {
        self.rules.accept(self.entry(children).notes)
    }

    /// Whether the family has the trees made of two halves in these tree states.
    pub fn accepts_halves(&self, first: State, second: State) -> bool {
        // The tree is the same from either end, so any forest under `first` gives the same answer.
        let halves = &self.trees[self.order / 2];
        let children =
            |half| halves.binary_search_by_key(&half, |pair| pair.0).map(|at| halves[at].1);
        let (Ok(children), Ok(_)) = (children(first), children(second)) else { return false };
        let joined = self.rules.join(self.entry(children).notes, self.entry(second).notes);
        joined.is_some_and(|notes| self.rules.accept(notes))
    }

    /// Whether the tree with this weight sequence passes every filter.
    pub fn keeps(&self, weights: &[u8]) -> bool {
        self.rules.keep(weights)
    }

    /// The state of a root on the forest with this weight sequence.
    pub fn of_tree_on(&self, children: &[u8]) -> State {
        if self.is_unfiltered() {
            return EMPTY;
        }
        self.root(self.of_forest(children))
    }

    fn of_forest(&self, forest: &[u8]) -> State {
        let Some(&first_order) = forest.first() else { return EMPTY };
        let (first, rest) = forest.split_at(first_order.into());
        let children = if first_order == 1 { EMPTY } else { self.of_forest(&first[1..]) };
        self.join(self.root(children), if rest.is_empty() { EMPTY } else { self.of_forest(rest) })
    }
}

/// The positions of the set bits, highest first.
#[inline]
pub(crate) fn bits_descending(mut bits: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let highest = bits.checked_ilog2()?;
        bits ^= 1 << highest;
        Some(highest as usize)
    })
}
