//! Summaries of forests that are a few small numbers. Both invariants and filters are made from them.

use std::hash::Hash;

/// The summary of a forest, as for [`Invariant`](crate::Invariant). The default is the empty forest's.
pub(crate) trait Small: Copy + Default + Eq + Hash + Send + Sync + 'static {
    const NEEDS_ROOT: bool = false;
    fn join(self, other: Self) -> Self;
    fn root(self) -> Self;
    fn value(self) -> i32;
    /// All the numbers that it is made of.
    fn fields(&mut self) -> impl IntoIterator<Item = &mut i32>;
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct MaxDegree {
    /// The number of the forest's top vertices.
    pub tops: i32,
    /// The largest degree of the forest's vertices.
    pub within: i32,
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
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Height(pub i32);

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
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Diameter {
    pub height: i32,
    pub longest: i32,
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
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct SmallerSide {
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
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Caterpillar {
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
