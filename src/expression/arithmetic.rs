//! The operators on exact values. They define what [`kernels`](super::kernels) must agree with.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{FromPrimitive, One, Signed, ToPrimitive, Zero};

use super::program::{Binary, Unary};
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
        (Unary::Convert(Type::Rough), value) => Exact::Rough(finite_double(&value)?),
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
        Binary::Min => smaller(left, right) + 0.0 * left,
        Binary::Max => larger(left, right) + 0.0 * left,
    }
}
