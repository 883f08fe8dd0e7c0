//! Forests counted by size, largest tree and state.

use std::sync::Arc;

use super::number::Number;
use crate::family::states::{State, States};

/// A number of forests of one size for each state of that size, in the order of its layer.
pub(super) type Tally<N> = Vec<N>;

pub(super) struct Forests<N> {
    pub states: Arc<States>,
    /// `table[size][largest]` tallies the forests whose trees have at most `largest` vertices.
    table: Vec<Vec<Tally<N>>>,
    /// The number of the family's trees with two centroids.
    pub bicentroidal: N,
    total: N,
}

impl<N: Number> Forests<N> {
    /// Without `for_ranks`, only the total can be used.
    pub fn new(states: &Arc<States>, for_ranks: bool) -> Self {
        let table = states.sizes().map(|_| Vec::new()).collect();
        let mut this =
            Self { states: states.clone(), table, bicentroidal: N::ZERO, total: N::ZERO };
        let mut tallies: Vec<Tally<N>> = states.sizes().map(|size| this.zeros(size)).collect();
        tallies[0][0] = N::ONE;
        for largest in 0..=states.largest_subtree {
            if largest > 0 {
                let trees = this.trees_on(largest - 1, &tallies[largest - 1]);
                for residue in 0..largest {
                    let mut chain: Vec<_> =
                        tallies[residue..].iter_mut().step_by(largest).collect();
                    this.admit(&trees, largest, residue, &mut chain);
                }
            }
            if for_ranks {
                for (row, tally) in this.table.iter_mut().zip(&tallies).skip(largest) {
                    row.push(tally.clone());
                }
            }
        }
        if let Some(half) = states.half {
            this.bicentroidal = this.pairs(&tallies[half - 1]);
        }
        this.total = this.bicentroidal + this.accepted(&tallies[states.order - 1]);
        this
    }

    pub fn total(&self) -> N {
        self.total
    }

    pub fn zeros(&self, size: usize) -> Tally<N> {
        vec![N::ZERO; self.states.layer(size).states.len()]
    }

    /// The forests of `size` vertices whose trees have at most `largest`.
    #[inline]
    pub fn up_to(&self, size: usize, largest: usize) -> &[N] {
        let row = &self.table[size];
        &row[largest.min(row.len() - 1)]
    }

    /// The states that occur in a tally, with their numbers.
    fn occurring<'a>(
        &'a self,
        size: usize,
        tally: &'a [N],
    ) -> impl Iterator<Item = (State, &'a N)> {
        let states = self.states.layer(size).states.iter().copied();
        states.zip(tally).filter(|&(_, count)| *count != N::ZERO)
    }

    pub fn sum(&self, size: usize, tally: &[N], wanted: impl Fn(State) -> bool) -> N {
        let wanted = self.occurring(size, tally).filter(|&(state, _)| wanted(state));
        wanted.fold(N::ZERO, |sum, (_, &count)| sum + count)
    }

    /// How many of the family's trees have one of these forests under vertex 0.
    pub fn accepted(&self, children: &[N]) -> N {
        self.sum(self.states.order - 1, children, |state| self.states.accepts(state))
    }

    /// How many of the family's trees have two halves that are both roots on these forests.
    pub fn pairs(&self, children: &[N]) -> N {
        let halves = self.trees_on(self.states.order / 2 - 1, children);
        let mut pairs = N::ZERO;
        for (index, &(first, count)) in halves.iter().enumerate() {
            for &(second, others) in &halves[..index] {
                if self.states.accepts_halves(first, second) {
                    pairs += count * others;
                }
            }
            if self.states.accepts_halves(first, first) {
                pairs += count * (count + N::ONE) / N::from(2);
            }
        }
        pairs
    }

    /// The trees made by putting a root on the tallied forests, by state.
    fn trees_on(&self, size: usize, children: &[N]) -> Vec<(State, N)> {
        let mut trees: Vec<_> = self.states.trees(size + 1).map(|tree| (tree, N::ZERO)).collect();
        for (state, &count) in self.occurring(size, children) {
            if let Ok(at) = trees.binary_search_by_key(&self.states.root(state), |tree| tree.0) {
                trees[at].1 += count;
            }
        }
        trees.retain(|&(_, count)| count != N::ZERO);
        trees
    }

    /// Lets forests hold any number of `trees`, of `order` vertices each. `chain` tallies the
    /// forests of `smallest`, `smallest + order`, ... vertices.
    fn admit(
        &self,
        trees: &[(State, N)],
        order: usize,
        smallest: usize,
        chain: &mut [&mut Tally<N>],
    ) {
        let layers: Vec<_> =
            (0..chain.len()).map(|at| self.states.layer(smallest + at * order)).collect();
        let mut multisets = Vec::new();
        for &(tree, kinds) in trees {
            multisets.clear();
            multisets.extend(kinds.multisets(chain.len() - 1));
            // Larger forests first, so that each is extended before this state is added to it.
            for from in (0..chain.len() - 1).rev() {
                let (sources, targets) = chain.split_at_mut(from + 1);
                for (mut state, &count) in self.occurring(smallest + from * order, sources[from]) {
                    let larger = targets.iter_mut().zip(&layers[from + 1..]);
                    for ((target, layer), &ways) in larger.zip(&multisets) {
                        state = self.states.join(tree, state);
                        let Some(slot) = layer.slot(state) else { break };
                        target[slot] += ways * count;
                    }
                }
            }
        }
    }

    /// The forests of `size` vertices whose trees are each smaller than `order`, or of that order
    /// and a root on one of the tallied `children`.
    pub fn with_trees_on(&self, size: usize, order: usize, children: &[N]) -> Tally<N> {
        let trees = self.trees_on(order - 1, children);
        if trees.is_empty() {
            return self.up_to(size, order - 1).to_vec();
        }
        let sizes = (size % order..=size).step_by(order);
        let mut chain: Vec<_> = sizes.map(|size| self.up_to(size, order - 1).to_vec()).collect();
        self.admit(&trees, order, size % order, &mut chain.iter_mut().collect::<Vec<_>>());
        chain.swap_remove(size / order)
    }

    /// Adds to `sum` the forests of `size` vertices that are `first` followed by one of `rests`.
    pub fn add_after(&self, sum: &mut [N], size: usize, first: (State, usize), rests: &[N]) {
        let (tree, order) = first;
        for (state, &count) in self.occurring(size - order, rests) {
            if let Some(slot) = self.states.layer(size).slot(self.states.join(tree, state)) {
                sum[slot] += count;
            }
        }
    }
}

/// At most how many multiplications [`Forests::new`] makes.
pub(super) fn steps(states: &States) -> u64 {
    let of_order = |order: usize| {
        let extended =
            |size| states.layer(size).up_to(order).count() * ((states.order - 1 - size) / order);
        states.trees(order).len() as u64
            * (0..states.order - order).map(extended).sum::<usize>() as u64
    };
    (1..=states.largest_subtree).map(of_order).sum()
}

/// How many numbers the table for ranks holds.
pub(super) fn cells(states: &States) -> u64 {
    let row =
        |size: usize| states.layer(size).states.len() * (size.min(states.largest_subtree) + 1);
    states.sizes().map(row).sum::<usize>() as u64
}
