//! Reals as decimal text.

use std::fmt;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

/// How many significant digits a real is printed with, unless it needs more.
pub(crate) const USUAL_DIGITS: usize = 12;
/// A real literal with this many significant digits was probably pasted from output, and so is not exact.
const ROUGH_DIGITS: usize = 10;
/// A double that is fewer steps than this from a short decimal is taken for it, as 0.1 + 0.2 is for 0.3.
pub(super) const VISIBLE_STEPS: u64 = 16;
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

/// The number that such a text spells.
pub(crate) fn parse(text: &str) -> Option<BigRational> {
    split(text).map(|(digits, exponent)| power_of_ten(exponent) * digits)
}

/// The shortest decimal whose nearest double is `number`, which is finite.
pub(crate) fn shortest(number: f64) -> BigRational {
    parse(&format!("{number:e}")).expect("a finite double has digits")
}

/// Writes `digits` times ten to the `exponent` as C's `%g` would, with this many significant digits.
pub(crate) fn general_format(digits: &BigInt, exponent: i64, significant: usize) -> String {
    if digits.is_zero() {
        return "0".to_owned();
    }
    let (sign, all) = (if digits.is_negative() { "-" } else { "" }, digits.magnitude().to_string());
    lay_out(sign, &all, exponent + all.len() as i64 - 1, significant, Zeros::Dropped)
}

/// Writes a real's text again with all its significant digits, so that it does not [look exact](looks_exact).
pub(super) fn with_all_digits(text: &str, significant: usize) -> String {
    let (digits, exponent) = split(text).expect("it has just been written");
    let (sign, own) = (if digits.is_negative() { "-" } else { "" }, digits.magnitude().to_string());
    let leading = exponent + own.len() as i64 - 1;
    // One whole digit fewer than usual calls for an exponent, so that there always is a point.
    lay_out(sign, &format!("{own:0<significant$}"), leading, significant - 1, Zeros::Kept)
}

/// What becomes of the zeros at the end of a fraction.
#[derive(Clone, Copy, PartialEq)]
enum Zeros {
    Dropped,
    Kept,
}

/// `leading` is the power of ten of the first digit. A number with over `most_whole` whole digits gets an exponent.
fn lay_out(sign: &str, digits: &str, leading: i64, most_whole: usize, zeros: Zeros) -> String {
    let with_point = |digits: &str, whole: usize| {
        let (whole, fraction) = digits.split_at(whole);
        match if zeros == Zeros::Kept { fraction } else { fraction.trim_end_matches('0') } {
            "" => format!("{sign}{whole}"),
            fraction => format!("{sign}{whole}.{fraction}"),
        }
    };
    match leading {
        -4..0 => with_point(&("0".repeat(-leading as usize) + digits), 1),
        0.. if leading < most_whole as i64 => with_point(digits, leading as usize + 1),
        _ => format!("{}e{leading:+03}", with_point(digits, 1)),
    }
}

/// A double as C's `%.12g` writes it.
pub(crate) fn twelve_digits(number: f64) -> String {
    let scientific = format!("{:.11e}", number.abs());
    let Some((digits, leading)) = scientific.split_once('e') else { return number.to_string() };
    let sign = if number < 0.0 { "-" } else { "" };
    let leading = leading.parse().expect("it has just been written");
    lay_out(sign, &digits.replace('.', ""), leading, USUAL_DIGITS, Zeros::Dropped)
}

/// The twelve digits of a double as a whole number, and the power of ten that it was multiplied by for that.
/// `None` where arithmetic in doubles cannot be sure of them.
#[inline]
fn scaled_to_twelve_digits(number: f64) -> Option<(f64, f64)> {
    let mut power = 1.0;
    while number.abs() * power < 1e11 && power < 1e22 {
        power *= 10.0;
    }
    let (scaled, whole) = (number * power, (number * power).round_ties_even());
    let is_sure = (1e11..1e12).contains(&scaled.abs()) && (scaled - whole).abs() < 0.49;
    (number == 0.0 || is_sure).then_some((whole, power))
}

/// The number that [`twelve_digits`] writes.
pub(crate) fn as_printed(number: f64) -> f64 {
    match scaled_to_twelve_digits(number) {
        // A whole number of twelve digits over an exact power of ten is rounded once, as its text would be.
        Some((whole, power)) => whole / power + 0.0,
        None => twelve_digits(number).parse().expect("it has just been written"),
    }
}

/// Whether a double differs from its twelve digits by more than a few roundings.
pub(super) fn is_visibly_rounded(number: f64) -> bool {
    number.abs().to_bits().abs_diff(as_printed(number).abs().to_bits()) >= VISIBLE_STEPS
}

/// A double as the commands print it: its twelve digits, with the zeros at their end only if it would otherwise
/// pass for an exact number that it is not.
pub(super) fn pasteable_digits(number: f64) -> String {
    let text = twelve_digits(number);
    match number.is_finite() && looks_exact(&text) && is_visibly_rounded(number) {
        true => with_all_digits(&text, USUAL_DIGITS),
        false => text,
    }
}

/// Whether an expression would take this text for an exact number: an integer, or a real with few digits.
pub(crate) fn looks_exact(text: &str) -> bool {
    let mantissa = text.split(['e', 'E']).next().unwrap_or_default().bytes();
    let significant = mantissa.filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0');
    !text.contains(['.', 'e', 'E']) || significant.count() < ROUGH_DIGITS
}

/// Whether the [twelve digits](twelve_digits) of a double [look exact](looks_exact).
pub(super) fn prints_as_exact(number: f64) -> bool {
    const FIRST_ROUGH_PLACE: i64 = 10i64.pow((USUAL_DIGITS + 1 - ROUGH_DIGITS) as u32);
    match scaled_to_twelve_digits(number).filter(|(whole, _)| whole.abs() < 1e12) {
        Some((whole, power)) => {
            whole as i64 % FIRST_ROUGH_PLACE == 0 || (whole / power).fract() == 0.0
        }
        None => looks_exact(&twelve_digits(number)),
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
                let short =
                    as_printed(number * 1e-3).to_string().chars().take(11).collect::<String>();
                for number in [number, short.parse().unwrap()] {
                    assert_eq!(
                        prints_as_exact(number),
                        looks_exact(&twelve_digits(number)),
                        "{number}"
                    );
                }
            }
        }
    }

    #[test]
    fn the_layout_is_that_of_c() {
        let numbers = [0.0, -0.0, 1e-4, -1.5e-5, 120.0, 999_999_999_999.4, 999_999_999_999.5];
        let texts = ["0", "0", "0.0001", "-1.5e-05", "120", "999999999999", "1e+12"];
        assert_eq!(numbers.map(twelve_digits), texts);
        assert_eq!(general_format(&(-10_000_000_000_010i64).into(), -1, 14), "-1000000000001");
        let texts = ["1", "-0.0025", "12345678900", "123456789012", "1e-500"];
        let padded = [
            "1.00000000000",
            "-0.00250000000000",
            "12345678900.0",
            "1.23456789012e+11",
            "1.00000000000e-500",
        ];
        assert_eq!(texts.map(|text| with_all_digits(text, USUAL_DIGITS)), padded);
    }
}
