//! Screening: finding the fingerprints of a pass that occur more than once.
//!
//! A hash table of gigabytes would miss every cache for every tree. So fingerprints are first sorted into
//! buckets, by their lowest bits and a batch at a time. Each bucket is then searched within a core's cache,
//! and leaves a Bloom filter of its repeated fingerprints for the pass's next sweep.

use std::sync::Mutex;

use super::bloom::{hash_index, insert};
use super::selector::Selector;
use super::sweep::Sweep;
use crate::expression::columns::Columns;
use crate::invariant::column::Batch;
use crate::question::error::QuestionError;
use crate::question::scan::BlockReader;
use crate::system::pool;

/// With more buckets, a worker's buffers would not stay in its cache.
const MOST_BUCKETS: usize = 1024;
/// The fewest words of a bucket. Smaller buckets would fill unevenly.
const SMALLEST_BUCKET: usize = 32 << 10;
/// The most words that a bucket should have. The filters that search a larger one would miss the cache.
const LARGEST_BUCKET: usize = 256 << 10;
/// There are at least this many buckets if the arena allows, so that a worker's scratch filters are small beside the arena.
const PREFERRED_BUCKETS: usize = 64;
/// How many fingerprints a worker gathers for a bucket before it takes that bucket's lock.
const BUFFER_LEN: usize = 128;

/// The filters that a worker reuses for each bucket that it searches.
#[derive(Default)]
struct ScratchFilters {
    seen: Vec<u64>,
    seen_again: Vec<u64>,
}

/// The fingerprints that agree in their lowest bits.
struct Bucket<'a> {
    storage: &'a mut [u64],
    len: usize,
    /// How many fingerprints the bucket has been given, including the copies that were dropped.
    received: usize,
}

impl Bucket<'_> {
    /// Adds fingerprints. Returns false if the bucket is full.
    fn extend(&mut self, fingerprints: &[u64]) -> bool {
        if self.len + fingerprints.len() > self.storage.len() {
            self.keep_two_copies();
            // A bucket that is still nearly full would soon have to be sorted again.
            if self.len + fingerprints.len() > self.storage.len() / 3 * 2 {
                return false;
            }
        }
        self.storage[self.len..][..fingerprints.len()].copy_from_slice(fingerprints);
        (self.len, self.received) =
            (self.len + fingerprints.len(), self.received + fingerprints.len());
        true
    }

    /// Drops all but two copies of each fingerprint, which are enough to show that it repeats.
    #[cold]
    fn keep_two_copies(&mut self) {
        let fingerprints = &mut self.storage[..self.len];
        fingerprints.sort_unstable();
        self.len = 0;
        for at in 0..fingerprints.len() {
            if self.len < 2 || fingerprints[self.len - 2] != fingerprints[at] {
                fingerprints[self.len] = fingerprints[at];
                self.len += 1;
            }
        }
    }

    /// Replaces the bucket's contents by a Bloom filter of its repeated fingerprints. Returns how many
    /// different fingerprints repeat, and how many words the bucket needed.
    ///
    /// Take 12, 70, 12, 31. The second 12 is already in the filter `seen`, so it sets its bit in
    /// `seen_again`. Only the *suspects*, whose bits are set there, are sorted: both 12s, and perhaps a
    /// false positive.
    fn find_repeats(&mut self, scratch: &mut ScratchFilters) -> (usize, usize) {
        let ScratchFilters { seen, seen_again } = scratch;
        let (fingerprints, mut suspects) = (&mut self.storage[..self.len], 0);
        let reset = |filter: &mut Vec<u64>, words| {
            filter.clear();
            filter.resize(words, 0);
        };
        // At least six bits of filter for each fingerprint.
        let words = (fingerprints.len() / 10).next_power_of_two();
        reset(seen, words);
        reset(seen_again, words.div_ceil(2));
        // A fingerprint that is already in the first filter sets one bit of the second. So all copies of a
        // repeated fingerprint have their bit set, and few other fingerprints do.
        let (first, second) = (&mut seen[..words], &mut seen_again[..words.div_ceil(2)]);
        // The lowest bits chose the bucket and the top bits may have chosen the pass, so the middle bits
        // choose the word and the second filter's bit.
        let word =
            |fingerprint: u64, filter: &[u64]| (fingerprint >> 30) as usize & (filter.len() - 1);
        let bit = |fingerprint: u64| 1 << (fingerprint >> 24 & 63);
        for &fingerprint in &*fingerprints {
            if insert(&mut first[word(fingerprint, first)], fingerprint) {
                second[word(fingerprint, second)] |= bit(fingerprint);
            }
        }
        for at in 0..fingerprints.len() {
            if second[word(fingerprints[at], second)] & bit(fingerprints[at]) != 0 {
                fingerprints[suspects] = fingerprints[at];
                suspects += 1;
            }
        }
        fingerprints[..suspects].sort_unstable();
        let repeated =
            || fingerprints[..suspects].chunk_by(u64::eq).filter(|copies| copies.len() > 1);
        let (count, copies) =
            repeated().fold((0, 0), |(count, sum), copies| (count + 1, sum + copies.len()));
        // With few true repeats, false positives would fill the next sweep, so spend more bits on each.
        let words = (count / 4).max((2 * count).min(fingerprints.len() / 64)) + 1;
        reset(seen, words);
        repeated()
            .for_each(|copies| _ = insert(&mut seen[hash_index(copies[0], words)], copies[0]));
        let needed = self.received.min(2 * (self.len - copies + 2 * count));
        self.len = seen.len();
        self.storage[..self.len].copy_from_slice(seen);
        (count, needed)
    }
}

/// Puts the fingerprints of one worker's trees into the buckets.
struct BucketWriter<'a, 'b> {
    sweep: &'a Sweep<'a>,
    selector: Selector<'a>,
    buckets: &'a [Mutex<Bucket<'b>>],
    /// A batch for each bucket, end to end.
    buffers: Vec<u64>,
    /// For each bucket, the index in `buffers` of its next fingerprint.
    next: Box<[u32; MOST_BUCKETS]>,
}

fn flush_buffer(sweep: &Sweep, bucket: &Mutex<Bucket>, batch: &[u64]) {
    if sweep.is_out_of_memory()
        || !bucket.lock().expect("nothing panics under this lock").extend(batch)
    {
        sweep.run_out_of_memory();
    }
}

impl BlockReader for BucketWriter<'_, '_> {
    type UnitResult = ();

    fn block(
        &mut self,
        batch: Batch,
        columns: &mut Columns,
        (): &mut (),
    ) -> Result<(), QuestionError> {
        if self.sweep.is_out_of_memory() {
            return Ok(());
        }
        self.selector.preselect(batch, columns)?;
        self.selector.select(batch, columns)?;
        let Self { sweep, selector, buckets, buffers, next } = self;
        let (mask, buffers, next) =
            ((buckets.len() - 1) % MOST_BUCKETS, &mut buffers[..], &mut **next);
        let mut add_to_buffer = |fingerprint: u64| {
            let bucket = fingerprint as usize & mask;
            let at = next[bucket] as usize;
            (buffers[at], next[bucket]) = (fingerprint, at as u32 + 1);
            if at % BUFFER_LEN == BUFFER_LEN - 1 {
                next[bucket] -= BUFFER_LEN as u32;
                flush_buffer(sweep, &buckets[bucket], &buffers[at + 1 - BUFFER_LEN..=at]);
            }
        };
        let (fours, rest) = selector.fingerprints.as_chunks();
        for &[a, b, c, d] in fours {
            [a, b, c, d].into_iter().for_each(&mut add_to_buffer);
        }
        rest.iter().for_each(|&fingerprint| add_to_buffer(fingerprint));
        Ok(())
    }
}

/// What screening has found.
pub(super) struct Repeats {
    /// How many trees the pass has.
    pub trees: u64,
    /// How many different fingerprints repeat.
    pub repeated: usize,
    /// The [`starts`](super::bloom::RepeatFilter::starts) of their filter, whose words are at the start of the storage.
    pub starts: Vec<usize>,
    /// How many words of storage would have been enough.
    pub words_needed: usize,
}

pub(super) enum Screening {
    Done(Repeats),
    /// The storage was full when this many of the family's trees had been gone through.
    OutOfMemory {
        trees_seen: u64,
    },
}

/// Makes a sweep with buckets in `storage`. `report` gets the number of trees of each unit of work.
pub(super) fn find_repeated_fingerprints(
    sweep: &Sweep,
    storage: &mut [u64],
    report: &mut dyn FnMut(u64),
) -> Result<Screening, QuestionError> {
    let count = (storage.len() / SMALLEST_BUCKET)
        .min(PREFERRED_BUCKETS)
        .max(storage.len() / LARGEST_BUCKET);
    let count =
        1 << count.clamp(1, MOST_BUCKETS.min(sweep.budget.buffer_bytes / 8 / BUFFER_LEN)).ilog2();
    let size = storage.len() / count;
    let bucket = |storage| Mutex::new(Bucket { storage, len: 0, received: 0 });
    let buckets = Vec::from_iter(storage.chunks_exact_mut(size).take(count).map(bucket));
    let start = || BucketWriter {
        sweep,
        selector: Selector::new(sweep),
        buckets: &buckets,
        buffers: vec![0; count * BUFFER_LEN],
        next: Box::new(std::array::from_fn(|bucket| (bucket * BUFFER_LEN) as u32)),
    };
    let writers = sweep.run(u64::MAX, &start, |(), trees| {
        report(trees);
        Ok(())
    })?;
    let (mut seen, mut trees) = (0, 0);
    for writer in writers {
        for ((bucket, batch), next) in
            buckets.iter().zip(writer.buffers.chunks(BUFFER_LEN)).zip(*writer.next)
        {
            flush_buffer(sweep, bucket, &batch[..next as usize % BUFFER_LEN]);
        }
        (seen, trees) = (seen + writer.selector.trees_seen, trees + writer.selector.trees_selected);
    }
    if sweep.is_out_of_memory() {
        return Ok(Screening::OutOfMemory { trees_seen: seen });
    }
    let mut buckets = Vec::from_iter(buckets.into_iter().flat_map(Mutex::into_inner));
    let shares = buckets.chunks_mut(count.div_ceil(sweep.budget.workers));
    let results = pool::map(shares, |buckets| {
        let (mut filters, questions) = (ScratchFilters::default(), &sweep.search.questions);
        let wanted = buckets.iter_mut().take_while(|_| !questions.is_stopped());
        Vec::from_iter(wanted.map(|bucket| bucket.find_repeats(&mut filters)))
    });
    let (repeated, needed): (Vec<_>, Vec<_>) = results.flatten().unzip();
    if repeated.len() < count {
        return Err(QuestionError::Stopped);
    }
    // The buckets' filters are moved together, which frees the rest of the storage.
    let mut starts = vec![0];
    for (bucket, len) in
        Vec::from_iter(buckets.iter().map(|bucket| bucket.len)).into_iter().enumerate()
    {
        storage.copy_within(bucket * size..bucket * size + len, starts[bucket]);
        starts.push(starts[bucket] + len);
    }
    let words_needed = count * needed.into_iter().max().unwrap_or(0);
    Ok(Screening::Done(Repeats { trees, repeated: repeated.iter().sum(), starts, words_needed }))
}
