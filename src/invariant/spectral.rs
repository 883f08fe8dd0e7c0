//! Eigenvalues, without a matrix. Each is accurate to about 15 digits, and the same on every machine.

use super::column::value_of;
use super::recurrence::{Matchings, sets};
use super::semiring::BySize;
use crate::kernel::accelerated;

/// How many points are tried at once.
const POINTS: usize = 8;

type Points = [f64; POINTS];

#[inline(always)]
fn each(make: impl Fn(usize) -> f64) -> Points {
    std::array::from_fn(make)
}

#[derive(Clone, Copy, PartialEq)]
enum Matrix {
    Adjacency,
    Laplacian,
}

/// The eigenvalue that has `rank` below it, and lies from 0 to `high`.
///
/// Eliminating the vertices of M - xI from the leaves up leaves as many negative pivots as there are
/// eigenvalues below x (Jacobs and Trevisan, 2011). A zero pivot makes its parent's minus infinity,
/// which counts rightly. The Laplacian's pivots are kept less 1, so small eigenvalues lose no digits.
#[inline(always)]
fn eigenvalue(matrix: Matrix, parents: &[u8], rank: usize, mut high: f64) -> f64 {
    let (mut low, mut from_children) = (0.0, vec![[0.0; POINTS]; parents.len()]);
    let pass_up = |pivot: Points| match matrix {
        Matrix::Adjacency => (pivot, each(|at| -1.0 / pivot[at])),
        Matrix::Laplacian => {
            let whole = each(|at| pivot[at] + 1.0);
            (whole, each(|at| if pivot[at] > f64::MIN { pivot[at] / whole[at] } else { 1.0 }))
        }
    };
    while high - low > 2.0 * f64::EPSILON * high {
        let points = each(|at| low + (high - low) * ((at + 1) as f64 / (POINTS + 1) as f64));
        let (mut below, leaf) = ([0.0; POINTS], pass_up(each(|at| 0.0 - points[at])));
        let mut count = |pivot: Points| below = each(|at| below[at] + f64::from(pivot[at] < 0.0));
        for vertex in (1..parents.len()).rev() {
            let (pivot, up) = match parents.get(vertex + 1) == Some(&(vertex as u8)) {
                true => {
                    let sum = std::mem::take(&mut from_children[vertex]);
                    pass_up(each(|at| sum[at] - points[at]))
                }
                false => leaf,
            };
            count(pivot);
            let sum = &mut from_children[usize::from(parents[vertex])];
            *sum = each(|at| sum[at] + up[at]);
        }
        let sum = std::mem::take(&mut from_children[0]);
        count(each(|at| sum[at] - points[at]));
        let passed = below.iter().filter(|&&below| below <= rank as f64).count();
        low = passed.checked_sub(1).map_or(low, |at| points[at]);
        high = points.get(passed).copied().unwrap_or(high);
    }
    low.midpoint(high)
}

fn accelerated_eigenvalue(matrix: Matrix, parents: &[u8], rank: usize, high: f64) -> f64 {
    if parents.len() == 1 {
        return 0.0;
    }
    accelerated(
        &mut (),
        #[inline(always)]
        |()| match matrix {
            Matrix::Adjacency => eigenvalue(Matrix::Adjacency, parents, rank, high),
            Matrix::Laplacian => eigenvalue(Matrix::Laplacian, parents, rank, high),
        },
    )
}

pub(super) fn spectral_radius(_: &[u8], parents: &[u8]) -> f64 {
    let order = parents.len();
    accelerated_eigenvalue(Matrix::Adjacency, parents, order - 1, (order as f64).sqrt())
}

pub(super) fn laplacian_radius(_: &[u8], parents: &[u8]) -> f64 {
    accelerated_eigenvalue(Matrix::Laplacian, parents, parents.len() - 1, parents.len() as f64)
}

pub(super) fn algebraic_connectivity(_: &[u8], parents: &[u8]) -> f64 {
    accelerated_eigenvalue(
        Matrix::Laplacian,
        parents,
        1,
        if parents.len() == 2 { 2.0 } else { 1.0 },
    )
}

/// The ratio of each point of the integral to the next, and its logarithm. The trapezoid rule is then
/// off by 4 exp(-π² / STEP) of the whole, which is below 1e-18.
const RATIO: f64 = 1.25;
const STEP: f64 = 0.223_143_551_314_209_76;
/// Beyond this x the integrand is (n - 1) / x², to all digits that matter.
const FAR: f64 = 1e6;

/// Coulson's integral, by parts. If M(y) = Σ m_k y^k counts matchings, it is the product of 1 + λ²y
/// over the positive eigenvalues. So yM'/M at y = 1/x² is Σ λ²/(λ² + x²), whose integral over positive
/// x is π/2 Σ λ. No term is negative, so nothing cancels.
pub(super) fn energy(weights: &[u8], _: &[u8]) -> f64 {
    let counts = value_of(&sets::<Matchings, 2, _, _, _>(|sets: BySize<f64>| sets.0), weights);
    let largest = (counts.len() - 1) as f64;
    let integral = accelerated(
        &mut (),
        #[inline(always)]
        |()| {
            let mut xs = [FAR; POINTS];
            (1..POINTS).for_each(|at| xs[at] = xs[at - 1] / RATIO);
            let mut sum = (weights.len() - 1) as f64 / FAR / (RATIO - 1.0);
            loop {
                let means = mean_sizes(&counts, xs);
                sum += (0..POINTS).map(|at| xs[at] * means[at]).sum::<f64>();
                let last = xs[POINTS - 1];
                if last * (largest - means[POINTS - 1]) <= 1e-17 * sum {
                    return sum + largest * last / (RATIO - 1.0);
                }
                xs = each(|at| {
                    xs[at]
                        / const { (RATIO * RATIO * RATIO * RATIO) * (RATIO * RATIO * RATIO * RATIO) }
                });
            }
        },
    );
    integral * STEP * 2.0 * std::f64::consts::FRAC_2_PI
}

/// yM'/M at y = 1/x². Horner's rule runs from the end at which its powers cannot overflow.
#[inline(always)]
fn mean_sizes(counts: &[f64], xs: Points) -> Points {
    let (mut all, mut weighted, far) = ([0.0; POINTS], [0.0; POINTS], xs[0] > 1.0);
    let step = each(|at| if far { 1.0 / (xs[at] * xs[at]) } else { xs[at] * xs[at] });
    for index in 0..counts.len() {
        let size = if far { counts.len() - 1 - index } else { index };
        all = each(|at| all[at] * step[at] + counts[size]);
        weighted = each(|at| weighted[at] * step[at] + counts[size] * size as f64);
    }
    each(|at| weighted[at] / all[at])
}
