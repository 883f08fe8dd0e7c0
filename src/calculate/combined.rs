//! The summaries of several invariants, as one state and one offset.
//!
//! The offset is that of the invariant whose offsets spread the widest, since an array by offset is far
//! quicker than a table by state. The other invariants' offsets are part of the state. So for each
//! invariant in turn, the state has such an offset or else 0, a length, and that many words.
//!
//! If one invariant is *scored*, it comes last, so that its score ends the state. Forests can be compared
//! only if all else is equal, so then every offset is part of the state.

use std::cmp::Ordering;
use std::sync::Arc;

use super::obstacle::Obstacle;
use crate::invariant::summaries::{Guess, NewVertex, Summaries};
use crate::quick_path::QuickPath;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

/// Offsets that may be further apart than this would leave an array mostly empty.
const WIDEST_SPREAD: u64 = 1 << 22;
/// So would offsets that are further apart than this, on average.
const WIDEST_GAP: f64 = 64.0;
/// The words before an invariant's own: its offset and its length.
const HEAD: usize = 2;

/// An invariant's value for a tree, or why it has none. A guard may keep the question from needing it.
pub(super) type InvariantValue = Result<Exact, Fault>;

#[derive(Clone)]
pub(super) struct Combined {
    parts: Arc<[Arc<dyn Summaries>]>,
    /// The index of the part whose offset is that of the whole.
    pub widest: Option<usize>,
    /// The index that the scored part had, before it was moved to the end.
    pub scored: Option<usize>,
    pub score_words: usize,
    pub guess: Option<Guess>,
    /// The sum of the parts' [costs](Summaries::join_cost).
    pub join_cost: u64,
}

/// Takes one invariant's offset and words off a state.
#[inline]
fn pop<'s>(state: &mut &'s [Word]) -> (i64, &'s [Word]) {
    let (offset, (words, rest)) = (state[0], state[HEAD..].split_at(state[1] as usize));
    *state = rest;
    (offset, words)
}

impl Combined {
    pub fn new(
        mut parts: Vec<Arc<dyn Summaries>>,
        scored: Option<usize>,
    ) -> Result<Self, Obstacle> {
        let guess = parts.iter().find_map(|part| part.guess());
        if parts.iter().any(|part| part.guess().is_some_and(|own| Some(own) != guess)) {
            return Err(Obstacle::TwoGuesses);
        }
        let is_dense = |part: &dyn Summaries| {
            part.spread() <= WIDEST_SPREAD
                && part.spread() as f64 <= WIDEST_GAP * part.different_offsets()
        };
        let fits = |index: &usize| {
            scored.is_none() && is_dense(&*parts[*index]) && QuickPath::OffsetArrays.is_on()
        };
        let widest = (0..parts.len()).filter(fits).max_by_key(|&index| parts[index].spread());
        let score_words = scored.map_or(0, |index| parts[index].score_words());
        if let Some(index) = scored {
            parts[index..].rotate_left(1);
        }
        Ok(Self {
            widest,
            scored,
            score_words,
            guess,
            join_cost: parts.iter().map(|part| part.join_cost()).sum(),
            parts: parts.into(),
        })
    }

    pub fn has_array(&self) -> bool {
        self.widest.is_some_and(|widest| self.parts[widest].spread() > 0)
    }

    /// The same with every offset in the state, where that of a [dead](Summaries::is_dead) forest is always 0.
    pub fn without_array(&self) -> Self {
        Self { widest: None, ..self.clone() }
    }

    /// Has `write` append each part's words and give its offset. Returns what is added to the whole's offset.
    #[inline]
    fn each(
        &self,
        state: &mut Vec<Word>,
        mut write: impl FnMut(&dyn Summaries, &mut Vec<Word>) -> i64,
    ) -> i64 {
        let mut added = 0;
        for (index, part) in self.parts.iter().enumerate() {
            let start = state.len();
            state.extend([0; HEAD]);
            let offset = write(&**part, state);
            state[start + 1] = (state.len() - start - HEAD) as Word;
            if Some(index) == self.widest {
                added = offset;
            } else if offset != 0 && !part.is_dead(&state[start + HEAD..]) {
                state[start] = offset;
            }
        }
        added
    }

    pub fn empty(&self, state: &mut Vec<Word>) -> i64 {
        self.each(state, |part, state| part.empty(state))
    }

    pub fn join(
        &self,
        mut left: &[Word],
        mut right: &[Word],
        size: usize,
        state: &mut Vec<Word>,
    ) -> i64 {
        self.each(state, |part, state| {
            let (left, right) = (pop(&mut left), pop(&mut right));
            left.0 + right.0 + part.join(left.1, right.1, size, state)
        })
    }

    pub fn root(&self, mut children: &[Word], vertex: NewVertex, state: &mut Vec<Word>) -> i64 {
        self.each(state, |part, state| {
            let (offset, words) = pop(&mut children);
            offset + part.root(words, vertex, state)
        })
    }

    pub fn close(&self, mut children: &mut [Word]) -> i64 {
        let mut added = 0;
        for (index, part) in self.parts.iter().enumerate() {
            let own;
            (own, children) = children.split_at_mut(HEAD + children[1] as usize);
            let offset = part.close(&mut own[HEAD..]);
            if Some(index) == self.widest { added = offset } else { own[0] += offset }
        }
        added
    }

    /// Compares two scores of the scored invariant.
    #[inline]
    pub fn compare(&self, left: &[Word], right: &[Word]) -> Option<Ordering> {
        self.parts.last()?.compare(left, right)
    }

    /// The [gap](Summaries::gap) between two scores of the scored invariant.
    #[inline]
    pub fn gap(&self, lesser: &[Word], greater: &[Word]) -> f64 {
        self.parts.last().map_or(0.0, |part| part.gap(lesser, greater))
    }

    /// Whether [`gap`](Self::gap) may be relied on.
    pub fn has_gaps(&self) -> bool {
        self.parts.last().is_some_and(|part| part.has_gaps())
    }

    /// Whether the scored invariant is a number of sets.
    pub fn scores_sets(&self) -> bool {
        self.scored.is_some() && self.parts.last().is_some_and(|part| part.counts_sets())
    }

    /// Lowers the counts of a state's score to `cap`.
    pub fn cap(&self, state: &mut [Word], cap: u64) {
        let score = state.len() - self.score_words;
        if let Some(part) = self.parts.last() {
            part.cap(&mut state[score..], cap);
        }
    }

    /// Each invariant's value for a tree, in the order in which they were given.
    pub fn values(&self, mut closed: &[Word], offset: i64) -> Vec<InvariantValue> {
        let mut values = Vec::new();
        for (index, part) in self.parts.iter().enumerate() {
            let (own, words) = pop(&mut closed);
            values.push(part.value(words, if Some(index) == self.widest { offset } else { own }));
        }
        if let Some(index) = self.scored {
            values[index..].rotate_right(1);
        }
        values
    }
}
