//! Keeping other runs from a file that this one will replace again and again.
//!
//! On Unix the file itself is locked. On Windows a lock would keep all others from even reading it, so a run
//! holds another file beside it, which nobody else can open and which goes when the run does.

use std::fs::File;
use std::io;
use std::path::Path;

/// It lasts until it is dropped.
pub(crate) struct Claim {
    _beside: Option<File>,
}

impl Claim {
    /// Claims `target`, which is open for writing as `file` unless it is new. `None` if another run has it.
    #[cfg(not(windows))]
    pub fn new(_target: &Path, file: Option<&File>) -> io::Result<Option<Self>> {
        // A new file is locked from its start.
        Ok((!file.is_some_and(super::leftover::is_locked_by_another))
            .then_some(Self { _beside: None }))
    }

    #[cfg(windows)]
    pub fn new(target: &Path, _file: Option<&File>) -> io::Result<Option<Self>> {
        use std::os::windows::fs::OpenOptionsExt;
        const FILE_FLAG_DELETE_ON_CLOSE: u32 = 0x0400_0000;
        const ERROR_SHARING_VIOLATION: i32 = 32;
        let name = format!(".{}.lock", target.file_name().unwrap_or_default().to_string_lossy());
        let mut options = File::options();
        options.write(true).create(true).share_mode(0).custom_flags(FILE_FLAG_DELETE_ON_CLOSE);
        match options.open(super::directory_of(target).join(name)) {
            Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => Ok(None),
            beside => Ok(Some(Self { _beside: Some(beside?) })),
        }
    }
}
