//! The part of a fold that summarises forests.

use super::invariant::Invariant;

/// The methods of an [`Invariant`] that make summaries.
///
/// They are called a few times for a whole run of trees, so the built-in folds are used as trait objects
/// here. The code that calls them is then compiled once for each type of summary, and not for each fold.
pub(crate) trait ForestAlgebra: Sync {
    type Summary: Clone + Send + Sync;

    fn empty(&self) -> Self::Summary;
    fn join(&self, left: &Self::Summary, right: &Self::Summary) -> Self::Summary;
    fn root(&self, children: &Self::Summary) -> Self::Summary;
}

impl<I: Invariant> ForestAlgebra for I {
    type Summary = I::Summary;

    #[inline]
    fn empty(&self) -> I::Summary {
        Invariant::empty(self)
    }

    #[inline]
    fn join(&self, left: &I::Summary, right: &I::Summary) -> I::Summary {
        Invariant::join(self, left, right)
    }

    #[inline]
    fn root(&self, children: &I::Summary) -> I::Summary {
        Invariant::root(self, children)
    }
}
