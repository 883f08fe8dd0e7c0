//! Why a saved file cannot be used.

use std::io;
use std::path::{Path, PathBuf};

use crate::directory::ShardList;

/// The error of saving, resuming and merging.
#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    /// The system refused.
    #[error("cannot {verb} {}: {cause}", path.display())]
    Io {
        /// `read` or `write`.
        verb: &'static str,
        /// The file.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// A file is not one that this run can go on from. It is left as it is.
    #[error("{} {cause}", path.display())]
    Refused {
        /// The file.
        path: PathBuf,
        /// The rest of a sentence about it.
        cause: String,
    },
    /// A function that was taken to give numbers has given sequences in an earlier run.
    #[error("the saved function {0} gives sequences")]
    GivesSequences(String),
    /// Some files do not cover their family exactly once.
    #[error("the files are not one whole run: {}", faults.join("; "))]
    Incomplete {
        /// All that is wrong.
        faults: Vec<String>,
        /// The shards still to run, if that is all that is wrong.
        missing: Option<ShardList>,
    },
}

pub(super) fn cannot(verb: &'static str, path: &Path) -> impl Fn(io::Error) -> SaveError {
    move |cause| SaveError::Io { verb, path: path.to_owned(), cause }
}

pub(super) fn refused(path: &Path, cause: impl ToString) -> SaveError {
    SaveError::Refused { path: path.to_owned(), cause: cause.to_string() }
}

pub(super) fn damaged(path: &Path, cause: impl std::fmt::Display) -> SaveError {
    refused(path, format_args!("is damaged: {cause}"))
}
