//! All eigenvalues of several small symmetric matrices side by side, one in each lane of a vector.
//!
//! Householder's reflections make a matrix tridiagonal, and Pal, Walker and Kahan's root-free QL algorithm
//! diagonalises that (Parlett, The Symmetric Eigenvalue Problem, chapters 7 and 8). No lane's result depends
//! on another's, or on how many there are.

use std::hint::select_unpredictable;

use super::Matrix;
use super::pivots::each;
use crate::kernel::accelerated;
use crate::value::{larger, smaller};

/// A square of this size stands for zero, so that nothing is divided by zero or underflows.
const TINY: f64 = 1e-70;
/// An entry beside the diagonal is dropped once its square is this small.
const NEGLIGIBLE: f64 = 1e-32;
/// An eigenvalue takes two or three sweeps. A result that has not converged fails its check later.
const MOST_SWEEPS: usize = 30;

/// Where a row of a lower triangle starts.
fn start_of(row: usize) -> usize {
    row * (row + 1) / 2
}

/// The eigenvalues of up to `N` trees of one order, ascending. `trees` has their parent arrays.
pub(super) fn eigenvalues<const N: usize>(matrix: Matrix, trees: &[&[u8]]) -> Vec<[f64; N]> {
    let order = trees[0].len();
    let mut triangle = vec![[0.0; N]; start_of(order)];
    for (lane, parents) in trees.iter().enumerate() {
        for (child, &parent) in parents.iter().enumerate().skip(1) {
            // A tree is bipartite, so the signs beside the diagonal make no difference.
            triangle[start_of(child) + usize::from(parent)][lane] = 1.0;
            for end in [child, parent.into()] {
                triangle[start_of(end) + end][lane] += f64::from(matrix == Matrix::Laplacian);
            }
        }
    }
    let (mut diagonal, mut squares) = (vec![[0.0; N]; order], vec![[0.0; N]; order]);
    accelerated(
        &mut diagonal[..],
        #[inline(always)]
        |diagonal| {
            for row in (1..order).rev() {
                let (block, last) = triangle.split_at_mut(start_of(row));
                diagonal[row] = last[row];
                squares[row - 1] = reflect(block, &mut last[..row], &mut diagonal[..row]);
            }
            diagonal[0] = triangle[0];
            for first in 0..order - 1 {
                let is_open =
                    |squares: &[[f64; N]]| squares[first].iter().any(|&it| it > NEGLIGIBLE);
                for _ in 0..MOST_SWEEPS {
                    if !is_open(&squares) {
                        break;
                    }
                    sweep(&mut diagonal[first..], &mut squares[first..]);
                }
            }
            sort(diagonal);
        },
    );
    diagonal
}

/// An insertion sort of each lane, without branches.
#[inline(always)]
fn sort<const N: usize>(values: &mut [[f64; N]]) {
    for last in 1..values.len() {
        let mut sinking = values[last];
        for place in (0..last).rev() {
            let earlier = values[place];
            values[place + 1] = each(|at| larger(sinking[at], earlier[at]));
            sinking = each(|at| smaller(earlier[at], sinking[at]));
        }
        values[0] = sinking;
    }
}

/// Reflects the `block` above a matrix's last `row`, so that the row keeps one entry beside the diagonal.
/// Returns that entry's square. `products` is scratch space, as long as the row.
#[inline(always)]
fn reflect<const N: usize>(
    block: &mut [[f64; N]],
    row: &mut [[f64; N]],
    products: &mut [[f64; N]],
) -> [f64; N] {
    let (mut square, last) = ([0.0; N], row.len() - 1);
    for entry in &*row {
        square = each(|at| square[at] + entry[at] * entry[at]);
    }
    let length: [f64; N] = each(|at| square[at].sqrt().copysign(row[last][at]));
    let scale: [f64; N] = each(|at| 1.0 / (square[at] + length[at] * row[last][at]));
    let scale: [f64; N] = each(|at| select_unpredictable(square[at] > TINY, scale[at], 0.0));
    row[last] = each(|at| row[last][at] + length[at]);
    for i in 0..=last {
        let (entries, own) = (&block[start_of(i)..][..=i], row[i]);
        let mut sum: [f64; N] = each(|at| entries[i][at] * own[at]);
        for ((entry, other), product) in entries.iter().zip(&row[..i]).zip(&mut products[..i]) {
            sum = each(|at| sum[at] + entry[at] * other[at]);
            *product = each(|at| product[at] + entry[at] * own[at]);
        }
        products[i] = sum;
    }
    let mut dot = [0.0; N];
    for (product, entry) in products.iter().zip(&*row) {
        dot = each(|at| dot[at] + product[at] * entry[at]);
    }
    for (product, entry) in products.iter_mut().zip(&*row) {
        *product = each(|at| scale[at] * (product[at] - 0.5 * scale[at] * dot[at] * entry[at]));
    }
    for i in 0..=last {
        let (entries, own, own_product) = (&mut block[start_of(i)..][..=i], row[i], products[i]);
        for ((entry, other), product) in entries.iter_mut().zip(&*row).zip(&*products) {
            *entry = each(|at| entry[at] - (own[at] * product[at] + own_product[at] * other[at]));
        }
    }
    square
}

/// One QL step with Wilkinson's shift, in the lanes whose first entry beside the diagonal is not negligible.
#[inline(always)]
fn sweep<const N: usize>(diagonal: &mut [[f64; N]], squares: &mut [[f64; N]]) {
    let (last, first_square) = (diagonal.len() - 1, squares[0]);
    let shift: [f64; N] = each(|at| {
        let (half, square) =
            (0.5 * (diagonal[1][at] - diagonal[0][at]), larger(first_square[at], TINY));
        diagonal[0][at] - square / (half + (half * half + square).sqrt().copysign(half))
    });
    // The squares of the last rotation's cosine and sine, and Parlett's γ and π².
    let (mut cosine, mut sine) = ([1.0; N], [0.0; N]);
    let mut gamma: [f64; N] = each(|at| diagonal[last][at] - shift[at]);
    let mut pivot: [f64; N] = each(|at| gamma[at] * gamma[at]);
    // A plain `if` would be compiled to a branch for each lane.
    let update = |at: usize, old: &mut f64, new| {
        *old = select_unpredictable(first_square[at] > NEGLIGIBLE, new, *old)
    };
    for i in (0..last).rev() {
        let (entries, old_squares) = (diagonal[i], squares[i]);
        let (next_entries, next_squares) = (&mut diagonal[i + 1], &mut squares[i + 1]);
        for at in 0..N {
            let (square, entry) = (larger(old_squares[at], TINY), entries[at]);
            let (sum, old_cosine, old_gamma) = (pivot[at] + square, cosine[at], gamma[at]);
            update(at, &mut next_squares[at], sine[at] * sum);
            let (inverse, secant) = (1.0 / sum, sum / pivot[at]);
            (cosine[at], sine[at]) = (pivot[at] * inverse, square * inverse);
            gamma[at] = cosine[at] * (entry - shift[at]) - sine[at] * old_gamma;
            update(at, &mut next_entries[at], old_gamma + (entry - gamma[at]));
            pivot[at] = select_unpredictable(
                cosine[at] > TINY,
                gamma[at] * gamma[at] * secant,
                old_cosine * square,
            );
        }
    }
    for at in 0..N {
        update(at, &mut squares[0][at], sine[at] * pivot[at]);
        update(at, &mut diagonal[0][at], shift[at] + gamma[at]);
    }
}
