//! Reals as decimal text.

use std::fmt;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

/// How many significant digits a real is printed with, unless it needs more.
pub(crate) const USUAL_DIGITS: usize = 12;
/// The most places that `round` takes. Up to this power of ten, doubles hold them exactly.
pub(crate) const MOST_PLACES: i32 = 22;

/// A real as the digits that are printed. See [`Value::Decimal`](crate::Value::Decimal).
///
/// ```
/// use alltrees::{Expression, Family, Kind, Value};
/// let tiny = Expression::parse("10 ** (-100 * n) / 3", Kind::Free)?;
/// let Value::Decimal(decimal) = tiny.evaluate(&Family::free(5)?.unrank(0u8)?)? else { panic!() };
/// assert_eq!(decimal.to_string(), "3.33333333333e-501");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Decimal(Box<DecimalParts>);

#[derive(Clone, Debug, PartialEq)]
struct DecimalParts {
    text: String,
    nearest_double: f64,
    fits_double: bool,
}

impl Decimal {
    pub(crate) fn new(text: String, nearest_double: f64, fits_double: bool) -> Self {
        Self(Box::new(DecimalParts { text, nearest_double, fits_double }))
    }

    pub(super) fn nearest_double(&self) -> f64 {
        self.0.nearest_double
    }

    /// Whether the nearest double tells this real from zero, and from the others in its answer.
    #[doc(hidden)]
    pub fn fits_double(&self) -> bool {
        self.0.fits_double
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.text)
    }
}

pub(crate) fn power_of_ten(exponent: i64) -> BigRational {
    let power = BigInt::from(10).pow(exponent.unsigned_abs() as u32);
    if exponent < 0 { BigRational::new_raw(1.into(), power) } else { power.into() }
}

/// The digits of text such as `-1.25e3`, and the power of ten of the last: -125 and 1.
pub(crate) fn split(text: &str) -> Option<(BigInt, i64)> {
    /// Far beyond any real that can be worked out. A larger power would take long to make.
    const LARGEST_EXPONENT: i64 = 100_000;
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = exponent.parse::<i64>().ok()?.checked_sub(fraction.len() as i64)?;
    let digits = [whole, fraction].concat().parse().ok()?;
    (exponent.abs() <= LARGEST_EXPONENT).then_some((digits, exponent))
}

/// The shortest decimal whose nearest double is `number`, which is finite.
pub(crate) fn shortest(number: f64) -> BigRational {
    let (digits, exponent) = split(&format!("{number:e}")).expect("a finite double has digits");
    power_of_ten(exponent) * digits
}

/// Writes `digits` times ten to the `exponent` as C's `%g` would, with this many significant digits.
pub(super) fn general_format(digits: &BigInt, exponent: i64, significant: usize) -> String {
    if digits.is_zero() {
        return "0".to_owned();
    }
    let (sign, all) = (if digits.is_negative() { "-" } else { "" }, digits.magnitude().to_string());
    lay_out(sign, &all, exponent + all.len() as i64 - 1, significant)
}

/// `leading` is the power of ten of the first digit.
fn lay_out(sign: &str, digits: &str, leading: i64, significant: usize) -> String {
    let with_point = |digits: &str, whole: usize| match digits[whole..].trim_end_matches('0') {
        "" => format!("{sign}{}", &digits[..whole]),
        fraction => format!("{sign}{}.{fraction}", &digits[..whole]),
    };
    match leading {
        -4..0 => with_point(&("0".repeat(-leading as usize) + digits), 1),
        0.. if leading < significant as i64 => with_point(digits, leading as usize + 1),
        _ => format!("{}e{leading:+03}", with_point(digits, 1)),
    }
}

/// A double as C's `%.12g` writes it.
pub(crate) fn twelve_digits(number: f64) -> String {
    let scientific = format!("{:.11e}", number.abs());
    let Some((digits, leading)) = scientific.split_once('e') else { return number.to_string() };
    let (sign, leading) = (if number < 0.0 { "-" } else { "" }, leading.parse());
    lay_out(
        sign,
        &digits.replace('.', ""),
        leading.expect("it has just been written"),
        USUAL_DIGITS,
    )
}

/// The number that [`twelve_digits`] writes.
pub(crate) fn as_printed(number: f64) -> f64 {
    // A whole number of twelve digits over an exact power of ten is rounded once, as its text would be.
    let mut power = 1.0;
    while number.abs() * power < 1e11 && power < 1e22 {
        power *= 10.0;
    }
    let (scaled, whole) = (number * power, (number * power).round_ties_even());
    match number == 0.0 || (1e11..1e12).contains(&scaled.abs()) && (scaled - whole).abs() < 0.49 {
        true => whole / power + 0.0,
        false => twelve_digits(number).parse().expect("it has just been written"),
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn the_printed_number_is_that_of_its_text() {
        let mut rng = rand::rngs::StdRng::seed_from_u64(1);
        for _ in 0..50_000 {
            let digits: i64 =
                [rng.random_range(-9..10i64.pow(13)), 10i64.pow(13) - 5][rng.random_range(0..2)];
            let number: f64 =
                format!("{}e{}", digits + rng.random_range(-1..9), rng.random_range(-30..5))
                    .parse()
                    .unwrap();
            for number in [number, -number, number.next_up(), 0.0] {
                assert_eq!(as_printed(number), twelve_digits(number).parse::<f64>().unwrap());
            }
        }
    }

    #[test]
    fn the_layout_is_that_of_c() {
        let numbers = [0.0, -0.0, 1e-4, -1.5e-5, 120.0, 999_999_999_999.4, 999_999_999_999.5];
        let texts = ["0", "0", "0.0001", "-1.5e-05", "120", "999999999999", "1e+12"];
        assert_eq!(numbers.map(twelve_digits), texts);
        assert_eq!(general_format(&(-10_000_000_000_010i64).into(), -1, 14), "-1000000000001");
    }
}
