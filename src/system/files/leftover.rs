//! Telling a dead writer's partial file from a live one's.
//!
//! Locks cannot tell: on many cluster file systems they fail, or don't reach other nodes. So a partial
//! file's name has its writer's id, such as `3fa2c1d0.4711.`: a node, and a process there. That node can
//! ask whether the process lives. Other nodes wait until the file is superseded, or has long been unchanged.

use std::fs::{self, File, TryLockError};
use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

use sha2::{Digest, Sha256};

use super::{directory_of, prefix_of};

/// A partial file that is unchanged for this long is abandoned. A writer changes its file many times a
/// second, and the margin covers a slow sync, caches and skewed clocks.
const ABANDONED_AFTER: Duration = Duration::from_secs(600);

/// Names the processes whose ids mean the same as ours: those of one boot and one container.
static NODE: LazyLock<String> = LazyLock::new(|| {
    let mut node = Sha256::new();
    #[cfg(unix)]
    node.update(rustix::system::uname().nodename().to_bytes());
    node.update(fs::read("/proc/sys/kernel/random/boot_id").unwrap_or_default());
    node.update(
        fs::read_link("/proc/self/ns/pid").unwrap_or_default().as_os_str().as_encoded_bytes(),
    );
    hex::encode(&node.finalize()[..6])
});

pub(super) fn writer_id() -> String {
    format!("{}.{}.", *NODE, std::process::id())
}

/// Whether the writer of the partial file with this name is running. `None` if it is on another node.
#[cfg(unix)]
fn writer_lives(name: &str) -> Option<bool> {
    use rustix::process::{Pid, test_kill_process};
    let id = name.rsplit_once('-')?.1.strip_prefix(&*NODE)?.split('.').nth(1)?;
    let exists = test_kill_process(Pid::from_raw(id.parse::<i32>().ok()?.max(0))?)
        != Err(rustix::io::Errno::SRCH);
    let status = fs::read_to_string(format!("/proc/{id}/status")).unwrap_or_default();
    Some(exists && !status.contains("State:\tZ"))
}

#[cfg(not(unix))]
fn writer_lives(_: &str) -> Option<bool> {
    None
}

/// Whether another process holds a file's lock. If not, this process takes the lock, where the file
/// system has locks.
pub(super) fn is_locked_by_another(file: &File) -> bool {
    matches!(file.try_lock(), Err(TryLockError::WouldBlock))
}

/// Removes a partial file, unless its writer may need it. `superseded` says that the finished file exists.
pub(crate) fn clear_leftover(path: &Path, superseded: bool) {
    let is_abandoned = || {
        let changed = path.symlink_metadata().and_then(|file| file.modified());
        changed.is_ok_and(|changed| changed.elapsed().is_ok_and(|age| age > ABANDONED_AFTER))
    };
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    if writer_lives(&name).unwrap_or_else(|| !superseded && !is_abandoned()) {
        return;
    }
    // NFS grants an exclusive lock only on a file that is open for writing.
    if !File::options().write(true).open(path).is_ok_and(|file| is_locked_by_another(&file)) {
        // A leftover that cannot be removed only wastes space.
        let _ = fs::remove_file(path);
    }
}

/// Calls [`clear_leftover`] on each partial file that is beside `target` and named for it.
pub(crate) fn clear_leftovers_of(target: &Path, superseded: bool) {
    let prefix = prefix_of(target);
    for entry in fs::read_dir(directory_of(target)).into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(&prefix) {
            clear_leftover(&entry.path(), superseded);
        }
    }
}
