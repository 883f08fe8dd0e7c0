//! The summaries of several invariants, as one state and one offset.
//!
//! The offset is that of the invariant whose offsets spread the widest, since an array by offset is far
//! quicker than a table by state. The other invariants' offsets are part of the state. So for each
//! invariant in turn, the state has such an offset or else 0, a length, and that many words.

use crate::invariant::summaries::Summaries;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

/// Offsets that may be further apart than this would leave an array mostly empty.
const WIDEST_SPREAD: u64 = 1 << 22;

pub(super) struct Combined {
    parts: Vec<Box<dyn Summaries>>,
    /// The index of the part whose offset is that of the whole.
    widest: Option<usize>,
    /// The sum of the parts' [costs](Summaries::join_cost).
    pub join_cost: u64,
}

/// Takes one invariant's offset and words off a state.
#[inline]
fn pop<'s>(state: &mut &'s [Word]) -> (i64, &'s [Word]) {
    let (offset, (words, rest)) = (state[0], state[2..].split_at(state[1] as usize));
    *state = rest;
    (offset, words)
}

impl Combined {
    pub fn new(parts: Vec<Box<dyn Summaries>>) -> Self {
        let fitting = (0..parts.len()).filter(|&index| parts[index].spread() <= WIDEST_SPREAD);
        let widest = fitting.max_by_key(|&index| parts[index].spread());
        Self { widest, join_cost: parts.iter().map(|part| part.join_cost()).sum(), parts }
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
            state.extend([0, 0]);
            let offset = write(&**part, state);
            state[start + 1] = (state.len() - start - 2) as Word;
            if Some(index) == self.widest { added = offset } else { state[start] = offset }
        }
        added
    }

    pub fn empty(&self, state: &mut Vec<Word>) -> i64 {
        self.each(state, |part, state| part.empty(state))
    }

    pub fn join(&self, mut left: &[Word], mut right: &[Word], state: &mut Vec<Word>) -> i64 {
        self.each(state, |part, state| {
            let (left, right) = (pop(&mut left), pop(&mut right));
            left.0 + right.0 + part.join(left.1, right.1, state)
        })
    }

    pub fn root(&self, mut children: &[Word], state: &mut Vec<Word>) -> i64 {
        self.each(state, |part, state| {
            let (offset, words) = pop(&mut children);
            offset + part.root(words, state)
        })
    }

    /// Each invariant's value.
    pub fn values(&self, mut children: &[Word], offset: i64) -> Result<Vec<Exact>, Fault> {
        let value = |index: usize| {
            let (own, words) = pop(&mut children);
            self.parts[index].value(words, if Some(index) == self.widest { offset } else { own })
        };
        (0..self.parts.len()).map(value).collect()
    }
}
