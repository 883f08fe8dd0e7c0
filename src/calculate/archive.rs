//! All the classes that a calculation has made, each with its history, for [listing](super::listing) trees.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::history::History;
use super::offsets::Count;
use super::summariser::Summariser;
use super::table::{Class, Front};
use crate::value::key::Word;

/// About what a class takes, beside its summary and its offsets.
const CLASS_BYTES: usize = 160;

/// Which table a class was in.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Shelf {
    Forests {
        guess: usize,
        size: usize,
    },
    Trees {
        guess: usize,
        order: usize,
    },
    /// The trees with two centroids.
    Pairs,
}

/// The forests that have one summary and one offset.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node {
    pub(super) class: usize,
    pub(super) offset: i64,
}

impl Node {
    pub(super) fn new(class: usize, offset: i64) -> Self {
        Self { class, offset }
    }
}

pub(super) struct ArchivedClass {
    pub shelf: Shelf,
    pub summary: Box<[Word]>,
    pub history: History,
}

/// A table's classes, in the order in which it shows them, made ready for the archive.
pub(super) struct Bundle {
    shelf: Shelf,
    classes: Vec<ArchivedClass>,
    front_ends: Vec<usize>,
    bytes: usize,
}

impl Bundle {
    pub fn new<N: Count>(
        shelf: Shelf,
        fronts: impl IntoIterator<Item = (Box<[Word]>, Front<N>)>,
    ) -> Self {
        let mut bundle = Self { shelf, classes: Vec::new(), front_ends: Vec::new(), bytes: 0 };
        for (key, front) in fronts {
            for Class { score, counts, mut history, .. } in front {
                // Trees and pairs are made in one go, so they have no history yet, and its order does not matter.
                if !matches!(shelf, Shelf::Forests { .. }) {
                    history.note(&counts, 0);
                }
                let summary: Box<[Word]> = [&key[..], &score].concat().into();
                bundle.bytes += CLASS_BYTES + size_of_val(&*summary) + history.bytes();
                bundle.classes.push(ArchivedClass { shelf, summary, history });
            }
            bundle.front_ends.push(bundle.classes.len());
        }
        bundle
    }
}

pub(crate) struct Archive {
    pub(super) summariser: Summariser,
    pub(super) classes: Vec<ArchivedClass>,
    /// For each shelf, the classes of each of its fronts.
    fronts: FxHashMap<Shelf, Vec<Range<usize>>>,
    pub(super) bytes: usize,
}

impl Archive {
    pub(super) fn new(summariser: Summariser) -> Self {
        Self { summariser, classes: Vec::new(), fronts: FxHashMap::default(), bytes: 0 }
    }

    pub(super) fn shelve(&mut self, Bundle { shelf, classes, front_ends, bytes }: Bundle) {
        let (first, fronts) = (self.classes.len(), self.fronts.entry(shelf).or_default());
        let starts = [0].iter().chain(&front_ends);
        fronts.extend(starts.zip(&front_ends).map(|(start, end)| first + start..first + end));
        self.classes.extend(classes);
        self.bytes += bytes;
    }

    pub(super) fn fronts(&self, shelf: Shelf) -> &[Range<usize>] {
        self.fronts.get(&shelf).map_or(&[], |fronts| fronts)
    }

    /// The fronts of the forests that a root makes into trees of `order` vertices.
    pub(super) fn children(&self, order: usize) -> Vec<Range<usize>> {
        let shelves =
            self.summariser.guesses(0).map(|guess| Shelf::Forests { guess, size: order - 1 });
        let takes_root =
            |front: &&Range<usize>| self.summariser.takes_root(self.summary(front.start));
        shelves.flat_map(|shelf| self.fronts(shelf)).filter(takes_root).cloned().collect()
    }

    pub(super) fn summary(&self, class: usize) -> &[Word] {
        &self.classes[class].summary
    }
}
