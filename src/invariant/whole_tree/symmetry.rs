//! Automorphisms. In canonical form they only permute *twins*: adjacent siblings with equal weights.

use num_bigint::BigInt;
use wide::u8x16;

use super::cached_symmetry::CachedSymmetry;
use super::column::{Quick, WholeTrees, with_parents};
use crate::invariant::column::QuickColumn;
use crate::invariant::definition::Definition;
use crate::quick_path::QuickPath;
use crate::tree::MAX_ORDER;
use crate::value::estimate::ErrorBound;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::interval::Interval;
use crate::value::{LIMIT, Type, within};

pub(crate) enum Symmetry {
    Automorphisms,
    Orbits,
    FixedPoints,
}

impl Definition for Symmetry {
    fn kind(&self) -> Type {
        Type::Integer
    }

    fn value(&self, weights: &[u8]) -> Result<Exact, Fault> {
        Ok(with_parents(weights, |weights, parents| match self {
            Self::Automorphisms => {
                let mut product = BigInt::from(1);
                each_factor(weights, parents, |factor| product *= factor);
                Exact::Integer(product)
            }
            Self::Orbits => Exact::integer(orbits(weights, parents) as u8),
            Self::FixedPoints => Exact::integer(fixed_points(weights, parents) as u8),
        }))
    }

    fn column(&self, order: usize) -> Option<QuickColumn> {
        let quick: Box<Quick> = match self {
            Self::Automorphisms => Box::new(automorphisms),
            Self::Orbits => Box::new(orbits),
            Self::FixedPoints => Box::new(fixed_points),
        };
        let whole =
            QuickPath::WholeTree.take(|| WholeTrees::of(order, quick, ErrorBound::default()))?;
        match self {
            Self::Automorphisms if QuickPath::CachedSymmetry.is_on() => {
                QuickPath::CachedSymmetry.take(|| Box::new(CachedSymmetry::new(whole.made)) as _)
            }
            _ => Some(whole),
        }
    }

    fn range(&self, order: usize) -> Option<Interval> {
        Some(match self {
            Self::Automorphisms => Interval::new(1.0, (order as f64).powi(order as i32)),
            Self::Orbits => Interval::new(1.0, order as f64),
            Self::FixedPoints => Interval::new(0.0, order as f64),
        })
    }
}

/// Shows `twins` each vertex whose next sibling's subtree is like its own, ascending, with its weight.
/// Two centroids count as siblings.
#[inline(always)]
fn each_twin(weights: &[u8], parents: &[u8], mut twins: impl FnMut(usize, usize)) {
    let order = weights.len();
    let (mut padded, mut above) = ([0; MAX_ORDER + 32], [0; MAX_ORDER + 32]);
    padded[..order].copy_from_slice(weights);
    above[..order].copy_from_slice(parents);
    let load =
        |bytes: &[u8], at: usize| u8x16::new(bytes[at..at + 16].try_into().expect("it is 16 long"));
    for first in (0..order).step_by(16) {
        // Most twins have up to 3 vertices, and are found 16 at a time.
        let (here, parents) = (load(&padded, first), load(&above, first));
        let pair = |weight: u8| {
            let (next, both) = (first + usize::from(weight), u8x16::splat(weight));
            here.simd_eq(both)
                & load(&padded, next).simd_eq(both)
                & load(&above, next).simd_eq(parents)
        };
        let same_child = load(&padded, first + 1).simd_eq(load(&padded, first + 4));
        let mut found = (pair(1) | pair(2) | pair(3) & same_child).to_bitmask();
        let mut larger = here.max(u8x16::splat(4)).simd_eq(here).to_bitmask();
        while larger != 0 {
            let vertex = first + larger.trailing_zeros() as usize;
            larger &= larger - 1;
            let next = vertex + usize::from(weights[vertex]);
            if (padded[next] == weights[vertex]) & (above[next] == above[vertex]) {
                found |= u32::from(weights[next..].starts_with(&weights[vertex..next]))
                    << (vertex - first);
            }
        }
        while found != 0 {
            let vertex = first + found.trailing_zeros() as usize;
            found &= found - 1;
            twins(vertex, padded[vertex].into());
        }
    }
}

/// Shows `multiply` the factors of the group's order: 2, 3, ..., k for each k alike siblings.
#[inline(always)]
fn each_factor(weights: &[u8], parents: &[u8], mut multiply: impl FnMut(u8)) {
    let mut place = [1; MAX_ORDER];
    each_twin(weights, parents, |vertex, weight| {
        place[vertex + weight] = place[vertex] + 1;
        multiply(place[vertex] + 1);
    });
}

pub(super) fn automorphisms(weights: &[u8], parents: &[u8]) -> f64 {
    let mut product = 1.0;
    each_factor(weights, parents, |factor| product *= f64::from(factor));
    within(LIMIT, product)
}

/// Counts the vertices that are in no twin's subtree. Unless `first` is set, the first of each set of
/// twins is counted too.
#[inline(always)]
fn outside(weights: &[u8], parents: &[u8], first: bool) -> f64 {
    let mut covered = 0u128;
    each_twin(weights, parents, |vertex, weight| {
        let subtree = u128::from(u64::MAX >> (64 - weight)) << vertex;
        covered |= subtree << weight | if first { subtree } else { 0 };
    });
    (weights.len() as u32 - covered.count_ones()).into()
}

fn orbits(weights: &[u8], parents: &[u8]) -> f64 {
    outside(weights, parents, false)
}

fn fixed_points(weights: &[u8], parents: &[u8]) -> f64 {
    outside(weights, parents, true)
}
