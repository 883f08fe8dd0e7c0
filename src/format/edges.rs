//! `edges`: `[[0,1],[1,2],[0,3],[3,4],[3,5]]`.

use super::context::{ending_labels, tail_labels};
use super::text::{Text, push_number};
use crate::generate::Run;
use crate::tree::Shape;

pub(super) struct Edges;

impl Text for Edges {
    const END: &'static [u8] = b"]\n";

    #[inline]
    fn vertex(shape: &Shape, vertex: usize, out: &mut Vec<u8>) {
        if vertex > 1 {
            out.push(b',');
        }
        out.push(b'[');
        if vertex > 0 {
            push_number(shape.parent(vertex), out);
            out.push(b',');
            push_number(vertex, out);
            out.push(b']');
        }
    }

    fn tail_context(_: &Shape, run: &Run) -> u128 {
        tail_labels(run)
    }

    fn ending_context(_: &Shape, run: &Run) -> u128 {
        ending_labels(run)
    }
}
