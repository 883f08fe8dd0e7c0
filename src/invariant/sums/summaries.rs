//! The summaries of a sum of small integers. The offset is the sum of the terms that are settled, and the
//! state has what the others depend on.

use super::folds::Edges;
use super::terms::{Over, Variables, edge, only};
use crate::invariant::summaries::Summaries;
use crate::value::estimate::Estimate;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

/// No sum of terms that are smaller than this overflows.
const LARGEST_TERM: f64 = (1u64 << 52) as f64;

/// Gives the quick value of the term at each of some places.
type Terms<'a> = &'a dyn Fn(&mut dyn Iterator<Item = Variables>) -> Vec<Estimate>;

/// The summaries of an integer sum, unless some term is large or has no value. Sums over pairs have none,
/// since they would be nearly as many as the forests.
pub(super) fn of_sum(
    over: Over,
    has_degrees: bool,
    order: usize,
    terms: Terms,
) -> Option<Box<dyn Summaries>> {
    let integers = |places: &mut dyn Iterator<Item = Variables>| {
        let small =
            |term: &Estimate| (term.value.abs() < LARGEST_TERM).then_some(term.value as i64);
        let terms = terms(places).iter().map(small).collect::<Option<Vec<_>>>()?;
        let range = terms.iter().max().zip(terms.iter().min()).map_or(0, |(a, b)| a.abs_diff(*b));
        Some((terms, range * order as u64))
    };
    Some(match over {
        Over::Vertices => {
            // Only the tree of one vertex has degree 0.
            let degree = |degree: usize| only(degree.max(usize::from(order > 1)));
            let (mut terms, spread) = integers(&mut (0..order).map(degree))?;
            let last = terms[order - 1];
            terms.truncate(terms.iter().rposition(|&term| term != last).map_or(1, |at| at + 2));
            Box::new(ByDegree { terms, spread })
        }
        Over::Edges if !has_degrees => {
            let (terms, spread) = integers(&mut (1..order).map(|size| edge(order, size, [1, 1])))?;
            Box::new(BySide { terms, spread })
        }
        Over::Edges => {
            let places = Edges::<f64>::places(order);
            let (all, spread) = integers(&mut places.map(|(size, ends)| edge(order, size, ends)))?;
            let mut rest = &all[..];
            let mut of_size = |size: usize| {
                let terms = rest.split_off(..size * (order - size)).expect("each place has a term");
                terms.chunks(order - size).map(<[i64]>::to_vec).collect()
            };
            Box::new(ByEnds { order, terms: (1..order).map(&mut of_size).collect(), spread })
        }
        Over::Pairs => return None,
    })
}

/// A sum over vertices. The state is the number of top vertices, counted for as long as terms differ.
struct ByDegree {
    /// By degree. The last is also that of all higher degrees.
    terms: Vec<i64>,
    spread: u64,
}

impl ByDegree {
    fn capped(&self, degree: Word) -> Word {
        degree.min(self.terms.len() as Word - 1)
    }
}

impl Summaries for ByDegree {
    fn empty(&self, state: &mut Vec<Word>) -> i64 {
        state.push(0);
        0
    }

    fn join(&self, left: &[Word], right: &[Word], state: &mut Vec<Word>) -> i64 {
        state.push(self.capped(left[0] + right[0]));
        0
    }

    fn root(&self, children: &[Word], state: &mut Vec<Word>) -> i64 {
        state.push(self.capped(1));
        self.terms[self.capped(children[0] + 1) as usize]
    }

    fn value(&self, children: &[Word], offset: i64) -> Result<Exact, Fault> {
        Ok(Exact::integer(offset + self.terms[children[0] as usize]))
    }

    fn spread(&self) -> u64 {
        self.spread
    }
}

/// A sum over edges, in their sides alone. The state is the number of vertices.
struct BySide {
    /// By the order of one side, from 1.
    terms: Vec<i64>,
    spread: u64,
}

impl Summaries for BySide {
    fn empty(&self, state: &mut Vec<Word>) -> i64 {
        state.push(0);
        0
    }

    fn join(&self, left: &[Word], right: &[Word], state: &mut Vec<Word>) -> i64 {
        state.push(left[0] + right[0]);
        0
    }

    fn root(&self, children: &[Word], state: &mut Vec<Word>) -> i64 {
        state.push(children[0] + 1);
        self.terms[children[0] as usize]
    }

    fn value(&self, _: &[Word], offset: i64) -> Result<Exact, Fault> {
        Ok(Exact::integer(offset))
    }

    fn spread(&self) -> u64 {
        self.spread
    }
}

/// A sum over edges, whose edges to a forest's parent wait for that vertex's degree.
///
/// The offset is the forest's sum if the parent has no other neighbours. The state is the number of top
/// vertices, and then what 0, 1, 2, ... other neighbours would add, for as many as the tree has room for.
/// With `du * dv`, two leaves have the offset 4 and the state `[2, 0, 2, 4, ...]`.
struct ByEnds {
    order: usize,
    /// By the order of a subtree, the degree of its top, and that of the top's parent, each from 1.
    terms: Vec<Vec<Vec<i64>>>,
    spread: u64,
}

impl Summaries for ByEnds {
    fn empty(&self, state: &mut Vec<Word>) -> i64 {
        state.extend(std::iter::repeat_n(0, 1 + self.order));
        0
    }

    fn join(&self, left: &[Word], right: &[Word], state: &mut Vec<Word>) -> i64 {
        // Each forest's top vertices are more neighbours for the other's parent.
        let (ours, theirs) = (&left[1 + right[0] as usize..], &right[1 + left[0] as usize..]);
        let (offset, room) = (ours[0] + theirs[0], left.len() + right.len() - 2 - self.order);
        state.push(left[0] + right[0]);
        state.extend(ours[..room].iter().zip(theirs).map(|(ours, theirs)| ours + theirs - offset));
        offset
    }

    fn root(&self, children: &[Word], state: &mut Vec<Word>) -> i64 {
        let (size, tops) = (1 + self.order - children.len(), children[0] as usize);
        let terms = &self.terms[size][tops];
        state.push(1);
        state.extend(terms.iter().map(|term| term - terms[0]));
        children[2] + terms[0]
    }

    fn value(&self, _: &[Word], offset: i64) -> Result<Exact, Fault> {
        Ok(Exact::integer(offset))
    }

    fn spread(&self) -> u64 {
        self.spread
    }
}
