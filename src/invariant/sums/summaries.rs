//! The summaries of a sum over vertices or edges. Each new vertex adds one term: its own, or that of the
//! edge to its parent.
//!
//! The sum of the terms so far is the offset, if they are small integers. For an extreme it can instead be
//! the score, in [`Units`], and then they may be any numbers.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::Sum;
use super::folds::Edges;
use super::terms::{Over, Variables, edge, masked, only, rooted};
use crate::invariant::summaries::{Guess, NewVertex, Summaries, different_sums};
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;
use crate::value::units::Units;

/// The words of a state: the number of top vertices, counted up to [`SumSummaries::most_tops`]; 1 if a term
/// so far has no value, and otherwise 0; and the score, if any.
const TOPS: usize = 0;
const FAULTY: usize = 1;
const SCORE: usize = 2;

/// A term's limbs, unless it has no value.
type TermLimbs = Option<Box<[Word]>>;

pub(super) struct SumSummaries {
    order: usize,
    over: Over,
    used: [bool; 4],
    terms: FxHashMap<Variables, TermLimbs>,
    units: Units,
    /// The length of the score, or 0 if the sum is the offset.
    limbs: usize,
    /// In a sum over vertices, any more children give the same term as so many. For edges it is 0.
    most_tops: usize,
    /// Why some term has no value, if one has none.
    fault: Option<Fault>,
}

/// The variables of each vertex that a rooted tree of this order can have, with those for one child fewer. A vertex
/// may have fewer children here than its size calls for, since they are counted only so far.
fn rooted_places(order: usize) -> impl Iterator<Item = (Variables, Option<Variables>)> {
    let below_root =
        (1..order).flat_map(move |size| (1..=order - size).map(move |depth| (depth, size)));
    below_root.chain([(0, order)]).flat_map(|(depth, size)| {
        let place = move |children| rooted(depth == 0, depth, children, size);
        (0..size).map(move |children| (place(children), children.checked_sub(1).map(place)))
    })
}

impl SumSummaries {
    /// `None` for a sum over pairs, and for terms that do not suit.
    pub fn new(sum: &Sum, order: usize, is_scored: bool) -> Option<Self> {
        let places: Box<dyn Iterator<Item = Variables>> = match sum.over {
            // Only the tree of one vertex has degree 0.
            Over::Vertices => Box::new((usize::from(order > 1)..order).map(only)),
            Over::Edges => {
                Box::new(Edges::<f64>::places(order).map(|(size, ends)| edge(order, size, ends)))
            }
            Over::RootedVertices => Box::new(rooted_places(order).map(|(place, _)| place)),
            Over::Pairs => return None,
        };
        let mut values = FxHashMap::default();
        for place in places.map(|place| masked(sum.used, place)) {
            values.entry(place).or_insert_with(|| (sum.summand)(order, place));
        }
        let (units, limbs) = Units::of(&Vec::from_iter(values.values().flatten()))?;
        let mut limbs = limbs.into_iter();
        let term = |(&place, value): (_, &Result<_, _>)| {
            (place, if value.is_ok() { limbs.next() } else { None })
        };
        let terms = FxHashMap::from_iter(values.iter().map(term));
        let term_at = |place| terms.get(&masked(sum.used, place));
        let most_tops = match sum.over {
            Over::Vertices => (1..order).rfind(|&it| term_at(only(it)) != term_at(only(it - 1))),
            Over::RootedVertices => (rooted_places(order))
                .filter(|&(place, fewer)| {
                    fewer.is_some_and(|fewer| term_at(place) != term_at(fewer))
                })
                .map(|(place, _)| place[2].into())
                .max(),
            _ => None,
        };
        (is_scored || units.are_small_integers()).then(|| Self {
            order,
            over: sum.over,
            used: sum.used,
            limbs: if is_scored { units.limbs } else { 0 },
            most_tops: most_tops.unwrap_or(0),
            fault: values.into_values().find_map(Result::err),
            terms,
            units,
        })
    }

    fn term(&self, place: Variables) -> &TermLimbs {
        &self.terms[&masked(self.used, place)]
    }

    fn capped(&self, degree: Word) -> Word {
        degree.min(self.most_tops as Word)
    }

    /// Adds a term to a state. Returns what that adds to the offset.
    fn add(&self, term: &TermLimbs, state: &mut [Word]) -> i64 {
        match term {
            None => state[FAULTY] = 1,
            Some(term) if self.limbs == 0 => return term[0],
            Some(term) => state[SCORE..].iter_mut().zip(term).for_each(|(sum, limb)| *sum += limb),
        }
        0
    }
}

impl Summaries for SumSummaries {
    fn empty(&self, state: &mut Vec<Word>) -> i64 {
        state.extend(std::iter::repeat_n(0, SCORE + self.limbs));
        0
    }

    fn join(&self, left: &[Word], right: &[Word], _: usize, state: &mut Vec<Word>) -> i64 {
        state.extend([self.capped(left[TOPS] + right[TOPS]), left[FAULTY] | right[FAULTY]]);
        state.extend(left[SCORE..].iter().zip(&right[SCORE..]).map(|(left, right)| left + right));
        0
    }

    fn root(&self, children: &[Word], vertex: NewVertex, state: &mut Vec<Word>) -> i64 {
        let place = match self.over {
            Over::Vertices => only(self.capped(children[TOPS] + 1) as usize),
            Over::RootedVertices => {
                rooted(false, vertex.depth.max(1), children[TOPS] as usize, vertex.order)
            }
            _ => edge(self.order, vertex.order, vertex.degrees),
        };
        let start = state.len();
        state.extend_from_slice(children);
        state[start + TOPS] = self.capped(1);
        self.add(self.term(place), &mut state[start..])
    }

    fn close(&self, children: &mut [Word]) -> i64 {
        let degree = std::mem::take(&mut children[TOPS]) as usize;
        match self.over {
            Over::Vertices => self.add(self.term(only(degree)), children),
            Over::RootedVertices => {
                self.add(self.term(rooted(true, 0, degree, self.order)), children)
            }
            _ => 0,
        }
    }

    fn value(&self, closed: &[Word], offset: i64) -> Result<Exact, Fault> {
        match self.fault.filter(|_| closed[FAULTY] == 1) {
            Some(fault) => Err(fault),
            None if self.limbs == 0 => Ok(Exact::integer(offset)),
            None => Ok(self.units.value(&closed[SCORE..])),
        }
    }

    fn guess(&self) -> Option<Guess> {
        match self.over {
            Over::Edges if self.used[0] || self.used[1] => Some(Guess::Degree),
            Over::RootedVertices if self.used[1] => Some(Guess::Depth),
            _ => None,
        }
    }

    fn spread(&self) -> u64 {
        let terms = || self.terms.values().flatten().map(|term| term[0]);
        let range = terms().max().zip(terms().min()).map_or(0, |(most, least)| most - least);
        range as u64 * self.order as u64
    }

    fn different_offsets(&self) -> f64 {
        different_sums(self.terms.values().flatten().map(|term| term[0]), self.order)
    }

    fn score_words(&self) -> usize {
        self.limbs
    }

    fn compare(&self, left: &[Word], right: &[Word]) -> Option<Ordering> {
        Some(self.units.compare(left, right))
    }

    fn gap(&self, lesser: &[Word], greater: &[Word]) -> f64 {
        self.units.difference(greater, lesser)
    }
}
