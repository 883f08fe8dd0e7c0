//! Numbers of forests by offset. As polynomials in x, with a forest of offset k as x^k, a join multiplies them.

use std::ops::{AddAssign, DivAssign, Mul};

use ethnum::U256;
use num_bigint::BigUint;
use smallvec::{SmallVec, smallvec};

use super::Obstacle;
use super::budget::Account;
use crate::system::pool;

/// A product with more multiplications than this is shared among the threads,
const MOST_ALONE: usize = 1 << 18;
/// which take this many of its offsets at a time.
const SHARE: usize = 512;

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

/// The joins of one of `left` with one of `right`, whose offsets grow by `shift`.
#[derive(Clone, Copy)]
pub(super) struct Product<'a, N> {
    pub left: &'a ByOffset<N>,
    pub right: &'a [(i64, N)],
    pub shift: i64,
}

/// Adds one term times each of `others` to `sums`, whose first is for the offset `base`.
#[inline]
fn add_multiples<N: Count>(
    sums: &mut [N],
    base: i64,
    (offset, count): (i64, N),
    others: &[(i64, N)],
) {
    others.iter().for_each(|&(other, ways)| sums[(offset + other - base) as usize] += count * ways);
}

/// A number for each offset. Those that are not stored are 0.
#[derive(Default)]
pub(super) struct ByOffset<N> {
    low: i64,
    counts: SmallVec<[N; 1]>,
}

impl<N: Copy + Default + PartialEq> ByOffset<N> {
    pub fn is_empty(&self) -> bool {
        self.counts.is_empty()
    }

    pub fn bytes(&self) -> usize {
        if self.counts.spilled() { self.counts.capacity() * size_of::<N>() } else { 0 }
    }

    #[inline]
    pub fn get(&self, offset: i64) -> N {
        self.counts.get((offset - self.low) as usize).copied().unwrap_or_default()
    }

    pub fn terms(&self) -> impl Iterator<Item = (i64, N)> {
        (self.low..).zip(self.counts.iter().copied()).filter(|term| term.1 != N::default())
    }

    /// Gives `mark` to each offset that has 0 here, but not in `other`.
    pub fn mark_new<M: Count>(&mut self, other: &ByOffset<M>, mark: N) {
        self.cover(other.low, other.low + other.counts.len() as i64);
        for (offset, _) in other.terms() {
            let own = &mut self.counts[(offset - self.low) as usize];
            *own = if *own == N::default() { mark } else { *own };
        }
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
}

impl<N: Count> ByOffset<N> {
    /// One forest, at the offset 0.
    pub fn one() -> Self {
        Self { low: 0, counts: smallvec![N::from(1)] }
    }

    #[inline]
    pub fn add_product(
        &mut self,
        Product { left, right, shift }: Product<N>,
        account: &mut Account,
    ) -> Result<(), Obstacle> {
        let Some((&(first, _), &(last, _))) = right.first().zip(right.last()) else {
            return Ok(());
        };
        let (low, before) = (left.low + first + shift, self.bytes());
        self.cover(low, low + (last - first) + left.counts.len() as i64);
        account.spend(left.counts.len() as u64, self.bytes() - before)?;
        let base = self.low - shift;
        if left.counts.len() * right.len() <= MOST_ALONE {
            left.terms().for_each(|term| add_multiples(&mut self.counts, base, term, right));
            return account.spend((left.counts.len() * right.len()) as u64 * N::STEPS, 0);
        }
        let budget = account.budget;
        pool::try_for_each(self.counts.chunks_mut(SHARE).enumerate(), |(share, sums)| {
            let (base, mut account) = (base + (share * SHARE) as i64, budget.account());
            for term @ (offset, _) in left.terms() {
                let [start, end] = [base, base + sums.len() as i64]
                    .map(|bound| right.partition_point(|other| offset + other.0 < bound));
                add_multiples(sums, base, term, &right[start..end]);
                account.spend((end - start) as u64 * N::STEPS, 0)?;
            }
            account.report()
        })
    }

    /// The multisets of 1, 2, ... `most` of these, by the sum of their offsets.
    ///
    /// Newton's identity gives them: with h(j) for the multisets of j, j h(j) is the sum over i of h(j - i)
    /// times this polynomial in x^i. For 1 + x, 2 h(2) = (1 + x)² + (1 + x²), so h(2) = 1 + x + x².
    pub fn multisets(&self, most: usize, account: &mut Account) -> Result<Vec<Terms<N>>, Obstacle> {
        let mut multisets = vec![Self::one()];
        for size in 1..=most {
            let mut sum = Self::default();
            for (copies, rest) in (1..).zip(multisets.iter().rev()) {
                let power = Vec::from_iter(self.terms().map(|(it, count)| (it * copies, count)));
                sum.add_product(Product { left: rest, right: &power, shift: 0 }, account)?;
            }
            if size > 1 {
                sum.counts.iter_mut().for_each(|count| *count /= N::from(size as u8));
            }
            multisets.push(sum);
        }
        Ok(multisets[1..].iter().map(|multiset| multiset.terms().collect()).collect())
    }
}
