//! Roots of integer polynomials whose roots are all real, to any precision.
//!
//! For such a polynomial Descartes' rule is exact: the roots above x are as many as the sign changes in
//! the coefficients of p(x + t). Those counts keep a root in a bracket, whatever its multiplicity and
//! however near its neighbours. The secant only suggests where to count next, as in Abbott's quadratic
//! interval refinement, so that each step doubles the digits.

use num_bigint::{BigInt, BigUint, Sign};
use num_rational::BigRational;
use num_traits::{FromPrimitive, One, Zero};

use crate::system::interrupt;
use crate::value::estimate::Estimate;
use crate::value::precise::Precise;

/// The bits after the point that are taken from an estimate. No root is asked for to fewer.
const ESTIMATE_BITS: usize = 64;
/// Values are kept to this many bits more than their roundings spoil, so that their signs are seldom in doubt.
const GUARD_BITS: usize = 64;

/// What the polynomial shows at one point.
struct Probe {
    /// The point, in units of 2^-bits.
    at: BigInt,
    /// How many roots are greater than the point, and how many are equal to it.
    above: usize,
    equal: usize,
    /// About the size of the polynomial's value, in units of 2^-`size_bits`.
    size: BigUint,
    size_bits: usize,
}

/// A polynomial, to be looked at in points that are multiples of 2^-bits.
struct Prober<'a> {
    /// From the constant up.
    coefficients: &'a [BigInt],
    bits: usize,
    /// The bits after the point that values are kept to.
    value_bits: usize,
}

/// A bound on the bits by which Horner's rule magnifies its roundings, for a point below 2 to the `size`.
fn magnified_bits(coefficients: &[BigInt], size: usize) -> usize {
    coefficients.len() * size + coefficients.len().ilog2() as usize + 1
}

impl<'a> Prober<'a> {
    /// Most points will be near `guess`.
    fn new(coefficients: &'a [BigInt], bits: usize, guess: Estimate) -> Self {
        let size = libm::log2(1.0 + guess.value.abs()).ceil() as usize;
        Self {
            coefficients,
            bits,
            value_bits: bits + magnified_bits(coefficients, size) + GUARD_BITS,
        }
    }

    /// Counts the roots exactly. A point that has few bits takes far shorter numbers.
    fn probe(&self, at: BigInt) -> Probe {
        let zeros = at.trailing_zeros().map_or(self.bits, |zeros| self.bits.min(zeros as usize));
        let (point, bits, degree) = (&at >> zeros, self.bits - zeros, self.coefficients.len() - 1);
        let scale = |(power, term): (usize, &BigInt)| term << (bits * (degree - power));
        let mut shifted = Vec::from_iter(self.coefficients.iter().enumerate().map(scale));
        for done in 0..shifted.len() {
            interrupt::check();
            for index in (done + 1..shifted.len()).rev() {
                let carried = &shifted[index] * &point;
                shifted[index - 1] += carried;
            }
        }
        let signs =
            Vec::from_iter(shifted.iter().map(BigInt::sign).filter(|&it| it != Sign::NoSign));
        let above = signs.windows(2).filter(|pair| pair[0] != pair[1]).count();
        let equal = shifted.iter().take_while(|coefficient| coefficient.is_zero()).count();
        let size = shifted.swap_remove(0).into_parts().1;
        Probe { at, above, equal, size, size_bits: bits * degree }
    }

    /// The value at a point, in units of 2^-`value_bits`. Each step of Horner's rule is rounded down to a unit.
    fn value(&self, at: &BigInt, value_bits: usize) -> BigInt {
        let step =
            |value: BigInt, term: &BigInt| ((value * at) >> self.bits) + (term << value_bits);
        self.coefficients.iter().rev().fold(BigInt::ZERO, step)
    }

    /// Like [`probe`](Self::probe), inside a bracket that has one simple root and `beyond` others above it. The
    /// sign of the value then tells on which side the root is, which takes far fewer and shorter products.
    fn probe_by_sign(&self, at: BigInt, beyond: usize) -> Probe {
        let (mut value, mut value_bits) = (self.value(&at, self.value_bits), self.value_bits);
        let size = (at.bits() as usize).saturating_sub(self.bits);
        if value.bits() as usize <= magnified_bits(self.coefficients, size) {
            // The roundings leave the sign in doubt. With so many bits there are none.
            value_bits = self.bits * self.coefficients.len();
            value = self.value(&at, value_bits);
        }
        let is_flipped = value.sign() == -self.coefficients[self.coefficients.len() - 1].sign();
        let above = beyond + usize::from(!value.is_zero() && is_flipped != (beyond % 2 == 1));
        let (equal, size) = (value.is_zero().into(), value.into_parts().1);
        Probe { at, above, equal, size, size_bits: value_bits }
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
        (Prober::new(coefficients, bits, guess), in_units(guess, bits));
    let (low, high) = loop {
        let (low, high) = (polynomial.probe(&middle - &reach), polynomial.probe(&middle + &reach));
        if low.above >= rank && high.above + high.equal < rank {
            break (low, high);
        }
        reach <<= 8;
    };
    close_in(&polynomial, [low, high], rank, bits)
}

/// How many roots are greater than a number, which is cut to [`ESTIMATE_BITS`].
pub(crate) fn roots_above(coefficients: &[BigInt], number: f64) -> usize {
    let number = Estimate::exact(number);
    let [units, _] = in_units(number, ESTIMATE_BITS);
    Prober::new(coefficients, ESTIMATE_BITS, number).probe(units).above
}

/// The root that is within the error of `estimate`. It must be simple, and the only one there.
pub(crate) fn isolated_root(coefficients: &[BigInt], estimate: Estimate, bits: usize) -> Root {
    let (polynomial, [middle, reach]) =
        (Prober::new(coefficients, bits, estimate), in_units(estimate, bits));
    // Only the parity of the number of roots above the bracket matters.
    let high = polynomial.probe_by_sign(&middle + &reach, 0);
    let (low, rank) = (polynomial.probe_by_sign(middle - reach, high.above), high.above + 1);
    assert!(low.above == rank, "the sign changes at a simple root");
    close_in(&polynomial, [low, high], rank, bits)
}

/// An estimate's value, and a little more than its error, in units of 2^-bits.
fn in_units(estimate: Estimate, bits: usize) -> [BigInt; 2] {
    let units = |double: f64| {
        BigInt::from_f64(libm::scalbn(double, ESTIMATE_BITS as i32)).unwrap_or_default()
    };
    [units(estimate.value), units(estimate.margin()) + 2u8].map(|it| it << (bits - ESTIMATE_BITS))
}

/// Narrows a bracket of the root of this rank to one unit.
fn close_in(
    polynomial: &Prober,
    [mut low, mut high]: [Probe; 2],
    rank: usize,
    bits: usize,
) -> Root {
    // The bits that the next step hopes to gain. A first bracket is already good to about this many.
    let mut gain: usize = 36;
    loop {
        interrupt::check();
        let width = &high.at - &low.at;
        if width.is_one() {
            return Root::Above(low.at);
        }
        let step = (&width >> gain).max(BigInt::one());
        // Near a root of multiplicity m, the m-th root of the size is nearly straight.
        let multiplicity = (low.above - high.above - high.equal) as u32;
        let size_bits = low.size_bits.max(high.size_bits).max(polynomial.value_bits);
        let sizes = [&low, &high].map(|end| &end.size << (size_bits - end.size_bits));
        let [near, far] = sizes.map(|size| BigInt::from(size.nth_root(multiplicity)) + 1u8);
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
