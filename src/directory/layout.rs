//! The names in a directory of shards. docs/shards.md is the specification.

use std::io::ErrorKind;
use std::path::PathBuf;

use super::ShardDir;
use super::error::{DirError, at};
use super::list::ShardList;
use crate::format::Format;

pub(super) const MANIFEST: &str = "alltrees.json";
pub(super) const RECORDS: &str = "records";
pub(super) const SUMS: &str = "SHA256SUMS";
pub(super) const SHARD_PREFIX: &str = "shard-";

impl ShardDir {
    /// Padded, so that a shell's glob lists the shards in order.
    fn padded(&self, shard: u64) -> String {
        format!("{shard:0width$}", width = (self.shards - 1).to_string().len().max(4))
    }

    pub(super) fn shard_name(&self, shard: u64) -> String {
        let extension = match self.format {
            Format::Sparse6 => "s6",
            Format::Graph6 => "g6",
            other => other.name(),
        };
        format!(
            "{SHARD_PREFIX}{}.{extension}{}",
            self.padded(shard),
            if self.compressed { ".zst" } else { "" }
        )
    }

    pub(super) fn shard_path(&self, shard: u64) -> PathBuf {
        self.path.join(self.shard_name(shard))
    }

    pub(super) fn record_path(&self, shard: u64) -> PathBuf {
        self.path.join(RECORDS).join(format!("{}.json", self.padded(shard)))
    }

    /// The shard that has exactly this file name.
    pub(super) fn shard_named(&self, name: &str) -> Option<u64> {
        let shard = name.strip_prefix(SHARD_PREFIX)?.split_once('.')?.0.parse().ok()?;
        (shard < self.shards && self.shard_name(shard) == name).then_some(shard)
    }

    /// Shows `each` every name in the directory, if there is a directory.
    pub(super) fn each_name(&self, mut each: impl FnMut(&str)) -> Result<(), DirError> {
        let entries = match std::fs::read_dir(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
            entries => entries.map_err(at(&self.path))?,
        };
        for entry in entries {
            each(&entry.map_err(at(&self.path))?.file_name().to_string_lossy());
        }
        Ok(())
    }

    /// The shards among `wanted` that have a file under their final name.
    pub(super) fn present(&self, wanted: &ShardList) -> Result<ShardList, DirError> {
        let mut shards = Vec::new();
        self.each_name(|name| {
            shards.extend(self.shard_named(name).filter(|&shard| wanted.contains(shard)))
        })?;
        Ok(ShardList::of_numbers(shards))
    }
}
