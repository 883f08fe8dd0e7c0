//! `adjlist`: `[[1,3],[0,2],[1],[0,4,5],[3],[3]]`.
//!
//! The rows of a tail and of an ending are ready-made, as in other text formats. But their top
//! vertices also appear in rows of the prefix. So a record is five strings: the prefix's rows up to
//! where the tail's top vertices go, with the ending's filled in; those top vertices; the prefix's
//! other rows; the tail's rows; and the ending's rows.

use std::ops::Range;

use super::codec::{Codec, Encoder};
use super::context::{before_endings, ending_labels, tail_labels};
use super::text::{push_number, strings};
use crate::generate::{Memo, Run, View, Weights};
use crate::kernel::{Pairs, Rows, Strings, concatenate};
use crate::tree::{MAX_ORDER, Shape};

/// Appends the text that some vertices contribute.
type WritePart<'a> = dyn Fn(&Shape, Range<usize>, &mut Vec<u8>) + 'a;

/// Appends the children of `parent` that are among `vertices`, the first of which is one if any is.
fn write_children(shape: &Shape, parent: usize, vertices: Range<usize>, out: &mut Vec<u8>) {
    let mut child = vertices.start;
    while child < vertices.end.min(shape.end(parent)) {
        // Only vertex 1 can be first in a row without being the row's parent.
        if child > 1 {
            out.push(b',');
        }
        push_number(child, out);
        child = shape.end(child);
    }
}

/// Appends a row as far as the known vertices go, without closing it.
fn open_row(shape: &Shape, vertex: usize, out: &mut Vec<u8>) {
    if vertex == 0 {
        out.extend_from_slice(b"[[");
    } else {
        out.extend_from_slice(b"],[");
        push_number(shape.parent(vertex), out);
    }
    write_children(shape, vertex, vertex + 1..shape.len, out);
}

fn write_rows(shape: &Shape, vertices: Range<usize>, out: &mut Vec<u8>) {
    vertices.for_each(|vertex| open_row(shape, vertex, out));
}

fn write_last_rows(shape: &Shape, vertices: Range<usize>, out: &mut Vec<u8>) {
    write_rows(shape, vertices, out);
    out.extend_from_slice(b"]]\n");
}

/// What `write` gives for each of `pieces` after the vertices of `shape`.
fn parts(mut shape: Shape, pieces: &Rows, write: &WritePart) -> (Strings, usize) {
    let (at, mut text) = (shape.len, Vec::new());
    strings(pieces, |piece, strings| {
        let vertices = shape.set(at, piece);
        text.clear();
        write(&shape, vertices, &mut text);
        strings.push(&text);
    })
}

pub(super) struct AdjlistCodec {
    order: usize,
    memo: Memo<Strings>,
}

impl AdjlistCodec {
    pub fn new(order: usize) -> Self {
        Self { order, memo: Memo::default() }
    }
}

impl Codec for AdjlistCodec {
    fn encoder(&self) -> Box<dyn Encoder + '_> {
        Box::new(AdjlistEncoder {
            codec: self,
            view: View::default(),
            shape: Shape::new(self.order),
            rows: Vec::new(),
            head: Vec::new(),
            heads: Strings::default(),
            middle: Strings::default(),
        })
    }

    fn write_tree(shape: &Shape, out: &mut Vec<u8>) {
        write_last_rows(shape, 0..shape.order, out);
    }
}

struct AdjlistEncoder<'a> {
    codec: &'a AdjlistCodec,
    view: View<Strings>,
    shape: Shape,
    /// The rows of the prefix alone.
    rows: Vec<u8>,
    head: Vec<u8>,
    heads: Strings,
    middle: Strings,
}

impl AdjlistEncoder<'_> {
    /// Sets the two strings that come from the prefix.
    fn write_prefix(&mut self, run: &Run) {
        let Self { shape, rows, head, heads, middle, .. } = self;
        let mut row_ends = [0; MAX_ORDER];
        rows.clear();
        for (vertex, end) in row_ends[..run.place.at].iter_mut().enumerate() {
            open_row(shape, vertex, rows);
            *end = rows.len() as u16;
        }
        let (before, after) = rows.split_at(row_ends[run.place.parent()].into());
        middle.clear();
        middle.push(after);

        heads.clear();
        heads.skip(run.pairs.endings_used().start);
        for ending in run.pairs.endings_used() {
            shape.weights[run.ending_at()..shape.order]
                .copy_from_slice(run.suffix.endings.row(ending));
            head.clear();
            let (mut ancestors, mut copied) = (run.place.open, 0);
            while ancestors.count_ones() > 1 {
                let ancestor = ancestors.trailing_zeros() as usize;
                ancestors ^= 1 << ancestor;
                let row_end = usize::from(row_ends[ancestor]);
                head.extend_from_slice(&before[copied..row_end]);
                copied = row_end;
                let after_open_child = shape.end(ancestors.trailing_zeros() as usize);
                write_children(shape, ancestor, after_open_child..shape.order, head);
            }
            head.extend_from_slice(&before[copied..]);
            heads.push(head);
        }
    }
}

impl Encoder for AdjlistEncoder<'_> {
    fn encode(&mut self, prefix: &Weights, run: &Run, out: &mut Vec<u8>) {
        if run.pairs.endings_used().len() > 2 * run.len() {
            // Most of the heads would be written for nothing.
            for tail in run.pairs.tails() {
                let pairs = Pairs::of_tail(tail, run.pairs.after(tail).range());
                self.encode(prefix, &Run { pairs, ..*run }, out);
            }
            return;
        }
        self.shape.follow(&prefix[..run.place.at]);
        self.write_prefix(run);

        let Self { codec, view, shape, heads, middle, .. } = self;
        view.follow(run.cache);
        let of_tails = |part: u128, write: &WritePart| {
            let key = (run.table.id, tail_labels(run) << 1 | part);
            view.get(&codec.memo, run.cache, key, run.table.rows.len(), || {
                parts(shape.clone(), &run.table.rows, write)
            })
        };
        let tops =
            of_tails(0, &|shape, tail, out| write_children(shape, run.place.parent(), tail, out));
        let tails = of_tails(1, &write_rows);
        let key = (run.suffix.id, ending_labels(run));
        let endings = view.get(&codec.memo, run.cache, key, run.suffix.endings.len(), || {
            parts(before_endings(shape, run), &run.suffix.endings, &write_last_rows)
        });
        let columns = [heads, tops, middle, tails, endings];
        concatenate::<5, 0b01010, 0b10001>(out, columns, &run.pairs);
    }
}
