//! True real numbers, worked out only as far as a decision needs, as CGAL's lazy exact numbers are.
//!
//! A [`Real`] is an [`Estimate`] and a formula. To compare `sqrt(2) ** 2` with 2, the estimate of their
//! difference, 4e-16 ± 1e-15, does not tell. The formula is then evaluated at 80 bits, and again at about
//! 350. There the difference is still a ball around zero, and narrower than the
//! [resolution](Span::resolution) that its terms call for, so the two count as equal.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::sync::{Arc, Mutex, OnceLock};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use super::LIMIT;
use super::decimal::power_of_ten;
use super::estimate::Estimate;
use super::fault::{Fault, MOST_BITS, MOST_PRECISION};
use super::precise::{Precise, Precision, Span};
use crate::system::interrupt;
use crate::system::warning::warn;

/// Enough for nearly every decision that a double cannot make, except a true tie.
const FIRST_PRECISION: usize = 80;
/// Each further attempt has this many bits to spare.
pub(super) const SPARE_BITS: f64 = 48.0;
/// Up to this size, a whole exponent means repeated multiplication. So does a larger one that gives a fraction
/// of a size that can be kept.
const LARGEST_WHOLE_EXPONENT: u32 = 4096;
/// The exponential of a larger number is beyond any double.
const LARGEST_LOG: f64 = 710.0;

const UNDECIDED_WARNING: &str = "two reals were taken as equal, but a saved file has too few digits to \
    decide that: run the question in one go, with a new file";

type OrFault<T = Real> = Result<T, Fault>;

/// Works out a real at some precision, or gives `None` if that is too low.
type Compute = dyn Fn(&mut Precision) -> Option<Precise> + Send + Sync;

struct Formula<F: ?Sized = Compute> {
    /// The most precise result so far, with its bits and the span of its terms.
    best: Mutex<Option<Box<(usize, Span, Precise)>>>,
    /// The digits for a saved file. A real that was read from one keeps them, so resuming loses none.
    saved_digits: OnceLock<Box<str>>,
    /// Whether the real is exactly its 12 printed digits, once that has been asked.
    is_as_printed: OnceLock<bool>,
    compute: F,
}

/// Clones share their formula, and what is known of it.
#[derive(Clone)]
pub(crate) struct Real {
    pub estimate: Estimate,
    formula: Arc<Formula>,
}

impl Real {
    pub fn new(
        estimate: Estimate,
        compute: impl Fn(&mut Precision) -> Option<Precise> + Send + Sync + 'static,
    ) -> Self {
        let (best, saved_digits, is_as_printed) = Default::default();
        let formula = Formula { best, saved_digits, is_as_printed, compute };
        Self { estimate, formula: Arc::new(formula) }
    }

    /// Its estimate is unknown if the integer is beyond any double.
    pub fn integer(integer: &BigInt) -> Self {
        let (double, integer) = (integer.to_f64().unwrap_or(f64::NAN), integer.clone());
        let estimate =
            if double.abs() < LIMIT { Estimate::exact(double) } else { Estimate::nearest(double) };
        Self::new(estimate, move |_| Some(Precise::integer(integer.clone())))
    }

    pub fn ratio(ratio: BigRational) -> Self {
        let double = ratio.to_f64().unwrap_or(f64::NAN);
        let is_exact = BigRational::from_float(double).is_some_and(|exact| exact == ratio);
        let estimate = if is_exact { Estimate::exact(double) } else { Estimate::nearest(double) };
        Self::new(estimate, move |_| Some(Precise::Rational(ratio.clone())))
    }

    /// The exact value of a finite double.
    pub fn double(double: f64) -> Self {
        Self::new(Estimate::exact(double), move |_| {
            BigRational::from_float(double).map(Precise::Rational)
        })
    }

    /// The same number, as another tree's arithmetic has estimated it.
    pub fn with_estimate(self, estimate: Estimate) -> Self {
        Self { estimate, ..self }
    }

    /// The same number, which equals another only if they agree to so many more bits than usual.
    pub fn with_extra_bits(self, bits: f64) -> Self {
        Self::new(self.estimate, move |precision| {
            precision.span.include_extra_bits(bits);
            self.at(precision)
        })
    }

    pub(super) fn known_as_printed(&self) -> &OnceLock<bool> {
        &self.formula.is_as_printed
    }

    pub(super) fn saved_digits(&self) -> &OnceLock<Box<str>> {
        &self.formula.saved_digits
    }

    /// Works the number out, and adds its terms to the precision's span.
    pub fn at(&self, precision: &mut Precision) -> Option<Precise> {
        let best = || self.formula.best.lock().expect("nothing panics under this lock");
        let suffices = |(bits, _, value): &&(usize, Span, Precise)| {
            *bits >= precision.bits || matches!(value, Precise::Rational(_))
        };
        if let Some((_, span, value)) = best().as_deref().filter(suffices) {
            precision.span.join(*span);
            return Some(value.clone());
        }
        interrupt::check();
        let mut own = Precision { bits: precision.bits, span: Span::UNIT };
        let value = (self.formula.compute)(&mut own)?;
        value.size().into_iter().for_each(|size| own.span.include(size));
        precision.span.join(own.span);
        *best() = Some(Box::new((own.bits, own.span, value.clone())));
        Some(value)
    }

    /// Raises the precision until `read` has an answer. Its second argument says that the number is
    /// precise enough to be taken for a point, so that what is still open is a tie.
    pub(super) fn refine<T>(&self, read: impl Fn(&Precise, bool) -> Option<T>) -> OrFault<T> {
        self.refine_with_span(|value, span| read(value, value.radius() <= span.resolution()))
    }

    /// The same, where `read` gets the span of the number's terms.
    pub(super) fn refine_with_span<T>(
        &self,
        read: impl Fn(&Precise, Span) -> Option<T>,
    ) -> OrFault<T> {
        let mut bits = FIRST_PRECISION;
        loop {
            let mut precision = Precision { bits, span: Span::UNIT };
            let mut next = 2 * bits;
            if let Some(value) = self.at(&mut precision) {
                let lacking = value.radius() - precision.span.resolution();
                if let Some(answer) = read(&value, precision.span) {
                    return Ok(answer);
                }
                // A tiny term that the decision does not need would ask for too much at once.
                next = (8 * bits).min(bits + (lacking.max(0.0) + SPARE_BITS) as usize);
            }
            if bits == MOST_PRECISION {
                return Err(Fault::TooPrecise);
            }
            bits = next.min(MOST_PRECISION);
        }
    }

    /// The number as a fraction in its lowest terms, if its formula shows it to be one.
    pub fn to_ratio(&self) -> Option<BigRational> {
        match self.at(&mut Precision { bits: FIRST_PRECISION, span: Span::UNIT })? {
            Precise::Rational(ratio) => Some(ratio),
            Precise::Ball(_) => None,
        }
    }

    /// The double that is nearest to the true value, or the even one of two that are as near. It may be infinite.
    pub fn nearest_double(&self) -> OrFault<f64> {
        self.refine(|value, is_point| match value.size() {
            Some(1100.0..) => Some(f64::INFINITY),
            None if is_point => Some(0.0),
            _ => {
                let [low, high] = value.bounds().map(|end| end.to_f64().unwrap_or(f64::NAN));
                let even = if low.to_bits() % 2 == 0 { low } else { high };
                (low == high || is_point).then_some(even + 0.0)
            }
        })
    }

    /// Makes sure of a known estimate. It is a fault if the number is beyond any double.
    pub fn finite(mut self) -> OrFault {
        if self.estimate.value.is_nan() {
            self.estimate = Estimate::nearest(self.nearest_double()?);
        }
        if self.estimate.value.is_nan() { Err(Fault::NotANumber) } else { Ok(self) }
    }

    pub fn sign(&self) -> OrFault<Ordering> {
        let tie = |value: &Precise, span: Span| {
            let is_point = value.radius() <= span.resolution();
            if is_point && span.lacks_stored_digits() {
                warn(UNDECIDED_WARNING);
            }
            is_point.then_some(Equal)
        };
        let precisely =
            || self.refine_with_span(|value, span| value.sign().or_else(|| tie(value, span)));
        self.estimate.sign().partial_cmp(&0.0).map_or_else(precisely, Ok)
    }

    pub fn compare(&self, other: &Self) -> OrFault<Ordering> {
        match self.estimate.subtract(other.estimate).sign().partial_cmp(&0.0) {
            Some(ordering) => Ok(ordering),
            None if Arc::ptr_eq(&self.formula, &other.formula) => Ok(Equal),
            None => self.subtract(other).sign(),
        }
    }

    /// An integer that is less than 1 from the number.
    fn near_integer(&self) -> OrFault<BigInt> {
        match self.estimate.value.round() {
            whole if self.estimate.margin() < 0.25 && whole.abs() < LIMIT => {
                Ok((whole as i64).into())
            }
            _ => self.refine(|value, _| {
                (value.radius() < -3.0).then(|| value.bounds()[0].round().to_integer())
            }),
        }
    }

    /// The integer at or below the number, and whether the two are equal.
    pub fn floor(&self) -> OrFault<(BigInt, bool)> {
        let nearest = self.near_integer()?;
        let side = self.compare(&Self::integer(&nearest))?;
        Ok((nearest - u8::from(side == Less), side == Equal))
    }

    /// The nearest integer. A half goes to the even side.
    pub fn round(&self) -> OrFault<BigInt> {
        let (above, is_half) = self.add(&Self::double(0.5)).floor()?;
        Ok(if is_half && above.is_odd() { above - 1 } else { above })
    }

    /// The nearest multiple of ten to the `-places`, as the number of those units. A half goes to the even side.
    pub(super) fn round_to_units(&self, places: i64) -> OrFault<BigInt> {
        let scaled = self.multiply(&Self::ratio(power_of_ten(places)));
        let above = scaled.add(&Self::double(0.5)).near_integer()?;
        // The number is compared as it is, since scaling would also scale the radius of one from a file.
        let half = power_of_ten(-places) * (&above * 2u8 - 1u8) / BigInt::from(2);
        let side = self.compare(&Self::ratio(half))?;
        Ok(if side == Less || side == Equal && above.is_odd() { above - 1 } else { above })
    }

    /// Rounds to `places` after the point.
    pub fn round_to(&self, places: i32) -> OrFault {
        let (estimate, exact) = (self.estimate.round_to(places), self.clone());
        let rounded =
            move || Ok(power_of_ten((-places).into()) * exact.round_to_units(places.into())?);
        match estimate.value.is_nan() {
            true => rounded().map(Self::ratio),
            false => Ok(Self::new(estimate, move |_| rounded().ok().map(Precise::Rational))),
        }
    }

    fn map(&self, estimate: Estimate, operate: fn(&Precise, usize) -> Option<Precise>) -> Self {
        let input = self.clone();
        Self::new(estimate, move |precision| operate(&input.at(precision)?, precision.bits))
    }

    fn combine(
        &self,
        other: &Self,
        estimate: Estimate,
        operate: fn(&Precise, &Precise, usize) -> Option<Precise>,
    ) -> Self {
        let (left, right) = (self.clone(), other.clone());
        Self::new(estimate, move |it| operate(&left.at(it)?, &right.at(it)?, it.bits))
    }

    pub fn negate(&self) -> Self {
        self.map(self.estimate.negate(), |value, _| Some(value.negate()))
    }

    pub fn abs(&self) -> Self {
        self.map(self.estimate.abs(), |value, _| Some(value.abs()))
    }

    pub fn add(&self, other: &Self) -> Self {
        self.combine(other, self.estimate.add(other.estimate), |left, right, bits| {
            Some(left.add(right, bits))
        })
    }

    pub fn subtract(&self, other: &Self) -> Self {
        let estimate = self.estimate.subtract(other.estimate);
        self.combine(other, estimate, |left, right, bits| Some(left.add(&right.negate(), bits)))
    }

    pub fn multiply(&self, other: &Self) -> Self {
        let estimate = self.estimate.multiply(other.estimate);
        self.combine(other, estimate, |left, right, bits| Some(left.multiply(right, bits)))
    }

    pub fn divide(&self, divisor: &Self) -> OrFault {
        if divisor.sign()? == Equal {
            return Err(Fault::DivisionByZero);
        }
        let estimate = self.estimate.divide(divisor.estimate);
        Ok(self.combine(divisor, estimate, |left, right, bits| {
            Some(left.multiply(&right.reciprocal(bits)?, bits))
        }))
    }

    pub fn min(&self, other: &Self) -> Self {
        Self { estimate: self.estimate.min(other.estimate), ..self.extreme(other, Less) }
    }

    pub fn max(&self, other: &Self) -> Self {
        Self { estimate: self.estimate.max(other.estimate), ..self.extreme(other, Greater) }
    }

    /// The formula of whichever number is on the `wanted` side of the other.
    fn extreme(&self, other: &Self, wanted: Ordering) -> Self {
        let (left, right) = (self.clone(), other.clone());
        Self::new(Estimate::UNKNOWN, move |precision| {
            if left.compare(&right).ok()? == wanted { &left } else { &right }.at(precision)
        })
    }

    pub fn sqrt(&self) -> OrFault {
        match self.sign()? {
            Less => Err(Fault::NotANumber),
            Equal => Ok(Self::double(0.0)),
            Greater => Ok(self.map(self.estimate.sqrt(), Precise::sqrt)),
        }
    }

    pub fn log(&self) -> OrFault {
        match self.sign()? {
            Greater => Ok(self.map(self.estimate.log(), Precise::log)),
            _ => Err(Fault::NotANumber),
        }
    }

    pub fn exp(&self) -> OrFault {
        match self.compare(&Self::double(LARGEST_LOG))? {
            Less => Ok(self.map(self.estimate.exp(), Precise::exp)),
            _ => Err(Fault::NotANumber),
        }
    }

    pub fn pi() -> Self {
        Self::new(Estimate::nearest(std::f64::consts::PI), |precision| {
            Some(Precise::pi(precision.bits))
        })
    }

    pub fn sin(&self) -> Self {
        self.map(self.estimate.sin(), Precise::sin)
    }

    pub fn cos(&self) -> Self {
        let right_angle = Self::pi().multiply(&Self::double(0.5));
        self.add(&right_angle).sin().with_estimate(self.estimate.cos())
    }

    pub fn power(&self, exponent: &Self) -> OrFault {
        let (sign, (whole, is_whole)) = (self.sign()?, exponent.floor()?);
        let stays_fraction = |size: u32| {
            let bits = |it: BigRational| it.numer().bits().max(it.denom().bits()) - 1;
            self.to_ratio().is_some_and(|ratio| bits(ratio) * u64::from(size) < MOST_BITS / 2)
        };
        let small = whole.magnitude().to_u32().filter(|_| is_whole);
        let small = small.filter(|&size| size <= LARGEST_WHOLE_EXPONENT || stays_fraction(size));
        let power = match (sign, small) {
            _ if is_whole && whole.is_zero() => Self::double(1.0),
            (Equal, _) if whole < BigInt::ZERO => return Err(Fault::DivisionByZero),
            (Equal, _) => Self::double(0.0),
            (Less, _) if !is_whole => return Err(Fault::NotANumber),
            (_, Some(size)) => {
                let (base, is_negative) = (self.clone(), whole < BigInt::ZERO);
                Self::new(Estimate::UNKNOWN, move |it| {
                    let base = base.at(it)?;
                    let base = if is_negative { base.reciprocal(it.bits)? } else { base };
                    Some(base.whole_power(size, it.bits))
                })
            }
            (_, None) => {
                let size = self.abs().log()?.multiply(exponent).exp()?;
                if sign == Less && whole.is_odd() { size.negate() } else { size }
            }
        };
        Ok(Self { estimate: self.estimate.power(exponent.estimate), ..power })
    }
}
