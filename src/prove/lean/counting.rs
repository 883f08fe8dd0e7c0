//! The tables of `Counting` in `text/Rules.lean`, for one rule. Lean checks that they fit the rule.

use super::statement::Rule;
use super::term::{Reduction, Term, Variable};
use crate::invariant::automaton::numbering::{Numbering, first_equivalents};

/// The most combinations of reduced totals, times the labels.
const MOST_TOTALS: i64 = 3000;
/// With a larger number in it, a rule might change where it is not looked at.
const LARGEST_NUMBER: i64 = Reduction::SAMPLE / 10;

const UNSETTLED: &str =
    "a rule or a term whose sums do not each stop mattering at some small number";

pub(super) struct Counting {
    /// For the degree, and then each sum.
    pub reductions: Vec<Reduction>,
    /// For each kind of vertex, which is a label with a reduced degree, the number that it gives its neighbours.
    pub gives: Vec<usize>,
    /// For each such number, what it adds to each total.
    pub terms: Vec<Vec<i64>>,
    /// For each such number, the state of a vertex that gives it, for each combination of its totals.
    pub states: Vec<Vec<usize>>,
    /// For each state, by what a neighbour gives, and by the vertex's own kind. State 0 is dead.
    pub next: Vec<Vec<usize>>,
    pub costs: Vec<Vec<Option<i64>>>,
}

fn at(term: &Term, label: i64, totals: &[i64]) -> i64 {
    term.value(&|variable| {
        if let Variable::Total(place) = variable { totals[place] } else { label }
    })
}

fn size(rule: &Rule, label: i64, totals: &[i64]) -> Option<i64> {
    (at(&rule.condition, label, totals) != 0).then(|| at(&rule.size, label, totals))
}

/// Each combination of reduced totals. The last varies fastest.
fn combinations(reductions: &[Reduction]) -> Vec<Vec<i64>> {
    reductions.iter().fold(vec![Vec::new()], |all, reduction| {
        all.iter()
            .flat_map(|first| (0..reduction.size()).map(move |last| [&first[..], &[last]].concat()))
            .collect()
    })
}

pub(super) fn has_small_numbers(term: &Term) -> bool {
    term.is_near()
        && term
            .all()
            .iter()
            .all(|it| !matches!(it, Term::Number(number) if number.abs() > LARGEST_NUMBER))
}

/// How far each total matters, with the others at each reduced value, and at a few more.
fn reductions(rule: &Rule) -> Option<Vec<Reduction>> {
    let mut found = vec![Reduction::NOTHING; 1 + rule.sums.len()];
    for (&label, term) in
        rule.labels.iter().flat_map(|label| rule.sums.iter().map(move |term| (label, term)))
    {
        found[0] = found[0].with(Reduction::of(&|degree| at(term, label, &[degree]))?);
    }
    let used = [rule.condition.variables(), rule.size.variables()].concat();
    // Two totals may matter only together, as in `a >= 3 and b >= 3`. So each is also tried with the others high.
    let high = Reduction::SAMPLE / 2;
    loop {
        let before = found.clone();
        for place in (0..found.len()).filter(|&place| used.contains(&Variable::Total(place))) {
            let mut others = found.clone();
            others.iter_mut().for_each(|it| it.period += 1);
            others[place] = Reduction::NOTHING;
            let count = |all: &[Reduction]| {
                all.iter().fold(rule.labels.len() as i64, |all, it| all.saturating_mul(it.size()))
            };
            if count(&found) > MOST_TOTALS || count(&others) > 10 * MOST_TOTALS {
                return None;
            }
            for mut totals in combinations(&others) {
                totals
                    .iter_mut()
                    .zip(&found)
                    .filter(|(total, it)| **total == it.size())
                    .for_each(|(total, _)| *total = high);
                for &label in &rule.labels {
                    let with = |total| {
                        size(
                            rule,
                            label,
                            &[&totals[..place], &[total], &totals[place + 1..]].concat(),
                        )
                    };
                    found[place] =
                        found[place].with(Reduction::of(&|total| with(total).unwrap_or(i64::MIN))?);
                }
            }
        }
        if found == before {
            return Some(found);
        }
    }
}

impl Counting {
    /// The error says what cannot be written.
    pub fn new(rule: &Rule) -> Result<Self, &'static str> {
        let is_small = rule.sums.iter().chain([&rule.condition, &rule.size]).all(has_small_numbers);
        let reductions = is_small.then(|| reductions(rule)).flatten().ok_or(UNSETTLED)?;
        let kinds = Vec::from_iter(
            rule.labels
                .iter()
                .flat_map(|&label| (0..reductions[0].size()).map(move |degree| (label, degree))),
        );
        let mut terms = Numbering::new();
        let given = |&(label, degree): &(i64, i64)| {
            terms.number(Vec::from_iter(
                [1].into_iter().chain(rule.sums.iter().map(|term| at(term, label, &[degree]))),
            ))
        };
        let (gives, terms) = (Vec::from_iter(kinds.iter().map(given)), terms.items);
        if terms.iter().flatten().any(|&term| term < 0) {
            return Err("a sum with negative terms");
        }
        // Each number that is given, with each combination, is a state before they are merged. The last is dead.
        let all = combinations(&reductions);
        let (mut next, mut costs) = (Vec::new(), Vec::new());
        for (given, totals) in
            (0..terms.len()).flat_map(|given| all.iter().map(move |it| (given, it)))
        {
            let after = |terms: &Vec<i64>| {
                let digits = reductions.iter().zip(totals.iter().zip(terms));
                digits.fold(given as i64, |place, (it, (total, term))| {
                    place * it.size() + it.reduce(total + term)
                }) as usize
            };
            next.push(Vec::from_iter(terms.iter().map(after)));
            let cost = |(&(label, degree), &own): (&(i64, i64), &usize)| {
                size(rule, label, totals).filter(|_| own == given && degree == totals[0])
            };
            costs.push(Vec::from_iter(kinds.iter().zip(&gives).map(cost)));
        }
        next.push(vec![next.len(); terms.len()]);
        costs.push(vec![None; kinds.len()]);
        let firsts = first_equivalents(&next, &costs);
        let mut kept = Numbering::new();
        kept.number(firsts[firsts.len() - 1]);
        let states = Vec::from_iter(firsts.iter().map(|&first| kept.number(first)));
        Ok(Self {
            next: kept
                .items
                .iter()
                .map(|&first| next[first].iter().map(|&to| states[to]).collect())
                .collect(),
            costs: kept.items.iter().map(|&first| costs[first].clone()).collect(),
            states: states.chunks_exact(all.len()).take(terms.len()).map(<[_]>::to_vec).collect(),
            reductions,
            gives,
            terms,
        })
    }

    /// The costs of a vertex that gives this number, and ends in this state.
    pub fn ends(&self, given: usize, state: usize) -> impl Iterator<Item = i64> {
        self.costs[state]
            .iter()
            .zip(&self.gives)
            .filter_map(move |(cost, &own)| cost.filter(|_| own == given))
    }
}
