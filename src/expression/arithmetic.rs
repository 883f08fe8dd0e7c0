//! The operators on exact values. They define what [`kernels`](super::kernels) must agree with.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, One, Signed, ToPrimitive, Zero};

use super::error::{Fault, MOST_BITS};
use super::program::{Binary, Unary};
use crate::value::{Value, real};

type Outcome = Result<Value, Fault>;

/// Refuses what is not finite, or has too many digits.
pub(super) fn checked(value: Value) -> Outcome {
    match &value {
        Value::Real(real) if !real.is_finite() => Err(Fault::NotANumber),
        Value::Integer(integer) if integer.bits() > MOST_BITS => Err(Fault::TooLarge),
        _ => Ok(value),
    }
}

fn to_real(value: &Value) -> Result<f64, Fault> {
    Some(value.to_f64()).filter(|real| real.is_finite()).ok_or(Fault::NotANumber)
}

#[inline(always)]
pub(super) fn real_unary(unary: Unary, number: f64) -> f64 {
    match unary {
        Unary::Negate => -number,
        Unary::Abs => number.abs(),
        Unary::ToReal => number,
        Unary::Sqrt => number.sqrt(),
        Unary::Log => libm::log(number),
        Unary::Exp => libm::exp(number),
        Unary::Floor => real::floor(number),
        Unary::Ceil => -real::floor(-number),
        Unary::Nearest => real::round(number, 0),
        Unary::Round(digits) => real::round(number, digits),
    }
}

/// If either is NaN, so is the result.
#[inline(always)]
pub(super) fn real_binary(binary: Binary, left: f64, right: f64) -> f64 {
    match binary {
        Binary::Add => left + right,
        Binary::Subtract => left - right,
        Binary::Multiply => left * right,
        Binary::Divide => left / right,
        Binary::Quotient => real::floor(left / right),
        Binary::Remainder => real::remainder(left, right),
        Binary::Power => real::power(left, right),
        Binary::Min => real::smaller(left, right) + 0.0 * left,
        Binary::Max => real::larger(left, right) + 0.0 * left,
    }
}

pub(super) fn unary(unary: Unary, value: Value) -> Outcome {
    checked(match (unary, value) {
        (Unary::Negate, Value::Integer(integer)) => Value::Integer(-integer),
        (Unary::Abs, Value::Integer(integer)) => Value::Integer(integer.abs()),
        (
            Unary::Floor | Unary::Ceil | Unary::Nearest | Unary::Round(0..),
            whole @ Value::Integer(_),
        ) => whole,
        (Unary::Round(digits), Value::Integer(integer)) => {
            let unit = BigInt::from(10).pow(digits.unsigned_abs());
            let (units, rest) = integer.div_mod_floor(&unit);
            let is_up = rest * 2 + u8::from(units.is_odd()) > unit;
            Value::Integer((units + u8::from(is_up)) * unit)
        }
        (Unary::Log, Value::Integer(integer)) => {
            let (digits, shift) = real::scaled(&integer);
            Value::Real(libm::log(digits) + f64::from(shift) * std::f64::consts::LN_2)
        }
        (Unary::Floor | Unary::Ceil | Unary::Nearest, value) => Value::Integer(
            BigInt::from_f64(real_unary(unary, to_real(&value)?)).ok_or(Fault::NotANumber)?,
        ),
        (_, value) => Value::Real(real_unary(unary, to_real(&value)?)),
    })
}

pub(super) fn binary(binary: Binary, left: Value, right: Value) -> Outcome {
    let divides_by_zero = match binary {
        Binary::Divide | Binary::Quotient | Binary::Remainder => right.to_f64() == 0.0,
        Binary::Power => left.to_f64() == 0.0 && right.to_f64() < 0.0,
        _ => false,
    };
    checked(match (left, right) {
        _ if divides_by_zero => return Err(Fault::DivisionByZero),
        (Value::Integer(left), Value::Integer(right))
            if binary != Binary::Power || !right.is_negative() || left.bits() == 1 =>
        {
            Value::Integer(match binary {
                Binary::Add => left + right,
                Binary::Subtract => left - right,
                Binary::Multiply => left * right,
                Binary::Divide => return checked(Value::Real(real::quotient(&left, &right))),
                Binary::Quotient => left.div_floor(&right),
                Binary::Remainder => left.mod_floor(&right),
                Binary::Power => power(left, &right)?,
                Binary::Min => left.min(right),
                Binary::Max => left.max(right),
            })
        }
        (left, right) => Value::Real(real_binary(binary, to_real(&left)?, to_real(&right)?)),
    })
}

/// Refuses before the work, if the result is sure to be too large.
fn power(base: BigInt, exponent: &BigInt) -> Result<BigInt, Fault> {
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
