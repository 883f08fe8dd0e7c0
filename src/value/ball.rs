//! Big floats with a bound on their error: a midpoint and a radius.
//!
//! Radii may be far too small for a double, so they are kept as logarithms to base 2, as are all sizes here.

use std::cell::RefCell;
use std::cmp::Ordering;

use astro_float_num::{BigFloat, Consts, RoundingMode, Sign, WORD_BIT_SIZE, Word};
use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::fault::MOST_PRECISION;

/// Correct rounding would take longer, and the radius makes it needless.
const UNROUNDED: RoundingMode = RoundingMode::None;
/// Operations work with this many bits more than their radius claims.
const GUARD_BITS: usize = 16;
/// A number of a smaller size than this is kept only as a ball around zero.
pub(super) const SMALLEST: f64 = -2.0 * MOST_PRECISION as f64;

#[derive(Clone)]
pub(crate) struct Ball {
    middle: BigFloat,
    radius: f64,
}

/// The size of a sum, from the sizes of its terms, rounded up.
fn size_of_sum(sizes: &[f64]) -> f64 {
    let largest = sizes.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let shares = sizes.iter().map(|size| libm::exp2(size - largest));
    if largest.is_finite() { largest + libm::log2(shares.sum()) + 1e-6 } else { largest }
}

/// The number is below 2 to this power, and at least half of that.
fn size_of(number: &BigFloat) -> f64 {
    number.exponent().filter(|_| !number.is_zero()).map_or(f64::NEG_INFINITY, f64::from)
}

/// `integer` times 2 to the `exponent`, exactly.
fn big_float(integer: &BigInt, exponent: i64) -> BigFloat {
    let word =
        |bytes: &[u8]| bytes.iter().rev().fold(0, |word, &byte| word << 8 | Word::from(byte));
    let words =
        Vec::from_iter(integer.magnitude().to_bytes_le().chunks(size_of_val(&Word::MAX)).map(word));
    let sign = if integer.is_negative() { Sign::Neg } else { Sign::Pos };
    BigFloat::from_words(&words, sign, (exponent + (words.len() * WORD_BIT_SIZE) as i64) as i32)
}

/// `integer` times 2 to the `exponent`, as a fraction that may not be in its lowest terms.
fn dyadic(integer: BigInt, exponent: i64) -> BigRational {
    BigRational::new_raw(integer << exponent.max(0), BigInt::one() << (-exponent).max(0))
}

fn with_constants(work: impl FnOnce(&mut Consts) -> BigFloat) -> BigFloat {
    thread_local! {
        static CONSTANTS: RefCell<Consts> = Consts::new().expect("there is memory for them").into();
    }
    CONSTANTS.with_borrow_mut(work)
}

impl Ball {
    /// The result of one operation at `bits` of precision, whose inputs' errors have these sizes.
    fn rounded(bits: usize, inherited: [f64; 2], operate: impl FnOnce(usize) -> BigFloat) -> Self {
        let middle = operate(bits + GUARD_BITS);
        let (size, [first, second]) = (size_of(&middle), inherited);
        let radius = size_of_sum(&[size - bits as f64, first, second]);
        match size.is_finite() && size < SMALLEST {
            true => Self { middle: BigFloat::new(bits), radius: size_of_sum(&[radius, SMALLEST]) },
            false => Self { middle, radius },
        }
    }

    /// The numbers within 2 to the `exponent` of `units` times that.
    pub fn around_multiple(units: &BigInt, exponent: i64) -> Self {
        Self { middle: big_float(units, exponent), radius: exponent as f64 }
    }

    /// A ball around `ratio`, with a radius of at least 2 to the `radius`.
    pub fn around_ratio(ratio: &BigRational, radius: f64, bits: usize) -> Self {
        let [top, bottom] = [ratio.numer(), ratio.denom()].map(|integer| big_float(integer, 0));
        Self::rounded(bits, [radius, f64::NEG_INFINITY], |bits| top.div(&bottom, bits, UNROUNDED))
    }

    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// The size of the midpoint.
    pub fn size(&self) -> f64 {
        size_of(&self.middle)
    }

    /// A size that all numbers in the ball pass, unless it comes near zero.
    fn least_size(&self) -> Option<f64> {
        (self.radius < self.size() - 2.0).then(|| self.size() - 2.0)
    }

    /// The sign of all numbers in the ball, unless it comes near zero.
    pub fn sign(&self) -> Option<Ordering> {
        self.least_size()?;
        Some(if self.middle.is_negative() { Ordering::Less } else { Ordering::Greater })
    }

    /// The midpoint, as an integer and the power of 2 that it is to be multiplied by.
    fn middle_parts(&self) -> (BigInt, i64) {
        let (words, _, sign, exponent, _) = self.middle.as_raw_parts().expect("a ball is finite");
        let bytes = Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
        let integer = BigInt::from(BigUint::from_bytes_le(&bytes));
        let exponent = i64::from(exponent) - 8 * bytes.len() as i64;
        (if sign == Sign::Neg { -integer } else { integer }, exponent)
    }

    /// A fraction below the ball and one above it.
    pub fn bounds(&self) -> [BigRational; 2] {
        let ((middle, exponent), radius) =
            (self.middle_parts(), self.radius.max(SMALLEST * 2.0).ceil() as i64);
        let unit = if middle.is_zero() { radius } else { exponent.min(radius) };
        let (middle, reach) =
            (middle << (exponent - unit).max(0), BigInt::one() << (radius - unit));
        [&middle - &reach, middle + reach].map(|end| dyadic(end, unit))
    }

    pub fn negate(&self) -> Self {
        Self { middle: self.middle.neg(), radius: self.radius }
    }

    pub fn abs(&self) -> Self {
        Self { middle: self.middle.abs(), radius: self.radius }
    }

    pub fn add(&self, other: &Self, bits: usize) -> Self {
        // Without rounding, a sum that cancels is only as precise as its larger term.
        let lost = self.size().max(other.size()) - bits as f64;
        let inherited = [size_of_sum(&[self.radius, other.radius]), lost];
        Self::rounded(bits, inherited, |bits| self.middle.add(&other.middle, bits, UNROUNDED))
    }

    pub fn multiply(&self, other: &Self, bits: usize) -> Self {
        let largest = size_of_sum(&[other.size(), other.radius]);
        let inherited = [self.size() + other.radius, self.radius + largest];
        Self::rounded(bits, inherited, |bits| self.middle.mul(&other.middle, bits, UNROUNDED))
    }

    /// `None` if the ball comes near zero, as for `sqrt` and `log`.
    pub fn reciprocal(&self, bits: usize) -> Option<Self> {
        let inherited = [self.radius - 2.0 * self.least_size()?, f64::NEG_INFINITY];
        Some(Self::rounded(bits, inherited, |bits| self.middle.reciprocal(bits, UNROUNDED)))
    }

    /// The true value must be positive.
    pub fn sqrt(&self, bits: usize) -> Option<Self> {
        let inherited = [self.radius - self.least_size()? / 2.0, f64::NEG_INFINITY];
        Some(Self::rounded(bits, inherited, |bits| self.middle.sqrt(bits, UNROUNDED)))
    }

    /// The true value must be positive.
    pub fn log(&self, bits: usize) -> Option<Self> {
        let inherited = [self.radius - self.least_size()?, -(bits as f64)];
        let log = |bits| with_constants(|constants| self.middle.ln(bits, UNROUNDED, constants));
        Some(Self::rounded(bits, inherited, log))
    }

    pub fn pi(bits: usize) -> Self {
        Self::rounded(bits, [f64::NEG_INFINITY; 2], |bits| {
            with_constants(|it| it.pi(bits, UNROUNDED))
        })
    }

    /// No slope of the sine is steeper than 1, so the radius carries over.
    pub fn sin(&self, bits: usize) -> Self {
        let inherited = [self.radius, self.size().max(0.0) - bits as f64];
        Self::rounded(bits, inherited, |bits| {
            with_constants(|it| self.middle.sin(bits, UNROUNDED, it))
        })
    }

    /// The true value must be below 710. `None` if the ball is too wide.
    pub fn exp(&self, bits: usize) -> Option<Self> {
        if self.sign() == Some(Ordering::Less) && self.least_size()? > libm::log2(-SMALLEST) {
            return Some(Self { middle: BigFloat::new(bits), radius: SMALLEST });
        }
        (self.radius < -1.0).then(|| {
            let power = with_constants(|it| self.middle.exp(bits + GUARD_BITS, UNROUNDED, it));
            Self::rounded(bits, [self.radius + size_of(&power) + 1.0, f64::NEG_INFINITY], |_| power)
        })
    }
}
