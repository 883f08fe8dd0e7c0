//! Stanley's chromatic symmetric function.
//!
//! It is the sum, over all sets of edges, of the product of the power sums p_k, one for each part of k
//! vertices that the set makes, with a sign that the number of parts decides (Stanley 1995, theorem 2.5).
//! For the path of 3 vertices it is p_1³ - 2 p_1 p_2 + p_3. The signs tell no trees apart, and are left out.
//!
//! Three folds compute increasing amounts of the function: [`TwoPartTerms`] a partition key,
//! [`ValueAtPoints`] a fingerprint, and [`FullExpansion`] every coefficient.

use rustc_hash::FxHashMap;

use crate::fold::Invariant;
use crate::invariant::algebra::residue::{add, dot, multiply, reduce};
use crate::invariant::fingerprint::{Fingerprints, fingerprinter, mix};
use crate::invariant::fold_column::{CachedFold, value_of};

/// The function's name, and its definition for the list of invariants.
pub const CHROMATIC: (&str, &str) =
    ("chromatic_symmetric", "Stanley's chromatic symmetric function (for collisions only)");

pub(crate) fn chromatic_fingerprints(order: usize) -> Fingerprints {
    let partitioner = Box::new(CachedFold::new(TwoPartTerms { order }));
    Fingerprints { fingerprinter: fingerprinter(ValueAtPoints), partitioner: Some(partitioner) }
}

/// A 16-bit hash of the terms with two parts. Each such term cuts one edge, so the hash is a sum over the
/// edges, of a hash of the order of the edge's smaller side.
struct TwoPartTerms {
    order: usize,
}

impl Invariant for TwoPartTerms {
    /// The forest's number of vertices in the low 16 bits, and its sum of hashes in the high 16.
    type Summary = u32;
    type Value = u16;

    fn empty(&self) -> u32 {
        0
    }

    #[inline(always)]
    fn join(&self, left: &u32, right: &u32) -> u32 {
        left.wrapping_add(*right)
    }

    fn root(&self, children: &u32) -> u32 {
        let side = usize::from(*children as u16) + 1;
        let side_hash = mix(1, side.min(self.order.saturating_sub(side)) as u64) as u32;
        children.wrapping_add(side_hash << 16 | 1)
    }

    #[inline(always)]
    fn value(&self, children: &u32) -> u16 {
        (children >> 16) as u16
    }

    fn any_vertex_on_top(&self) -> bool {
        true
    }
}

const POINTS: usize = 4;

const fn random_residues(seed: u64) -> [u64; POINTS] {
    let (mut numbers, mut index) = ([0; POINTS], 0);
    while index < POINTS {
        numbers[index] = reduce(mix(seed, mix(0, index as u64)) as u128);
        index += 1;
    }
    numbers
}

const X: [u64; POINTS] = random_residues(2);
const A: [u64; POINTS] = random_residues(3);

/// The function's value where p_k is the sum of a x^(k - 1) over a few points (a, x).
///
/// A forest's summary is a polynomial, with a factor x for each vertex that stays joined to the forest's
/// parent. Only the polynomial's values at those points are needed, so a tree costs the same number of
/// products at any order.
struct ValueAtPoints;

impl Invariant for ValueAtPoints {
    type Summary = [u64; POINTS];
    type Value = u64;

    fn empty(&self) -> [u64; POINTS] {
        [1; POINTS]
    }

    fn join(&self, left: &[u64; POINTS], right: &[u64; POINTS]) -> [u64; POINTS] {
        std::array::from_fn(|at| multiply(left[at], right[at]))
    }

    fn root(&self, children: &[u64; POINTS]) -> [u64; POINTS] {
        let cut = self.value(children);
        self.join(children, &X).map(|kept| add(kept, cut))
    }

    fn value(&self, children: &[u64; POINTS]) -> u64 {
        dot(children, &A)
    }

    fn any_vertex_on_top(&self) -> bool {
        true
    }

    #[inline(always)]
    fn values(&self, rest: &[u64; POINTS], tails: &[[u64; POINTS]], values: &mut Vec<u64>) {
        let factors = self.join(rest, &A);
        values.extend(tails.iter().map(move |tail| dot(tail, &factors)));
    }
}

/// The whole function.
struct FullExpansion;

/// The number of sets of edges for each outcome. An outcome is how many vertices stay joined to the forest's
/// parent, and the sorted orders of the other parts.
type Expansion = FxHashMap<(u8, Vec<u8>), u128>;

fn merged(left: &[u8], right: &[u8]) -> Vec<u8> {
    let mut parts = [left, right].concat();
    parts.sort_unstable();
    parts
}

impl Invariant for FullExpansion {
    type Summary = Expansion;
    type Value = Expansion;

    fn empty(&self) -> Expansion {
        Expansion::from_iter([((0, Vec::new()), 1)])
    }

    fn join(&self, left: &Expansion, right: &Expansion) -> Expansion {
        let mut product = Expansion::default();
        for ((joined, parts), sets) in left {
            for ((more, others), times) in right {
                *product.entry((joined + more, merged(parts, others))).or_default() += sets * times;
            }
        }
        product
    }

    fn root(&self, children: &Expansion) -> Expansion {
        let kept =
            children.iter().map(|((joined, parts), &sets)| ((joined + 1, parts.clone()), sets));
        self.value(children).into_iter().chain(kept).collect()
    }

    fn value(&self, children: &Expansion) -> Expansion {
        let mut closed = Expansion::default();
        for ((joined, parts), sets) in children {
            *closed.entry((0, merged(parts, &[joined + 1]))).or_default() += sets;
        }
        closed
    }
}

/// Compares two trees' functions by every coefficient, which takes milliseconds at order 30.
pub(crate) fn have_one_chromatic_function(left: &[u8], right: &[u8]) -> bool {
    left == right || value_of(&FullExpansion, left) == value_of(&FullExpansion, right)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Family, Kind, Tree};

    /// For each set of edges, the orders of its parts.
    fn by_definition(tree: &Tree) -> Expansion {
        let mut function = Expansion::default();
        for set in 0..1u32 << (tree.order() - 1) {
            let (mut orders, mut parts) = (vec![1; tree.order()], Vec::new());
            for (vertex, parent) in tree.parents().into_iter().enumerate().rev() {
                match parent {
                    Some(parent) if set >> (vertex - 1) & 1 == 1 => {
                        orders[parent] += orders[vertex]
                    }
                    _ => parts.push(orders[vertex]),
                }
            }
            *function.entry((0, merged(&parts, &[]))).or_default() += 1;
        }
        function
    }

    fn power_sum(k: u8) -> u64 {
        A.into_iter().zip(X).map(|(a, x)| (1..k).fold(a, |term, _| multiply(term, x))).fold(0, add)
    }

    #[test]
    fn all_three_folds_are_what_the_definition_gives() {
        let families = (1..=9)
            .flat_map(|order| [Kind::Free, Kind::Rooted].map(|kind| Family::new(kind, order)));
        for tree in families.flat_map(|family| family.unwrap().trees().unwrap().iter()) {
            let (function, weights) = (by_definition(&tree), tree.weights());
            assert_eq!(value_of(&FullExpansion, weights), function);
            let term = |((_, parts), &sets): (&(u8, Vec<u8>), &u128)| {
                parts.iter().map(|&part| power_sum(part)).fold(sets as u64, multiply)
            };
            assert_eq!(value_of(&ValueAtPoints, weights), function.iter().map(term).fold(0, add));
            let splits = function.iter().filter(|((_, parts), _)| parts.len() == 2);
            let sum: u128 =
                splits.map(|((_, parts), sets)| sets * u128::from(mix(1, parts[0].into()))).sum();
            assert_eq!(value_of(&TwoPartTerms { order: tree.order() }, weights), sum as u16);
        }
    }

    #[test]
    fn only_the_function_decides() {
        assert!(have_one_chromatic_function(&[4, 3, 2, 1], &[2, 1, 2, 1]));
        assert!(!have_one_chromatic_function(&[4, 3, 2, 1], &[4, 1, 1, 1]));
    }
}
