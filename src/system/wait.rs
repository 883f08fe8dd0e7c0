//! Waits between threads.

use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, TryRecvError};
use rayon::Yield;

/// About as long as a table takes to build, or a few batches to hash.
const EAGER: Duration = Duration::from_millis(2);
/// The longest sleep between two looks at the pool.
const NAP: Duration = Duration::from_millis(1);

/// Polls for a moment before the caller goes to sleep. The operating system tends to wake a thread
/// on the core of the one that woke it, where the two then take turns while another core idles.
pub(crate) fn eagerly<T>(mut poll: impl FnMut() -> Option<T>) -> Option<T> {
    poll().or_else(|| {
        let started = Instant::now();
        loop {
            std::thread::yield_now();
            match poll() {
                None if started.elapsed() < EAGER => {}
                polled => return polled,
            }
        }
    })
}

/// Polls for as long as it takes, with a `nap` between. A wait for a user's code must `serve` the
/// pool's tasks meanwhile, since that code may be waiting for the pool.
pub(crate) fn patiently<T>(
    serve: bool,
    mut poll: impl FnMut() -> Option<T>,
    nap: impl Fn(Duration),
) -> T {
    let mut polled = eagerly(&mut poll);
    loop {
        if let Some(awaited) = polled {
            return awaited;
        }
        if !serve || rayon::yield_now() != Some(Yield::Executed) {
            nap(NAP);
        }
        polled = poll();
    }
}

/// Like `recv`, eagerly.
pub(crate) fn receive<T>(channel: &Receiver<T>) -> Option<T> {
    let poll = || match channel.try_recv() {
        Err(TryRecvError::Empty) => None,
        received => Some(received.ok()),
    };
    eagerly(poll).unwrap_or_else(|| channel.recv().ok())
}
