//! A small integer for each tree of a bundle. The compiler turns these loops into vector instructions.

use std::ops::{Add, BitAnd, BitOr, Not, Sub};

use crate::invariant::sequences::TREES;

/// As a *mask*, it is -1 in the lanes that count and 0 in the others.
#[derive(Clone, Copy)]
pub(crate) struct Lanes(pub [i16; TREES]);

impl Lanes {
    pub const ZERO: Self = Self::splat(0);
    pub const ONE: Self = Self::splat(1);

    #[inline(always)]
    pub const fn splat(value: i16) -> Self {
        Self([value; TREES])
    }

    #[inline(always)]
    pub fn zip(mut self, other: Self, operate: impl Fn(i16, i16) -> i16) -> Self {
        for lane in 0..TREES {
            self.0[lane] = operate(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        self.zip(other, i16::min)
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.zip(other, i16::max)
    }

    #[inline(always)]
    pub fn equals(self, other: Self) -> Self {
        self.zip(other, |left, right| -i16::from(left == right))
    }

    #[inline(always)]
    pub fn exceeds(self, other: Self) -> Self {
        self.zip(other, |left, right| -i16::from(left > right))
    }

    /// For a mask: `chosen` in its lanes, and `otherwise` in the rest.
    #[inline(always)]
    pub fn select(self, chosen: Self, otherwise: Self) -> Self {
        chosen & self | otherwise & !self
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        bytemuck::cast::<_, [u64; TREES / 4]>(self.0).iter().fold(0, |any, word| any | word) != 0
    }
}

macro_rules! lanewise {
    ($($operator:ident $method:ident $of_integers:ident),*) => {$(
        impl $operator for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, i16::$of_integers)
            }
        }
    )*};
}

lanewise!(Add add wrapping_add, Sub sub wrapping_sub, BitAnd bitand bitand, BitOr bitor bitor);

impl Not for Lanes {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self.zip(self, |lane, _| !lane)
    }
}
