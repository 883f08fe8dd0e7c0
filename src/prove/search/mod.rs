//! Looking for a proof of an obligation, or for a tree that fails it. Nothing here is trusted: summaries go to the
//! [`checker`](super::checker), and trees are evaluated.
//!
//! A [`closure`] has one way to keep its [`list`]s finite. If that is too coarse, it ends with a tree that only seems to
//! fail. So the ways are in *ladders*, from coarse to fine, and the ladders take turns.

mod closure;
mod list;
mod ties;

use std::sync::Arc;

use self::closure::{Closure, Progress, Simplification};
use super::budget::{Budget, Halt};
use super::checker::Summaries;
use super::claim::{Bound, Obligation};
use super::recipe::{LARGEST_TREE, Recipe};
use super::tables::{Cost, Tables};

/// The width of each rung, in units of the largest factor.
const WIDTHS: [Cost; 12] = [1, 2, 3, 4, 6, 10, 16, 32, 64, 128, 1024, 1 << 20];
/// The most runs that are averaged, and the most cases of forests times those of branches that this may make.
const MOST_COPIES: usize = 7;
const MOST_AVERAGED_PAIRS: f64 = 1e6;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Behind,
    /// With so many runs of the lower automaton averaged.
    Above(usize),
    CatchUp,
}

impl Kind {
    fn all_for(lower: &Tables) -> impl Iterator<Item = Self> {
        let multisets = |cases: usize, copies| {
            (1..=copies).fold(1.0, |all, k| all * (cases + k - 1) as f64 / k as f64)
        };
        let is_small = move |&copies: &usize| {
            copies == 1
                || multisets(lower.forest_cases(), copies) * multisets(lower.branch_cases, copies)
                    <= MOST_AVERAGED_PAIRS
        };
        let others =
            [Self::CatchUp].into_iter().chain((1..=MOST_COPIES).filter(is_small).map(Self::Above));
        // With one case there is nothing to forget.
        [Self::Behind].into_iter().chain(others.filter(|_| lower.forest_cases() > 1))
    }

    fn copies(self) -> usize {
        if let Self::Above(copies) = self { copies } else { 1 }
    }

    /// The steps that the others have before it starts. Most proofs need only the first.
    fn delay(self) -> u64 {
        match self {
            Self::Behind => 0,
            Self::CatchUp | Self::Above(..=2) => 2_000_000,
            Self::Above(copies) => 20_000_000 * copies as u64,
        }
    }
}

pub(super) enum Outcome {
    /// They should prove an [inequality](Bound::inequality) of the obligation's bound at this place.
    Summaries {
        bound: usize,
        copies: usize,
        summaries: Summaries,
    },
    Fails(Recipe),
}

/// One kind of search for one bound.
struct Ladder<'a> {
    kind: Kind,
    /// The places of its obligation, and of the bound in that.
    obligation: usize,
    place: usize,
    bound: &'a Bound,
    rung: usize,
    closure: Option<Closure>,
    /// The steps that it has had, or is taken to have had.
    steps: u64,
}

impl Ladder<'_> {
    fn start(&self, from: usize, budget: &Budget) -> Result<Closure, Halt> {
        let Bound { upper, unit, .. } = self.bound;
        let (width, copies) = (WIDTHS[self.rung] * unit, self.kind.copies());
        let slack = upper.tops.iter().flatten().fold(0, |most, &top| top.max(most));
        let simplification = match self.kind {
            Kind::Behind => Simplification::ForgetBehind(width),
            Kind::Above(_) => Simplification::ForgetAbove(copies as Cost * slack + width - unit),
            Kind::CatchUp => Simplification::CatchUp(width),
        };
        Ok(Closure::new(self.bound.inequality(copies, from, budget)?.into(), simplification, None))
    }

    fn climb(&mut self) {
        (self.rung, self.closure) = (self.rung + 1, None);
    }
}

/// The searches for all of a claim's obligations.
pub(super) struct Searches<'a> {
    obligations: &'a [Obligation],
    from: usize,
    ladders: Vec<Ladder<'a>>,
}

impl<'a> Searches<'a> {
    pub fn new(obligations: &'a [Obligation], from: usize) -> Self {
        let mut ladders = Vec::new();
        for (obligation, Obligation { bounds }) in obligations.iter().enumerate() {
            for (place, bound) in bounds.iter().enumerate() {
                let ladder = |kind: Kind| Ladder {
                    kind,
                    obligation,
                    place,
                    bound,
                    rung: 0,
                    closure: None,
                    steps: kind.delay(),
                };
                ladders.extend(Kind::all_for(&bound.lower).map(ladder));
            }
        }
        Self { obligations, from, ladders }
    }

    /// Keeps to the searches that take one run of the lower automaton at a time.
    pub fn without_averages(mut self) -> Self {
        self.ladders.retain(|ladder| ladder.kind.copies() == 1);
        self
    }

    /// Works until one more obligation is settled, and returns that with its place.
    pub fn next(&mut self, budget: &Budget) -> Result<(usize, Outcome), Halt> {
        let mut last_halt = Halt::Exhausted;
        loop {
            self.ladders.retain(|ladder| ladder.rung < WIDTHS.len());
            let bytes = |ladder: &Ladder| ladder.closure.as_ref().map_or(0, Closure::bytes);
            if let Err(halt) = budget.holds(self.ladders.iter().map(bytes).sum()) {
                self.ladders
                    .iter_mut()
                    .max_by_key(|ladder| bytes(ladder))
                    .into_iter()
                    .for_each(|it| it.rung = WIDTHS.len());
                last_halt = halt;
                continue;
            }
            let place = (0..self.ladders.len())
                .min_by_key(|&it| self.ladders[it].steps)
                .ok_or(last_halt)?;
            match self.advance(place, budget) {
                Ok(Some(outcome)) => {
                    let settled = self.ladders[place].obligation;
                    self.ladders.retain(|ladder| ladder.obligation != settled);
                    return Ok((settled, outcome));
                }
                Ok(None) => {}
                Err(halt @ (Halt::Work | Halt::HugeTree | Halt::Stopped)) => return Err(halt),
                Err(halt) => (self.ladders[place].rung, last_halt) = (WIDTHS.len(), halt),
            }
        }
    }

    fn advance(&mut self, place: usize, budget: &Budget) -> Result<Option<Outcome>, Halt> {
        let (ladder, mut steps) = (&mut self.ladders[place], 0);
        if ladder.closure.is_none() {
            let before = budget.left();
            ladder.closure = Some(ladder.start(self.from, budget)?);
            ladder.steps += before - budget.left();
        }
        let closure = ladder.closure.as_mut().expect("it has been started");
        let progress = closure.advance(&mut steps);
        // The more rungs have failed, the less likely is the next to do better.
        ladder.steps += steps * (1 + ladder.rung as u64);
        budget.spend(steps)?;
        match progress {
            Progress::Going => return Ok(None),
            Progress::Closed if ladder.kind != Kind::CatchUp => {
                let (bound, copies) = (ladder.place, ladder.kind.copies());
                return Ok(Some(Outcome::Summaries {
                    bound,
                    copies,
                    summaries: closure.summaries(),
                }));
            }
            Progress::Suspects(trees) => {
                if let Some(tree) = first_failing(&self.obligations[ladder.obligation], trees)? {
                    return Ok(Some(Outcome::Fails(tree)));
                }
            }
            Progress::Closed | Progress::Ended => {}
        }
        ladder.climb();
        Ok(None)
    }
}

fn first_failing(obligation: &Obligation, trees: Vec<Recipe>) -> Result<Option<Recipe>, Halt> {
    match trees.into_iter().find(|tree| obligation.holds_on(tree) == Ok(false)) {
        Some(tree) if tree.order() > LARGEST_TREE => Err(Halt::HugeTree),
        found => Ok(found),
    }
}

/// What is known of the least tree that fails an obligation.
pub(super) struct Least {
    /// No tree fails up to this order.
    pub cleared: u64,
    pub tree: Option<Recipe>,
}

/// Looks for the least tree that fails, up to order `last`. What it has found stands if it is halted.
///
/// Forgetting only adds trees that seem to fail. So if the first that does so really fails, it is the least.
pub(super) fn least(
    obligation: &Obligation,
    from: usize,
    last: u64,
    least: &mut Least,
    budget: &Budget,
) -> Result<(), Halt> {
    let [bound] = &obligation.bounds[..] else {
        return ties::search(obligation, from, last, least, budget);
    };
    let inequality = Arc::new(bound.inequality(1, from, budget)?);
    for width in WIDTHS {
        let mut closure = Closure::new(
            inequality.clone(),
            Simplification::ForgetBehind(width * bound.unit),
            Some(last),
        );
        let suspects = loop {
            let mut steps = 0;
            match closure.advance(&mut steps) {
                Progress::Going => least.cleared = least.cleared.max(closure.order() - 1),
                Progress::Suspects(trees) => break trees,
                Progress::Closed | Progress::Ended => {
                    least.cleared = last;
                    return Ok(());
                }
            }
            budget.spend(steps)?;
            budget.holds(closure.bytes())?;
        };
        least.tree = first_failing(obligation, suspects)?;
        if least.tree.is_some() {
            return Ok(());
        }
    }
    Err(Halt::Exhausted)
}
