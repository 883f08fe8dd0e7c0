//! The ways in which an archived class was made: the calculation's steps, taken backward.

use std::cmp::Ordering::Equal;
use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::archive::{Archive, Shelf};
use super::budget::Account;
use super::obstacle::Obstacle;
use crate::system::pool;
use crate::value::key::Word;

/// The steps of making one summary and looking at it, beside those that the invariants name.
const STEPS: u64 = 60;
/// A thread is given at least this many summaries to make.
const FEWEST_SHARED: usize = 256;
/// About what an entry of a table takes here, beside its lists.
pub(super) const ENTRY_BYTES: usize = 80;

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

/// One way to make a class from two others: a class of trees and one of sibling forests, or for a pair, the
/// children of its two halves.
#[derive(Clone, Copy)]
pub(super) struct Join {
    pub first: usize,
    pub rest: usize,
    /// What is added to the two offsets.
    shift: i64,
}

/// For each front of first trees, the fronts of sibling forests, sorted by the hash of the joined key. A key
/// never depends on scores.
type JoinIndex = Vec<(Range<usize>, Vec<(u64, [usize; 2])>)>;

fn hash(key: &[Word]) -> u64 {
    FxBuildHasher.hash_one(key)
}

/// What has been worked out so far.
pub(super) struct Origins<'a> {
    archive: &'a Archive,
    /// For a shelf and the order of a first tree.
    indices: FxHashMap<(Shelf, usize), JoinIndex>,
    /// For a class and the order of a first tree.
    joins: FxHashMap<(usize, usize), Arc<[Join]>>,
    /// For each class of trees, the classes of their children, each with what the root adds to the offset.
    children: FxHashMap<usize, Vec<(usize, i64)>>,
    /// About the memory that those take.
    pub bytes: usize,
}

impl<'a> Origins<'a> {
    pub fn new(archive: &'a Archive) -> Self {
        let (indices, joins, children) = Default::default();
        Self { archive, indices, joins, children, bytes: 0 }
    }

    /// Appends the origins of a class whose first tree has `order` vertices.
    pub fn find(
        &mut self,
        class: usize,
        order: usize,
        origins: &mut Vec<Origin>,
        account: &mut Account,
    ) -> Result<(), Obstacle> {
        for &Join { first, rest, shift } in &*self.joins(class, order, account)? {
            if self.archive.classes[class].shelf == Shelf::Pairs {
                origins.push(Origin { first, rest, made: class, shift });
                continue;
            }
            for &(first, rooted) in self.children_of(first, account)? {
                origins.push(Origin { first, rest, made: class, shift: shift + rooted });
            }
        }
        Ok(())
    }

    /// The joins that make a class, with a first tree of `order` vertices. Their first classes ascend.
    pub fn joins(
        &mut self,
        class: usize,
        order: usize,
        account: &mut Account,
    ) -> Result<Arc<[Join]>, Obstacle> {
        if let Some(known) = self.joins.get(&(class, order)) {
            return Ok(known.clone());
        }
        let (archive, shelf) = (self.archive, self.archive.classes[class].shelf);
        let (summariser, mut made) = (&archive.summariser, Vec::new());
        if !self.indices.contains_key(&(shelf, order)) {
            let index = self.index_joins(shelf, order, account)?;
            self.indices.insert((shelf, order), index);
        }
        let (key, score) = summariser.split(archive.summary(class));
        let (hash, mut fronts, mut joins) = (hash(key), Vec::new(), Vec::new());
        for (firsts, rests) in &self.indices[&(shelf, order)] {
            let rests = rests[rests.partition_point(|rest| rest.0 < hash)..].iter();
            let rests = rests.take_while(|rest| rest.0 == hash);
            fronts.extend(rests.map(|&(_, [start, end])| (firsts.clone(), start..end)));
            account.spend(STEPS, 0)?;
        }
        for (firsts, rests) in fronts {
            for (first, rest) in firsts.flat_map(|first| rests.clone().map(move |it| (first, it))) {
                let Some(shift) = self.make(shelf, [first, rest], &mut made, account)? else {
                    continue;
                };
                let made = summariser.split(&made);
                if made.0 == key && summariser.compare(made.1, score) == Some(Equal) {
                    joins.push(Join { first, rest, shift });
                }
            }
        }
        joins.sort_unstable_by_key(|join| join.first);
        self.bytes += ENTRY_BYTES + size_of_val(&joins[..]);
        Ok(self.joins.entry((class, order)).or_insert(joins.into()).clone())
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

    fn index_joins(
        &mut self,
        shelf: Shelf,
        order: usize,
        account: &mut Account,
    ) -> Result<JoinIndex, Obstacle> {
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
        let budget = account.budget;
        let find_rests = |(first, keys): &mut (Range<usize>, Vec<(u64, [usize; 2])>)| {
            let (mut account, mut made) = (budget.account(), Vec::new());
            for rest in rests {
                if self.make(shelf, [first.start, rest.start], &mut made, &mut account)?.is_some() {
                    keys.push((hash(archive.summariser.split(&made).0), [rest.start, rest.end]));
                }
            }
            keys.sort_unstable_by_key(|key| key.0);
            account.report()
        };
        let at_once = 1 + FEWEST_SHARED / rests.len().max(1);
        let mut index: JoinIndex = firsts.iter().map(|first| (first.clone(), Vec::new())).collect();
        pool::try_for_each(index.chunks_mut(at_once), |it| it.iter_mut().try_for_each(find_rests))?;
        self.bytes +=
            index.iter().map(|it| size_of_val(it) + size_of_val(&it.1[..])).sum::<usize>();
        Ok(index)
    }

    /// The classes of the children of a class of trees, each with what the root adds to the offset.
    pub fn children_of(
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
