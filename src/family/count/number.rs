//! Fixed-width integers for counts. Every number that arises counts distinct forests of fewer
//! vertices than the order, so the number of rooted trees of that order bounds it.

use std::ops::{Add, AddAssign, Div, Mul, Sub};

use ethnum::U256;
use num_bigint::BigUint;
use num_traits::ToPrimitive;

/// The largest order counted in `u64`. It has 2.2e18 rooted trees; order 128 has under 2^189.
pub(super) const LARGEST_SMALL_ORDER: usize = 45;

pub(super) trait Number:
    Copy
    + Ord
    + Send
    + Sync
    + From<u8>
    + Add<Output = Self>
    + AddAssign
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + 'static
{
    const ZERO: Self;
    const ONE: Self;

    fn to_big(self) -> BigUint;
    /// `value` must be below the size of the family.
    fn from_big(value: &BigUint) -> Self;
    fn to_f64(self) -> f64;

    /// The numbers of multisets of 1, 2, ... `most` things out of `self` kinds.
    #[inline]
    fn multisets(self, most: usize) -> impl Iterator<Item = Self> {
        (1..=most as u8).scan(Self::ONE, move |ways, size| {
            *ways = match size {
                1 => self,
                _ => *ways * (self + Self::from(size - 1)) / Self::from(size),
            };
            Some(*ways)
        })
    }
}

impl Number for u64 {
    const ZERO: Self = 0;
    const ONE: Self = 1;

    fn to_big(self) -> BigUint {
        self.into()
    }

    fn from_big(value: &BigUint) -> Self {
        value.to_u64().expect("ranks of small orders fit in 64 bits")
    }

    fn to_f64(self) -> f64 {
        self as f64
    }
}

impl Number for U256 {
    const ZERO: Self = U256::ZERO;
    const ONE: Self = U256::ONE;

    fn to_big(self) -> BigUint {
        BigUint::from_bytes_le(&self.to_le_bytes())
    }

    fn from_big(value: &BigUint) -> Self {
        value.iter_u64_digits().rev().fold(U256::ZERO, |high, digit| high << 64 | U256::from(digit))
    }

    fn to_f64(self) -> f64 {
        self.as_f64()
    }
}

/// The least value in `low..=high` that passes `test`, which fails below that value and passes from
/// there on. `high` is taken to pass.
#[inline]
pub(super) fn least_passing<N: Number>(mut low: N, mut high: N, test: impl Fn(N) -> bool) -> N {
    while low < high {
        let middle = low + (high - low) / N::from(2);
        if test(middle) {
            high = middle;
        } else {
            low = middle + N::ONE;
        }
    }
    low
}
