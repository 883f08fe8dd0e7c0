//! Numbering reals, so that trees can be grouped by them.
//!
//! A real has no short form that equal values share. So during the scan, each different signature gets a
//! *number*, which stands for the real in keys. Only at the end are the reals compared, and equal reals
//! given one *rank*. If three signatures yield √8, 1 and 2√2, they get three numbers, and then the ranks 1,
//! 0 and 1.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::question::error::QuestionError;
use crate::value::estimate::Estimate;
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

/// The reals are spread over this many locks, so that workers seldom contend.
const STRIPES: usize = 64;
/// About what a real takes with its formula, and what each word of its signature adds to that.
const REAL_BYTES: usize = 400;
const WORD_BYTES: usize = 32;

#[derive(Default)]
struct Stripe {
    /// The index of each real, by its signature's hash. If two hashes collide, the later real takes the next
    /// free key.
    indices: FxHashMap<u64, u32>,
    /// All the signatures, one after another, and where each ends.
    words: Vec<Word>,
    ends: Vec<usize>,
    values: Vec<Exact>,
}

impl Stripe {
    /// The index of the real with this signature, or else the key under which to add it.
    fn find(&self, mut hash: u64, signature: &[Word]) -> Result<usize, u64> {
        loop {
            let index = *self.indices.get(&hash).ok_or(hash)? as usize;
            let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
            if self.words[start..self.ends[index]] == *signature {
                return Ok(index);
            }
            hash = hash.wrapping_add(1);
        }
    }

    fn add(&mut self, key: u64, signature: &[Word], value: Exact) -> usize {
        self.indices.insert(key, self.values.len() as u32);
        self.words.extend_from_slice(signature);
        self.ends.push(self.words.len());
        self.values.push(value);
        self.values.len() - 1
    }
}

/// The reals that one expression has had, shared by all workers.
pub(in crate::question) struct NumberedReals {
    stripes: [Mutex<Stripe>; STRIPES],
    count: AtomicUsize,
    bytes: AtomicUsize,
}

impl NumberedReals {
    pub fn new() -> Self {
        Self {
            stripes: std::array::from_fn(|_| Mutex::default()),
            count: 0.into(),
            bytes: 0.into(),
        }
    }

    fn stripe(&self, stripe_index: usize) -> MutexGuard<'_, Stripe> {
        self.stripes[stripe_index % STRIPES].lock().expect("nothing panics under this lock")
    }

    pub fn len(&self) -> usize {
        self.count.load(Relaxed)
    }

    /// About the memory that the reals take.
    pub fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    /// The number of the real with this signature. If the signature is new, `make` gives the real.
    ///
    /// Trees with one value may differ in the last bits of their estimates. The least is kept, so that the
    /// double in an answer does not depend on which tree came first.
    pub fn number(
        &self,
        signature: &[Word],
        estimate: Estimate,
        make: impl FnOnce() -> Result<Exact, QuestionError>,
    ) -> Result<Word, QuestionError> {
        let hash = FxBuildHasher.hash_one(signature);
        let stripe_index = (hash >> 32) as usize % STRIPES;
        let mut stripe = self.stripe(stripe_index);
        let index = match stripe.find(hash, signature) {
            Ok(index) => index,
            Err(_) => {
                // Making a real may call a user's function, so no lock is held meanwhile.
                drop(stripe);
                let value = make()?;
                stripe = self.stripe(stripe_index);
                stripe.find(hash, signature).unwrap_or_else(|key| {
                    self.count.fetch_add(1, Relaxed);
                    self.bytes.fetch_add(REAL_BYTES + WORD_BYTES * signature.len(), Relaxed);
                    stripe.add(key, signature, value)
                })
            }
        };
        if !estimate.value.is_nan()
            && let Exact::Real(real) = &mut stripe.values[index]
            && estimate.value < real.estimate.value
        {
            real.estimate = estimate;
        }
        Ok((index * STRIPES + stripe_index) as Word)
    }

    pub fn get(&self, number: Word) -> Exact {
        self.stripe(number as usize).values[number as usize / STRIPES].clone()
    }

    /// All the numbers that have been given out.
    pub fn numbers(&self) -> Vec<Word> {
        let of_stripe = |stripe_index| {
            (0..self.stripe(stripe_index).values.len())
                .map(move |index| (index * STRIPES + stripe_index) as Word)
        };
        (0..STRIPES).flat_map(of_stripe).collect()
    }
}

/// Some reals, sorted into classes of equal ones.
pub(in crate::question) struct Ranking {
    /// For each of the reals, the rank of its class.
    pub ranks: Vec<usize>,
    /// The least member of each class, ascending.
    pub classes: Vec<Exact>,
    /// Whether the tolerance has put different doubles in one class.
    pub used_tolerance: bool,
}

/// Sorts reals into classes of equal ones. With `tolerant`, a rough real also joins the class of a neighbour
/// that is close to it.
pub(in crate::question) fn rank(reals: &[Exact], tolerant: bool) -> Result<Ranking, Fault> {
    let mut ranking =
        Ranking { ranks: vec![0; reals.len()], classes: Vec::new(), used_tolerance: false };
    let low = |index: usize| Some(reals[index].estimate().low()).filter(|low| !low.is_nan());
    let mut by_low =
        Vec::from_iter((0..reals.len()).map(|index| (low(index).unwrap_or(f64::MAX), index)));
    by_low.sort_unstable_by(|left, right| left.0.total_cmp(&right.0));
    let (mut rest, mut previous) = (&by_low[..], None::<&Exact>);
    while !rest.is_empty() {
        // Only reals whose estimates overlap need comparing.
        let mut highest = f64::NEG_INFINITY;
        let overlaps = |&(at, &(low, index)): &(usize, &(f64, usize))| {
            let overlaps = at == 0 || low <= highest;
            highest = highest.max(reals[index].estimate().high());
            overlaps
        };
        let count = rest.iter().enumerate().take_while(overlaps).count();
        let cluster = rest.split_off(..count).unwrap_or_default();
        for mut equals in sort_exactly(reals, cluster.iter().map(|&(_, index)| index))? {
            tiny_sort::stable::sort_by(&mut equals, |&left, &right| {
                reals[left].estimate().value.total_cmp(&reals[right].estimate().value)
            });
            let least = &reals[equals[0]];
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

/// Sorts `indices` into lists of equal reals, ascending. This is an insertion sort, since a comparison can
/// fail.
fn sort_exactly(
    reals: &[Exact],
    indices: impl Iterator<Item = usize>,
) -> Result<Vec<Vec<usize>>, Fault> {
    let mut lists = Vec::<Vec<usize>>::new();
    for index in indices {
        let mut compared = Ok(());
        let found = lists.binary_search_by(|list| {
            let ordering = reals[list[0]].compare_strictly(&reals[index]);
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
