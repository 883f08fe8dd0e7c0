//! Records of a fixed length, each the bytewise sum of a base, a tail and an ending, in registers.

use std::ops::ControlFlow;

use super::pairs::{Endings, Pairs, Span};
use super::rows::{Layer, NARROW};
use super::vector::{LANES, Vector};

/// A mask with its first `count` bytes set.
#[inline(always)]
pub(super) fn leading<V: Vector, const N: usize>(count: usize) -> [V; N] {
    load_slice(&MASKS[NARROW - count..])
}

/// A mask with all but its first `count` bytes set.
#[inline(always)]
pub(super) fn trailing<V: Vector, const N: usize>(count: usize) -> [V; N] {
    load_slice(&MASKS[2 * NARROW - count..])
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
pub(super) fn load_slice<V: Vector, const N: usize>(bytes: &[u8]) -> [V; N] {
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
pub(super) unsafe fn store<V: Vector, const N: usize>(vectors: [V; N], to: *mut u8) {
    for (index, vector) in vectors.into_iter().enumerate() {
        // SAFETY: the caller vouches for all `N`.
        unsafe { vector.store(to.add(index * LANES)) };
    }
}

#[inline(always)]
pub(super) fn and<V: Vector, const N: usize>(mut left: [V; N], right: [V; N]) -> [V; N] {
    for index in 0..N {
        left[index] = left[index].and(right[index]);
    }
    left
}

/// `P` records side by side, of `N` vectors each.
pub(super) type Planes<V, const N: usize, const P: usize> = [[V; N]; P];

/// One layer of each plane. It loads a whole record's worth around a row, and masks it.
#[derive(Clone, Copy)]
struct Masked<V, const N: usize, const P: usize> {
    records: [*const u8; P],
    width: usize,
    mask: [V; N],
}

impl<V: Vector, const N: usize, const P: usize> Masked<V, N, P> {
    /// Checks that the layers are alike, and have this many rows.
    #[inline(always)]
    fn new(planes: &[[Layer; 2]; P], which: usize, rows: usize) -> Self {
        let first = planes[0][which];
        assert!(N * LANES <= NARROW && first.end() <= NARROW);
        let mut records = [std::ptr::null(); P];
        for (record, layers) in records.iter_mut().zip(planes) {
            let layer = layers[which];
            assert!((layer.offset, layer.end()) == (first.offset, first.end()));
            assert!(rows <= layer.rows.len());
            *record = layer.record(0);
        }
        let mask = and(trailing(first.offset), leading(first.end()));
        Self { records, width: first.rows.width(), mask }
    }

    /// `base` plus a row.
    ///
    /// # Safety
    /// The layers must still be borrowed, and have that row.
    #[inline(always)]
    unsafe fn onto(&self, row: usize, mut base: Planes<V, N, P>) -> Planes<V, N, P> {
        for (base, record) in base.iter_mut().zip(self.records) {
            // SAFETY: the load starts at most `NARROW` bytes before the row and is at most `NARROW`
            // long, so it stays within the padding.
            let row = and(unsafe { load(record.wrapping_add(row * self.width)) }, self.mask);
            for index in 0..N {
                base[index] = base[index].add(row[index]);
            }
        }
        base
    }
}

/// Forms the records of each pair, in order. Each plane has a layer of tails and one of endings.
#[inline(always)]
pub(super) fn each_record<V: Vector, const N: usize, const P: usize, B>(
    base: Planes<V, N, P>,
    planes: &[[Layer; 2]; P],
    pairs: &Pairs,
    mut emit: impl FnMut(Planes<V, N, P>) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let tails = Masked::new(planes, 0, pairs.tails().end);
    let endings = Masked::new(planes, 1, pairs.endings_used().end);
    let mut left = pairs.tails();
    // SAFETY: `Masked::new` has checked that the layers have every row of every pair.
    unsafe {
        // Lists of one or two endings are the commonest, and are kept in registers. Each turn forms two
        // records: with one, the loop's speed would depend on whether its code straddles a cache line.
        if let Endings::Same(span @ Span { len: 1 | 2, .. }) = pairs.endings() {
            let first = endings.onto(span.range().start, base);
            let second = endings.onto(span.range().end - 1, base);
            let tails_per_turn = 2 / span.len as usize;
            while left.start + tails_per_turn <= left.end {
                emit(tails.onto(left.start, first))?;
                emit(tails.onto(left.start + tails_per_turn - 1, second))?;
                left.start += tails_per_turn;
            }
        }
        match pairs.endings() {
            Endings::Same(span) => {
                for tail in left {
                    let head = tails.onto(tail, base);
                    for ending in span.range() {
                        emit(endings.onto(ending, head))?;
                    }
                }
            }
            Endings::ByKind { kinds, spans } => {
                for (tail, &kind) in left.clone().zip(&kinds[left]) {
                    let head = tails.onto(tail, base);
                    for ending in spans[usize::from(kind)].range() {
                        emit(endings.onto(ending, head))?;
                    }
                }
            }
        }
    }
    ControlFlow::Continue(())
}
