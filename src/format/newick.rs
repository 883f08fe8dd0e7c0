//! `newick`: `((),(,));`.

use super::shape::Shape;
use super::text::Text;
use crate::generate::Run;

pub(super) struct Newick;

/// How many of `vertex` and its ancestors have their last descendant just before `end`.
fn closing(shape: &Shape, vertex: usize, end: usize) -> usize {
    let line =
        std::iter::successors(Some(vertex), |&below| (below > 0).then(|| shape.parent(below)));
    line.take_while(|&above| shape.end(above) == end).count()
}

impl Text for Newick {
    const LABELLED: bool = false;
    const END: &'static [u8] = b";\n";

    #[inline]
    fn vertex(shape: &Shape, vertex: usize, out: &mut Vec<u8>) {
        if vertex > shape.parent(vertex) + 1 {
            out.push(b',');
        }
        match closing(shape, vertex, vertex + 1) {
            0 => out.push(b'('),
            // A leaf has no bracket of its own.
            closed => out.extend(std::iter::repeat_n(b')', closed - 1)),
        }
    }

    fn tail_context(shape: &Shape, run: &Run) -> u128 {
        let first_child = run.at == run.parent() + 1;
        (closing(shape, run.parent(), run.ending_at()) << 1 | usize::from(first_child)) as u128
    }
}
