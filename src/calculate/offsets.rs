//! Numbers of forests by offset. As polynomials in x, with a forest of offset k as x^k, a join multiplies them.

use std::ops::{AddAssign, DivAssign, Mul};

use ethnum::U256;
use num_bigint::BigUint;
use smallvec::{SmallVec, smallvec};

use super::budget::Account;
use super::obstacle::Obstacle;
use crate::invariant::algebra::residue::{self, PRIME};
use crate::system::pool;

/// A product with more multiplications than this is shared among the threads,
const MOST_ALONE: usize = 1 << 18;
/// which take this many of its offsets at a time.
const SHARE: usize = 512;
/// The steps of finding the part of a product that falls in one such share, for one term.
const SEARCH_STEPS: u64 = 10;

/// An integer that is wide enough for all counts of one order.
pub(super) trait Count:
    Copy + Default + PartialEq + From<u8> + AddAssign + DivAssign + Mul<Output = Self> + Send + Sync
{
    /// The steps of one multiplication and one addition.
    const STEPS: u64;

    fn to_big(self) -> BigUint;

    fn residue(self) -> u64;
}

impl Count for u128 {
    const STEPS: u64 = 2;

    fn to_big(self) -> BigUint {
        self.into()
    }

    fn residue(self) -> u64 {
        residue::reduce((self & u128::from(PRIME)) + (self >> PRIME.count_ones()))
    }
}

impl Count for U256 {
    const STEPS: u64 = 6;

    fn to_big(self) -> BigUint {
        BigUint::from_bytes_le(&self.to_le_bytes())
    }

    fn residue(self) -> u64 {
        let ((high, low), unit_of_high) = (self.into_words(), residue::add(u128::MAX.residue(), 1));
        residue::add(residue::multiply(high.residue(), unit_of_high), low.residue())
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

    /// How many more numbers must be stored, below and above, to [cover](Self::cover) some offsets.
    #[inline]
    fn missing(&self, low: i64, end: i64) -> [usize; 2] {
        let own_low = if self.counts.is_empty() { low } else { self.low };
        [own_low - low, end - own_low - self.counts.len() as i64].map(|it| it.max(0) as usize)
    }

    /// Makes room for the offsets from `low` up to, and not including, `end`.
    #[inline]
    fn cover(&mut self, low: i64, end: i64) {
        let [below, above] = self.missing(low, end);
        if below + above > 0 {
            self.low = if self.counts.is_empty() { low } else { self.low.min(low) };
            self.counts.reserve_exact(below + above);
            self.counts.resize(self.counts.len() + below + above, N::default());
            self.counts.rotate_right(below);
        }
    }
}

impl<N: Count> ByOffset<N> {
    /// One forest, at the offset 0.
    pub fn one() -> Self {
        Self { low: 0, counts: smallvec![N::from(1)] }
    }

    /// The sum over all offsets.
    pub fn total(&self) -> N {
        let mut total = N::default();
        self.counts.iter().for_each(|&count| total += count);
        total
    }

    /// Pays for all of an array, and not only for its terms, since offsets may be far apart.
    #[inline]
    pub fn add_product(
        &mut self,
        Product { left, right, shift }: Product<N>,
        account: &mut Account,
    ) -> Result<(), Obstacle> {
        let Some((&(first, _), &(last, _))) = right.first().zip(right.last()) else {
            return Ok(());
        };
        let low = left.low + first + shift;
        let end = low + (last - first) + left.counts.len() as i64;
        let added: usize = self.missing(low, end).iter().sum();
        if added > 0 {
            // Growing may move the whole array. A single number is stored in place.
            let (length, size) = (self.counts.len() + added, size_of::<N>());
            let bytes = if length > 1 { added * size } else { 0 };
            account.spend(length as u64 * N::STEPS / 2 + bytes as u64 / 2, bytes)?;
            self.cover(low, end);
        }
        let base = self.low - shift;
        if left.counts.len() * right.len() <= MOST_ALONE {
            account.spend(left.counts.len() as u64 * (1 + right.len() as u64 * N::STEPS), 0)?;
            left.terms().for_each(|term| add_multiples(&mut self.counts, base, term, right));
            return Ok(());
        }
        account.spend(left.counts.len() as u64, 0)?;
        let (left, budget) = (Vec::from_iter(left.terms()), account.budget);
        pool::try_for_each(self.counts.chunks_mut(SHARE).enumerate(), |(share, sums)| {
            let (base, mut account) = (base + (share * SHARE) as i64, budget.account());
            for &term @ (offset, _) in &left {
                let [start, end] = [base, base + sums.len() as i64]
                    .map(|bound| right.partition_point(|other| offset + other.0 < bound));
                add_multiples(sums, base, term, &right[start..end]);
                account.spend(SEARCH_STEPS + (end - start) as u64 * N::STEPS, 0)?;
            }
            account.report()
        })
    }

    /// The multisets of 1, 2, ... `most` of these, by the sum of their offsets.
    ///
    /// Newton's identity gives them: with h(j) for the multisets of j, j h(j) is the sum over i of h(j - i)
    /// times this polynomial in x^i. For 1 + x, 2 h(2) = (1 + x)² + (1 + x²), so h(2) = 1 + x + x².
    pub fn multisets(&self, most: usize, account: &mut Account) -> Result<Vec<Terms<N>>, Obstacle> {
        let (mut multisets, terms) = (vec![Self::one()], Vec::from_iter(self.terms()));
        for size in 1..=most {
            let mut sum = Self::default();
            for (copies, rest) in (1..).zip(multisets.iter().rev()) {
                let power = Vec::from_iter(terms.iter().map(|&(it, count)| (it * copies, count)));
                sum.add_product(Product { left: rest, right: &power, shift: 0 }, account)?;
            }
            if size > 1 {
                let occurring = sum.counts.iter_mut().filter(|count| **count != N::default());
                occurring.for_each(|count| *count /= N::from(size as u8));
            }
            multisets.push(sum);
        }
        Ok(multisets[1..].iter().map(|multiset| multiset.terms().collect()).collect())
    }
}
