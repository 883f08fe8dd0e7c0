//! The summaries of the size of a best set. The offset is the least cost of any case, and the state has how
//! far each case is behind that.
//!
//! The smallest dominating sets of a forest might cost `[7, 9, 8]`, by case. That is the state `[0, 2, 1]`
//! with the offset 7. The second case is too far behind to be part of any best set, so it is
//! [forgotten](super::forgetting), which leaves `[0, ∞, 1]`.

use smallvec::smallvec;

use super::forgetting::{Costs, Leads, Step, Steps, cost, least};
use super::{NewVertex, SetFold, Summaries, Summarised};
use crate::invariant::algebra::semiring::Cheapest;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

impl<const EACH: i8> Summarised for Cheapest<EACH> {
    const NEEDS_UNIONS: bool = true;

    fn summaries(fold: impl SetFold<Self>, order: usize) -> Option<Box<dyn Summaries>> {
        Some(Box::new(BestSizes::new(&fold, EACH.into(), order)))
    }
}

pub(crate) struct BestSizes {
    steps: Steps,
    leads: Leads,
    spread: u64,
    /// The size of a set is its cost times this, which is 1 or -1.
    sign: i64,
}

impl BestSizes {
    pub fn new<const EACH: i8>(
        fold: &impl SetFold<Cheapest<EACH>>,
        sign: i64,
        order: usize,
    ) -> Self {
        let steps = Steps::of_fold(fold, |sets| sets.0.into());
        let spread = order as u64 * steps.largest_cost() as u64;
        Self { leads: Leads::new(&steps), steps, spread, sign }
    }

    /// The least cost of each case after one of `steps`, where `before` gives that of a step's arguments.
    fn after(&self, steps: &[Step], before: impl Fn([usize; 2]) -> f64) -> Costs {
        let mut costs: Costs = smallvec![f64::INFINITY; self.steps.empty.len()];
        for step in steps {
            costs[step.to] = costs[step.to].min(before(step.from) + step.cost);
        }
        costs
    }
}

impl Summaries for BestSizes {
    fn empty(&self, state: &mut Vec<Word>) -> i64 {
        self.leads.pack(&self.steps.empty, state)
    }

    fn join(&self, left: &[Word], right: &[Word], state: &mut Vec<Word>) -> i64 {
        let costs = self.after(&self.steps.joins, |[a, b]| cost(left[a]) + cost(right[b]));
        self.leads.pack(&costs, state)
    }

    fn root(&self, children: &[Word], _: NewVertex, state: &mut Vec<Word>) -> i64 {
        self.leads.pack(&self.after(&self.steps.roots, |[case, _]| cost(children[case])), state)
    }

    fn value(&self, children: &[Word], offset: i64) -> Result<Exact, Fault> {
        let totals = children.iter().zip(&self.steps.tops).map(|(&word, top)| cost(word) + top);
        let best = Some(least(totals)).filter(|it| it.is_finite()).ok_or(Fault::EmptyCollection)?;
        Ok(Exact::integer(self.sign * (best as i64 + offset)))
    }

    fn join_cost(&self) -> u64 {
        (4 * self.steps.joins.len() + self.steps.empty.len().pow(2)) as u64
    }

    fn spread(&self) -> u64 {
        self.spread
    }
}
