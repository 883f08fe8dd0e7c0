//! Making [`Tables`]: from an automaton, and from other tables.

use smallvec::{SmallVec, smallvec};

use super::budget::{Budget, Halt};
use super::tables::{Cost, Tables};
use crate::invariant::automaton::numbering::Numbering;
use crate::invariant::automaton::unbounded::Unbounded;

/// The most cases of forests times those of branches.
const MOST_PAIRS: usize = 4_000_000;
/// The steps of finding and numbering one result.
pub(super) const STEPS: usize = 60;
/// No root costs more, so that the search can add costs in 32 bits.
const LARGEST_ROOT: Cost = 1 << 26;
/// No top costs more. The cost of a tree of a billion vertices then fits in 64 bits.
const LARGEST_TOP: Cost = 1 << 52;

/// What a case stands for, while tables are being made.
pub(super) type State = SmallVec<[i64; 4]>;

/// Tables whose cases have not been listed yet.
pub(super) struct Transitions<'a> {
    pub initial: Vec<State>,
    pub roots: &'a dyn Fn(&State) -> Vec<(State, Cost)>,
    pub joins: &'a dyn Fn(&State, &State) -> SmallVec<[State; 1]>,
    pub top: &'a mut dyn FnMut(&State) -> Option<Cost>,
}

impl Transitions<'_> {
    /// Makes a case of each state that can be reached from the empty forest.
    pub fn explore(self, budget: &Budget) -> Result<Tables, Halt> {
        Ok(self.explore_states(budget)?.0)
    }

    /// The same, with the state of each case of a forest, and of each of a branch.
    pub fn explore_states(self, budget: &Budget) -> Result<(Tables, [Vec<State>; 2]), Halt> {
        let (mut forests, mut branches) = (Numbering::new(), Numbering::<State>::new());
        let initial = self.initial.into_iter().map(|state| forests.number(state)).collect();
        let (mut roots, mut joins, mut tops) = (Vec::new(), Vec::<Vec<_>>::new(), Vec::new());
        // For each forest, the number of branches that it has been joined with.
        let (mut joined, mut bytes) = (Vec::new(), 0);
        while let Some(case) = next_to_join(&joined, forests.items.len(), branches.items.len()) {
            let forest = forests.items[case].clone();
            if case == joined.len() {
                let rooted = (self.roots)(&forest).into_iter();
                roots.push(rooted.map(|(branch, cost)| (branches.number(branch), cost)).collect());
                tops.push((self.top)(&forest));
                joins.push(Vec::new());
                joined.push(0);
                bytes += 4 * size_of_val(&forest[..]) + 8 * size_of::<State>();
            }
            let (first, known) =
                (std::mem::replace(&mut joined[case], branches.items.len()), joins[case].len());
            for (other, branch) in branches.items.iter().enumerate().skip(first) {
                for result in (self.joins)(&forest, branch) {
                    joins[case].push((other as u32, forests.number(result) as u32));
                    bytes += 2 * size_of::<(u32, u32)>();
                }
            }
            let steps = (branches.items.len() - first + 1) * (STEPS + 4 * forest.len())
                + STEPS * forest.len().min(8) * (joins[case].len() - known);
            budget.spend((steps + joined.len()) as u64)?;
            budget.holds(bytes)?;
            if forests.items.len() * branches.items.len() > MOST_PAIRS {
                return Err(Halt::Cases);
            }
        }
        joins.iter_mut().for_each(|row| row.sort_unstable());
        let tables = Tables { initial, roots, joins, tops, branch_cases: branches.items.len() };
        Ok((tables, [forests.items, branches.items]))
    }
}

/// A new forest if there is one, and otherwise one that has not met all branches.
fn next_to_join(joined: &[usize], forests: usize, branches: usize) -> Option<usize> {
    (joined.len() < forests)
        .then_some(joined.len())
        .or_else(|| joined.iter().position(|&it| it < branches))
}

fn state(case: usize) -> State {
    smallvec![case as i64]
}

impl Tables {
    /// The tables in which each vertex costs `each`.
    pub fn of_order(each: Cost) -> Self {
        let (roots, joins) = (vec![vec![(0, each)]], vec![vec![(0, 0)]]);
        Self { initial: vec![0], roots, joins, tops: vec![Some(each)], branch_cases: 1 }
    }

    /// The automaton's runs, with the `cost` of each weight. A case's tops become one by `merge`.
    pub fn of_automaton(
        automaton: &Unbounded,
        cost: fn(i64) -> Cost,
        merge: fn(Cost, Cost) -> Cost,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let transitions = Transitions {
            initial: automaton.initial().map(state).collect(),
            roots: &|forest| {
                automaton
                    .roots_on(forest[0] as usize)
                    .map(|(case, weight)| (state(case), cost(weight)))
                    .collect()
            },
            joins: &|forest, branch| {
                automaton
                    .join(forest[0] as usize, branch[0] as usize)
                    .map(state)
                    .into_iter()
                    .collect()
            },
            top: &mut |forest| automaton.tops_on(forest[0] as usize).map(cost).reduce(merge),
        };
        transitions.explore(budget)
    }

    /// The same runs, with other costs. Where `top` gives `None`, no run ends.
    pub fn with_costs(
        &self,
        root: &dyn Fn(Cost) -> Cost,
        top: &dyn Fn(Cost) -> Option<Cost>,
    ) -> Self {
        let mut tables = self.clone();
        tables.roots.iter_mut().flatten().for_each(|(_, cost)| *cost = root(*cost));
        tables.tops.iter_mut().for_each(|cost| *cost = cost.and_then(top));
        tables
    }

    /// The same runs, with each cost times `factor`.
    pub fn times(&self, factor: Cost) -> Result<Self, Halt> {
        let times = |cost: Cost| cost.saturating_mul(factor);
        self.with_costs(&times, &|cost| Some(times(cost))).within_limits()
    }

    pub fn within_limits(self) -> Result<Self, Halt> {
        let fits = self
            .roots
            .iter()
            .flatten()
            .all(|root| (-LARGEST_ROOT..=LARGEST_ROOT).contains(&root.1))
            && self.tops.iter().flatten().all(|top| (-LARGEST_TOP..=LARGEST_TOP).contains(top));
        if fits { Ok(self) } else { Err(Halt::Numbers) }
    }

    /// The tables whose value is the sum of the two values.
    pub fn plus(&self, other: &Self, budget: &Budget) -> Result<Self, Halt> {
        self.beside(other, &mut |left, right| left + right, budget)?.within_limits()
    }

    /// The pairs of a run of each. Roots cost the sum, and `top` gives the cost of two tops.
    pub fn beside(
        &self,
        other: &Self,
        top: &mut dyn FnMut(Cost, Cost) -> Cost,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let pair = |left: usize, right: usize| smallvec![left as i64, right as i64];
        let transitions = Transitions {
            initial: pairs(&self.initial, &other.initial)
                .map(|(&left, &right)| pair(left, right))
                .collect(),
            roots: &|forest| {
                let both = pairs(&self.roots[forest[0] as usize], &other.roots[forest[1] as usize]);
                both.map(|(left, right)| (pair(left.0, right.0), left.1 + right.1)).collect()
            },
            joins: &|forest, branch| {
                let rights = || other.joined(forest[1] as usize, branch[1] as usize);
                let lefts = self.joined(forest[0] as usize, branch[0] as usize);
                lefts.flat_map(|left| rights().map(move |right| pair(left, right))).collect()
            },
            top: &mut |forest| {
                Some(top(self.tops[forest[0] as usize]?, other.tops[forest[1] as usize]?))
            },
        };
        transitions.explore(budget)?.reduced(budget)
    }

    /// The tables whose value is `copies` times this one's. A case is a multiset of so many cases, and a bound on its cost
    /// is one on the average of their runs. That may be known when one of them is cheap, but not which.
    pub fn averaged(&self, copies: usize, budget: &Budget) -> Result<Self, Halt> {
        let empty = || vec![(State::new(), 0)];
        let initial = Vec::from_iter(self.initial.iter().map(|&case| (case, 0)));
        let transitions = Transitions {
            initial: (0..copies)
                .fold(empty(), |all, _| with_each(&all, &initial))
                .into_iter()
                .map(|it| it.0)
                .collect(),
            roots: &|forest| {
                forest
                    .iter()
                    .fold(empty(), |all, &case| with_each(&all, &self.roots[case as usize]))
            },
            joins: &|forest, branch| self.matched(forest, branch).into(),
            top: &mut |forest| forest.iter().map(|&case| self.tops[case as usize]).sum(),
        };
        transitions.explore(budget)?.reduced(budget)?.within_limits()
    }

    /// The results of joining each of some forests' cases with one of as many branches' cases, which ascend.
    fn matched(&self, forests: &[i64], branches: &[i64]) -> Vec<State> {
        let Some((&first, others)) = forests.split_first() else { return vec![State::new()] };
        let mut results = Vec::new();
        for place in (0..branches.len())
            .filter(|&place| place == 0 || branches[place - 1] != branches[place])
        {
            for case in self.joined(first as usize, branches[place] as usize) {
                let rest = [&branches[..place], &branches[place + 1..]].concat();
                results.extend(self.matched(others, &rest).iter().map(|all| inserted(all, case)));
            }
        }
        tiny_sort::stable::sort(&mut results);
        results.dedup();
        results
    }

    /// The same runs, where a case also has its cost's remainder by `modulus`. A top costs `top` of its own cost, and of
    /// the whole run's remainder.
    pub fn with_remainders(
        &self,
        modulus: Cost,
        top: &dyn Fn(Cost, Cost) -> Cost,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let with = |case: usize, cost: Cost| smallvec![case as i64, cost.rem_euclid(modulus)];
        let transitions = Transitions {
            initial: self.initial.iter().map(|&case| with(case, 0)).collect(),
            roots: &|forest| {
                let roots = self.roots[forest[0] as usize].iter();
                roots.map(|&(case, cost)| (with(case, forest[1] + cost), cost)).collect()
            },
            joins: &|forest, branch| {
                let cases = self.joined(forest[0] as usize, branch[0] as usize);
                cases.map(|case| with(case, forest[1] + branch[1])).collect()
            },
            top: &mut |forest| {
                self.tops[forest[0] as usize]
                    .map(|cost| top(cost, (forest[1] + cost).rem_euclid(modulus)))
            },
        };
        transitions.explore(budget)
    }
}

/// A multiset of cases, which ascend, with one more.
fn inserted(cases: &State, case: usize) -> State {
    let mut cases = cases.clone();
    cases.insert(cases.partition_point(|&known| known < case as i64), case as i64);
    cases
}

/// Each multiset with each of some more cases, at the least sum of their costs.
fn with_each(multisets: &[(State, Cost)], more: &[(usize, Cost)]) -> Vec<(State, Cost)> {
    let with = |(cases, cost): &(State, Cost)| {
        Vec::from_iter(more.iter().map(|it| (inserted(cases, it.0), cost + it.1)))
    };
    let mut all = Vec::from_iter(multisets.iter().flat_map(with));
    tiny_sort::stable::sort(&mut all);
    all.dedup_by(|later, earlier| later.0 == earlier.0);
    all
}

fn pairs<'a, T>(left: &'a [T], right: &'a [T]) -> impl Iterator<Item = (&'a T, &'a T)> {
    left.iter().flat_map(move |left| right.iter().map(move |right| (left, right)))
}
