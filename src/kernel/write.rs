//! Writing records of a fixed length, end to end.

use std::ops::{ControlFlow, Range};

use super::overlay::{each_record, load_slice, store};
use super::pairs::Pairs;
use super::rows::{Layer, NARROW, Rows};
use super::vector::{Job, LANES, Vector, dispatch};

/// Appends each record of `length` bytes to `out`. `base` is padded to whole vectors, and the layers
/// lie where [`Rows::window`] puts them.
pub(crate) fn write_overlaid(
    out: &mut Vec<u8>,
    base: &[u8],
    length: usize,
    layers: [Layer; 2],
    pairs: &Pairs,
) {
    assert!(base.len() == length.next_multiple_of(LANES));
    let bytes = pairs.len() * length;
    // The last record is stored as whole vectors too.
    out.reserve(bytes + LANES);
    let to = out.spare_capacity_mut().as_mut_ptr().cast();
    dispatch(Write { to, base, length, layers, pairs }, &mut ());
    // SAFETY: `Write` has filled `length` bytes for each pair of a tail and an ending.
    unsafe { out.set_len(out.len() + bytes) };
}

impl Rows {
    /// Appends each record as a row. `base` is 0 from the tails on.
    pub fn append_overlaid(&mut self, base: &[u8; NARROW], layers: [Layer; 2], pairs: &Pairs) {
        let length = self.width();
        let base = &base[..length.next_multiple_of(LANES)];
        dispatch(
            Write { to: self.grow(pairs.len()).as_mut_ptr(), base, length, layers, pairs },
            &mut (),
        );
    }
}

/// `to` has room for all the records, and a vector more.
struct Write<'a> {
    to: *mut u8,
    base: &'a [u8],
    length: usize,
    layers: [Layer<'a>; 2],
    pairs: &'a Pairs<'a>,
}

impl Job for Write<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self, (): &mut ()) {
        match self.base.len() / LANES {
            1 => self.narrow::<V, 1>(),
            2 => self.narrow::<V, 2>(),
            3 => self.narrow::<V, 3>(),
            4 => self.narrow::<V, 4>(),
            _ => self.wide::<V>(),
        }
    }
}

impl Write<'_> {
    #[inline(always)]
    fn narrow<V: Vector, const N: usize>(self) {
        let Self { mut to, base, length, layers, pairs } = self;
        let _ = each_record::<V, N, 1, ()>(
            [load_slice(base)],
            &[layers],
            pairs,
            #[inline(always)]
            |[vectors]| {
                // SAFETY: `N` vectors overhang a record by less than one vector.
                unsafe { store(vectors, to) };
                to = to.wrapping_add(length);
                ControlFlow::Continue(())
            },
        );
    }

    #[inline(always)]
    fn wide<V: Vector>(self) {
        let Self { mut to, base, length, layers, pairs } = self;
        let [tails, endings] = layers;
        assert!(pairs.tails().end <= tails.rows.len());
        assert!(pairs.endings_used().end <= endings.rows.len());
        for layer in layers {
            assert!(
                (layer.offset | layer.end()).is_multiple_of(LANES) && layer.end() <= base.len()
            );
        }
        // Between these cuts, each layer is either present or absent throughout.
        let mut cuts = [0, tails.offset, tails.end(), endings.offset, endings.end(), base.len()];
        cuts.sort_unstable();
        let covers = |layer: Layer, at| (layer.offset..layer.end()).contains(&at);
        let (mut spans, mut span_count) = ([(0, 0, false, false); 5], 0);
        for cut in cuts.windows(2).filter(|cut| cut[0] < cut[1]) {
            spans[span_count] = (cut[0], cut[1], covers(tails, cut[0]), covers(endings, cut[0]));
            span_count += 1;
        }
        for row in pairs.tails() {
            let tail = tails.record(row);
            for ending in pairs.after(row).range().map(|row| endings.record(row)) {
                for &(start, end, has_tail, has_ending) in &spans[..span_count] {
                    let base = base.as_ptr();
                    // SAFETY: a span is whole vectors within the base and within the rows of the
                    // layers that cover it. The record has room for the base's length.
                    unsafe {
                        match (has_tail, has_ending) {
                            (false, false) => sum::<V, 1>([base], start..end, to),
                            (true, false) => sum::<V, 2>([base, tail], start..end, to),
                            (false, true) => sum::<V, 2>([base, ending], start..end, to),
                            (true, true) => sum::<V, 3>([base, tail, ending], start..end, to),
                        }
                    }
                }
                to = to.wrapping_add(length);
            }
        }
    }
}

/// # Safety
/// `span` must be whole vectors, readable at each of `terms` and writable at `to`.
#[inline(always)]
unsafe fn sum<V: Vector, const N: usize>(terms: [*const u8; N], span: Range<usize>, to: *mut u8) {
    let mut at = span.start;
    while at < span.end {
        // SAFETY: the caller vouches for the span.
        unsafe {
            let mut total = V::load(terms[0].wrapping_add(at));
            for term in &terms[1..] {
                total = total.add(V::load(term.wrapping_add(at)));
            }
            total.store(to.add(at));
        }
        at += LANES;
    }
}
