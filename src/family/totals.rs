//! The numbers of unfiltered trees, by formula, for orders too large to generate.

use num_bigint::BigUint;

use crate::error::Error;
use crate::tree::Kind;

const MAX_COUNTED_ORDER: usize = 1000;

/// The numbers of trees of the orders 1 to `last_order`, which may be up to 1,000.
///
/// These are OEIS A000055 (free) and A000081 (rooted).
///
/// # Errors
/// If `last_order` is 0 or above 1,000.
///
/// ```
/// use alltrees::{Kind, tree_counts};
/// let counts = tree_counts(Kind::Free, 30)?;
/// assert_eq!(counts[29], 14_830_871_802u64.into());
/// # Ok::<(), alltrees::Error>(())
/// ```
pub fn tree_counts(kind: Kind, last_order: usize) -> Result<Vec<BigUint>, Error> {
    if !(1..=MAX_COUNTED_ORDER).contains(&last_order) {
        return Err(Error::Order { order: last_order, max: MAX_COUNTED_ORDER });
    }
    let rooted = rooted_counts(last_order);
    let of_order = |order: usize| match kind {
        Kind::Rooted => rooted[order].clone(),
        Kind::Free => free_count(&rooted, order),
    };
    Ok((1..=last_order).map(of_order).collect())
}

/// By order from 0. With s(k) the sum of d r(d) over the divisors d of k,
/// (n - 1) r(n) is the sum of s(k) r(n - k).
fn rooted_counts(last_order: usize) -> Vec<BigUint> {
    let mut rooted = vec![BigUint::ZERO, 1u8.into()];
    let mut divisor_sums = vec![BigUint::ZERO];
    for order in 2..=last_order {
        let size = order - 1;
        let divisors = (1..=size).filter(|&divisor| size.is_multiple_of(divisor));
        divisor_sums.push(divisors.map(|divisor| &rooted[divisor] * divisor).sum());
        let sum: BigUint = (1..=size).map(|k| &divisor_sums[k] * &rooted[order - k]).sum();
        rooted.push(sum / size);
    }
    rooted
}

/// Otter's formula: the rooted trees, less the unordered pairs of unlike rooted trees of that total.
fn free_count(rooted: &[BigUint], order: usize) -> BigUint {
    let mut pairs: BigUint = (1..order.div_ceil(2)).map(|k| &rooted[k] * &rooted[order - k]).sum();
    if order.is_multiple_of(2) {
        let halves = &rooted[order / 2];
        pairs += halves * (halves - 1u8) / 2u8;
    }
    &rooted[order] - pairs
}
