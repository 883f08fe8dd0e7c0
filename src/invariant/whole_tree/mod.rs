//! Invariants that are no folds, so that each tree must be formed as arrays of weights and parents.

pub(super) mod balaban;
mod column;
pub(crate) mod function;
pub(super) mod spectral;
mod spectral_doubles;
pub(super) mod symmetry;
