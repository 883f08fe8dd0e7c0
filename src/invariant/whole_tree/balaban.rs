//! Balaban's index, which needs each vertex's *transmission*: the sum of its distances to all the others.

use std::sync::{LazyLock, OnceLock};

use num_rational::BigRational;

use super::column::{WholeTrees, with_parents};
use crate::invariant::column::QuickColumn;
use crate::invariant::definition::{Definition, SignatureWriter};
use crate::quick_path::QuickPath;
use crate::tree::MAX_ORDER;
use crate::value::Type;
use crate::value::estimate::ErrorBound;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::interval::Interval;
use crate::value::key::Word;
use crate::value::precise::Precise;
use crate::value::real::Real;

/// More than any transmission. The largest is at the end of the longest path.
const TRANSMISSIONS: usize = MAX_ORDER * MAX_ORDER / 2;

/// Shows `visit` the transmissions of each edge's two ends.
#[inline(always)]
fn each_edge(weights: &[u8], parents: &[u8], mut visit: impl FnMut([usize; 2])) {
    // A step down to a child is a step nearer to its subtree, and away from all else.
    let mut sums = [0u16; 256];
    sums[0] = weights[1..].iter().map(|&weight| u16::from(weight)).sum();
    for (vertex, (&weight, &parent)) in (1..MAX_ORDER).zip(weights[1..].iter().zip(&parents[1..])) {
        let above = sums[usize::from(parent)];
        sums[vertex] = above + weights.len() as u16 - 2 * u16::from(weight);
        visit([above, sums[vertex]].map(|sum| usize::from(sum) % TRANSMISSIONS));
    }
}

fn quick(weights: &[u8], parents: &[u8]) -> f64 {
    static INVERSE_ROOTS: LazyLock<Box<[f64; TRANSMISSIONS]>> =
        LazyLock::new(|| Box::new(std::array::from_fn(|sum| 1.0 / (sum as f64).sqrt())));
    let (roots, mut total) = (&**INVERSE_ROOTS, 0.0);
    each_edge(weights, parents, |[upper, lower]| total += roots[upper] * roots[lower]);
    (weights.len() - 1) as f64 * total
}

/// A term has five roundings, and the sum one for each term.
fn error_bound(order: usize) -> ErrorBound {
    ErrorBound::roundings(order + 6)
}

/// 1 / sqrt(transmission). All trees share these reals, so that each is refined only once.
fn inverse_root(transmission: usize) -> &'static Real {
    static ROOTS: LazyLock<Vec<OnceLock<Real>>> =
        LazyLock::new(|| vec![OnceLock::new(); TRANSMISSIONS]);
    ROOTS[transmission].get_or_init(|| {
        let inverse = Real::ratio(BigRational::new_raw(1.into(), transmission.into()));
        inverse.sqrt().expect("the end of an edge has a positive transmission")
    })
}

pub(crate) struct Balaban;

impl Definition for Balaban {
    fn kind(&self) -> Type {
        Type::Real
    }

    fn value(&self, weights: &[u8]) -> Result<Exact, Fault> {
        let estimate = error_bound(weights.len()).around(with_parents(weights, quick));
        let weights = Box::<[u8]>::from(weights);
        Ok(Exact::Real(Real::new(estimate, move |precision| {
            let (mut edges, mut sum, bits) = (Vec::new(), Precise::integer(0), precision.bits);
            with_parents(&weights, |weights, parents| {
                each_edge(weights, parents, |ends| edges.push(ends))
            });
            for ends in &edges {
                let [upper, lower] = ends.map(|end| inverse_root(end).at(precision));
                sum = sum.add(&upper?.multiply(&lower?, bits), bits);
            }
            Some(sum.multiply(&Precise::integer(edges.len()), bits))
        })))
    }

    fn column(&self, order: usize) -> Option<QuickColumn> {
        QuickPath::WholeTree.take(|| WholeTrees::of(order, Box::new(quick), error_bound(order)))
    }

    fn range(&self, order: usize) -> Option<Interval> {
        Some(Interval::new(0.0, order as f64 * order as f64))
    }

    /// The signature is the edges' products of transmissions, sorted, two to a word.
    fn signature_writer(&self, _: usize) -> Option<SignatureWriter<'_>> {
        let mut products = Vec::new();
        Some(Box::new(move |weights, signature| {
            products.clear();
            with_parents(weights, |weights, parents| {
                each_edge(weights, parents, |[upper, lower]| products.push((upper * lower) as u32));
            });
            products.sort_unstable();
            let pack = |pair: &[u32]| {
                pair.iter().fold(0, |word, &product| word << 32 | Word::from(product))
            };
            signature.extend(products.chunks(2).map(pack));
        }))
    }
}
