//! Showing records to a closure, one at a time.
//!
//! A release build copies the closure into each of two dozen loops. A debug build calls it instead, which
//! compiles several times as fast.

use std::ops::ControlFlow;

use super::overlay::{and, each_record, leading, load_slice, store, trailing};
use super::pairs::Pairs;
use super::rows::{Layer, NARROW};
use super::vector::{Job, LANES, Vector, dispatch};

#[repr(align(64))]
struct RecordBuffer([u8; NARROW]);

impl RecordBuffer {
    #[inline(always)]
    fn set<V: Vector, const N: usize>(&mut self, vectors: [V; N], length: usize) -> &[u8] {
        const { assert!(N * LANES <= NARROW) };
        // SAFETY: just checked.
        unsafe { store(vectors, self.0.as_mut_ptr()) };
        &self.0[..length]
    }
}

/// A loop over records, for any number of vectors.
trait Visit<S> {
    type Output;
    fn run<V: Vector, const N: usize>(self, length: usize, state: &mut S) -> Self::Output;
}

/// A loop whose records fill their vectors.
struct Padded<L>(L);

impl<S, L: Visit<S>> Visit<S> for Padded<L> {
    type Output = L::Output;

    #[inline(always)]
    fn run<V: Vector, const N: usize>(self, _: usize, state: &mut S) -> L::Output {
        self.0.run::<V, N>(N * LANES, state)
    }
}

/// Runs the loop with enough vectors for records of `length` bytes.
#[inline]
fn dispatch_for<S, L: Visit<S>>(length: usize, visit: L, state: &mut S) -> L::Output {
    struct Sized<L, const N: usize>(L, usize);

    impl<S, L: Visit<S>, const N: usize> Job<S> for Sized<L, N> {
        type Output = L::Output;

        #[inline(always)]
        fn run<V: Vector>(self, state: &mut S) -> L::Output {
            assert!(self.1 <= N * LANES);
            self.0.run::<V, N>(self.1, state)
        }
    }

    match length.div_ceil(LANES) {
        1 => dispatch(Sized::<_, 1>(visit, length), state),
        2 => dispatch(Sized::<_, 2>(visit, length), state),
        _ => dispatch(Sized::<_, 4>(visit, length), state),
    }
}

/// Shows `visit` each record of `length` bytes. Only the bytes of `base` before the tails count.
#[inline]
pub(crate) fn visit_overlaid<S, B>(
    base: &[u8; NARROW],
    length: usize,
    layers: [Layer; 2],
    pairs: &Pairs,
    state: &mut S,
    visit: impl Fn(&mut S, &[u8]) -> ControlFlow<B>,
) -> ControlFlow<B> {
    dispatch_for(length, Single { base, layers: &[layers], pairs, visit }, state)
}

struct Single<'a, F> {
    base: &'a [u8; NARROW],
    layers: &'a [[Layer<'a>; 2]; 1],
    pairs: &'a Pairs<'a>,
    visit: F,
}

impl<S, B, F: Fn(&mut S, &[u8]) -> ControlFlow<B>> Visit<S> for Single<'_, F> {
    type Output = ControlFlow<B>;

    #[inline(always)]
    fn run<V: Vector, const N: usize>(self, length: usize, state: &mut S) -> ControlFlow<B> {
        let Self { base, layers, pairs, visit } = self;
        let base = and::<V, N>(load_slice(base), leading(layers[0][0].offset));
        let mut record = RecordBuffer([0; NARROW]);
        each_record(
            [base],
            layers,
            pairs,
            #[cfg_attr(not(debug_assertions), inline(always))]
            #[cfg_attr(debug_assertions, inline(never))]
            |[vectors]| visit(state, record.set(vectors, length)),
        )
    }
}

/// The weights, parents and levels of trees.
///
/// Weights and levels are plain sums. A row of parents holds each vertex's step back to its parent,
/// negated, so it is the same wherever it is put. A top vertex, whose parent is not in the row, holds
/// [`TOP`]. Adding the vertex's own number leaves that negative, and a signed maximum with
/// `parents` then replaces it.
pub(crate) struct Arrays<'a> {
    /// Only the bytes before the tails count.
    pub weights: &'a [u8; NARROW],
    /// Those of the prefix, and then for each vertex, the one that its forest hangs from.
    pub parents: &'a [u8; NARROW],
    /// Those of the prefix, and then for each vertex, the level of its forest's top vertices.
    pub levels: &'a [u8; NARROW],
    pub layers: [[Layer<'a>; 2]; 3],
    pub pairs: &'a Pairs<'a>,
}

pub(crate) const TOP: u8 = 128;

static NUMBERS: [u8; NARROW] = {
    let (mut numbers, mut at) = ([0; NARROW], 0);
    while at < NARROW {
        numbers[at] = at as u8;
        at += 1;
    }
    numbers
};

impl<'a> Arrays<'a> {
    /// Other trees of the same run.
    pub fn with(&self, pairs: &'a Pairs<'a>) -> Self {
        Self { pairs, ..*self }
    }

    /// Shows `visit` the three arrays of each tree.
    #[inline]
    pub fn visit<S, B>(
        &self,
        length: usize,
        state: &mut S,
        visit: impl Fn(&mut S, [&[u8]; 3]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        dispatch_for(length, (self, visit), state)
    }

    /// The same, with anything after each array, up to a length that the compiler knows.
    #[inline]
    pub fn visit_padded<S, B>(
        &self,
        length: usize,
        state: &mut S,
        visit: impl Fn(&mut S, [&[u8]; 3]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        dispatch_for(length, Padded((self, visit)), state)
    }
}

impl<S, B, F: Fn(&mut S, [&[u8]; 3]) -> ControlFlow<B>> Visit<S> for (&Arrays<'_>, F) {
    type Output = ControlFlow<B>;

    #[inline(always)]
    fn run<V: Vector, const N: usize>(self, length: usize, state: &mut S) -> ControlFlow<B> {
        let (arrays, visit) = self;
        let (at, floor) = (arrays.layers[0][0].offset, load_slice::<V, N>(arrays.parents));
        let base = [
            and::<V, N>(load_slice(arrays.weights), leading(at)),
            and(load_slice(&NUMBERS), trailing(at)),
            load_slice(arrays.levels),
        ];
        // Kept apart, so that the compiler can drop those that `visit` does not read.
        let (mut first, mut second) = (RecordBuffer([0; NARROW]), RecordBuffer([0; NARROW]));
        let mut third = RecordBuffer([0; NARROW]);
        each_record(
            base,
            &arrays.layers,
            arrays.pairs,
            #[cfg_attr(not(debug_assertions), inline(always))]
            #[cfg_attr(debug_assertions, inline(never))]
            |[weights, mut parents, levels]| {
                for index in 0..N {
                    parents[index] = parents[index].max_signed(floor[index]);
                }
                let (weights, parents) = (first.set(weights, length), second.set(parents, length));
                visit(state, [weights, parents, third.set(levels, length)])
            },
        )
    }
}
