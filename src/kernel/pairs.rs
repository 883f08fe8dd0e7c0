//! Which endings follow which tails.

use std::ops::{ControlFlow, Range};

/// Consecutive endings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub len: u32,
}

impl From<Range<usize>> for Span {
    #[inline]
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start as u32, len: range.len() as u32 }
    }
}

impl Span {
    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.len as usize
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Endings<'a> {
    /// The same after every tail.
    Same(Span),
    /// Tail `t` is followed by `spans[kinds[t]]`.
    ByKind { kinds: &'a [u16], spans: &'a [Span] },
}

impl Endings<'_> {
    #[inline(always)]
    pub fn after(self, tail: usize) -> Span {
        match self {
            Endings::Same(span) => span,
            Endings::ByKind { kinds, spans } => spans[usize::from(kinds[tail])],
        }
    }
}

/// Each of some tails, with each of its endings in turn. The kernels rely on `len` and `endings_used`
/// being true, so the fields are private.
#[derive(Clone)]
pub(crate) struct Pairs<'a> {
    tails: Range<usize>,
    endings: Endings<'a>,
    len: usize,
    endings_used: Range<usize>,
}

impl<'a> Pairs<'a> {
    #[inline]
    pub fn new(tails: Range<usize>, endings: Endings<'a>) -> Self {
        let (len, endings_used) = match endings {
            Endings::Same(span) => (tails.len() * span.len as usize, span.range()),
            Endings::ByKind { kinds, spans } => {
                let lengths = kinds[tails.clone()].iter().map(|&kind| spans[usize::from(kind)].len);
                let ranges = spans.iter().map(|span| span.range());
                let hull = ranges.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
                (lengths.map(|len| len as usize).sum(), hull.unwrap_or(0..0))
            }
        };
        Self { tails, endings, len, endings_used }
    }

    #[inline]
    pub fn of_tail(tail: usize, endings: Range<usize>) -> Self {
        Self::new(tail..tail + 1, Endings::Same(endings.into()))
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn tails(&self) -> Range<usize> {
        self.tails.clone()
    }

    #[inline(always)]
    pub fn endings(&self) -> Endings<'a> {
        self.endings
    }

    #[inline(always)]
    pub fn has_one_ending(&self) -> bool {
        matches!(self.endings, Endings::Same(Span { len: 1, .. }))
    }

    /// Holds every ending of every pair.
    #[inline(always)]
    pub fn endings_used(&self) -> Range<usize> {
        self.endings_used.clone()
    }

    #[inline(always)]
    pub fn after(&self, tail: usize) -> Span {
        self.endings.after(tail)
    }

    /// Shows `visit` each tail and ending, in order.
    #[inline(always)]
    pub fn try_for_each<B>(
        &self,
        mut visit: impl FnMut(usize, usize) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        for tail in self.tails() {
            for ending in self.after(tail).range() {
                visit(tail, ending)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// The first `count` pairs, which are at least one: some tails with all their endings, and then
    /// one with at least one.
    pub fn first(&self, count: usize) -> [Self; 2] {
        let (mut last, mut left) = (self.tails.start, count);
        if let Endings::Same(span) = self.endings {
            let whole = (count - 1) / span.len as usize;
            (last, left) = (last + whole, count - whole * span.len as usize);
        }
        while left > self.after(last).len as usize {
            left -= self.after(last).len as usize;
            last += 1;
        }
        let start = self.after(last).range().start;
        [Self::new(self.tails.start..last, self.endings), Self::of_tail(last, start..start + left)]
    }
}
