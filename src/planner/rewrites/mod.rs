//! The rewrites, one to a file. Each turns a [`Query`](super::query::Query) into one with the same answer, and the same errors.
//!
//! | file | does |
//! | --- | --- |
//! | [`split_conjunctions`] | makes a condition of each operand of `and`, for the others to work on |
//! | [`equal_formula`] | `nullity` becomes `n - 2 * matching` |
//! | [`condition_to_filter`] | `leaves == 4` becomes `--leaves 4` |
//! | [`saturate`] | `diameter` in `diameter > 5` stops counting at 6 |
//! | [`prune_to_extremes`] | a calculation of `extremes` keeps the best forests, also under `sqrt` or `log` |
//! | [`prune_to_threshold`] | so does one for `wiener > 20000` |
//! | [`list_as_source`] | the conditions that can be calculated give the trees for the rest |
//!
//! A rewrite asks a [`Definition`](crate::invariant::definition::Definition) about itself, and never looks at its
//! name, which a user's function may have taken. It may skip a condition on some trees only if that condition is
//! *total*: sure to have a value on every tree.

pub(super) mod condition_to_filter;
pub(super) mod equal_formula;
pub(super) mod list_as_source;
pub(super) mod prune_to_extremes;
pub(super) mod prune_to_threshold;
pub(super) mod saturate;
pub(super) mod split_conjunctions;
