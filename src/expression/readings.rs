//! The numbers that are read off a sequence: exactly for one, and quickly for a column of them.

use num_bigint::BigInt;

use super::program::Reading;
use crate::invariant::{Lanes, Sequences, TREES};
use crate::value::real::{larger, smaller};
use crate::value::{LIMIT, Value, within};

pub(super) fn exact(reading: Reading, terms: &[BigInt]) -> Value {
    match reading {
        Reading::Len => Value::integer(terms.len()),
        Reading::Sum => Value::Integer(terms.iter().sum()),
        Reading::Max => Value::Integer(terms.iter().max().cloned().unwrap_or_default()),
        Reading::LogConcave => {
            Value::integer(terms.windows(3).all(|t| &t[1] * &t[1] >= &t[0] * &t[2]))
        }
        Reading::Unimodal => {
            let mut after_rise = terms.windows(2).skip_while(|pair| pair[0] <= pair[1]);
            Value::integer(after_rise.all(|pair| pair[0] >= pair[1]))
        }
    }
}

#[inline(always)]
fn each(make: impl Fn(usize) -> f64) -> Lanes {
    Lanes(std::array::from_fn(make))
}

/// Zeros at the end change no reading, since no invariant's last term is negative.
pub(super) fn quick(reading: Reading, sequences: &Sequences, column: &mut [f64]) {
    match reading {
        Reading::Len => sequences.read(
            column,
            #[inline(always)]
            |terms| len(terms),
        ),
        Reading::Sum => sequences.read(
            column,
            #[inline(always)]
            |terms| sum(terms),
        ),
        Reading::Max => sequences.read(
            column,
            #[inline(always)]
            |terms| max(terms),
        ),
        Reading::LogConcave => sequences.read(
            column,
            #[inline(always)]
            |terms| log_concave(terms),
        ),
        Reading::Unimodal => sequences.read(
            column,
            #[inline(always)]
            |terms| unimodal(terms),
        ),
    }
}

#[inline(always)]
fn len(terms: &[Lanes]) -> Lanes {
    let mut len = Lanes::ZERO;
    for (count, Lanes(terms)) in (1..).zip(terms) {
        len = each(|lane| {
            larger(len.0[lane], if terms[lane] == 0.0 { 0.0 } else { f64::from(count) })
        });
    }
    len
}

#[inline(always)]
fn sum(terms: &[Lanes]) -> Lanes {
    let mut sum = Lanes::ZERO;
    for Lanes(terms) in terms {
        sum = each(|lane| within(LIMIT, sum.0[lane] + terms[lane]));
    }
    sum
}

#[inline(always)]
fn max(terms: &[Lanes]) -> Lanes {
    let mut max = Lanes::ZERO;
    for Lanes(terms) in terms {
        max = each(|lane| larger(max.0[lane], terms[lane]));
    }
    max
}

/// Rounding keeps the order of two products, or makes them equal. So only a tie of large ones is in doubt.
#[inline(always)]
fn log_concave(terms: &[Lanes]) -> Lanes {
    // The integers' margins. A half is taken from that of each large square, so that its tie shows.
    let mut least = Lanes::ZERO;
    for t in terms.windows(3) {
        least = each(|lane| {
            let square = t[1].0[lane] * t[1].0[lane];
            let doubt = if square >= LIMIT { 0.5 } else { 0.0 };
            smaller(least.0[lane], square - t[0].0[lane] * t[2].0[lane] - doubt)
        });
    }
    each(|lane| if least.0[lane] == -0.5 { f64::NAN } else { f64::from(least.0[lane] == 0.0) })
}

#[inline(always)]
fn unimodal(terms: &[Lanes]) -> Lanes {
    // The greatest fall so far, and the greatest that is both a rise and an earlier fall.
    let (mut fell, mut rose_again) = (Lanes::ZERO, Lanes::ZERO);
    for half in [0, TREES / 2] {
        for t in terms.windows(2) {
            for lane in half..half + TREES / 2 {
                let rise = t[1].0[lane] - t[0].0[lane];
                rose_again.0[lane] = larger(rose_again.0[lane], smaller(rise, fell.0[lane]));
                fell.0[lane] = larger(fell.0[lane], -rise);
            }
        }
    }
    each(|lane| f64::from(rose_again.0[lane] == 0.0))
}

/// One row's term at an index, which counts from the end if it is negative.
#[inline]
pub(super) fn term(sequences: &Sequences, row: usize, index: f64) -> f64 {
    let Some(mut terms) = sequences.get(row).filter(|_| !index.is_nan()) else { return f64::NAN };
    match index < 0.0 {
        true => terms.rev().skip_while(|&term| term == 0.0).nth((-1.0 - index) as usize),
        false => terms.nth(index as usize),
    }
    .unwrap_or(0.0)
}

/// But for zeros at the end.
pub(super) fn same(
    mut left: impl Iterator<Item = f64>,
    mut right: impl Iterator<Item = f64>,
) -> bool {
    loop {
        match (left.next(), right.next()) {
            (None, None) => return true,
            (left, right) if left.unwrap_or(0.0) != right.unwrap_or(0.0) => return false,
            _ => {}
        }
    }
}
