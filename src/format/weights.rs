//! `weights`: `3 2 1 3 1 1`.

use super::text::{Text, push_listed};
use crate::generate::Run;
use crate::tree::Shape;

pub(super) struct Weights;

impl Text for Weights {
    #[inline]
    fn vertex(shape: &Shape, vertex: usize, out: &mut Vec<u8>) {
        push_listed(vertex, shape.weights[vertex].into(), out);
    }

    fn tail_context(_: &Shape, _: &Run) -> u128 {
        0
    }

    fn ending_context(_: &Shape, _: &Run) -> u128 {
        0
    }
}
