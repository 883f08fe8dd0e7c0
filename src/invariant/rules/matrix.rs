//! Matrices over a semiring, laid out so that a vector times a matrix is a loop of vector instructions.

use std::ops::Range;

use super::fold::Summary;
use crate::invariant::algebra::residue::Wrapped;
use crate::invariant::algebra::semiring::{Count, CountLargest, Semiring, Smallest};
use crate::kernel::accelerated;

/// The most columns that are summed side by side. Rows and products are padded with this many entries.
pub(super) const TILE: usize = 32;

/// A semiring whose values have one or two numbers. A row stores the first numbers and the second numbers in
/// separate arrays, so that each array can be loaded into vectors.
pub(super) trait MatrixEntry: Semiring + Copy + PartialEq {
    type First: Copy + Send + Sync;
    type Second: Copy + Send + Sync;

    fn split(self) -> (Self::First, Self::Second);
    fn from_parts(first: Self::First, second: Self::Second) -> Self;
}

/// A semiring whose values are one number.
trait Scalar: Semiring + Copy + PartialEq {}

impl Scalar for Count {}
impl Scalar for Smallest {}
impl Scalar for Wrapped {}

impl<S: Scalar> MatrixEntry for S {
    type First = Self;
    type Second = ();

    #[inline(always)]
    fn split(self) -> (Self, ()) {
        (self, ())
    }

    #[inline(always)]
    fn from_parts(first: Self, (): ()) -> Self {
        first
    }
}

impl MatrixEntry for CountLargest {
    type First = f64;
    type Second = f64;

    #[inline(always)]
    fn split(self) -> (f64, f64) {
        (self.size, self.count)
    }

    #[inline(always)]
    fn from_parts(size: f64, count: f64) -> Self {
        Self { size, count }
    }
}

/// The row of one case, padded with [`TILE`] entries.
struct CaseRow<S: MatrixEntry> {
    case: usize,
    firsts: Vec<S::First>,
    seconds: Vec<S::Second>,
}

impl<S: MatrixEntry> CaseRow<S> {
    fn new(case: usize, entries: impl Iterator<Item = S>) -> Self {
        let (firsts, seconds) = entries.chain([S::none(); TILE]).map(S::split).unzip();
        Self { case, firsts, seconds }
    }

    fn get(&self, column: usize) -> S {
        S::from_parts(self.firsts[column], self.seconds[column])
    }
}

/// A matrix with a row for each case. Rows that would hold only [`Semiring::none`] are left out.
pub(super) struct CaseMatrix<S: MatrixEntry>(Vec<CaseRow<S>>);

impl<S: MatrixEntry> CaseMatrix<S> {
    pub fn from_columns(columns: &[Summary<S>], cases: usize) -> Self {
        let entries = |case: usize| columns.iter().map(move |column| column[case]);
        let occurring = (0..cases).filter(|&case| entries(case).any(|entry| entry != S::none()));
        Self(occurring.map(|case| CaseRow::new(case, entries(case))).collect())
    }

    pub fn bytes(&self) -> usize {
        self.0.iter().map(|row| row.firsts.len() * size_of::<S>()).sum()
    }

    /// Replaces this matrix by the listed `columns` of `other`. Their indices count from column `first`.
    pub fn gather(&mut self, other: &Self, first: usize, columns: &[u16]) {
        self.0.resize_with(other.0.len(), || CaseRow::new(0, [].into_iter()));
        for (row, source) in self.0.iter_mut().zip(&other.0) {
            let (len, (first_padding, second_padding)) =
                (row.firsts.len().max(columns.len() + TILE), S::none().split());
            row.case = source.case;
            row.firsts.resize(len, first_padding);
            row.seconds.resize(len, second_padding);
            for ((own_first, own_second), &column) in
                row.firsts.iter_mut().zip(&mut row.seconds).zip(columns)
            {
                (*own_first, *own_second) = source.get(first + usize::from(column)).split();
            }
        }
    }

    /// Writes the given `columns` of `vector` × `self` at the start of `product`. Up to a tile of later
    /// entries may be overwritten.
    #[inline]
    pub fn multiply(&self, vector: &[S], columns: Range<usize>, product: &mut [S]) {
        accelerated(
            product,
            #[inline(always)]
            |product| match size_of::<S::Second>() {
                0 => self.multiply_by_tiles::<TILE>(vector, columns, product),
                // Both numbers of each sum have to fit in the registers.
                _ => self.multiply_by_tiles::<{ TILE / 2 }>(vector, columns, product),
            },
        );
    }

    #[inline(always)]
    fn multiply_by_tiles<const WIDTH: usize>(
        &self,
        vector: &[S],
        columns: Range<usize>,
        product: &mut [S],
    ) {
        let tiles = &mut product.as_chunks_mut::<WIDTH>().0[..columns.len().div_ceil(WIDTH)];
        for (index, tile) in tiles.iter_mut().enumerate() {
            let (start, none) = (columns.start + index * WIDTH, S::none().split());
            let (mut firsts, mut seconds) = ([none.0; WIDTH], [none.1; WIDTH]);
            for row in &self.0 {
                let factor = vector[row.case];
                let entries =
                    (&row.firsts[start..start + WIDTH], &row.seconds[start..start + WIDTH]);
                for lane in 0..WIDTH {
                    let term = factor.times(&S::from_parts(entries.0[lane], entries.1[lane]));
                    (firsts[lane], seconds[lane]) =
                        S::from_parts(firsts[lane], seconds[lane]).plus(&term).split();
                }
            }
            for lane in 0..WIDTH {
                tile[lane] = S::from_parts(firsts[lane], seconds[lane]);
            }
        }
    }
}
