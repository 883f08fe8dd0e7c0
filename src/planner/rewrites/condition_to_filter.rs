//! A condition on one statistic becomes a filter, so that the trees that fail it are never formed.
//!
//! The condition is evaluated for every value that the statistic can have, so its spelling does not matter. At order
//! 20, `2 * radius < 7` holds for the diameters 2 to 6. A filter keeps a range of values. If the condition fails for
//! some within that range, as `leaves in [3, 5]` does, it is still evaluated.

use std::ops::RangeInclusive;

use crate::expression::Expression;
use crate::expression::single::Single;
use crate::family::Family;
use crate::invariant::definition::Statistic;
use crate::planner::query::Query;
use crate::quick_path::QuickPath;
use crate::value::exact::Exact;

/// A calculation is quicker with a filter on a count only up to this many. Beyond, an array by count does better.
const FEW: usize = 12;

/// What the filters are for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Enumerating,
    Calculating,
}

pub fn apply(query: &mut Query, purpose: Purpose) {
    let (order, mut place) = (query.order(), 0);
    // The conditions that a filter would keep from being evaluated, and that are not yet known to be total.
    let mut skipped = Vec::<Expression>::new();
    while place < query.conditions.len() && order > 2 && QuickPath::Filter.is_on() {
        let condition = query.conditions[place].clone();
        let Some(verdicts) = Verdicts::of(&condition, order) else {
            skipped.push(condition);
            place += 1;
            continue;
        };
        if !skipped.drain(..).all(|earlier| earlier.is_total(order)) {
            return;
        }
        let is_wanted = purpose == Purpose::Enumerating || !verdicts.is_better_in_array(query);
        let filter = verdicts.filter(&query.family).filter(|_| is_wanted);
        let Some((family, kept)) = filter.filter(|(family, _)| family.states().is_ok()) else {
            if !verdicts.is_total() {
                return;
            }
            place += 1;
            continue;
        };
        let (program, _) = condition.program();
        let name = String::from_iter(program.invariant_nodes().map(|(id, _)| program.name(id)));
        query
            .note(QuickPath::Filter, format!("by its `{name}`, `{condition}` keeps only {family}"));
        query.hides_where_matches |= place >= query.where_conditions;
        query.family = family;
        if verdicts.all_hold_in(&kept) {
            query.conditions.remove(place);
            query.where_conditions -= usize::from(place < query.where_conditions);
        } else if verdicts.is_total() {
            place += 1;
        } else {
            return;
        }
    }
}

/// Whether a condition holds, for each value of its one invariant.
struct Verdicts {
    statistic: Statistic,
    possible: RangeInclusive<usize>,
    /// `None` where the condition has no value.
    holds: Vec<Option<bool>>,
}

impl Verdicts {
    /// The order is at least 3.
    fn of(condition: &Expression, order: usize) -> Option<Self> {
        let (program, root) = condition.program();
        let mut invariants = program.invariants();
        let only = invariants.next().filter(|_| invariants.next().is_none())?;
        // Trying values that no tree has could raise the warning of the tolerance.
        let statistic = only.statistic(order).filter(|_| !condition.has_rough_parts())?;
        let possible = match statistic {
            Statistic::MaxDegree | Statistic::Diameter | Statistic::Leaves => 2..=order - 1,
            Statistic::Height => 1..=order - 1,
            Statistic::Independence => order.div_ceil(2)..=order - 1,
            Statistic::Matching => 1..=order / 2,
            Statistic::DegreeTwo => 0..=order - 2,
        };
        let holds = |value| {
            Single::of_invariants(program, order, &[Ok(Exact::integer(value))]).is_true(root).ok()
        };
        Some(Self { statistic, holds: possible.clone().map(holds).collect(), possible })
    }

    fn with_values(&self) -> impl DoubleEndedIterator<Item = (usize, Option<bool>)> {
        self.holds.iter().enumerate().map(|(at, &holds)| (self.possible.start() + at, holds))
    }

    fn is_total(&self) -> bool {
        self.holds.iter().all(Option::is_some)
    }

    fn all_hold_in(&self, kept: &RangeInclusive<usize>) -> bool {
        self.with_values().all(|(value, holds)| holds == Some(true) || !kept.contains(&value))
    }

    /// The least and the greatest value for which the condition is not known to fail.
    fn hull(&self) -> Option<(usize, usize)> {
        let mut open = self.with_values().filter(|it| it.1 != Some(false)).map(|it| it.0);
        let least = open.next()?;
        Some((least, open.next_back().unwrap_or(least)))
    }

    /// The narrower family and the values that it keeps, unless no filter would drop any value.
    fn filter(&self, family: &Family) -> Option<(Family, RangeInclusive<usize>)> {
        let (order, (first, last)) = (family.order(), self.possible.clone().into_inner());
        let Some((least, greatest)) = self.hull() else {
            return Some((family.max_degree(1), RangeInclusive::new(1, 0)));
        };
        // An open end makes a filter with fewer states.
        let range = |least, greatest, possible: RangeInclusive<usize>| {
            let low = if least > *possible.start() { least } else { 0 };
            low..=if greatest < *possible.end() { greatest } else { usize::MAX }
        };
        let (kept, own) = (least..=greatest, range(least, greatest, first..=last));
        let narrower = match self.statistic {
            Statistic::MaxDegree => {
                return (greatest < last).then(|| (family.max_degree(greatest), first..=greatest));
            }
            Statistic::DegreeTwo => return (greatest == 0).then(|| (family.irreducible(), kept)),
            _ if kept == self.possible => return None,
            Statistic::Diameter => family.diameter(own),
            Statistic::Height => family.height(own),
            Statistic::Leaves => family.leaves(own),
            Statistic::Independence => family.independence(own),
            Statistic::Matching => family.independence(range(
                order - greatest,
                order - least,
                order - last..=order - first,
            )),
        };
        Some((narrower.ok()?, kept))
    }

    /// Whether it is a count with many values, and the question has no other invariant that could use the array.
    fn is_better_in_array(&self, query: &Query) -> bool {
        use Statistic::{Diameter, Height, Independence, Leaves, Matching, MaxDegree};
        let order = query.order();
        let has_many_values = self.hull().is_some_and(|(least, greatest)| match self.statistic {
            Leaves | Matching => greatest > FEW,
            Independence => order - least > FEW,
            _ => false,
        });
        let mut statistics =
            query.expressions().flat_map(Expression::invariants).map(|it| it.statistic(order));
        has_many_values
            && statistics.all(|it| {
                matches!(it, Some(MaxDegree | Diameter | Height)) || it == Some(self.statistic)
            })
    }
}
