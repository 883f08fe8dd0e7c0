//! Filtering lists of rows without branches that the processor cannot predict.

use std::ops::RangeInclusive;

use wide::{i16x16, u16x16};

use crate::kernel::accelerated;

/// Keeps the rows, with their fingerprints, for which `keep` holds. Rows are tested 64 at a time before any
/// is moved, so that no test waits for another.
#[inline(always)]
pub(super) fn retain(
    rows: &mut Vec<u32>,
    fingerprints: &mut Vec<u64>,
    keep: impl Fn(u32, u64) -> bool,
) {
    let mut kept = 0;
    for first in (0..rows.len()).step_by(64) {
        let end = rows.len().min(first + 64);
        let pairs = rows[first..end].iter().zip(&fingerprints[first..end]).rev();
        let mask = pairs
            .fold(0, |mask, (&row, &fingerprint)| 2 * mask + u64::from(keep(row, fingerprint)));
        if kept == first && mask == u64::MAX >> (first + 64 - end) {
            kept = end;
            continue;
        }
        for at in set_bits(mask) {
            (rows[kept], fingerprints[kept]) = (rows[first + at], fingerprints[first + at]);
            kept += 1;
        }
    }
    rows.truncate(kept);
    fingerprints.truncate(kept);
}

/// The positions of the bits that are set, ascending.
#[inline(always)]
fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let at = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        at
    })
}

/// Appends to `rows` each row whose value in `column` is in `range`. The column is padded to a multiple of
/// 64.
pub(super) fn select_between(
    column: &mut Vec<u16>,
    range: RangeInclusive<u16>,
    scratch: &mut Vec<u32>,
    rows: &mut Vec<u32>,
) {
    const ROWS_PER_WRITE: usize = 8;
    let (low, high) = range.into_inner();
    let (len, span) = (column.len(), u16x16::splat(high - low));
    column.resize(len.next_multiple_of(64), 0);
    scratch.resize(scratch.len().max(column.len() + ROWS_PER_WRITE), 0);
    let count = accelerated(
        &mut scratch[..],
        #[inline(always)]
        |scratch| {
            let mut count = 0;
            for (first, values) in (0u32..).step_by(64).zip(column.as_chunks::<64>().0) {
                let mut mask = 0;
                for (quarter, &values) in values.as_chunks::<16>().0.iter().enumerate() {
                    let excess = (u16x16::new(values) - u16x16::splat(low)).saturating_sub(span);
                    let is_within = bytemuck::cast::<_, i16x16>(excess).simd_eq(i16x16::ZERO);
                    mask |= u64::from(is_within.to_bitmask()) << (16 * quarter);
                }
                mask &= u64::MAX >> (first as usize + 64).saturating_sub(len);
                // Writing a few rows too many costs less than a loop whose end cannot be predicted.
                let (mut at, end) = (count, count + mask.count_ones() as usize);
                while at == count || at < end {
                    for row in &mut scratch[at..at + ROWS_PER_WRITE] {
                        *row = first + mask.trailing_zeros();
                        mask &= mask.wrapping_sub(1);
                    }
                    at += ROWS_PER_WRITE;
                }
                count = end;
            }
            count
        },
    );
    rows.extend_from_slice(&scratch[..count]);
}
