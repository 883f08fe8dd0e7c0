//! When a case of a forest is so far behind another that no best set of any tree can go through it.
//!
//! Take dominating sets, and a forest whose best set costs 9 if the parent is left out, but 7 if it is put
//! in. Putting the parent in costs 1, and spoils nothing. So 9 is never best: the second case has a *lead*
//! of 1 over the first, and the forest is further behind than that.
//!
//! Leads are found from the fold's steps alone. The lead of `y` over `x` must pay for answering each step
//! from `x` by some step from `y`, and for the lead that is then needed. Such bounds hold in every tree, by
//! induction on its steps. A case is forgotten only if it is strictly behind, so every best set survives,
//! whatever the other forests of its tree have forgotten.
//!
//! Leads also obey the triangle inequality. A case that is too far behind a forgotten one is then too far behind
//! a kept one, so what a forest forgets does not depend on what its parts forgot, or on how they were grouped.

use smallvec::SmallVec;

use super::{Representatives, SetFold};
use crate::invariant::algebra::semiring::Semiring;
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

pub(super) fn least(costs: impl Iterator<Item = f64>) -> f64 {
    costs.fold(f64::INFINITY, f64::min)
}

/// One way to make a set from a set of each of two forests, or of one under a new vertex.
pub(super) struct Step {
    /// The forests' cases. A new vertex has only one forest, whose case is here twice.
    pub from: [usize; 2],
    pub to: usize,
    pub cost: f64,
}

/// A fold for a least cost, as tables. What cannot happen has an infinite cost, or no step.
pub(super) struct Steps {
    /// For each case, the cost of the empty forest.
    pub empty: Vec<f64>,
    pub joins: Vec<Step>,
    pub roots: Vec<Step>,
    /// For each case of the top vertex's children, what that vertex adds.
    pub tops: Vec<f64>,
}

impl Steps {
    /// A fold is linear, so its steps are what it does to forests that have a single set.
    pub fn of_fold<S: Semiring>(fold: &impl SetFold<S>, cost: fn(&S) -> f64) -> Self {
        let cases = fold.empty().as_mut().len();
        let only = |case: usize| {
            let mut summary = fold.empty();
            summary.as_mut().fill(S::none());
            summary.as_mut()[case] = S::unit();
            summary
        };
        let costs = |sets: &mut [S]| Vec::from_iter(sets.iter().map(cost));
        Self::new(
            costs(fold.empty().as_mut()),
            &|left, right| costs(fold.join(&only(left), &only(right)).as_mut()),
            &|children| costs(fold.root(&only(children)).as_mut()),
            (0..cases).map(|children| cost(&fold.value(&only(children)))).collect(),
        )
    }

    /// `join` and `root` give the cost of each case, from the cases of their arguments.
    fn new(
        empty: Vec<f64>,
        join: &dyn Fn(usize, usize) -> Vec<f64>,
        root: &dyn Fn(usize) -> Vec<f64>,
        tops: Vec<f64>,
    ) -> Self {
        let steps = |from, costs: Vec<f64>| {
            let finite = costs.into_iter().enumerate().filter(|(_, cost)| cost.is_finite());
            finite.map(move |(to, cost)| Step { from, to, cost })
        };
        let (mut joins, mut roots) = (Vec::new(), Vec::new());
        for left in 0..empty.len() {
            (0..empty.len())
                .for_each(|right| joins.extend(steps([left, right], join(left, right))));
            roots.extend(steps([left, left], root(left)));
        }
        Self { empty, joins, roots, tops }
    }

    /// The largest size of the cost of one step.
    pub fn largest_cost(&self) -> f64 {
        let costs = self.joins.iter().chain(&self.roots).map(|step| step.cost.abs());
        costs.fold(0.0, f64::max)
    }
}

/// A number for each two cases, which may be infinite.
type CaseBounds = Vec<Vec<f64>>;

/// For cases `x` and `y`: the rest of any tree costs at most this much more after `y` than after `x`.
pub(super) struct Leads(CaseBounds);

impl Leads {
    /// With `representatives` nothing is forgotten: a lead between two cases need not hold between theirs.
    pub fn new(steps: &Steps, representatives: Option<&Representatives>) -> Self {
        let cases = steps.empty.len();
        if cases > MOST_CASES || representatives.is_some() {
            return Self(vec![Vec::new(); cases]);
        }
        let by_case = |end: fn(&Step) -> usize| {
            [&steps.joins, &steps.roots].map(|all| {
                let of_case = |case| Vec::from_iter(all.iter().filter(|step| end(step) == case));
                Vec::from_iter((0..cases).map(of_case))
            })
        };
        let lowest = -8.0 * steps.largest_cost();

        // An answer may change the case of a sibling. No forest costs more in `y` than in `x` by more than this.
        let [joins, roots] = by_case(|step| step.to);
        let gaps = least_bounds(cases, lowest, &|gaps, x, y| {
            let gap =
                |step: &Step, answer: &Step, side: usize| gaps[step.from[side]][answer.from[side]];
            excess(&steps.empty, x, y)
                .max(dearest(&joins[x], &joins[y], &|step, it| gap(step, it, 0) + gap(step, it, 1)))
                .max(dearest(&roots[x], &roots[y], &|step, it| gap(step, it, 0)))
        });

        let [joins, roots] = by_case(|step| step.from[0]);
        let leads = least_bounds(cases, lowest, &|leads, x, y| {
            let lead = |step: &Step, answer: &Step| leads[step.to][answer.to];
            let sibling = |step: &Step, answer: &Step| gaps[step.from[1]][answer.from[1]];
            excess(&steps.tops, x, y)
                .max(dearest(&joins[x], &joins[y], &|step, it| lead(step, it) + sibling(step, it)))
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

/// The most that it costs to answer one of `steps` by the best of `answers`, with `more` added for each pair.
fn dearest(steps: &[&Step], answers: &[&Step], more: &dyn Fn(&Step, &Step) -> f64) -> f64 {
    let best = |step: &&Step| {
        let prices = answers.iter().map(|answer| answer.cost - step.cost + more(step, answer));
        prices.fold(f64::INFINITY, f64::min)
    };
    steps.iter().map(best).fold(f64::NEG_INFINITY, f64::max)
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
