//! `alltrees.json`, which says what a directory holds, and the record of each shard.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::ShardDir;
use super::error::{DirError, at};
use super::layout::MANIFEST;
use crate::family::{Family, NamedFilter, kind_name};

/// Raise it when a release writes something that earlier ones would misread. Every earlier version
/// must still open.
const FORMAT_VERSION: u64 = 1;

/// No manifest or record comes near this size, so a larger file is not read to its end.
const MOST_BYTES: u64 = 1 << 16;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Manifest {
    format_version: u64,
    kind: String,
    order: usize,
    filters: Vec<NamedFilter>,
    trees: String,
    format: String,
    compression: Option<String>,
    shards: u64,
}

/// What was written to one shard. Ranks are decimal strings, since they outgrow a double.
#[derive(Serialize, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub(super) struct ShardRecord {
    format_version: u64,
    file: String,
    first_rank: String,
    /// One past the last.
    end_rank: String,
    pub bytes: u64,
    pub sha256: String,
}

pub(super) fn to_json(value: &impl Serialize) -> Vec<u8> {
    let mut json = serde_json::to_vec_pretty(value).expect("these types are plain data");
    json.push(b'\n');
    json
}

/// `None` if there is no such file.
fn read_json<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, DirError> {
    #[derive(Deserialize)]
    struct Versioned {
        format_version: u64,
    }

    let mut json = Vec::new();
    match File::open(path).and_then(|file| file.take(MOST_BYTES).read_to_end(&mut json)) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            return Ok(None);
        }
        read => read.map_err(at(path))?,
    };
    let damaged = |cause: serde_json::Error| DirError::Damaged {
        path: path.to_owned(),
        cause: cause.to_string(),
    };
    match serde_json::from_slice::<Versioned>(&json).map_err(damaged)?.format_version {
        0 => Err(damaged(serde_json::Error::io(io::Error::other("there is no format version 0")))),
        FORMAT_VERSION => serde_json::from_slice(&json).map(Some).map_err(damaged),
        version => Err(DirError::Newer { path: path.to_owned(), version }),
    }
}

impl Manifest {
    fn describe(&self, path: &Path) -> Result<ShardDir, String> {
        let family = Family::described(&self.kind, self.order, &self.filters)?;
        let format =
            self.format.parse().map_err(|error: crate::UnknownFormat| error.to_string())?;
        let dir =
            ShardDir::new(path, &family, self.shards, format).map_err(|error| error.to_string())?;
        if dir.total.to_string() != self.trees {
            return Err(format!(
                "it says {:?} trees, but there are {} {family}",
                self.trees, dir.total
            ));
        }
        match self.compression.as_deref() {
            None => Ok(dir),
            Some("zstd") => Ok(dir.zstd()),
            Some(other) => Err(format!("unknown compression {other:?}")),
        }
    }
}

impl ShardDir {
    pub(super) fn manifest_json(&self) -> Vec<u8> {
        to_json(&Manifest {
            format_version: FORMAT_VERSION,
            kind: kind_name(self.family().kind()).to_owned(),
            order: self.family().order(),
            filters: self.family().named_filters(),
            trees: self.total.to_string(),
            format: self.format.name().to_owned(),
            compression: self.compressed.then(|| "zstd".to_owned()),
            shards: self.shards,
        })
    }

    /// What the directory at `path` says it holds, if it says anything.
    pub(super) fn described(path: &Path) -> Result<Option<Self>, DirError> {
        let file = path.join(MANIFEST);
        let Some(manifest) = read_json::<Manifest>(&file)? else { return Ok(None) };
        manifest.describe(path).map(Some).map_err(|cause| DirError::Damaged { path: file, cause })
    }

    /// Whether the directory has a manifest. It is an error if that is for other shards than these.
    pub(super) fn is_started(&self) -> Result<bool, DirError> {
        let Some(found) = Self::described(&self.path)? else { return Ok(false) };
        let aspects = |dir: &Self| {
            [
                format!("the {}", dir.family()),
                format!("{} shards", dir.shards),
                format!("format {}", dir.format),
                format!("{} compression", if dir.compressed { "zstd" } else { "no" }),
            ]
        };
        let unlike =
            aspects(&found).into_iter().zip(aspects(self)).filter(|(has, asked)| has != asked);
        let differences: Vec<_> =
            unlike.map(|(has, asked)| format!("it has {has}, not {asked}")).collect();
        if differences.is_empty() {
            Ok(true)
        } else {
            Err(DirError::Mismatch { path: self.path.clone(), differences })
        }
    }

    pub(super) fn new_record(&self, shard: u64, bytes: u64, sha256: String) -> ShardRecord {
        let ranks = self.ranks(shard);
        let (first_rank, end_rank) = (ranks.start.to_string(), ranks.end.to_string());
        ShardRecord {
            format_version: FORMAT_VERSION,
            file: self.shard_name(shard),
            first_rank,
            end_rank,
            bytes,
            sha256,
        }
    }

    /// The shard's record, or why it has no sound one.
    pub(super) fn record(&self, shard: u64) -> Result<Result<ShardRecord, String>, DirError> {
        let path = self.record_path(shard);
        let is_digest =
            |text: &str| text.len() == 64 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
        Ok(match read_json::<ShardRecord>(&path) {
            Ok(Some(found))
                if is_digest(&found.sha256)
                    && found == self.new_record(shard, found.bytes, found.sha256.clone()) =>
            {
                Ok(found)
            }
            Ok(Some(_)) => {
                Err(format!("{} is damaged: it does not describe this shard", path.display()))
            }
            Ok(None) => Err(format!("{} is missing", path.display())),
            Err(damage @ DirError::Damaged { .. }) => Err(damage.to_string()),
            Err(other) => return Err(other),
        })
    }
}
