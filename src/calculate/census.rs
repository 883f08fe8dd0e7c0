//! A *census*: the trees counted by the values of their invariants, before any expression is evaluated.

use std::cmp::Ordering;
use std::sync::Arc;

use ethnum::U256;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::archive::{Archive, Node};
use super::budget::Allowance;
use super::combined::{Combined, InvariantValue};
use super::draft::{Draft, Quantity};
use super::forests::{ForestCounter, Observer};
use super::obstacle::Obstacle;
use super::summariser::{Keep, Pruning, Summariser};
use crate::family::states::States;
use crate::quick_path::QuickPath;
use crate::value::exact::Exact;
use crate::value::key::{self, Word};

/// The largest order that is counted in 128 bits. It has under 2^115 rooted trees, and on the way to a count
/// there may be 127 times as many.
const LARGEST_NARROW_ORDER: usize = 80;
/// The fewest sets are often 0 or 1. Then countless forests tie in some case, and so are not beaten, but they
/// differ only in counts that no longer matter. So the least is first sought below each of these caps.
const CAPS: [u64; 3] = [1, 2, 8];
/// The steps of finding the invariants' values for one summary.
const VALUE_STEPS: u64 = 300;
/// The steps of evaluating the expressions once, and about the bytes of the row that they give.
pub(super) const ROW_STEPS: u64 = 2000;
const ROW_BYTES: usize = 600;

/// Some trees that have the same values.
pub(crate) struct Row<V = Exact> {
    pub values: Vec<V>,
    pub trees: BigUint,
    pub nodes: Vec<Node>,
}

pub(super) struct Census {
    pub rows: Vec<Row<InvariantValue>>,
    pub archive: Archive,
    /// If it is pruned: how the quantity was taken to change as the scored invariant grows.
    direction: Option<Ordering>,
}

/// All that it takes to make a census.
pub(super) struct Runner<'a> {
    pub draft: &'a Draft,
    pub invariants: Arc<Combined>,
    pub filters: &'a Arc<States>,
    /// Whether trees are to be listed afterward, which takes an archive.
    pub is_listed: bool,
    pub budget: &'a Allowance<'a>,
    pub observer: &'a mut Observer<'a>,
}

impl Runner<'_> {
    /// The census of all trees.
    pub fn full_census(&mut self) -> Result<Census, Obstacle> {
        self.census(Pruning { better: Ordering::Less, keep: Keep::Places(1), cap: None })
    }

    /// The census of the trees with the most extreme values of a quantity at one `end`, for each
    /// combination of the invariants that are not scored. Each row that is used must have its
    /// [direction checked](Self::check_direction).
    pub fn pruned_census(
        &mut self,
        quantity: &Quantity,
        end: Ordering,
        keep: Keep,
    ) -> Result<Census, Obstacle> {
        // The direction may depend on the other invariants, so this is a guess.
        let typical =
            vec![Ok(Exact::integer(self.draft.order)); self.draft.program.invariants().count()];
        let direction = self.direction(quantity, typical).unwrap_or(Ordering::Greater);
        let better = if direction.is_gt() { end } else { end.reverse() };
        let sets = self.invariants.scored.filter(|_| self.invariants.scores_sets());
        let wants_fewest_sets = sets.is_some()
            && better.is_lt()
            && matches!(keep, Keep::Places(_))
            && QuickPath::CappedCounts.is_on();
        let mut caps = CAPS.into_iter().filter(|_| wants_fewest_sets);
        loop {
            let cap = caps.next();
            let census = self.census(Pruning { better, keep, cap })?;
            let number = |sets: &InvariantValue| {
                sets.as_ref().map_or(f64::INFINITY, |sets| sets.estimate().value)
            };
            let mut numbers = census.rows.iter().filter_map(|row| Some(number(&row.values[sets?])));
            if cap != Some(1) && numbers.clone().any(|sets| sets == 0.0) {
                return Err(Obstacle::Unprunable);
            }
            if cap.is_none_or(|cap| numbers.all(|sets| sets < cap as f64)) {
                return Ok(Census { direction: Some(direction), ..census });
            }
        }
    }

    /// Checks that a pruned census kept the right end, for trees whose invariants have these values. Returns how
    /// the quantity changes as the scored invariant grows.
    pub fn check_direction(
        &self,
        quantity: &Quantity,
        census: &Census,
        values: &[InvariantValue],
    ) -> Result<Ordering, Obstacle> {
        let direction = self.direction(quantity, values.to_vec());
        direction.filter(|&it| Some(it) == census.direction).ok_or(Obstacle::Unprunable)
    }

    fn direction(&self, quantity: &Quantity, values: Vec<InvariantValue>) -> Option<Ordering> {
        quantity.monotone.direction(
            &self.draft.program,
            self.draft.order,
            values,
            self.invariants.scored?,
        )
    }

    fn census(&mut self, pruning: Pruning) -> Result<Census, Obstacle> {
        let summariser = &Summariser {
            filters: self.filters.clone(),
            invariants: self.invariants.clone(),
            pruning,
        };
        let (mut archive, mut account) = (Archive::new(summariser.clone()), self.budget.account());
        let counter = ForestCounter {
            summariser,
            budget: self.budget,
            archive: self.is_listed.then_some(&mut archive),
        };
        let (mut rows, mut places) = (Vec::new(), FxHashMap::default());
        let mut add = |summary: &[Word], offset, trees: BigUint, node: Option<Node>| {
            let values = summariser.invariants.values(summariser.invariants_of(summary), offset);
            // A sum of reals has no words, and nor has a fault. Then the trees get a row of their own.
            let mut words = Vec::new();
            let has_words = values
                .iter()
                .all(|value| value.as_ref().is_ok_and(|it| key::push(&mut words, it.kind(), it)));
            let place =
                if has_words { *places.entry(words).or_insert(rows.len()) } else { rows.len() };
            let bytes = if place < rows.len() { size_of::<Node>() } else { ROW_BYTES };
            if place == rows.len() {
                rows.push(Row { values, trees: BigUint::ZERO, nodes: Vec::new() });
            }
            rows[place].trees += trees;
            rows[place].nodes.extend(node);
            account.spend(VALUE_STEPS + summariser.invariants.join_cost, bytes)
        };
        match self.draft.order <= LARGEST_NARROW_ORDER {
            true => counter.count::<u128>(self.observer, &mut add)?,
            false => counter.count::<U256>(self.observer, &mut add)?,
        }
        Ok(Census { rows, archive, direction: None })
    }
}
