//! Forests of one size by summary, without those that are beaten.
//!
//! A *class* is the forests that have one summary. The classes with one key make a *front*, which has one
//! class if no invariant is scored. Otherwise a class is dropped once there is a chain of better ones that
//! would fill all the wanted places. Putting any of those in its stead would give a better tree, so it is
//! part of no tree that is wanted. Classes that tie are one class, and so are kept or dropped together.
//!
//! For a [threshold](super::threshold), a class is instead dropped once it is too far behind another.

use std::cmp::Ordering::{Equal, Greater, Less};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::budget::Account;
use super::history::History;
use super::obstacle::Obstacle;
use super::offsets::{ByOffset, Count, Product};
use super::summariser::{Keep, Summariser};
use crate::value::key::Word;

/// The steps of finding a key and looking it up: a fixed part, and a part for each of its words.
const KEY_STEPS: u64 = 40;
const WORD_STEPS: u64 = 5;
/// The steps of comparing two scores.
const COMPARE_STEPS: u64 = 5;
/// About what a class takes, beside its summary's words and its counts.
const CLASS_BYTES: usize = 220;

pub(super) struct Class<N> {
    pub score: Box<[Word]>,
    /// The length of a chain of ever better classes that starts with this one.
    depth: usize,
    pub counts: ByOffset<N>,
    /// Empty unless it is [noted](Table::note_history).
    pub history: History,
}

impl<N: Count> Class<N> {
    /// A class with no forests yet.
    fn new(score: &[Word], depth: usize) -> Self {
        Self {
            score: score.into(),
            depth,
            counts: ByOffset::default(),
            history: History::default(),
        }
    }
}

/// With [`Keep::Places`], no class comes after one that it beats.
pub(super) type Front<N> = SmallVec<[Class<N>; 1]>;

#[derive(Default)]
pub(super) struct Table<N>(pub FxHashMap<Box<[Word]>, Front<N>>);

/// Of some items, one in every `count`.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub index: usize,
    pub count: usize,
}

impl Share {
    pub const ALL: Self = Self { index: 0, count: 1 };
}

impl<N: Count> Table<N> {
    /// Adds some forests that have one summary. Returns false if they are beaten.
    #[inline]
    pub fn add(
        &mut self,
        summariser: &Summariser,
        summary: &[Word],
        forests: Product<N>,
        account: &mut Account,
    ) -> Result<bool, Obstacle> {
        let (key, score) = summariser.split(summary);
        account.spend(KEY_STEPS + WORD_STEPS * summary.len() as u64, 0)?;
        let front = match self.0.get_mut(key) {
            Some(front) => front,
            None => self.0.entry(key.into()).or_default(),
        };
        let (place, compared) = match summariser.pruning.keep {
            Keep::Places(places) => place_among_best(front, score, places, summariser),
            Keep::Within(slack) if summariser.invariants.scores_sets() => {
                place_within(front, score, slack, summariser)
            }
            Keep::Within(slack) => place_in_sorted(front, score, slack, summariser),
        };
        account.spend(COMPARE_STEPS * compared as u64, 0)?;
        let Some(class) = place.map(|at| &mut front[at]) else { return Ok(false) };
        if class.counts.is_empty() {
            let bytes = CLASS_BYTES + size_of_val(summary);
            account.spend(bytes as u64, bytes)?;
        }
        class.counts.add_product(forests, account).map(|()| true)
    }

    /// Adds the forests of another table.
    pub fn merge(
        &mut self,
        summariser: &Summariser,
        other: &Self,
        account: &mut Account,
    ) -> Result<(), Obstacle> {
        other.try_for_each(Share::ALL, |summary, class| {
            let forests = Product { left: &class.counts, right: &[(0, N::from(1))], shift: 0 };
            self.add(summariser, summary, forests, account).map(drop)
        })
    }

    /// Shows `visit` a share of the classes, each with its summary.
    #[inline]
    pub fn try_for_each<'t>(
        &'t self,
        share: Share,
        mut visit: impl FnMut(&[Word], &'t Class<N>) -> Result<(), Obstacle>,
    ) -> Result<(), Obstacle> {
        let classes = self.0.iter().flat_map(|(key, front)| front.iter().map(move |it| (key, it)));
        let mut summary = Vec::new();
        classes.skip(share.index).step_by(share.count).try_for_each(|(key, class)| {
            if class.score.is_empty() {
                return visit(key, class);
            }
            summary.clear();
            summary.extend_from_slice(key);
            summary.extend_from_slice(&class.score);
            visit(&summary, class)
        })
    }

    pub fn classes(&self) -> usize {
        self.0.values().map(Front::len).sum()
    }

    /// Adds to each class's history, now that the trees of `order` are admitted.
    pub fn note_history(&mut self, order: usize) {
        for class in self.0.values_mut().flatten() {
            class.history.note(&class.counts, order);
        }
    }

    pub fn bytes(&self) -> usize {
        let of_class = |key: &[Word], it: &Class<N>| {
            let summary = size_of_val(key) + size_of_val(&*it.score);
            CLASS_BYTES + summary + it.counts.bytes() + it.history.bytes()
        };
        self.0.iter().flat_map(|(key, front)| front.iter().map(|it| of_class(key, it))).sum()
    }
}

/// The index of the class with this score, which is added if it is new, unless it is beaten. With it, how
/// many scores were compared.
#[inline]
fn place_among_best<N: Count>(
    front: &mut Front<N>,
    score: &[Word],
    places: usize,
    summariser: &Summariser,
) -> (Option<usize>, usize) {
    let (mut depth, mut at) = (1, 0);
    while let Some(class) = front.get(at) {
        match summariser.compare(&class.score, score) {
            Some(Equal) => return (Some(at), at),
            Some(Greater) => break,
            Some(Less) if class.depth < places => depth = depth.max(class.depth + 1),
            Some(Less) => {
                // With one place no class beats another, and one that beats many should be met early.
                front.swap(at, if places == 1 { at / 2 } else { at });
                return (None, at + 1);
            }
            None => {}
        }
        at += 1;
    }
    front.insert(at, Class::new(score, depth));
    let compared = front.len();
    drop_beaten(front, at, places, summariser);
    (Some(at), compared)
}

/// Lengthens the chains of the classes that a new one beats, and drops those that are now too deep.
fn drop_beaten<N>(front: &mut Front<N>, new: usize, places: usize, summariser: &Summariser) {
    let mut previous = new;
    for at in new + 1..front.len() {
        let beats =
            |it: usize| summariser.compare(&front[it].score, &front[at].score) == Some(Less);
        if beats(new) {
            let better = if beats(previous) { previous } else { new };
            (front[at].depth, previous) = (front[at].depth.max(front[better].depth + 1), at);
        }
    }
    if previous != new {
        front.retain(|class| class.depth <= places);
    }
}

/// Like [`place_among_best`], where a score is beaten only by one that is more than `slack` ahead.
fn place_within<N: Count>(
    front: &mut Front<N>,
    score: &[Word],
    slack: f64,
    summariser: &Summariser,
) -> (Option<usize>, usize) {
    let mut beats_any = false;
    for at in 0..front.len() {
        let other = &front[at].score;
        match summariser.compare(other, score) {
            Some(Equal) => return (Some(at), at),
            Some(Less) if summariser.gap(other, score) > slack => {
                // A class that beats many should be met early.
                front.swap(at, at / 2);
                return (None, at + 1);
            }
            Some(Greater) => beats_any = true,
            _ => {}
        }
    }
    let compared = front.len();
    if beats_any {
        let is_beaten = |other: &[Word]| {
            summariser.compare(score, other) == Some(Less) && summariser.gap(score, other) > slack
        };
        front.retain(|class| !is_beaten(&class.score));
    }
    front.push(Class::new(score, 1));
    (Some(front.len() - 1), 2 * compared)
}

/// The same for scores of which any two compare. The front is kept sorted, with the best first.
fn place_in_sorted<N: Count>(
    front: &mut Front<N>,
    score: &[Word],
    slack: f64,
    summariser: &Summariser,
) -> (Option<usize>, usize) {
    if front.first().is_some_and(|best| summariser.gap(&best.score, score) > slack) {
        return (None, 1);
    }
    let compared = 2 + (front.len() + 1).ilog2() as usize;
    let at = match front
        .binary_search_by(|class| summariser.compare(&class.score, score).unwrap_or(Equal))
    {
        Ok(at) => return (Some(at), compared),
        Err(at) => at,
    };
    front.insert(at, Class::new(score, 1));
    if at == 0 {
        front.truncate(front.partition_point(|class| summariser.gap(score, &class.score) <= slack));
    }
    (Some(at), compared + front.len().saturating_sub(at))
}
