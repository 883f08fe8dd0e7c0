//! `graph6`: the upper triangle of the matrix, column by column, six bits a character.
//! It is specified in nauty's `formats.txt`.

use super::fixed::Fixed;
use crate::tree::Shape;

/// Added to six bits to make a character.
pub(super) const BIAS: u8 = 63;

/// The order, as graph6 and sparse6 write it.
pub(super) fn order_field(order: usize) -> impl ExactSizeIterator<Item = u8> {
    let field = [126, BIAS, BIAS + (order >> 6) as u8, BIAS + (order & 63) as u8];
    field.into_iter().skip(if order <= 62 { 3 } else { 0 })
}

pub(super) struct Graph6;

impl Fixed for Graph6 {
    const LABELLED: bool = true;

    fn blank(order: usize) -> Vec<u8> {
        let zeros = std::iter::repeat_n(BIAS, (order * (order - 1) / 2).div_ceil(6));
        order_field(order).chain(zeros).chain([b'\n']).collect()
    }

    #[inline]
    fn mark(shape: &Shape, vertex: usize, mut add: impl FnMut(usize, u8)) {
        if vertex > 0 {
            let bit = vertex * (vertex - 1) / 2 + shape.parent(vertex);
            add(order_field(shape.order).len() + bit / 6, 32 >> (bit % 6));
        }
    }
}
