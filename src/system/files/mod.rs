//! Files that get their final name only when they are whole and synced, on any file system.
//!
//! Shards, `-o` and `--save` are all written through a [`Partial`].

mod access;
mod claim;
mod leftover;
mod partial;
mod sync;

use std::path::Path;

pub(crate) use self::access::Replacement;
pub(crate) use self::claim::Claim;
pub(crate) use self::leftover::{clear_leftover, clear_leftovers_of};
pub(crate) use self::partial::Partial;
pub(crate) use self::sync::sync_directory;
#[cfg(feature = "cli")]
pub(crate) use self::sync::sync_file;

pub(crate) fn directory_of(target: &Path) -> &Path {
    target.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."))
}

/// How the names of `target`'s partial files start, if they are kept beside it.
fn prefix_of(target: &Path) -> String {
    let name = target.file_name().unwrap_or_default().to_string_lossy();
    format!(".{}.partial-", String::from_iter(name.chars().take(50)))
}
