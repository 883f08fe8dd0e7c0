//! The best linear bounds on one quantity in terms of others.
//!
//! Each tree is a point, with a coordinate for each quantity, and the bounds are the facets of the closed convex
//! [`hull`] of all points. That is approached from inside, starting with the small trees. Each facet so far is a claim. If
//! it is false, its counterexample is a new point, and may [`pump`] to a new direction. When all are proved, the hull
//! is the true one.

mod hull;
mod pump;

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use self::hull::{Hull, Vector, dot, negated, primitive};
use self::pump::{Pump, pumps};
use super::budget::{Budget, Halt, Limits};
use super::claim::{NoClaim, Quantities};
use super::error::ProofError;
use super::prover::{Attempt, Prover, unless_stopped};
use super::recipe::Recipe;
use super::scope::{Scope, number};
use super::search::Least;
use super::verdict::NO_TREES;
use crate::expression::Expression;
use crate::question::error::QuestionError;

/// The most quantities beside the first and `n`.
pub const MOST_OTHERS: usize = 3;
/// The steps that a facet gets at first, and then once all have had those. Last, those that are still open share the rest.
const EFFORTS: [u64; 2] = [30_000_000, 500_000_000];
/// About the steps of translating a claim, and of one quantity's part in one step of a recipe.
const CLAIM_STEPS: u64 = 5_000_000;
const RECIPE_STEPS: u64 = 150;
/// A guess at a direction is tested at this many more vertices.
const FAR_VERTICES: u32 = 200;
/// If that test is undecided, the guess is taken once counterexamples have grown to this order.
const LONG_TREND: u32 = 64;
/// The place of `n` in a vector.
const ORDER: usize = 1;
/// A larger counterexample is not pumped.
const LARGEST_PUMPED: u64 = 2000;
/// So many of a counterexample's pumps are followed far, to see if they give a direction.
const MOST_FOLLOWED: usize = 4;
/// A pump is followed by multiples of this, so that any short period in its values divides them.
const STRIDE: usize = 60;

const MAY_BE_WEAK: &str =
    "better bounds may hold: the limit of a trend among counterexamples was guessed at";

/// What [`bounds`] finds.
#[derive(Debug, Default)]
pub struct Bounds {
    /// Lower bounds come first.
    pub lines: Vec<BoundLine>,
    /// Why there may be other bounds, or better ones.
    pub halt: Option<Halt>,
    /// What else a reader must know.
    pub warning: Option<&'static str>,
}

/// One bound, which no tree is known to fail.
#[derive(Debug)]
pub struct BoundLine {
    /// As [`prove`](super::prove) takes it.
    pub claim: String,
    /// Otherwise it is undecided.
    pub is_proved: bool,
    /// `<=`, `>=` or `==`.
    pub relation: &'static str,
    /// The factor of the first quantity, which is on the left. Then those of `n` and the others, and the constant.
    pub coefficients: Vec<BigInt>,
}

/// Finds and proves the best linear bounds on the first of `quantities`, in terms of `n` and the others.
///
/// # Errors
/// If a quantity is outside the class of claims, or has no value for some tree.
///
/// # Panics
/// If there is no quantity.
pub fn bounds(scope: &Scope, quantities: &[String], limits: &Limits) -> Result<Bounds, ProofError> {
    if quantities.len() > 1 + MOST_OTHERS {
        return Err(ProofError::Quantities);
    }
    let texts = [&quantities[0], "n"].into_iter().chain(quantities[1..].iter().map(String::as_str));
    let axes = texts.map(number).collect::<Result<Vec<_>, _>>()?;
    let (conditions, budget) = (scope.parsed()?, Budget::new(limits));
    let mut prover = Prover::new(scope.from, &conditions, &budget);
    let quantities = match prover.translator().quantities(&conditions, &axes) {
        Ok(quantities) => quantities,
        Err(NoClaim::Error(error)) => return Err(error),
        Err(NoClaim::Halt(halt)) => {
            return Ok(Bounds { halt: Some(unless_stopped(halt)?), ..Bounds::default() });
        }
    };
    let mut finder = Finder {
        prover,
        hull: Hull::new(axes.len() + 1),
        axes,
        quantities,
        tried: BTreeMap::new(),
        found: Vec::new(),
        guessed: BTreeSet::new(),
        has_doubtful_direction: false,
    };
    finder.add_small_trees()?;
    finder.run()?;
    Ok(finder.result())
}

enum Standing {
    Proved,
    /// It had the effort at this place.
    Open(usize, Halt),
}

struct Finder<'a> {
    prover: Prover<'a>,
    /// The first quantity, `n`, and the others. A vector has one more entry, for the constant.
    axes: Vec<Expression>,
    quantities: Quantities,
    hull: Hull,
    tried: BTreeMap<Vector, Standing>,
    /// Each counterexample, and the direction of its best pump.
    found: Vec<Vector>,
    /// The trends among those that have been tested.
    guessed: BTreeSet<Vector>,
    has_doubtful_direction: bool,
}

/// A positive multiple of some fractions and `last`, in integers.
fn vector(values: &[BigRational], last: u8) -> Vector {
    let denominator = values.iter().fold(BigInt::one(), |all, value| all.lcm(value.denom()));
    values
        .iter()
        .map(|value| (value * &denominator).to_integer())
        .chain([&denominator * last])
        .collect()
}

/// The directions from `last` in which two earlier vectors are in line with it, and the order grows.
///
/// Some directions come from no one pump. Balanced double stars grow in two places at once, and spiders with ever more
/// and longer legs reach theirs only in the limit.
fn trends(earlier: &[Vector], last: &Vector) -> Vec<Vector> {
    let from = |earlier: &Vector| {
        primitive(last.iter().zip(earlier).map(|(to, from)| to - from).collect())
    };
    let smaller = BTreeSet::from_iter(
        earlier.iter().filter(|it| it[ORDER] < last[ORDER] && it.last() == last.last()),
    );
    let mut seen = BTreeSet::new();
    smaller.into_iter().map(from).filter(|direction| !seen.insert(direction.clone())).collect()
}

impl Finder<'_> {
    fn add_small_trees(&mut self) -> Result<(), ProofError> {
        let never = number("False")?;
        for small in self.prover.small_trees.iter().filter(|it| it.tree.order() >= self.prover.from)
        {
            if !self.prover.plain_value(&never, &small.tree)? {
                let value = |axis: &Expression| {
                    let no_value = |fault| QuestionError::NoValue {
                        expression: axis.clone(),
                        tree: small.tree.clone(),
                        fault,
                    };
                    let not_rational =
                        || ProofError::Outside(axis.mistake(None, "this is not rational"));
                    axis.exact(&small.tree).map_err(no_value)?.to_ratio().ok_or_else(not_rational)
                };
                self.hull
                    .add(&vector(&self.axes.iter().map(value).collect::<Result<Vec<_>, _>>()?, 1));
            }
        }
        Ok(())
    }

    /// The hull's equations and facets. An equation is solved for the first quantity if it can be, and else for the last.
    fn normals(&self) -> [Vec<Vector>; 2] {
        let count = self.axes.len();
        self.hull.normals(&Vec::from_iter([0].into_iter().chain((1..count).rev()).chain([count])))
    }

    /// The normals that must be proved for the hull to be the true one, the simplest first.
    fn claims(&self) -> Vec<Vector> {
        let [equations, mut facets] = self.normals();
        if equations.first().is_some_and(|equation| !equation[0].is_zero()) {
            facets.clear();
        }
        let mut all = Vec::from_iter(
            equations.iter().map(|it| negated(it)).chain(equations.clone()).chain(facets),
        );
        tiny_sort::stable::sort_by_key(&mut all, |normal| {
            normal[..self.axes.len()].iter().map(BigInt::abs).sum::<BigInt>()
        });
        all
    }

    fn run(&mut self) -> Result<(), ProofError> {
        let budget = self.prover.budget;
        loop {
            let next_effort = |normal: &Vector| match self.tried.get(normal) {
                None => Some(0),
                Some(&Standing::Open(effort, Halt::Work)) if effort < EFFORTS.len() => {
                    Some(effort + 1)
                }
                Some(_) => None,
            };
            let waiting = Vec::from_iter(
                self.claims().into_iter().filter_map(|it| Some((next_effort(&it)?, it))),
            );
            let Some((effort, normal)) = waiting.iter().min_by_key(|it| it.0).cloned() else {
                return Ok(());
            };
            if let Err(halt) = budget.spend(CLAIM_STEPS) {
                return unless_stopped(halt).map(drop);
            }
            let steps =
                EFFORTS.get(effort).copied().unwrap_or(budget.left() / (waiting.len() as u64 + 1));
            let standing = match self.attempt(&normal, steps, true)? {
                Attempt::Proved(_) => Standing::Proved,
                Attempt::Open(halt) => Standing::Open(effort, halt),
                Attempt::Fails(tree) => {
                    self.add_counterexample(&tree, &normal)?;
                    continue;
                }
            };
            self.tried.insert(normal, standing);
        }
    }

    /// Tries to prove that every tree is within a facet. With `is_least`, a counterexample is made as small as can be.
    fn attempt(
        &mut self,
        normal: &[BigInt],
        steps: u64,
        is_least: bool,
    ) -> Result<Attempt, ProofError> {
        // Every quantity is written, even times 0, so that each must have a value.
        let terms =
            self.axes.iter().zip(normal).map(|(axis, factor)| format!("{factor} * ({axis}) + "));
        let text =
            number(&format!("{}{} >= 0", String::from_iter(terms), normal[self.axes.len()]))?;
        let claim = match self.prover.translate(&text)? {
            Ok(claim) => claim,
            Err(halt) => return Ok(Attempt::Open(halt)),
        };
        let Prover { budget, from, .. } = self.prover;
        let (mut tree, open) = match budget.at_most(steps, || self.prover.attempt(&claim, from))? {
            (Attempt::Fails(tree), open) => (tree, open),
            (attempt, _) => return Ok(attempt),
        };
        if is_least {
            let known = Least { cleared: 0, tree: Some(tree) };
            tree = budget
                .at_most(steps, || self.prover.least(&open, known))?
                .tree
                .expect("one is known");
        }
        self.prover.confirm(&claim, &text, &tree)?;
        Ok(Attempt::Fails(tree))
    }

    fn add_counterexample(&mut self, tree: &Recipe, normal: &[BigInt]) -> Result<(), ProofError> {
        let point =
            vector(&self.quantities.values_on(tree)?.expect("a counterexample has values"), 1);
        let directions = self.directions(tree, normal)?;
        directions.iter().chain([&point]).for_each(|vector| self.hull.add(vector));
        for last in [&point].into_iter().chain(directions.first()) {
            for guess in trends(&self.found, last) {
                if self.guessed.insert(guess.clone()) && self.reaches_far(&point, &guess)? {
                    self.hull.add(&guess);
                }
            }
            self.found.push(last.clone());
        }
        Ok(())
    }

    /// The directions of a tree's best pumps. Those go furthest beyond a facet for each vertex that they add.
    fn directions(&self, tree: &Recipe, normal: &[BigInt]) -> Result<Vec<Vector>, ProofError> {
        let pumps = if tree.order() <= LARGEST_PUMPED { pumps(tree) } else { Vec::new() };
        let mut promising = Vec::new();
        for pump in &pumps {
            if let Some(step) =
                self.step(pump, [2, 8])?.filter(|step| dot(normal, step).is_negative())
            {
                promising.push((BigRational::new(dot(normal, &step), step[ORDER].clone()), pump));
            }
        }
        tiny_sort::stable::sort_by(&mut promising, |left, right| left.0.cmp(&right.0));
        let (far, mut directions) = (STRIDE * (1 + tree.order() as usize / STRIDE), Vec::new());
        for (_, pump) in promising.into_iter().take(MOST_FOLLOWED) {
            let (first, second) =
                (self.step(pump, [far, 2 * far])?, self.step(pump, [2 * far, 3 * far])?);
            directions.extend(first.filter(|first| Some(first) == second.as_ref()));
        }
        Ok(directions)
    }

    /// Tests a guess at a direction. Far along it there is a point, and some tree must be as far beyond each facet as that.
    fn reaches_far(&mut self, point: &[BigInt], direction: &[BigInt]) -> Result<bool, ProofError> {
        let (last, mut is_in_doubt) = (self.axes.len(), false);
        let times = (&point[last] * FAR_VERTICES).div_ceil(&direction[ORDER]);
        let far =
            Vec::from_iter(point.iter().zip(direction).map(|(own, step)| own + step * &times));
        for normal in self.claims().into_iter().filter(|normal| dot(normal, &far).is_negative()) {
            let mut moved = Vec::from_iter(normal.iter().map(|entry| entry * &far[last]));
            moved[last] -= dot(&normal, &far) + 1;
            match self.attempt(&moved, EFFORTS[1], false)? {
                Attempt::Fails(_) => {}
                Attempt::Open(_) if point[ORDER] >= &point[last] * LONG_TREND => is_in_doubt = true,
                _ => return Ok(false),
            }
        }
        self.has_doubtful_direction |= is_in_doubt;
        Ok(true)
    }

    /// The direction from one tree of a pump to another, if both meet the conditions.
    fn step(&self, pump: &Pump, times: [usize; 2]) -> Result<Option<Vector>, ProofError> {
        let trees = times.map(|times| pump.repeated(times));
        let steps =
            RECIPE_STEPS * (self.axes.len() * (trees[0].steps.len() + trees[1].steps.len())) as u64;
        if let Err(halt) = self.prover.budget.spend(steps) {
            return unless_stopped(halt).map(|_| None);
        }
        let [from, to] = trees.map(|tree| self.quantities.values_on(&tree));
        Ok(from?.zip(to?).map(|(from, to)| {
            let repeats = BigInt::from(times[1] - times[0]);
            vector(&Vec::from_iter(to.iter().zip(from).map(|(to, from)| (to - from) / &repeats)), 0)
        }))
    }

    fn result(&self) -> Bounds {
        let is_proved = |normal: &Vector| matches!(self.tried.get(normal), Some(Standing::Proved));
        let halt = self.claims().iter().find_map(|normal| match self.tried.get(normal) {
            Some(Standing::Proved) => None,
            Some(&Standing::Open(_, halt)) => Some(halt),
            None => Some(Halt::Work),
        });
        let [equations, mut facets] = self.normals();
        if equations.len() > self.axes.len() {
            return Bounds { lines: Vec::new(), halt, warning: halt.is_none().then_some(NO_TREES) };
        }
        // The facets that were never tried are no more than the edge of what has been seen.
        facets.retain(|normal| self.tried.contains_key(normal));
        tiny_sort::stable::sort_by_key(&mut facets, |normal| {
            (normal[0].is_negative(), normal[0].abs(), normal.clone())
        });
        let identities = equations
            .iter()
            .filter(|it| self.tried.contains_key(*it) && self.tried.contains_key(&negated(it)));
        let identities = identities.map(|it| (it, true, is_proved(it) && is_proved(&negated(it))));
        let all = identities
            .chain(facets.iter().map(|it| (it, false, is_proved(it))))
            .filter(|it| !it.0[0].is_zero());
        let lines = all
            .map(|(normal, is_identity, is_proved)| self.line(normal, is_identity, is_proved))
            .collect();
        Bounds { lines, halt, warning: self.has_doubtful_direction.then_some(MAY_BE_WEAK) }
    }

    fn line(&self, normal: &[BigInt], is_identity: bool, is_proved: bool) -> BoundLine {
        let (relation, mut coefficients) = match normal[0].is_positive() {
            true => (if is_identity { "==" } else { ">=" }, negated(normal)),
            false => ("<=", normal.to_vec()),
        };
        coefficients[0] = normal[0].abs();
        let names = Vec::from_iter(self.axes.iter().map(operand).chain([String::new()]));
        let claim = format!(
            "{} {relation} {}",
            sum(&coefficients[..1], &names),
            sum(&coefficients[1..], &names[1..])
        );
        BoundLine { claim, is_proved, relation, coefficients }
    }
}

/// A quantity's text on one line, in brackets unless it is a name or a call.
fn operand(quantity: &Expression) -> String {
    let text = Vec::from_iter(quantity.to_string().split_whitespace()).join(" ");
    if quantity.is_operand() { text } else { format!("({text})") }
}

/// The text of a sum, in which the constant has an empty name.
fn sum(factors: &[BigInt], names: &[String]) -> String {
    let mut text = String::new();
    for (factor, name) in factors.iter().zip(names).filter(|(factor, _)| !factor.is_zero()) {
        text += match (text.is_empty(), factor.is_negative()) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        text += &match factor.abs() {
            size if name.is_empty() => size.to_string(),
            size if size.is_one() => name.clone(),
            size => format!("{size} * {name}"),
        };
    }
    if text.is_empty() { "0".to_owned() } else { text }
}
