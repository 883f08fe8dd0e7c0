//! Invariants that come from a kind of set in a tree, such as its matchings or its dominating sets.
//!
//! A [`recurrence`] describes the sets once. Adding them up in one semiring or another gives a [`number`],
//! such as their count or their largest size, or a [`polynomial`] that counts them by size.

pub(crate) mod chromatic;
pub(super) mod number;
pub(super) mod polynomial;
pub(super) mod product;
pub(super) mod recurrence;
