//! The summaries of a number of sets. The score is the fold's own count for each case.
//!
//! No fold subtracts. So a forest with more sets than another, in every case that either has any of, gives
//! more in every tree, unless both give none. For the same reason, a count can stay at 2^128 - 1 once it
//! gets there: a result below that is exact.
//!
//! For a number of largest sets, the state starts with each case's size, as for [a best set](super::best_sizes).

use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};

use super::forgetting::{Costs, Leads, Steps, cost};
use super::{NewVertex, Representatives, SetFold, Summaries, Summarised};
use crate::invariant::algebra::semiring::{Count, CountLargest, MeanSize, Semiring};
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

/// About the nanoseconds that a join spends on each case, and on each term.
const PACKING_COST: u64 = 8;
const TERM_COST: u64 = 5;
/// The words of one count.
const WORDS: usize = 2;

impl Summarised for Count {
    fn summaries(fold: impl SetFold<Self>, _: usize) -> Option<Box<dyn Summaries>> {
        Some(Box::new(Numbers::of_all(&fold, None)))
    }
}

impl Summarised for CountLargest {
    const NEEDS_UNIONS: bool = true;

    fn summaries(fold: impl SetFold<Self>, _: usize) -> Option<Box<dyn Summaries>> {
        Some(Box::new(Numbers::of_largest(&fold, None)))
    }
}

/// A mean has nearly as many summaries as there are forests, and none beats another.
impl Summarised for MeanSize {
    fn summaries(_: impl SetFold<Self>, _: usize) -> Option<Box<dyn Summaries>> {
        None
    }
}

/// A case of one of an operation's arguments. `None` stands for the number 1, as in the fold of subtrees,
/// which adds where others multiply.
type Factor = Option<usize>;

/// For each case of a result: the cost of its best sets, and their number.
type Cases = Vec<(f64, f64)>;

/// Some sets of a result's case, for each two sets of its arguments' cases.
struct CaseTerm {
    from: [Factor; 2],
    to: usize,
    cost: f64,
    ways: u128,
}

/// The terms of an operation, from what it gives for arguments that have a single set or none.
fn terms(arguments: [&[Factor]; 2], operate: &dyn Fn([Factor; 2]) -> Cases) -> Vec<CaseTerm> {
    let mut terms = Vec::<CaseTerm>::new();
    for &left in arguments[0] {
        for &right in arguments[1] {
            let cases = operate([left, right]).into_iter().enumerate();
            for (to, (cost, sets)) in cases.filter(|(_, (_, sets))| *sets > 0.0) {
                // The terms that need only one of the two sets, or neither, have come first.
                let is_part = |term: &&CaseTerm| {
                    term.to == to
                        && [None, left].contains(&term.from[0])
                        && [None, right].contains(&term.from[1])
                };
                let ways =
                    sets as u128 - terms.iter().filter(is_part).map(|it| it.ways).sum::<u128>();
                terms.extend((ways > 0).then_some(CaseTerm {
                    from: [left, right],
                    to,
                    cost,
                    ways,
                }));
            }
        }
    }
    terms
}

pub(crate) struct Numbers {
    cases: usize,
    empty: Vec<CaseTerm>,
    joins: Vec<CaseTerm>,
    roots: Vec<CaseTerm>,
    /// These all go to the first case.
    tops: Vec<CaseTerm>,
    /// Set if the cases have sizes.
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
    pub fn of_all(fold: &impl SetFold<Count>, representatives: Option<Representatives>) -> Self {
        Self::new(fold, |sets| (0.0, sets.0), None, representatives)
    }

    pub fn of_largest(
        fold: &impl SetFold<CountLargest>,
        representatives: Option<Representatives>,
    ) -> Self {
        let leads = Leads::new(&Steps::of_fold(fold, |sets| -sets.size), representatives.as_ref());
        Self::new(fold, |sets| (-sets.size, sets.count), Some(leads), representatives)
    }

    /// `read` gives the cost of some sets, and their number.
    fn new<S: Semiring>(
        fold: &impl SetFold<S>,
        read: fn(&S) -> (f64, f64),
        leads: Option<Leads>,
        representatives: Option<Representatives>,
    ) -> Self {
        let cases = fold.empty().as_mut().len();
        let only = |case: Factor| {
            let mut summary = fold.empty();
            summary.as_mut().fill(S::none());
            case.into_iter().for_each(|case| summary.as_mut()[case] = S::unit());
            summary
        };
        let read_all = |sets: &mut [S]| Cases::from_iter(sets.iter().map(read));
        let all = &Vec::from_iter([None].into_iter().chain((0..cases).map(Some)))[..];
        Self {
            cases,
            empty: terms([&[None], &[None]], &|_| read_all(fold.empty().as_mut())),
            joins: terms([all, all], &|[a, b]| read_all(fold.join(&only(a), &only(b)).as_mut())),
            roots: terms([all, &[None]], &|[case, _]| read_all(fold.root(&only(case)).as_mut())),
            tops: terms([all, &[None]], &|[case, _]| vec![read(&fold.value(&only(case)))]),
            leads,
            representatives,
        }
    }

    /// How many words of a state are sizes.
    fn sizes(&self) -> usize {
        if self.leads.is_some() { self.cases } else { 0 }
    }

    /// Adds up the terms of an operation on two states, into the cost and the count of each case.
    #[inline]
    fn apply(&self, terms: &[CaseTerm], states: [&[Word]; 2], cases: &mut [BestSets]) {
        let sizes = self.sizes();
        let [left, right] = states.map(|state| state.split_at(sizes.min(state.len())));
        let sets =
            |counts: &[Word], case: Factor| case.map_or(1, |it| count(&counts[WORDS * it..]));
        let size = |sizes: &[Word], case: Factor| *case.and_then(|it| sizes.get(it)).unwrap_or(&0);
        for &CaseTerm { from: [a, b], to, cost, ways } in terms {
            let factors = (sets(left.1, a), sets(right.1, b));
            if factors.0 == 0 || factors.1 == 0 {
                continue;
            }
            let cost = cost + (size(left.0, a) + size(right.0, b)) as f64;
            if cost <= cases[to].0 {
                let sets = product(product(factors.0, factors.1), ways);
                cases[to] = best_of(cases[to], (cost, sets));
            }
        }
    }

    /// Appends the state of the forest of `size` vertices that an operation gives. Returns the offset, which is
    /// not used: the numbers do not depend on the cost that all cases share.
    #[inline]
    fn operate(
        &self,
        terms: &[CaseTerm],
        states: [&[Word]; 2],
        size: usize,
        state: &mut Vec<Word>,
    ) -> i64 {
        let mut cases: SmallVec<[BestSets; 8]> = smallvec![NO_SETS; self.cases];
        self.apply(terms, states, &mut cases);
        if let Some(representatives) = &self.representatives {
            representatives.gather(size, &mut cases, NO_SETS, best_of);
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

impl Summaries for Numbers {
    fn empty(&self, state: &mut Vec<Word>) -> i64 {
        self.operate(&self.empty, [&[], &[]], 0, state)
    }

    fn join(&self, left: &[Word], right: &[Word], size: usize, state: &mut Vec<Word>) -> i64 {
        self.operate(&self.joins, [left, right], size, state)
    }

    fn root(&self, children: &[Word], vertex: NewVertex, state: &mut Vec<Word>) -> i64 {
        self.operate(&self.roots, [children, &[]], vertex.order, state)
    }

    /// The closed state has 1 more than the tree's count in the place of the first case's, and is otherwise
    /// 0. So a tree with no set can be compared, unlike a forest with none.
    fn close(&self, children: &mut [Word]) -> i64 {
        let mut sets = [NO_SETS];
        self.apply(&self.tops, [children, &[]], &mut sets);
        children.fill(0);
        let first = children[self.sizes()..].iter_mut();
        first.zip(words(sets[0].1.saturating_add(1))).for_each(|(to, word)| *to = word);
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
        PACKING_COST * (self.cases + 2 * self.sizes()) as u64 + TERM_COST * self.joins.len() as u64
    }

    fn spread(&self) -> u64 {
        u64::MAX
    }

    fn score_words(&self) -> usize {
        WORDS * self.cases
    }

    fn compare(&self, left: &[Word], right: &[Word]) -> Option<Ordering> {
        let pairs = left.chunks_exact(WORDS).map(count).zip(right.chunks_exact(WORDS).map(count));
        let mut orderings = pairs.filter(|it| it.0 | it.1 != 0).map(|it| it.0.cmp(&it.1));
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
            case.copy_from_slice(&words(count(case).min(cap.into())));
        }
    }
}
