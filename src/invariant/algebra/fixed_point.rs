//! Sums of doubles that are exact until one last rounding, and so do not depend on the order of their terms.
//!
//! Each term is split at the same bit into a high and a low part. In decimal, with four digits to a number
//! and a split at 0.01, the terms 1.2345 and 9.8765 become 1.23 + 0.0045 and 9.87 + 0.0065. The sums 11.10
//! and 0.0110 are both exact, and only their total is rounded.

use std::ops::{Add, Mul};

use num_traits::float::FloatCore;

use crate::value::{LIMIT, within};

/// The number type that a sum is kept in. A term that does not fit is NaN.
pub(crate) trait Accumulator:
    Copy + Default + Add<Output = Self> + Mul<f64, Output = Self> + Send + Sync + 'static
{
    /// Converts `terms` for sums of at most `count` of them. The commonest terms must come first.
    fn convert(terms: &[f64], count: usize) -> Vec<Self>;

    /// The sum, rounded to a double.
    fn total(self) -> f64;
}

/// Sums of integers are exact in a double while they stay below [`LIMIT`].
impl Accumulator for f64 {
    fn convert(terms: &[f64], count: usize) -> Vec<f64> {
        terms.iter().map(|&term| within(LIMIT / count.max(1) as f64, term)).collect()
    }

    #[inline(always)]
    fn total(self) -> f64 {
        self
    }
}

/// A real as a high part plus a low part. In every term, each part is a multiple of that part's unit, and
/// has so few bits that no sum of such parts is rounded.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
pub(crate) struct TwoPart([f64; 2]);

impl Add for TwoPart {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self([self.0[0] + other.0[0], self.0[1] + other.0[1]])
    }
}

impl Mul<f64> for TwoPart {
    type Output = Self;

    #[inline(always)]
    fn mul(self, count: f64) -> Self {
        Self([self.0[0] * count, self.0[1] * count])
    }
}

/// The exponent of a number's lowest set bit, and one more than that of its highest. `None` for zero, NaN
/// and infinities.
fn bit_span(number: f64) -> Option<(i32, i32)> {
    let (digits, exponent, _) = number.integer_decode();
    let positions = [digits.trailing_zeros(), 64 - digits.leading_zeros()];
    let [low, high] = positions.map(|position| i32::from(exponent) + position as i32);
    (number.is_finite() && number != 0.0).then_some((low, high))
}

impl Accumulator for TwoPart {
    fn convert(terms: &[f64], count: usize) -> Vec<Self> {
        let part_bits = 53 - count.next_power_of_two().ilog2() as i32;
        let spans = || terms.iter().filter_map(|&term| bit_span(term));
        // If the terms span more bits than two parts hold, keep the terms of about the first term's size.
        let near_first = spans().next().map_or(0, |(_, high)| high + (2 * part_bits - 53) / 2);
        let top = spans().map(|(_, high)| high).max().unwrap_or(0).min(near_first);
        let lowest = spans().map(|(low, _)| low).min().unwrap_or(0);
        let bottom = lowest.max(top - 2 * part_bits).clamp(-900, 800);
        let unit = libm::scalbn(1.0, bottom + part_bits);
        let convert = |&term: &f64| match bit_span(term) {
            Some((low, high)) if low < bottom || high > bottom + 2 * part_bits => {
                Self([f64::NAN; 2])
            }
            _ => Self([term - term % unit, term % unit]),
        };
        terms.iter().map(convert).collect()
    }

    #[inline(always)]
    fn total(self) -> f64 {
        self.0[0] + self.0[1]
    }
}
