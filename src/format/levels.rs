//! `levels`: `0 1 2 1 2 2`.

use super::shape::Shape;
use super::text::{Text, push_listed};
use crate::generate::Run;

pub(super) struct Levels;

impl Text for Levels {
    const LABELLED: bool = false;

    #[inline]
    fn vertex(shape: &Shape, vertex: usize, out: &mut Vec<u8>) {
        push_listed(vertex, shape.levels[vertex].into(), out);
    }

    fn tail_context(shape: &Shape, run: &Run) -> u128 {
        shape.levels[run.parent()].into()
    }
}
