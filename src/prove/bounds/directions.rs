//! The directions in which the hull has no end. They are found by evidence, and are not proved. A wrong one would not
//! make a bound false, since each is proved, but would hide a better one.
//!
//! Most come from a [`Pump`]. Some come from none: balanced double stars grow in two places at once, and spiders with
//! ever more and longer legs reach theirs only in the limit. Those show as *trends* among the counterexamples.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Signed;

use super::hull::{Vector, dot, primitive};
use super::pump::{Pump, pumps};
use super::{EFFORTS, Finder, vector};
use crate::prove::error::ProofError;
use crate::prove::prover::{Attempt, unless_stopped};
use crate::prove::recipe::Recipe;

/// The place of `n` in a vector.
const ORDER: usize = 1;
/// About the steps of one quantity's part in one step of a recipe.
const RECIPE_STEPS: u64 = 150;
/// A larger counterexample is not pumped.
const LARGEST_PUMPED: u64 = 2000;
/// So many of a counterexample's pumps are followed, to see if they give a direction.
const MOST_FOLLOWED: usize = 4;
/// A pump's values are linear but for a period. None above this is looked for.
const LONGEST_PERIOD: usize = 64;
/// A pump's direction must stay the same for about so many repeats.
const FAR_REPEATS: usize = LONGEST_PERIOD * LONGEST_PERIOD;
/// A trend is tested at this many more vertices, by so many more counterexamples.
const FAR_VERTICES: u32 = 100;
const MOST_TESTS: usize = 6;
/// If that test is undecided, the trend is taken once its counterexamples have grown to this order.
const LONG_TREND: u32 = 64;

#[derive(Default)]
pub(super) struct Trends {
    /// Each counterexample, and the direction of its best pump.
    found: Vec<Vector>,
    tested: BTreeSet<Vector>,
    /// Those whose test was undecided. They are tested again once they are long.
    postponed: BTreeSet<Vector>,
    /// Whether one has been taken although its test was undecided.
    pub has_doubtful: bool,
}

impl Trends {
    /// Adds a vector. Returns the new directions in which two earlier ones are in line with it, and the order grows.
    fn add(&mut self, last: &Vector) -> Vec<Vector> {
        let from = |earlier: &Vector| {
            primitive(last.iter().zip(earlier).map(|(to, from)| to - from).collect())
        };
        let is_smaller = |it: &&Vector| it[ORDER] < last[ORDER] && it.last() == last.last();
        let (smaller, mut seen) =
            (BTreeSet::from_iter(self.found.iter().filter(is_smaller)), BTreeSet::new());
        let repeated = smaller.into_iter().map(from).filter(|it| !seen.insert(it.clone()));
        let new = repeated.filter(|it| self.tested.insert(it.clone())).collect();
        self.found.push(last.clone());
        new
    }
}

impl Finder<'_> {
    /// Makes the hull grow by a tree that is beyond a facet.
    pub(super) fn add_counterexample(
        &mut self,
        tree: &Recipe,
        normal: &[BigInt],
    ) -> Result<(), ProofError> {
        let (point, best) = self.add_with_pumps(tree, normal)?;
        for last in [&point].into_iter().chain(&best) {
            for trend in self.trends.add(last) {
                if self.goes_on(&point, &trend)? {
                    self.hull.add(&trend);
                }
            }
        }
        Ok(())
    }

    /// Returns the tree's point, and the first direction that it added. The pumps that are followed first go furthest
    /// beyond the facet for each vertex that they add.
    fn add_with_pumps(
        &mut self,
        tree: &Recipe,
        normal: &[BigInt],
    ) -> Result<(Vector, Option<Vector>), ProofError> {
        let point =
            vector(&self.quantities.values_on(tree)?.expect("a counterexample has values"), 1);
        self.hull.add(&point);
        let pumps = if tree.order() <= LARGEST_PUMPED { pumps(tree) } else { Vec::new() };
        let (mut promising, mut best) = (Vec::new(), None);
        for pump in &pumps {
            if let Some(step) =
                self.step(pump, [2, 8])?.filter(|step| dot(normal, step).is_negative())
            {
                promising.push((BigRational::new(dot(normal, &step), step[ORDER].clone()), pump));
            }
        }
        tiny_sort::stable::sort_by(&mut promising, |left, right| left.0.cmp(&right.0));
        for (_, pump) in promising.into_iter().take(MOST_FOLLOWED) {
            if let Some(direction) = self.new_direction(pump, tree.order() as usize)? {
                self.hull.add(&direction);
                best.get_or_insert(direction);
            }
        }
        Ok((point, best))
    }

    /// The direction in which a pump goes on, if the hull does not have it yet. The first repeats may be irregular.
    fn new_direction(&self, pump: &Pump, irregular: usize) -> Result<Option<Vector>, ProofError> {
        for period in 1..=LONGEST_PERIOD {
            let start = 1 + irregular.next_multiple_of(period);
            let Some(step) = self.step(pump, [start, start + period])? else { continue };
            let lasts = |repeats: usize| {
                Ok::<_, ProofError>(
                    self.step(pump, [start, start + repeats.next_multiple_of(period)])?.as_ref()
                        == Some(&step),
                )
            };
            if lasts(2 * LONGEST_PERIOD)? {
                if self.hull.contains(&step) {
                    break;
                }
                if lasts(FAR_REPEATS)? {
                    return Ok(Some(step));
                }
            }
        }
        Ok(None)
    }

    /// What one repeat adds on average, from one tree of a pump to another, if both meet the conditions.
    fn step(&self, pump: &Pump, times: [usize; 2]) -> Result<Option<Vector>, ProofError> {
        let trees = times.map(|times| pump.repeated(times));
        let steps =
            RECIPE_STEPS * (self.axes.len() * (trees[0].steps.len() + trees[1].steps.len())) as u64;
        if let Err(halt) = self.prover.budget.spend(steps) {
            return unless_stopped(halt).map(|_| None);
        }
        let ([from, to], repeats) =
            (trees.map(|tree| self.quantities.values_on(&tree)), BigInt::from(times[1] - times[0]));
        let average = |(to, from): (BigRational, BigRational)| (to - from) / &repeats;
        Ok(from?
            .zip(to?)
            .map(|(from, to)| vector(&Vec::from_iter(to.into_iter().zip(from).map(average)), 0)))
    }

    /// Tests a trend. A point far along it must come within the hull, as trees are found beyond the facets that keep it out.
    fn goes_on(&mut self, point: &[BigInt], trend: &[BigInt]) -> Result<bool, ProofError> {
        let last = self.axes.len();
        let is_long = point[ORDER] >= &point[last] * LONG_TREND;
        let tests = if is_long || !self.trends.postponed.contains(trend) { MOST_TESTS } else { 0 };
        let times = (&point[last] * FAR_VERTICES).div_ceil(&trend[ORDER]);
        let far = Vec::from_iter(point.iter().zip(trend).map(|(own, step)| own + step * &times));
        for _ in 0..tests {
            let Some(normal) =
                self.claims().into_iter().find(|normal| dot(normal, &far).is_negative())
            else {
                return Ok(true);
            };
            let mut moved = Vec::from_iter(normal.iter().map(|entry| entry * &far[last]));
            moved[last] -= dot(&normal, &far) + 1;
            match self.attempt(&moved, EFFORTS[1], false)? {
                Attempt::Fails(tree) => drop(self.add_with_pumps(&tree, &normal)?),
                Attempt::Proved(_) => return Ok(false),
                Attempt::Open(_) => break,
            }
        }
        self.trends.has_doubtful |= is_long;
        if !is_long {
            self.trends.tested.remove(trend);
            self.trends.postponed.insert(trend.to_vec());
        }
        Ok(is_long)
    }
}
