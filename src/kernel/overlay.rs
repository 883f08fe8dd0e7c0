//! Records of a fixed length, each the bytewise sum of a base, a tail and an ending.

use std::ops::{ControlFlow, Range};

use super::vector::{Job, LANES, Vector, dispatch};

/// The longest record that is formed in registers, and the padding on each side of [`Rows`].
const NARROW: usize = 4 * LANES;

/// Byte rows of one width, packed end to end.
pub(crate) struct Rows {
    /// Always `NARROW` bytes, then the rows, then `NARROW` more.
    bytes: Vec<u8>,
    width: usize,
    len: usize,
}

impl Rows {
    pub fn with_capacity(width: usize, rows: usize) -> Self {
        let mut bytes = Vec::with_capacity(width * rows + 2 * NARROW);
        bytes.resize(2 * NARROW, 0);
        Self { bytes, width, len: 0 }
    }

    pub fn push(&mut self, row: &[u8]) {
        let start = NARROW + self.len * self.width;
        self.bytes.resize(self.bytes.len() + self.width, 0);
        self.bytes[start..start + self.width].copy_from_slice(row);
        self.len += 1;
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[u8] {
        &self.bytes[NARROW + index * self.width..][..self.width]
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    pub fn memory(&self) -> usize {
        self.bytes.capacity()
    }

    /// The part of a record of `length` bytes that rows must cover, if they may change `touched`.
    /// Longer records are formed in memory, from whole vectors.
    pub fn window(length: usize, touched: Range<usize>) -> Range<usize> {
        if length <= NARROW {
            return touched;
        }
        touched.start / LANES * LANES..touched.end.next_multiple_of(LANES)
    }
}

/// Some rows, and where in a record they go.
#[derive(Clone, Copy)]
pub(crate) struct Layer<'a> {
    rows: &'a Rows,
    first: usize,
    count: usize,
    offset: usize,
}

impl<'a> Layer<'a> {
    #[inline]
    pub fn new(rows: &'a Rows, range: Range<usize>, offset: usize) -> Self {
        assert!(range.start <= range.end && range.end <= rows.len);
        Self { rows, first: range.start, count: range.len(), offset }
    }

    #[inline(always)]
    fn end(&self) -> usize {
        self.offset + self.rows.width
    }

    /// The first row, at `NARROW` or more bytes into the allocation.
    #[inline(always)]
    fn start(&self) -> *const u8 {
        self.rows.bytes.as_ptr().wrapping_add(NARROW + self.first * self.rows.width)
    }
}

/// A mask with its first `count` bytes set.
#[inline(always)]
fn leading<V: Vector, const N: usize>(count: usize) -> [V; N] {
    load_mask(&MASKS[NARROW - count..])
}

/// A mask with all but its first `count` bytes set.
#[inline(always)]
fn trailing<V: Vector, const N: usize>(count: usize) -> [V; N] {
    load_mask(&MASKS[2 * NARROW - count..])
}

static MASKS: [u8; 3 * NARROW] = {
    let mut masks = [0xff; 3 * NARROW];
    let mut at = NARROW;
    while at < 2 * NARROW {
        masks[at] = 0;
        at += 1;
    }
    masks
};

#[inline(always)]
fn load_mask<V: Vector, const N: usize>(bytes: &[u8]) -> [V; N] {
    assert!(bytes.len() >= N * LANES);
    // SAFETY: just checked.
    unsafe { load(bytes.as_ptr()) }
}

/// # Safety
/// `N` vectors at `from` must be readable and initialised.
#[inline(always)]
unsafe fn load<V: Vector, const N: usize>(from: *const u8) -> [V; N] {
    // SAFETY: the caller vouches for all `N`.
    unsafe {
        let mut vectors = [V::load(from); N];
        for (index, vector) in vectors.iter_mut().enumerate().skip(1) {
            *vector = V::load(from.add(index * LANES));
        }
        vectors
    }
}

/// # Safety
/// `N` vectors at `to` must be writable.
#[inline(always)]
unsafe fn store<V: Vector, const N: usize>(vectors: [V; N], to: *mut u8) {
    for (index, vector) in vectors.into_iter().enumerate() {
        // SAFETY: the caller vouches for all `N`.
        unsafe { vector.store(to.add(index * LANES)) };
    }
}

#[inline(always)]
fn and<V: Vector, const N: usize>(mut left: [V; N], right: [V; N]) -> [V; N] {
    for index in 0..N {
        left[index] = left[index].and(right[index]);
    }
    left
}

/// A layer of a record of `N` vectors. It loads a whole record's worth around a row, and masks it.
#[derive(Clone, Copy)]
struct Masked<V, const N: usize> {
    next: *const u8,
    width: usize,
    mask: [V; N],
}

impl<V: Vector, const N: usize> Masked<V, N> {
    #[inline(always)]
    fn new(layer: Layer) -> Self {
        assert!(N * LANES <= NARROW && layer.end() <= NARROW);
        let mask = and(trailing(layer.offset), leading(layer.end()));
        Self { next: layer.start().wrapping_sub(layer.offset), width: layer.rows.width, mask }
    }

    /// `base` plus the next row.
    ///
    /// # Safety
    /// The layer must still be borrowed, and have a row left.
    #[inline(always)]
    unsafe fn onto(&mut self, mut base: [V; N]) -> [V; N] {
        // SAFETY: the load starts at most `NARROW` bytes before the row and is at most `NARROW`
        // long, so it stays within the padding.
        let row = and(unsafe { load(self.next) }, self.mask);
        self.next = self.next.wrapping_add(self.width);
        for index in 0..N {
            base[index] = base[index].add(row[index]);
        }
        base
    }
}

/// Forms each record in registers, in order: for each tail, each ending.
#[inline(always)]
fn each_record<V: Vector, const N: usize, B>(
    base: [V; N],
    tails: Layer,
    endings: Layer,
    mut emit: impl FnMut([V; N]) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let (mut tail, first_ending) = (Masked::new(tails), Masked::new(endings));
    // SAFETY: each `Masked` is advanced at most as often as its layer has rows.
    unsafe {
        // The shortest lists of endings are the commonest, and are kept in registers.
        match endings.count {
            1 => {
                let base = { first_ending }.onto(base);
                for _ in 0..tails.count {
                    emit(tail.onto(base))?;
                }
            }
            2 => {
                let mut ending = first_ending;
                let (first, second) = (ending.onto(base), ending.onto(base));
                for _ in 0..tails.count {
                    emit({ tail }.onto(first))?;
                    emit(tail.onto(second))?;
                }
            }
            count => {
                for _ in 0..tails.count {
                    let (head, mut ending) = (tail.onto(base), first_ending);
                    for _ in 0..count {
                        emit(ending.onto(head))?;
                    }
                }
            }
        }
    }
    ControlFlow::Continue(())
}

/// Shows `visit` each record of `length` bytes. Only the bytes of `base` before the tails count.
#[inline]
pub(crate) fn visit_overlaid<S, B>(
    base: &[u8; NARROW],
    length: usize,
    tails: Layer,
    endings: Layer,
    state: &mut S,
    visit: impl Fn(&mut S, &[u8]) -> ControlFlow<B>,
) -> ControlFlow<B> {
    match length.div_ceil(LANES) {
        1 => dispatch(Visit::<_, 1> { base, length, tails, endings, visit }, state),
        2 => dispatch(Visit::<_, 2> { base, length, tails, endings, visit }, state),
        _ => dispatch(Visit::<_, 4> { base, length, tails, endings, visit }, state),
    }
}

struct Visit<'a, F, const N: usize> {
    base: &'a [u8; NARROW],
    length: usize,
    tails: Layer<'a>,
    endings: Layer<'a>,
    visit: F,
}

impl<S, B, F: Fn(&mut S, &[u8]) -> ControlFlow<B>, const N: usize> Job<S> for Visit<'_, F, N> {
    type Output = ControlFlow<B>;

    #[inline(always)]
    fn run<V: Vector>(self, state: &mut S) -> ControlFlow<B> {
        #[repr(align(64))]
        struct Aligned([u8; NARROW]);

        let Self { base, length, tails, endings, visit } = self;
        assert!(length <= N * LANES);
        let base = and::<V, N>(load_mask(base), leading(tails.offset));
        let mut record = Aligned([0; NARROW]);
        each_record(
            base,
            tails,
            endings,
            #[inline(always)]
            |vectors| {
                // SAFETY: `N` vectors are at most `NARROW` bytes.
                unsafe { store(vectors, record.0.as_mut_ptr()) };
                visit(state, &record.0[..length])
            },
        )
    }
}

/// Appends each record of `length` bytes to `out`. `base` is padded to whole vectors, and the layers
/// lie where [`Rows::window`] puts them.
pub(crate) fn write_overlaid(
    out: &mut Vec<u8>,
    base: &[u8],
    length: usize,
    tails: Layer,
    endings: Layer,
) {
    assert!(base.len() == length.next_multiple_of(LANES));
    let bytes = tails.count * endings.count * length;
    // The last record is stored as whole vectors too.
    out.reserve(bytes + LANES);
    let to = out.spare_capacity_mut().as_mut_ptr().cast();
    dispatch(Write { to, base, length, tails, endings }, &mut ());
    // SAFETY: `Write` has filled `length` bytes for each pair of a tail and an ending.
    unsafe { out.set_len(out.len() + bytes) };
}

/// `to` has room for all the records, and a vector more.
struct Write<'a> {
    to: *mut u8,
    base: &'a [u8],
    length: usize,
    tails: Layer<'a>,
    endings: Layer<'a>,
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
        let Self { mut to, base, length, tails, endings } = self;
        let _ = each_record::<V, N, ()>(
            load_mask(base),
            tails,
            endings,
            #[inline(always)]
            |vectors| {
                // SAFETY: `N` vectors overhang a record by less than one vector.
                unsafe { store(vectors, to) };
                to = to.wrapping_add(length);
                ControlFlow::Continue(())
            },
        );
    }

    #[inline(always)]
    fn wide<V: Vector>(self) {
        let Self { mut to, base, length, tails, endings } = self;
        for layer in [tails, endings] {
            assert!(
                (layer.offset | layer.end()).is_multiple_of(LANES) && layer.end() <= base.len()
            );
        }
        // Between these cuts, each layer is either present or absent throughout.
        let mut cuts = [0, tails.offset, tails.end(), endings.offset, endings.end(), base.len()];
        cuts.sort_unstable();
        let covers = |layer: Layer, at| (layer.offset..layer.end()).contains(&at);
        let row = |layer: Layer, index| {
            layer.start().wrapping_add(index * layer.rows.width).wrapping_sub(layer.offset)
        };
        let (mut spans, mut span_count) = ([(0, 0, false, false); 5], 0);
        for cut in cuts.windows(2).filter(|cut| cut[0] < cut[1]) {
            spans[span_count] = (cut[0], cut[1], covers(tails, cut[0]), covers(endings, cut[0]));
            span_count += 1;
        }
        for tail in (0..tails.count).map(|index| row(tails, index)) {
            for ending in (0..endings.count).map(|index| row(endings, index)) {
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
