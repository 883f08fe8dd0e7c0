//! The summaries of the size of a best set. The offset is the least cost of any case, and the state has how
//! far each case is behind that.
//!
//! The smallest dominating sets of a forest might cost `[7, 9, 8]`, by case. That is the state `[0, 2, 1]`
//! with the offset 7. The second case is too far behind to be part of any best set, so it is
//! [forgotten](super::forgetting), which leaves `[0, ∞, 1]`.

use std::sync::Arc;

use smallvec::smallvec;

use super::forgetting::{Costs, Leads, cost};
use super::{NewVertex, Summaries, different_sums};
use crate::invariant::automaton::Automaton;
use crate::invariant::automaton::representatives::Representatives;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

pub(crate) struct BestSizes {
    automaton: Arc<Automaton>,
    leads: Leads,
    representatives: Option<Representatives>,
    order: usize,
    /// A run costs its weight times this, which is 1 or -1.
    sign: i32,
}

impl BestSizes {
    pub fn new(automaton: Arc<Automaton>, sign: i32, order: usize) -> Self {
        let representatives = automaton.representatives(order);
        let leads = Leads::new(&automaton, sign, representatives.as_ref());
        Self { automaton, leads, representatives, order, sign }
    }

    fn no_costs(&self) -> Costs {
        smallvec![f64::INFINITY; self.automaton.cases()]
    }

    /// Appends the state of a forest of `size` vertices that has these costs, and returns its offset.
    fn pack(&self, costs: &mut [f64], size: usize, state: &mut Vec<Word>) -> i64 {
        if let Some(representatives) = &self.representatives {
            representatives.gather(size, costs, f64::INFINITY, f64::min);
        }
        self.leads.pack(costs, state)
    }
}

/// The cases of a state that have a set, each with its cost.
#[inline]
fn live_cases(state: &[Word]) -> impl Iterator<Item = (usize, f64)> {
    state.iter().map(|&word| cost(word)).enumerate().filter(|(_, cost)| cost.is_finite())
}

#[inline]
fn lower(best: &mut f64, cost: f64) {
    *best = if cost < *best { cost } else { *best };
}

impl Summaries for BestSizes {
    fn empty(&self, state: &mut Vec<Word>) -> i64 {
        let mut costs = self.no_costs();
        self.automaton.initial().iter().for_each(|&case| costs[usize::from(case)] = 0.0);
        self.leads.pack(&costs, state)
    }

    fn join(&self, left: &[Word], right: &[Word], size: usize, state: &mut Vec<Word>) -> i64 {
        let costs = &mut self.no_costs()[..];
        for (case, own) in live_cases(left) {
            for &(other, joined) in self.automaton.partners(case) {
                lower(&mut costs[usize::from(joined)], own + cost(right[usize::from(other)]));
            }
        }
        self.pack(costs, size, state)
    }

    fn root(&self, children: &[Word], vertex: NewVertex, state: &mut Vec<Word>) -> i64 {
        let costs = &mut self.no_costs()[..];
        for (case, own) in live_cases(children) {
            for it in self.automaton.roots_on(case) {
                lower(&mut costs[usize::from(it.tree)], own + f64::from(self.sign * it.weight));
            }
        }
        self.pack(costs, vertex.order, state)
    }

    fn value(&self, children: &[Word], offset: i64) -> Result<Exact, Fault> {
        let totals = live_cases(children).flat_map(|(case, own)| {
            self.automaton.tops_on(case).map(move |it| own as i64 + i64::from(self.sign * it))
        });
        let best = totals.min().ok_or(Fault::EmptyCollection)?;
        Ok(Exact::integer(i64::from(self.sign) * (best + offset)))
    }

    fn is_dead(&self, state: &[Word]) -> bool {
        live_cases(state).next().is_none()
    }

    fn join_cost(&self) -> u64 {
        (4 * self.automaton.join_count() + self.automaton.cases().pow(2)) as u64
    }

    fn spread(&self) -> u64 {
        let largest = self.automaton.weights().map(i32::unsigned_abs).max().unwrap_or(0);
        self.order as u64 * u64::from(largest)
    }

    fn different_offsets(&self) -> f64 {
        different_sums(self.automaton.weights().map(i64::from), self.order)
    }
}
