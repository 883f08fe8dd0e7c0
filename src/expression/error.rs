//! What can be wrong with an expression, and with its value for a tree.

use std::ops::Range;

/// No integer has more bits than this, which makes about 30,000 digits.
pub(super) const MOST_BITS: u64 = 100_000;

/// An error in the text of an [`Expression`](crate::Expression), and where it is.
///
/// ```
/// let mistake = alltrees::Expression::parse("2 * max-degree", alltrees::Kind::Free).unwrap_err();
/// assert_eq!(mistake.to_string(), "unknown name max-degree: did you mean max_degree?");
/// assert_eq!(&mistake.text()[mistake.place()], "max-degree");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub struct Mistake {
    text: Box<str>,
    place: Range<usize>,
    cause: Box<str>,
}

impl Mistake {
    pub(super) fn new(text: &str, place: Range<usize>, cause: impl ToString) -> Self {
        Self { text: text.into(), place, cause: cause.to_string().into() }
    }

    /// The whole expression. See [`Mistake`] for an example.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The bytes of it that are wrong: none, where something is missing. See [`Mistake`] for an example.
    pub fn place(&self) -> Range<usize> {
        self.place.clone()
    }
}

/// Why an [`Expression`](crate::Expression) has no value for some tree.
///
/// ```
/// use alltrees::{Expression, Family, Fault, Kind};
/// let ratio = Expression::parse("1 / diameter", Kind::Free)?;
/// assert_eq!(ratio.evaluate(&Family::free(1)?.unrank(0u8)?), Err(Fault::DivisionByZero));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// By `/`, `//`, `%` or a negative power.
    #[error("division by zero")]
    DivisionByZero,
    /// As from `sqrt(-1)` or `log(0)`, or a real beyond 1e308.
    #[error("a result is not a finite number")]
    NotANumber,
    /// An integer has too many digits.
    #[error("an integer is past the limit of {MOST_BITS} bits")]
    TooLarge,
    /// A negative power has made a real, where only an integer will do.
    #[error(
        "a negative power gives a real, where an integer is needed: put floor or round around it"
    )]
    NotAnInteger,
}
