//! `string`: `321311`.

use super::fixed::Fixed;
use crate::tree::Shape;

/// The character of each weight, from 1.
pub(super) const LETTERS: &[u8; 61] =
    b"123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

pub(super) struct Letters;

impl Fixed for Letters {
    const LABELLED: bool = false;

    fn blank(order: usize) -> Vec<u8> {
        std::iter::repeat_n(0, order).chain([b'\n']).collect()
    }

    #[inline]
    fn mark(shape: &Shape, vertex: usize, mut add: impl FnMut(usize, u8)) {
        add(vertex, LETTERS[usize::from(shape.weights[vertex]) - 1]);
    }
}
