//! Checking, at each step back, that the parts' counts add up to the whole's.
//!
//! A listing takes a forest apart in canonical order, and the calculation put it together in another. If the
//! two gave it different summaries, the list would lack it. So before a class is split by the order of its
//! first tree, its forests are counted again from the [joins](Origins::joins) that the listing will follow.
//!
//! A forest may have several trees of that order, and so be reached by several joins. With the trees `a` and
//! `b`, the forests `aa`, `ab` and `bb` are reached 1, 2 and 1 times. Newton's identity allows for that: take
//! off j copies of one tree, for every j from 1, and each forest with m such trees is reached m times.
//!
//! All numbers are [residues](residue).

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::archive::{Archive, Shelf};
use super::budget::Account;
use super::obstacle::Obstacle;
use super::origins::{ENTRY_BYTES, Origins};
use crate::invariant::algebra::residue::{self, add, multiply};

/// The steps of following one join.
const JOIN_STEPS: u64 = 20;

/// Numbers of forests, by how many trees of the largest order they have, from 0.
type ByTrees = Vec<u64>;

/// A class's forests whose trees have at most some order, counted from its joins.
struct Recount {
    forests: ByTrees,
    /// For each class of first trees, ascending: the forests that are left if 1, 2, ... copies of one such tree
    /// are taken off. They are listed by the trees that the whole forest has.
    rests: Vec<(usize, ByTrees)>,
}

pub(super) struct Audit<'a> {
    archive: &'a Archive,
    /// For each class and order that has passed.
    recounts: FxHashMap<(usize, usize), Rc<Recount>>,
    /// About the memory that those take.
    pub bytes: usize,
}

/// Adds `factor` times each of `terms` to `sums`, from the place `start` on.
fn add_multiples(sums: &mut ByTrees, start: usize, factor: u64, terms: &[u64]) {
    sums.resize(sums.len().max(start + terms.len()), 0);
    for (sum, &term) in sums[start..].iter_mut().zip(terms) {
        *sum = add(*sum, multiply(factor, term));
    }
}

fn agree(counted: u64, recounted: u64) -> Result<(), Obstacle> {
    if counted == recounted { Ok(()) } else { Err(Obstacle::LostForests) }
}

impl<'a> Audit<'a> {
    pub fn new(archive: &'a Archive) -> Self {
        Self { archive, recounts: FxHashMap::default(), bytes: 0 }
    }

    /// Checks that the joins account for all of a class's forests whose first tree has `order` vertices.
    pub fn check(
        &mut self,
        class: usize,
        order: usize,
        origins: &mut Origins,
        account: &mut Account,
    ) -> Result<(), Obstacle> {
        if self.archive.classes[class].shelf != Shelf::Pairs {
            return self.recount(class, order, origins, account).map(drop);
        }
        // The joins have each two different halves twice, and each half with itself once.
        let mut twice = 0;
        for join in &*origins.joins(class, order, account)? {
            let [first, second] =
                [join.first, join.rest].map(|half| self.forests_up_to(half, order));
            twice = add(twice, multiply(first, add(second, (join.first == join.rest).into())));
        }
        agree(self.forests_up_to(class, order), residue::divide(twice, 2))
    }

    fn forests_up_to(&self, class: usize, order: usize) -> u64 {
        self.archive.classes[class].history.forests_up_to(order)
    }

    fn recount(
        &mut self,
        class: usize,
        order: usize,
        origins: &mut Origins,
        account: &mut Account,
    ) -> Result<Rc<Recount>, Obstacle> {
        if let Some(known) = self.recounts.get(&(class, order)) {
            return Ok(known.clone());
        }
        let (mut forests, mut all_rests) = (vec![self.forests_up_to(class, order - 1)], Vec::new());
        for joins in origins.joins(class, order, account)?.chunk_by(|a, b| a.first == b.first) {
            let (trees, mut rests) = (joins[0].first, ByTrees::new());
            for join in joins {
                account.spend(JOIN_STEPS + 4 * rests.len() as u64, 0)?;
                let with_smaller_trees = self.forests_up_to(join.rest, order - 1);
                if with_smaller_trees == self.forests_up_to(join.rest, order) {
                    add_multiples(&mut rests, 1, 1, &[with_smaller_trees]);
                    continue;
                }
                let inner = self.recount(join.rest, order, origins, account)?;
                add_multiples(&mut rests, 1, 1, &inner.forests);
                if let Ok(same) = inner.rests.binary_search_by_key(&trees, |it| it.0) {
                    add_multiples(&mut rests, 1, 1, &inner.rests[same].1);
                }
            }
            let children = origins.children_of(trees, account)?.iter();
            let count = children.map(|it| self.forests_up_to(it.0, order)).fold(0, add);
            add_multiples(&mut forests, 0, count, &rests);
            self.bytes += ENTRY_BYTES + size_of_val(&rests[..]);
            all_rests.push((trees, rests));
        }
        for (trees, reached) in forests.iter_mut().enumerate().skip(2) {
            *reached = residue::divide(*reached, trees);
        }
        agree(self.forests_up_to(class, order), forests.iter().copied().fold(0, add))?;
        self.bytes += 2 * ENTRY_BYTES + size_of_val(&forests[..]);
        let recount = Rc::new(Recount { forests, rests: all_rests });
        self.recounts.insert((class, order), recount.clone());
        Ok(recount)
    }
}
