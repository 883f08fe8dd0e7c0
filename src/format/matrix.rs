//! `matrix`: `010100 101000 010000 100011 000100 000100`.

use super::fixed::Fixed;
use crate::tree::Shape;

pub(super) struct Matrix;

impl Fixed for Matrix {
    const LABELLED: bool = true;

    fn blank(order: usize) -> Vec<u8> {
        let mut record = vec![b'0'; order * (order + 1)];
        for row in 1..=order {
            record[row * (order + 1) - 1] = if row < order { b' ' } else { b'\n' };
        }
        record
    }

    #[inline]
    fn mark(shape: &Shape, vertex: usize, mut add: impl FnMut(usize, u8)) {
        if vertex > 0 {
            let (parent, row) = (shape.parent(vertex), shape.order + 1);
            add(parent * row + vertex, 1);
            add(vertex * row + parent, 1);
        }
    }
}
