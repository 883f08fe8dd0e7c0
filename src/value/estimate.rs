//! Doubles with a bound on their error: the filter that decides nearly everything about reals.
//!
//! Each operation gives the double that plain arithmetic would, and bounds its distance from the true
//! result. An error of zero means that the double is exact, so that `4 / 2 == 2` needs nothing more. All
//! functions are free of branches where they can be, since they run in vector loops. Those of `libm` are
//! within one unit in the last place, and the same on every machine.

use super::decimal::as_printed;
use super::{LIMIT, larger, rough, smaller, within};

/// The most that one rounding changes a normal double by, relative to its size.
pub(crate) const ROUNDING: f64 = f64::EPSILON / 2.0;
/// Covers whatever underflows, in a result or in its error bound.
const UNDERFLOW: f64 = 1e-280;
/// Error bounds are rounded too. This factor covers that, for any depth of expression.
const SAFETY: f64 = 1.001;
/// A double stands for a real only if it is this close, relative to its size: a quarter of the tolerance.
pub(super) const ACCURACY: f64 = rough::TOLERANCE / 4.0;
/// Decimals of fewer digits than this number has are told apart by their doubles.
const SHORT_DECIMALS: f64 = 1e15;

/// The true value is within `error` of `value`. If nothing is known, `value` is NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub value: f64,
    pub error: f64,
}

/// Whether the product of two doubles fits in one, unless it underflows: each has at most 26
/// significant bits, or one is a power of two.
#[inline(always)]
fn multiply_exactly(left: f64, right: f64) -> bool {
    let ends_in_zeros = |number: f64, bits: u32| number.to_bits() & ((1 << bits) - 1) == 0;
    (ends_in_zeros(left, 27) & ends_in_zeros(right, 27))
        | ends_in_zeros(left, 52)
        | ends_in_zeros(right, 52)
}

impl Estimate {
    pub const UNKNOWN: Self = Self::exact(f64::NAN);

    #[inline(always)]
    pub const fn exact(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    /// The estimate for the double that is nearest to a real.
    pub fn nearest(value: f64) -> Self {
        Self::rounded(value, 0.0, false)
    }

    /// The result of one operation, whose inputs' errors add up to `inherited`.
    #[inline(always)]
    fn rounded(value: f64, inherited: f64, is_exact: bool) -> Self {
        let error = inherited + f64::EPSILON * value.abs() + UNDERFLOW;
        Self::checked(value, if is_exact { 0.0 } else { error })
    }

    /// Makes the value NaN if it, or the error, is not finite.
    #[inline(always)]
    pub fn checked(value: f64, error: f64) -> Self {
        Self { value: if value.abs() + error < f64::INFINITY { value } else { f64::NAN }, error }
    }

    #[inline(always)]
    fn is_exact(self) -> bool {
        self.error == 0.0
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        (self.value == 0.0) & self.is_exact()
    }

    /// The error, enlarged so that adding it to the value rounds to a true bound.
    #[inline(always)]
    pub fn margin(self) -> f64 {
        if self.is_exact() { 0.0 } else { self.error * SAFETY + f64::EPSILON * self.value.abs() }
    }

    #[inline(always)]
    pub fn low(self) -> f64 {
        self.value - self.margin()
    }

    #[inline(always)]
    pub fn high(self) -> f64 {
        self.value + self.margin()
    }

    #[inline(always)]
    pub fn negate(self) -> Self {
        Self { value: -self.value, ..self }
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self { value: self.value.abs(), ..self }
    }

    #[inline(always)]
    pub fn add(self, other: Self) -> Self {
        let sum = self.add_unchecked(other);
        Self::checked(sum.value, sum.error)
    }

    /// One step of a long sum, which must be [`checked`](Self::checked) at its end.
    #[inline(always)]
    pub fn add_unchecked(self, other: Self) -> Self {
        // Knuth's two-sum gives exactly what the rounding lost.
        let sum = self.value + other.value;
        let part = sum - self.value;
        let lost = (self.value - (sum - part)) + (other.value - part);
        Self { value: sum, error: self.error + other.error + lost.abs() }
    }

    #[inline(always)]
    pub fn subtract(self, other: Self) -> Self {
        self.add(other.negate())
    }

    #[inline(always)]
    pub fn multiply(self, other: Self) -> Self {
        let product = self.value * other.value;
        let inherited =
            self.value.abs() * other.error + (other.value.abs() + other.error) * self.error;
        let fits = multiply_exactly(self.value, other.value) & (product.abs() > UNDERFLOW);
        let is_exact =
            (self.is_exact() & other.is_exact() & fits) | self.is_zero() | other.is_zero();
        Self::rounded(product, inherited, is_exact)
    }

    /// Unknown if the divisor may be zero.
    #[inline(always)]
    pub fn divide(self, divisor: Self) -> Self {
        let (quotient, least) = (self.value / divisor.value, divisor.abs().low());
        let inherited =
            (self.error + (quotient.abs() + UNDERFLOW) * divisor.error + UNDERFLOW) / least;
        let fits = multiply_exactly(quotient, divisor.value)
            & (quotient * divisor.value == self.value)
            & (smaller(quotient.abs(), self.value.abs()) > UNDERFLOW);
        let is_exact = (self.is_exact() & divisor.is_exact() & fits) | self.is_zero();
        Self::rounded(if least > 0.0 { quotient } else { f64::NAN }, inherited, is_exact)
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        let error = if other.high() < self.low() { other.error } else { self.error };
        let error = if self.high() < other.low() { error } else { larger(error, other.error) };
        Self { value: smaller(self.value, other.value) + 0.0 * self.value, error }
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.negate().min(other.negate()).negate()
    }

    /// Unknown if the number may be negative.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        let root =
            if (self.low() > UNDERFLOW) | self.is_zero() { self.value.sqrt() } else { f64::NAN };
        let fits = multiply_exactly(root, root) & (root * root == self.value);
        Self::rounded(root, self.error / root, self.is_exact() & fits)
    }

    pub fn log(self) -> Self {
        let logarithm = if self.low() > 0.0 { libm::log(self.value) } else { f64::NAN };
        Self::rounded(logarithm, self.error / self.low(), self == Self::exact(1.0))
    }

    pub fn exp(self) -> Self {
        let power = libm::exp(self.value);
        Self::rounded(power, power * relative_growth(self.error), self.is_zero())
    }

    pub fn sin(self) -> Self {
        Self::rounded(libm::sin(self.value), self.error, self.is_zero())
    }

    pub fn cos(self) -> Self {
        Self::rounded(libm::cos(self.value), self.error, self.is_zero())
    }

    pub fn power(self, exponent: Self) -> Self {
        if exponent == Self::exact(2.0) {
            return self.multiply(self);
        }
        let (power, size) = (rough::power(self.value, exponent.value), self.abs());
        let is_whole = exponent.is_exact() && exponent.value.fract() == 0.0;
        if exponent.is_zero() || self.is_zero() && exponent.low() > 0.0 {
            return Self::exact(power);
        }
        if !(self.low() > 0.0 || is_whole && size.low() > 0.0) {
            return Self::UNKNOWN;
        }
        let mut error_of_log = exponent.abs().high() * self.error / size.low();
        if !exponent.is_exact() {
            error_of_log += exponent.error * libm::log(size.value).abs();
        }
        let is_power_of_two = self.is_exact() && libm::frexp(size.value).0 == 0.5;
        let is_exact = is_whole && is_power_of_two && power.abs() > UNDERFLOW;
        Self::rounded(power, power.abs() * relative_growth(error_of_log), is_exact)
    }

    /// The sign of the true value: -1, 0 or 1, or NaN if the error leaves it open.
    #[inline(always)]
    pub fn sign(self) -> f64 {
        let apart = if self.value > self.error * SAFETY { 1.0 } else { f64::NAN };
        let apart = if self.value < -self.error * SAFETY { -1.0 } else { apart };
        if self.is_zero() { 0.0 } else { apart }
    }

    /// The quick integer below the true value.
    #[inline(always)]
    pub fn floor(self) -> f64 {
        let floor = self.low().floor();
        within(LIMIT, if floor == self.high().floor() { floor } else { f64::NAN })
    }

    /// The quick integer nearest to the true value. A half goes to the even side.
    #[inline(always)]
    pub fn round(self) -> f64 {
        let nearest = self.value.round_ties_even();
        let is_clear = self.is_exact() | ((self.value - nearest).abs() + self.margin() < 0.5);
        within(LIMIT, if is_clear { nearest } else { f64::NAN })
    }

    /// Rounds to `places` after the point. A known result has at most 15 digits, so its double identifies it.
    #[inline(always)]
    pub fn round_to(self, places: i32) -> Self {
        let power = Self::exact(10u128.pow(places.unsigned_abs()) as f64);
        let whole = |scaled: Self| Self::exact(within(SHORT_DECIMALS, scaled.round()));
        match places < 0 {
            true => whole(self.divide(power)).multiply(power),
            false => whole(self.multiply(power)).divide(power),
        }
    }

    /// The value if it is accurate enough to be used as a rough real, and NaN otherwise.
    #[inline(always)]
    pub fn accurate(self) -> f64 {
        if self.margin() <= ACCURACY * self.value.abs() { self.value } else { f64::NAN }
    }

    /// The value if it is accurate and has the true 12 digits, and NaN otherwise.
    #[inline]
    pub fn printable(self) -> f64 {
        let is_clear = || self.is_exact() || as_printed(self.low()) == as_printed(self.high());
        if !self.accurate().is_nan() && is_clear() { self.value + 0.0 } else { f64::NAN }
    }
}

/// A bound on e^`change` - 1. It is infinite for a change of 1 or more.
fn relative_growth(change: f64) -> f64 {
    if change < 1.0 { change * (1.0 + change) } else { f64::INFINITY }
}

/// One bound on the errors of all of a column's values.
#[derive(Clone, Copy, Default)]
pub(crate) struct ErrorBound {
    pub relative: f64,
    pub absolute: f64,
}

impl ErrorBound {
    /// The bound for a computation that is off by at most this many roundings of its result.
    pub fn roundings(count: usize) -> Self {
        Self { relative: count as f64 * ROUNDING, absolute: 0.0 }
    }

    #[inline(always)]
    pub fn around(self, value: f64) -> Estimate {
        Estimate { value, error: self.relative * value.abs() + self.absolute }
    }
}
