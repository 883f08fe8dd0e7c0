//! Numbering reals, so that trees can be grouped by them.
//!
//! A real has no short form that equal values share. So while the trees go by, each different signature gets
//! a *number*, which stands in keys. Only at the end are the reals compared, and equal ones given one *rank*.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::error::QuestionError;
use crate::value::estimate::Estimate;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

/// Workers seldom meet at one of this many locks.
const SHARDS: usize = 64;
/// About what a real takes with its formula, and what each word of its signature adds to that.
const REAL_BYTES: usize = 400;
const WORD_BYTES: usize = 32;

#[derive(Default)]
struct Shard {
    places: FxHashMap<Box<[Word]>, usize>,
    values: Vec<Exact>,
}

/// The reals that one expression has had, shared by all workers.
pub(super) struct NumberedReals {
    shards: [Mutex<Shard>; SHARDS],
    count: AtomicUsize,
    bytes: AtomicUsize,
}

impl NumberedReals {
    pub fn new() -> Self {
        Self { shards: std::array::from_fn(|_| Mutex::default()), count: 0.into(), bytes: 0.into() }
    }

    fn shard(&self, index: usize) -> MutexGuard<'_, Shard> {
        self.shards[index % SHARDS].lock().expect("nothing panics under this lock")
    }

    pub fn len(&self) -> usize {
        self.count.load(Relaxed)
    }

    /// About the memory that the reals take.
    pub fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    /// The number of the real with this signature. If that is new, `make` gives the real.
    ///
    /// Trees with one value may differ in the last bits of their estimates. The least is kept, so that the
    /// double in an answer does not depend on which tree came first.
    pub fn number(
        &self,
        signature: &[Word],
        estimate: Estimate,
        make: impl FnOnce() -> Result<Exact, QuestionError>,
    ) -> Result<Word, QuestionError> {
        let index = (FxBuildHasher.hash_one(signature) >> 32) as usize % SHARDS;
        let known = self.shard(index).places.get(signature).copied();
        // Making a real may call a user's function, so no lock is held meanwhile.
        let new = known.is_none().then(make).transpose()?;
        let Shard { places, values } = &mut *self.shard(index);
        let place = known.unwrap_or_else(|| {
            *places.entry(signature.into()).or_insert_with(|| {
                self.count.fetch_add(1, Relaxed);
                self.bytes.fetch_add(REAL_BYTES + WORD_BYTES * signature.len(), Relaxed);
                values.extend(new);
                values.len() - 1
            })
        });
        match &mut values[place] {
            Exact::Real(real) if estimate.value < real.estimate.value => real.estimate = estimate,
            _ => {}
        }
        Ok((place * SHARDS + index) as Word)
    }

    pub fn get(&self, number: Word) -> Exact {
        self.shard(number as usize).values[number as usize / SHARDS].clone()
    }

    /// All the numbers that have been given out.
    pub fn numbers(&self) -> Vec<Word> {
        let of_shard = |index| {
            (0..self.shard(index).values.len()).map(move |place| (place * SHARDS + index) as Word)
        };
        (0..SHARDS).flat_map(of_shard).collect()
    }
}

/// Some numbers, sorted into classes of equal ones.
pub(super) struct Ranking {
    /// For each of the numbers, the rank of its class.
    pub ranks: Vec<usize>,
    /// The least member of each class, ascending.
    pub classes: Vec<Exact>,
    /// Whether the tolerance has put different doubles in one class.
    pub used_tolerance: bool,
}

/// With `tolerant`, a rough real is in the class of any neighbour that it is close to.
pub(super) fn rank(numbers: &[Exact], tolerant: bool) -> Result<Ranking, Fault> {
    let mut ranking =
        Ranking { ranks: vec![0; numbers.len()], classes: Vec::new(), used_tolerance: false };
    let low = |index: usize| Some(numbers[index].estimate().low()).filter(|low| !low.is_nan());
    let mut by_low =
        Vec::from_iter((0..numbers.len()).map(|index| (low(index).unwrap_or(f64::MAX), index)));
    by_low.sort_unstable_by(|left, right| left.0.total_cmp(&right.0));
    let (mut rest, mut previous) = (&by_low[..], None::<&Exact>);
    while !rest.is_empty() {
        // Only numbers whose estimates overlap need comparing.
        let mut reach = f64::NEG_INFINITY;
        let overlaps = |&(at, &(low, index)): &(usize, &(f64, usize))| {
            let overlaps = at == 0 || low <= reach;
            reach = reach.max(numbers[index].estimate().high());
            overlaps
        };
        let count = rest.iter().enumerate().take_while(overlaps).count();
        let cluster = rest.split_off(..count).unwrap_or_default();
        for mut equals in sort_exactly(numbers, cluster.iter().map(|&(_, index)| index))? {
            equals.sort_by(|&left, &right| {
                numbers[left].estimate().value.total_cmp(&numbers[right].estimate().value)
            });
            let least = &numbers[equals[0]];
            let neighbour = previous.replace(least).filter(|_| tolerant);
            match neighbour.map_or(Ok(false), |neighbour| neighbour.is_close(least))? {
                true => ranking.used_tolerance = true,
                false => ranking.classes.push(least.clone()),
            }
            equals.into_iter().for_each(|index| ranking.ranks[index] = ranking.classes.len() - 1);
        }
    }
    Ok(ranking)
}

/// Sorts `indices` into lists of equal numbers, ascending. It is by insertion, since comparing can fail.
fn sort_exactly(
    numbers: &[Exact],
    indices: impl Iterator<Item = usize>,
) -> Result<Vec<Vec<usize>>, Fault> {
    let mut lists = Vec::<Vec<usize>>::new();
    for index in indices {
        let mut compared = Ok(());
        let found = lists.binary_search_by(|list| {
            let ordering = numbers[list[0]].compare_strictly(&numbers[index]);
            ordering.map_err(|fault| compared = Err(fault)).unwrap_or(std::cmp::Ordering::Equal)
        });
        compared?;
        match found {
            Ok(at) => lists[at].push(index),
            Err(at) => lists.insert(at, vec![index]),
        }
    }
    Ok(lists)
}
