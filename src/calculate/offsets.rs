//! Numbers of forests by offset. As polynomials in x, with a forest of offset k as x^k, a join multiplies them.

use std::ops::{AddAssign, DivAssign, Mul};

use ethnum::U256;
use num_bigint::BigUint;

use super::Obstacle;
use super::budget::Account;

/// An integer that is wide enough for all counts of one order.
pub(super) trait Count:
    Copy + Default + PartialEq + From<u8> + AddAssign + DivAssign + Mul<Output = Self> + Send + Sync
{
    /// The steps of one multiplication and one addition.
    const STEPS: u64;

    fn to_big(self) -> BigUint;
}

impl Count for u128 {
    const STEPS: u64 = 2;

    fn to_big(self) -> BigUint {
        self.into()
    }
}

impl Count for U256 {
    const STEPS: u64 = 6;

    fn to_big(self) -> BigUint {
        BigUint::from_bytes_le(&self.to_le_bytes())
    }
}

/// The offsets that occur, ascending, each with its count.
pub(super) type Terms<N> = Vec<(i64, N)>;

/// A count for each offset from `low` up.
#[derive(Default)]
pub(super) struct ByOffset<N> {
    low: i64,
    counts: Vec<N>,
}

impl<N: Count> ByOffset<N> {
    /// One forest.
    pub fn one(offset: i64) -> Self {
        Self { low: offset, counts: vec![N::from(1)] }
    }

    pub fn bytes(&self) -> usize {
        self.counts.capacity() * size_of::<N>()
    }

    pub fn terms(&self) -> impl Iterator<Item = (i64, N)> {
        (self.low..).zip(self.counts.iter().copied()).filter(|term| term.1 != N::default())
    }

    /// Adds the joins of one of `left` with one of `right`, whose offsets grow by `shift`.
    #[inline]
    pub fn add_product(
        &mut self,
        left: &Self,
        right: &[(i64, N)],
        shift: i64,
        account: &mut Account,
    ) -> Result<(), Obstacle> {
        let Some((&(first, _), &(last, _))) = right.first().zip(right.last()) else {
            return Ok(());
        };
        let (low, before) = (left.low + first + shift, self.bytes());
        self.cover(low, low + (last - first) + left.counts.len() as i64);
        account.spend(left.counts.len() as u64, self.bytes() - before)?;
        for (offset, count) in left.terms() {
            let sums = &mut self.counts[(offset + first + shift - self.low) as usize..];
            right.iter().for_each(|&(other, ways)| sums[(other - first) as usize] += count * ways);
            account.spend(right.len() as u64 * N::STEPS, 0)?;
        }
        Ok(())
    }

    /// Makes room for the offsets from `low` up to, and not including, `end`.
    #[inline]
    fn cover(&mut self, low: i64, end: i64) {
        if self.counts.is_empty() {
            self.low = low;
        }
        let own_end = self.low + self.counts.len() as i64;
        if low < self.low || end > own_end {
            let (below, above) =
                ((self.low - low).max(0) as usize, (end - own_end).max(0) as usize);
            self.counts.reserve_exact(below + above);
            self.counts.resize(self.counts.len() + below + above, N::default());
            self.counts.rotate_right(below);
            self.low = self.low.min(low);
        }
    }

    /// The multisets of 1, 2, ... `most` of these, by the sum of their offsets.
    ///
    /// Newton's identity gives them: with h(j) for the multisets of j, j h(j) is the sum over i of h(j - i)
    /// times this polynomial in x^i. For 1 + x, 2 h(2) = (1 + x)² + (1 + x²), so h(2) = 1 + x + x².
    pub fn multisets(&self, most: usize, account: &mut Account) -> Result<Vec<Terms<N>>, Obstacle> {
        let mut multisets = vec![Self::one(0)];
        for size in 1..=most {
            let mut sum = Self::default();
            for (copies, rest) in (1..).zip(multisets.iter().rev()) {
                let power = Vec::from_iter(self.terms().map(|(it, count)| (it * copies, count)));
                sum.add_product(rest, &power, 0, account)?;
            }
            if size > 1 {
                sum.counts.iter_mut().for_each(|count| *count /= N::from(size as u8));
            }
            multisets.push(sum);
        }
        Ok(multisets[1..].iter().map(|multiset| multiset.terms().collect()).collect())
    }
}
