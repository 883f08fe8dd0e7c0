//! What a saved file says of the work for one order.

use std::ops::Range;

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use crate::request::as_text;
use crate::value::rough::TOLERANCE_WARNING;

/// This release.
pub(super) const RELEASE: &str = env!("CARGO_PKG_VERSION");
/// The release that wrote format version 1, which did not name itself. It compared reals as doubles.
const FIRST_RELEASE: &str = "0.1.0";

/// The work for one order. Its positions are ranks, or for collisions, places of values.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Part {
    pub order: usize,
    /// The whole family has the positions below this.
    #[serde(with = "as_text")]
    pub total: BigUint,
    #[serde(with = "as_text")]
    pub start: BigUint,
    /// The rows are the answer for the positions from `start` up to this one.
    #[serde(with = "as_text")]
    pub next: BigUint,
    #[serde(with = "as_text")]
    pub end: BigUint,
    /// The releases that have done the work, in turn.
    #[serde(default = "first_release")]
    pub(super) releases: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub caveats: Vec<Caveat>,
    /// Whether the rows were calculated, in which case they are for the whole family.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub calculated: bool,
    /// Whether there are conditions, and no tree so far has met them, in this part or an earlier one.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub no_tree_meets_where: bool,
    /// How many rows the part has, and where in the file they are.
    #[serde(skip)]
    pub(super) rows: u64,
    #[serde(skip)]
    pub(super) bytes: Range<u64>,
}

fn first_release() -> Vec<String> {
    vec![FIRST_RELEASE.to_owned()]
}

impl Part {
    /// A part for some of `total` positions, none of which is done.
    pub fn new(order: usize, Range { start, end }: Range<BigUint>, total: BigUint) -> Self {
        let (releases, caveats) = Default::default();
        Self {
            order,
            total,
            next: start.clone(),
            start,
            end,
            releases,
            caveats,
            calculated: false,
            no_tree_meets_where: false,
            rows: 0,
            bytes: 0..0,
        }
    }

    /// Records that this release has done more positions, after which the answer has these caveats.
    pub fn advance(
        &mut self,
        positions: impl Into<BigUint>,
        caveats: impl Iterator<Item = Caveat>,
    ) {
        self.next += positions.into();
        if self.releases.last().is_none_or(|last| last != RELEASE) {
            self.releases.push(RELEASE.to_owned());
        }
        self.caveats = caveats.collect();
        tiny_sort::stable::sort(&mut self.caveats);
        self.caveats.dedup();
    }

    /// The first release that did some of the work, if that came before 0.3.0.
    pub fn early_release(&self) -> Option<&str> {
        self.releases.iter().map(String::as_str).find(|&it| it == FIRST_RELEASE || it == "0.2.0")
    }

    /// Whether the rows were written by a release that compared reals as doubles.
    pub(super) fn has_inexact_reals(&self) -> bool {
        self.releases.last().is_some_and(|last| last == FIRST_RELEASE)
    }
}

/// Something that the user must be told of an answer, whenever it is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Caveat {
    Tolerance,
    UncheckedTies,
    CorrectedTies,
}

impl Caveat {
    pub fn message(self) -> &'static str {
        match self {
            Self::Tolerance => TOLERANCE_WARNING,
            Self::UncheckedTies => {
                "release 0.1.0 saved near ties of reals that cannot be settled from the file: it compared \
                 only doubles. For exact ties, run the question again with a new file"
            }
            Self::CorrectedTies => {
                "release 0.1.0 saved near ties of reals that were not true ties: its trees were compared \
                 again, and this answer is exact"
            }
        }
    }
}

/// One row of a part.
#[derive(Clone, Copy)]
pub(crate) struct SavedRow<'a> {
    pub cells: &'a [&'a str],
    /// Whether the release that wrote the row compared reals as doubles.
    pub has_inexact_reals: bool,
}
