//! Sums of doubles that are exact, and so do not depend on their order, until one last rounding.

use std::ops::{Add, Mul};

use num_traits::float::FloatCore;

use crate::value::{LIMIT, within};

/// The number type that a sum is kept in. A term that does not fit is NaN.
pub(crate) trait Accumulator:
    Copy + Default + Add<Output = Self> + Mul<f64, Output = Self> + Send + Sync + 'static
{
    /// Converts `terms`, of which a sum has at most `count`. The commonest terms must come first.
    fn convert(terms: &[f64], count: usize) -> Vec<Self>;

    /// The sum as a quick value.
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

/// A real in two parts. Each part of every term is a multiple of that part's unit, and short enough
/// that no sum of them is rounded.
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

/// The places of a number's lowest bit, and just above its highest.
fn bits(number: f64) -> Option<(i32, i32)> {
    let (digits, exponent, _) = number.integer_decode();
    let places = [digits.trailing_zeros(), 64 - digits.leading_zeros()];
    let [low, high] = places.map(|place| i32::from(exponent) + place as i32);
    (number.is_finite() && number != 0.0).then_some((low, high))
}

impl Accumulator for TwoPart {
    fn convert(terms: &[f64], count: usize) -> Vec<Self> {
        let width = 53 - count.next_power_of_two().ilog2() as i32;
        let spans = || terms.iter().filter_map(|&term| bits(term));
        // If not all terms fit in the two parts, the terms of about the first one's size do.
        let near_first = spans().next().map_or(0, |(_, high)| high + (2 * width - 53) / 2);
        let top = spans().map(|(_, high)| high).max().unwrap_or(0).min(near_first);
        let lowest = spans().map(|(low, _)| low).min().unwrap_or(0);
        let bottom = lowest.max(top - 2 * width).clamp(-900, 800);
        let unit = libm::scalbn(1.0, bottom + width);
        let convert = |&term: &f64| match bits(term) {
            Some((low, high)) if low < bottom || high > bottom + 2 * width => Self([f64::NAN; 2]),
            _ => Self([term - term % unit, term % unit]),
        };
        terms.iter().map(convert).collect()
    }

    #[inline(always)]
    fn total(self) -> f64 {
        self.0[0] + self.0[1]
    }
}
