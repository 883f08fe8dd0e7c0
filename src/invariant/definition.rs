//! The one interface of all invariants.

use std::ops::Range;

use super::column::{ColumnSource, Values};
use super::fingerprint::Fingerprints;
use super::step_function::StepFunction;
use super::summaries::Summaries;
use crate::value::Type;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

/// Appends a tree's *signature*, given its weights: the integers that a real invariant is a function of.
///
/// The Randić index, for one, follows from how many edges have each term. Trees with the same signature
/// have the same value, which is how most ties of reals are settled without any arithmetic.
pub(crate) type SignatureWriter<'a> = Box<dyn FnMut(&[u8], &mut Vec<Word>) + Send + 'a>;

/// Makes the column of a step function of an invariant, such as `energy > 30`.
pub(crate) type Stepper = Box<dyn Fn(StepFunction) -> Box<dyn ColumnSource<Values>>>;

/// A fault that releases up to 0.2.0 had in some invariants.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum MendedFault {
    /// Calculated lists lacked trees, if a rule's join was not associative.
    LostTrees,
    /// Eigenvalues were put on the wrong side of 0, and near values of two spectra were taken as equal.
    Spectra,
}

/// An invariant: built in, written in an expression, or a user's function.
pub(crate) trait Definition: Send + Sync {
    fn kind(&self) -> Type;

    /// The exact value of the tree with these weights. All quicker paths must agree with it.
    fn value(&self, weights: &[u8]) -> Result<Exact, Fault>;

    /// Prepares to find the quick values of many trees of one order.
    fn column(&self, order: usize) -> Box<dyn ColumnSource<Values>>;

    /// Whether only rooted trees have a value.
    fn needs_root(&self) -> bool {
        false
    }

    /// A way to hash the value that is cheaper than finding it, if there is one.
    fn fingerprints(&self, _order: usize) -> Option<Fingerprints> {
        None
    }

    /// The summaries of forests, for trees of one order, if they can be compared and may be few.
    fn summaries(&self, _order: usize) -> Option<Box<dyn Summaries>> {
        None
    }

    /// The same with [scores](Summaries::score_words), if only an extreme is wanted.
    fn scored_summaries(&self, order: usize) -> Option<Box<dyn Summaries>> {
        self.summaries(order).filter(|summaries| summaries.score_words() > 0)
    }

    /// A way to compare a real invariant with fixed numbers that is cheaper than finding it, if there is one.
    fn stepper(&self, _order: usize) -> Option<Stepper> {
        None
    }

    /// One worker's writer of signatures, for a real invariant that has them.
    fn signature_writer(&self, _order: usize) -> Option<SignatureWriter<'_>> {
        None
    }

    /// If it is too large for trees of this order: its place in its expression, and the complaint.
    fn limit_passed(&self, _order: usize) -> Option<(Range<usize>, String)> {
        None
    }

    /// Whether a fault could have touched it at this order, so that answers saved with that fault are in doubt.
    fn was_open_to(&self, _fault: MendedFault, _order: usize) -> bool {
        false
    }

    /// The text that the invariant was made from, if it was made from one.
    fn text(&self) -> Option<&str> {
        None
    }
}

/// An invariant is equal to itself, and to any that was made from the same text.
impl PartialEq for dyn Definition {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::addr_eq(self, other) || self.text().is_some_and(|text| other.text() == Some(text))
    }
}
