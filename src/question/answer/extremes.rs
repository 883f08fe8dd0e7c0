//! The finished answer of `extremes`, made from the [leaders](super::leaders) of each group.

use num_bigint::BigUint;

use super::groups::SortedGroups;
use super::leaders::{Leaders, Wanted};
use super::reals::rank;
use super::shown::ShownValues;
use crate::question::error::QuestionError;
use crate::question::limits::MOST_LISTED;
use crate::tree::Tree;
use crate::value::Value;
use crate::value::report::report_apart;

/// The least or the greatest value of an expression. See [`Questions`](crate::Questions) for an example.
///
/// `N` is [`BigUint`] if it was [calculated](crate::Questions::calculate_top).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extreme<N = u64> {
    /// The value.
    pub value: Value,
    /// How many trees have the value.
    pub ties: N,
    /// The first tree with the value in canonical order, or each such tree in turn if all are asked for.
    pub tree: Tree,
}

/// The extremes of one group of trees.
pub struct ExtremesRow {
    /// The value of the expression that the trees are grouped by, if any.
    pub group: Option<Value>,
    /// The least values and the greatest, the most extreme first. Each has its tree's shown values.
    pub ends: [Vec<(Extreme<BigUint>, Vec<Value>)>; 2],
}

impl ExtremesRow {
    /// The row without its shown values, and with its numbers of ties in another type.
    pub(in crate::question) fn into_lists<N>(
        self,
        count: fn(BigUint) -> N,
    ) -> (Option<Value>, [Vec<Extreme<N>>; 2]) {
        let entry = |(Extreme { value, ties, tree }, _)| Extreme { value, ties: count(ties), tree };
        (self.group, self.ends.map(|end| end.into_iter().map(entry).collect()))
    }

    /// The group, and its least and greatest value. The row must be enumerated, with one value at each end.
    pub(in crate::question) fn into_bounds(self) -> (Option<Value>, [Extreme; 2]) {
        let (group, ends) = self.into_lists(enumerated);
        (group, ends.map(|mut end| end.swap_remove(0)))
    }
}

/// Narrows a number of ties that were counted one by one, and so fit in 64 bits.
pub(in crate::question) fn enumerated(ties: BigUint) -> u64 {
    ties.try_into().expect("no run goes through 2^64 trees")
}

pub(in crate::question) fn finish_rows(
    groups: SortedGroups<[Leaders; 2]>,
    wanted: Wanted,
    shown: &ShownValues,
) -> Result<Vec<ExtremesRow>, QuestionError> {
    groups.map(|(mut group, leaders)| finish_row(group.pop(), leaders, wanted, shown)).collect()
}

/// Turns a group's leaders into values that print differently, and gives each of their trees an entry.
fn finish_row(
    group: Option<Value>,
    [least, greatest]: [Leaders; 2],
    wanted: Wanted,
    shown: &ShownValues,
) -> Result<ExtremesRow, QuestionError> {
    let places = [least.finish()?, greatest.finish()?];
    let numbers = Vec::from_iter(places.iter().flatten().map(|place| place.value.clone()));
    let ranking = rank(&numbers, false)?;
    let (values, mut ranks) = (report_apart(&ranking.classes)?, ranking.ranks.into_iter());
    let mut ends = [Vec::new(), Vec::new()];
    for (end, places) in ends.iter_mut().zip(places) {
        for (place, rank) in places.into_iter().zip(&mut ranks) {
            if wanted.all_trees && place.ties > u128::from(MOST_LISTED) {
                return Err(QuestionError::TooManyTies);
            }
            let ties = BigUint::from_bytes_le(&place.ties.to_le_bytes());
            for tree in place.trees {
                let shown = shown.of(&tree)?;
                end.push((
                    Extreme { value: values[rank].clone(), ties: ties.clone(), tree },
                    shown,
                ));
            }
        }
    }
    Ok(ExtremesRow { group, ends })
}
