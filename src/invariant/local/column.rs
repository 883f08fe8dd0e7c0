//! A [`SingleRun`] automaton as a fold. However many cases the automaton has, a forest is in only a few, so
//! its summary lists those. A tree then costs one look-up for each.

use super::automaton::SingleRun;
use super::{LEFT_OUT, LocalReduction};
use crate::fold::Invariant;
use crate::invariant::automaton::Weight;
use crate::invariant::column::{ColumnSource, Values};
use crate::invariant::fold_column::CachedFold;

/// The case in a slot that is not used. An automaton's own cases must be below it.
const NO_CASE: u8 = u8::MAX;
/// The weight of what has no run. Adding a run's weight leaves it above half of this.
const NO_RUN: Weight = 1 << 30;

/// The cases that a forest is in, each with the weight of the run that leads there.
#[derive(Clone, Copy)]
struct Runs<const WIDTH: usize> {
    weights: [Weight; WIDTH],
    cases: [u8; WIDTH],
}

impl<const WIDTH: usize> Runs<WIDTH> {
    #[inline(always)]
    fn collect(runs: impl Iterator<Item = (u16, Weight)>) -> Self {
        let (mut all, mut slot) = (Self { weights: [0; WIDTH], cases: [NO_CASE; WIDTH] }, 0);
        runs.for_each(|(case, weight)| {
            (all.cases[slot], all.weights[slot]) = (case as u8, weight);
            slot += 1;
        });
        all
    }

    #[inline(always)]
    fn iter(&self) -> impl Iterator<Item = (u16, Weight)> {
        let slots = self.cases.into_iter().zip(self.weights);
        slots.take_while(|slot| slot.0 != NO_CASE).map(|(case, weight)| (case.into(), weight))
    }
}

/// With `IS_SUM`, a run weighs the sum of its vertices, and otherwise the greatest.
struct SingleRunFold<const WIDTH: usize, const IS_SUM: bool> {
    run: SingleRun,
    /// For each case of the top vertex's children, that vertex's weight, or [`NO_RUN`].
    tops: Vec<Weight>,
}

impl SingleRun {
    /// `None` if the automaton has too many cases, or a forest can be in too many of them.
    pub fn column(&self) -> Option<Box<dyn ColumnSource<Values>>> {
        match self.width() {
            _ if self.automaton.cases() > NO_CASE.into() => None,
            0..=2 => Some(self.column_of_width::<2>()),
            3..=4 => Some(self.column_of_width::<4>()),
            5..=12 => Some(self.column_of_width::<12>()),
            _ => None,
        }
    }

    fn column_of_width<const WIDTH: usize>(&self) -> Box<dyn ColumnSource<Values>> {
        let top = |case| self.automaton.tops_on(case).next().unwrap_or(NO_RUN);
        let (run, tops) = (self.clone(), (0..self.automaton.cases()).map(top).collect());
        match self.reduction {
            LocalReduction::Sum => {
                Box::new(CachedFold::new(SingleRunFold::<WIDTH, true> { run, tops }))
            }
            _ => Box::new(CachedFold::new(SingleRunFold::<WIDTH, false> { run, tops })),
        }
    }
}

impl<const WIDTH: usize, const IS_SUM: bool> SingleRunFold<WIDTH, IS_SUM> {
    #[inline(always)]
    fn combine(left: Weight, right: Weight) -> Weight {
        if IS_SUM { left + right } else { left.max(right) }
    }

    /// The value of a tree whose run has this weight, or NaN if it has none.
    #[inline(always)]
    fn read(weight: Weight, sign: Weight) -> f64 {
        match weight < NO_RUN / 2 && (IS_SUM || weight != LEFT_OUT) {
            true => f64::from(if IS_SUM { weight } else { weight.wrapping_mul(sign) }),
            false => f64::NAN,
        }
    }
}

impl<const WIDTH: usize, const IS_SUM: bool> Invariant for SingleRunFold<WIDTH, IS_SUM> {
    type Summary = Runs<WIDTH>;
    type Value = f64;

    fn empty(&self) -> Runs<WIDTH> {
        let weight = if IS_SUM { 0 } else { LEFT_OUT };
        Runs::collect(self.run.automaton.initial().iter().map(|&case| (case, weight)))
    }

    fn join(&self, left: &Runs<WIDTH>, right: &Runs<WIDTH>) -> Runs<WIDTH> {
        Runs::collect(left.iter().filter_map(|(case, weight)| {
            right.iter().find_map(|(other, other_weight)| {
                Some((self.run.automaton.join(case, other)?, Self::combine(weight, other_weight)))
            })
        }))
    }

    fn root(&self, children: &Runs<WIDTH>) -> Runs<WIDTH> {
        Runs::collect(children.iter().flat_map(|(case, weight)| {
            let trees = self.run.automaton.roots_on(case.into());
            trees.map(move |it| (it.tree, Self::combine(weight, it.weight)))
        }))
    }

    fn value(&self, children: &Runs<WIDTH>) -> f64 {
        let ended = children.iter().map(|it| Self::combine(it.1, self.tops[usize::from(it.0)]));
        Self::read(ended.fold(NO_RUN, Weight::min), self.run.reduction.sign())
    }

    fn any_vertex_on_top(&self) -> bool {
        true
    }

    #[inline(always)]
    fn values(&self, rest: &Runs<WIDTH>, tails: &[Runs<WIDTH>], values: &mut Vec<f64>) {
        // For each case of a tail, the weight of the rest and the top vertex.
        let mut completions = [NO_RUN; 256];
        for (case, weight) in rest.iter() {
            for &(tail, joined) in self.run.automaton.partners(case.into()) {
                completions[usize::from(tail as u8)] =
                    Self::combine(weight, self.tops[usize::from(joined)]);
            }
        }
        let sign = self.run.reduction.sign();
        values.extend(tails.iter().map(|tail| {
            let mut weight = NO_RUN;
            for slot in 0..WIDTH {
                let completion = completions[usize::from(tail.cases[slot])];
                weight = weight.min(Self::combine(tail.weights[slot], completion));
            }
            Self::read(weight, sign)
        }));
    }
}
