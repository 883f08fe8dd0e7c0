//! Arithmetic modulo the prime 2^61 - 1.
//!
//! Wrapping 64-bit arithmetic would lose a bit for each even factor, and the polynomials of two trees
//! share many factors.

use super::semiring::Semiring;

pub(crate) const PRIME: u64 = (1 << 61) - 1;
/// Where polynomials are evaluated: the first output of SplitMix64. Saved files depend on it.
const POINT: u64 = reduce(0xE220_A839_7B1D_CDAF);

/// `number` modulo the prime. `number` must be below 2^124.
#[inline(always)]
pub(crate) const fn reduce(number: u128) -> u64 {
    let sum = (number as u64 & PRIME) + (number >> 61) as u64;
    let sum = (sum & PRIME) + (sum >> 61);
    if sum >= PRIME { sum - PRIME } else { sum }
}

#[inline(always)]
pub(crate) fn add(left: u64, right: u64) -> u64 {
    let sum = left + right;
    sum.min(sum.wrapping_sub(PRIME))
}

#[inline(always)]
pub(crate) fn multiply(left: u64, right: u64) -> u64 {
    let product = u128::from(left) * u128::from(right);
    add(product as u64 & PRIME, (product >> 61) as u64)
}

/// Modular division by a small `divisor` other than 0. It adds the least multiple of the prime that makes
/// `number` divisible: modulo 7, 3 / 2 is (3 + 7) / 2 = 5.
pub(crate) fn divide(number: u64, divisor: usize) -> u64 {
    let divisor = divisor as u64;
    let (remainder, prime_remainder) = (number % divisor, PRIME % divisor);
    let multiple = (0..divisor)
        .find(|multiple| (remainder + multiple * prime_remainder).is_multiple_of(divisor));
    let multiple = multiple.expect("the divisor has no factor in common with the prime");
    number / divisor
        + multiple * (PRIME / divisor)
        + (remainder + multiple * prime_remainder) / divisor
}

/// The dot product modulo the prime, with a single reduction.
#[inline(always)]
pub(crate) fn dot(left: &[u64; 4], right: &[u64; 4]) -> u64 {
    reduce(left.iter().zip(right).map(|(&a, &b)| u128::from(a) * u128::from(b)).sum())
}

/// A polynomial's value at one fixed point, modulo the prime.
#[derive(Clone, PartialEq)]
pub(crate) struct AtPoint(pub u64);

impl Semiring for AtPoint {
    fn none() -> Self {
        Self(0)
    }

    fn unit() -> Self {
        Self(1)
    }

    #[inline(always)]
    fn plus(self, other: &Self) -> Self {
        Self(add(self.0, other.0))
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        Self(multiply(self.0, other.0))
    }

    #[inline(always)]
    fn marked(self) -> Self {
        Self(multiply(self.0, POINT))
    }
}

/// A polynomial's value at one fixed point, modulo 2^32: weaker than [`AtPoint`], but quick in vectors.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Wrapped(pub u32);

impl Semiring for Wrapped {
    fn none() -> Self {
        Self(0)
    }

    fn unit() -> Self {
        Self(1)
    }

    #[inline(always)]
    fn plus(self, other: &Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        Self(self.0.wrapping_mul(other.0))
    }

    /// The point is 1 modulo 4, so that 1 + x loses only one bit.
    #[inline(always)]
    fn marked(self) -> Self {
        Self(self.0.wrapping_mul(0x9E37_79B9))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_residues_are_handled() {
        let edges = [0, 1, 2, 1 << 60, (1 << 60) + 1, PRIME - 2, PRIME - 1];
        for (left, right) in edges.into_iter().flat_map(|left| edges.map(|right| (left, right))) {
            let product = u128::from(left) * u128::from(right) % u128::from(PRIME);
            assert_eq!(add(left, right), (left + right) % PRIME);
            assert_eq!(u128::from(multiply(left, right)), product);
            assert!((1..129).all(|by| multiply(divide(left, by), by as u64) == left));
            assert_eq!(u128::from(dot(&[left; 4], &[right; 4])), product * 4 % u128::from(PRIME));
        }
    }
}
