//! Numbers as whole multiples of one unit, so that their sums can be added and compared as plain words.
//!
//! Integers have the unit 1. For reals it is finer than the [resolution](Span::resolution) of any sum of
//! them, so sums that are a few units apart are equal, just as their [`Real`]s would be. A number is
//! written as *limbs*, the highest first. Limbs have bits to spare, so a sum needs no carries.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};

use super::Type;
use super::estimate::Estimate;
use super::exact::Exact;
use super::key::Word;
use super::precise::{Precise, Precision, Span};
use super::real::Real;
use crate::system::pool;

/// A sum has at most 128 terms, and two sums are subtracted. That leaves this many bits of a word.
const LIMB_BITS: usize = 55;
/// Longer numbers are refused.
const MOST_LIMBS: usize = 128;
/// Enough for the terms of the usual indices.
const FIRST_PRECISION: usize = 384;
/// The unit is this many bits below the resolution, for what an expression does to the sum.
const SPARE_BITS: i64 = 48;
/// A real term is off by under two units, so a sum is off by under 2 to this power.
const ERROR_BITS: i64 = 8;

pub(crate) struct Units {
    /// The unit is 2 to this power. It is 0 just if all terms are integers.
    exponent: i64,
    pub limbs: usize,
    /// The span of all the terms.
    span: Span,
}

impl Units {
    /// The units for sums of `terms`, and each term's limbs. `None` if one is rough, or they are too long.
    pub fn of(terms: &[&Exact]) -> Option<(Self, Vec<Box<[Word]>>)> {
        let integer = |term: &&Exact| match term {
            Exact::Integer(integer) => Some(integer.clone()),
            _ => None,
        };
        let (exponent, span, multiples) = match terms.iter().map(integer).collect() {
            Some(integers) => (0, Span::UNIT, integers),
            None if terms.iter().any(|term| term.kind() == Type::Rough) => return None,
            None => in_fine_units(&Vec::from_iter(terms.iter().map(|term| term.to_real())))?,
        };
        let bits = multiples.iter().map(BigInt::bits).max().unwrap_or(0) as usize;
        let limbs = bits.div_ceil(LIMB_BITS).max(1);
        let split = |multiple: &BigInt| {
            let limb = |at: usize| {
                let low = (multiple.magnitude() >> (at * LIMB_BITS)).iter_u64_digits().next();
                let size = (low.unwrap_or(0) % (1 << LIMB_BITS)) as Word;
                if multiple.is_negative() { -size } else { size }
            };
            (0..limbs).rev().map(limb).collect()
        };
        (limbs <= MOST_LIMBS)
            .then(|| (Self { exponent, limbs, span }, multiples.iter().map(split).collect()))
    }

    /// Whether a sum is its one limb.
    pub fn are_small_integers(&self) -> bool {
        self.exponent == 0 && self.limbs == 1
    }

    /// Orders two sums.
    #[inline]
    pub fn compare(&self, left: &[Word], right: &[Word]) -> Ordering {
        /// The lower limbs cannot make up for a larger difference than this.
        const DECISIVE: i128 = 1 << 10;
        let mut difference = 0i128;
        for (left, right) in left.iter().zip(right) {
            difference = (difference << LIMB_BITS) + i128::from(left - right);
            if difference.abs() > DECISIVE {
                break;
            }
        }
        let is_noise = self.exponent != 0 && difference.abs() <= 2 << ERROR_BITS;
        if is_noise { Ordering::Equal } else { difference.cmp(&0) }
    }

    /// One sum less another, to the precision of a double.
    #[inline]
    pub fn difference(&self, left: &[Word], right: &[Word]) -> f64 {
        /// The lower limbs do not show in the double of a larger difference than this.
        const ENOUGH: i128 = 1 << 62;
        let (mut difference, mut limbs_left) = (0i128, self.limbs);
        while limbs_left > 0 && difference.abs() <= ENOUGH {
            let at = self.limbs - limbs_left;
            (difference, limbs_left) =
                ((difference << LIMB_BITS) + i128::from(left[at] - right[at]), limbs_left - 1);
        }
        libm::scalbn(difference as f64, (self.exponent + (limbs_left * LIMB_BITS) as i64) as i32)
    }

    /// The value of a sum. A real one cannot be refined any further, so a decision that needs more bits than
    /// the terms called for, as after a huge or a tiny factor, is [too precise](super::fault::Fault::TooPrecise).
    pub fn value(&self, limbs: &[Word]) -> Exact {
        let multiple = limbs.iter().fold(BigInt::ZERO, |high, &limb| (high << LIMB_BITS) + limb);
        if self.exponent == 0 {
            return Exact::Integer(multiple);
        }
        let unit = BigInt::one() << -self.exponent;
        let double = BigRational::new_raw(multiple.clone(), unit).to_f64().unwrap_or(f64::NAN);
        let (radius, mut estimate) = (self.exponent + ERROR_BITS + 1, Estimate::nearest(double));
        estimate.error += libm::exp2(radius as f64).max(f64::MIN_POSITIVE);
        let nearest = (multiple + (1 << ERROR_BITS)) >> (ERROR_BITS + 1);
        let (ball, span) = (Precise::near_multiple(&nearest, radius), self.span);
        Exact::Real(Real::new(estimate, move |precision| {
            precision.span.join(span);
            Some(ball.clone())
        }))
    }
}

/// The exponent of a unit that is fine enough for sums of `reals`, their span, and how many units each of them is.
fn in_fine_units(reals: &[Real]) -> Option<(i64, Span, Vec<BigInt>)> {
    let mut bits = FIRST_PRECISION;
    while bits <= 2 * MOST_LIMBS * LIMB_BITS {
        let mut precision = Precision { bits, span: Span::UNIT };
        // Each real remembers its value, so the threads do the work, and the second round only reads it.
        pool::for_each(reals.iter(), |real| _ = real.at(&mut Precision { bits, span: Span::UNIT }));
        let values: Option<Vec<_>> = reals.iter().map(|real| real.at(&mut precision)).collect();
        let exponent = precision.span.resolution().floor() as i64 - SPARE_BITS;
        let is_fine = |value: &Precise| value.radius() < (exponent - 2) as f64;
        if exponent < -((MOST_LIMBS * LIMB_BITS) as i64) {
            return None;
        }
        if let Some(values) = values.filter(|values| values.iter().all(is_fine)) {
            let multiple = |value: &Precise| {
                let [low, _] = value.bounds();
                (low.numer() << -exponent) / low.denom()
            };
            return Some((exponent, precision.span, values.iter().map(multiple).collect()));
        }
        bits *= 2;
    }
    None
}
