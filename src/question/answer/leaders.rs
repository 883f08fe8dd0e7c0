//! The best values so far at one *end*, the least or the greatest, with the trees that have them.
//!
//! A *leader* is one value with its trees. A *place* is one line of the final ranking, as in first place and
//! second place. For exact values, each place has one leader.
//!
//! Rough reals tie if they are close, and closeness is not transitive: a better value may separate two
//! values that tied before. So each double is a leader with a count of its own, which makes the answer
//! independent of the order of joining. A place is then the best leader that is in no earlier place, with
//! all the leaders that are close to that one.
//!
//! With a tolerance of 1, the least values 0, 0.8, 1.6, 2.4 make the places {0, 0.8} and {1.6, 2.4}. If
//! -0.5 comes next, they are {-0.5, 0}, {0.8, 1.6} and {2.4}. A place can only move to better values, so
//! a leader that has dropped out of the wanted places never comes back.

use std::borrow::Cow;
use std::cmp::Ordering;

use ethnum::U256;

use crate::question::limits::MOST_LISTED;
use crate::tree::Tree;
use crate::value::estimate::Estimate;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::rough::TOLERANCE;
use crate::value::{LIMIT, Type};

/// How much of the two ends is wanted.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    /// How many of the least values, and how many of the greatest.
    pub places: [usize; 2],
    /// Whether every tree with such a value is wanted, and not only the first.
    pub all_trees: bool,
}

impl Wanted {
    /// The least and the greatest value, each with its first tree.
    pub const BOUNDS: Self = Self { places: [1, 1], all_trees: false };
}

/// The trees that have one value.
pub(in crate::question) struct Leader {
    /// A real has the estimate of the first tree.
    pub value: Exact,
    pub ties: U256,
    /// The first tree in canonical order. If all are wanted, and they are at most [`MOST_LISTED`], the
    /// others follow in no special order.
    pub trees: Vec<Tree>,
    /// Whether the value stands for different doubles, which are alike once they are [`quantised`].
    has_mixed_doubles: bool,
}

impl Leader {
    pub fn new(value: Exact, ties: U256, trees: Vec<Tree>) -> Self {
        Self { value, ties, trees, has_mixed_doubles: false }
    }

    /// Adds the trees of a leader that ties with this one. Returns whether the first tree in canonical order
    /// is among the added trees.
    fn add_trees(&mut self, ties: U256, mut trees: Vec<Tree>, all_trees: bool) -> bool {
        // Canonical order is descending, so the greater tree comes first.
        let is_earlier = trees.first() > self.trees.first();
        if is_earlier {
            std::mem::swap(&mut self.trees, &mut trees);
        }
        self.ties += ties;
        if all_trees && self.ties <= u128::from(MOST_LISTED) {
            self.trees.append(&mut trees);
        } else {
            self.trees.truncate(1);
            self.trees.shrink_to_fit();
        }
        is_earlier
    }
}

/// The leaders at one end of one group.
pub(in crate::question) struct Leaders {
    /// `Less` for the least values.
    better: Ordering,
    /// How many places are wanted, which may be none.
    pub places: usize,
    all_trees: bool,
    /// The best first.
    pub list: Vec<Leader>,
    /// The best value, if a double holds it exactly, and otherwise NaN.
    best_double: f64,
    /// No value that is worse than this can be in a wanted place.
    cutoff: f64,
}

/// Rounds a rough real below 1 to a multiple of 2^-52. Near zero, countless doubles are close to each other,
/// and each would be a leader. After rounding, only a few thousand are.
fn quantised(value: &Exact) -> Cow<'_, Exact> {
    match value {
        Exact::Rough(double) if double.abs() < 1.0 => {
            Cow::Owned(Exact::Rough((double * LIMIT).round() / LIMIT))
        }
        _ => Cow::Borrowed(value),
    }
}

/// How much worse than `best` a value of this type can be, and still tie with it.
pub(in crate::question) fn tie_margin(kind: Type, best: f64) -> f64 {
    if kind == Type::Rough { 2.0 * TOLERANCE * best.abs().max(1.0) } else { 0.0 }
}

impl Leaders {
    /// Empty leaders for the least values, and for the greatest.
    pub fn both(wanted: Wanted) -> [Self; 2] {
        let Wanted { places: [least_places, greatest_places], all_trees } = wanted;
        let end = |better, places, worst: f64| Self {
            better,
            places,
            all_trees,
            list: Vec::new(),
            best_double: f64::NAN,
            cutoff: if places > 0 { worst } else { -worst },
        };
        [
            end(Ordering::Less, least_places, f64::INFINITY),
            end(Ordering::Greater, greatest_places, f64::NEG_INFINITY),
        ]
    }

    /// 1 for the least values and -1 for the greatest, so that a better value times the sign is less.
    #[inline]
    pub fn sign(&self) -> f64 {
        if self.better.is_lt() { 1.0 } else { -1.0 }
    }

    pub fn cutoff(&self) -> f64 {
        self.cutoff
    }

    /// Whether a value within `margin` of `double` might be in a wanted place. True for NaN, which is unknown.
    #[inline]
    pub fn may_want(&self, double: f64, margin: f64) -> bool {
        double.is_nan() || self.sign() * double - margin <= self.sign() * self.cutoff
    }

    /// Records `ties` trees with one value. They must follow all earlier offers in canonical order. The
    /// closures are called only if needed: `exact()` gives the value, and `first_trees(k)` the first k of
    /// the trees.
    #[inline]
    pub fn offer<E: From<Fault>>(
        &mut self,
        estimate: Estimate,
        ties: u64,
        exact: impl FnOnce() -> Result<Exact, E>,
        first_trees: impl FnOnce(usize) -> Vec<Tree>,
    ) -> Result<(), E> {
        if estimate.value == self.best_double && estimate.error == 0.0 && !self.all_trees {
            self.list[0].ties += u128::from(ties);
        } else if self.may_want(estimate.value, estimate.margin()) {
            let value = exact()?;
            let position = self.search(&value)?;
            let earlier = position.map_or(0, |known| self.list[known].ties.as_u64());
            let trees = match self.all_trees && earlier + ties <= MOST_LISTED {
                true => first_trees(ties as usize),
                false if earlier == 0 => first_trees(1),
                false => Vec::new(),
            };
            self.insert_or_merge(position, Leader::new(value, ties.into(), trees))?;
        }
        Ok(())
    }

    /// Records a leader whose trees may be anywhere in canonical order.
    pub fn add(&mut self, leader: Leader) -> Result<(), Fault> {
        self.insert_or_merge(self.search(&leader.value)?, leader)
    }

    /// Binary search: the index of a value in the list, or else the index at which to insert it.
    fn search(&self, value: &Exact) -> Result<Result<usize, usize>, Fault> {
        let (sought, mut start, mut end) = (quantised(value), 0, self.list.len());
        while start < end {
            let middle = start.midpoint(end);
            match quantised(&self.list[middle].value).compare_strictly(&sought)? {
                Ordering::Equal => return Ok(Ok(middle)),
                ordering if ordering == self.better => start = middle + 1,
                _ => end = middle,
            }
        }
        Ok(Err(start))
    }

    fn insert_or_merge(
        &mut self,
        position: Result<usize, usize>,
        new: Leader,
    ) -> Result<(), Fault> {
        let known = match position {
            Ok(at) => &mut self.list[at],
            Err(at) => {
                self.list.insert(at, new);
                return self.trim();
            }
        };
        let is_earlier = known.add_trees(new.ties, new.trees, self.all_trees);
        known.has_mixed_doubles |= new.has_mixed_doubles;
        match (&known.value, new.value) {
            (&Exact::Rough(old), Exact::Rough(new)) if old != new => {
                known.has_mixed_doubles = true;
                known.value =
                    Exact::Rough(if new.total_cmp(&old) == self.better { new } else { old });
            }
            (_, value) if is_earlier => known.value = value,
            _ => return Ok(()),
        }
        self.trim()
    }

    /// The index in the list at which each place starts.
    fn place_starts(&self) -> Result<Vec<usize>, Fault> {
        let mut place_starts = Vec::<usize>::new();
        for (index, leader) in self.list.iter().enumerate() {
            match place_starts.last().map(|&start| &self.list[start].value) {
                Some(best_of_place)
                    if quantised(best_of_place).is_close(&quantised(&leader.value))? => {}
                _ => place_starts.push(index),
            }
        }
        Ok(place_starts)
    }

    /// Drops the leaders that are behind the wanted places, and updates `best_double` and `cutoff`.
    fn trim(&mut self) -> Result<(), Fault> {
        let place_starts = self.place_starts()?;
        self.list.truncate(place_starts.get(self.places).copied().unwrap_or(usize::MAX));
        let Some(best) = self.list.first().map(|best| best.value.estimate()) else { return Ok(()) };
        self.best_double = if best.error == 0.0 { best.value } else { f64::NAN };
        if let Some(&start) = place_starts.get(self.places - 1) {
            let (last, estimate) = (&self.list[start].value, self.list[start].value.estimate());
            // An integer too large for a double has an infinite estimate and error. The estimate alone is
            // then the cutoff.
            let margin = match estimate.value.is_finite() {
                true => estimate.margin() + tie_margin(last.kind(), estimate.value),
                false => 0.0,
            };
            self.cutoff = estimate.value + self.sign() * margin;
        }
        Ok(())
    }

    /// Whether the tolerance has put different doubles in one place.
    pub fn has_used_tolerance(&self) -> bool {
        self.list.iter().any(|leader| leader.has_mixed_doubles)
            || self.place_starts().is_ok_and(|place_starts| place_starts.len() < self.list.len())
    }

    /// For each place, best first: its best value, with all its ties and its trees in canonical order.
    pub fn finish(self) -> Result<Vec<Leader>, Fault> {
        let (place_starts, mut places) = (self.place_starts()?, Vec::<Leader>::new());
        for (index, leader) in self.list.into_iter().enumerate() {
            match places.last_mut().filter(|_| place_starts.binary_search(&index).is_err()) {
                Some(place) => _ = place.add_trees(leader.ties, leader.trees, self.all_trees),
                None => places.push(leader),
            }
        }
        places
            .iter_mut()
            .for_each(|place| tiny_sort::stable::sort_by(&mut place.trees, |a, b| b.cmp(a)));
        Ok(places)
    }
}

/// How many trees the leaders of some groups hold.
pub(in crate::question) fn trees_held<'a>(groups: impl Iterator<Item = &'a [Leaders; 2]>) -> usize {
    groups.flatten().flat_map(|leaders| &leaders.list).map(|leader| leader.trees.len()).sum()
}
