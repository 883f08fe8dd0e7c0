//! The summaries of the size of a best set. The offset is the least cost of any case, and the state has how
//! far each case is behind that.
//!
//! The smallest dominating sets of a forest might cost `[7, 9, 8]`, by case. That is the state `[0, 2, 1]`
//! with the offset 7. The second case is too far behind to be part of any best set, so it is
//! [forgotten](super::forgetting), which leaves `[0, ∞, 1]`.

use smallvec::smallvec;

use super::forgetting::{Costs, Leads, Step, Steps, cost, least};
use super::{NewVertex, Representatives, SetFold, Summaries, Summarised, different_sums};
use crate::invariant::algebra::semiring::Cheapest;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

impl<const EACH: i8> Summarised for Cheapest<EACH> {
    const NEEDS_UNIONS: bool = true;

    fn summaries(fold: impl SetFold<Self>, order: usize) -> Option<Box<dyn Summaries>> {
        Some(Box::new(BestSizes::new(&fold, EACH.into(), order, None)))
    }
}

pub(crate) struct BestSizes {
    steps: Steps,
    leads: Leads,
    representatives: Option<Representatives>,
    order: usize,
    /// The size of a set is its cost times this, which is 1 or -1.
    sign: i64,
}

impl BestSizes {
    pub fn new<const EACH: i8>(
        fold: &impl SetFold<Cheapest<EACH>>,
        sign: i64,
        order: usize,
        representatives: Option<Representatives>,
    ) -> Self {
        let steps = Steps::of_fold(fold, |sets| sets.0.into());
        let leads = Leads::new(&steps, representatives.as_ref());
        Self { steps, leads, representatives, order, sign }
    }

    /// The least cost of each case of the forest of `size` vertices that one of `steps` makes. `before` gives
    /// the cost of a step's arguments.
    fn after(&self, steps: &[Step], size: usize, before: impl Fn([usize; 2]) -> f64) -> Costs {
        let mut costs: Costs = smallvec![f64::INFINITY; self.steps.empty.len()];
        for step in steps {
            costs[step.to] = costs[step.to].min(before(step.from) + step.cost);
        }
        if let Some(representatives) = &self.representatives {
            representatives.gather(size, &mut costs, f64::INFINITY, f64::min);
        }
        costs
    }
}

impl Summaries for BestSizes {
    fn empty(&self, state: &mut Vec<Word>) -> i64 {
        self.leads.pack(&self.steps.empty, state)
    }

    fn join(&self, left: &[Word], right: &[Word], size: usize, state: &mut Vec<Word>) -> i64 {
        let costs = self.after(&self.steps.joins, size, |[a, b]| cost(left[a]) + cost(right[b]));
        self.leads.pack(&costs, state)
    }

    fn root(&self, children: &[Word], vertex: NewVertex, state: &mut Vec<Word>) -> i64 {
        let costs = self.after(&self.steps.roots, vertex.order, |[case, _]| cost(children[case]));
        self.leads.pack(&costs, state)
    }

    fn value(&self, children: &[Word], offset: i64) -> Result<Exact, Fault> {
        let totals = children.iter().zip(&self.steps.tops).map(|(&word, top)| cost(word) + top);
        let best = Some(least(totals)).filter(|it| it.is_finite()).ok_or(Fault::EmptyCollection)?;
        Ok(Exact::integer(self.sign * (best as i64 + offset)))
    }

    fn is_dead(&self, state: &[Word]) -> bool {
        state.iter().all(|&word| cost(word).is_infinite())
    }

    fn join_cost(&self) -> u64 {
        (4 * self.steps.joins.len() + self.steps.empty.len().pow(2)) as u64
    }

    fn spread(&self) -> u64 {
        self.order as u64 * self.steps.largest_cost() as u64
    }

    fn different_offsets(&self) -> f64 {
        let steps = self.steps.joins.iter().chain(&self.steps.roots);
        different_sums(steps.map(|step| step.cost as i64), self.order)
    }
}
