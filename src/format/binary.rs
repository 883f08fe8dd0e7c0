//! `binary`: one byte a weight.

use super::fixed::Fixed;
use crate::tree::Shape;

pub(super) struct Binary;

impl Fixed for Binary {
    const LABELLED: bool = false;

    fn blank(order: usize) -> Vec<u8> {
        vec![0; order]
    }

    #[inline]
    fn mark(shape: &Shape, vertex: usize, mut add: impl FnMut(usize, u8)) {
        add(vertex, shape.weights[vertex]);
    }
}
