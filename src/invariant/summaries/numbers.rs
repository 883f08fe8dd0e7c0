//! The summaries of a number of sets. The score is the number of runs that lead to each case.
//!
//! Nothing is ever subtracted. So a forest with more sets than another, in every case that either has any of, gives
//! more in every tree, unless both give none. For the same reason, a count can stay at 2^128 - 1 once it
//! gets there: a result below that is exact.
//!
//! For a number of largest sets, the state starts with each case's size, as for [a best set](super::best_sizes).

use std::cmp::Ordering;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::forgetting::{Costs, Leads, cost};
use super::{NewVertex, Summaries};
use crate::invariant::automaton::representatives::Representatives;
use crate::invariant::automaton::{Automaton, Case, Weight};
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

/// About the nanoseconds that a join spends on each case, and on each pair of cases that can be joined.
const PACKING_COST: u64 = 8;
const PAIR_COST: u64 = 5;
/// The words of one count.
const WORDS: usize = 2;

pub(crate) struct Numbers {
    automaton: Arc<Automaton>,
    /// How many cases a state has. A case beyond them has exactly one run in every forest.
    stored_cases: usize,
    /// A run costs its weight times this. It is 0 if all runs count, and not just the best.
    sign: i32,
    /// Set if only the best runs count.
    leads: Option<Leads>,
    representatives: Option<Representatives>,
}

/// The cost of a case's best sets, and their number.
type BestSets = (f64, u128);

const NO_SETS: BestSets = (f64::INFINITY, 0);

/// The best of two lots of sets.
#[inline]
fn best_of(left: BestSets, right: BestSets) -> BestSets {
    match left.0 == right.0 {
        true => (left.0, left.1.saturating_add(right.1)),
        false if left.0 < right.0 => left,
        false => right,
    }
}

#[inline]
fn count(words: &[Word]) -> u128 {
    u128::from(words[0] as u64) << 64 | u128::from(words[1] as u64)
}

#[inline]
fn words(count: u128) -> [Word; WORDS] {
    [(count >> 64) as Word, count as Word]
}

#[inline]
fn product(left: u128, right: u128) -> u128 {
    match (u64::try_from(left), u64::try_from(right)) {
        (Ok(left), Ok(right)) => u128::from(left) * u128::from(right),
        _ => left.saturating_mul(right),
    }
}

impl Numbers {
    /// Counts the runs whose weight times `sign` is least, or with no sign, all runs.
    pub fn new(automaton: Arc<Automaton>, sign: Option<i32>, order: usize) -> Self {
        let representatives = automaton.representatives(order);
        let leads = sign.map(|sign| Leads::new(&automaton, sign, representatives.as_ref()));
        let (stored_cases, sign) = (automaton.cases(), sign.unwrap_or(0));
        Self { automaton, stored_cases, sign, leads, representatives }
    }

    /// For an automaton whose last case has exactly one run in every forest. That case is left out of the score,
    /// where it would keep any forest from beating another. So no tree's value may rest on it alone.
    pub fn without_last_case(self) -> Self {
        Self { stored_cases: self.stored_cases - 1, ..self }
    }

    /// How many words of a state are sizes.
    fn sizes(&self) -> usize {
        if self.leads.is_some() { self.stored_cases } else { 0 }
    }

    /// One case of a state, unless it has no sets.
    #[inline]
    fn sets(&self, state: &[Word], case: usize) -> Option<BestSets> {
        let (sizes, counts) = state.split_at(self.sizes());
        let count = counts.get(WORDS * case..WORDS * (case + 1)).map_or(1, count);
        (count > 0).then(|| (sizes.get(case).map_or(0.0, |&size| size as f64), count))
    }

    /// Each case of a state that has sets, with those.
    #[inline]
    fn live_cases(&self, state: &[Word]) -> impl Iterator<Item = (usize, BestSets)> {
        (0..self.automaton.cases()).filter_map(|case| Some((case, self.sets(state, case)?)))
    }

    fn with_vertex(&self, (cost, count): BestSets, weight: Weight) -> BestSets {
        (cost + f64::from(self.sign * weight), count)
    }

    fn no_sets(&self) -> SmallVec<[BestSets; 8]> {
        smallvec![NO_SETS; self.stored_cases]
    }

    /// Appends the state of a forest of `size` vertices that has these cases. Returns the offset, which is not
    /// used: the numbers do not depend on the cost that all cases share.
    #[inline]
    fn pack(&self, cases: &mut [BestSets], size: usize, state: &mut Vec<Word>) -> i64 {
        if let Some(representatives) = &self.representatives {
            representatives.gather(size, cases, NO_SETS, best_of);
        }
        if let Some(leads) = &self.leads {
            let start = state.len();
            leads.pack(&Costs::from_iter(cases.iter().map(|case| case.0)), state);
            let packed = cases.iter_mut().zip(&state[start..]);
            packed.filter(|it| cost(*it.1).is_infinite()).for_each(|(case, _)| *case = NO_SETS);
        }
        cases.iter().for_each(|&(_, count)| state.extend(words(count)));
        0
    }
}

/// Adds some sets to a case, if that is stored.
#[inline]
fn add_to(cases: &mut [BestSets], case: Case, sets: BestSets) {
    if let Some(best) = cases.get_mut(usize::from(case)) {
        *best = best_of(*best, sets);
    }
}

impl Summaries for Numbers {
    fn empty(&self, state: &mut Vec<Word>) -> i64 {
        let cases = &mut self.no_sets()[..];
        self.automaton.initial().iter().for_each(|&case| add_to(cases, case, (0.0, 1)));
        self.pack(cases, 0, state)
    }

    fn join(&self, left: &[Word], right: &[Word], size: usize, state: &mut Vec<Word>) -> i64 {
        let cases = &mut self.no_sets()[..];
        for (case, own) in self.live_cases(left) {
            for &(other, joined) in self.automaton.partners(case) {
                if let Some(other) = self.sets(right, other.into()) {
                    add_to(cases, joined, (own.0 + other.0, product(own.1, other.1)));
                }
            }
        }
        self.pack(cases, size, state)
    }

    fn root(&self, children: &[Word], vertex: NewVertex, state: &mut Vec<Word>) -> i64 {
        let cases = &mut self.no_sets()[..];
        for (case, own) in self.live_cases(children) {
            for rooted in self.automaton.roots_on(case) {
                add_to(cases, rooted.tree, self.with_vertex(own, rooted.weight));
            }
        }
        self.pack(cases, vertex.order, state)
    }

    /// The closed state has 1 more than the tree's count in the place of the first case's, and is otherwise
    /// 0. So a tree with no set can be compared, unlike a forest with none.
    fn close(&self, children: &mut [Word]) -> i64 {
        let ended = self.live_cases(children).flat_map(|(case, own)| {
            self.automaton.tops_on(case).map(move |weight| self.with_vertex(own, weight))
        });
        let (_, sets) = ended.fold(NO_SETS, best_of);
        children.fill(0);
        let first = children[self.sizes()..].iter_mut();
        first.zip(words(sets.saturating_add(1))).for_each(|(to, word)| *to = word);
        0
    }

    fn value(&self, closed: &[Word], _: i64) -> Result<Exact, Fault> {
        // A rule that nothing obeys has no cases.
        match closed[self.sizes()..].get(..WORDS).map_or(1, count) {
            u128::MAX => Err(Fault::TooLarge),
            one_more => Ok(Exact::integer(one_more - 1)),
        }
    }

    fn join_cost(&self) -> u64 {
        PACKING_COST * (self.stored_cases + 2 * self.sizes()) as u64
            + PAIR_COST * self.automaton.join_count() as u64
    }

    fn spread(&self) -> u64 {
        u64::MAX
    }

    fn score_words(&self) -> usize {
        WORDS * self.stored_cases
    }

    fn compare(&self, left: &[Word], right: &[Word]) -> Option<Ordering> {
        let pairs = left.chunks_exact(WORDS).map(count).zip(right.chunks_exact(WORDS).map(count));
        let mut orderings = pairs.filter(|it| it.0 | it.1 != 0).map(|it| it.0.cmp(&it.1));
        let first = orderings.next().unwrap_or(Ordering::Equal);
        let has_sets = |score: &[Word]| score.iter().any(|&word| word != 0);
        let is_strict = |_: &Ordering| first.is_eq() || has_sets(left) && has_sets(right);
        orderings.all(|ordering| ordering == first).then_some(first).filter(is_strict)
    }

    fn gap(&self, lesser: &[Word], greater: &[Word]) -> f64 {
        let pairs =
            lesser.chunks_exact(WORDS).map(count).zip(greater.chunks_exact(WORDS).map(count));
        // A closed state has 1 more than its count, which only makes the ratio look smaller.
        let ratios =
            pairs.filter(|it| it.0 > 0).map(|(lesser, greater)| greater as f64 / lesser as f64);
        ratios.reduce(f64::min).map_or(0.0, libm::log)
    }

    /// The runs through a case that is left out are as many for any forest, and may be most of a tree's.
    fn has_gaps(&self) -> bool {
        self.stored_cases == self.automaton.cases()
    }

    fn counts_sets(&self) -> bool {
        true
    }

    fn cap(&self, score: &mut [Word], cap: u64) {
        for case in score.chunks_exact_mut(WORDS) {
            case.copy_from_slice(&words(count(case).min(cap.into())));
        }
    }
}
