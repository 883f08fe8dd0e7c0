//! Syncing, where the file system can.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::Once;

#[cfg(unix)]
use rustix::io::Errno;

use crate::system::warning::warn;

/// Whether an error means that the file system cannot sync, as on SMB shares and some FUSE mounts. Unlike
/// EIO and ENOSPC, such an error says nothing about the data.
fn is_unsupported(error: &io::Error) -> bool {
    // On macOS, ENOTSUP is not the number that Rust calls `Unsupported`, and exFAT gives ENOTTY.
    #[cfg(unix)]
    if matches!(Errno::from_io_error(error), Some(Errno::NOTSUP | Errno::NOTTY)) {
        return true;
    }
    matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported)
}

/// Syncs `file`, or warns once if its file system cannot. The warning names `target`.
pub(crate) fn sync_file(file: &File, target: &Path) -> io::Result<()> {
    static WARNED: Once = Once::new();
    match file.sync_all() {
        Err(error) if is_unsupported(&error) => {
            WARNED.call_once(|| {
                warn(&format!(
                    "the file system of {} cannot sync files, so a power loss may damage the newest: {error}",
                    target.display()
                ));
            });
            Ok(())
        }
        synced => synced,
    }
}

/// Makes the names in a directory survive a power loss, where the system can.
pub(crate) fn sync_directory(path: &Path) -> io::Result<()> {
    if cfg!(windows) {
        return Ok(());
    }
    match File::open(path).and_then(|directory| directory.sync_all()) {
        // A drop box may be written but not opened.
        Err(error) if is_unsupported(&error) || error.kind() == ErrorKind::PermissionDenied => {
            Ok(())
        }
        synced => synced,
    }
}
