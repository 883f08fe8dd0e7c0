//! A literal of ten digits or more on one side of a comparison. It was probably pasted from output, and so
//! stands for an interval.
//!
//! The greatest energy at order 11 is 13.1915082254503..., which is printed as 13.1915082255. In `energy >=
//! 13.1915082255`, all from 13.19150822545 to 13.19150822555 counts as equal to the literal.

use std::cmp::Ordering;

use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::decimal::{USUAL_DIGITS, power_of_ten, shortest, split};
use super::estimate::Estimate;
use super::exact::Exact;
use super::fault::Fault;
use super::real::Real;
use super::rough::TOLERANCE;

/// How a number in the interval equals the literal.
#[derive(PartialEq)]
pub(crate) enum Tie {
    Exact,
    Near,
}

pub(crate) struct Pasted {
    literal: BigRational,
    exact: Real,
    /// The literal, with an estimate that covers its whole interval. So plain comparisons of doubles decide only
    /// for numbers outside.
    pub real: Real,
    low: Real,
    high: Real,
    is_other_rough: bool,
}

impl Pasted {
    /// `is_other_rough` says that the other side of the comparison is itself known only roughly.
    pub fn new(text: &str, is_other_rough: bool) -> Option<Self> {
        let (units, exponent) = split(text)?;
        let digits = units.magnitude().to_string();
        let literal = power_of_ten(exponent) * units;
        let (size, tolerance) = (literal.abs(), shortest(TOLERANCE));
        // How far a number may be from the literal, and still be equal to it.
        let mut reach = &tolerance * size;
        let is_as_we_print = digits.trim_end_matches('0').len() <= USUAL_DIGITS;
        if is_as_we_print {
            // Half of the last printed place, and a little more, since it is a real's double that is rounded.
            let last_place = exponent + digits.len() as i64 - USUAL_DIGITS as i64;
            reach = reach.max(power_of_ten(last_place) * shortest(0.501));
        }
        // Another program's doubles may be off by an absolute amount, however small they are.
        if !is_as_we_print || is_other_rough {
            reach = reach.max(tolerance);
        }
        let [low, high] = [&literal - &reach, &literal + &reach].map(Real::ratio);
        let mut estimate = Estimate::nearest(literal.to_f64()?);
        estimate.error += reach.to_f64()?;
        let exact = Real::ratio(literal.clone());
        let real = exact.clone().with_estimate(estimate);
        Some(Self { literal, exact, real, low, high, is_other_rough })
    }

    /// How a number compares with the interval.
    pub fn place(&self, number: &Exact) -> Result<Ordering, Fault> {
        let number = number.to_real();
        Ok(if number.compare(&self.low)?.is_lt() {
            Ordering::Less
        } else if number.compare(&self.high)?.is_gt() {
            Ordering::Greater
        } else {
            Ordering::Equal
        })
    }

    /// `None` unless doubles show that a number is in the interval, and whether it is the literal itself.
    #[inline]
    pub fn quick_tie(&self, number: Estimate) -> Option<Tie> {
        let is_inside =
            self.low.estimate.high() < number.low() && number.high() < self.high.estimate.low();
        let sign = match self.is_other_rough {
            true => number.value - self.exact.estimate.value,
            false => number.subtract(self.exact.estimate).sign(),
        };
        (is_inside && !sign.is_nan()).then_some(if sign == 0.0 { Tie::Exact } else { Tie::Near })
    }

    /// Whether a number is the literal itself, as far as that can be told.
    pub fn is_exactly(&self, number: &Exact) -> bool {
        let (number, double) = (number.to_real(), self.real.estimate.value);
        self.is_other_rough && number.estimate.value == double
            || number.compare(&self.exact) == Ok(Ordering::Equal)
    }
}

impl PartialEq for Pasted {
    fn eq(&self, other: &Self) -> bool {
        (&self.literal, self.is_other_rough) == (&other.literal, other.is_other_rough)
    }
}
