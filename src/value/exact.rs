//! One tree's exact value, and its text in a saved file.

use std::cmp::Ordering;
use std::f64::consts::LOG2_10;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use super::ball::Ball;
use super::estimate::Estimate;
use super::fault::Fault;
use super::precise::{Precise, Span};
use super::real::{Real, SPARE_BITS};
use super::{Type, decimal, rough, within};

#[derive(Clone)]
pub(crate) enum Exact {
    Integer(BigInt),
    Real(Real),
    /// Always finite.
    Rough(f64),
    /// From index 0, with no zeros at the end.
    Sequence(Vec<BigInt>),
}

impl Exact {
    pub fn integer(integer: impl Into<BigInt>) -> Self {
        Self::Integer(integer.into())
    }

    pub fn sequence(mut terms: Vec<BigInt>) -> Self {
        terms.truncate(terms.iter().rposition(|term| !term.is_zero()).map_or(0, |last| last + 1));
        Self::Sequence(terms)
    }

    /// The value of a quick number of this type that is not NaN, and has no error.
    pub fn from_quick(kind: Type, quick: f64) -> Self {
        match kind {
            Type::Real => Self::Real(Real::double(quick)),
            Type::Rough => Self::Rough(quick + 0.0),
            _ => Self::integer(quick as i64),
        }
    }

    /// A fraction, as a node of this type would have it.
    pub fn of_ratio(ratio: BigRational, kind: Type) -> Self {
        match kind {
            Type::Integer if ratio.is_integer() => Self::Integer(ratio.to_integer()),
            _ => Self::Real(Real::ratio(ratio)),
        }
    }

    /// An integer, or a real whose formula shows it to be a fraction.
    pub fn to_ratio(&self) -> Option<BigRational> {
        match self {
            Self::Integer(integer) => Some(integer.clone().into()),
            Self::Real(real) => real.to_ratio(),
            Self::Rough(_) | Self::Sequence(_) => None,
        }
    }

    pub fn kind(&self) -> Type {
        match self {
            Self::Integer(_) => Type::Integer,
            Self::Real(_) => Type::Real,
            Self::Rough(_) => Type::Rough,
            Self::Sequence(_) => Type::Sequence,
        }
    }

    /// A number as a double, which is infinite for a huge integer, with its error.
    pub fn estimate(&self) -> Estimate {
        match self {
            Self::Integer(integer) => {
                let value = integer.to_f64().unwrap_or(f64::NAN);
                let is_exact = integer.bits() <= f64::MANTISSA_DIGITS.into();
                Estimate {
                    value,
                    error: if is_exact { 0.0 } else { Estimate::nearest(value).error },
                }
            }
            Self::Real(real) => real.estimate,
            Self::Rough(double) => Estimate::exact(*double),
            Self::Sequence(_) => Estimate::UNKNOWN,
        }
    }

    /// What stands for this value in a column of type `kind`.
    pub fn quick(&self, kind: Type) -> Estimate {
        let Estimate { value, error } = self.estimate();
        if self.kind() == kind {
            Estimate { value: within(kind.limit(), value), error }
        } else {
            Estimate::UNKNOWN
        }
    }

    /// A number as a true real. A rough one is taken at its double's word.
    pub fn to_real(&self) -> Real {
        match self {
            Self::Integer(integer) => Real::integer(integer),
            Self::Real(real) => real.clone(),
            Self::Rough(double) => Real::double(*double),
            Self::Sequence(_) => unreachable!("binding checks types"),
        }
    }

    /// A number as an accurate double, which is infinite for a huge integer.
    pub fn to_rough(&self) -> Result<f64, Fault> {
        if let Self::Real(real) = self { real.accurate_double() } else { Ok(self.estimate().value) }
    }

    /// Orders two numbers or two sequences, with no tolerance for rough reals.
    pub fn compare_strictly(&self, other: &Self) -> Result<Ordering, Fault> {
        match (self, other) {
            (Self::Integer(left), Self::Integer(right)) => Ok(left.cmp(right)),
            (Self::Sequence(left), Self::Sequence(right)) => Ok(left.cmp(right)),
            (Self::Rough(left), Self::Rough(right)) => Ok((left + 0.0).total_cmp(&(right + 0.0))),
            (Self::Real(left), Self::Real(right)) => left.compare(right),
            _ => self.to_real().compare(&other.to_real()),
        }
    }

    /// Whether one of two numbers is rough, and the tolerance makes them equal.
    pub fn is_close(&self, other: &Self) -> Result<bool, Fault> {
        if self.kind() != Type::Rough && other.kind() != Type::Rough {
            return Ok(false);
        }
        let (left, right) = (self.to_rough()?, other.to_rough()?);
        Ok((left - right).is_finite() && rough::close(left, right))
    }

    /// The text for a saved file, with nothing rounded that a later comparison could need.
    ///
    /// A rough real is a double with an exponent, such as `1.5e0`. A true real is its double, `=`, and
    /// either a fraction, or digits with an exponent that are right to within one unit of the last.
    pub fn to_saved(&self) -> Result<String, Fault> {
        Ok(match self {
            Self::Integer(integer) => integer.to_string(),
            Self::Rough(double) => format!("{double:e}"),
            Self::Sequence(terms) => Vec::from_iter(terms.iter().map(BigInt::to_string)).join(","),
            Self::Real(real) => {
                let work_out = || real.refine_with_span(saved_digits);
                let digits =
                    real.saved_digits().get().map_or_else(work_out, |it| Ok(it.to_string()))?;
                let digits = real.saved_digits().get_or_init(|| digits.into());
                format!("{:e}={digits}", real.estimate.value)
            }
        })
    }

    /// Reads what [`to_saved`](Self::to_saved) wrote for an expression of type `kind`.
    pub fn from_saved(text: &str, kind: Type) -> Option<Self> {
        let double = |text: &str| text.parse().ok().filter(|double: &f64| double.is_finite());
        if kind == Type::Sequence {
            let terms = text.split_terminator(',').map(|term| term.parse().ok());
            return terms.collect::<Option<_>>().map(Self::sequence);
        }
        match text.split_once('=') {
            Some((value, digits)) => Some(Self::Real(saved_real(double(value)?, digits)?)),
            None if text.contains('e') => double(text).map(Self::Rough),
            None => text.parse().ok().map(Self::Integer),
        }
    }
}

/// `None` until the real is precise enough to be taken for a point.
fn saved_digits(value: &Precise, span: Span) -> Option<String> {
    if let Precise::Rational(ratio) = value {
        return Some(format!("{}/{}", ratio.numer(), ratio.denom()));
    }
    let radius = Some(value.radius()).filter(|&radius| radius <= span.resolution())?;
    // The number of digits tells a later run what the terms called for, so it must not be much more.
    let radius = radius.max(span.resolution() - SPARE_BITS);
    // With a unit of at least eight radii, the rounded end of the ball is within one unit of all of it.
    let exponent = ((radius.max(-1e5) + 3.0) / LOG2_10).ceil() as i64;
    let ([low, _], unit) = (value.bounds(), decimal::power_of_ten(exponent));
    let units = BigRational::new_raw(low.numer() * unit.denom(), low.denom() * unit.numer());
    Some(format!("{}e{exponent}", units.round().to_integer()))
}

fn saved_real(double: f64, digits: &str) -> Option<Real> {
    let real = match digits.split_once('/') {
        Some(_) => Real::ratio(digits.parse().ok()?),
        None => {
            let (units, exponent) = decimal::split(digits)?;
            let (bits, radius) = (units.bits() as usize + 64, exponent as f64 * LOG2_10);
            let middle = decimal::power_of_ten(exponent) * units;
            let (mut estimate, ball) =
                (Estimate::nearest(middle.to_f64()?), Ball::around_ratio(&middle, radius, bits));
            estimate.error += libm::exp2(radius);
            Real::new(estimate, move |precision| {
                precision.span.include_stored(ball.radius());
                Some(Precise::Ball(ball.clone()))
            })
        }
    };
    real.saved_digits().get_or_init(|| digits.into());
    let Estimate { value, error } = real.estimate;
    real.with_estimate(Estimate::checked(double, error + (double - value).abs())).finite().ok()
}

/// For constants of programs: equal values of one type.
impl PartialEq for Exact {
    fn eq(&self, other: &Self) -> bool {
        self.kind() == other.kind()
            && (self.kind() == Type::Sequence || self.estimate() == other.estimate())
            && self.compare_strictly(other) == Ok(Ordering::Equal)
    }
}
