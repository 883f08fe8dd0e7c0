//! A file that is being written, and the ways to give it its name.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use tempfile::{NamedTempFile, TempPath};

use super::leftover::writer_id;
use super::sync::{sync_directory, sync_file};
use super::{directory_of, prefix_of};

/// A lock file is held for one rename. After this long, its holder is taken for dead.
const LOCK_FILE_TIMEOUT: Duration = Duration::from_secs(5);

/// On Windows, a virus scanner or a reader may keep a file from being replaced for about this long.
const RENAME_TIMEOUT: Duration = Duration::from_secs(if cfg!(windows) { 2 } else { 0 });

/// A file under a temporary name. Dropping it removes the file.
pub(crate) struct Partial {
    file: File,
    /// `None` while the file has no name at all.
    name: Option<TempPath>,
    /// The directory, joined to the prefix of the temporary name.
    start: PathBuf,
}

/// Has `make` put a file under a new name: `start`, this writer's id, and some random letters.
fn under_new_name<F>(
    start: &Path,
    make: impl FnMut(&Path) -> io::Result<F>,
) -> io::Result<(F, TempPath)> {
    let mut prefix = start.file_name().unwrap_or_default().to_owned();
    prefix.push(writer_id());
    let made = tempfile::Builder::new().prefix(&prefix).make_in(directory_of(start), make);
    made.map(NamedTempFile::into_parts)
}

fn rename(mut name: TempPath, target: &Path) -> io::Result<()> {
    let asked = Instant::now();
    loop {
        match fs::rename(&name, target) {
            Err(_) if asked.elapsed() < RENAME_TIMEOUT => std::thread::sleep(RENAME_TIMEOUT / 100),
            renamed => return renamed.map(|()| name.disable_cleanup(true)),
        }
    }
}

impl Partial {
    pub fn create(directory: &Path, prefix: &str) -> io::Result<Self> {
        let start = directory.join(prefix);
        // Made like any other file, so that the umask decides who may read it.
        let (file, name) = under_new_name(&start, |path| File::create_new(path))?;
        // Where locks work, the lock shows other nodes that the writer is alive.
        let _ = file.try_lock();
        Ok(Self { file, name: Some(name), start })
    }

    /// A partial file in `target`'s directory, named for it.
    pub fn beside(target: &Path) -> io::Result<Self> {
        Self::create(directory_of(target), &prefix_of(target))
    }

    /// Like [`beside`](Self::beside) but with no name yet, so that even SIGKILL leaves nothing. `None`
    /// where the file system has no unnamed files.
    #[cfg(feature = "cli")]
    pub fn unnamed(target: &Path) -> Option<Self> {
        let open = || {
            let start = directory_of(target).join(prefix_of(target));
            Some(Self { file: unnamed::open(directory_of(target)).ok()?, name: None, start })
        };
        // Try linking a spare file now, so that a failure does not come after the work.
        open()?.take_name().ok()?;
        open()
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    #[cfg(feature = "cli")]
    pub fn name(&self) -> Option<&Path> {
        self.name.as_deref()
    }

    fn take_name(&mut self) -> io::Result<TempPath> {
        let link = || under_new_name(&self.start, |path| unnamed::link(&self.file, path));
        self.name.take().map_or_else(|| link().map(|((), name)| name), Ok)
    }

    /// Gives the file the name `target`, in place of any earlier file. It is closed first, since BeeGFS moves no
    /// open file to another directory.
    pub fn publish(mut self, target: &Path) -> io::Result<()> {
        sync_file(&self.file, target)?;
        let name = self.take_name()?;
        drop(self.file);
        rename(name, target)?;
        sync_directory(directory_of(target))
    }

    /// Syncs a file that is to stay open. It stays locked too, except on Windows, where nobody could read it.
    fn sync_to_stay(&self, target: &Path) -> io::Result<()> {
        if cfg!(windows) {
            let _ = self.file.unlock();
        }
        sync_file(&self.file, target)
    }

    /// Like [`publish`](Self::publish), within one directory. `open` has `target` open, and gets the new file.
    pub fn replace(mut self, target: &Path, open: &mut File) -> io::Result<()> {
        self.sync_to_stay(target)?;
        let name = self.take_name()?;
        // The old file's lock must last until the new one has its name. But Windows may replace no open file.
        let _old = Some(std::mem::replace(open, self.file)).filter(|_| !cfg!(windows));
        rename(name, target)?;
        sync_directory(directory_of(target))
    }

    /// Like [`replace`](Self::replace), but fails with `AlreadyExists` if `target` exists.
    pub fn publish_new(mut self, target: &Path) -> io::Result<File> {
        self.sync_to_stay(target)?;
        match self.take_name()?.persist_noclobber(target) {
            Ok(()) => {}
            Err(failed) if failed.error.kind() == ErrorKind::AlreadyExists => {
                return Err(failed.error);
            }
            // The file system has neither RENAME_NOREPLACE nor hard links. Any other fault shows again in
            // the plain rename.
            Err(failed) => under_lock_file(&self.start, || match target.symlink_metadata() {
                Ok(_) => Err(ErrorKind::AlreadyExists.into()),
                Err(_) => rename(failed.path, target),
            })?,
        }
        sync_directory(directory_of(target)).map(|()| self.file)
    }
}

/// Runs `work` while no other writer with the prefix `start` does. The lock file has that prefix too, so
/// it is cleared like any other leftover.
fn under_lock_file(start: &Path, work: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    let mut lock_file = start.as_os_str().to_owned();
    lock_file.push("turn");
    let asked = Instant::now();
    while File::create_new(&lock_file).is_err_and(|error| error.kind() == ErrorKind::AlreadyExists)
        && asked.elapsed() < LOCK_FILE_TIMEOUT
    {
        std::thread::sleep(Duration::from_millis(5));
    }
    let outcome = work();
    let _ = fs::remove_file(lock_file);
    outcome
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, linkat};

    use super::{File, Path, io};

    #[cfg(feature = "cli")]
    pub fn open(directory: &Path) -> io::Result<File> {
        use std::os::unix::fs::OpenOptionsExt;
        File::options().write(true).custom_flags(libc::O_TMPFILE).open(directory)
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        let open = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(linkat(CWD, open, CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::{ErrorKind, File, Path, io};

    #[cfg(feature = "cli")]
    pub fn open(_: &Path) -> io::Result<File> {
        Err(ErrorKind::Unsupported.into())
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }
}
