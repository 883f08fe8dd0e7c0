//! The summaries of a [`SingleRun`] automaton. A state lists the cases that the forest is in, ascending, each
//! followed by the weight of the run that leads there. For a sum, the first weight is moved to the offset.

use smallvec::SmallVec;

use super::automaton::SingleRun;
use super::{LEFT_OUT, LocalReduction};
use crate::invariant::automaton::Case;
use crate::invariant::summaries::{NewVertex, Summaries, different_sums};
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

type Runs = SmallVec<[[Word; 2]; 8]>;

/// The case of a closed state, whose weight is the whole run's.
const ENDED: Word = -1;
/// Fills the words of a closed state that are not needed.
const UNUSED: Word = -2;

/// About the nanoseconds that a join spends on each guess.
const GUESS_COST: u64 = 6;

fn runs(state: &[Word]) -> impl Iterator<Item = (Case, Word)> {
    state.as_chunks().0.iter().map(|&[case, weight]| (case as Case, weight))
}

/// A [`SingleRun`] with the trees' order.
struct RunSummaries {
    run: SingleRun,
    order: usize,
}

impl SingleRun {
    pub fn summaries(&self, order: usize) -> Box<dyn Summaries> {
        Box::new(RunSummaries { run: self.clone(), order })
    }
}

impl RunSummaries {
    fn is_sum(&self) -> bool {
        self.run.reduction == LocalReduction::Sum
    }

    fn combine(&self, left: Word, right: Word) -> Word {
        if self.is_sum() { left + right } else { left.max(right) }
    }

    /// Appends the state of some runs, and returns its offset.
    fn pack(&self, mut runs: Runs, state: &mut Vec<Word>) -> i64 {
        runs.sort_unstable();
        let offset = runs.first().filter(|_| self.is_sum()).map_or(0, |first| first[1]);
        runs.iter().for_each(|&[case, weight]| state.extend([case, weight - offset]));
        offset
    }
}

impl Summaries for RunSummaries {
    fn empty(&self, state: &mut Vec<Word>) -> i64 {
        let weight = if self.is_sum() { 0 } else { LEFT_OUT.into() };
        self.pack(
            self.run.automaton.initial().iter().map(|&it| [it.into(), weight]).collect(),
            state,
        )
    }

    fn join(&self, left: &[Word], right: &[Word], _: usize, state: &mut Vec<Word>) -> i64 {
        let joined = runs(left).filter_map(|(case, weight)| {
            runs(right).find_map(|(other, other_weight)| {
                let joined = self.run.automaton.join(case, other)?;
                Some([joined.into(), self.combine(weight, other_weight)])
            })
        });
        self.pack(joined.collect(), state)
    }

    fn root(&self, children: &[Word], _: NewVertex, state: &mut Vec<Word>) -> i64 {
        let trees = runs(children).flat_map(|(case, weight)| {
            let trees = self.run.automaton.roots_on(case.into());
            trees.map(move |it| [it.tree.into(), self.combine(weight, it.weight.into())])
        });
        self.pack(trees.collect(), state)
    }

    fn close(&self, children: &mut [Word]) -> i64 {
        let ended = runs(children).find_map(|(case, weight)| {
            Some(self.combine(weight, self.run.automaton.tops_on(case.into()).next()?.into()))
        });
        children.fill(UNUSED);
        let Some(weight) = ended else { return 0 };
        let offset = if self.is_sum() { weight } else { 0 };
        children[..2].copy_from_slice(&[ENDED, weight - offset]);
        offset
    }

    fn value(&self, closed: &[Word], offset: i64) -> Result<Exact, Fault> {
        match *closed {
            [ENDED, weight, ..] if weight == Word::from(LEFT_OUT) => Err(Fault::NoItems),
            [ENDED, weight, ..] => {
                Ok(Exact::integer(Word::from(self.run.reduction.sign()) * (weight + offset)))
            }
            // Only the plain evaluator can tell what the fault is.
            _ => Err(Fault::NotANumber),
        }
    }

    fn is_dead(&self, state: &[Word]) -> bool {
        state.is_empty()
    }

    fn join_cost(&self) -> u64 {
        GUESS_COST * self.run.width() as u64
    }

    fn spread(&self) -> u64 {
        let largest = self.run.automaton.weights().map(|it| it.unsigned_abs()).max().unwrap_or(0);
        if self.is_sum() { self.order as u64 * u64::from(largest) } else { 0 }
    }

    fn different_offsets(&self) -> f64 {
        different_sums(self.run.automaton.weights().map(i64::from), self.order)
    }
}
