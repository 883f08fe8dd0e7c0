//! A forest's whole summary: the filters' state, a guess, and then the [invariants'](super::combined).
//!
//! The term of an edge in `du * dv` depends on the parent's degree, which a forest does not know. So that
//! degree is guessed: there is a summary for each guess, which also counts the forest's top vertices. A
//! root is put only on forests whose guess has come true. A term in `depth` has the parent's depth guessed in the same
//! way, with no count. If no invariant needs a guess, both numbers are 0.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

use super::combined::Combined;
use crate::family::states::{DEAD, State, States};
use crate::invariant::summaries::{Guess, NewVertex};
use crate::value::key::Word;

/// The first words of a summary.
const FILTERS: usize = 0;
const GUESS: usize = 1;
const TOPS: usize = 2;
const INVARIANTS: usize = 3;

/// How many of the best values are wanted.
#[derive(Clone, Copy)]
pub(crate) enum Keep {
    /// So many different ones.
    Places(usize),
    /// All that are at most this [gap](crate::invariant::summaries::Summaries::gap) behind the best.
    Within(f64),
}

/// Which forests are kept, if an invariant is scored.
#[derive(Clone, Copy)]
pub(crate) struct Pruning {
    /// `Less` keeps those that give the least values.
    pub better: Ordering,
    pub keep: Keep,
    /// Numbers of sets that reach this are not told apart.
    pub cap: Option<u64>,
}

/// The methods that make a summary replace the contents of `made`. They return what is added to the offsets
/// of their arguments, or `None` if no tree of the family has such a part.
#[derive(Clone)]
pub(super) struct Summariser {
    pub filters: Arc<States>,
    pub invariants: Arc<Combined>,
    pub pruning: Pruning,
}

fn filter_state(summary: &[Word]) -> State {
    summary[FILTERS] as State
}

/// The degree or the depth that a forest's parent is guessed to have.
fn guess(summary: &[Word]) -> usize {
    summary[GUESS] as usize
}

/// How many more neighbours the guess of a degree gives the forest's parent. For a depth, it is that depth.
fn vacancies(summary: &[Word]) -> usize {
    (summary[GUESS] - summary[TOPS]) as usize
}

fn start(made: &mut Vec<Word>, filters: State, guess: usize, tops: Word) {
    made.clear();
    made.extend([filters.into(), guess as Word, tops]);
}

impl Summariser {
    /// The guesses for a vertex that has a subtree of `order` vertices as one child, or has none.
    pub fn guesses(&self, order: usize) -> Range<usize> {
        match self.invariants.guess {
            Some(Guess::Degree) => order.min(1)..self.filters.order + 1 - order.max(1),
            Some(Guess::Depth) => 0..self.filters.order - order,
            None => 0..1,
        }
    }

    /// The most trees of `order` vertices that a forest with this guess can have.
    pub fn most_trees(&self, order: usize, guess: usize) -> usize {
        match self.invariants.guess {
            Some(Guess::Degree) => ((self.filters.order - 1) / order).min(guess),
            _ => (self.filters.order - 1 - guess) / order,
        }
    }

    /// A summary's *key*, which is all but its score, and its score.
    #[inline]
    pub fn split<'s>(&self, summary: &'s [Word]) -> (&'s [Word], &'s [Word]) {
        summary.split_at(summary.len() - self.invariants.score_words)
    }

    /// Compares the scores of two summaries with one key. The better is less.
    #[inline]
    pub fn compare(&self, left: &[Word], right: &[Word]) -> Option<Ordering> {
        match self.pruning.better {
            _ if left.is_empty() => Some(Ordering::Equal),
            Ordering::Less => self.invariants.compare(left, right),
            _ => self.invariants.compare(right, left),
        }
    }

    /// How far the score `worse` is behind `better`, at least, which beats it.
    #[inline]
    pub fn gap(&self, better: &[Word], worse: &[Word]) -> f64 {
        match self.pruning.better {
            Ordering::Less => self.invariants.gap(better, worse),
            _ => self.invariants.gap(worse, better),
        }
    }

    pub fn invariants_of<'s>(&self, summary: &'s [Word]) -> &'s [Word] {
        &summary[INVARIANTS..]
    }

    pub fn empty(&self, guess: usize, made: &mut Vec<Word>) -> Option<i64> {
        start(made, self.filters.layer(0).states[0], guess, 0);
        let offset = self.invariants.empty(made);
        Some(offset + self.close_if_whole(0, made)?)
    }

    /// Whether a root with a parent can be put on a forest.
    pub fn takes_root(&self, children: &[Word]) -> bool {
        match self.invariants.guess {
            Some(Guess::Degree) => vacancies(children) == 1,
            Some(Guess::Depth) => guess(children) > 0,
            None => true,
        }
    }

    /// The tree of `order` vertices that has these children, under a parent with some guess.
    pub fn root(
        &self,
        children: &[Word],
        order: usize,
        parent: usize,
        made: &mut Vec<Word>,
    ) -> Option<i64> {
        let (state, own) = (self.filters.root(filter_state(children)), guess(children));
        let (degrees, depth) = match self.invariants.guess {
            Some(Guess::Depth) if own != parent + 1 => return None,
            Some(Guess::Depth) => ([1, 1], own),
            _ => ([own.max(1), parent.max(1)], 0),
        };
        (self.takes_root(children) && self.filters.has_tree(order, state)).then(|| {
            start(made, state, parent, (self.invariants.guess == Some(Guess::Degree)).into());
            let offset = self.invariants.root(
                &children[INVARIANTS..],
                NewVertex { order, degrees, depth },
                made,
            );
            self.cap(made);
            offset
        })
    }

    /// The forest of `size` vertices that has a tree and some others. Both must have the same guess.
    #[inline]
    pub fn join(
        &self,
        tree: &[Word],
        rest: &[Word],
        size: usize,
        made: &mut Vec<Word>,
    ) -> Option<i64> {
        let state = self.filters.join(filter_state(tree), filter_state(rest));
        let tops = tree[TOPS] + rest[TOPS];
        self.filters.layer(size).slot(state).filter(|_| tops <= rest[GUESS])?;
        start(made, state, guess(rest), tops);
        let offset = self.invariants.join(&tree[INVARIANTS..], &rest[INVARIANTS..], size, made);
        self.cap(made);
        Some(offset + self.close_if_whole(size, made)?)
    }

    /// The tree with two centroids that have these children, in either order. `half` is scratch space.
    pub fn pair(
        &self,
        mut children: [&[Word]; 2],
        half: &mut Vec<Word>,
        made: &mut Vec<Word>,
    ) -> Option<i64> {
        if children[1] < children[0] {
            children.reverse();
        }
        let [first, second] = children;
        let [one, other] = children.map(|it| self.filters.root(filter_state(it)));
        if !self.takes_root(second) || !self.filters.accepts_halves(one, other) {
            return None;
        }
        let rooted = self.root(first, self.filters.order / 2, guess(second), half)?;
        start(made, DEAD, 0, 0);
        let size = self.filters.order - 1;
        let joined = self.invariants.join(&half[INVARIANTS..], &second[INVARIANTS..], size, made);
        Some(rooted + joined + self.invariants.close(&mut made[INVARIANTS..]))
    }

    #[inline]
    fn cap(&self, summary: &mut [Word]) {
        if let Some(cap) = self.pruning.cap {
            self.invariants.cap(summary, cap);
        }
    }

    /// If a forest has all vertices but the top one, its summary becomes that of the whole tree, which
    /// needs nothing of the filters or the degrees.
    #[inline]
    fn close_if_whole(&self, size: usize, summary: &mut [Word]) -> Option<i64> {
        if size + 1 < self.filters.order {
            return Some(0);
        }
        (vacancies(summary) == 0 && self.filters.accepts(filter_state(summary))).then(|| {
            summary[..INVARIANTS].fill(0);
            self.invariants.close(&mut summary[INVARIANTS..])
        })
    }

    /// Whether some forests of `size` vertices are of use, when all trees to come have at least `order`.
    pub fn is_useful_size(&self, size: usize, order: usize) -> bool {
        let (largest, missing) = (self.filters.largest_subtree, self.filters.order - 1 - size);
        // They may go under a new root. Otherwise more trees must make up just the missing vertices.
        size <= largest || missing == 0 || order <= largest && missing <= missing / order * largest
    }

    /// Whether a forest of a useful size can still get as many more trees as its guess calls for.
    #[inline]
    pub fn is_useful(&self, summary: &[Word], size: usize, order: usize) -> bool {
        let (largest, missing) = (self.filters.largest_subtree, self.filters.order - 1 - size);
        let more = vacancies(summary);
        match self.invariants.guess {
            Some(Guess::Degree) => {
                more > 0 && size + (more - 1) * order <= largest
                    || (more * order..=more * largest).contains(&missing)
            }
            // The parent's ancestors are among the missing vertices.
            _ => guess(summary) <= missing,
        }
    }
}
