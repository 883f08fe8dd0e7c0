//! The bytes of shards, made on all cores whether the shards are few or many.

use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use num_bigint::BigUint;
use zstd::bulk::Compressor;

use super::ShardDir;
use super::error::DirError;
use super::list::ShardList;
use crate::error::Error;
use crate::format::Writing;
use crate::generate::Source;
use crate::parallel::{Crew, Units};
use crate::system::machine::usable_cpus;

/// About how many bytes go into a batch, which is one zstd frame. It does not depend on the threads,
/// so that two processes given the same shard write the same file.
const BATCH_BYTES: usize = 256 << 10;
const ZSTD_LEVEL: i32 = 1;
/// With a compressor and its batches, each takes about 1 MiB.
const MOST_WORKERS: usize = 160;

/// What the shards of one job share.
pub(super) struct Producer<'a> {
    dir: &'a ShardDir,
    writing: Writing,
    source: Arc<Source>,
    failed: AtomicBool,
}

impl<'a> Producer<'a> {
    pub fn new(dir: &'a ShardDir, shards: &ShardList) -> Result<Self, Error> {
        let writing = Writing::new(dir.format, dir.family().order())?;
        // Its length sizes the tables. Each shard then takes a part of its own.
        let source = dir.trees.clone().limit(dir.trees_in(shards)).source(writing.table_budget());
        Ok(Self { dir, writing, source, failed: AtomicBool::new(false) })
    }

    pub fn batch_trees(&self) -> u64 {
        self.writing.trees_in(BATCH_BYTES)
    }

    /// Calls `work` for each shard, several at once, with the number of threads that it may use.
    /// The first failure stops them all.
    pub fn each_shard(
        &self,
        shards: &ShardList,
        work: impl Fn(u64, usize) -> Result<(), DirError> + Sync,
    ) -> Result<(), DirError> {
        let threads = rayon::current_num_threads().min(usable_cpus()).min(MOST_WORKERS) as u64;
        let queue = Mutex::new(shards.iter().zip((1..=shards.len()).rev()));
        let failure = Mutex::new(None);
        let next = || queue.lock().ok()?.next().filter(|_| !self.failed.load(Relaxed));
        let lanes = AtomicU64::new(0);
        let lane = |crew: &Crew| {
            if lanes.fetch_add(1, Relaxed) >= threads {
                return;
            }
            while let Some((shard, left)) = next() {
                // A busy pool may have dropped earlier calls.
                (lanes.load(Relaxed) + crew.expected() as u64..threads.min(left))
                    .for_each(|_| crew.call());
                // Shards are equal, so they finish in rounds. Those of a short last round get more.
                let last_round = shards.len() % threads;
                let workers = if left <= last_round { threads.div_ceil(last_round) } else { 1 };
                if let Err(error) = work(shard, workers as usize) {
                    failure.lock().expect("nothing panics under this lock").get_or_insert(error);
                    self.failed.store(true, Relaxed);
                }
            }
        };
        Crew::run(&lane, lane);
        failure.into_inner().expect("a panic would have come back").map_or(Ok(()), Err)
    }

    /// Shows `sink` the bytes of the trees with these ranks, a batch at a time, until it breaks.
    /// It may swap a batch for another buffer.
    pub fn batches<R>(
        &self,
        ranks: Range<BigUint>,
        workers: usize,
        compress: bool,
        mut sink: impl FnMut(&mut Vec<u8>, u64) -> ControlFlow<R>,
    ) -> Result<Option<R>, Error> {
        let compressor = || {
            let mut compressor = Compressor::new(ZSTD_LEVEL).expect("the level is valid");
            compressor.include_checksum(true).expect("zstd has checksums");
            compressor
        };
        let mut emitted = false;
        let source = self.source.part(ranks);
        let (_, outcome) = Units::of_length(&source, self.batch_trees(), workers, 2).run(
            || (self.writing.encoder(), compress.then(|| (compressor(), Vec::new()))),
            |(encoder, zstd), batch: &mut Vec<u8>, feed| {
                let Some((compressor, plain)) = zstd else {
                    return encoder.encode_all(feed, batch);
                };
                encoder.encode_all(feed, plain);
                batch.clear();
                batch.reserve(zstd::zstd_safe::compress_bound(plain.len()));
                compressor
                    .compress_to_buffer(plain, batch)
                    .expect("there is room for the worst case");
            },
            |batch, trees| {
                if self.failed.load(Relaxed) {
                    return Break(Err(std::io::Error::other("stopped by another shard's failure")));
                }
                emitted = true;
                sink(batch, trees).map_break(Ok)
            },
        )?;
        if compress && !emitted {
            // `zstd -d` refuses a file of no bytes.
            return Ok(sink(&mut compressor().compress(&[])?, 0).break_value());
        }
        Ok(outcome.transpose()?)
    }

    /// About how many bytes the files of these shards take, from batches spread over them.
    pub fn estimate(&self, shards: &ShardList) -> Result<BigUint, Error> {
        let (dir, trees) = (self.dir, self.dir.trees_in(shards));
        let samples: u32 = if dir.has_exact_size() {
            1
        } else if self.source.has_quick_lookups() {
            64
        } else {
            8
        };
        let (mut bytes, mut sampled) = (0, 0);
        let mut ranges = shards.ranges().iter().map(|range| dir.ranks_of(range)).peekable();
        let mut passed = BigUint::ZERO;
        for sample in 0..samples {
            let position = &trees * (2 * sample + 1) / (2 * samples);
            while let Some(range) =
                ranges.next_if(|range| &passed + &range.end - &range.start <= position)
            {
                passed += range.end - range.start;
            }
            let Some(range) = ranges.peek() else { break };
            let start = &range.start + position - &passed;
            let length = (&trees / shards.len() + 1u8).min(self.batch_trees().into());
            let end = (&start + length).min(dir.total.clone());
            self.batches(start..end, 1, dir.compressed, |batch, trees| {
                (bytes, sampled) = (bytes + batch.len(), sampled + trees);
                Continue::<()>(())
            })?;
        }
        Ok(trees * bytes / sampled.max(1))
    }
}
