//! From exact values to the ones that are printed.

use std::cmp::Ordering;
use std::f64::consts::LOG10_2;

use super::Value;
use super::decimal::{Decimal, USUAL_DIGITS, as_printed, general_format, shortest};
use super::estimate::ACCURACY;
use super::exact::Exact;
use super::fault::{Fault, MOST_PRECISION};
use super::real::Real;

/// A real of a smaller size, other than zero, is printed from its digits. Doubles lose theirs near 1e-308.
const SMALLEST_DOUBLE: f64 = 1e-305;

impl Real {
    /// The estimate's double if that is accurate, and otherwise the nearest one.
    ///
    /// The result does not depend on the error bound, which only saves the work of finding out. So columns
    /// and single trees, whose bounds differ, give the same double.
    pub fn accurate_double(&self) -> Result<f64, Fault> {
        let double = self.estimate.value + 0.0;
        if !self.estimate.accurate().is_nan() {
            return Ok(double);
        }
        let nearest = self.nearest_double()?;
        Ok(if (double - nearest).abs() <= ACCURACY * double.abs() { double } else { nearest })
    }

    /// Like [`accurate_double`](Self::accurate_double), for a double that must also have the true 12 digits.
    fn printable_double(&self) -> Result<f64, Fault> {
        if !self.estimate.printable().is_nan() {
            return Ok(self.estimate.printable());
        }
        let (double, nearest) = (self.accurate_double()?, self.nearest_double()?);
        Ok(if as_printed(double) == as_printed(nearest) { double } else { nearest })
    }

    /// The number as text, rounded to this many significant digits.
    fn to_digits(&self, significant: usize) -> Result<String, Fault> {
        if self.sign()? == Ordering::Equal {
            return Ok("0".to_owned());
        }
        // The size is right to within a bit, so this starts with a few digits too many.
        let size = self.refine(|value, _| value.sign().and(value.size()))?;
        let mut places = significant as i64 - ((size - 2.0) * LOG10_2).floor() as i64;
        loop {
            let units = self.round_to_units(places)?;
            if units.magnitude().to_string().len() <= significant {
                return Ok(general_format(&units, -places, significant));
            }
            places -= 1;
        }
    }
}

impl Exact {
    /// The value as it is printed when it stands alone.
    pub fn report(self) -> Result<Value, Fault> {
        Ok(match self {
            Self::Integer(integer) => Value::Integer(integer),
            Self::Rough(double) => Value::Real(double + 0.0),
            Self::Sequence(terms) => Value::Sequence(terms),
            Self::Real(real) => match real.printable_double()? {
                tiny if tiny.abs() < SMALLEST_DOUBLE && real.sign()?.is_ne() => {
                    Value::Decimal(Decimal::new(real.to_digits(USUAL_DIGITS)?, tiny, false))
                }
                double => Value::Real(double),
            },
        })
    }
}

/// Reports different numbers, in order. Reals that would be printed alike get more digits: the fewest
/// that tell them all apart.
pub(crate) fn report_apart(numbers: &[Exact]) -> Result<Vec<Value>, Fault> {
    let mut values = numbers.iter().cloned().map(Exact::report).collect::<Result<Vec<_>, _>>()?;
    let alike = |left: &Value, right: &Value| match (left, right) {
        (Value::Real(left), Value::Real(right)) => as_printed(*left) == as_printed(*right),
        (Value::Integer(_), Value::Integer(_)) => false,
        _ => left.to_string() == right.to_string(),
    };
    let pairs = Vec::from_iter((1..values.len()).filter(|&at| alike(&values[at - 1], &values[at])));
    let mut crowded = Vec::from_iter(pairs.iter().flat_map(|&at| [at - 1, at]));
    crowded.dedup();
    let reals = Vec::from_iter(crowded.iter().map(|&at| match numbers[at] {
        Exact::Rough(double) => Real::ratio(shortest(double)),
        ref number => number.to_real(),
    }));
    let doubles = reals.iter().map(Real::nearest_double).collect::<Result<Vec<_>, _>>()?;
    for (place, (&at, text)) in crowded.iter().zip(digits_apart(&reals)?).enumerate() {
        let double = doubles[place];
        let neighbours = [place.wrapping_sub(1), place + 1].map(|other| doubles.get(other));
        let fits = double.abs() >= SMALLEST_DOUBLE && !neighbours.contains(&Some(&double));
        if !matches!(values[at], Value::Integer(_)) {
            values[at] = Value::Decimal(Decimal::new(text, double, fits));
        }
    }
    Ok(values)
}

/// Texts for different reals, in order, with enough digits for no two to be the same.
fn digits_apart(reals: &[Real]) -> Result<Vec<String>, Fault> {
    let mut significant = USUAL_DIGITS + 1;
    'longer: while significant < MOST_PRECISION / 3 {
        let mut texts = Vec::new();
        for real in reals {
            let text = real.to_digits(significant)?;
            if texts.last() == Some(&text) {
                significant += (significant / 16).max(1);
                continue 'longer;
            }
            texts.push(text);
        }
        return Ok(texts);
    }
    Err(Fault::TooPrecise)
}
