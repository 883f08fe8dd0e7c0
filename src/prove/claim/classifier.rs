//! A *finite* function of trees: one with finitely many values, which an automaton with one run on each tree tells apart.

use std::rc::Rc;

use num_rational::BigRational;
use num_traits::Zero;
use smallvec::smallvec;

use crate::invariant::automaton::numbering::Numbering;
use crate::prove::budget::{Budget, Halt};
use crate::prove::construct::{State, Transitions};
use crate::prove::recipe::Recipe;
use crate::prove::tables::{Cost, Tables};

/// A bound on degrees that is higher than this is not noticed.
const HIGHEST_DEGREE: usize = 64;
/// In a state of [`Classifier::of_runs`], the entry of a case with no run.
const NO_RUN: i64 = i64::MIN;

/// `None` where the function has no value.
pub(in crate::prove) type Value = Option<BigRational>;

/// It need not be right on the tree of one vertex.
#[derive(Clone)]
pub(in crate::prove) struct Classifier {
    /// Every tree has just one run. Roots cost nothing, and the top costs the place of the tree's value.
    tables: Rc<Tables>,
    values: Vec<Value>,
}

/// Whether a case is that of a forest or of a branch.
#[derive(Clone, Copy)]
pub(super) enum Sort {
    Forest,
    Branch,
}

/// How to add up all the runs that end in a case, so that only finitely many totals occur.
pub(super) struct Totalling<'a> {
    /// The total of the run on the empty forest.
    pub empty: i64,
    /// The total of some runs and some others.
    pub either: fn(i64, i64) -> i64,
    /// The total of the runs that are made of two parts, of which one may be a vertex's cost.
    pub both: fn(i64, i64) -> i64,
    /// A total that can stand for this one in this case.
    pub clamp: &'a dyn Fn(Sort, usize, i64) -> i64,
    /// The value of a tree, from the total of its runs if it has any.
    pub read: &'a dyn Fn(Option<i64>) -> Value,
}

pub(in crate::prove) fn integer(integer: impl Into<num_bigint::BigInt>) -> BigRational {
    BigRational::from_integer(integer.into())
}

pub(super) fn truth(is_true: bool) -> Value {
    Some(integer(u8::from(is_true)))
}

pub(super) fn is_true(value: &Value) -> bool {
    value.as_ref().is_some_and(|it| !it.is_zero())
}

impl Classifier {
    pub fn constant(value: Value) -> Self {
        Self { tables: Tables::of_order(0).into(), values: vec![value] }
    }

    /// The subset construction, with a total for each case.
    pub(super) fn of_runs(
        tables: &Tables,
        totalling: &Totalling,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let Totalling { empty, either, both, clamp, read } = *totalling;
        let gather = |sort, cases: usize, runs: &mut dyn Iterator<Item = (usize, i64)>| {
            let mut state: State = smallvec![NO_RUN; cases];
            for (case, total) in runs {
                let all = if state[case] == NO_RUN { total } else { either(state[case], total) };
                state[case] = clamp(sort, case, all);
            }
            state
        };
        let mut values = Numbering::new();
        let transitions = Transitions {
            initial: vec![gather(
                Sort::Forest,
                tables.forest_cases(),
                &mut tables.initial.iter().map(|&it| (it, empty)),
            )],
            roots: &|forest| {
                let roots = |(case, total): (usize, i64)| {
                    tables.roots[case].iter().map(move |it| (it.0, both(total, it.1)))
                };
                vec![(
                    gather(Sort::Branch, tables.branch_cases, &mut totals(forest).flat_map(roots)),
                    0,
                )]
            },
            joins: &|forest, branch| {
                let joins = |(case, total): (usize, i64)| {
                    let possible =
                        tables.joins[case].iter().filter(|it| branch[it.0 as usize] != NO_RUN);
                    possible.map(move |it| (it.1 as usize, both(total, branch[it.0 as usize])))
                };
                smallvec![gather(
                    Sort::Forest,
                    tables.forest_cases(),
                    &mut totals(forest).flat_map(joins)
                )]
            },
            top: &mut |forest| {
                let tops = totals(forest)
                    .filter_map(|(case, total)| Some(both(total, tables.tops[case]?)));
                Some(values.number(read(tops.reduce(either))) as Cost)
            },
        };
        let tables = transitions.explore(budget)?.reduced(budget)?;
        Ok(Self::new(tables, values.items))
    }

    /// It is a constant if only the tree of one vertex has another value.
    fn new(tables: Tables, values: Vec<Value>) -> Self {
        let mut places =
            tables.joins.iter().flatten().filter_map(|join| tables.tops[join.1 as usize]);
        match places.next().filter(|&first| places.all(|place| place == first)) {
            Some(only) => Self::constant(values[only as usize].clone()),
            None => Self { tables: tables.into(), values },
        }
    }

    pub fn as_constant(&self) -> Option<&Value> {
        (self.values.len() == 1).then(|| &self.values[0])
    }

    /// The values that it may have.
    pub fn values(&self) -> impl Iterator<Item = &BigRational> {
        self.values.iter().flatten()
    }

    /// The function whose value follows from those of this one and another.
    pub fn with(
        &self,
        other: &Self,
        combine: &dyn Fn(&Value, &Value) -> Value,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        if let (Some(left), Some(right)) = (self.as_constant(), other.as_constant()) {
            return Ok(Self::constant(combine(left, right)));
        }
        let mut values = Numbering::new();
        let mut top = |left: Cost, right: Cost| {
            values.number(combine(&self.values[left as usize], &other.values[right as usize]))
                as Cost
        };
        let tables = self.tables.beside(&other.tables, &mut top, budget)?;
        Ok(Self::new(tables, values.items))
    }

    pub fn map(&self, function: &dyn Fn(&Value) -> Value, budget: &Budget) -> Result<Self, Halt> {
        self.with(&Self::constant(None), &|value, _| function(value), budget)
    }

    /// The tables whose value is `cost` of its own. Where that gives `None`, they have no run.
    pub fn costs(
        &self,
        cost: &dyn Fn(&Value) -> Option<Cost>,
        budget: &Budget,
    ) -> Result<Tables, Halt> {
        self.tables
            .with_costs(&|_| 0, &|place| cost(&self.values[place as usize]))
            .reduced(budget)?
            .within_limits()
    }

    pub fn value_on(&self, tree: &Recipe) -> Value {
        let place = tree
            .least_cost(&self.tables)
            .ok()
            .flatten()
            .expect("every tree has a run that costs its place");
        self.values[place as usize].clone()
    }

    /// The greatest degree in the trees for which it is true, if there is one. Any vertex can be the top, so that is the
    /// most joins in a row.
    pub fn greatest_degree(&self, budget: &Budget) -> Result<Option<usize>, Halt> {
        let tables = self.costs(&|value| is_true(value).then_some(0), budget)?;
        let (mut cases, mut greatest) = (tables.initial.clone(), 0);
        for degree in 1..=HIGHEST_DEGREE + 1 {
            let mut is_reached = vec![false; tables.forest_cases()];
            cases
                .iter()
                .flat_map(|&case| &tables.joins[case])
                .for_each(|join| is_reached[join.1 as usize] = true);
            cases = (0..is_reached.len()).filter(|&case| is_reached[case]).collect();
            if cases.is_empty() {
                return Ok(Some(greatest));
            }
            if cases.iter().any(|&case| tables.tops[case].is_some()) {
                greatest = degree;
            }
        }
        Ok(None)
    }
}

/// Each case of a state that has runs, with their total.
fn totals(state: &State) -> impl Iterator<Item = (usize, i64)> {
    state.iter().copied().enumerate().filter(|&(_, total)| total != NO_RUN)
}
