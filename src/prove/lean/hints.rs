//! Summaries as `Proof` in `text/Automata.lean` takes them: with the place of everything that its check needs.

use std::fmt::Write;

use num_bigint::BigUint;

use super::automata::Numbered;
use crate::prove::checker::{Summaries, Summary};
use crate::prove::tables::Cost;

/// The summaries in one row.
pub(super) const ROW: usize = 16;
/// A hint has one byte for the place of a bound or a root, and two for that of a summary.
pub(super) const MOST_PLACES: usize = 1 << 8;
pub(super) const MOST_SUMMARIES: usize = 1 << 16;

/// Summaries that have passed the checker, for these tables.
pub(super) struct Hinted<'a> {
    pub upper: &'a Numbered,
    pub lower: &'a Numbered,
    pub from: usize,
    pub summaries: &'a Summaries,
}

/// A case of the lower automaton that a step can end in, its bound there, and the two places that this follows from.
type Way = (usize, Cost, [usize; 2]);

/// Each case that has a bound, with that.
fn bounds(summary: &Summary) -> impl Iterator<Item = (usize, Cost)> {
    summary.bounds.iter().enumerate().filter_map(|(case, bound)| Some((case, (*bound)?)))
}

fn hint(list: &[Summary], case: usize, order: usize, ways: &[Way]) -> BigUint {
    let covering = |(place, summary): (usize, &Summary)| {
        let mut bytes = (place as u16).to_le_bytes().to_vec();
        for (case, bound) in bounds(summary) {
            bytes.extend(
                ways.iter().find(|way| way.0 == case && way.1 <= bound)?.2.map(|it| it as u8),
            );
        }
        Some(BigUint::from_bytes_le(&bytes))
    };
    let mut candidates =
        list.iter().enumerate().filter(|(_, it)| it.case == case && it.order >= order);
    candidates.find_map(covering).expect("the checker has found a cover")
}

pub(super) fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    format!("[{}]", Vec::from_iter(items.into_iter().map(|it| it.to_string())).join(", "))
}

impl Hinted<'_> {
    pub fn initial_hints(&self) -> String {
        let ways = Vec::from_iter(
            self.lower
                .tables
                .initial
                .iter()
                .enumerate()
                .map(|(place, &case)| (case, 0, [place, 0])),
        );
        list(
            self.upper
                .tables
                .initial
                .iter()
                .map(|&case| hint(&self.summaries.forests, case, 1, &ways)),
        )
    }

    pub fn branch(&self, branch: &Summary) -> String {
        let bounds =
            bounds(branch).map(|(case, bound)| format!("({}, {bound})", self.lower.branches[case]));
        format!(
            "⟨{}, {}, {}, [], []⟩",
            self.upper.branches[branch.case],
            branch.order,
            list(bounds)
        )
    }

    pub fn forest(&self, forest: &Summary) -> String {
        let (upper, lower) = (&self.upper.tables, &self.lower.tables);
        let ends = bounds(forest)
            .enumerate()
            .filter_map(|(place, (case, bound))| Some((bound + lower.tops[case]?, place)));
        let top = BigUint::from(ends.min().map_or(0, |(_, place)| place));
        let root = |&(case, cost): &(usize, Cost)| {
            let mut ways = Vec::new();
            for (own, (from, bound)) in bounds(forest).enumerate() {
                ways.extend(
                    lower.roots[from]
                        .iter()
                        .enumerate()
                        .map(|(place, it)| (it.0, bound + it.1 - cost, [own, place])),
                );
            }
            hint(&self.summaries.branches, case, forest.order, &ways)
        };
        let join = |branch: &Summary| {
            let Some(case) = upper.joined(forest.case, branch.case).next() else {
                return BigUint::ZERO;
            };
            let mut ways = Vec::new();
            for (own, left) in bounds(forest).enumerate() {
                for (other, right) in bounds(branch).enumerate() {
                    ways.extend(
                        lower
                            .joined(left.0, right.0)
                            .map(|to| (to, left.1 + right.1, [own, other])),
                    );
                }
            }
            hint(&self.summaries.forests, case, (forest.order + branch.order).min(self.from), &ways)
        };
        let bounds =
            bounds(forest).map(|(case, bound)| format!("({}, {bound})", self.lower.forests[case]));
        let mut text =
            format!("⟨{}, {}, {}", self.upper.forests[forest.case], forest.order, list(bounds));
        let roots = list([top].into_iter().chain(upper.roots[forest.case].iter().map(root)));
        let _ =
            write!(text, ",\n   {roots},\n   {}⟩", list(self.summaries.branches.iter().map(join)));
        text
    }
}
