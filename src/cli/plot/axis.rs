//! From exact values to the doubles that are drawn.
//!
//! Doubles cannot tell 10^20 + 2 from 10^20 + 7, or 1e-500 from 0. An axis with such values is measured from an
//! origin, or in a tiny unit, and its name says so: `10**20+leaves − 100000000000000000000`.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use super::bins::{LARGEST, short};
use crate::Value;
use crate::value::decimal::{general_format, parse, power_of_ten};

/// Values that are nearer each other than this share of their size would have labels that look alike.
const NARROW: f64 = 1e-9;

pub struct Axis {
    pub name: String,
    /// A value is drawn as its distance from `origin`, in units of ten to the `unit`.
    origin: BigRational,
    unit: i64,
}

/// The number that a value is printed as.
fn printed(value: &Value) -> BigRational {
    parse(&value.to_string()).unwrap_or_default()
}

/// The power of ten of the first digit of a number that is not 0, or 1 less.
fn leading_place(number: &BigRational) -> i64 {
    let digits = |integer: &BigInt| integer.magnitude().to_string().len() as i64;
    digits(number.numer()) - digits(number.denom()) - 1
}

/// All the digits of a number that has finitely many.
fn in_full(number: &BigRational) -> String {
    // The denominator has only the factors 2 and 5, and no more of either than it has bits.
    let places = number.denom().bits() as i64 - 1;
    let digits = (number * power_of_ten(places)).to_integer();
    general_format(&digits, -places, digits.magnitude().to_string().len())
}

impl Axis {
    pub fn over<'v>(name: &str, values: impl Iterator<Item = &'v Value> + Clone) -> Self {
        let mut axis = Self { name: name.to_owned(), origin: BigRational::zero(), unit: 0 };
        let doubles = values.clone().map(Value::to_f64);
        let low = doubles.clone().fold(f64::INFINITY, f64::min);
        let high = doubles.fold(f64::NEG_INFINITY, f64::max);
        let size = low.abs().max(high.abs());
        let is_narrow = high - low <= NARROW * size;
        if !is_narrow && size >= 1.0 / LARGEST {
            return axis;
        }
        let (Some(low), Some(high)) =
            (values.clone().map(printed).min(), values.map(printed).max())
        else {
            return axis;
        };
        let mut extent = low.abs().max(high.abs());
        if low < high && ((&high - &low) / &extent).to_f64().is_some_and(|share| share <= NARROW) {
            let step = power_of_ten(leading_place(&(&high - &low)) + 2);
            axis.origin = (&low / &step).floor() * step;
            extent = high - &axis.origin;
            let sign = if axis.origin.is_negative() { '+' } else { '−' };
            axis.name = format!("({name}) {sign} {}", in_full(&axis.origin.abs()));
        }
        if !extent.is_zero() && extent.to_f64().is_some_and(|extent| extent < 1.0 / LARGEST) {
            axis.unit = leading_place(&extent);
            axis.name = format!("{}, in units of 1e{}", axis.name, axis.unit);
        }
        axis
    }

    fn is_plain(&self) -> bool {
        self.origin.is_zero() && self.unit == 0
    }

    pub fn place(&self, value: &Value) -> f64 {
        if self.is_plain() {
            return value.to_f64();
        }
        ((printed(value) - &self.origin) * power_of_ten(-self.unit)).to_f64().unwrap_or(f64::MAX)
    }

    /// The value that is drawn at a place.
    pub fn describe(&self, place: f64) -> String {
        if self.is_plain() {
            return short(place);
        }
        in_full(&(printed(&Value::Real(place)) * power_of_ten(self.unit) + &self.origin))
    }
}
