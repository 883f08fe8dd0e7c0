//! What the bytes of a tail or an ending take from the prefix. Encoded tables are filed under it.

use crate::family::states::bits_descending;
use crate::generate::Run;
use crate::tree::Shape;

/// The run's prefix with some tail after it, which is all that its endings need.
pub(super) fn before_endings(prefix: &Shape, run: &Run) -> Shape {
    let mut shape = prefix.clone();
    shape.set(run.place.at, run.table.rows.row(run.pairs.tails().start));
    shape
}

/// What decides the numbers of a tail's vertices and of their parents.
pub(super) fn tail_labels(run: &Run) -> u128 {
    (run.place.at << 8 | run.place.parent()) as u128
}

/// What decides the numbers of an ending's vertices and of their parents, given its suffix.
pub(super) fn ending_labels(run: &Run) -> u128 {
    run.place.continued
}

/// What decides the levels of an ending's vertices, given its suffix.
pub(super) fn ending_levels(shape: &Shape, run: &Run) -> u128 {
    bits_descending(run.place.continued).fold(0, |all, parent| all | 1 << shape.levels[parent])
}
