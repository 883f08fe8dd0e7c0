//! Counts in 128 bits, which stay at the largest value once they pass it.
//!
//! No fold subtracts. So a result below the cap is exact: whatever went into it was smaller still, or was
//! multiplied by zero.

use std::ops::{Add, AddAssign, Mul};

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::value::fault::Fault;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Capped(pub u128);

impl Capped {
    pub fn exact(self) -> Result<BigInt, Fault> {
        if self.0 < u128::MAX { Ok(self.0.into()) } else { Err(Fault::TooLarge) }
    }
}

impl Add for Capped {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl AddAssign<&Self> for Capped {
    fn add_assign(&mut self, other: &Self) {
        *self = *self + *other;
    }
}

impl Mul for Capped {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self(self.0.saturating_mul(other.0))
    }
}

impl Mul for &Capped {
    type Output = Capped;

    fn mul(self, other: Self) -> Capped {
        *self * *other
    }
}

impl Zero for Capped {
    fn zero() -> Self {
        Self(0)
    }

    fn is_zero(&self) -> bool {
        self.0 == 0
    }
}

impl One for Capped {
    fn one() -> Self {
        Self(1)
    }
}
