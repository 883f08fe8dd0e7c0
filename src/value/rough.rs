//! Arithmetic on rough reals: results of users' functions, and long literals that are not just
//! [compared](super::pasted).
//!
//! Their true values are unknown, so two that are close count as equal. Columns and single trees share
//! these functions, and so agree to the last bit.

use super::{LIMIT, larger, smaller};

/// Two rough reals are equal if they differ by at most this much of the largest of 1 and their sizes.
pub(crate) const TOLERANCE: f64 = 1e-12;

/// The warning for a decision that the tolerance has made.
pub(crate) const TOLERANCE_WARNING: &str = "different reals were taken as equal, being within 1e-12 or alike \
    in 12 digits: a function's real result, or a literal of ten digits or more, is known only roughly";

#[inline(always)]
pub(crate) fn close(left: f64, right: f64) -> bool {
    let size = larger(larger(left.abs(), right.abs()), 1.0);
    (left - right).abs() <= TOLERANCE * smaller(size, f64::MAX)
}

/// Whether the tolerance makes two different doubles equal.
#[inline(always)]
pub(crate) fn close_but_different(left: f64, right: f64) -> bool {
    close(left, right) & (left != right)
}

#[inline(always)]
pub(crate) fn floor(number: f64) -> f64 {
    let nearest = number.round_ties_even();
    if close(number, nearest) { nearest } else { number.floor() }
}

#[inline(always)]
pub(crate) fn remainder(left: f64, right: f64) -> f64 {
    let (quotient, whole) = (left / right, floor(left / right));
    if whole != 0.0 && close(quotient, whole) { 0.0 } else { left - right * whole }
}

/// Rounds to `digits` places after the point. A half goes to the even side, and so does all that is
/// within `tolerance` of one, so that equal values stay equal.
#[inline(always)]
pub(crate) fn round(number: f64, digits: i32, tolerance: f64) -> f64 {
    let power = 10u128.pow(digits.unsigned_abs()) as f64;
    let (up, down) = if digits < 0 { (1.0, power) } else { (power, 1.0) };
    let scaled = number * up / down;
    let (half, slack) = (scaled.floor() + 0.5, tolerance * larger(number.abs(), 1.0) * up / down);
    let tied = (scaled - half).abs() <= slack && slack < 0.01;
    let rounded = if tied { half } else { scaled }.round_ties_even() * down / up;
    if scaled.abs() < LIMIT { rounded } else { number }
}

/// It uses `libm`, since the system's C library could round differently on another machine.
pub(crate) fn power(base: f64, exponent: f64) -> f64 {
    match exponent {
        _ if base.is_nan() || exponent.is_nan() => f64::NAN,
        2.0 => base * base,
        _ => libm::pow(base, exponent),
    }
}
