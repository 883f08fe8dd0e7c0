//! Roots of integer polynomials whose roots are all real, to any precision.
//!
//! For such a polynomial Descartes' rule is exact: the roots above x are as many as the sign changes in
//! the coefficients of p(x + t). Those counts keep a root in a bracket, whatever its multiplicity and
//! however near its neighbours. The secant only suggests where to count next, as in Abbott's quadratic
//! interval refinement, so that each step doubles the digits.

use num_bigint::{BigInt, BigUint, Sign};
use num_rational::BigRational;
use num_traits::{FromPrimitive, One, Zero};

use crate::value::estimate::Estimate;
use crate::value::precise::Precise;

/// What the polynomial shows at one point.
struct Probe {
    /// The point, in units of 2^-bits.
    at: BigInt,
    /// How many roots are greater than the point, and how many are equal to it.
    above: usize,
    equal: usize,
    /// The size of the polynomial's value, times a constant.
    size: BigUint,
}

/// The polynomial with its variable in units of 2^-bits, so that all arithmetic is in integers.
struct Scaled(Vec<BigInt>);

impl Scaled {
    fn new(coefficients: &[BigInt], bits: usize) -> Self {
        let degree = coefficients.len() - 1;
        let scale =
            |(power, coefficient): (usize, &BigInt)| coefficient << (bits * (degree - power));
        Self(coefficients.iter().enumerate().map(scale).collect())
    }

    fn probe(&self, at: BigInt) -> Probe {
        let mut shifted = self.0.clone();
        for done in 0..shifted.len() {
            for index in (done + 1..shifted.len()).rev() {
                let carried = &shifted[index] * &at;
                shifted[index - 1] += carried;
            }
        }
        let signs =
            Vec::from_iter(shifted.iter().map(BigInt::sign).filter(|&it| it != Sign::NoSign));
        let above = signs.windows(2).filter(|pair| pair[0] != pair[1]).count();
        let equal = shifted.iter().take_while(|coefficient| coefficient.is_zero()).count();
        Probe { at, above, equal, size: shifted.swap_remove(0).into_parts().1 }
    }

    /// The same, inside a bracket that has one simple root and `beyond` others above it. The sign of the
    /// value then tells on which side the root is, which takes far fewer products.
    fn probe_by_sign(&self, at: BigInt, beyond: usize) -> Probe {
        let value =
            self.0.iter().rev().fold(BigInt::ZERO, |value, coefficient| value * &at + coefficient);
        let is_flipped = value.sign() == -self.0[self.0.len() - 1].sign();
        let above = beyond + usize::from(!value.is_zero() && is_flipped != (beyond % 2 == 1));
        Probe { at, above, equal: value.is_zero().into(), size: value.into_parts().1 }
    }
}

/// A root, in units of 2^-bits.
pub(crate) enum Root {
    Exactly(BigInt),
    /// The root is between this many units and one more.
    Above(BigInt),
}

impl Root {
    pub fn into_precise(self, bits: usize) -> Precise {
        match self {
            Self::Exactly(units) => {
                Precise::Rational(BigRational::new(units, BigInt::one() << bits))
            }
            Self::Above(units) => Precise::near_multiple(&units, -(bits as i64)),
        }
    }
}

/// The root that is `rank`-th from the largest, which has rank 1. The coefficients are from the constant
/// up. `guess` only saves time: it is checked.
pub(crate) fn root(coefficients: &[BigInt], rank: usize, guess: Estimate, bits: usize) -> Root {
    let (polynomial, [middle, mut reach]) =
        (Scaled::new(coefficients, bits), in_units(guess, bits));
    let (low, high) = loop {
        let (low, high) = (polynomial.probe(&middle - &reach), polynomial.probe(&middle + &reach));
        if low.above >= rank && high.above + high.equal < rank {
            break (low, high);
        }
        reach <<= 8;
    };
    close_in(&polynomial, [low, high], rank, bits)
}

/// The root that is within the error of `estimate`. It must be simple, irrational, and the only one there.
pub(crate) fn isolated_root(coefficients: &[BigInt], estimate: Estimate, bits: usize) -> Root {
    let (polynomial, [middle, reach]) = (Scaled::new(coefficients, bits), in_units(estimate, bits));
    // Only the parity of the number of roots above the bracket matters.
    let high = polynomial.probe_by_sign(&middle + &reach, 0);
    let (low, rank) = (polynomial.probe_by_sign(middle - reach, high.above), high.above + 1);
    assert!(low.above == rank, "the sign changes at a simple root");
    close_in(&polynomial, [low, high], rank, bits)
}

/// An estimate's value, and a little more than its error, in units of 2^-bits.
fn in_units(estimate: Estimate, bits: usize) -> [BigInt; 2] {
    let units = |double: f64| {
        BigInt::from_f64(libm::scalbn(double, 64)).unwrap_or_default() << bits >> 64u8
    };
    [units(estimate.value), units(estimate.margin()) + 1u8]
}

/// Narrows a bracket of the root of this rank to one unit.
fn close_in(
    polynomial: &Scaled,
    [mut low, mut high]: [Probe; 2],
    rank: usize,
    bits: usize,
) -> Root {
    // The bits that the next step hopes to gain. A first bracket is already good to about this many.
    let mut gain: usize = 36;
    loop {
        let width = &high.at - &low.at;
        if width.is_one() {
            return Root::Above(low.at);
        }
        let step = (&width >> gain).max(BigInt::one());
        // Near a root of multiplicity m, the m-th root of the size is nearly straight.
        let multiplicity = (low.above - high.above - high.equal) as u32;
        let [near, far] =
            [&low, &high].map(|end| BigInt::from(end.size.nth_root(multiplicity)) + 1u8);
        let secant = &low.at + &width * &near / (&near + far);
        // A second probe, one step beyond the first, closes the bracket if the secant was good.
        let mut point = if gain > 1 { secant } else { &low.at + &step };
        for _ in 0..2 {
            let at = point.clamp(&low.at + 1u8, &high.at - 1u8);
            let probe = match multiplicity {
                1 => polynomial.probe_by_sign(at, rank - 1),
                _ => polynomial.probe(at),
            };
            if probe.above >= rank {
                point = &probe.at + &step;
                low = probe;
            } else if probe.above + probe.equal < rank {
                point = &probe.at - &step;
                high = probe;
            } else {
                return Root::Exactly(probe.at);
            }
            if &high.at - &low.at <= step {
                break;
            }
        }
        gain = if &high.at - &low.at <= &step + 1u8 {
            (2 * gain).min(bits + 64)
        } else {
            (gain / 2).max(1)
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The product of (denominator x - numerator) over the roots.
    fn with_roots(roots: &[(BigInt, BigInt)]) -> Vec<BigInt> {
        roots.iter().fold(vec![BigInt::one()], |product, (top, bottom)| {
            let term = |index: usize| product.get(index).cloned().unwrap_or_default();
            (0..=product.len())
                .map(|at| term(at.wrapping_sub(1)) * bottom - term(at) * top)
                .collect()
        })
    }

    #[test]
    fn multiple_and_crowded_roots_are_found_from_any_guess() {
        let huge = BigInt::from(3).pow(100);
        let small = [(7, 3), (7, 3), (7, 3), (2, 1), (2, 1), (1, 3), (0, 1), (-5, 7)];
        let mut roots = vec![(&huge * 3 + 2, huge.clone()), (&huge * 3 + 1, huge.clone())];
        roots.extend(small.map(|(top, bottom)| (top.into(), bottom.into())));
        for (index, (top, bottom)) in roots.iter().enumerate() {
            for guess in
                [Estimate::nearest(7.0 / 3.0), Estimate::nearest(3.0), Estimate::exact(0.0)]
            {
                let scaled: BigInt = top << 300;
                let (floor, rest) = num_integer::Integer::div_mod_floor(&scaled, bottom);
                match root(&with_roots(&roots), index + 1, guess, 300) {
                    Root::Exactly(units) => assert!(units == floor && rest.is_zero()),
                    Root::Above(units) => assert!(units == floor && !rest.is_zero()),
                }
            }
        }
    }
}
