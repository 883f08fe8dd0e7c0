//! Formats whose records have one length, and in which each vertex adds to a few fixed bytes.

use std::marker::PhantomData;

use super::codec::{Codec, Encoder};
use super::context::{before_endings, ending_labels, tail_labels};
use crate::generate::{Memo, Run, View, Weights};
use crate::kernel::{LANES, Layer, Rows, write_overlaid};
use crate::tree::Shape;

pub(super) trait Fixed: Send + Sync + 'static {
    /// Whether the marks depend on the vertex's parent.
    const LABELLED: bool;

    /// The record before any vertex has added to it.
    fn blank(order: usize) -> Vec<u8>;

    /// Calls `add` with each offset in the record that the vertex adds to, and the amount.
    fn mark(shape: &Shape, vertex: usize, add: impl FnMut(usize, u8));
}

/// A record with the marks of some vertices. Consecutive trees differ in few, so it is updated.
struct Marked {
    shape: Shape,
    record: Vec<u8>,
}

impl Marked {
    /// Replaces the vertices from `at` on.
    #[inline]
    fn set<F: Fixed>(&mut self, at: usize, weights: &[u8]) {
        let Self { shape, record } = self;
        let changed = shape.first_change(at, weights);
        for vertex in changed..shape.len {
            F::mark(shape, vertex, |at, add| record[at] -= add);
        }
        for vertex in shape.set(changed, &weights[changed - at..]) {
            F::mark(shape, vertex, |at, add| record[at] += add);
        }
    }
}

/// The marks of each tail or ending, cut down to the part of the record that any of them touches.
struct Marks {
    rows: Rows,
    offset: usize,
}

pub(super) struct FixedCodec<F> {
    order: usize,
    length: usize,
    memo: Memo<Marks>,
    format: PhantomData<F>,
}

impl<F: Fixed> FixedCodec<F> {
    pub fn new(order: usize) -> Self {
        Self { order, length: F::blank(order).len(), memo: Memo::default(), format: PhantomData }
    }

    /// The marks of each of `pieces` after the vertices of `shape`, and their size in bytes.
    fn marks(&self, shape: Shape, pieces: &Rows) -> (Marks, usize) {
        let (at, padded) = (shape.len, self.length.next_multiple_of(LANES));
        let mut marked = Marked { shape, record: vec![0; padded] };
        let (mut records, mut touched) =
            (Vec::with_capacity(pieces.len() * padded), vec![0; padded]);
        for piece in 0..pieces.len() {
            marked.set::<F>(at, pieces.row(piece));
            records.extend_from_slice(&marked.record);
            touched.iter_mut().zip(&marked.record).for_each(|(touched, byte)| *touched |= byte);
        }
        let end = touched.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
        let start = touched.iter().position(|&byte| byte != 0).unwrap_or(0);
        let window = Rows::window(self.length, start..end);
        let mut rows = Rows::with_capacity(window.len(), pieces.len());
        records.chunks(padded).for_each(|record| rows.push(&record[window.clone()]));
        let bytes = rows.memory();
        (Marks { rows, offset: window.start }, bytes)
    }
}

impl<F: Fixed> Codec for FixedCodec<F> {
    fn encoder(&self) -> Box<dyn Encoder + '_> {
        let mut record = F::blank(self.order);
        record.resize(self.length.next_multiple_of(LANES), 0);
        let prefix = Marked { shape: Shape::new(self.order), record };
        Box::new(FixedEncoder { codec: self, view: View::default(), prefix })
    }

    fn write_tree(shape: &Shape, out: &mut Vec<u8>) {
        let start = out.len();
        out.append(&mut F::blank(shape.order));
        (0..shape.order)
            .for_each(|vertex| F::mark(shape, vertex, |at, add| out[start + at] += add));
    }
}

struct FixedEncoder<'a, F> {
    codec: &'a FixedCodec<F>,
    view: View<Marks>,
    prefix: Marked,
}

impl<F: Fixed> Encoder for FixedEncoder<'_, F> {
    fn encode(&mut self, prefix: &Weights, run: &Run, out: &mut Vec<u8>) {
        self.prefix.set::<F>(0, &prefix[..run.place.at]);
        let Self { codec, view, prefix: Marked { shape, record } } = self;

        view.follow(run.cache);
        let (rows, context) = (
            run.table.rows.len(),
            if F::LABELLED { tail_labels(run) } else { run.place.at as u128 },
        );
        let tails = view.get(&codec.memo, run.cache, (run.table.id, context), rows, || {
            codec.marks(shape.clone(), &run.table.rows)
        });
        let (rows, context) =
            (run.suffix.endings.len(), if F::LABELLED { ending_labels(run) } else { 0 });
        let endings = view.get(&codec.memo, run.cache, (run.suffix.id, context), rows, || {
            codec.marks(before_endings(shape, run), &run.suffix.endings)
        });
        let layers = [tails, endings].map(|Marks { rows, offset }| Layer { rows, offset: *offset });
        write_overlaid(out, record, codec.length, layers, &run.pairs);
    }
}
