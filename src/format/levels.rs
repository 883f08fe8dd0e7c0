//! `levels`: `0 1 2 1 2 2`.

use super::context::ending_levels;
use super::text::{Text, push_listed};
use crate::generate::Run;
use crate::tree::Shape;

pub(super) struct Levels;

impl Text for Levels {
    #[inline]
    fn vertex(shape: &Shape, vertex: usize, out: &mut Vec<u8>) {
        push_listed(vertex, shape.levels[vertex].into(), out);
    }

    fn tail_context(shape: &Shape, run: &Run) -> u128 {
        shape.levels[run.place.parent()].into()
    }

    fn ending_context(shape: &Shape, run: &Run) -> u128 {
        ending_levels(shape, run)
    }
}
