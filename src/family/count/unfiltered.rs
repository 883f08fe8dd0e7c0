//! Ranks when there is one state. A tally is then a single number, so a subtree's own index can be
//! solved for directly. That is a hundred times faster than the general search, and sampling needs it.

use super::forests::Forests;
use super::number::{Number, least_passing};

/// How many of the family's trees come after this one.
pub(super) fn index<N: Number>(forests: &Forests<N>, weights: &[u8]) -> N {
    let (first, second) = weights.split_at(weights[0].into());
    let lower = below(forests, &first[1..]);
    if second.is_empty() {
        forests.bicentroidal + lower
    } else {
        pairs(lower) + below(forests, &second[1..])
    }
}

/// The tree that has `index` trees after it.
pub(super) fn tree<N: Number>(forests: &Forests<N>, index: N) -> Vec<u8> {
    let order = forests.states.order;
    let mut weights = Vec::with_capacity(order);
    if index >= forests.bicentroidal {
        push_tree(forests, order, index - forests.bicentroidal, &mut weights);
    } else {
        let last = count(forests, order / 2 - 1, order) - N::ONE;
        let first = least_passing(N::ZERO, last, |first| pairs(first + N::ONE) > index);
        push_tree(forests, order / 2, first, &mut weights);
        push_tree(forests, order / 2, index - pairs(first), &mut weights);
    }
    weights
}

fn pairs<N: Number>(kinds: N) -> N {
    kinds * (kinds + N::ONE) / N::from(2)
}

#[inline]
fn count<N: Number>(forests: &Forests<N>, size: usize, largest: usize) -> N {
    forests.up_to(size, largest)[0]
}

/// The forests of `size` vertices whose trees are smaller than `order` or among its lowest `kinds`.
fn with_trees<N: Number>(forests: &Forests<N>, size: usize, order: usize, kinds: N) -> N {
    let without = count(forests, size, order - 1);
    if kinds == N::ZERO {
        return without;
    }
    let copies = kinds.multisets(size / order).zip(1..);
    copies.fold(without, |sum, (ways, k)| sum + ways * count(forests, size - k * order, order - 1))
}

fn below<N: Number>(forests: &Forests<N>, forest: &[u8]) -> N {
    let Some(&order) = forest.first() else { return N::ZERO };
    let (first, rest) = forest.split_at(order.into());
    with_trees(forests, forest.len(), first.len(), below(forests, &first[1..]))
        + below(forests, rest)
}

/// Appends the tree of `order` that has `index` others below it.
fn push_tree<N: Number>(forests: &Forests<N>, order: usize, mut index: N, weights: &mut Vec<u8>) {
    weights.push(order as u8);
    let mut size = order - 1;
    while index != N::ZERO {
        let reaches_index = |order: u64| count(forests, size, order as usize) > index;
        let order = least_passing(1, size as u64, reaches_index) as usize;
        let first = if size < 2 * order {
            (index - count(forests, size, order - 1)) / count(forests, size - order, order)
        } else {
            let last = count(forests, order - 1, order) - N::ONE;
            least_passing(N::ZERO, last, |first| {
                with_trees(forests, size, order, first + N::ONE) > index
            })
        };
        push_tree(forests, order, first, weights);
        index = index - with_trees(forests, size, order, first);
        size -= order;
    }
    // The lowest forest is all leaves.
    weights.resize(weights.len() + size, 1);
}
