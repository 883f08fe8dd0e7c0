//! What an invariant or an expression comes to, and the two ways in which it is held.
//!
//! A [`Value`] is exact. Columns of many trees hold *quick* values instead, which are plain doubles:
//! a real, an integer below [`LIMIT`], or NaN for anything else. NaN spreads through all arithmetic,
//! and a tree whose answer is NaN is worked out again exactly, which gives a value or names the fault.

pub(crate) mod real;

use std::cmp::Ordering;
use std::fmt;

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

/// Integers of a smaller size are exact in a double, and so are their rounded-down quotients.
pub(crate) const LIMIT: f64 = (1u64 << 52) as f64;

/// The quick value of a result that is right if its size is below `limit`.
#[inline(always)]
pub(crate) fn within(limit: f64, number: f64) -> f64 {
    if number.abs() < limit { number } else { f64::NAN }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    /// As in Python, a power whose exponent turns out negative makes this a real for that tree.
    Integer,
    Real,
    Sequence,
}

impl Type {
    /// The bound on quick values.
    pub fn limit(self) -> f64 {
        if self == Type::Real { f64::INFINITY } else { LIMIT }
    }

    /// That of a sum or product.
    pub fn with(self, other: Self) -> Self {
        if self == other { self } else { Type::Real }
    }
}

/// The value of an [`Expression`](crate::Expression) for one tree. It is displayed as the commands print it.
///
/// ```
/// use alltrees::Value;
/// assert_eq!(Value::Real(2f64.sqrt()).to_string(), "1.41421356237");
/// assert_eq!(Value::Sequence(vec![1.into(), 5.into()]).to_string(), "1,5");
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// Exact. True is 1 and false is 0.
    Integer(BigInt),
    /// Always finite.
    Real(f64),
    /// From index 0, with no zeros at the end.
    Sequence(Vec<BigInt>),
}

impl Value {
    pub(crate) fn integer(integer: impl Into<BigInt>) -> Self {
        Self::Integer(integer.into())
    }

    pub(crate) fn sequence(mut terms: Vec<BigInt>) -> Self {
        terms.truncate(terms.iter().rposition(|term| !term.is_zero()).map_or(0, |last| last + 1));
        Self::Sequence(terms)
    }

    /// From a quick value that is not NaN.
    pub(crate) fn from_quick(kind: Type, quick: f64) -> Self {
        if kind == Type::Real { Self::Real(quick + 0.0) } else { Self::integer(quick as i64) }
    }

    /// What stands for it in a column of this type.
    pub(crate) fn quick(&self, kind: Type) -> f64 {
        if self.kind() == kind { within(kind.limit(), self.to_f64()) } else { f64::NAN }
    }

    pub(crate) fn kind(&self) -> Type {
        match self {
            Self::Integer(_) => Type::Integer,
            Self::Real(_) => Type::Real,
            Self::Sequence(_) => Type::Sequence,
        }
    }

    /// The nearest double, which is infinite for a huge integer, and NaN for a sequence.
    ///
    /// ```
    /// assert_eq!(alltrees::Value::Integer(7.into()).to_f64(), 7.0);
    /// ```
    pub fn to_f64(&self) -> f64 {
        match self {
            Self::Integer(integer) => integer.to_f64().unwrap_or(f64::NAN),
            Self::Real(real) => *real,
            Self::Sequence(_) => f64::NAN,
        }
    }

    /// With no tolerance.
    pub(crate) fn strictly(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Integer(left), Self::Integer(right)) => left.cmp(right),
            (Self::Sequence(left), Self::Sequence(right)) => left.cmp(right),
            _ => (self.to_f64() + 0.0).total_cmp(&(other.to_f64() + 0.0)),
        }
    }

    /// As expressions do: a real is equal to any number that is close.
    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        let is_real = self.kind() == Type::Real || other.kind() == Type::Real;
        let [left, right] = [self, other].map(Self::to_f64);
        if is_real && (left - right).is_finite() && real::close(left, right) {
            return Ordering::Equal;
        }
        self.strictly(other)
    }

    pub(crate) fn is_true(&self) -> bool {
        !real::close(self.to_f64(), 0.0)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(integer) => write!(f, "{integer}"),
            Self::Real(real) => f.write_str(&real::twelve_digits(*real)),
            Self::Sequence(terms) => terms.iter().enumerate().try_for_each(|(index, term)| {
                write!(f, "{}{term}", if index == 0 { "" } else { "," })
            }),
        }
    }
}
