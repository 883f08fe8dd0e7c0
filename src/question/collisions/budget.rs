//! How the memory given is shared out, in bytes.

use super::CollisionSearch;
use crate::generate::TableBudget;
use crate::question::error::QuestionError;
use crate::question::scan::Scan;
use crate::system::machine::usable_memory;

/// What a worker takes besides its columns and its share: its stack, lists of rows, and so on.
const WORKER: usize = 512 << 10;
const SMALLEST_SHARE: usize = 256 << 10;
const LARGEST_SHARE: usize = 8 << 20;
const LARGEST_LIST: usize = 256 << 20;
const SMALLEST_ARENA: usize = 1 << 20;
/// For code that has not run yet, and the buffers of files.
const SPARE: usize = 2 << 20;
/// The memory that justifies one thread.
const POOL_THREAD: u64 = 8 << 20;

/// The largest pool for a search in this much memory, or in the default.
///
/// The budget allows for workers alone. In a larger pool the work moves from thread to thread, and leaves
/// each with a used stack, and with freed memory that the allocator keeps for it.
pub fn collision_threads(memory: Option<u64>) -> usize {
    usize::try_from(allowed(memory) / POOL_THREAD).unwrap_or(usize::MAX).max(1)
}

fn allowed(memory: Option<u64>) -> u64 {
    let usable = usable_memory();
    memory.unwrap_or(usable / 2).min(usable / 8 * 7)
}

pub(super) struct Budget {
    pub workers: usize,
    /// For the tables of subtrees.
    pub cache: usize,
    /// For each worker's own buffers.
    pub share: usize,
    /// For the trees that wait to be listed, or 0 if none will be.
    pub list: usize,
    /// The words that are left for fingerprints and values.
    pub words: usize,
}

impl Budget {
    pub fn new(search: &CollisionSearch, is_listed: bool) -> Result<Self, QuestionError> {
        let memory = usize::try_from(allowed(search.memory)).unwrap_or(usize::MAX / 4);
        let scan = Scan::new(&search.questions, &search.expressions, 0..0)?;
        let worker = WORKER + scan.plan.worker_bytes();
        let workers = scan.workers.min(memory / 4 / (worker + SMALLEST_SHARE)).max(1);
        let share = (memory / 16 / workers).clamp(SMALLEST_SHARE, LARGEST_SHARE);
        let cache = (memory / 12).clamp(1 << 20, TableBudget::PLAIN.bytes);
        let list = if is_listed { (memory / 8).min(LARGEST_LIST) } else { 0 };
        // Screening a bucket takes under a third of its size, and there are 1,024 once they are large.
        let filters = (memory / 200).min((memory / 3000).max(1 << 20));
        // A full cache lives on while a worker finishes with it.
        let arena =
            memory.saturating_sub(SPARE + 2 * cache + workers * (worker + share + filters) + list);
        match arena >= SMALLEST_ARENA {
            true => Ok(Self { workers, cache, share, list, words: arena / 8 }),
            false => Err(QuestionError::Memory),
        }
    }
}
