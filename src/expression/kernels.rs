//! The operators on columns of quick values. Most are single loops that the compiler vectorises.

use super::arithmetic::{rough_binary, rough_unary};
use super::program::{Binary, Comparison, Unary};
use crate::kernel::accelerated;
use crate::value::estimate::Estimate;
use crate::value::rough::close;
use crate::value::{LIMIT, Type, within};

/// Sets each of `column` to `$result`, an expression in the numbers of one row of the two inputs.
macro_rules! map {
    ($column:expr, $inputs:expr, |$left:pat_param, $right:pat_param| $result:expr) => {
        accelerated(
            $column,
            #[inline(always)]
            |column| {
                let [lefts, rights]: [&[f64]; 2] = $inputs;
                for (result, (&$left, &$right)) in column.iter_mut().zip(lefts.iter().zip(rights)) {
                    *result = $result;
                }
            },
        )
    };
}

/// An operator on integers or rough reals. `kinds` are the types of the input and of the result.
pub(super) fn unary(unary: Unary, kinds: [Type; 2], input: &[f64], column: &mut [f64]) {
    let limit = kinds[1].limit();
    macro_rules! each {
        ($unary:expr) => {
            map!(column, [input; 2], |number, _| within(limit, rough_unary($unary, number)))
        };
    }
    match (unary, kinds[0]) {
        (Unary::Negate, _) => each!(Unary::Negate),
        (Unary::Abs, _) => each!(Unary::Abs),
        (Unary::Round(places @ ..0), Type::Integer) => {
            map!(column, [input; 2], |number, _| within(
                limit,
                Estimate::exact(number).round_to(places).value
            ));
        }
        (Unary::Convert(_), _) | (_, Type::Integer) => column.copy_from_slice(input),
        (Unary::Sqrt, _) => each!(Unary::Sqrt),
        (Unary::Floor, _) => each!(Unary::Floor),
        (Unary::Ceil, _) => each!(Unary::Ceil),
        (Unary::Nearest, _) => each!(Unary::Nearest),
        (Unary::Round(places), _) => each!(Unary::Round(places)),
        (Unary::Log | Unary::Exp | Unary::Sin | Unary::Cos | Unary::Factorial, _) => {
            unreachable!("they are applied a row at a time")
        }
    }
}

/// An operator on integers or rough reals. A power must be a square.
pub(super) fn binary(binary: Binary, kind: Type, inputs: [&[f64]; 2], column: &mut [f64]) {
    let limit = kind.limit();
    macro_rules! each {
        ($binary:expr) => {
            map!(column, inputs, |left, right| within(limit, rough_binary($binary, left, right)))
        };
    }
    match (binary, kind) {
        (Binary::Add, _) => each!(Binary::Add),
        (Binary::Subtract, _) => each!(Binary::Subtract),
        (Binary::Multiply, _) => each!(Binary::Multiply),
        (Binary::Divide, _) => each!(Binary::Divide),
        (Binary::Min, _) => each!(Binary::Min),
        (Binary::Max, _) => each!(Binary::Max),
        (Binary::Power, _) => self::binary(Binary::Multiply, kind, [inputs[0]; 2], column),
        (Binary::Quotient, Type::Integer) => {
            map!(column, inputs, |left, right| within(limit, (left / right).floor()))
        }
        (Binary::Remainder, Type::Integer) => {
            map!(column, inputs, |left, right| left - right * (left / right).floor())
        }
        (Binary::Comb, _) => unreachable!("it is applied a row at a time"),
        (Binary::Quotient, _) => each!(Binary::Quotient),
        (Binary::Remainder, _) => each!(Binary::Remainder),
    }
}

/// The quick power of two quick integers. It is NaN for most negative exponents, which give reals.
pub(super) fn integer_power(base: f64, exponent: f64) -> f64 {
    if base.abs() == 1.0 {
        return if exponent as i64 & 1 == 1 { base } else { 1.0 } + 0.0 * exponent;
    }
    let power = (0.0..64.0).contains(&exponent).then(|| (base as i64).checked_pow(exponent as u32));
    power.flatten().map_or(f64::NAN, |power| within(LIMIT, power as f64 + 0.0 * base))
}

/// The quick factorial of a quick integer. That of 18 is the first that is too large.
pub(super) fn factorial(number: f64) -> f64 {
    if (0.0..18.0).contains(&number) {
        (1..=number as u8).map(f64::from).product()
    } else {
        f64::NAN
    }
}

/// The quick binomial coefficient of two quick integers.
pub(super) fn comb(all: f64, chosen: f64) -> f64 {
    match all >= 0.0 && chosen >= 0.0 {
        true if chosen > all => 0.0,
        // With more factors it would be too large, and each step's product must be exact.
        true if chosen.min(all - chosen) < 32.0 => (1..=chosen.min(all - chosen) as u8)
            .map(f64::from)
            .fold(1.0, |ways, step| within(LIMIT, ways * (all + 1.0 - step)) / step),
        _ => f64::NAN,
    }
}

/// A comparison as a function of two numbers and of whether they are equal: 1, 0, or NaN if either is.
#[inline(always)]
pub(super) fn outcome_of(comparison: Comparison) -> impl Fn(f64, f64, bool) -> f64 + Copy {
    use std::cmp::Ordering::{Equal, Greater, Less};
    let [less, equal, greater] = [Less, Equal, Greater].map(|it| f64::from(comparison.holds(it)));
    move |left, right, is_equal| {
        let apart = if left < right { less } else { f64::NAN };
        let apart = if left > right { greater } else { apart };
        if is_equal { equal } else { apart }
    }
}

/// Compares the doubles as they are, or if `kind` is rough, within the tolerance.
pub(super) fn compare(comparison: Comparison, kind: Type, inputs: [&[f64]; 2], column: &mut [f64]) {
    let outcome = outcome_of(comparison);
    match kind {
        Type::Rough => map!(column, inputs, |left, right| outcome(left, right, close(left, right))),
        _ => map!(column, inputs, |left, right| outcome(left, right, left == right)),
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
