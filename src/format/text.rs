//! Formats in which a record is a piece of text for each vertex in turn.

use std::marker::PhantomData;

use super::codec::{Codec, Encoder};
use super::context::before_endings;
use crate::generate::{Memo, Run, View, Weights};
use crate::kernel::{Rows, Strings, concatenate};
use crate::tree::{MAX_ORDER, Shape};

pub(super) trait Text: Send + Sync + 'static {
    /// What follows the last vertex.
    const END: &'static [u8] = b"\n";

    /// Appends a vertex's text, which may depend only on it and the vertices before it.
    fn vertex(shape: &Shape, vertex: usize, out: &mut Vec<u8>);

    /// All that the text of the run's tails takes from its prefix, which is `shape`.
    fn tail_context(shape: &Shape, run: &Run) -> u128;

    /// The same for its endings.
    fn ending_context(shape: &Shape, run: &Run) -> u128;
}

#[inline]
fn write_vertex<F: Text>(shape: &Shape, vertex: usize, out: &mut Vec<u8>) {
    F::vertex(shape, vertex, out);
    if vertex + 1 == shape.order {
        out.extend_from_slice(F::END);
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

/// Collects the string that `write` pushes for each of `pieces`. Returns their size in bytes too.
pub(super) fn strings(
    pieces: &Rows,
    mut write: impl FnMut(&[u8], &mut Strings),
) -> (Strings, usize) {
    let mut strings = Strings::default();
    (0..pieces.len()).for_each(|piece| write(pieces.row(piece), &mut strings));
    let bytes = strings.shrink();
    (strings, bytes)
}

/// The text of some vertices. Consecutive trees differ in few, so it is updated.
struct Spelled {
    shape: Shape,
    text: Vec<u8>,
    /// Where each vertex starts in `text`.
    starts: [usize; MAX_ORDER + 1],
}

impl Spelled {
    /// No text yet, after the vertices of `shape`.
    fn after(shape: Shape) -> Self {
        Self { shape, text: Vec::new(), starts: [0; MAX_ORDER + 1] }
    }

    /// Replaces the vertices from `at` on, and returns all the text.
    #[inline]
    fn set<F: Text>(&mut self, at: usize, weights: &[u8]) -> &[u8] {
        let Self { shape, text, starts } = self;
        let changed = shape.first_change(at, weights);
        text.truncate(starts[changed]);
        for vertex in shape.set(changed, &weights[changed - at..]) {
            write_vertex::<F>(shape, vertex, text);
            starts[vertex + 1] = text.len();
        }
        text
    }
}

/// The text of each of `pieces` after the vertices of `shape`.
fn spell<F: Text>(shape: Shape, pieces: &Rows) -> (Strings, usize) {
    let (at, mut spelled) = (shape.len, Spelled::after(shape));
    strings(pieces, |piece, strings| strings.push(spelled.set::<F>(at, piece)))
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
            prefix: Spelled::after(Shape::new(self.order)),
            head: Strings::default(),
        })
    }

    fn write_tree(shape: &Shape, out: &mut Vec<u8>) {
        (0..shape.order).for_each(|vertex| write_vertex::<F>(shape, vertex, out));
    }
}

struct TextEncoder<'a, F> {
    codec: &'a TextCodec<F>,
    view: View<Strings>,
    prefix: Spelled,
    head: Strings,
}

impl<F: Text> Encoder for TextEncoder<'_, F> {
    fn encode(&mut self, prefix: &Weights, run: &Run, out: &mut Vec<u8>) {
        self.head.clear();
        self.head.push(self.prefix.set::<F>(0, &prefix[..run.place.at]));
        let Self { codec, view, prefix: Spelled { shape, .. }, head } = self;

        view.follow(run.cache);
        let ends_tree = run.ending_at() == shape.order;
        let key = (run.table.id, F::tail_context(shape, run) << 1 | u128::from(ends_tree));
        let tails = view.get(&codec.memo, run.cache, key, run.table.rows.len(), || {
            spell::<F>(shape.clone(), &run.table.rows)
        });
        if ends_tree {
            return concatenate::<2, 0b10, 0>(out, [head, tails], &run.pairs);
        }
        let key = (run.suffix.id, F::ending_context(shape, run));
        let endings = view.get(&codec.memo, run.cache, key, run.suffix.endings.len(), || {
            spell::<F>(before_endings(shape, run), &run.suffix.endings)
        });
        concatenate::<3, 0b010, 0b100>(out, [head, tails, endings], &run.pairs);
    }
}
