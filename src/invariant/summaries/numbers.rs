//! The summaries of a number of sets. The score is the fold's own count for each case.
//!
//! No fold subtracts. So a forest with more sets than another, in every case that either has any of, gives
//! more in every tree, unless both give none.
//!
//! For a number of largest sets, the state starts with each case's size, as for [a best set](super::best_sizes).

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::forgetting::{Leads, Steps, cost};
use super::{NewVertex, SetFold, Summaries, Summarised};
use crate::invariant::algebra::capped::Capped;
use crate::invariant::algebra::semiring::{Count, CountLargest, MeanSize, Measure, Semiring};
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

/// About the nanoseconds that a join spends on each case, and on each two cases.
const PACKING_COST: u64 = 15;
const PRODUCT_COST: u64 = 5;
/// The words of one count.
const WORDS: usize = 2;

/// A value that is some counts, and perhaps a size.
trait Counts: Semiring {
    /// Whether the value grows with each count.
    const IS_MONOTONE: bool = true;

    fn counts(&mut self) -> impl Iterator<Item = &mut Capped>;

    fn size(&mut self) -> Option<&mut f64> {
        None
    }

    fn exact(self) -> Result<Exact, Fault>;
}

impl Counts for Count<Capped> {
    fn counts(&mut self) -> impl Iterator<Item = &mut Capped> {
        [&mut self.0].into_iter()
    }

    fn exact(self) -> Result<Exact, Fault> {
        self.0.exact().map(Exact::Integer)
    }
}

impl Counts for CountLargest<Capped> {
    fn counts(&mut self) -> impl Iterator<Item = &mut Capped> {
        [&mut self.count].into_iter()
    }

    fn size(&mut self) -> Option<&mut f64> {
        Some(&mut self.size)
    }

    fn exact(self) -> Result<Exact, Fault> {
        self.count.exact().map(Exact::Integer)
    }
}

impl Counts for MeanSize<Capped> {
    const IS_MONOTONE: bool = false;

    fn counts(&mut self) -> impl Iterator<Item = &mut Capped> {
        [&mut self.count, &mut self.elements].into_iter()
    }

    fn exact(self) -> Result<Exact, Fault> {
        let sets = MeanSize { count: self.count.exact()?, elements: self.elements.exact()? };
        Ok(<MeanSize as Measure>::exact(sets))
    }
}

impl Summarised for Count {
    type Exact = Count<Capped>;

    fn summaries(fold: impl SetFold<Self::Exact>, _: usize) -> Box<dyn Summaries> {
        Numbers::boxed(fold, None)
    }
}

impl Summarised for MeanSize {
    type Exact = MeanSize<Capped>;

    fn summaries(fold: impl SetFold<Self::Exact>, _: usize) -> Box<dyn Summaries> {
        Numbers::boxed(fold, None)
    }
}

impl Summarised for CountLargest {
    const NEEDS_UNIONS: bool = true;
    type Exact = CountLargest<Capped>;

    fn summaries(fold: impl SetFold<Self::Exact>, _: usize) -> Box<dyn Summaries> {
        let leads = Leads::new(&Steps::of_fold(&fold, |sets| -sets.size));
        Numbers::boxed(fold, Some(leads))
    }
}

struct Numbers<I> {
    fold: I,
    cases: usize,
    /// Set if the cases have sizes.
    leads: Option<Leads>,
}

fn count(words: &[Word]) -> Capped {
    Capped(u128::from(words[0] as u64) << 64 | u128::from(words[1] as u64))
}

fn words(Capped(count): Capped) -> [Word; WORDS] {
    [(count >> 64) as Word, count as Word]
}

impl<S: Counts, I: SetFold<S, Value = S>> Numbers<I> {
    fn boxed(fold: I, leads: Option<Leads>) -> Box<dyn Summaries> {
        Box::new(Self { cases: fold.empty().as_mut().len(), fold, leads })
    }

    /// How many words of a state are sizes.
    fn sizes(&self) -> usize {
        if self.leads.is_some() { self.cases } else { 0 }
    }

    fn unpack(&self, state: &[Word]) -> I::Summary {
        let (sizes, counts) = state.split_at(self.sizes());
        let (mut cases, mut counts) = (self.fold.empty(), counts.chunks_exact(WORDS));
        for (index, case) in cases.as_mut().iter_mut().enumerate() {
            case.size().into_iter().for_each(|size| *size = -cost(sizes[index]));
            case.counts().zip(&mut counts).for_each(|(to, words)| *to = count(words));
        }
        cases
    }

    /// Returns the offset, which is not used: the numbers do not depend on the size that all cases share.
    fn pack(&self, mut cases: I::Summary, state: &mut Vec<Word>) -> i64 {
        let (cases, start) = (cases.as_mut(), state.len());
        if let Some(leads) = &self.leads {
            let costs = cases.iter_mut().filter_map(|case| case.size().map(|size| -*size));
            leads.pack(&SmallVec::<[f64; 8]>::from_iter(costs), state);
            let forgotten = cases.iter_mut().zip(&state[start..]);
            forgotten.filter(|it| cost(*it.1).is_infinite()).for_each(|it| *it.0 = S::none());
        }
        cases.iter_mut().flat_map(S::counts).for_each(|count| state.extend(words(*count)));
        0
    }
}

impl<S: Counts, I: SetFold<S, Value = S>> Summaries for Numbers<I> {
    fn empty(&self, state: &mut Vec<Word>) -> i64 {
        self.pack(self.fold.empty(), state)
    }

    fn join(&self, left: &[Word], right: &[Word], state: &mut Vec<Word>) -> i64 {
        self.pack(self.fold.join(&self.unpack(left), &self.unpack(right)), state)
    }

    fn root(&self, children: &[Word], _: NewVertex, state: &mut Vec<Word>) -> i64 {
        self.pack(self.fold.root(&self.unpack(children)), state)
    }

    /// The closed state has 1 more than the tree's counts in the place of the first case's, and is otherwise
    /// 0. So a tree with no set can be compared, unlike a forest with none.
    fn close(&self, children: &mut [Word]) -> i64 {
        let mut sets = self.fold.value(&self.unpack(children));
        children.fill(0);
        let places = children[self.sizes()..].chunks_exact_mut(WORDS);
        places
            .zip(sets.counts())
            .for_each(|(to, count)| to.copy_from_slice(&words(*count + Capped(1))));
        0
    }

    fn value(&self, closed: &[Word], _: i64) -> Result<Exact, Fault> {
        let (mut sets, counts) = (S::none(), closed[self.sizes()..].chunks_exact(WORDS));
        for (to, words) in sets.counts().zip(counts) {
            *to = count(words);
            to.0 -= u128::from(to.0 < u128::MAX);
        }
        sets.exact()
    }

    fn join_cost(&self) -> u64 {
        let cases = (self.cases + self.sizes()) as u64;
        cases * (PACKING_COST + self.cases as u64 * PRODUCT_COST)
    }

    fn spread(&self) -> u64 {
        u64::MAX
    }

    fn score_words(&self) -> usize {
        if S::IS_MONOTONE { WORDS * self.cases } else { 0 }
    }

    fn compare(&self, left: &[Word], right: &[Word]) -> Option<Ordering> {
        let pairs = left.chunks_exact(WORDS).map(count).zip(right.chunks_exact(WORDS).map(count));
        let mut orderings = pairs.filter(|it| it.0.0 | it.1.0 != 0).map(|it| it.0.cmp(&it.1));
        let first = orderings.next().unwrap_or(Ordering::Equal);
        let has_sets = |score: &[Word]| score.iter().any(|&word| word != 0);
        let is_strict = |_: &Ordering| first.is_eq() || has_sets(left) && has_sets(right);
        orderings.all(|ordering| ordering == first).then_some(first).filter(is_strict)
    }

    fn counts_sets(&self) -> bool {
        true
    }

    fn cap(&self, score: &mut [Word], cap: u64) {
        for case in score.chunks_exact_mut(WORDS) {
            case.copy_from_slice(&words(count(case).min(Capped(cap.into()))));
        }
    }
}
