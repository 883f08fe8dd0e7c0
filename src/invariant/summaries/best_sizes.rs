//! The summaries of the size of a best set. The offset is the least cost of any case, and the state has how
//! far each case is behind that.
//!
//! The smallest dominating sets of a forest might cost `[7, 9, 8]`, by case. That is the state `[0, 2, 1]`
//! with the offset 7. The second case is too far behind to be part of any best set, so it is
//! [forgotten](super::forgetting), which leaves `[0, ∞, 1]`.

use smallvec::{SmallVec, smallvec};

use super::forgetting::{Leads, Step, Steps};
use super::{Read, SetFold, Summaries, Summarised};
use crate::invariant::algebra::semiring::{Cheapest, Semiring};
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

/// The word of a case that has no set.
const NO_SET: Word = Word::MAX;

/// A cost for each case. Costs are small integers, or infinite.
type Costs = SmallVec<[f64; 8]>;

impl<const EACH: i8> Summarised for Cheapest<EACH> {
    const NEEDS_UNIONS: bool = true;

    fn summaries(fold: impl SetFold<Self>, read: Read<Self>, order: usize) -> Box<dyn Summaries> {
        // The fold is linear, so its steps are what it does to forests that have a single set.
        let cases = fold.empty().as_mut().len();
        let only = |case: usize| {
            let mut summary = fold.empty();
            summary.as_mut().fill(Self::none());
            summary.as_mut()[case] = Self::unit();
            summary
        };
        let costs = |sets: &mut [Self]| Vec::from_iter(sets.iter().map(|it| f64::from(it.0)));
        let steps = Steps::new(
            costs(fold.empty().as_mut()),
            &|left, right| costs(fold.join(&only(left), &only(right)).as_mut()),
            &|children| costs(fold.root(&only(children)).as_mut()),
            (0..cases).map(|children| fold.value(&only(children)).0.into()).collect(),
        );
        Box::new(BestSizes {
            spread: order as u64 * steps.largest_cost() as u64,
            leads: Leads::new(&steps),
            steps,
            read: Box::new(move |cost| read(Self(cost as f32))),
        })
    }
}

struct BestSizes {
    steps: Steps,
    leads: Leads,
    spread: u64,
    read: Read<f64>,
}

fn cost(word: Word) -> f64 {
    if word == NO_SET { f64::INFINITY } else { word as f64 }
}

fn least(costs: impl Iterator<Item = f64>) -> f64 {
    costs.fold(f64::INFINITY, f64::min)
}

impl BestSizes {
    /// Appends the state of a forest with these costs, and returns its offset.
    fn pack(&self, costs: &[f64], state: &mut Vec<Word>) -> i64 {
        let kept = |case| if self.leads.forgets(costs, case) { f64::INFINITY } else { costs[case] };
        let costs = Costs::from_iter((0..costs.len()).map(kept));
        let offset = Some(least(costs.iter().copied())).filter(|it| it.is_finite()).unwrap_or(0.0);
        let word = |cost: &f64| if cost.is_finite() { (cost - offset) as Word } else { NO_SET };
        state.extend(costs.iter().map(word));
        offset as i64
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
        self.pack(&self.steps.empty, state)
    }

    fn join(&self, left: &[Word], right: &[Word], state: &mut Vec<Word>) -> i64 {
        self.pack(&self.after(&self.steps.joins, |[a, b]| cost(left[a]) + cost(right[b])), state)
    }

    fn root(&self, children: &[Word], state: &mut Vec<Word>) -> i64 {
        self.pack(&self.after(&self.steps.roots, |[case, _]| cost(children[case])), state)
    }

    fn value(&self, children: &[Word], offset: i64) -> Result<Exact, Fault> {
        let totals = children.iter().zip(&self.steps.tops).map(|(&word, top)| cost(word) + top);
        (self.read)(least(totals) + offset as f64)
    }

    fn join_cost(&self) -> u64 {
        (4 * self.steps.joins.len() + self.steps.empty.len().pow(2)) as u64
    }

    fn spread(&self) -> u64 {
        self.spread
    }
}
