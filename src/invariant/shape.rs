//! Invariants whose summary is a few small numbers.

use std::marker::PhantomData;

use super::column::{ColumnSource, Values};
use super::definition::Definition;
use super::fold_column::{CachedFold, value_of};
use super::summaries::{NewVertex, Summaries};
use crate::fold::Invariant;
use crate::value::Type;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

/// The summary of a forest, as for [`Invariant`]. The default is the empty forest's.
pub(super) trait Small: Copy + Default + Send + Sync + 'static {
    const NEEDS_ROOT: bool = false;
    fn join(self, other: Self) -> Self;
    fn root(self) -> Self;
    fn value(self) -> i32;
    /// All the numbers that it is made of.
    fn fields(&mut self) -> impl IntoIterator<Item = &mut i32>;
}

/// The invariant that has this summary.
#[derive(Default)]
pub(super) struct Shape<S>(PhantomData<S>);

impl<S: Small> Invariant for Shape<S> {
    type Summary = S;
    type Value = f64;

    fn empty(&self) -> S {
        S::default()
    }

    #[inline(always)]
    fn join(&self, left: &S, right: &S) -> S {
        left.join(*right)
    }

    #[inline(always)]
    fn root(&self, children: &S) -> S {
        children.root()
    }

    #[inline(always)]
    fn value(&self, children: &S) -> f64 {
        children.value().into()
    }

    fn any_vertex_on_top(&self) -> bool {
        !S::NEEDS_ROOT
    }
}

impl<S: Small> Definition for Shape<S> {
    fn kind(&self) -> Type {
        Type::Integer
    }

    fn value(&self, weights: &[u8]) -> Result<Exact, Fault> {
        Ok(Exact::from_quick(Type::Integer, value_of(self, weights)))
    }

    fn column(&self, _: usize) -> Box<dyn ColumnSource<Values>> {
        Box::new(CachedFold::new(Self::default()))
    }

    fn needs_root(&self) -> bool {
        S::NEEDS_ROOT
    }

    fn summaries(&self, _: usize) -> Option<Box<dyn Summaries>> {
        Some(Box::new(Self::default()))
    }
}

fn unpack<S: Small>(state: &[Word]) -> S {
    let mut summary = S::default();
    summary.fields().into_iter().zip(state).for_each(|(field, &word)| *field = word as i32);
    summary
}

/// Returns the offset, which is not used.
fn pack(mut summary: impl Small, state: &mut Vec<Word>) -> i64 {
    state.extend(summary.fields().into_iter().map(|field| Word::from(*field)));
    0
}

impl<S: Small> Summaries for Shape<S> {
    fn empty(&self, state: &mut Vec<Word>) -> i64 {
        pack(S::default(), state)
    }

    fn join(&self, left: &[Word], right: &[Word], state: &mut Vec<Word>) -> i64 {
        pack(unpack::<S>(left).join(unpack(right)), state)
    }

    fn root(&self, children: &[Word], _: NewVertex, state: &mut Vec<Word>) -> i64 {
        pack(unpack::<S>(children).root(), state)
    }

    fn value(&self, children: &[Word], _: i64) -> Result<Exact, Fault> {
        Ok(Exact::integer(unpack::<S>(children).value()))
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct MaxDegree {
    /// The number of the forest's top vertices.
    tops: i32,
    /// The largest degree of the forest's vertices.
    within: i32,
}

impl Small for MaxDegree {
    #[inline(always)]
    fn join(self, other: Self) -> Self {
        Self { tops: self.tops + other.tops, within: self.within.max(other.within) }
    }

    fn root(self) -> Self {
        Self { tops: 1, within: self.within.max(self.tops + 1) }
    }

    #[inline(always)]
    fn value(self) -> i32 {
        self.within.max(self.tops)
    }

    fn fields(&mut self) -> impl IntoIterator<Item = &mut i32> {
        [&mut self.tops, &mut self.within]
    }
}

/// The longest way down from the parent.
#[derive(Clone, Copy, Default)]
pub(super) struct Height(i32);

impl Small for Height {
    const NEEDS_ROOT: bool = true;

    #[inline(always)]
    fn join(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    #[inline(always)]
    fn root(self) -> Self {
        Self(self.0 + 1)
    }

    #[inline(always)]
    fn value(self) -> i32 {
        self.0
    }

    fn fields(&mut self) -> impl IntoIterator<Item = &mut i32> {
        [&mut self.0]
    }
}

/// The height and the longest path of the forest with its parent.
#[derive(Clone, Copy, Default)]
pub(super) struct Diameter {
    height: i32,
    longest: i32,
}

impl Small for Diameter {
    #[inline(always)]
    fn join(self, other: Self) -> Self {
        let longest = self.longest.max(other.longest).max(self.height + other.height);
        Self { height: self.height.max(other.height), longest }
    }

    fn root(self) -> Self {
        Self { height: self.height + 1, longest: self.longest.max(self.height + 1) }
    }

    #[inline(always)]
    fn value(self) -> i32 {
        self.longest
    }

    fn fields(&mut self) -> impl IntoIterator<Item = &mut i32> {
        [&mut self.height, &mut self.longest]
    }
}

/// The vertices at odd and at even distances from the parent.
#[derive(Clone, Copy, Default)]
pub(super) struct SmallerSide {
    odd: i32,
    even: i32,
}

impl Small for SmallerSide {
    #[inline(always)]
    fn join(self, other: Self) -> Self {
        Self { odd: self.odd + other.odd, even: self.even + other.even }
    }

    fn root(self) -> Self {
        Self { odd: self.even + 1, even: self.odd }
    }

    #[inline(always)]
    fn value(self) -> i32 {
        self.odd.min(self.even + 1)
    }

    fn fields(&mut self) -> impl IntoIterator<Item = &mut i32> {
        [&mut self.odd, &mut self.even]
    }
}

/// A tree is a caterpillar if a longest path leaves out only leaves.
#[derive(Clone, Copy, Default)]
pub(super) struct Caterpillar {
    diameter: Diameter,
    tops: i32,
    /// The forest's vertices that have children.
    inner: i32,
}

impl Small for Caterpillar {
    #[inline(always)]
    fn join(self, other: Self) -> Self {
        let diameter = self.diameter.join(other.diameter);
        Self { diameter, tops: self.tops + other.tops, inner: self.inner + other.inner }
    }

    fn root(self) -> Self {
        Self {
            diameter: self.diameter.root(),
            tops: 1,
            inner: self.inner + i32::from(self.tops > 0),
        }
    }

    #[inline(always)]
    fn value(self) -> i32 {
        i32::from(self.inner + i32::from(self.tops > 1) < self.diameter.longest.max(1))
    }

    fn fields(&mut self) -> impl IntoIterator<Item = &mut i32> {
        self.diameter.fields().into_iter().chain([&mut self.tops, &mut self.inner])
    }
}
