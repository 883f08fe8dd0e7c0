//! What a calculation may spend. Work is counted in *steps* of about a nanosecond, and not timed, so that a
//! busy machine chooses the same method as an idle one.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};

use super::obstacle::Obstacle;
use crate::system::machine::{allowed_memory, spare_address_space};

/// Unless the user says otherwise, the tables get half of the memory that the process may use, up to this.
const MOST_BYTES: u64 = 4 << 30;
/// A worker tells the others what it has spent after this many steps or bytes.
const UNREPORTED: u64 = 100_000;
/// Under `ulimit -v` or `-d`, what is left to be mapped is measured about this often as the tables double,
const MEASUREMENTS: usize = 32;
/// once they have this size.
const UNMEASURED_BYTES: usize = 64 << 10;
/// So much must always be left. A thread that could get no heap of its own maps a page for each small block.
const SPARE_BYTES: u64 = 12 << 20;

pub(crate) struct Allowance<'a> {
    most_steps: u64,
    memory: u64,
    most_bytes: usize,
    stop: Option<&'a AtomicBool>,
    steps: AtomicU64,
    bytes: AtomicUsize,
}

impl<'a> Allowance<'a> {
    /// The work ends soon after `stop` is set.
    pub fn new(most_steps: u64, memory: Option<u64>, stop: Option<&'a AtomicBool>) -> Self {
        let memory = allowed_memory(memory, MOST_BYTES);
        // The rest is for the allocator's waste, and for tables while they grow.
        let most_bytes = usize::try_from(memory / 4 * 3).unwrap_or(usize::MAX);
        Self { most_steps, memory, most_bytes, stop, steps: 0.into(), bytes: 0.into() }
    }

    /// The steps so far.
    pub fn steps(&self) -> u64 {
        self.steps.load(Relaxed)
    }

    pub(super) fn is_limited(&self) -> bool {
        self.most_steps < u64::MAX
    }

    /// About how many bytes the tables may take.
    pub fn most_bytes(&self) -> usize {
        self.most_bytes
    }

    /// Whether the tables may grow from `before` to `after` bytes.
    ///
    /// Those are estimates, and under a limit on address space an allocation that fails ends the process. So there
    /// the real room is measured too. It must hold the tables once more, since any of them may double at once.
    fn has_room(&self, before: usize, after: usize) -> bool {
        let step = (after / MEASUREMENTS).next_power_of_two().max(UNMEASURED_BYTES);
        let spare = if before / step < after / step { spare_address_space() } else { None };
        after <= self.most_bytes && spare.is_none_or(|spare| spare >= after as u64 + SPARE_BYTES)
    }

    pub(super) fn account(&self) -> Account<'_> {
        Account { budget: self, steps: 0, bytes: 0 }
    }

    /// Corrects the memory in use, after some has been freed.
    pub(super) fn set_bytes(&self, bytes: usize) {
        self.bytes.store(bytes, Relaxed);
    }
}

/// What one worker has spent, and not yet reported.
pub(super) struct Account<'a> {
    pub budget: &'a Allowance<'a>,
    steps: u64,
    bytes: usize,
}

impl Account<'_> {
    /// Fails soon after the budget is used up.
    #[inline]
    pub fn spend(&mut self, steps: u64, bytes: usize) -> Result<(), Obstacle> {
        (self.steps, self.bytes) = (self.steps + steps, self.bytes + bytes);
        if self.steps + self.bytes as u64 > UNREPORTED { self.report() } else { Ok(()) }
    }

    pub fn report(&mut self) -> Result<(), Obstacle> {
        let (steps, bytes) = (std::mem::take(&mut self.steps), std::mem::take(&mut self.bytes));
        let budget = self.budget;
        if budget.stop.is_some_and(|stop| stop.load(Relaxed)) {
            Err(Obstacle::Stopped)
        } else if budget.steps.fetch_add(steps, Relaxed) + steps > budget.most_steps {
            Err(Obstacle::Steps)
        } else {
            let before = budget.bytes.fetch_add(bytes, Relaxed);
            budget
                .has_room(before, before + bytes)
                .then_some(())
                .ok_or(Obstacle::Memory(budget.memory))
        }
    }
}
