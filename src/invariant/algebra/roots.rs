//! Roots of integer polynomials whose roots are all real, to any precision.
//!
//! For such a polynomial, Descartes' rule is exact: the roots above x are as many as the sign changes in the
//! coefficients of p(x + t). Take p = x² - 2. At 1, p(1 + t) = t² + 2t - 1 has one sign change, and at 2,
//! p(2 + t) = t² + 4t + 2 has none. So the largest root is between 1 and 2.
//!
//! Those counts keep a root in a bracket, whatever its multiplicity and however near its neighbours. The
//! secant only suggests where to count next, as in Abbott's quadratic interval refinement, so that each step
//! doubles the digits.

use num_bigint::{BigInt, BigUint, Sign};
use num_rational::BigRational;
use num_traits::{FromPrimitive, One, Zero};

use crate::system::interrupt;
use crate::value::estimate::Estimate;
use crate::value::precise::Precise;

/// How many bits after the binary point are taken from an estimate. Callers must ask for at least this many.
const ESTIMATE_BITS: usize = 64;
/// Values are kept to this many bits beyond their rounding error, so that their signs are seldom in doubt.
const GUARD_BITS: usize = 64;

/// The result of evaluating the polynomial at one point.
struct Probe {
    /// The point, in units of 2^-bits.
    at: BigInt,
    /// How many roots are greater than the point, and how many are equal to it.
    above: usize,
    equal: usize,
    /// Roughly the absolute value of the polynomial, in units of 2^-`magnitude_bits`.
    magnitude: BigUint,
    magnitude_bits: usize,
}

/// A polynomial, to be evaluated at multiples of 2^-bits.
struct Prober<'a> {
    /// From the constant up.
    coefficients: &'a [BigInt],
    bits: usize,
    /// The bits after the point that values are kept to.
    value_bits: usize,
}

/// How many low bits the roundings of Horner's rule can spoil, at a point below 2^`point_bits`.
fn rounding_error_bits(coefficients: &[BigInt], point_bits: usize) -> usize {
    coefficients.len() * point_bits + coefficients.len().ilog2() as usize + 1
}

impl<'a> Prober<'a> {
    /// Most points will be near `guess`.
    fn new(coefficients: &'a [BigInt], bits: usize, guess: Estimate) -> Self {
        let point_bits = libm::log2(1.0 + guess.value.abs()).ceil() as usize;
        Self {
            coefficients,
            bits,
            value_bits: bits + rounding_error_bits(coefficients, point_bits) + GUARD_BITS,
        }
    }

    /// Counts the roots exactly, by a Taylor shift. The point's trailing zeros are dropped first, which
    /// shortens all the numbers.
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
            Vec::from_iter(shifted.iter().map(BigInt::sign).filter(|&sign| sign != Sign::NoSign));
        let above = signs.windows(2).filter(|pair| pair[0] != pair[1]).count();
        let equal = shifted.iter().take_while(|coefficient| coefficient.is_zero()).count();
        let magnitude = shifted.swap_remove(0).into_parts().1;
        Probe { at, above, equal, magnitude, magnitude_bits: bits * degree }
    }

    /// The value at a point, in units of 2^-`value_bits`. Each step of Horner's rule is rounded down to a unit.
    fn value(&self, at: &BigInt, value_bits: usize) -> BigInt {
        let step =
            |value: BigInt, term: &BigInt| ((value * at) >> self.bits) + (term << value_bits);
        self.coefficients.iter().rev().fold(BigInt::ZERO, step)
    }

    /// Like [`probe`](Self::probe), inside a bracket that has one simple root and `roots_beyond` others above it. The
    /// sign of the value then tells on which side the root is, which takes far fewer and shorter products.
    fn probe_by_sign(&self, at: BigInt, roots_beyond: usize) -> Probe {
        let (mut value, mut value_bits) = (self.value(&at, self.value_bits), self.value_bits);
        let point_bits = (at.bits() as usize).saturating_sub(self.bits);
        if value.bits() as usize <= rounding_error_bits(self.coefficients, point_bits) {
            // Rounding leaves the sign in doubt. With this many bits, Horner's rule is exact.
            value_bits = self.bits * self.coefficients.len();
            value = self.value(&at, value_bits);
        }
        let is_flipped = value.sign() == -self.coefficients[self.coefficients.len() - 1].sign();
        let above =
            roots_beyond + usize::from(!value.is_zero() && is_flipped != (roots_beyond % 2 == 1));
        let (equal, magnitude) = (value.is_zero().into(), value.into_parts().1);
        Probe { at, above, equal, magnitude, magnitude_bits: value_bits }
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

/// The root that is `rank`-th from the largest, which has rank 1. The coefficients are from the constant up.
/// A wrong `guess` costs only time.
pub(crate) fn root(coefficients: &[BigInt], rank: usize, guess: Estimate, bits: usize) -> Root {
    let (polynomial, [middle, mut radius]) =
        (Prober::new(coefficients, bits, guess), in_units(guess, bits));
    let (low, high) = loop {
        let (low, high) =
            (polynomial.probe(&middle - &radius), polynomial.probe(&middle + &radius));
        if low.above >= rank && high.above + high.equal < rank {
            break (low, high);
        }
        radius <<= 8;
    };
    refine(&polynomial, low, high, rank, bits)
}

/// How many roots are greater than a number, which is cut to [`ESTIMATE_BITS`].
pub(crate) fn roots_above(coefficients: &[BigInt], number: f64) -> usize {
    let number = Estimate::exact(number);
    let [units, _] = in_units(number, ESTIMATE_BITS);
    Prober::new(coefficients, ESTIMATE_BITS, number).probe(units).above
}

/// The root that is within the error of `estimate`. That interval must hold exactly one root, a simple one.
pub(crate) fn isolated_root(coefficients: &[BigInt], estimate: Estimate, bits: usize) -> Root {
    let (polynomial, [middle, radius]) =
        (Prober::new(coefficients, bits, estimate), in_units(estimate, bits));
    // Only the parity of the number of roots above the bracket matters.
    let high = polynomial.probe_by_sign(&middle + &radius, 0);
    let (low, rank) = (polynomial.probe_by_sign(middle - radius, high.above), high.above + 1);
    assert!(low.above == rank, "the sign changes at a simple root");
    refine(&polynomial, low, high, rank, bits)
}

/// An estimate's value, and a little more than its error, in units of 2^-bits.
fn in_units(estimate: Estimate, bits: usize) -> [BigInt; 2] {
    let units = |double: f64| {
        BigInt::from_f64(libm::scalbn(double, ESTIMATE_BITS as i32)).unwrap_or_default()
    };
    [units(estimate.value), units(estimate.margin()) + 2u8]
        .map(|units| units << (bits - ESTIMATE_BITS))
}

/// Narrows a bracket of the root of this rank to one unit.
fn refine(polynomial: &Prober, mut low: Probe, mut high: Probe, rank: usize, bits: usize) -> Root {
    // The bits that the next step hopes to gain. A first bracket is already good to about this many.
    let mut gain: usize = 36;
    loop {
        interrupt::check();
        let width = &high.at - &low.at;
        if width.is_one() {
            return Root::Above(low.at);
        }
        let step = (&width >> gain).max(BigInt::one());
        // Near a root of multiplicity m, the m-th root of the magnitude is nearly linear.
        let multiplicity = (low.above - high.above - high.equal) as u32;
        let magnitude_bits = low.magnitude_bits.max(high.magnitude_bits).max(polynomial.value_bits);
        let magnitudes =
            [&low, &high].map(|end| &end.magnitude << (magnitude_bits - end.magnitude_bits));
        let [at_low, at_high] =
            magnitudes.map(|magnitude| BigInt::from(magnitude.nth_root(multiplicity)) + 1u8);
        let secant = &low.at + &width * &at_low / (&at_low + at_high);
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
