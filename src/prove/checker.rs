//! The check that every proof must pass. It takes nothing from the search on trust, and needs only [`Tables`].
//!
//! An [`Inequality`] says: on every tree of order `from` or more, for each run of `upper` there is a run of `lower` that
//! costs no more. Its proof is two lists of summaries, one of forests and one of branches.
//!
//! A summary *describes* a run of `upper` on a forest or a branch, if:
//! - the run ends in the summary's `case`;
//! - the summary's `order` is at least the lesser of `from` and the number of vertices, where a forest counts its parent;
//! - for each case of `lower` that has a bound, a run of `lower` ends there and costs at most that much more.
//!
//! [`check`] verifies the three steps of an induction, by which every run is described by a summary in the lists. Then it
//! verifies that each summary of a forest gives what the inequality says, once the top vertex is put on.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use serde::Serialize;

use super::tables::{Cost, Costs, Overflow, Tables, add};
use crate::system::pool;

#[derive(Clone, Debug, Serialize)]
pub(super) struct Inequality {
    pub upper: Tables,
    pub lower: Tables,
    pub from: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(super) struct Summary {
    pub case: usize,
    pub order: usize,
    pub bounds: Costs,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Summaries {
    pub forests: Vec<Summary>,
    pub branches: Vec<Summary>,
}

/// An inequality with summaries that prove it. Only [`check`] makes one.
#[derive(Debug, Serialize)]
pub(super) struct Checked {
    #[serde(flatten)]
    inequality: Inequality,
    #[serde(flatten)]
    summaries: Summaries,
}

impl Checked {
    pub fn parts(&self) -> (&Inequality, &Summaries) {
        (&self.inequality, &self.summaries)
    }
}

/// The part of a proof that is wrong.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Flaw {
    Shape,
    Empty,
    Root,
    Join,
    Top,
    Overflow,
    /// The check was not finished.
    Stopped,
}

impl From<Overflow> for Flaw {
    fn from(_: Overflow) -> Self {
        Self::Overflow
    }
}

pub(super) fn check(
    inequality: Inequality,
    summaries: Summaries,
    stop: &AtomicBool,
) -> Result<Checked, Flaw> {
    let (Inequality { upper, lower, from }, Summaries { forests, branches }) =
        (&inequality, &summaries);
    let forests_by_case = by_case(forests, upper.forest_cases(), lower.forest_cases())?;
    let branches_by_case = by_case(branches, upper.branch_cases, lower.branch_cases)?;
    for &case in &upper.initial {
        require(is_covered(&forests_by_case[case], 1, &lower.empty_costs()), Flaw::Empty)?;
    }
    pool::try_for_each(forests.iter(), |forest| {
        require(!stop.load(Relaxed), Flaw::Stopped)?;
        for &(case, cost) in &upper.roots[forest.case] {
            let bounds = less(lower.root_costs(&forest.bounds)?, cost)?;
            require(is_covered(&branches_by_case[case], forest.order, &bounds), Flaw::Root)?;
        }
        for &(branch_case, case) in &upper.joins[forest.case] {
            for branch in &branches_by_case[branch_case as usize] {
                let order = forest.order.saturating_add(branch.order).min(*from);
                let bounds = lower.join_costs(&forest.bounds, &branch.bounds)?;
                require(is_covered(&forests_by_case[case as usize], order, &bounds), Flaw::Join)?;
            }
        }
        if let Some(cost) = upper.tops[forest.case].filter(|_| forest.order >= *from) {
            require(lower.top_cost(&forest.bounds)?.is_some_and(|bound| bound <= cost), Flaw::Top)?;
        }
        Ok::<(), Flaw>(())
    })?;
    Ok(Checked { inequality, summaries })
}

fn require(holds: bool, flaw: Flaw) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(flaw) }
}

fn by_case(summaries: &[Summary], cases: usize, bounds: usize) -> Result<Vec<Vec<&Summary>>, Flaw> {
    let mut lists = vec![Vec::new(); cases];
    for summary in summaries {
        require(summary.case < cases && summary.bounds.len() == bounds, Flaw::Shape)?;
        lists[summary.case].push(summary);
    }
    Ok(lists)
}

/// Whether one of the summaries describes every run that this order and these bounds do.
fn is_covered(summaries: &[&Summary], order: usize, bounds: &[Option<Cost>]) -> bool {
    let follows = |(weaker, own): (&Option<Cost>, &Option<Cost>)| {
        weaker.is_none_or(|weaker| own.is_some_and(|own| own <= weaker))
    };
    summaries.iter().any(|it| it.order >= order && it.bounds.iter().zip(bounds).all(follows))
}

/// The bounds, once the run of `upper` has paid `cost`.
fn less(bounds: Costs, cost: Cost) -> Result<Costs, Overflow> {
    let negated = cost.checked_neg().ok_or(Overflow)?;
    bounds.into_iter().map(|bound| bound.map(|bound| add(bound, negated)).transpose()).collect()
}
