//! The summaries of a local term whose totals have too many values for an automaton, as in
//! `sum_vertices(d * neighbours(d))`.
//!
//! Unless `neighbours` is nested, a contribution follows from the degree, which a calculation can guess for each
//! parent. So a forest's state is just the totals that it gives its parent, after the greatest weight so far if an
//! extreme is wanted. A sum is the offset.

use super::{LocalReduction, LocalTerm};
use crate::invariant::summaries::{Guess, NewVertex, Summaries};
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

/// The words of a state.
const GREATEST: usize = 0;
const TOTALS: usize = 1;

/// The greatest weight of no vertices.
const NO_WEIGHT: Word = Word::MIN;
/// The spread of the terms is judged from vertices with up to this degree.
const USUAL_DEGREE: usize = 6;

pub(crate) struct NeighbourSums {
    term: Box<dyn LocalTerm>,
    reduction: LocalReduction,
    order: usize,
    /// By degree, from 1.
    contributions: Vec<Vec<i64>>,
    ceilings: Vec<i64>,
}

impl NeighbourSums {
    /// The term must have a value below 2^48 at any vertex. `None` if `neighbours` is nested.
    pub fn new(term: Box<dyn LocalTerm>, reduction: LocalReduction, order: usize) -> Option<Self> {
        let ceilings = Vec::from_iter(term.ceilings().iter().map(|it| it.unwrap_or(i64::MAX)));
        let of_degree = |degree: i64| {
            let mut totals = vec![0; ceilings.len()];
            totals[0] = degree;
            term.contribution(&totals)
        };
        let is_fit = order > 1 && !term.is_nested();
        let contributions =
            is_fit.then(|| (1..order as i64).map(of_degree).collect::<Option<_>>())??;
        Some(Self { term, reduction, order, contributions, ceilings })
    }

    fn add<'a>(&'a self, left: &'a [Word], right: &'a [Word]) -> impl Iterator<Item = Word> {
        left.iter().zip(right).zip(&self.ceilings).map(|((a, b), &ceiling)| (a + b).min(ceiling))
    }

    /// The greatest weight and the offset, once a vertex with these totals is added.
    fn with_vertex(&self, greatest: Word, totals: &[Word]) -> (Word, i64) {
        // Totals that no vertex of a whole tree has may lack a term.
        match (self.term.term(totals).flatten(), self.reduction) {
            (None, _) => (greatest, 0),
            (Some(term), LocalReduction::Sum) => (greatest, term),
            (Some(term), extreme) => (greatest.max(Word::from(extreme.sign()) * term), 0),
        }
    }
}

impl Summaries for NeighbourSums {
    fn empty(&self, state: &mut Vec<Word>) -> i64 {
        state.push(NO_WEIGHT);
        state.extend(self.ceilings.iter().map(|_| 0));
        0
    }

    fn join(&self, left: &[Word], right: &[Word], _: usize, state: &mut Vec<Word>) -> i64 {
        state.push(left[GREATEST].max(right[GREATEST]));
        state.extend(self.add(&left[TOTALS..], &right[TOTALS..]));
        0
    }

    fn root(&self, children: &[Word], vertex: NewVertex, state: &mut Vec<Word>) -> i64 {
        let [own, parents] = vertex.degrees.map(|degree| &self.contributions[degree - 1]);
        let totals = Vec::from_iter(self.add(&children[TOTALS..], parents));
        let (greatest, offset) = self.with_vertex(children[GREATEST], &totals);
        state.push(greatest);
        state.extend(own.iter().zip(&self.ceilings).map(|(&term, &ceiling)| term.min(ceiling)));
        offset
    }

    fn close(&self, children: &mut [Word]) -> i64 {
        let (greatest, offset) = self.with_vertex(children[GREATEST], &children[TOTALS..]);
        children.fill(0);
        children[GREATEST] = greatest;
        offset
    }

    fn value(&self, closed: &[Word], offset: i64) -> Result<Exact, Fault> {
        match (self.reduction, closed[GREATEST]) {
            (LocalReduction::Sum, _) => Ok(Exact::integer(offset)),
            (_, NO_WEIGHT) => Err(Fault::NoItems),
            (extreme, weight) => Ok(Exact::integer(Word::from(extreme.sign()) * weight)),
        }
    }

    fn guess(&self) -> Option<Guess> {
        Some(Guess::Degree)
    }

    fn spread(&self) -> u64 {
        let usual = &self.contributions[..USUAL_DEGREE.min(self.order - 1)];
        // Each is the term of a vertex whose neighbours all have one degree.
        let terms = (1..=usual.len() as i64).flat_map(|degree| {
            let totals = move |each: &Vec<i64>| Vec::from_iter(each.iter().map(|it| it * degree));
            usual.iter().map(move |each| self.with_vertex(NO_WEIGHT, &totals(each)).1)
        });
        self.order as u64 * terms.map(i64::unsigned_abs).max().unwrap_or(0)
    }
}
