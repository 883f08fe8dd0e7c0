//! The automata of the files in `text`, with the same numbers for their cases and the same sequence of roots.

use std::rc::Rc;

use num_bigint::BigUint;
use smallvec::SmallVec;

use super::counting::Counting;
use super::term::{Reduction, Term};
use crate::prove::budget::{Budget, Halt};
use crate::prove::construct::{State, Transitions};
use crate::prove::tables::{Cost, Tables};

/// `Automaton.base`, in which pairs of small numbers are numbered.
const BASE: i64 = 4096;
/// The bits of each automaton's part of the number of a case of `Automaton.pair`.
const PAIR_BITS: u32 = 36;

type Pair = (i64, i64);

#[derive(Clone)]
pub(super) enum Automaton {
    /// `perVertex 1`.
    Order,
    Rule(Rc<Counting>),
    EdgeRule(Term, Reduction),
    Paths,
    Counted(Box<Automaton>, Reduction),
    /// `capped`, with a way to link and a ceiling.
    Capped(fn(Pair, Pair) -> Pair, i64),
}

pub(super) fn link_degrees(a: Pair, b: Pair) -> Pair {
    (a.0 + 1, a.1.max(b.1).max(a.0.max(b.0) + 1))
}

pub(super) fn link_paths(a: Pair, b: Pair) -> Pair {
    (a.0.max(b.0 + 1), a.1.max(b.1).max(a.0 + 1 + b.0))
}

fn split(case: i64) -> Pair {
    (case / BASE, case % BASE)
}

impl Automaton {
    fn initial(&self) -> Vec<i64> {
        match self {
            Self::Order | Self::EdgeRule(..) | Self::Capped(..) => vec![0],
            Self::Rule(rule) => (0..)
                .zip(&rule.states)
                .map(|(given, states)| given * BASE + states[0] as i64)
                .collect(),
            Self::Paths => vec![0, 1, 2],
            Self::Counted(inner, _) => {
                inner.initial().into_iter().map(|case| case * BASE).collect()
            }
        }
    }

    fn roots(&self, case: i64) -> Vec<(i64, Cost)> {
        let (high, low) = split(case);
        match self {
            Self::Order => vec![(0, 1)],
            Self::Rule(rule) => {
                let under = |(parent, &state)| {
                    rule.ends(high as usize, state).map(move |cost| (parent * BASE + high, cost))
                };
                (0i64..).zip(&rule.next[low as usize]).flat_map(under).collect()
            }
            Self::EdgeRule(condition, reduction) => (0..2)
                .filter(|chosen| condition.value(&|_| reduction.reduce(case + chosen)) != 0)
                .map(|it| (it, it))
                .collect(),
            Self::Paths => vec![(case, (case == 1).into())],
            Self::Counted(inner, reduction) => inner
                .roots(high)
                .into_iter()
                .map(|(branch, cost)| (branch * BASE + reduction.reduce(low + cost), 0))
                .collect(),
            Self::Capped(..) => vec![(case, 0)],
        }
    }

    fn join(&self, forest: i64, branch: i64) -> Option<i64> {
        let (left, right) = (split(forest), split(branch));
        match self {
            Self::Order => Some(0),
            Self::Rule(rule) => {
                let state = rule.next[left.1 as usize][right.1 as usize];
                (left.0 == right.0 && state != 0).then_some(left.0 * BASE + state as i64)
            }
            Self::EdgeRule(_, reduction) => Some(reduction.reduce(forest + branch)),
            Self::Paths => Some(forest + branch).filter(|&joined| joined <= 2),
            Self::Counted(inner, reduction) => {
                Some(inner.join(left.0, right.0)? * BASE + reduction.reduce(left.1 + right.1))
            }
            Self::Capped(link, ceiling) => {
                let (first, second) = Some(link(left, right))
                    .filter(|it| it.1 < *ceiling)
                    .unwrap_or((*ceiling, *ceiling));
                Some(first * BASE + second)
            }
        }
    }

    fn tops(&self, case: i64) -> Vec<Cost> {
        let (high, low) = split(case);
        match self {
            Self::Order => vec![1],
            Self::Rule(rule) => rule.ends(high as usize, low as usize).collect(),
            Self::EdgeRule(condition, _) => {
                Vec::from_iter((condition.value(&|_| case) != 0).then_some(0))
            }
            Self::Paths => Vec::from_iter((case == 2).then_some(0)),
            Self::Counted(inner, reduction) => {
                inner.tops(high).into_iter().map(|top| reduction.reduce(low + top)).collect()
            }
            Self::Capped(..) => vec![low],
        }
    }
}

/// One side of an inequality: some automata that only read a number, and then multiples of others' costs.
pub(super) struct Side<'a> {
    pub readers: &'a [Automaton],
    /// What the top costs, given what they read. With `None` there is no run.
    pub offset: &'a dyn Fn(&[i64]) -> Option<Cost>,
    pub multiples: &'a [(i64, Automaton)],
}

/// Tables, with the number that Lean knows each case by.
pub(super) struct Numbered {
    pub tables: Tables,
    pub forests: Vec<BigUint>,
    pub branches: Vec<BigUint>,
}

impl Side<'_> {
    pub fn numbered(&self, budget: &Budget) -> Result<Numbered, Halt> {
        let readers = self.readers.iter().map(|reader| (0, reader));
        let parts = Vec::from_iter(
            readers.chain(self.multiples.iter().map(|(factor, automaton)| (*factor, automaton))),
        );
        let all = |choices: &dyn Fn(usize) -> Vec<(i64, Cost)>| {
            (0..parts.len()).fold(vec![(State::new(), 0)], |all, place| {
                let choices = choices(place);
                let with = |(state, cost): &(State, Cost)| {
                    let one = |&(case, own): &(i64, Cost)| {
                        (state.iter().copied().chain([case]).collect(), cost + parts[place].0 * own)
                    };
                    Vec::from_iter(choices.iter().map(one))
                };
                all.iter().flat_map(with).collect()
            })
        };
        let transitions = Transitions {
            initial: all(&|place| parts[place].1.initial().into_iter().map(|it| (it, 0)).collect())
                .into_iter()
                .map(|it| it.0)
                .collect(),
            roots: &|forest| all(&|place| parts[place].1.roots(forest[place])),
            joins: &|forest, branch| {
                let joined = parts
                    .iter()
                    .zip(forest.iter().zip(branch))
                    .map(|(part, (&left, &right))| part.1.join(left, right));
                SmallVec::from_iter(joined.collect::<Option<State>>())
            },
            top: &mut |forest| {
                let tops = all(&|place| {
                    parts[place].1.tops(forest[place]).into_iter().map(|top| (top, top)).collect()
                });
                tops.into_iter().filter_map(|(read, cost)| Some((self.offset)(&read)? + cost)).min()
            },
        };
        let (tables, [forests, branches]) = transitions.explore_states(budget)?;
        let number = |state: &State| {
            state.iter().fold(BigUint::ZERO, |all, &case| (all << PAIR_BITS) + case as u64)
        };
        let numbers = |states: Vec<State>| states.iter().map(number).collect();
        Ok(Numbered {
            tables: tables.within_limits()?,
            forests: numbers(forests),
            branches: numbers(branches),
        })
    }
}
