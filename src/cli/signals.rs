//! The signals that end a run, for one that is saved or has a partial file to remove.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, OnceLock};
use std::time::Duration;

use signal_hook::consts::signal::*;
use signal_hook::{flag, low_level};

use crate::cli::failure::say;

/// Batch systems send the last three as a warning, or at a limit of CPU time.
#[cfg(unix)]
const ENDING: [i32; 6] = [SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU];
#[cfg(not(unix))]
const ENDING: [i32; 3] = [SIGINT, SIGTERM, SIGBREAK];

const POLL: Duration = Duration::from_millis(50);
/// A run that has not stopped by then is ended, and its file keeps what it had.
const GRACE: Duration = Duration::from_millis(1700);

static STOP: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
static FILE: OnceLock<PathBuf> = OnceLock::new();

/// What a signal sets, once they are watched.
pub fn stop() -> Arc<AtomicBool> {
    STOP.clone()
}

/// The signals to catch. As under nohup, what was ignored stays so.
fn caught() -> impl Iterator<Item = i32> {
    ENDING.into_iter().filter(|&signal| !is_ignored(signal))
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: i32) -> bool {
    false
}

/// If a signal cannot be caught, it ends the run as it would have, and the last save stands.
pub fn watch(file: &Path) {
    FILE.get_or_init(|| file.to_owned());
    for signal in caught() {
        let _ = flag::register_usize(signal, SIGNAL.clone(), signal as usize)
            .and_then(|_| flag::register(signal, stop()));
    }
    let _ = std::thread::Builder::new().spawn(|| {
        while !STOP.load(SeqCst) {
            std::thread::sleep(POLL);
        }
        std::thread::sleep(GRACE);
        obey();
    });
}

/// If a signal has come, ends the process by it, so that a shell's loop stops too.
pub fn obey() {
    if let Some(file) = FILE.get().filter(|_| STOP.load(SeqCst)) {
        say(format_args!("alltrees: stopped: the same command goes on from {}", file.display()));
        let signal = SIGNAL.load(SeqCst) as i32;
        // No signal of its own ends process 1, as in a container. That gets the status that a shell would give.
        if std::process::id() != 1 {
            let _ = low_level::emulate_default_handler(signal);
        }
        std::process::exit(128 + signal);
    }
}

/// Has a file removed when a signal ends the process. A command has only one such file.
#[cfg(unix)]
#[allow(unsafe_code)]
pub fn remove_if_ended(path: &Path) {
    let Ok(path) = std::ffi::CString::new(path.as_os_str().as_encoded_bytes()) else { return };
    for signal in caught() {
        let path = path.clone();
        let remove = move || {
            let _ = rustix::fs::unlink(&*path);
            // A saved run ends by itself.
            if FILE.get().is_none() {
                let _ = low_level::emulate_default_handler(signal);
            }
        };
        // SAFETY: `remove` is async-signal-safe. It neither allocates nor locks: it makes one
        // system call, loads an atomic, and calls a function that signal-hook provides for handlers.
        let _ = unsafe { low_level::register(signal, remove) };
    }
}

#[cfg(not(unix))]
pub fn remove_if_ended(_: &Path) {}
