//! `sparse6`, as specified in nauty's `formats.txt`.
//!
//! Each vertex but the first has one edge to an earlier one. So the edge list is, for each in turn,
//! a 1 bit ("next vertex") and its parent's number, and every field has a fixed place.

use super::fixed::Fixed;
use super::graph6::{BIAS, order_field};
use crate::tree::Shape;

pub(super) struct Sparse6;

/// The bits of a vertex's field.
fn field_bits(order: usize) -> usize {
    1 + (usize::BITS - (order - 1).leading_zeros()) as usize
}

impl Fixed for Sparse6 {
    const LABELLED: bool = true;

    fn blank(order: usize) -> Vec<u8> {
        let bits = (order - 1) * field_bits(order);
        let characters = bits.div_ceil(6);
        // The last vertex has an edge, so the padding is all 1 bits.
        let padding = (1 << (6 * characters - bits)) - 1;
        let edges = (1..=characters).map(|at| if at < characters { BIAS } else { BIAS + padding });
        [b':'].into_iter().chain(order_field(order)).chain(edges).chain([b'\n']).collect()
    }

    #[inline]
    fn mark(shape: &Shape, vertex: usize, mut add: impl FnMut(usize, u8)) {
        if vertex > 0 {
            let (bits, start) = (field_bits(shape.order), 1 + order_field(shape.order).len());
            let end = (vertex * bits).div_ceil(6);
            let field = (1 << (bits - 1) | shape.parent(vertex)) << (6 * end - vertex * bits);
            // A field has bits in up to three characters. Adding 0 to the others saves a branch.
            for back in 0..3 {
                add(start + end - 1 - back, (field >> (6 * back) & 63) as u8);
            }
        }
    }
}

/// A tree of any order, given the parent of each vertex after vertex 0, which is an earlier one. There is no line end.
pub(crate) fn sparse6_of_parents(parents: &[usize]) -> String {
    let order = parents.len() + 1;
    let (marks, order_bits) = match order {
        ..=62 => (":", 6),
        63..=258_047 => (":~", 18),
        _ => (":~~", 36),
    };
    let bits_of = |number: usize, count: usize| {
        (0..count).rev().map(move |bit| (number as u64 >> bit & 1) as u8)
    };
    let fields = parents
        .iter()
        .flat_map(|&parent| [1].into_iter().chain(bits_of(parent, field_bits(order) - 1)));
    let mut bits = Vec::from_iter(bits_of(order, order_bits).chain(fields));
    bits.resize(bits.len().next_multiple_of(6), 1);
    let character = |bits: &[u8]| char::from(BIAS + bits.iter().fold(0, |all, bit| all << 1 | bit));
    marks.chars().chain(bits.chunks(6).map(character)).collect()
}
