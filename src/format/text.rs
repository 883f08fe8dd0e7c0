//! Formats in which a record is a piece of text for each vertex in turn.

use std::marker::PhantomData;
use std::ops::Range;

use super::encode::{Codec, Encoder};
use super::shape::{Shape, ending_labels};
use crate::generate::{Memo, Run, View, Weights};
use crate::kernel::{Strings, concatenate};
use crate::tree::MAX_ORDER;

pub(super) trait Text: Send + Sync + 'static {
    /// Whether the text holds the numbers of vertices.
    const LABELLED: bool;
    /// What follows the last vertex.
    const END: &'static [u8] = b"\n";

    /// Appends a vertex's text, which may depend only on it and the vertices before it.
    fn vertex(shape: &Shape, vertex: usize, out: &mut Vec<u8>);

    /// All that the text of the run's tails takes from its prefix, which is `shape`.
    fn tail_context(shape: &Shape, run: &Run) -> u128;
}

fn write_vertices<F: Text>(shape: &Shape, vertices: Range<usize>, out: &mut Vec<u8>) {
    for vertex in vertices {
        F::vertex(shape, vertex, out);
        if vertex + 1 == shape.order {
            out.extend_from_slice(F::END);
        }
    }
}

/// Appends a number below 1,000.
#[inline]
pub(super) fn push_number(number: usize, out: &mut Vec<u8>) {
    if number >= 100 {
        out.push(b'0' + (number / 100) as u8);
    }
    if number >= 10 {
        out.push(b'0' + (number / 10 % 10) as u8);
    }
    out.push(b'0' + (number % 10) as u8);
}

/// Appends a vertex's number in a list with spaces.
#[inline]
pub(super) fn push_listed(vertex: usize, number: usize, out: &mut Vec<u8>) {
    if vertex > 0 {
        out.push(b' ');
    }
    push_number(number, out);
}

/// Collects what `write` gives for each tail or ending that `with_each` shows it.
pub(super) fn strings(
    with_each: impl FnOnce(&mut dyn FnMut(&Shape, Range<usize>)),
    write: impl Fn(&Shape, Range<usize>, &mut Vec<u8>),
) -> (Strings, usize) {
    let (mut strings, mut text) = (Strings::default(), Vec::new());
    with_each(&mut |shape, vertices| {
        text.clear();
        write(shape, vertices, &mut text);
        strings.push(&text);
    });
    let bytes = strings.shrink();
    (strings, bytes)
}

pub(super) struct TextCodec<F> {
    order: usize,
    memo: Memo<Strings>,
    format: PhantomData<F>,
}

impl<F> TextCodec<F> {
    pub fn new(order: usize) -> Self {
        Self { order, memo: Memo::default(), format: PhantomData }
    }
}

impl<F: Text> Codec for TextCodec<F> {
    fn encoder(&self) -> Box<dyn Encoder + '_> {
        Box::new(TextEncoder {
            codec: self,
            view: View::default(),
            shape: Shape::new(self.order),
            text: Vec::new(),
            starts: [0; MAX_ORDER + 1],
            head: Strings::default(),
        })
    }

    fn write_tree(shape: &Shape, out: &mut Vec<u8>) {
        write_vertices::<F>(shape, 0..shape.order, out);
    }
}

struct TextEncoder<'a, F> {
    codec: &'a TextCodec<F>,
    view: View<Strings>,
    /// The last prefix, its text, and where each vertex starts in that.
    shape: Shape,
    text: Vec<u8>,
    starts: [usize; MAX_ORDER + 1],
    head: Strings,
}

impl<F: Text> Encoder for TextEncoder<'_, F> {
    fn encode(&mut self, prefix: &Weights, run: &Run, out: &mut Vec<u8>) {
        let Self { codec, view, shape, text, starts, head } = self;
        let kept = shape.shared_with(&prefix[..run.at]);
        text.truncate(starts[kept]);
        for vertex in shape.set(kept, &prefix[kept..run.at]) {
            write_vertices::<F>(shape, vertex..vertex + 1, text);
            starts[vertex + 1] = text.len();
        }
        head.clear();
        head.push(text);

        view.follow(run.cache);
        let ends_tree = run.ending_at() == shape.order;
        let key = (run.table.id, F::tail_context(shape, run) << 1 | u128::from(ends_tree));
        let tails = view.get(&codec.memo, run.cache, key, run.table.rows.len(), || {
            strings(|each| shape.with_each_tail(run, each), write_vertices::<F>)
        });
        if ends_tree {
            return concatenate::<2, 0b10, 0>(out, [head, tails], run.tails.clone(), 1);
        }
        let key = (run.suffix.id, if F::LABELLED { ending_labels(run) } else { 0 });
        let endings = view.get(&codec.memo, run.cache, key, run.suffix.endings.len(), || {
            strings(|each| shape.with_each_ending(run, each), write_vertices::<F>)
        });
        concatenate::<3, 0b010, 0b100>(out, [head, tails, endings], run.tails.clone(), run.endings);
    }
}
