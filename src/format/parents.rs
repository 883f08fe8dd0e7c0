//! `parents`: `0 1 2 1 4 4`.

use super::shape::{Shape, tail_labels};
use super::text::{Text, push_listed};
use crate::generate::Run;

pub(super) struct Parents;

impl Text for Parents {
    const LABELLED: bool = true;

    #[inline]
    fn vertex(shape: &Shape, vertex: usize, out: &mut Vec<u8>) {
        push_listed(vertex, if vertex == 0 { 0 } else { shape.parent(vertex) + 1 }, out);
    }

    fn tail_context(_: &Shape, run: &Run) -> u128 {
        tail_labels(run)
    }
}
