//! Formats whose records have one length, and in which each vertex adds to a few fixed bytes.

use std::marker::PhantomData;
use std::ops::Range;

use super::encode::{Codec, Encoder};
use super::shape::{Shape, ending_labels, tail_labels};
use crate::generate::{Memo, Run, View, Weights};
use crate::kernel::{LANES, Layer, Rows, write_overlaid};

pub(super) trait Fixed: Send + Sync + 'static {
    /// Whether the marks depend on the vertex's parent.
    const LABELLED: bool;

    /// The record before any vertex has added to it.
    fn blank(order: usize) -> Vec<u8>;

    /// Calls `add` with each offset in the record that the vertex adds to, and the amount.
    fn mark(shape: &Shape, vertex: usize, add: impl FnMut(usize, u8));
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

    fn marks(
        &self,
        count: usize,
        with_each: impl Fn(&mut dyn FnMut(&Shape, Range<usize>)),
    ) -> (Marks, usize) {
        let (mut low, mut high) = (self.length, 0);
        with_each(&mut |shape, vertices| {
            for vertex in vertices {
                F::mark(shape, vertex, |at, _| (low, high) = (low.min(at), high.max(at + 1)));
            }
        });
        let window = Rows::window(self.length, low.min(high)..high);
        let mut rows = Rows::with_capacity(window.len(), count);
        let mut row = vec![0; window.len()];
        with_each(&mut |shape, vertices| {
            row.fill(0);
            vertices
                .for_each(|vertex| F::mark(shape, vertex, |at, add| row[at - window.start] += add));
            rows.push(&row);
        });
        let bytes = rows.memory();
        (Marks { rows, offset: window.start }, bytes)
    }
}

impl<F: Fixed> Codec for FixedCodec<F> {
    fn encoder(&self) -> Box<dyn Encoder + '_> {
        let mut base = F::blank(self.order);
        base.resize(self.length.next_multiple_of(LANES), 0);
        Box::new(FixedEncoder {
            codec: self,
            view: View::default(),
            shape: Shape::new(self.order),
            base,
        })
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
    /// The last prefix, and the blank record with its marks.
    shape: Shape,
    base: Vec<u8>,
}

impl<F: Fixed> Encoder for FixedEncoder<'_, F> {
    fn encode(&mut self, prefix: &Weights, run: &Run, out: &mut Vec<u8>) {
        let Self { codec, view, shape, base } = self;
        let kept = shape.shared_with(&prefix[..run.at]);
        for vertex in kept..shape.len {
            F::mark(shape, vertex, |at, add| base[at] -= add);
        }
        for vertex in shape.set(kept, &prefix[kept..run.at]) {
            F::mark(shape, vertex, |at, add| base[at] += add);
        }

        view.follow(run.cache);
        let (rows, context) =
            (run.table.rows.len(), if F::LABELLED { tail_labels(run) } else { run.at as u128 });
        let tails = view.get(&codec.memo, run.cache, (run.table.id, context), rows, || {
            codec.marks(rows, |each| shape.with_each_tail(run, each))
        });
        let (rows, context) =
            (run.suffix.endings.len(), if F::LABELLED { ending_labels(run) } else { 0 });
        let endings = view.get(&codec.memo, run.cache, (run.suffix.id, context), rows, || {
            codec.marks(rows, |each| shape.with_each_ending(run, each))
        });
        let tails = Layer::new(&tails.rows, run.tails.clone(), tails.offset);
        let endings = Layer::new(&endings.rows, 0..run.endings, endings.offset);
        write_overlaid(out, base, codec.length, tails, endings);
    }
}
