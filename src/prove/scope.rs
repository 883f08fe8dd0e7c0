//! The trees that a claim is about.

use std::ops::RangeInclusive;

use super::error::ProofError;
use crate::expression::Expression;
use crate::tree::Kind;

/// The highest first order. A proof follows the order up to there, and its work grows with the square of that.
pub const LATEST_START: usize = 1000;

/// The free trees of order `from` or more that pass some filters and conditions. Unlike a family's, its filters are not
/// cut off at the largest order of a question.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    /// The least order.
    pub from: usize,
    /// Each name, such as `leaves`, with its range. A range that ends at `usize::MAX` is open.
    pub ranges: Vec<(String, RangeInclusive<usize>)>,
    /// Whether no vertex has degree 2.
    pub irreducible: bool,
    /// As for `--where`.
    pub conditions: Vec<String>,
}

impl Scope {
    /// The filters as conditions, and then the others.
    pub fn condition_texts(&self) -> Vec<String> {
        let mut texts = Vec::new();
        for (name, range) in &self.ranges {
            texts.extend((*range.start() > 0).then(|| format!("{name} >= {}", range.start())));
            texts.extend((*range.end() < usize::MAX).then(|| format!("{name} <= {}", range.end())));
        }
        texts.extend(self.irreducible.then(|| "degrees[2] == 0".to_owned()));
        texts.extend(self.conditions.iter().cloned());
        texts
    }

    pub(super) fn parsed(&self) -> Result<Vec<Expression>, ProofError> {
        if !(1..=LATEST_START).contains(&self.from) {
            return Err(ProofError::Start);
        }
        self.condition_texts().iter().map(|text| number(text)).collect()
    }
}

/// An expression that gives a number, for free trees.
pub(super) fn number(text: &str) -> Result<Expression, ProofError> {
    let expression = Expression::parse(text, Kind::Free)?;
    expression.check_number()?;
    Ok(expression)
}
