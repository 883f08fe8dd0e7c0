//! Bounds on all the values that a quantity can have.

/// Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    /// The shortest interval that has all these values.
    pub fn around(values: impl IntoIterator<Item = f64>) -> Self {
        let widen = |all: Self, value: f64| Self::new(all.low.min(value), all.high.max(value));
        values.into_iter().fold(Self::new(f64::INFINITY, f64::NEG_INFINITY), widen)
    }

    /// The shortest interval that has both.
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// The bounds on a sum of `count` values.
    pub fn times(self, count: f64) -> Self {
        Self::new(count * self.low, count * self.high)
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    /// The largest absolute value.
    pub fn magnitude(self) -> f64 {
        self.high.max(-self.low)
    }
}
