//! The ways in which an archived class was made: the calculation's steps, taken backward.

use std::cmp::Ordering::Equal;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Obstacle;
use super::archive::{Archive, Shelf};
use super::budget::Account;
use crate::value::key::Word;

/// The steps of making one summary and looking at it, beside those that the invariants name.
const STEPS: u64 = 60;

/// One way to make a class, from a tree that is a root on the class `first`, and the class `rest`. For a
/// pair, those are the children of its two halves.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Origin {
    pub first: usize,
    pub rest: usize,
    pub made: usize,
    /// What is added to the two offsets.
    pub shift: i64,
}

/// For each key, the fronts that make it, two by two. A key never depends on scores.
type Makers = FxHashMap<Box<[Word]>, Vec<[Range<usize>; 2]>>;

/// What has been worked out so far.
pub(super) struct Origins<'a> {
    archive: &'a Archive,
    /// For a shelf and the order of a first tree.
    makers: FxHashMap<(Shelf, usize), Makers>,
    /// For each class of trees, the classes of their children, each with what the root adds to the offset.
    children: FxHashMap<usize, Vec<(usize, i64)>>,
    /// About the memory that those take.
    pub bytes: usize,
}

impl<'a> Origins<'a> {
    pub fn new(archive: &'a Archive) -> Self {
        Self { archive, makers: Default::default(), children: Default::default(), bytes: 0 }
    }

    /// Appends the origins of a class whose first tree has `order` vertices.
    pub fn find(
        &mut self,
        class: usize,
        order: usize,
        origins: &mut Vec<Origin>,
        account: &mut Account,
    ) -> Result<(), Obstacle> {
        let (archive, shelf) = (self.archive, self.archive.classes[class].shelf);
        let (summariser, mut made) = (&archive.summariser, Vec::new());
        if !self.makers.contains_key(&(shelf, order)) {
            let makers = self.makers_of(shelf, order, account)?;
            self.makers.insert((shelf, order), makers);
        }
        let (key, score) = summariser.split(archive.summary(class));
        for [firsts, rests] in self.makers[&(shelf, order)].get(key).cloned().unwrap_or_default() {
            for (first, rest) in firsts.flat_map(|first| rests.clone().map(move |it| (first, it))) {
                let Some(shift) = self.make(shelf, [first, rest], &mut made, account)? else {
                    continue;
                };
                if summariser.compare(summariser.split(&made).1, score) != Some(Equal) {
                    continue;
                }
                if shelf == Shelf::Pairs {
                    origins.push(Origin { first, rest, made: class, shift });
                    continue;
                }
                for &(first, rooted) in self.children_of(first, account)? {
                    origins.push(Origin { first, rest, made: class, shift: shift + rooted });
                }
            }
        }
        Ok(())
    }

    /// Makes a summary of a shelf from two classes, as the calculation did.
    fn make(
        &self,
        shelf: Shelf,
        classes: [usize; 2],
        made: &mut Vec<Word>,
        account: &mut Account,
    ) -> Result<Option<i64>, Obstacle> {
        let (summariser, [first, rest]) =
            (&self.archive.summariser, classes.map(|class| self.archive.summary(class)));
        account.spend(STEPS + summariser.invariants.join_cost, 0)?;
        Ok(match shelf {
            Shelf::Forests { size, .. } => summariser.join(first, rest, size, made),
            _ => summariser.pair([first, rest], &mut Vec::new(), made),
        })
    }

    fn makers_of(
        &mut self,
        shelf: Shelf,
        order: usize,
        account: &mut Account,
    ) -> Result<Makers, Obstacle> {
        let archive = self.archive;
        let halves;
        let (firsts, rests) = match shelf {
            Shelf::Forests { guess, size } => (
                archive.fronts(Shelf::Trees { guess, order }),
                archive.fronts(Shelf::Forests { guess, size: size - order }),
            ),
            _ => {
                halves = archive.children(order);
                (&halves[..], &halves[..])
            }
        };
        let (mut makers, mut made) = (Makers::default(), Vec::new());
        for fronts in firsts.iter().flat_map(|first| rests.iter().map(move |rest| [first, rest])) {
            if self.make(shelf, fronts.map(|front| front.start), &mut made, account)?.is_some() {
                let key = archive.summariser.split(&made).0;
                if !makers.contains_key(key) {
                    self.bytes += 100 + size_of_val(key);
                    makers.insert(key.into(), Vec::new());
                }
                makers.get_mut(key).into_iter().for_each(|it| it.push(fronts.map(Range::clone)));
                self.bytes += 2 * size_of::<[Range<usize>; 2]>();
            }
        }
        Ok(makers)
    }

    fn children_of(
        &mut self,
        trees: usize,
        account: &mut Account,
    ) -> Result<&[(usize, i64)], Obstacle> {
        let (archive, summariser) = (self.archive, &self.archive.summariser);
        let shelf @ Shelf::Trees { guess, order } = archive.classes[trees].shelf else {
            unreachable!("a forest's first part is a tree")
        };
        if !self.children.contains_key(&trees) {
            // All of a shelf's classes are done at once.
            let key_of = |front: &Range<usize>| summariser.split(archive.summary(front.start)).0;
            let fronts = archive.fronts(shelf).iter().map(|front| (key_of(front), front));
            let (fronts, mut made) = (FxHashMap::from_iter(fronts), Vec::new());
            for children in archive.children(order).into_iter().flatten() {
                let shift = summariser.root(archive.summary(children), order, guess, &mut made);
                let Some(shift) = shift else { continue };
                let (key, score) = summariser.split(&made);
                let mut front = fronts[key].clone();
                account.spend(STEPS + summariser.invariants.join_cost + front.len() as u64, 0)?;
                let score_of = |class: usize| summariser.split(archive.summary(class)).1;
                if let Some(class) =
                    front.find(|&it| summariser.compare(score_of(it), score) == Some(Equal))
                {
                    self.children.entry(class).or_default().push((children, shift));
                }
            }
        }
        Ok(self.children.entry(trees).or_default())
    }
}
