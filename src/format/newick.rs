//! `newick`: `((),(,));`.

use super::context::ending_levels;
use super::text::Text;
use crate::generate::Run;
use crate::tree::Shape;

pub(super) struct Newick;

/// How many of `vertex` and its ancestors have their last descendant just before `end`.
fn closing(shape: &Shape, vertex: usize, end: usize) -> usize {
    let line =
        std::iter::successors(Some(vertex), |&below| (below > 0).then(|| shape.parent(below)));
    line.take_while(|&above| shape.end(above) == end).count()
}

impl Text for Newick {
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
        let first_child = run.place.at == run.place.parent() + 1;
        (closing(shape, run.place.parent(), run.ending_at()) << 1 | usize::from(first_child))
            as u128
    }

    fn ending_context(shape: &Shape, run: &Run) -> u128 {
        ending_levels(shape, run)
    }
}
