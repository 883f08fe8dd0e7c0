//! Files that get their final name only when they are whole and synced.
//!
//! A partial file is locked while its writer lives, so one that can be locked is a leftover. Some
//! shared file systems don't show locks to other nodes. There a live file may be cleared, so its
//! writer starts again.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use super::ShardDir;
use super::error::{DirError, at};

const PREFIX: &str = ".alltrees-partial-";
/// Stands in the place of a shard's number in the name of a small file.
const SMALL: &str = "x";
const ATTEMPTS: usize = 5;

impl ShardDir {
    /// Makes `target` from what `fill` writes, in place of any earlier file.
    pub(super) fn publish(
        &self,
        shard: Option<u64>,
        target: &Path,
        mut fill: impl FnMut(&File) -> Result<(), DirError>,
    ) -> Result<(), DirError> {
        self.attempt(shard, target, &mut fill, |partial| {
            partial.persist(target).map_err(|failed| failed.error)
        })
    }

    pub(super) fn publish_bytes(&self, target: &Path, bytes: &[u8]) -> Result<(), DirError> {
        self.publish(None, target, |mut file| file.write_all(bytes).map_err(at(target)))
    }

    /// Makes `target` unless another process has been quicker.
    pub(super) fn publish_first(&self, target: &Path, bytes: &[u8]) -> Result<(), DirError> {
        let mut fill = |mut file: &File| file.write_all(bytes).map_err(at(target));
        match self.attempt(None, target, &mut fill, |partial| {
            partial.persist_noclobber(target).map_err(|failed| failed.error)
        }) {
            Err(DirError::Io { cause, .. }) if cause.kind() == ErrorKind::AlreadyExists => Ok(()),
            published => published,
        }
    }

    fn attempt(
        &self,
        shard: Option<u64>,
        target: &Path,
        fill: &mut dyn FnMut(&File) -> Result<(), DirError>,
        rename: impl Fn(NamedTempFile) -> io::Result<File>,
    ) -> Result<(), DirError> {
        let prefix =
            format!("{PREFIX}{}-", shard.map_or(SMALL.to_owned(), |shard| shard.to_string()));
        for attempt in 1.. {
            // Made like any other file, so that the umask decides who may read it.
            let partial = tempfile::Builder::new()
                .prefix(&prefix)
                .rand_bytes(12)
                .make_in(&self.path, |path| File::create_new(path));
            let partial = partial.map_err(at(&self.path))?;
            // Without locks, the worst that happens is another attempt.
            let _ = partial.as_file().try_lock();
            let renamed = fill(partial.as_file()).and_then(|()| {
                partial.as_file().sync_all().and_then(|()| rename(partial)).map_err(at(target))
            });
            match renamed {
                Err(DirError::Io { cause, .. }) if attempt < ATTEMPTS && was_cleared(&cause) => {}
                other => {
                    other?;
                    break;
                }
            }
        }
        sync_directory(target.parent().unwrap_or(&self.path))
    }

    /// Removes the partial files that no living process is writing, among the small ones and those
    /// of the shards that `ours` accepts.
    pub(super) fn clear_leftovers(&self, ours: impl Fn(u64) -> bool) -> Result<(), DirError> {
        self.each_name(|name| {
            let Some((tag, _)) = name.strip_prefix(PREFIX).and_then(|rest| rest.split_once('-'))
            else {
                return;
            };
            if tag == SMALL || tag.parse().is_ok_and(&ours) {
                let path = self.path.join(name);
                // NFS grants an exclusive lock only on a file that is open for writing.
                let Ok(file) = File::options().write(true).open(&path) else { return };
                if !matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
                    // If it cannot be removed, it is only in the way of free space.
                    let _ = fs::remove_file(&path);
                }
            }
        })
    }
}

fn was_cleared(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::NotFound | ErrorKind::StaleNetworkFileHandle)
}

/// Makes the names in a directory survive a power loss, where the system can.
pub(super) fn sync_directory(path: &Path) -> Result<(), DirError> {
    if cfg!(windows) {
        return Ok(());
    }
    match File::open(path).and_then(|directory| directory.sync_all()) {
        Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => {
            Ok(())
        }
        synced => synced.map_err(at(path)),
    }
}
