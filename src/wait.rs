//! Short waits between threads.

use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, TryRecvError};

/// About as long as a table takes to build, or a few batches to hash.
const EAGER: Duration = Duration::from_millis(2);

/// Polls for a moment before the caller goes to sleep. The operating system tends to wake a thread
/// on the core of the one that woke it, where the two then take turns while another core idles.
pub(crate) fn eagerly<T>(mut poll: impl FnMut() -> Option<T>) -> Option<T> {
    let started = Instant::now();
    loop {
        match poll() {
            None if started.elapsed() < EAGER => std::thread::yield_now(),
            polled => return polled,
        }
    }
}

/// Like `recv`, eagerly.
pub(crate) fn receive<T>(channel: &Receiver<T>) -> Option<T> {
    let poll = || match channel.try_recv() {
        Err(TryRecvError::Empty) => None,
        received => Some(received.ok()),
    };
    poll().or_else(|| eagerly(poll)).unwrap_or_else(|| channel.recv().ok())
}
