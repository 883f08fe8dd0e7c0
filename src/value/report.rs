//! From exact values to the ones that are printed.
//!
//! Any printed value, pasted into a comparison, must equal the true one. Ten digits or more are
//! [taken as rounded](super::pasted), and fewer as exact. So zeros at the end are dropped only if that leaves
//! ten digits, or the exact value: 1.25 is 5/4, and 1.25000000000 is only near it. A [`Value::Real`] has only
//! its double to tell those two apart, so that is [visibly](is_visibly_rounded) off 1.25 just in the second case.

use std::cmp::Ordering;
use std::f64::consts::LOG10_2;

use super::Value;
use super::decimal::{
    Decimal, USUAL_DIGITS, VISIBLE_STEPS, as_printed, general_format, is_visibly_rounded,
    looks_exact, parse, prints_as_exact, shortest, twelve_digits, with_all_digits,
};
use super::estimate::{ACCURACY, Estimate};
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

    /// Whether the real is exactly the number that `text` spells. What is too fine to decide is not.
    fn is_exactly(&self, text: &str) -> bool {
        parse(text).is_some_and(|it| self.compare(&Self::ratio(it)) == Ok(Ordering::Equal))
    }

    /// Whether the real is exactly the 12 digits of its double.
    fn is_as_printed(&self, double: f64) -> bool {
        *self.known_as_printed().get_or_init(|| self.is_exactly(&twelve_digits(double)))
    }

    /// The double that is so many steps from a short decimal, on the side that the real is on.
    fn beside(&self, decimal: f64, steps: u64) -> f64 {
        let is_below = self.compare(&Self::ratio(shortest(decimal))) == Ok(Ordering::Less);
        (0..steps).fold(decimal, |it, _| if is_below { it.next_down() } else { it.next_up() })
    }

    /// The real's double, moved a little if it would otherwise give the wrong idea of whether its 12 digits are exact.
    fn pasteable_double(&self, double: f64) -> f64 {
        if !prints_as_exact(double) || self.is_as_printed(double) != is_visibly_rounded(double) {
            return double;
        }
        match self.is_as_printed(double) {
            true => as_printed(double),
            false => self.beside(as_printed(double), VISIBLE_STEPS),
        }
    }

    /// A text for this real, with its zeros at the end put back if it would otherwise pass for exact.
    fn pasteable_text(&self, text: String, significant: usize) -> String {
        match looks_exact(&text) && !self.is_exactly(&text) {
            true => with_all_digits(&text, significant),
            false => text,
        }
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

impl Estimate {
    /// The double, if it is sure to be the whole of what [`Exact::report`] gives. Otherwise NaN.
    /// `is_rounded` says that the real is the result of `round`, and so is its double's shortest decimal.
    #[inline]
    pub fn reportable(self, is_rounded: bool) -> f64 {
        let double = self.printable();
        // Such a double is too far from all other decimals of 12 digits to be the nearest to any of them.
        let is_coarse =
            self.error == 0.0 && double.abs() < 1e12 && (double * 1024.0).fract() == 0.0;
        let is_as_printed = || (is_rounded || is_coarse) && as_printed(double) == double;
        if double.is_nan() || !prints_as_exact(double) || is_as_printed() {
            double
        } else {
            f64::NAN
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
                    let text = real.pasteable_text(real.to_digits(USUAL_DIGITS)?, USUAL_DIGITS);
                    Value::Decimal(Decimal::new(text, tiny, false))
                }
                double => Value::Real(real.pasteable_double(double)),
            },
        })
    }
}

/// Reports different numbers, in order. Reals that would be printed alike get more digits: the fewest
/// that tell them all apart.
pub(crate) fn report_apart(numbers: &[Exact]) -> Result<Vec<Value>, Fault> {
    let mut values = numbers.iter().cloned().map(Exact::report).collect::<Result<Vec<_>, _>>()?;
    let spelled = |value: &Value| parse(&value.to_string());
    let alike = |left: &Value, right: &Value| match (left, right) {
        (Value::Real(left), Value::Real(right)) => as_printed(*left) == as_printed(*right),
        (Value::Integer(_), Value::Integer(_)) => false,
        _ => spelled(left) == spelled(right),
    };
    let pairs = (1..values.len()).filter(|&at| alike(&values[at - 1], &values[at]));
    let mut crowded = Vec::from_iter(pairs.flat_map(|at| [at - 1, at]));
    crowded.dedup();
    let longer = with_more_digits(&Vec::from_iter(crowded.iter().map(|&at| &numbers[at])))?;
    for (at, decimal) in crowded.into_iter().zip(longer) {
        if !matches!(values[at], Value::Integer(_)) {
            values[at] = Value::Decimal(decimal);
        }
    }
    Ok(values)
}

/// Decimals for different numbers, in order, of which no two are the same.
fn with_more_digits(numbers: &[&Exact]) -> Result<Vec<Decimal>, Fault> {
    let reals = Vec::from_iter(numbers.iter().map(|&number| match *number {
        Exact::Rough(double) => Real::ratio(shortest(double)),
        _ => number.to_real(),
    }));
    let doubles = reals.iter().map(Real::nearest_double).collect::<Result<Vec<_>, _>>()?;
    let (texts, significant) = digits_apart(&reals)?;
    let decimal = |(at, text): (usize, String)| {
        let neighbours = [at.wrapping_sub(1), at + 1].map(|other| doubles.get(other));
        let fits =
            |double: &f64| double.abs() >= SMALLEST_DOUBLE && !neighbours.contains(&Some(double));
        // Python prints a double as its shortest decimal, which must not pass for exact either.
        let (real, double) = (&reals[at], doubles[at]);
        let misleads =
            |&it: &f64| as_printed(it) == it && prints_as_exact(it) && !real.is_as_printed(it);
        let moved = |it: f64| if misleads(&it) { real.beside(it, 1) } else { it };
        let own = Some(double).filter(fits).map(moved).filter(fits);
        let text = match numbers[at] {
            Exact::Rough(_) => text,
            _ => real.pasteable_text(text, significant),
        };
        Decimal::new(text, own.unwrap_or(double), own.is_some())
    };
    Ok(texts.into_iter().enumerate().map(decimal).collect())
}

/// Texts for different reals, in order, with enough significant digits for no two to be the same, and that number.
fn digits_apart(reals: &[Real]) -> Result<(Vec<String>, usize), Fault> {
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
        return Ok((texts, significant));
    }
    Err(Fault::TooPrecise)
}
