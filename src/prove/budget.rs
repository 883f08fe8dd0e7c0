//! What a proof may spend. Work is counted in steps, and not timed, so that the verdict is the same on every machine.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// What the process takes before any list is made.
const PROGRAM_BYTES: u64 = 12 << 20;

/// The limits of one call of [`prove`](super::prove) or [`bounds`](super::bounds()), and how it is watched.
pub struct Limits {
    /// In steps of about a nanosecond.
    pub work: u64,
    /// In bytes.
    pub memory: u64,
    /// The work ends soon after this is set.
    pub stop: Arc<AtomicBool>,
    /// Is told the share of `work` that has been spent.
    pub on_share: Box<dyn Fn(f64) + Send + Sync>,
}

impl Limits {
    /// The steps in one unit of `--work`.
    pub const WORK_UNIT: f64 = 1e9;
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            work: 30_000_000_000,
            memory: 1 << 30,
            stop: Arc::default(),
            on_share: Box::new(drop),
        }
    }
}

/// Why some work was not finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Halt {
    /// [`Limits::work`] is spent.
    #[error("the limit of work was reached")]
    Work,
    /// [`Limits::memory`] is full.
    #[error("the limit of memory was reached")]
    Memory,
    /// An automaton is past a fixed limit.
    #[error("the claim's automata have too many cases together")]
    Cases,
    /// A cost is past a fixed limit.
    #[error("over their common denominator, the claim's numbers are too large")]
    Numbers,
    /// A tree fails, but it is past a fixed limit of size.
    #[error("a tree fails it, but has more than the limit of a million vertices")]
    HugeTree,
    /// Every way of searching has ended without an answer.
    #[error("no list of summaries that was tried proves it, however much work is allowed")]
    Exhausted,
    /// [`Limits::stop`] was set.
    #[error("the work was stopped")]
    Stopped,
}

pub(super) struct Budget<'a> {
    pub limits: &'a Limits,
    spent: Cell<u64>,
    /// The work in hand ends when this much has been spent in all.
    allowed: Cell<u64>,
}

impl<'a> Budget<'a> {
    pub fn new(limits: &'a Limits) -> Self {
        Self { limits, spent: Cell::new(0), allowed: Cell::new(limits.work) }
    }

    pub fn left(&self) -> u64 {
        self.allowed.get().saturating_sub(self.spent.get())
    }

    pub fn spend(&self, steps: u64) -> Result<(), Halt> {
        self.spent.set(self.spent.get().saturating_add(steps));
        (self.limits.on_share)((self.spent.get() as f64 / self.limits.work as f64).min(1.0));
        match self.limits.stop.load(Relaxed) {
            true => Err(Halt::Stopped),
            false if self.spent.get() > self.allowed.get() => Err(Halt::Work),
            false => Ok(()),
        }
    }

    /// Does `work`, which may spend no more than these steps.
    pub fn at_most<T>(&self, steps: u64, work: impl FnOnce() -> T) -> T {
        let outer = self.allowed.replace(self.spent.get() + steps.min(self.left()));
        let result = work();
        self.allowed.set(outer);
        result
    }

    /// Checks that lists of this size fit. They get a quarter of what the program itself leaves, since a list may double
    /// as it grows, and is copied for the checker.
    pub fn holds(&self, bytes: usize) -> Result<(), Halt> {
        let room = self.limits.memory.saturating_sub(PROGRAM_BYTES) / 4;
        if bytes as u64 <= room { Ok(()) } else { Err(Halt::Memory) }
    }
}
