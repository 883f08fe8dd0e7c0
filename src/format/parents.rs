//! `parents`: `0 1 2 1 4 4`.

use super::context::{ending_labels, tail_labels};
use super::text::{Text, push_listed};
use crate::generate::Run;
use crate::tree::Shape;

pub(super) struct Parents;

impl Text for Parents {
    #[inline]
    fn vertex(shape: &Shape, vertex: usize, out: &mut Vec<u8>) {
        push_listed(vertex, if vertex == 0 { 0 } else { shape.parent(vertex) + 1 }, out);
    }

    fn tail_context(_: &Shape, run: &Run) -> u128 {
        tail_labels(run)
    }

    fn ending_context(_: &Shape, run: &Run) -> u128 {
        ending_labels(run)
    }
}
