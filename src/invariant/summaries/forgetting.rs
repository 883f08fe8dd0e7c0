//! When a case of a forest is so far behind another that no best set of any tree can go through it.
//!
//! Take dominating sets, and a forest whose best set costs 9 if the parent is left out, but 7 if it is put
//! in. Putting the parent in costs 1, and spoils nothing. So 9 is never best: the second case has a *lead*
//! of 1 over the first, and the forest is further behind than that.
//!
//! Leads are found from the automaton's transitions alone. The lead of `y` over `x` must pay for answering each transition
//! from `x` by some transition from `y`, and for the lead that is then needed. Such bounds hold in every tree, by
//! induction on its vertices. A case is forgotten only if it is strictly behind, so every best set survives,
//! whatever the other forests of its tree have forgotten.
//!
//! Leads also obey the triangle inequality. A case that is too far behind a forgotten one is then too far behind
//! a kept one, so what a forest forgets does not depend on what its parts forgot, or on how they were grouped.

use smallvec::SmallVec;

use crate::invariant::automaton::Automaton;
use crate::invariant::automaton::representatives::Representatives;
use crate::quick_path::QuickPath;
use crate::value::key::Word;

/// The word of a case that has no set, or is forgotten.
const NO_SET: Word = Word::MAX;
/// Finding the leads takes about the fourth power of the number of cases. With more, nothing is forgotten.
const MOST_CASES: usize = 24;
/// A bound that still rises after this many rounds is taken to be infinite.
const ROUNDS: usize = 24;

/// A cost for each case. Costs are small integers, or infinite.
pub(super) type Costs = SmallVec<[f64; 8]>;

/// The cost that a word of a [packed](Leads::pack) state stands for.
pub(super) fn cost(word: Word) -> f64 {
    if word == NO_SET { f64::INFINITY } else { word as f64 }
}

/// A join or a root of an automaton, in the form in which one is compared with another.
struct Transition {
    /// The cases of the two forests. A root has only one forest, whose case is here twice.
    from: [usize; 2],
    to: usize,
    cost: f64,
}

/// An automaton's joins, and its roots.
fn transitions(automaton: &Automaton, sign: i32) -> [Vec<Transition>; 2] {
    let (mut joins, mut roots) = (Vec::new(), Vec::new());
    for case in 0..automaton.cases() {
        for &(other, joined) in automaton.partners(case) {
            joins.push(Transition { from: [case, other.into()], to: joined.into(), cost: 0.0 });
        }
        for rooted in automaton.roots_on(case) {
            let cost = f64::from(sign * rooted.weight);
            roots.push(Transition { from: [case; 2], to: rooted.tree.into(), cost });
        }
    }
    [joins, roots]
}

/// A number for each two cases, which may be infinite.
type CaseBounds = Vec<Vec<f64>>;

/// For cases `x` and `y`: the rest of any tree costs at most this much more after `y` than after `x`.
pub(super) struct Leads(CaseBounds);

impl Leads {
    /// A run costs its weight times `sign`. With `representatives` nothing is forgotten: a lead between two
    /// cases need not hold between theirs.
    pub fn new(
        automaton: &Automaton,
        sign: i32,
        representatives: Option<&Representatives>,
    ) -> Self {
        let cases = automaton.cases();
        if cases > MOST_CASES || representatives.is_some() || !QuickPath::Forgetting.is_on() {
            return Self(vec![Vec::new(); cases]);
        }
        let all = transitions(automaton, sign);
        let by_case = |end: fn(&Transition) -> usize| {
            all.each_ref().map(|all| {
                let of_case = |case| Vec::from_iter(all.iter().filter(|it| end(it) == case));
                Vec::from_iter((0..cases).map(of_case))
            })
        };
        let mut initial = vec![f64::INFINITY; cases];
        automaton.initial().iter().for_each(|&case| initial[usize::from(case)] = 0.0);
        let least_top = |case| automaton.tops_on(case).map(|weight| sign * weight).min();
        let tops =
            Vec::from_iter((0..cases).map(|it| least_top(it).map_or(f64::INFINITY, f64::from)));
        let lowest = -8.0 * all[1].iter().map(|root| root.cost.abs()).fold(0.0, f64::max);

        // An answer may change the case of a sibling. No forest costs more in `y` than in `x` by more than its gap.
        let [joins, roots] = by_case(|transition| transition.to);
        let gaps = least_bounds(cases, lowest, &|gaps, x, y| {
            let gap = |own: &Transition, answer: &Transition, side: usize| {
                gaps[own.from[side]][answer.from[side]]
            };
            excess(&initial, x, y)
                .max(dearest(&joins[x], &joins[y], &|own, it| gap(own, it, 0) + gap(own, it, 1)))
                .max(dearest(&roots[x], &roots[y], &|own, it| gap(own, it, 0)))
        });
        let [joins, roots] = by_case(|transition| transition.from[0]);
        let leads = least_bounds(cases, lowest, &|leads, x, y| {
            let lead = |own: &Transition, answer: &Transition| leads[own.to][answer.to];
            let sibling = |own: &Transition, answer: &Transition| gaps[own.from[1]][answer.from[1]];
            excess(&tops, x, y)
                .max(dearest(&joins[x], &joins[y], &|own, it| lead(own, it) + sibling(own, it)))
                .max(dearest(&roots[x], &roots[y], &lead))
        });
        Self(shortest_paths(leads))
    }

    /// Appends how far each case of a forest is behind the best, unless it is forgotten. Returns the best cost.
    pub fn pack(&self, costs: &[f64], state: &mut Vec<Word>) -> i64 {
        let (start, mut best) = (state.len(), NO_SET);
        for (case, cost) in costs.iter().enumerate() {
            let is_kept = cost.is_finite() && !self.forgets(costs, case);
            state.push(if is_kept { *cost as Word } else { NO_SET });
            best = best.min(state[start + case]);
        }
        state[start..].iter_mut().filter(|word| **word != NO_SET).for_each(|word| *word -= best);
        if best == NO_SET { 0 } else { best }
    }

    /// Whether no best set goes through this case of a forest with these costs.
    fn forgets(&self, costs: &[f64], case: usize) -> bool {
        self.0[case].iter().zip(costs).any(|(lead, other)| costs[case] > other + lead)
    }
}

/// How much more `y` costs than `x`. If `x` cannot happen, nothing is asked of `y`.
fn excess(costs: &[f64], x: usize, y: usize) -> f64 {
    if costs[x].is_finite() { costs[y] - costs[x] } else { f64::NEG_INFINITY }
}

/// The most that it costs to answer one of `transitions` by the best of `answers`, with `more` added for each pair.
fn dearest(
    transitions: &[&Transition],
    answers: &[&Transition],
    more: &dyn Fn(&Transition, &Transition) -> f64,
) -> f64 {
    let best = |own: &&Transition| {
        let prices = answers.iter().map(|answer| answer.cost - own.cost + more(own, answer));
        prices.fold(f64::INFINITY, f64::min)
    };
    transitions.iter().map(best).fold(f64::NEG_INFINITY, f64::max)
}

/// Lowers each bound to the least sum along any chain of cases, by Floyd and Warshall's algorithm.
fn shortest_paths(mut bounds: CaseBounds) -> CaseBounds {
    for via in 0..bounds.len() {
        let onward = bounds[via].clone();
        for row in &mut bounds {
            let to_via = row[via];
            row.iter_mut().zip(&onward).for_each(|(bound, on)| *bound = bound.min(to_via + on));
        }
    }
    bounds
}

/// Raises bounds from `lowest` until each is at least what is `needed`, given them all.
fn least_bounds(
    cases: usize,
    lowest: f64,
    needed: &dyn Fn(&CaseBounds, usize, usize) -> f64,
) -> CaseBounds {
    let (mut bounds, mut round, mut has_risen) = (vec![vec![lowest; cases]; cases], 0, true);
    while std::mem::take(&mut has_risen) {
        for (x, y) in (0..cases).flat_map(|x| (0..cases).map(move |y| (x, y))) {
            let bound = if bounds[x][y].is_finite() { needed(&bounds, x, y) } else { lowest };
            if bound > bounds[x][y] {
                bounds[x][y] = if round < ROUNDS { bound } else { f64::INFINITY };
                has_risen = true;
            }
        }
        round += 1;
    }
    bounds
}
