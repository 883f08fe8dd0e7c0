//! An answer with a row for each value of some expressions.

use std::collections::hash_map::Entry;
use std::io;

use rustc_hash::FxHashMap;

use super::grouping::{Grouping, KeyPart};
use super::reals::{NumberedReals, rank};
use crate::question::error::QuestionError;
use crate::save::{Caveat, SavedRow};
use crate::value::decimal::{USUAL_DIGITS, as_printed, shortest, split};
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::{self, Word};
use crate::value::real::Real;
use crate::value::report::report_apart;
use crate::value::{Type, Value};

/// The most words that all keys may have, counting each term of a sequence.
const MOST_WORDS: usize = 100_000_000;
/// A worker hands its groups to the sink when it has more than this many.
const MOST_GROUPS_PER_WORKER: usize = 50_000;

/// The data that an answer keeps for one group, such as its number of trees.
pub(in crate::question) trait Join {
    /// An answer with more groups is refused as too large.
    const MOST_GROUPS: usize;

    /// Adds the data of other trees of the same group.
    fn join(&mut self, other: Self) -> Result<(), Fault>;
}

pub(in crate::question) type ByKey<T> = FxHashMap<Box<[Word]>, T>;

/// If a worker has too many `groups`, moves them to its unit's `result`, which must be empty.
pub(in crate::question) fn hand_over<T>(groups: &mut ByKey<T>, result: &mut ByKey<T>) {
    if groups.len() > MOST_GROUPS_PER_WORKER {
        std::mem::swap(groups, result);
    }
}

/// The groups so far, by their keys.
pub(in crate::question) struct Groups<'a, T> {
    grouping: &'a Grouping,
    by_key: ByKey<T>,
    /// The total length of the keys.
    words: usize,
    /// Set if a saved key may stand for several, since an early release cut reals to 12 digits.
    pub caveat: Option<Caveat>,
}

/// The finished rows, ascending. A row's integers stay in its key until the row is read, which takes less
/// memory.
pub(crate) struct SortedGroups<T> {
    rows: std::vec::IntoIter<(Box<[Word]>, T)>,
    /// For each part of a key: its type, and if it holds ranks instead of values, the value of each rank.
    parts: Vec<(Type, Option<Vec<Value>>)>,
    /// Set if the tolerance has joined rows.
    pub caveat: Option<Caveat>,
}

impl<'a, T: Join> Groups<'a, T> {
    pub fn new(grouping: &'a Grouping) -> Self {
        Self { grouping, by_key: ByKey::default(), words: 0, caveat: None }
    }

    pub fn add(
        &mut self,
        groups: impl IntoIterator<Item = (Box<[Word]>, T)>,
    ) -> Result<(), QuestionError> {
        let too_large = |what, limit| Err(QuestionError::TooLarge { what, limit });
        for (key, group) in groups {
            match self.by_key.entry(key) {
                Entry::Occupied(mut known) => known.get_mut().join(group)?,
                Entry::Vacant(new) => {
                    self.words += new.key().len();
                    new.insert(group);
                }
            }
            if self.by_key.len() > T::MOST_GROUPS {
                return too_large("rows", T::MOST_GROUPS);
            }
            if self.words > MOST_WORDS {
                return too_large("numbers", MOST_WORDS);
            }
        }
        match self.grouping.reals().map(NumberedReals::len).any(|reals| reals > T::MOST_GROUPS) {
            true => too_large("different reals", T::MOST_GROUPS),
            false => Ok(()),
        }
    }

    /// Each group with its key, in no special order.
    pub fn iter(&self) -> impl Iterator<Item = (&[Word], &T)> {
        self.by_key.iter().map(|(key, group)| (&key[..], group))
    }

    pub fn into_map(self) -> ByKey<T> {
        self.by_key
    }

    /// The cells that stand for a key in a saved row.
    pub fn cells(&self, key: &[Word]) -> io::Result<Vec<String>> {
        self.grouping.values(key).map(|value| value.to_saved().map_err(io::Error::other)).collect()
    }

    /// Joins a saved group, whose key is in the cells of `row`. Returns false if the key is malformed, or
    /// `group` is `None`.
    pub fn add_saved(&mut self, row: SavedRow, group: Option<T>) -> Result<bool, QuestionError> {
        let Some((key, group)) = self.grouping.read_key(row.cells).zip(group) else {
            return Ok(false);
        };
        let may_be_cut = |cell: &&str| {
            let digits = split(cell)
                .filter(|_| cell.contains('e'))
                .map(|(digits, _)| digits.magnitude().to_string());
            digits.is_some_and(|digits| digits.len() >= USUAL_DIGITS)
        };
        if row.has_inexact_reals && row.cells.iter().any(may_be_cut) {
            self.caveat = Some(Caveat::UncheckedTies);
        }
        self.add([(key, group)]).map(|()| true)
    }

    /// Sorts the groups, and joins those whose reals are equal.
    pub fn finish(self) -> Result<SortedGroups<T>, QuestionError> {
        let (grouping, mut rows) = (self.grouping, Vec::from_iter(self.by_key));
        let (mut parts, mut all_ranks, mut caveat) = (Vec::new(), Vec::new(), None);
        for (index, part) in grouping.0.iter().enumerate() {
            let words = || rows.iter().filter_map(|(key, _)| grouping.split(key).nth(index));
            let has_reals =
                part.kind.is_real() || part.kind == Type::Integer && !words().all(key::is_integer);
            let ranked =
                has_reals.then(|| rank_part(part, &mut words(), &mut caveat)).transpose()?;
            let (ranks, values) = ranked.unzip();
            all_ranks.push(ranks);
            parts.push((part.kind, values));
        }
        if all_ranks.iter().any(Option::is_some) {
            for (row, (key, _)) in rows.iter_mut().enumerate() {
                let mut ranked = Vec::new();
                for (words, ranks) in grouping.split(key).zip(&all_ranks) {
                    ranked
                        .extend_from_slice(ranks.as_ref().map_or(words, |ranks| &ranks[row..=row]));
                }
                *key = ranked.into();
            }
        }
        rows.sort_unstable_by(|left, right| left.0.cmp(&right.0));
        let mut joined = Vec::<(Box<[Word]>, T)>::with_capacity(rows.len());
        for (key, group) in rows {
            match joined.last_mut().filter(|last| last.0 == key) {
                Some((_, earlier)) => earlier.join(group)?,
                None => joined.push((key, group)),
            }
        }
        Ok(SortedGroups { rows: joined.into_iter(), parts, caveat })
    }
}

/// Ranks the values of one part of the keys. `rows` gives that part's words in each row. Returns each row's
/// rank, and each rank's value.
fn rank_part(
    part: &KeyPart,
    rows: &mut dyn Iterator<Item = &[Word]>,
    caveat: &mut Option<Caveat>,
) -> Result<(Vec<Word>, Vec<Value>), Fault> {
    let (mut index_of, mut distinct) = (FxHashMap::default(), Vec::<Exact>::new());
    let mut intern = |words| {
        *index_of.entry(words).or_insert_with(|| {
            distinct.push(part.value(words));
            distinct.len() - 1
        })
    };
    let rows = Vec::from_iter(rows.map(&mut intern));
    if part.kind == Type::Real && part.reals.is_none() {
        read_as_decimals(&mut distinct);
    }
    let ranking = rank(&distinct, part.reals.is_some() || part.kind == Type::Integer)?;
    *caveat = caveat.or(ranking.used_tolerance.then_some(Caveat::Tolerance));
    Ok((
        rows.into_iter().map(|index| ranking.ranks[index] as Word).collect(),
        report_apart(&ranking.classes)?,
    ))
}

/// In the key of a rounded real, a double stands for its shortest decimal. This replaces each double by that
/// decimal wherever the difference could matter: beside fractions, or if the double has more digits than are
/// printed.
fn read_as_decimals(numbers: &mut [Exact]) {
    let has_fractions = numbers.iter().any(|number| number.kind() != Type::Rough);
    for number in numbers {
        if let Exact::Rough(double) = *number
            && (has_fractions || as_printed(double) != double)
        {
            *number = Exact::Real(Real::ratio(shortest(double)));
        }
    }
}

impl<T> Iterator for SortedGroups<T> {
    type Item = (Vec<Value>, T);

    fn next(&mut self) -> Option<Self::Item> {
        let (key, group) = self.rows.next()?;
        let mut words = &key[..];
        let value = |(kind, by_rank): &(Type, Option<Vec<Value>>)| match by_rank {
            Some(values) => {
                values[*words.split_off_first().expect("a key has all its parts") as usize].clone()
            }
            None => {
                key::pop(&mut words, *kind).report().expect("only a real can fail to be reported")
            }
        };
        Some((self.parts.iter().map(value).collect(), group))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rows.size_hint()
    }
}

impl<T> ExactSizeIterator for SortedGroups<T> {}
