//! Some of a run's trees, laid out so that their values can be found a slice at a time.
//!
//! Tails with the same endings make a group. A group's values are those of all its tails with the
//! first ending, then with the next, and so on. Without filters a block is one group.

use std::convert::Infallible;
use std::ops::ControlFlow::{self, Continue};
use std::ops::Range;

use crate::kernel::{Endings, Pairs, Span};

#[derive(Default)]
pub(crate) struct Block {
    pub tails: Range<usize>,
    groups: Vec<Group>,
    /// With several groups: for each tail, its group and its place in that.
    places: Vec<(u16, u16)>,
    /// With several groups: the tails of each in turn, counted from the block's first.
    members: Vec<u16>,
    len: usize,
}

#[derive(Clone, Copy)]
struct Group {
    endings: Span,
    tails: usize,
    first_member: usize,
    first_value: usize,
}

/// The trees of one group with one ending.
pub(crate) struct Slice<'a> {
    /// The places of their values.
    pub rows: Range<usize>,
    pub ending: usize,
    members: Option<&'a [u16]>,
}

impl Slice<'_> {
    /// The tail of one of its rows, counted from the block's first.
    #[inline]
    pub fn tail(&self, row: usize) -> usize {
        let place = row - self.rows.start;
        self.members.map_or(place, |members| members[place].into())
    }
}

impl Block {
    pub const MOST_TAILS: usize = 2048;

    /// Loads the next block, and advances `tails` past it. The block's tails lie within one `chunk`, which
    /// is a power of two.
    pub fn load_next(
        &mut self,
        pairs: &Pairs,
        tails: &mut Range<usize>,
        chunk: usize,
        most: usize,
    ) {
        self.set(pairs, tails.start..tails.end.min((tails.start | (chunk - 1)) + 1), most);
        tails.start = self.tails.end;
    }

    /// Takes the first of `tails`, and as many more as keep the trees within `most`.
    fn set(&mut self, pairs: &Pairs, tails: Range<usize>, most: usize) {
        let group = |endings, tails| Group { endings, tails, first_member: 0, first_value: 0 };
        self.groups.clear();
        self.places.clear();
        let (kinds, spans) = match pairs.endings() {
            Endings::ByKind { kinds, spans } => (&kinds[tails.clone()], spans),
            Endings::Same(span) => {
                let count = (most / span.len as usize).clamp(1, tails.len());
                self.groups.push(group(span, count));
                (self.tails, self.len) =
                    (tails.start..tails.start + count, count * span.len as usize);
                return;
            }
        };
        self.groups.extend(spans.iter().map(|&span| group(span, 0)));
        self.len = 0;
        for &kind in kinds {
            let group = &mut self.groups[usize::from(kind)];
            if self.len > 0 && self.len + group.endings.len as usize > most {
                break;
            }
            self.places.push((kind, group.tails as u16));
            group.tails += 1;
            self.len += group.endings.len as usize;
        }
        self.tails = tails.start..tails.start + self.places.len();

        let (mut members, mut values) = (0, 0);
        for group in &mut self.groups {
            (group.first_member, group.first_value) = (members, values);
            members += group.tails;
            values += group.tails * group.endings.len as usize;
        }
        self.members.resize(members, 0);
        for (tail, &(kind, place)) in (0..).zip(&self.places) {
            self.members[self.groups[usize::from(kind)].first_member + usize::from(place)] = tail;
        }
    }

    /// The number of trees.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Each group's endings, and its tails unless they are all of the block's.
    pub fn groups(&self) -> impl Iterator<Item = (Span, Option<&[u16]>)> {
        self.groups.iter().filter(|group| group.tails > 0).map(|group| {
            let members = || &self.members[group.first_member..][..group.tails];
            (group.endings, (group.tails < self.tails.len()).then(members))
        })
    }

    /// The slice that has a row.
    #[inline]
    fn slice(&self, row: usize) -> Slice<'_> {
        let group = self.groups[self.groups.partition_point(|group| group.first_value <= row) - 1];
        let index = ((row - group.first_value) as u32 / group.tails as u32) as usize;
        let start = group.first_value + index * group.tails;
        let members = (!self.places.is_empty()).then(|| &self.members[group.first_member..]);
        Slice {
            rows: start..start + group.tails,
            ending: group.endings.start as usize + index,
            members,
        }
    }

    /// Each slice that has some of `rows`, which ascend, with those.
    #[inline]
    pub fn slices<'r>(&self, mut rows: &'r [u32]) -> impl Iterator<Item = (Slice<'_>, &'r [u32])> {
        std::iter::from_fn(move || {
            let slice = self.slice(*rows.first()? as usize);
            let within = rows.partition_point(|&row| (row as usize) < slice.rows.end);
            Some((slice, rows.split_off(..within)?))
        })
    }

    /// A row's tail and ending, by which rows sort in canonical order.
    #[inline]
    pub fn locate(&self, row: usize) -> (usize, usize) {
        let slice = self.slice(row);
        (self.tails.start + slice.tail(row), slice.ending)
    }

    /// The endings, if all tails have the same.
    pub fn common_endings(&self) -> Option<Range<usize>> {
        self.places.is_empty().then(|| self.groups[0].endings.range())
    }

    /// Shows `visit` each row, in canonical order.
    #[inline(always)]
    pub fn each_row(&self, mut visit: impl FnMut(usize)) {
        let Continue(()) = self.try_each_row(|row, _, _| {
            visit(row);
            Continue::<Infallible>(())
        });
    }

    /// Shows `visit` each tree's value, tail and ending, in canonical order.
    #[inline(always)]
    pub fn in_order<V, B>(
        &self,
        values: &[V],
        mut visit: impl FnMut(&V, usize, usize) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let only = self.groups[0];
        if self.places.is_empty() && only.endings.len == 1 {
            for (tail, value) in self.tails.clone().zip(values) {
                visit(value, tail, only.endings.start as usize)?;
            }
            return Continue(());
        }
        self.try_each_row(
            #[inline(always)]
            |row, tail, ending| visit(&values[row], tail, ending),
        )
    }

    #[inline(always)]
    fn try_each_row<B>(
        &self,
        mut visit: impl FnMut(usize, usize, usize) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let only = self.groups[0];
        for (index, tail) in self.tails.clone().enumerate() {
            let (group, place) = match self.places.get(index) {
                Some(&(kind, place)) => (self.groups[usize::from(kind)], place.into()),
                None => (only, index),
            };
            let mut at = group.first_value + place;
            for ending in group.endings.range() {
                visit(at, tail, ending)?;
                at += group.tails;
            }
        }
        Continue(())
    }
}
