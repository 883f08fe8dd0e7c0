//! Looking through a column. `rows` says which count, and `None` means all.

use crate::kernel::accelerated;
use crate::value::{larger, smaller};

/// Shows `visit` each of `rows`, or each of `all` rows.
#[inline(always)]
pub(crate) fn each(rows: Option<&[u32]>, all: usize, mut visit: impl FnMut(usize)) {
    match rows {
        Some(rows) => rows.iter().for_each(|&row| visit(row as usize)),
        None => (0..all).for_each(visit),
    }
}

/// Whether any value of the column is `wanted`.
#[inline]
pub(crate) fn any(column: &[f64], wanted: impl Fn(f64) -> bool) -> bool {
    accelerated(
        &mut (),
        #[inline(always)]
        |()| {
            column.iter().fold(0, |any, &value| any | u64::from(wanted(value)).wrapping_neg()) != 0
        },
    )
}

/// Sets `selected` to those of `rows`, or of all rows, whose value is `wanted`.
#[inline]
pub(crate) fn select(
    column: &[f64],
    rows: Option<&[u32]>,
    selected: &mut Vec<u32>,
    wanted: impl Fn(f64) -> bool,
) {
    selected.resize(column.len(), 0);
    let (room, mut count) = (&mut selected[..], 0);
    let mut offer = |row: u32, value| {
        room[count] = row;
        count += usize::from(wanted(value));
    };
    match rows {
        Some(rows) => rows.iter().for_each(|&row| offer(row, column[row as usize])),
        None => (0..).zip(column).for_each(|(row, &value)| offer(row, value)),
    }
    selected.truncate(count);
}

/// How many of `rows`, or of all rows, have a value that is `wanted`.
#[inline]
pub(crate) fn count(column: &[f64], rows: Option<&[u32]>, wanted: impl Fn(f64) -> bool) -> usize {
    match rows {
        Some(rows) => rows.iter().filter(|&&row| wanted(column[row as usize])).count(),
        None => accelerated(
            &mut (),
            #[inline(always)]
            |()| column.iter().filter(|&&value| wanted(value)).count(),
        ),
    }
}

/// The least and the greatest of some values, none of which is NaN.
pub(crate) fn bounds(column: &[f64], rows: Option<&[u32]>) -> [f64; 2] {
    const WIDTH: usize = 16;
    let widen = |[low, high]: [f64; 2], value: f64| [smaller(low, value), larger(high, value)];
    let none = [f64::INFINITY, f64::NEG_INFINITY];
    let (Some(&last), None) = (column.last_chunk::<WIDTH>(), rows) else {
        return match rows {
            Some(rows) => rows.iter().map(|&row| column[row as usize]).fold(none, widen),
            None => column.iter().copied().fold(none, widen),
        };
    };
    let mut ends = (last, last);
    accelerated(
        &mut ends,
        #[inline(always)]
        |(lows, highs)| {
            for values in column.as_chunks::<WIDTH>().0 {
                *lows = std::array::from_fn(|at| smaller(lows[at], values[at]));
                *highs = std::array::from_fn(|at| larger(highs[at], values[at]));
            }
        },
    );
    [ends.0.into_iter().fold(none[0], smaller), ends.1.into_iter().fold(none[1], larger)]
}
