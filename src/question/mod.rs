//! Questions about every tree. [`scan`] goes through them, and each other file is one kind of answer.

mod error;
mod extremes;
mod find;
mod grid;
mod groups;
mod key;
mod record;
mod scan;
mod tally;

pub use self::error::QuestionError;
pub use self::find::Found;
pub use self::record::Extreme;
use crate::expression::Expression;
use crate::selection::Trees;

/// Some trees, to ask about with [`Expression`]s.
///
/// Each question goes through them on the current rayon pool, and no answer depends on its threads.
///
/// ```
/// use alltrees::{Expression, Family, Kind};
///
/// let chemical = Expression::parse("max_degree <= 4", Kind::Free)?;
/// let wiener = Expression::parse("wiener", Kind::Free)?;
/// let [least, most] = Family::free(10)?.trees()?.ask().only(&chemical).extremes(&wiener)?.unwrap();
/// assert_eq!((least.value.to_f64(), most.value.to_f64()), (108.0, 165.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Questions {
    trees: Trees,
    conditions: Vec<Expression>,
}

impl Trees {
    /// Prepares for questions about the trees. See [`Questions`] for an example.
    pub fn ask(&self) -> Questions {
        Questions { trees: self.clone(), conditions: Vec::new() }
    }
}

impl Questions {
    /// Keeps the trees that meet a condition. It is evaluated only on those that earlier ones keep.
    /// See [`Questions`] for an example.
    #[must_use]
    pub fn only(mut self, condition: &Expression) -> Self {
        self.conditions.push(condition.clone());
        self
    }
}
