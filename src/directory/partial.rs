//! Safe writing in a directory of shards.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use super::ShardDir;
use super::error::{DirError, at};
use crate::system::files::{self, Partial};

const PREFIX: &str = ".alltrees-partial-";
/// Stands in the place of a shard's number, for the files of the whole directory.
const WHOLE: &str = "x";
const ATTEMPTS: usize = 5;

impl ShardDir {
    /// Makes `target`, a file of `shard` or of the whole, from what `fill` writes, in place of any earlier file.
    pub(super) fn publish(
        &self,
        shard: Option<u64>,
        target: &Path,
        mut fill: impl FnMut(&File) -> Result<(), DirError>,
    ) -> Result<(), DirError> {
        self.attempt(shard, target, &mut fill, Partial::publish)
    }

    pub(super) fn publish_bytes(
        &self,
        shard: Option<u64>,
        target: &Path,
        bytes: &[u8],
    ) -> Result<(), DirError> {
        self.publish(shard, target, |mut file| file.write_all(bytes).map_err(at(target)))
    }

    /// Makes `target` unless another process has been quicker.
    pub(super) fn publish_first(&self, target: &Path, bytes: &[u8]) -> Result<(), DirError> {
        let mut fill = |mut file: &File| file.write_all(bytes).map_err(at(target));
        match self.attempt(None, target, &mut fill, |it, target| it.publish_new(target).map(drop)) {
            Err(DirError::Io { cause, .. }) if cause.kind() == ErrorKind::AlreadyExists => Ok(()),
            published => published,
        }
    }

    fn attempt(
        &self,
        shard: Option<u64>,
        target: &Path,
        fill: &mut dyn FnMut(&File) -> Result<(), DirError>,
        rename: fn(Partial, &Path) -> io::Result<()>,
    ) -> Result<(), DirError> {
        let prefix =
            format!("{PREFIX}{}-", shard.map_or(WHOLE.to_owned(), |shard| shard.to_string()));
        let (is_new, mut attempts) = (!target.exists(), 0);
        loop {
            attempts += 1;
            let partial = Partial::create(&self.path, &prefix).map_err(at(&self.path))?;
            match fill(partial.file()).and_then(|()| rename(partial, target).map_err(at(target))) {
                // Another node has made the same file, and cleared ours as of no more use.
                Err(error) if was_cleared(&error) && is_new && target.exists() => return Ok(()),
                Err(error) if was_cleared(&error) && attempts < ATTEMPTS => {}
                outcome => return outcome,
            }
        }
    }

    /// Removes the partial files that are of no use, among those of the whole and those of the shards
    /// that `ours` accepts. `is_whole` says that every file is there.
    pub(super) fn clear_leftovers(
        &self,
        ours: impl Fn(u64) -> bool,
        is_whole: bool,
    ) -> Result<(), DirError> {
        self.each_name(|name| {
            let Some((tag, _)) = name.strip_prefix(PREFIX).and_then(|rest| rest.split_once('-'))
            else {
                return;
            };
            let shard = tag.parse().ok();
            let is_done = shard.map_or(is_whole, |shard| self.shard_path(shard).exists());
            if is_done || shard.map_or(tag == WHOLE, &ours) {
                files::clear_leftover(&self.path.join(name), is_done);
            }
        })
    }
}

/// Or is being cleared: BeeGFS will not move a file while another node has it open.
fn was_cleared(error: &DirError) -> bool {
    use ErrorKind::{NotFound, ResourceBusy, StaleNetworkFileHandle};
    matches!(error, DirError::Io { cause, .. }
        if matches!(cause.kind(), NotFound | StaleNetworkFileHandle | ResourceBusy))
}

pub(super) fn sync_directory(path: &Path) -> Result<(), DirError> {
    files::sync_directory(path).map_err(at(path))
}
