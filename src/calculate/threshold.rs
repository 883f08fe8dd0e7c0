//! A calculation for a condition that only trees near an extreme meet, as `sigma > 4100` is.
//!
//! A first run finds the greatest value, say 4162. No match is then more than 62 behind it: that is the *slack*. A
//! forest that is over 62 behind another with the same key is in no match, since the other would make a tree with over
//! 4162. So a second run drops just those forests. For a number of sets, the slack is a ratio.

use std::cmp::Ordering;

use super::census::{Census, ROW_STEPS, Runner};
use super::combined::InvariantValue;
use super::draft::Bound;
use super::obstacle::Obstacle;
use super::summariser::Keep;
use crate::expression::single::Single;
use crate::value::exact::Exact;
use crate::value::real::Real;

/// With more slack than this, it matters how large a share of all values that is.
const LITTLE_SLACK: f64 = 8.0;
/// Beyond this share, a calculation that drops nothing is quicker, if there is one.
const NEAR_SHARE: f64 = 0.04;
/// Beyond this one, there is little hope in any case.
const HOPELESS_SHARE: f64 = 0.15;
/// The slack is widened by this share of the values, for the rounding of doubles.
const ROUNDING_MARGIN: f64 = 1e-9;
const BISECTIONS: usize = 30;

/// What the most extreme trees show, for one bound.
struct Reach {
    /// Whether any of them is strictly beyond the bound. If none is, they are all the trees that reach it.
    is_beyond: bool,
    slack: f64,
    /// The most extreme value of the scored invariant, on the [scale](Runner::scaled) of the slack.
    extreme: f64,
}

impl Runner<'_> {
    /// A census that has all the trees that meet the `guards` and reach the `bounds`. `has_alternative` says that
    /// the question can be calculated without pruning too.
    pub(super) fn census_to_threshold(
        &mut self,
        guards: usize,
        bounds: &[Bound],
        has_alternative: bool,
    ) -> Result<Census, Obstacle> {
        let mut reaches = Vec::new();
        for bound in bounds {
            self.check_other_end(guards, bound)?;
            let census = self.pruned_census(&bound.quantity, bound.end, Keep::Places(1))?;
            match self.reach(&census, guards, bound)? {
                Reach { is_beyond: false, .. } => return Ok(census),
                reach => reaches.push((reach, bound)),
            }
        }
        if !self.invariants.has_gaps() {
            return Err(Obstacle::Unprunable);
        }
        let nearest =
            reaches.into_iter().min_by(|left, right| left.0.slack.total_cmp(&right.0.slack));
        let (Reach { slack, extreme, .. }, bound) = nearest.expect("a threshold has a bound");
        // Numbers of sets are seldom calculated without pruning, and their other end may be far harder.
        let most_share = match has_alternative {
            _ if self.invariants.scores_sets() => None,
            true => (slack > LITTLE_SLACK).then_some(NEAR_SHARE),
            false => self.budget.is_limited().then_some(HOPELESS_SHARE),
        };
        if let Some(most_share) = most_share {
            let other_end =
                self.pruned_census(&bound.quantity, bound.end.reverse(), Keep::Places(1))?;
            let values = other_end.rows.iter().filter_map(|row| self.scaled(&row.values));
            if slack > most_share * values.map(|value| (value - extreme).abs()).fold(0.0, f64::max)
            {
                return Err(Obstacle::Unprunable);
            }
        }
        if !slack.is_finite() {
            return Err(Obstacle::Unprunable);
        }
        self.pruned_census(&bound.quantity, bound.end, Keep::Within(slack))
    }

    /// Makes sure that pruning hides no error, as it would that of `log(wiener - 100) > 5` for a star.
    fn check_other_end(&mut self, guards: usize, bound: &Bound) -> Result<(), Obstacle> {
        let (draft, quantity) = (self.draft, &bound.quantity);
        if !quantity.monotone.may_fail_at_one_end(&draft.program, quantity.id, draft.order) {
            return Ok(());
        }
        let census = self.pruned_census(quantity, bound.end.reverse(), Keep::Places(1))?;
        let mut account = self.budget.account();
        for row in &census.rows {
            account.spend(ROW_STEPS, 0)?;
            let mut single = Single::of_invariants(&draft.program, draft.order, &row.values);
            if self.meets_guards(&mut single, guards)? {
                self.check_direction(quantity, &census, &row.values)?;
                single.value(quantity.id).map_err(|_| Obstacle::Unprunable)?;
            }
        }
        Ok(())
    }

    fn meets_guards(&self, single: &mut Single, guards: usize) -> Result<bool, Obstacle> {
        for &guard in &self.draft.conditions[..guards] {
            if !single.is_true(guard)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The scored invariant's value, or for a number of sets, its logarithm.
    fn scaled(&self, values: &[InvariantValue]) -> Option<f64> {
        let value = values[self.invariants.scored?].as_ref().ok()?.estimate().value;
        Some(if self.invariants.scores_sets() { libm::log(value) } else { value })
    }

    /// `census` has the most extreme trees for each combination of the other invariants.
    fn reach(&self, census: &Census, guards: usize, bound: &Bound) -> Result<Reach, Obstacle> {
        let (draft, mut account) = (self.draft, self.budget.account());
        let mut reach = Reach { is_beyond: false, slack: 0.0, extreme: 0.0 };
        for row in &census.rows {
            account.spend(ROW_STEPS, 0)?;
            let mut single = Single::of_invariants(&draft.program, draft.order, &row.values);
            if !self.meets_guards(&mut single, guards)? {
                continue;
            }
            let direction = self.check_direction(&bound.quantity, census, &row.values)?;
            if single.is_true(bound.is_beyond)? {
                account.spend(ROW_STEPS * BISECTIONS as u64, 0)?;
                let extreme = self.scaled(&row.values).ok_or(Obstacle::Unprunable)?;
                let slack = self.slack(&row.values, extreme, bound, direction);
                if !reach.is_beyond || slack > reach.slack {
                    reach = Reach { is_beyond: true, slack, extreme };
                }
            }
        }
        Ok(reach)
    }

    /// At least as far as the scored invariant can fall behind `extreme` and still reach the bound, if the others have
    /// these values. The quantity changes in `direction` as the invariant grows.
    fn slack(
        &self,
        values: &[InvariantValue],
        extreme: f64,
        bound: &Bound,
        direction: Ordering,
    ) -> f64 {
        let (mut values, toward_end) = (values.to_vec(), f64::from(bound.end as i8));
        let scored = self.invariants.scored.expect("a pruned census has a scored invariant");
        let mut surely_fails = |behind: f64| {
            let value = extreme - behind * toward_end * f64::from(direction as i8);
            let value = if self.invariants.scores_sets() { libm::exp(value) } else { value };
            if !value.is_finite() {
                return false;
            }
            values[scored] = Ok(Exact::Real(Real::double(value)));
            let quantity = Single::of_invariants(&self.draft.program, self.draft.order, &values)
                .value(bound.quantity.id);
            // The quantity has a value for every tree, so a value of the invariant that gives it none is past them all.
            quantity.map_or(!bound.quantity.monotone.is_linear(), |quantity| {
                let estimate = quantity.estimate();
                toward_end * estimate.value + estimate.margin() < -bound.tolerance
            })
        };
        let margin = ROUNDING_MARGIN * extreme.abs().max(1.0);
        let (mut near, mut far) = (0.0, margin);
        while !surely_fails(far) {
            (near, far) = (far, 8.0 * far);
            if !far.is_finite() {
                return f64::INFINITY;
            }
        }
        for _ in 0..BISECTIONS {
            let middle = near.midpoint(far);
            if surely_fails(middle) { far = middle } else { near = middle }
        }
        far * (1.0 + ROUNDING_MARGIN) + margin
    }
}
