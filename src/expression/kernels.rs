//! The operators on columns of quick values. Most are single loops that the compiler vectorises.

use super::arithmetic::{real_binary, real_unary};
use super::program::{Binary, Comparison, Unary};
use crate::kernel::accelerated;
use crate::value::real::close;
use crate::value::{LIMIT, Type, within};

#[inline(always)]
fn map(column: &mut [f64], left: &[f64], right: &[f64], with: impl Fn(f64, f64) -> f64) {
    accelerated(
        column,
        #[inline(always)]
        |column| {
            for (result, (&left, &right)) in column.iter_mut().zip(left.iter().zip(right)) {
                *result = with(left, right);
            }
        },
    );
}

/// The operators that are too slow to run on rows that nobody wants.
pub(super) fn slow_unary(unary: Unary) -> Option<fn(f64) -> f64> {
    match unary {
        Unary::Log => Some(|number| within(f64::INFINITY, real_unary(Unary::Log, number))),
        Unary::Exp => Some(|number| within(f64::INFINITY, real_unary(Unary::Exp, number))),
        _ => None,
    }
}

/// `exponent` is known if it is the same for all trees.
pub(super) fn slow_binary(
    binary: Binary,
    kind: Type,
    exponent: Option<f64>,
) -> Option<fn(f64, f64) -> f64> {
    match kind {
        _ if binary != Binary::Power || exponent == Some(2.0) => None,
        Type::Integer => Some(|base, exponent| {
            if base.abs() == 1.0 {
                return if exponent as i64 & 1 == 1 { base } else { 1.0 } + 0.0 * exponent;
            }
            let power =
                (0.0..64.0).contains(&exponent).then(|| (base as i64).checked_pow(exponent as u32));
            power.flatten().map_or(f64::NAN, |power| within(LIMIT, power as f64 + 0.0 * base))
        }),
        _ => {
            Some(|base, exponent| within(f64::INFINITY, real_binary(Binary::Power, base, exponent)))
        }
    }
}

/// `kinds` are those of the input and of the result.
pub(super) fn unary(unary: Unary, kinds: [Type; 2], input: &[f64], column: &mut [f64]) {
    let limit = kinds[1].limit();
    macro_rules! each {
        ($unary:expr) => {
            map(
                column,
                input,
                input,
                #[inline(always)]
                |number, _| within(limit, real_unary($unary, number)),
            )
        };
    }
    match (unary, kinds[0]) {
        (Unary::Negate, _) => each!(Unary::Negate),
        (Unary::Abs, _) => each!(Unary::Abs),
        (Unary::Sqrt, _) => each!(Unary::Sqrt),
        // Beyond this, the tolerance for halves could reach an integer that is none.
        (Unary::Round(..0), Type::Integer) => {
            map(column, input, input, |number, _| {
                within(limit, real_unary(unary, within(1e11, number)))
            });
        }
        (Unary::ToReal, _) | (_, Type::Integer) => column.copy_from_slice(input),
        (Unary::Floor, _) => each!(Unary::Floor),
        (Unary::Ceil, _) => each!(Unary::Ceil),
        (Unary::Nearest, _) => each!(Unary::Nearest),
        (Unary::Round(digits), _) => each!(Unary::Round(digits)),
        (Unary::Log | Unary::Exp, _) => unreachable!("they are slow"),
    }
}

pub(super) fn binary(binary: Binary, kind: Type, [left, right]: [&[f64]; 2], column: &mut [f64]) {
    let limit = kind.limit();
    macro_rules! each {
        ($binary:expr) => {
            map(
                column,
                left,
                right,
                #[inline(always)]
                |left, right| within(limit, real_binary($binary, left, right)),
            )
        };
    }
    match (binary, kind) {
        (Binary::Add, _) => each!(Binary::Add),
        (Binary::Subtract, _) => each!(Binary::Subtract),
        (Binary::Multiply, _) => each!(Binary::Multiply),
        (Binary::Divide, _) => each!(Binary::Divide),
        (Binary::Min, _) => each!(Binary::Min),
        (Binary::Max, _) => each!(Binary::Max),
        // Any other power is slow.
        (Binary::Power, _) => self::binary(Binary::Multiply, kind, [left, left], column),
        (Binary::Quotient, Type::Integer) => {
            map(
                column,
                left,
                right,
                #[inline(always)]
                |left, right| within(limit, (left / right).floor()),
            );
        }
        (Binary::Remainder, Type::Integer) => {
            map(
                column,
                left,
                right,
                #[inline(always)]
                |left, right| left - right * (left / right).floor(),
            );
        }
        (Binary::Quotient, _) => each!(Binary::Quotient),
        (Binary::Remainder, _) => each!(Binary::Remainder),
    }
}

/// `kind` is real if either side is.
pub(super) fn compare(
    comparison: Comparison,
    kind: Type,
    [left, right]: [&[f64]; 2],
    column: &mut [f64],
) {
    use std::cmp::Ordering::{Equal, Greater, Less};
    let [less, equal, greater] =
        [Less, Equal, Greater].map(|ordering| f64::from(comparison.holds(ordering)));
    let outcome = move |left: f64, right: f64, is_equal| {
        let apart = if left < right { less } else { f64::NAN };
        let apart = if left > right { greater } else { apart };
        if is_equal { equal } else { apart }
    };
    match kind {
        Type::Real => map(
            column,
            left,
            right,
            #[inline(always)]
            |left, right| outcome(left, right, close(left, right)),
        ),
        _ => map(
            column,
            left,
            right,
            #[inline(always)]
            |left, right| outcome(left, right, left == right),
        ),
    }
}

pub(super) fn choose([conditions, then, otherwise]: [&[f64]; 3], column: &mut [f64]) {
    accelerated(
        column,
        #[inline(always)]
        |column| {
            let branches = then.iter().zip(otherwise);
            for ((result, &condition), (&then, &otherwise)) in
                column.iter_mut().zip(conditions).zip(branches)
            {
                *result = if condition == 0.0 { otherwise } else { then } + 0.0 * condition;
            }
        },
    );
}
