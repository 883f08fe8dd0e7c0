//! Invariants of the spectra of the adjacency matrix and the Laplacian.
//!
//! Their doubles come from [`spectral_doubles`](super::spectral_doubles), and their true values from the
//! roots of the characteristic polynomial.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::column::{WholeTrees, with_parents};
use super::spectral_doubles::{
    adjacency_eigenvalue, algebraic_connectivity, energy, laplacian_radius,
};
use crate::invariant::algebra::roots::{Root, root};
use crate::invariant::algebra::semiring::{BySize, Number};
use crate::invariant::column::{ColumnSource, Values};
use crate::invariant::definition::{Definition, SignatureWriter};
use crate::invariant::fold_column::value_of;
use crate::invariant::sets::polynomial::counts;
use crate::invariant::sets::product::Layout;
use crate::invariant::sets::recurrence::{Matchings, RootedForests};
use crate::value::estimate::{ErrorBound, Estimate};
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key;
use crate::value::precise::{Precise, Precision};
use crate::value::real::Real;
use crate::value::{LIMIT, Type};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spectral {
    Radius,
    Energy,
    AlgebraicConnectivity,
    LaplacianRadius,
}

impl Spectral {
    fn quick(self, parents: &[u8]) -> f64 {
        match self {
            Self::Radius => adjacency_eigenvalue(parents, parents.len() - 1),
            Self::Energy => energy(parents),
            Self::AlgebraicConnectivity => algebraic_connectivity(parents),
            Self::LaplacianRadius => laplacian_radius(parents),
        }
    }

    /// Rounded pivots are the exact ones of a tree whose weights are off by a few roundings for each vertex
    /// on the way up, which moves an eigenvalue by as little relative to its size (Demmel and Gragg, 1993).
    /// The constants cover the last bracket's width, and the error of the energy's integral.
    fn error_bound(self, order: usize) -> ErrorBound {
        ErrorBound::roundings(match self {
            Self::Radius => 2 * order + 8,
            Self::Energy => 3 * order + 40,
            Self::AlgebraicConnectivity | Self::LaplacianRadius => 4 * order + 8,
        })
    }

    /// The sizes of the characteristic polynomial's coefficients.
    fn counts<N: Number>(self, weights: &[u8]) -> BySize<N> {
        match self {
            Self::Radius | Self::Energy => value_of(&counts::<Matchings, 2, N>(), weights),
            _ => value_of(&counts::<RootedForests, 2, N>(), weights),
        }
    }

    fn precise(self, weights: &[u8], guess: Estimate, precision: &mut Precision) -> Precise {
        let (order, bits, counts) =
            (weights.len(), precision.bits, self.counts::<BigInt>(weights).0);
        // Eigenvalues of two trees can agree to about as many bits as the polynomial's terms have there.
        precision.span.include(order as f64 * libm::log2(2.0 + guess.value.min(order as f64)));
        let rank = match self {
            Self::Radius => return sum_of_positive_eigenvalues(weights, &counts, 1, bits),
            Self::Energy => {
                let half = sum_of_positive_eigenvalues(weights, &counts, counts.len() - 1, bits);
                return half.add(&half, bits);
            }
            Self::AlgebraicConnectivity => order - 1,
            Self::LaplacianRadius => 1,
        };
        match root(&Layout::Laplacian.arrange(order, &counts), rank, guess, bits) {
            Root::Exactly(units) => {
                Precise::Rational(BigRational::new(units, BigInt::from(1) << bits))
            }
            Root::Above(units) => Precise::near_multiple(&units, -(bits as i64)),
        }
    }
}

/// The sum of the adjacency matrix's `count` largest eigenvalues, for a tree with these numbers of matchings.
///
/// The spectrum is symmetric, so the squares of the positive ones are the roots of a polynomial of half the degree.
fn sum_of_positive_eigenvalues(
    weights: &[u8],
    matchings: &[BigInt],
    count: usize,
    bits: usize,
) -> Precise {
    let signed =
        |(size, count): (usize, &BigInt)| if size % 2 == 0 { count.clone() } else { -count };
    let polynomial = Vec::from_iter(matchings.iter().enumerate().map(signed).rev());
    (1..=count).fold(Precise::integer(0), |sum, rank| {
        let guess =
            with_parents(weights, |_, parents| adjacency_eigenvalue(parents, parents.len() - rank));
        let guess = Spectral::Radius.error_bound(weights.len()).around(guess);
        let (Root::Exactly(square) | Root::Above(square)) =
            root(&polynomial, rank, guess.multiply(guess), bits);
        // A square is off by a unit, so its root by a unit over twice the eigenvalue, and one more.
        let inexact_bits = (3.0 - libm::log2(guess.value).min(0.0)) as usize;
        let units = (((square << bits).sqrt() >> (inexact_bits - 1)) + 1u8) >> 1u8;
        sum.add(&Precise::near_multiple(&units, inexact_bits as i64 - bits as i64), bits)
    })
}

impl Definition for Spectral {
    fn kind(&self) -> Type {
        Type::Real
    }

    fn value(&self, weights: &[u8]) -> Result<Exact, Fault> {
        if weights.len() == 1 {
            return Ok(Exact::Real(Real::double(0.0)));
        }
        let quick = with_parents(weights, |_, parents| self.quick(parents));
        let (this, estimate) = (*self, self.error_bound(weights.len()).around(quick));
        let weights = Box::<[u8]>::from(weights);
        Ok(Exact::Real(Real::new(estimate, move |precision| {
            Some(this.precise(&weights, estimate, precision))
        })))
    }

    fn column(&self, order: usize) -> Box<dyn ColumnSource<Values>> {
        let this = *self;
        WholeTrees::of(
            order,
            Box::new(move |_, parents| this.quick(parents)),
            self.error_bound(order),
        )
    }

    /// The signature is the characteristic polynomial.
    fn signature_writer(&self, _: usize) -> Option<SignatureWriter<'_>> {
        Some(Box::new(|weights, signature| {
            let counts = self.counts::<f64>(weights).0;
            match counts.iter().all(|&count| count < LIMIT) {
                true => signature.extend(counts.into_iter().map(key::word)),
                false => {
                    self.counts(weights).0.iter().for_each(|it| key::push_integer(signature, it))
                }
            }
        }))
    }
}
