//! The automaton of a local term.
//!
//! A vertex's totals need its parent's contribution, which a forest does not know. So a run guesses it, and ends
//! if the guess turns out wrong. A forest's state is that guess, with the totals that its top vertices give their
//! parent. The innermost `neighbours` depends on degrees alone, the next on that one, and so on. So just one way
//! of guessing comes true, and a tree has one run, or none if a term has no value.

use std::sync::Arc;

use super::{LEFT_OUT, LocalReduction, LocalTerm};
use crate::invariant::automaton::compile::Description;
use crate::invariant::automaton::limits::{LARGEST_NUMBER, WorkBudget};
use crate::invariant::automaton::numbering::Numbering;
use crate::invariant::automaton::{Automaton, Rooted, Validity, Weight};

/// The most combinations of totals, and the most of those times the different contributions.
const MOST_TOTALS: i64 = 1000;
const MOST_STATES: usize = 4000;
/// A total with a higher ceiling is counted as far as the order allows.
const HIGHEST_CEILING: i64 = 64;
/// Compiling gives up after this many steps, which is about a tenth of a second.
const MOST_STEPS: usize = 30_000_000;

/// An automaton that has at most one run on each tree, and what is made of that run's weights.
#[derive(Clone)]
pub(crate) struct SingleRun {
    pub automaton: Arc<Automaton>,
    pub(in crate::invariant) reduction: LocalReduction,
}

/// All that matters of a vertex with some totals. Each part is `None` if it has no value.
struct Vertex {
    /// Its place among the different contributions.
    contribution: Option<usize>,
    weight: Option<Weight>,
}

/// Totals are numbered in mixed radix, with the degree as the lowest digit. Each stays at its ceiling.
struct Guessing {
    ceilings: Vec<usize>,
    /// For each number of totals.
    vertices: Vec<Vertex>,
    /// Each as the number of totals that it makes alone.
    contributions: Vec<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Forest {
    /// The parent's contribution, by its place.
    guess: usize,
    totals: usize,
}

impl SingleRun {
    /// `None` if the term has too many states.
    pub fn of_local_term(
        term: &dyn LocalTerm,
        reduction: LocalReduction,
        order: usize,
    ) -> Option<Self> {
        let (mut own_ceilings, greatest) = (term.ceilings(), term.greatest_totals());
        own_ceilings.iter_mut().for_each(|own| *own = own.filter(|&it| it <= HIGHEST_CEILING));
        let ceiling = |(own, greatest): (&Option<i64>, Option<i64>)| own.or(greatest);
        let ceilings: Vec<_> =
            own_ceilings.iter().zip(greatest).map(ceiling).collect::<Option<_>>()?;
        let count = ceilings.iter().try_fold(1i64, |count, ceiling| count.checked_mul(ceiling + 1));
        let count = count.filter(|&count| count <= MOST_TOTALS && order > 1)? as usize;
        let guessing = Guessing::new(term, reduction, &ceilings, count);
        if count * guessing.contributions.len() > MOST_STATES {
            return None;
        }
        let is_finite = own_ceilings.iter().all(Option::is_some);
        let validity = Validity::of(order, term.uses_order(), is_finite);
        let automaton =
            Automaton::compile(&guessing, validity, &WorkBudget::new(MOST_STEPS)).ok()?;
        Some(Self { automaton: automaton.into(), reduction })
    }

    /// The most cases that one forest can be in: one for each guess.
    pub(super) fn width(&self) -> usize {
        self.automaton.initial().len()
    }
}

impl Guessing {
    /// There are `count` combinations of totals up to the `ceilings`.
    fn new(
        term: &dyn LocalTerm,
        reduction: LocalReduction,
        ceilings: &[i64],
        count: usize,
    ) -> Self {
        let (mut vertices, mut contributions) = (Vec::new(), Numbering::new());
        let number_of = |totals: Vec<i64>| {
            let digits = totals.into_iter().zip(ceilings).rev();
            digits.fold(0, |number, (total, &most)| number * (most + 1) + total.min(most)) as usize
        };
        for number in 0..count as i64 {
            let digit = |rest: &mut i64, most: &i64| {
                Some(std::mem::replace(rest, *rest / (most + 1)) % (most + 1))
            };
            let totals = Vec::from_iter(ceilings.iter().scan(number, digit));
            let weight = term.term(&totals).and_then(|term| match term {
                Some(term) if term.abs() > LARGEST_NUMBER.into() => None,
                Some(term) => Some(reduction.sign() * term as Weight),
                None => Some(LEFT_OUT),
            });
            // Every vertex has a neighbour, so a degree of 0 occurs only if degrees are not counted.
            // Nor does any tree have the totals that give a negative contribution.
            let occurs =
                |it: &Vec<i64>| totals[0] >= ceilings[0].min(1) && it.iter().all(|&it| it >= 0);
            let contribution = term.contribution(&totals).filter(occurs);
            let contribution = contribution.map(|it| contributions.number(number_of(it)));
            vertices.push(Vertex { contribution, weight });
        }
        let ceilings = ceilings.iter().map(|&ceiling| ceiling as usize).collect();
        Self { ceilings, vertices, contributions: contributions.items }
    }

    fn add(&self, mut left: usize, mut right: usize) -> usize {
        let (mut sum, mut unit) = (0, 1);
        for &ceiling in &self.ceilings {
            let radix = ceiling + 1;
            sum += unit * (left % radix + right % radix).min(ceiling);
            (left, right, unit) = (left / radix, right / radix, unit * radix);
        }
        sum
    }

    /// The weight of a vertex with these totals, if its children have guessed its contribution.
    fn weight(&self, children: &Forest, totals: usize) -> Option<Weight> {
        let vertex = &self.vertices[totals];
        vertex.weight.filter(|_| vertex.contribution == Some(children.guess))
    }
}

/// A vertex's label is its guess of its parent's contribution.
impl Description for Guessing {
    type State = Forest;

    fn labels(&self) -> usize {
        self.contributions.len()
    }

    fn initial(&self) -> Vec<Forest> {
        (0..self.labels()).map(|guess| Forest { guess, totals: 0 }).collect()
    }

    fn join(&self, left: &Forest, right: &Forest) -> Option<Forest> {
        (left.guess == right.guess)
            .then(|| Forest { guess: left.guess, totals: self.add(left.totals, right.totals) })
    }

    fn root(&self, children: &Forest, guess: usize) -> Option<Rooted<Forest>> {
        let weight = self.weight(children, self.add(children.totals, self.contributions[guess]))?;
        Some(Rooted { tree: Forest { guess, totals: self.contributions[children.guess] }, weight })
    }

    fn top(&self, children: &Forest, label: usize) -> Option<Weight> {
        self.weight(children, children.totals).filter(|_| label == 0)
    }
}
