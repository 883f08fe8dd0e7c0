//! Forests counted by size and summary, and from them the trees by their invariants' values.
//!
//! The trees of order 1, 2, ... are *admitted* in turn, as in [`family`](crate::family)'s own counts. Take
//! `leaves`, and write a forest with k leaves as x^k. Once the trees of order 1 and 2 are in, the forests of 2
//! vertices are x + x²: a path, and two lone vertices. Under a root, they make the trees of order 3, which
//! are x + x² too. Admitting those adds (x + x²)² to the forests of 5 vertices, and so on for each size.
//!
//! A tree is then a vertex on a forest of all the others, or two halves joined by an edge.

use num_bigint::BigUint;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Obstacle;
use super::budget::{Account, Allowance};
use super::combined::Combined;
use super::offsets::{ByOffset, Count, Terms};
use crate::family::states::{State, States};
use crate::value::exact::Exact;
use crate::value::key::{self, Word};

/// The steps of finding a key and looking it up: a fixed part, and a part for each of its words.
const KEY_STEPS: u64 = 50;
const WORD_STEPS: u64 = 8;
/// The steps of finding the invariants' values for one summary.
const VALUE_STEPS: u64 = 300;
/// About what an entry of a table takes, beside its key's words and its counts.
const ENTRY_BYTES: usize = 140;

/// The forests of one size. A key is the filters' state, and then the invariants'.
type ForestTable<N> = FxHashMap<Box<[Word]>, ByOffset<N>>;

/// Each combination of the invariants' values that occurs, with its number of trees.
pub(super) type Census = Vec<(Vec<Exact>, BigUint)>;

/// The trees of one order that have one key.
struct TreeClass<N> {
    key: Box<[Word]>,
    /// The forests of 1, 2, ... of these trees.
    multisets: Vec<Terms<N>>,
}

struct Counter<'a> {
    filters: &'a States,
    summaries: &'a Combined,
    budget: &'a Allowance<'a>,
}

fn filter_state(key: &[Word]) -> State {
    key[0] as State
}

fn entry_bytes(key: &[Word]) -> usize {
    ENTRY_BYTES + size_of_val(key)
}

/// Adds to a table the joins of one of `left` with one of `right`, which have this key.
#[inline]
fn add<N: Count>(
    table: &mut ForestTable<N>,
    key: &[Word],
    (left, right, shift): (&ByOffset<N>, &[(i64, N)], i64),
    account: &mut Account,
) -> Result<(), Obstacle> {
    account.spend(KEY_STEPS + WORD_STEPS * key.len() as u64, 0)?;
    if let Some(known) = table.get_mut(key) {
        return known.add_product(left, right, shift, account);
    }
    account.spend(entry_bytes(key) as u64, entry_bytes(key))?;
    table.entry(key.into()).or_default().add_product(left, right, shift, account)
}

pub(super) fn census<N: Count>(
    filters: &States,
    summaries: &Combined,
    budget: &Allowance,
) -> Result<Census, Obstacle> {
    let counter = Counter { filters, summaries, budget };
    let mut forests = Vec::from_iter(filters.sizes().map(|_| ForestTable::<N>::default()));
    let mut key = vec![filters.layer(0).states[0].into()];
    let offset = summaries.empty(&mut key);
    forests[0].insert(key.into(), ByOffset::one(offset));
    for order in 1..=filters.largest_subtree {
        counter.admit(order, &mut forests)?;
    }
    let mut trees = std::mem::take(&mut forests[filters.order - 1]);
    trees.retain(|key, _| filters.accepts(filter_state(key)));
    if let Some(half) = filters.half {
        counter.add_pairs(&forests[half - 1], &mut trees)?;
    }
    counter.by_values(trees)
}

impl Counter<'_> {
    /// Whether forests of `size` vertices are still of use, when all trees to come have at least `order`.
    fn is_useful(&self, size: usize, order: usize) -> bool {
        let (largest, missing) = (self.filters.largest_subtree, self.filters.order - 1 - size);
        // They may go under a new root. Otherwise more trees must make up just the missing vertices.
        size <= largest || missing == 0 || order <= largest && missing <= missing / order * largest
    }

    /// Lets the forests have any number of trees of `order` vertices.
    fn admit<N: Count>(
        &self,
        order: usize,
        forests: &mut [ForestTable<N>],
    ) -> Result<(), Obstacle> {
        let trees = self.trees_on(order, &forests[order - 1])?;
        // Sizes that differ by multiples of the order make a chain, which has no part in any other's work.
        let mut chains = Vec::from_iter((0..order).map(|_| Vec::new()));
        forests.iter_mut().enumerate().for_each(|it| chains[it.0 % order].push(it));
        chains.par_iter_mut().with_max_len(1).try_for_each(|chain| {
            let mut account = self.budget.account();
            trees.iter().try_for_each(|class| self.extend(chain, class, order, &mut account))?;
            account.report()
        })?;
        for (size, table) in forests.iter_mut().enumerate() {
            if !self.is_useful(size, order + 1) {
                *table = ForestTable::default();
            }
        }
        let entries = forests.iter().flatten();
        self.budget.set_bytes(entries.map(|(key, it)| entry_bytes(key) + it.bytes()).sum());
        Ok(())
    }

    /// The trees of `order` vertices that a root makes of `children`.
    fn trees_on<N: Count>(
        &self,
        order: usize,
        children: &ForestTable<N>,
    ) -> Result<Vec<TreeClass<N>>, Obstacle> {
        let (mut trees, mut account) = (ForestTable::default(), self.budget.account());
        let viable = Vec::from_iter(self.filters.trees(order));
        for (children, counts) in children {
            let state = self.filters.root(filter_state(children));
            if viable.binary_search(&state).is_ok() {
                let mut key = vec![state.into()];
                let shift = self.summaries.root(&children[1..], &mut key);
                add(&mut trees, &key, (counts, &[(0, N::from(1))], shift), &mut account)?;
            }
        }
        let most = (self.filters.order - 1) / order;
        let class = |(key, counts): (_, ByOffset<N>)| {
            Ok(TreeClass { key, multisets: counts.multisets(most, &mut account)? })
        };
        trees.into_iter().map(class).collect()
    }

    /// Lets the forests of a chain, each after its size, have any number of trees of one class.
    fn extend<N: Count>(
        &self,
        chain: &mut [(usize, &mut ForestTable<N>)],
        trees: &TreeClass<N>,
        order: usize,
        account: &mut Account,
    ) -> Result<(), Obstacle> {
        let (mut key, mut joined) = (Vec::new(), Vec::new());
        let Some(last) = chain.iter().rposition(|it| self.is_useful(it.0, order)) else {
            return Ok(());
        };
        // Larger forests first, so that each is extended before any of these trees is added to it.
        for from in (0..last).rev() {
            let (sources, targets) = chain[..=last].split_at_mut(from + 1);
            for (source, counts) in sources[from].1.iter() {
                let mut shift = 0;
                key.clear();
                key.extend_from_slice(source);
                for ((size, target), multisets) in targets.iter_mut().zip(&trees.multisets) {
                    let state = self.filters.join(filter_state(&trees.key), filter_state(&key));
                    if self.filters.layer(*size).slot(state).is_none() {
                        account.spend(WORD_STEPS, 0)?;
                        break;
                    }
                    account.spend(self.summaries.join_cost, 0)?;
                    joined.clear();
                    joined.push(state.into());
                    shift += self.summaries.join(&trees.key[1..], &key[1..], &mut joined);
                    std::mem::swap(&mut key, &mut joined);
                    add(target, &key, (counts, multisets, shift), account)?;
                }
            }
        }
        Ok(())
    }

    /// Adds the trees with two centroids, whose halves are each a root on one of `children`.
    fn add_pairs<N: Count>(
        &self,
        children: &ForestTable<N>,
        trees: &mut ForestTable<N>,
    ) -> Result<(), Obstacle> {
        let (children, mut account) = (Vec::from_iter(children), self.budget.account());
        let (mut half, mut key) = (Vec::new(), Vec::new());
        let state = |key: &[Word]| self.filters.root(filter_state(key));
        for (index, &(first, counts)) in children.iter().enumerate() {
            half.clear();
            let rooted = self.summaries.root(&first[1..], &mut half);
            let (multisets, one) = (counts.multisets(2, &mut account)?, ByOffset::one(0));
            for (other, &(second, others)) in children[..=index].iter().enumerate() {
                account.spend(WORD_STEPS, 0)?;
                if self.filters.accepts_halves(state(first), state(second)) {
                    account.spend(self.summaries.join_cost, 0)?;
                    key.clear();
                    // A whole tree needs no state of the filters.
                    key.push(0);
                    let shift = rooted + self.summaries.join(&half, &second[1..], &mut key);
                    let (left, right) = match other == index {
                        true => (&one, &multisets[1]),
                        false => (others, &multisets[0]),
                    };
                    add(trees, &key, (left, right, shift), &mut account)?;
                }
            }
        }
        Ok(())
    }

    /// Puts together the trees whose invariants have the same values. `trees` has their top's children.
    fn by_values<N: Count>(&self, trees: ForestTable<N>) -> Result<Census, Obstacle> {
        let (mut rows, mut account) = (FxHashMap::<_, (_, N)>::default(), self.budget.account());
        for (children, counts) in trees {
            for (offset, count) in counts.terms() {
                let (values, mut key) =
                    (self.summaries.values(&children[1..], offset)?, Vec::new());
                let are_keys = values.iter().all(|value| key::push(&mut key, value.kind(), value));
                assert!(are_keys, "the value of a summary is rational");
                let bytes = if rows.contains_key(&key) { 0 } else { 3 * entry_bytes(&key) };
                account.spend(VALUE_STEPS + self.summaries.join_cost, bytes)?;
                rows.entry(key).or_insert((values, N::default())).1 += count;
            }
        }
        Ok(rows.into_values().map(|(values, trees)| (values, trees.to_big())).collect())
    }
}
