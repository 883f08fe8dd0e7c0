//! What can be wrong with the text of an expression.

use std::ops::Range;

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

    /// Another complaint about the same place.
    pub(crate) fn reworded(&self, cause: impl ToString) -> Self {
        Self::new(&self.text, self.place(), cause)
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
