//! Balaban's index, which needs every vertex's distances to all the others.

use std::sync::LazyLock;

use crate::tree::MAX_ORDER;

/// Above the sum of the distances from the end of the longest path.
const TRANSMISSIONS: usize = MAX_ORDER * MAX_ORDER / 2;

static INVERSE_ROOTS: LazyLock<Box<[f64; TRANSMISSIONS]>> =
    LazyLock::new(|| Box::new(std::array::from_fn(|sum| 1.0 / (sum as f64).sqrt())));

pub(super) fn balaban(weights: &[u8], parents: &[u8]) -> f64 {
    let (order, roots) = (weights.len(), &**INVERSE_ROOTS);
    // A step down to a child is a step nearer to its subtree, and away from all else.
    let mut sums = [0u16; 256];
    sums[0] = weights[1..].iter().map(|&weight| u16::from(weight)).sum();
    let mut total = 0.0;
    for (vertex, (&weight, &parent)) in (1..MAX_ORDER).zip(weights[1..].iter().zip(&parents[1..])) {
        let above = sums[usize::from(parent)];
        sums[vertex] = above + order as u16 - 2 * u16::from(weight);
        total += roots[usize::from(above) % TRANSMISSIONS]
            * roots[usize::from(sums[vertex]) % TRANSMISSIONS];
    }
    (order - 1) as f64 * total
}
