//! From values to places on an axis.

use super::axis::Axis;
use super::canvas::Tick;
use crate::value::decimal::twelve_digits;

/// Values that are all positive, and further apart than this factor, get a logarithmic axis.
const WIDE: f64 = 1e4;
/// With its margins, an axis up to this still fits in a double.
pub const LARGEST: f64 = 1e250;

/// Short, for a label.
pub fn short(number: f64) -> String {
    let plain = twelve_digits(number).replace("e+", "e");
    if plain.len() <= 7 {
        return plain;
    }
    let scientific = format!("{:e}", plain.parse().unwrap_or(number));
    if scientific.len() < plain.len() { scientific } else { plain }
}

#[derive(Clone, Copy)]
pub struct Scale {
    is_logarithmic: bool,
    /// Whether all values are integers.
    is_whole: bool,
    low: f64,
    high: f64,
}

impl Scale {
    /// From the least to the greatest of some values.
    pub fn over(values: impl Iterator<Item = f64> + Clone) -> Self {
        let (low, high) =
            (values.clone().fold(LARGEST, f64::min), values.clone().fold(-LARGEST, f64::max));
        let is_whole = values.into_iter().all(|value| value.fract() == 0.0);
        let scale = Self { is_logarithmic: low > 0.0 && high > WIDE * low, is_whole, low, high };
        Self { low: scale.flatten(low), high: scale.flatten(high), ..scale }
    }

    fn flatten(self, value: f64) -> f64 {
        if self.is_logarithmic { value.log10() } else { value }
    }

    fn unflatten(self, flat: f64) -> f64 {
        if self.is_logarithmic { 10f64.powf(flat) } else { flat }
    }

    /// With these shares of its length added below and above.
    pub fn padded(self, [below, above]: [f64; 2]) -> Self {
        let length = self.high - self.low;
        let length =
            if length > 1e-11 * self.high.abs() { length } else { self.high.abs().max(1.0) * 10.0 };
        Self { low: self.low - below * length, high: self.high + above * length, ..self }
    }

    pub fn share(self, value: f64) -> f64 {
        (self.flatten(value) - self.low) / (self.high - self.low)
    }

    /// At round numbers.
    pub fn ticks(self) -> Vec<Tick> {
        let least = if self.is_whole || self.is_logarithmic { 1.0 } else { f64::MIN_POSITIVE };
        let rough = ((self.high - self.low) / 12.0).max(least);
        let power = 10f64.powi(rough.log10().floor() as i32);
        let step =
            [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= rough).unwrap_or(10.0)
                * power;
        let places = (0..=12).map(|index| ((self.low / step).ceil() + f64::from(index)) * step);
        let values = places.filter(|&place| place <= self.high).map(|place| self.unflatten(place));
        values.map(|value| (self.share(value), short(value))).collect()
    }
}

/// Equal parts of an axis.
pub struct Bins {
    pub scale: Scale,
    pub count: usize,
    /// How far apart the values can be, if they lie on a grid.
    gap: f64,
}

impl Bins {
    /// At most `most`. If the values lie on a grid, each bin has equally many of its points.
    pub fn over(values: impl Iterator<Item = f64>, most: usize) -> Self {
        let mut values = Vec::from_iter(values);
        tiny_sort::stable::sort_by(&mut values, f64::total_cmp);
        values.dedup();
        let scale = Scale::over(values.iter().copied());
        let gaps = values.windows(2).map(|pair| scale.flatten(pair[1]) - scale.flatten(pair[0]));
        let length = scale.high - scale.low;
        let gap = gaps
            .reduce(f64::min)
            .map_or(scale.high.abs().max(1e6) / 1e6, |gap| gap.max(length / 1e9));
        let points = (length / gap).round() + 1.0;
        let each = (points / most as f64).ceil();
        let (count, low) = ((points / each).ceil(), scale.low - gap / 2.0);
        Self {
            scale: Scale { low, high: low + count * each * gap, ..scale },
            count: count as usize,
            gap,
        }
    }

    pub fn of(&self, value: f64) -> usize {
        ((self.scale.share(value) * self.count as f64) as usize).min(self.count - 1)
    }

    /// Where a bin is on the axis.
    pub fn shares(&self, bin: usize) -> [f64; 2] {
        [bin, bin + 1].map(|edge| edge as f64 / self.count as f64)
    }

    /// The values in a bin.
    pub fn describe(&self, bin: usize, axis: &Axis) -> String {
        let (Scale { low, high, .. }, [start, end]) = (self.scale, self.shares(bin));
        let ends = [
            low + start * (high - low) + self.gap / 2.0,
            low + end * (high - low) - self.gap / 2.0,
        ];
        let [first, last] = ends.map(|flat| axis.describe(self.scale.unflatten(flat)));
        if first == last { first } else { format!("{first} to {last}") }
    }
}
