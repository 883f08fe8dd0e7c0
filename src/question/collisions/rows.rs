//! Filtering lists of rows without branches that the processor cannot predict.

use wide::{i16x16, u16x16};

use crate::kernel::accelerated;

/// Keeps the rows, with their fingerprints, for which `stays` holds. It tests 64 before it moves any, so
/// that no test waits for another.
#[inline(always)]
pub(super) fn retain(
    rows: &mut Vec<u32>,
    fingerprints: &mut Vec<u64>,
    stays: impl Fn(u32, u64) -> bool,
) {
    let mut kept = 0;
    for first in (0..rows.len()).step_by(64) {
        let end = rows.len().min(first + 64);
        let pairs = rows[first..end].iter().zip(&fingerprints[first..end]).rev();
        let wanted = pairs.fold(0, |wanted, (&row, &fingerprint)| {
            2 * wanted + u64::from(stays(row, fingerprint))
        });
        if kept == first && wanted == u64::MAX >> (first + 64 - end) {
            kept = end;
            continue;
        }
        for at in ones(wanted) {
            (rows[kept], fingerprints[kept]) = (rows[first + at], fingerprints[first + at]);
            kept += 1;
        }
    }
    rows.truncate(kept);
    fingerprints.truncate(kept);
}

/// The positions of the bits that are set, ascending.
#[inline(always)]
fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let at = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        at
    })
}

/// Appends to `rows` each row whose value is from `low` to `high`. It pads the column, and uses `scratch`
/// as scratch space.
pub(super) fn select_between(
    column: &mut Vec<u16>,
    [low, high]: [u16; 2],
    scratch: &mut Vec<u32>,
    rows: &mut Vec<u32>,
) {
    const AT_ONCE: usize = 8;
    let (len, span) = (column.len(), u16x16::splat(high - low));
    column.resize(len.next_multiple_of(64), 0);
    scratch.resize(scratch.len().max(column.len() + AT_ONCE), 0);
    let count = accelerated(
        &mut scratch[..],
        #[inline(always)]
        |scratch| {
            let mut count = 0;
            for (first, values) in (0u32..).step_by(64).zip(column.as_chunks::<64>().0) {
                let mut wanted = 0;
                for (quarter, &values) in values.as_chunks::<16>().0.iter().enumerate() {
                    let excess = (u16x16::new(values) - u16x16::splat(low)).saturating_sub(span);
                    let is_within = bytemuck::cast::<_, i16x16>(excess).simd_eq(i16x16::ZERO);
                    wanted |= u64::from(is_within.to_bitmask()) << (16 * quarter);
                }
                wanted &= u64::MAX >> (first as usize + 64).saturating_sub(len);
                // Writing a few too many costs less than a loop whose end cannot be foreseen.
                let (mut at, end) = (count, count + wanted.count_ones() as usize);
                while at == count || at < end {
                    for row in &mut scratch[at..at + AT_ONCE] {
                        *row = first + wanted.trailing_zeros();
                        wanted &= wanted.wrapping_sub(1);
                    }
                    at += AT_ONCE;
                }
                count = end;
            }
            count
        },
    );
    rows.extend_from_slice(&scratch[..count]);
}
