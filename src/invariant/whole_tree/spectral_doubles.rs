//! Eigenvalues in doubles, without a matrix. Each is accurate to about 15 digits, and the same on every machine.
//!
//! Both methods eliminate the vertices from the leaves up, for several values of x at once.

use crate::kernel::accelerated;
use crate::tree::MAX_ORDER;

#[inline(always)]
fn each<const N: usize>(make: impl Fn(usize) -> f64) -> [f64; N] {
    let mut points = [0.0; N];
    for (at, point) in points.iter_mut().enumerate() {
        *point = make(at);
    }
    points
}

/// Goes from the last vertex up to vertex 1. `step` gets the sum of what a vertex's children have passed
/// up, or `None` for a leaf, and passes something up in turn. Returns the sum at vertex 0.
#[inline(always)]
fn eliminate<const N: usize>(
    parents: &[u8],
    sums: &mut [[f64; N]],
    mut step: impl FnMut(Option<[f64; N]>) -> [f64; N],
) -> [f64; N] {
    for vertex in (1..parents.len()).rev() {
        let has_children = parents.get(vertex + 1) == Some(&(vertex as u8));
        let passed = if has_children {
            step(Some(std::mem::replace(&mut sums[vertex], [0.0; N])))
        } else {
            step(None)
        };
        let sum = &mut sums[usize::from(parents[vertex])];
        *sum = each(|at| sum[at] + passed[at]);
    }
    std::mem::replace(&mut sums[0], [0.0; N])
}

const POINTS: usize = 8;
/// In a bracket narrower than this, the determinant is nearly straight.
const NARROW: f64 = 0.06;
/// Where points go around a guess, in units of its likely error.
const AROUND: [f64; POINTS] = [-27.0, -5.0, -1.0, -0.2, 0.2, 1.0, 5.0, 27.0];

type Points = [f64; POINTS];

/// For each x: how many eigenvalues are below it, and the size of det(M - xI).
///
/// The count is the number of negative pivots, and the determinant is the product of all (Jacobs and Trevisan, 2011). A zero
/// pivot makes its parent's minus infinity, which counts rightly. The Laplacian's pivots are kept less
/// 1, so that small eigenvalues lose no digits.
#[inline(always)]
fn probe<const LAPLACIAN: bool>(parents: &[u8], sums: &mut [Points], xs: Points) -> [Points; 2] {
    #[inline(always)]
    fn pivot<const LAPLACIAN: bool>(sum: Points, xs: Points) -> [Points; 2] {
        let kept: Points = each(|at| sum[at] - xs[at]);
        if !LAPLACIAN {
            return [kept, each(|at| -1.0 / kept[at])];
        }
        let pivot: Points = each(|at| kept[at] + 1.0);
        let ratio: Points = each(|at| kept[at] / pivot[at]);
        [pivot, each(|at| if kept[at] > f64::MIN { ratio[at] } else { 1.0 })]
    }
    let (mut below, mut product) = ([0u64; POINTS], [1.0; POINTS]);
    let mut count = |pivot: Points| {
        for at in 0..POINTS {
            below[at] += pivot[at].to_bits() >> 63;
        }
        product = each(|at| product[at] * pivot[at]);
    };
    let leaf = pivot::<LAPLACIAN>([0.0; POINTS], xs);
    let top = eliminate(
        parents,
        sums,
        #[inline(always)]
        |sum| {
            let [pivot, passed] =
                if let Some(sum) = sum { pivot::<LAPLACIAN>(sum, xs) } else { leaf };
            count(pivot);
            passed
        },
    );
    count(each(|at| top[at] - xs[at]));
    [each(|at| (below[at] as i32).into()), each(|at| product[at].abs())]
}

/// The eigenvalue that has `rank` below it, and lies from 0 to `high`. The counts always keep it in a
/// bracket. The determinants only suggest where to look, and if that fails the next points are even.
fn eigenvalue<const LAPLACIAN: bool>(parents: &[u8], rank: usize, high: f64) -> f64 {
    if parents.len() == 1 {
        return 0.0;
    }
    // Each end of the bracket, with the size of the determinant there.
    let (mut low, mut high, mut is_promising) = ((0.0, f64::NAN), (high, f64::NAN), false);
    accelerated(
        &mut vec![[0.0; POINTS]; parents.len()][..],
        #[inline(always)]
        |sums| {
            while high.0 - low.0 > 4.0 * f64::EPSILON * high.0 {
                let width = high.0 - low.0;
                let guess = low.0 + width * (low.1 / (low.1 + high.1));
                let is_guessing = is_promising && width < NARROW && guess.is_finite();
                let error =
                    (0.5 * width * width / high.0.min(1.0)).max(2.0 * f64::EPSILON * high.0);
                let xs = match is_guessing {
                    true => each(|at| (guess + error * AROUND[at]).max(low.0).min(high.0)),
                    false => each(|at| low.0 + width * ((at + 1) as f64 / (POINTS + 1) as f64)),
                };
                let [below, sizes] = probe::<LAPLACIAN>(parents, sums, xs);
                let passed = below.iter().filter(|&&below| below <= rank as f64).count();
                low = passed.checked_sub(1).map_or(low, |at| (xs[at], sizes[at]));
                high = if passed < POINTS { (xs[passed], sizes[passed]) } else { high };
                is_promising = !is_guessing || high.0 - low.0 < width / 9.0;
            }
        },
    );
    low.0.midpoint(high.0)
}

/// The adjacency matrix's eigenvalue that has `rank` below it. It must not be negative.
pub(super) fn adjacency_eigenvalue(parents: &[u8], rank: usize) -> f64 {
    eigenvalue::<false>(parents, rank, (parents.len() as f64).sqrt())
}

pub(super) fn laplacian_radius(parents: &[u8]) -> f64 {
    eigenvalue::<true>(parents, parents.len() - 1, parents.len() as f64 + 0.5)
}

pub(super) fn algebraic_connectivity(parents: &[u8]) -> f64 {
    // It is at most 1, which is the star's, except for the tree of one edge.
    eigenvalue::<true>(parents, 1, if parents.len() == 2 { 2.5 } else { 1.01 })
}

/// The ratio of each point of the integral to the next, and its logarithm. The trapezoid rule is then
/// off by 4 exp(-π² / STEP) of the whole, which is below 1e-15.
const RATIO: f64 = 1.3125;
const STEP: f64 = 0.271_933_715_483_641_76;
/// Beyond this x the integrand is (n - 1) / x², to all digits that matter.
const FAR: f64 = 2e5;
const BATCH: usize = 12;

/// Coulson's integral, by parts. If M(y) = Σ m_k y^k counts matchings, it is the product of 1 + λ²y
/// over the positive eigenvalues. So yM'/M at y = 1/x² is Σ λ²/(λ² + x²), whose integral over positive
/// x is π/2 Σ λ. As x falls, the integrand rises to the size of a largest matching.
pub(super) fn energy(parents: &[u8]) -> f64 {
    let (mut matched, mut largest) = ([false; MAX_ORDER], 0.0);
    for (child, &parent) in parents.iter().enumerate().skip(1).rev() {
        let is_free = !(matched[child] | matched[usize::from(parent)]);
        matched[usize::from(parent)] |= is_free;
        largest += f64::from(is_free);
    }
    let mut xs = [FAR; BATCH];
    (1..BATCH).for_each(|at| xs[at] = xs[at - 1] / RATIO);
    let (mut sum, shrink) =
        ((parents.len() - 1) as f64 / FAR / (RATIO - 1.0), xs[BATCH - 1] / RATIO / FAR);
    accelerated(
        &mut vec![[0.0; 2 * BATCH]; parents.len()][..],
        #[inline(always)]
        |sums| loop {
            let (means, last) =
                (mean_sizes(parents, sums, each(|at| 1.0 / (xs[at] * xs[at]))), xs[BATCH - 1]);
            sum += (0..BATCH).map(|at| xs[at] * means[at]).sum::<f64>();
            if last * (largest - means[BATCH - 1]) <= 1e-15 * sum {
                return (sum + largest * last / (RATIO - 1.0))
                    * STEP
                    * 2.0
                    * std::f64::consts::FRAC_2_PI;
            }
            xs = each(|at| xs[at] * shrink);
        },
    )
}

/// yM'/M. M is the product of the vertices' q = 1 + y Σ 1/q(child), so this is the sum of their g = yq'/q.
/// A vertex passes up 1/q and (1 - g)/q.
#[inline(always)]
fn mean_sizes(parents: &[u8], sums: &mut [[f64; 2 * BATCH]], ys: [f64; BATCH]) -> [f64; BATCH] {
    let mut mean = [0.0; BATCH];
    let top = eliminate(
        parents,
        sums,
        #[inline(always)]
        |sum| {
            let (Some(sum), mut passed) = (sum, [0.0; 2 * BATCH]) else { return [1.0; 2 * BATCH] };
            for at in 0..BATCH {
                let inverse = 1.0 / (1.0 + ys[at] * sum[at]);
                let share = ys[at] * sum[BATCH + at] * inverse;
                (passed[at], passed[BATCH + at], mean[at]) =
                    (inverse, inverse * (1.0 - share), mean[at] + share);
            }
            passed
        },
    );
    each(|at| mean[at] + ys[at] * top[BATCH + at] / (1.0 + ys[at] * top[at]))
}
