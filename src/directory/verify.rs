//! Checking a directory against freshly generated trees.

use std::fmt;
use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read};
use std::ops::ControlFlow::{Break, Continue};
use std::path::PathBuf;
use std::sync::Mutex;

use sha2::{Digest, Sha256};

use super::ShardDir;
use super::error::{DirError, at};
use super::layout::{SHARD_PREFIX, SUMS};
use super::list::ShardList;
use super::manifest::ShardRecord;
use super::produce::Producer;

/// What is wrong with a shard whose file is there.
///
/// ```
/// assert_eq!(alltrees::Flaw::Cut.to_string(), "is cut short");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flaw {
    /// The file ends too soon.
    Cut,
    /// The file does not hold exactly its trees.
    Altered,
    /// Its record is missing or damaged, or gives another size or checksum. The text says which.
    ShardRecord(String),
    /// The file cannot be read. The text says why.
    Unreadable(String),
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Flaw::Cut => f.write_str("is cut short"),
            Flaw::Altered => f.write_str("is altered: it does not hold exactly its trees"),
            Flaw::ShardRecord(cause) => write!(f, "has a bad record: {cause}"),
            Flaw::Unreadable(cause) => write!(f, "cannot be read: {cause}"),
        }
    }
}

/// What [`ShardDir::verify`] found.
///
/// ```
/// use alltrees::{Family, Format, Report, ShardDir};
/// # let scratch = tempfile::tempdir()?;
/// let dir = ShardDir::new(scratch.path(), &Family::free(12)?, 8, Format::Sparse6)?;
/// dir.write(Some(&"0-5".parse()?))?;
/// let report: Report = dir.verify()?;
/// assert!(!report.is_whole());
/// dir.write(Some(&report.to_write()))?;
/// assert!(dir.verify()?.is_whole());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The shards with no file.
    pub missing: ShardList,
    /// The shards whose file is no good, ascending.
    pub flawed: Vec<(u64, Flaw)>,
    /// Files that match `shard-*` but are not among the shards, and would spoil `cat DIR/shard-*`.
    pub strays: Vec<PathBuf>,
    /// Whether the shards are all sound, but `SHA256SUMS` is missing or wrong. Any `write` mends that.
    pub sums_wrong: bool,
}

impl Report {
    /// Whether nothing at all is wrong. See [`Report`] for an example.
    pub fn is_whole(&self) -> bool {
        self.missing.is_empty()
            && self.flawed.is_empty()
            && self.strays.is_empty()
            && !self.sums_wrong
    }

    /// The shards to give to [`ShardDir::write`]. See [`Report`] for an example.
    pub fn to_write(&self) -> ShardList {
        let flawed = self.flawed.iter().map(|&(shard, _)| shard..=shard);
        ShardList::of(self.missing.ranges().iter().cloned().chain(flawed))
    }
}

impl ShardDir {
    /// Compares every file with freshly generated trees, and with its recorded size and checksum.
    /// See [`Report`] for an example.
    ///
    /// # Errors
    /// If the directory is for other shards, or cannot be listed.
    pub fn verify(&self) -> Result<Report, DirError> {
        self.report(true)
    }

    /// Like [`verify`](Self::verify), but reads no shard: it compares only sizes with records.
    ///
    /// # Errors
    /// If the directory is for other shards, or cannot be listed.
    ///
    /// ```
    /// use alltrees::{Family, Format, ShardDir};
    /// # let scratch = tempfile::tempdir()?;
    /// let dir = ShardDir::new(scratch.path(), &Family::free(12)?, 8, Format::Sparse6)?;
    /// dir.write(Some(&"0-5".parse()?))?;
    /// assert_eq!(dir.verify_sizes()?.missing.to_string(), "6-7");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn verify_sizes(&self) -> Result<Report, DirError> {
        self.report(false)
    }

    fn report(&self, contents: bool) -> Result<Report, DirError> {
        if !self.is_started()? {
            return Err(DirError::NotShards { path: self.path.clone() });
        }
        let mut strays = Vec::new();
        self.each_name(|name| {
            if name.starts_with(SHARD_PREFIX) && self.shard_named(name).is_none() {
                strays.push(self.path.join(name));
            }
        })?;
        tiny_sort::stable::sort(&mut strays);
        let present = self.present(&self.all())?;
        let flawed = self.check(&present, contents, &|trees| self.trees.report(trees))?;
        let missing = self.all().without(&present);
        let sums_wrong = missing.is_empty() && flawed.is_empty() && !self.sums_are_right()?;
        Ok(Report { missing, flawed, strays, sums_wrong })
    }

    /// The flaws of shards that have files, ascending.
    pub(super) fn check(
        &self,
        shards: &ShardList,
        contents: bool,
        progress: &(dyn Fn(u64) + Sync),
    ) -> Result<Vec<(u64, Flaw)>, DirError> {
        let (producer, flaws) = (Producer::new(self, shards)?, Mutex::new(Vec::new()));
        producer.each_shard(shards, |shard, workers| {
            let (path, record) = (self.shard_path(shard), self.record(shard)?);
            let size = path.metadata().and_then(|metadata| {
                if metadata.is_dir() {
                    Err(io::Error::other("it is a directory: move it away"))
                } else {
                    Ok(metadata.len())
                }
            });
            let flaw = match (size, record) {
                (Err(error), _) => Some(Flaw::Unreadable(error.to_string())),
                (_, Err(cause)) => Some(Flaw::ShardRecord(cause)),
                (Ok(size), Ok(record)) if size < record.bytes => Some(Flaw::Cut),
                (Ok(size), Ok(record)) if size > record.bytes => Some(Flaw::Altered),
                _ if !contents => None,
                (_, Ok(record)) => match self.compare(&producer, shard, workers, progress)? {
                    Ok(found) if found == record => None,
                    Ok(_) => Some(Flaw::ShardRecord(
                        "it gives another checksum than the file has".to_owned(),
                    )),
                    Err(flaw) => Some(flaw),
                },
            };
            flaws.lock().expect("pushing does not panic").extend(flaw.map(|flaw| (shard, flaw)));
            Ok(())
        })?;
        let mut flaws = flaws.into_inner().expect("pushing does not panic");
        tiny_sort::stable::sort_by_key(&mut flaws, |flaw| flaw.0);
        Ok(flaws)
    }

    /// The record that the file should have, if it holds exactly its trees.
    pub(super) fn compare(
        &self,
        producer: &Producer,
        shard: u64,
        workers: usize,
        progress: &dyn Fn(u64),
    ) -> Result<Result<ShardRecord, Flaw>, DirError> {
        let path = self.shard_path(shard);
        let mut hashed = match File::open(&path) {
            Ok(file) => Hashed { file, hasher: Sha256::new(), bytes: 0 },
            Err(error) => return Ok(Err(flaw_of(error))),
        };
        let mut trees: Box<dyn Read> = if self.compressed {
            let mut decoder = zstd::Decoder::new(&mut hashed).map_err(at(&path))?;
            // A damaged frame may ask for any window. Ours are far below 8 MiB.
            decoder.window_log_max(23).map_err(at(&path))?;
            Box::new(decoder)
        } else {
            Box::new(&mut hashed)
        };
        let mut found = Vec::new();
        let flaw = producer.batches(self.ranks(shard), workers, false, |expected, count| {
            found.resize(expected.len(), 0);
            progress(count);
            match trees.read_exact(&mut found) {
                Ok(()) if found == *expected => Continue(()),
                Ok(()) => Break(Flaw::Altered),
                Err(error) => Break(flaw_of(error)),
            }
        })?;
        let flaw = flaw.or_else(|| {
            trees.read(&mut [0]).map_or_else(
                |error| Some(flaw_of(error)),
                |more| (more > 0).then_some(Flaw::Altered),
            )
        });
        drop(trees);
        let record = || self.new_record(shard, hashed.bytes, hex::encode(hashed.hasher.finalize()));
        Ok(flaw.map_or_else(|| Ok(record()), Err))
    }

    /// The shard's line in `SHA256SUMS`, or why it has no sound record.
    pub(super) fn sums_line(&self, shard: u64) -> Result<Result<String, String>, DirError> {
        Ok(self
            .record(shard)?
            .map(|record| format!("{}  {}\n", record.sha256, self.shard_name(shard))))
    }

    /// Whether every shard has a sound record, and `SHA256SUMS` says what they say.
    pub(super) fn sums_are_right(&self) -> Result<bool, DirError> {
        let Ok(mut sums) = File::open(self.path.join(SUMS)).map(BufReader::new) else {
            return Ok(false);
        };
        for shard in self.all().iter() {
            let Ok(line) = self.sums_line(shard)? else { return Ok(false) };
            let mut found = vec![0; line.len()];
            if sums.read_exact(&mut found).is_err() || found != line.as_bytes() {
                return Ok(false);
            }
        }
        Ok(matches!(sums.read(&mut [0]), Ok(0)))
    }
}

fn flaw_of(error: io::Error) -> Flaw {
    match error.kind() {
        ErrorKind::UnexpectedEof => Flaw::Cut,
        // It is zstd that complains, not the system.
        _ if error.raw_os_error().is_none() => Flaw::Altered,
        _ => Flaw::Unreadable(error.to_string()),
    }
}

/// A file that hashes what is read from it.
struct Hashed {
    file: File,
    hasher: Sha256,
    bytes: u64,
}

impl Read for Hashed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.hasher.update(&buffer[..count]);
        self.bytes += count as u64;
        Ok(count)
    }
}
