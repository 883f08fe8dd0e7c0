//! A calculation for a condition that only trees near an extreme meet, as `sigma > 4162` is.
//!
//! A calculation that is pruned to k *places* has the k most extreme values, with all their trees. A tree that it has
//! dropped is behind k others. So if fewer than k values are strictly beyond the bound, no dropped tree reaches it.
//! Say that the greatest values are 4166, 4164 and 4162. With two places both are beyond the bound, and more may be.
//! With three, the last is not, and so all matches are there.

use rustc_hash::FxHashMap;

use super::census::{Census, ROW_STEPS, Runner};
use super::draft::Bound;
use super::obstacle::Obstacle;
use crate::expression::single::Single;
use crate::value::key::{self, Word};

/// No run has more places. Its time grows with about their square.
const MOST_PLACES: f64 = 4096.0;
/// With more places than this, a calculation that drops nothing may be quicker,
const FEW_PLACES: f64 = 12.0;
/// unless the bound is within this share of all values from the extreme.
const NEAR_SHARE: f64 = 0.04;

/// What a pruned run shows of the trees that meet the guards. Distances are from the bound, toward the run's end.
#[derive(Clone, Copy)]
struct Frontier {
    /// Whether no tree that reaches the bound has been dropped.
    is_complete: bool,
    /// The distance of the most extreme value.
    reach: f64,
    /// How many places would reach the bound, if the further values were spaced like these. They are mostly denser.
    places_needed: f64,
}

/// The values for one combination of the other invariants.
struct Group {
    values_beyond: usize,
    nearest: f64,
    furthest: f64,
}

/// A pruned census, what it shows, and the steps that it took.
struct Round {
    census: Census,
    frontier: Frontier,
    steps: u64,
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
        let (mut reach, mut nearest) = (f64::INFINITY, &bounds[0]);
        for bound in bounds {
            let Round { census, frontier, .. } = self.round(guards, bound, 1)?;
            if frontier.is_complete {
                return Ok(census);
            }
            if frontier.reach < reach {
                (reach, nearest) = (frontier.reach, bound);
            }
        }
        let (mut places, mut is_worth_it) = (2, !has_alternative);
        loop {
            let Round { census, frontier, steps } = self.round(guards, nearest, places)?;
            if frontier.is_complete {
                return Ok(census);
            }
            drop(census);
            let next = (frontier.places_needed + 1.0).max(2.0 * places as f64);
            if next > MOST_PLACES
                || steps as f64 * next / places as f64 > self.budget.steps_left() as f64
            {
                return Err(Obstacle::FarFromExtreme);
            }
            if next > FEW_PLACES && !is_worth_it {
                let other_end = Bound { end: nearest.end.reverse(), ..nearest.clone() };
                let width = reach + self.round(guards, &other_end, 1)?.frontier.reach;
                if reach > NEAR_SHARE * width {
                    return Err(Obstacle::FarFromExtreme);
                }
                is_worth_it = true;
            }
            places = next as usize;
        }
    }

    fn round(&mut self, guards: usize, bound: &Bound, places: usize) -> Result<Round, Obstacle> {
        let before = self.budget.steps();
        let census = self.pruned_census(&bound.quantity, bound.end, places)?;
        let frontier = self.frontier(&census, guards, bound, places)?;
        Ok(Round { census, frontier, steps: self.budget.steps() - before })
    }

    fn frontier(
        &self,
        census: &Census,
        guards: usize,
        bound: &Bound,
        places: usize,
    ) -> Result<Frontier, Obstacle> {
        let (draft, mut groups) = (self.draft, FxHashMap::<Vec<Word>, Group>::default());
        let mut account = self.budget.account();
        'rows: for row in &census.rows {
            account.spend(ROW_STEPS, 0)?;
            let mut single = Single::of_invariants(&draft.program, draft.order, &row.values);
            for &guard in &draft.conditions[..guards] {
                if !single.is_true(guard)? {
                    continue 'rows;
                }
            }
            self.check_direction(&bound.quantity, census, &row.values)?;
            let distance =
                f64::from(bound.end as i8) * single.value(bound.quantity.id)?.estimate().value;
            // Values that have no words share a group, which can only make that look fuller.
            let mut others = Vec::new();
            for (_, value) in row
                .values
                .iter()
                .enumerate()
                .filter(|&(place, _)| Some(place) != self.invariants.scored)
            {
                _ = value.as_ref().map(|value| key::push(&mut others, value.kind(), value));
            }
            let empty =
                Group { values_beyond: 0, nearest: f64::INFINITY, furthest: f64::NEG_INFINITY };
            let group = groups.entry(others).or_insert(empty);
            group.values_beyond += usize::from(single.is_true(bound.is_beyond)?);
            (group.nearest, group.furthest) =
                (group.nearest.min(distance), group.furthest.max(distance));
        }
        let mut full = groups.values().filter(|group| group.values_beyond >= places).peekable();
        let needed =
            |group: &Group| group.furthest / (group.furthest - group.nearest) * (places - 1) as f64;
        Ok(Frontier {
            is_complete: full.peek().is_none(),
            reach: groups.values().map(|group| group.furthest).fold(f64::NEG_INFINITY, f64::max),
            places_needed: full.map(needed).filter(|it| it.is_finite()).fold(0.0, f64::max),
        })
    }
}
