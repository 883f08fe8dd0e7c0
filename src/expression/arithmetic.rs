//! The operators on exact values. They define what [`kernels`](super::kernels) must agree with.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{FromPrimitive, One, Signed, ToPrimitive, Zero};

use super::program::{Binary, Unary};
use crate::value::estimate::Estimate;
use crate::value::exact::Exact;
use crate::value::fault::{Fault, MOST_BITS};
use crate::value::real::Real;
use crate::value::rough::{self, TOLERANCE};
use crate::value::{Type, larger, smaller};

type ExactResult = Result<Exact, Fault>;

/// Refuses a real that is beyond any double, and an integer that has too many digits.
pub(super) fn checked(value: Exact) -> ExactResult {
    match value {
        Exact::Real(real) => real.finite().map(Exact::Real),
        Exact::Rough(double) if !double.is_finite() => Err(Fault::NotANumber),
        Exact::Integer(integer) if integer.bits() > MOST_BITS => Err(Fault::TooLarge),
        _ => Ok(value),
    }
}

fn finite_double(value: &Exact) -> Result<f64, Fault> {
    Some(value.to_rough()?).filter(|double| double.is_finite()).ok_or(Fault::NotANumber)
}

/// Orders two numbers or two sequences. If one is rough, close numbers are equal.
pub(super) fn compare(left: &Exact, right: &Exact) -> Result<Ordering, Fault> {
    if left.is_close(right)? { Ok(Ordering::Equal) } else { left.compare_strictly(right) }
}

pub(super) fn unary(unary: Unary, value: Exact) -> ExactResult {
    checked(match (unary, value) {
        (Unary::Factorial, Exact::Integer(integer)) => Exact::Integer(factorial(&integer)?),
        (Unary::Factorial, _) => return Err(Fault::NotAnInteger),
        (Unary::Convert(Type::Rough), value) => Exact::Rough(finite_double(&value)?),
        (Unary::Convert(Type::Real), Exact::Rough(double)) => Exact::Real(Real::double(double)),
        (Unary::Floor | Unary::Ceil | Unary::Nearest, Exact::Rough(double)) => {
            Exact::Integer(BigInt::from_f64(rough_unary(unary, double)).ok_or(Fault::NotANumber)?)
        }
        (_, Exact::Rough(double)) => Exact::Rough(rough_unary(unary, double)),
        (Unary::Negate, Exact::Integer(integer)) => Exact::Integer(-integer),
        (Unary::Abs, Exact::Integer(integer)) => Exact::Integer(integer.abs()),
        (
            Unary::Floor | Unary::Ceil | Unary::Nearest | Unary::Round(0..),
            whole @ Exact::Integer(_),
        ) => whole,
        (Unary::Round(places), Exact::Integer(integer)) => {
            let unit = BigInt::from(10).pow(places.unsigned_abs());
            let (units, rest) = integer.div_mod_floor(&unit);
            let is_up = rest * 2 + u8::from(units.is_odd()) > unit;
            Exact::Integer((units + u8::from(is_up)) * unit)
        }
        (_, value) => real_unary(unary, value.to_real())?,
    })
}

fn real_unary(unary: Unary, real: Real) -> ExactResult {
    Ok(match unary {
        Unary::Negate => Exact::Real(real.negate()),
        Unary::Abs => Exact::Real(real.abs()),
        Unary::Convert(_) => Exact::Real(real),
        Unary::Sqrt => Exact::Real(real.sqrt()?),
        Unary::Log => Exact::Real(real.log()?),
        Unary::Exp => Exact::Real(real.exp()?),
        Unary::Sin => Exact::Real(real.sin()),
        Unary::Cos => Exact::Real(real.cos()),
        Unary::Factorial => return Err(Fault::NotAnInteger),
        Unary::Floor => Exact::Integer(real.floor()?.0),
        Unary::Ceil => Exact::Integer(-real.negate().floor()?.0),
        Unary::Nearest => Exact::Integer(real.round()?),
        Unary::Round(places) => Exact::Real(real.round_to(places)?),
    })
}

#[inline(always)]
pub(super) fn rough_unary(unary: Unary, number: f64) -> f64 {
    match unary {
        Unary::Negate => -number,
        Unary::Abs => number.abs(),
        Unary::Convert(_) => number,
        Unary::Sqrt => number.sqrt(),
        Unary::Log => libm::log(number),
        Unary::Exp => libm::exp(number),
        Unary::Sin => libm::sin(number),
        Unary::Cos => libm::cos(number),
        Unary::Factorial => f64::NAN,
        Unary::Floor => rough::floor(number),
        Unary::Ceil => -rough::floor(-number),
        Unary::Nearest => rough::round(number, 0, TOLERANCE),
        Unary::Round(places) => rough::round(number, places, TOLERANCE),
    }
}

pub(super) fn binary(binary: Binary, left: Exact, right: Exact) -> ExactResult {
    checked(match (left, right) {
        (Exact::Integer(left), Exact::Integer(right)) => integer_binary(binary, left, right)?,
        (left @ Exact::Rough(_), right) | (left, right @ Exact::Rough(_)) => {
            let (left, right) = (finite_double(&left)?, finite_double(&right)?);
            match binary {
                Binary::Divide | Binary::Quotient | Binary::Remainder if right == 0.0 => {
                    return Err(Fault::DivisionByZero);
                }
                Binary::Power if left == 0.0 && right < 0.0 => return Err(Fault::DivisionByZero),
                _ => Exact::Rough(rough_binary(binary, left, right)),
            }
        }
        (left, right) => Exact::Real(real_binary(binary, &left.to_real(), &right.to_real())?),
    })
}

/// The sum, product, least or greatest of terms of type `kind`. A real has the double of a plain loop.
pub(super) fn combine_all(operator: Binary, kind: Type, mut terms: Vec<Exact>) -> ExactResult {
    if matches!(operator, Binary::Add | Binary::Multiply) {
        let identity = Exact::integer(operator == Binary::Multiply);
        terms.insert(
            0,
            if kind.is_real() { unary(Unary::Convert(kind), identity)? } else { identity },
        );
    }
    let (first, others) = terms.split_first().ok_or(Fault::NoItems)?;
    if terms.iter().map(Exact::kind).max() != Some(Type::Real) {
        return others
            .iter()
            .try_fold(first.clone(), |result, term| binary(operator, result, term.clone()));
    }
    let estimate = others.iter().map(Exact::estimate).fold(
        first.estimate(),
        match operator {
            Binary::Add => Estimate::add,
            Binary::Multiply => Estimate::multiply,
            Binary::Min => Estimate::min,
            _ => Estimate::max,
        },
    );
    checked(Exact::Real(in_halves(operator, &terms)?.with_estimate(estimate)))
}

/// Combines the terms of each half first, so that the formula does not nest deeply.
fn in_halves(operator: Binary, terms: &[Exact]) -> Result<Real, Fault> {
    match terms.split_at(terms.len() / 2) {
        ([], [only]) => Ok(only.to_real()),
        (left, right) => {
            real_binary(operator, &in_halves(operator, left)?, &in_halves(operator, right)?)
        }
    }
}

fn integer_binary(binary: Binary, left: BigInt, right: BigInt) -> ExactResult {
    Ok(Exact::Integer(match binary {
        Binary::Divide | Binary::Quotient | Binary::Remainder if right.is_zero() => {
            return Err(Fault::DivisionByZero);
        }
        Binary::Add => left + right,
        Binary::Subtract => left - right,
        Binary::Multiply => left * right,
        Binary::Quotient => left.div_floor(&right),
        Binary::Remainder => left.mod_floor(&right),
        Binary::Min => left.min(right),
        Binary::Max => left.max(right),
        Binary::Comb => comb(&left, &right)?,
        Binary::Power if !right.is_negative() || left.bits() == 1 => integer_power(left, &right)?,
        Binary::Divide if left.bits().max(right.bits()) > 52 => {
            return Ok(Exact::Real(Real::ratio(BigRational::new(left, right))));
        }
        Binary::Divide | Binary::Power => {
            return real_binary(binary, &Real::integer(&left), &Real::integer(&right))
                .map(Exact::Real);
        }
    }))
}

/// Refuses before the work, if the result is sure to be too large.
fn integer_power(base: BigInt, exponent: &BigInt) -> Result<BigInt, Fault> {
    if base.bits() <= 1 && !exponent.is_zero() {
        return Ok(if exponent.is_odd() { base } else { base.abs() });
    }
    match exponent.to_u32() {
        Some(0) => Ok(BigInt::one()),
        Some(exponent) if (base.bits() - 1) * u64::from(exponent) < MOST_BITS => {
            Ok(base.pow(exponent))
        }
        _ => Err(Fault::TooLarge),
    }
}

fn factorial(number: &BigInt) -> Result<BigInt, Fault> {
    match number.to_u64() {
        _ if number.is_negative() => Err(Fault::NotANumber),
        // Each factor adds more than eight bits on average, once there are this many.
        Some(number) if number < MOST_BITS / 8 => Ok((1..=number).map(BigInt::from).product()),
        _ => Err(Fault::TooLarge),
    }
}

/// As in Python, it is 0 if more are chosen than there are.
fn comb(all: &BigInt, chosen: &BigInt) -> Result<BigInt, Fault> {
    if all.is_negative() || chosen.is_negative() {
        return Err(Fault::NotANumber);
    }
    let factors = (all - chosen).min(chosen.clone());
    let mut ways = BigInt::from(!factors.is_negative());
    // The result at least doubles with each factor, so a long loop ends at the limit.
    for step in (1u64..).take_while(|&step| BigInt::from(step) <= factors) {
        ways = ways * (all + 1u8 - step) / step;
        if ways.bits() > MOST_BITS {
            return Err(Fault::TooLarge);
        }
    }
    Ok(ways)
}

fn real_binary(binary: Binary, left: &Real, right: &Real) -> Result<Real, Fault> {
    let quotient = || Ok(Real::integer(&left.divide(right)?.floor()?.0));
    Ok(match binary {
        Binary::Add => left.add(right),
        Binary::Subtract => left.subtract(right),
        Binary::Multiply => left.multiply(right),
        Binary::Divide => left.divide(right)?,
        Binary::Quotient => quotient()?,
        Binary::Remainder => left.subtract(&right.multiply(&quotient()?)),
        Binary::Power => left.power(right)?,
        Binary::Comb => return Err(Fault::NotAnInteger),
        Binary::Min => left.min(right),
        Binary::Max => left.max(right),
    })
}

/// If either number is NaN, so is the result.
#[inline(always)]
pub(super) fn rough_binary(binary: Binary, left: f64, right: f64) -> f64 {
    match binary {
        Binary::Add => left + right,
        Binary::Subtract => left - right,
        Binary::Multiply => left * right,
        Binary::Divide => left / right,
        Binary::Quotient => rough::floor(left / right),
        Binary::Remainder => rough::remainder(left, right),
        Binary::Power => rough::power(left, right),
        Binary::Comb => f64::NAN,
        Binary::Min => smaller(left, right) + 0.0 * left,
        Binary::Max => larger(left, right) + 0.0 * left,
    }
}
