//! How a search divides its memory limit between the workers, the cache, the list and the arena.

use super::search::CollisionSearch;
use crate::expression::Expression;
use crate::generate::TableBudget;
use crate::question::error::QuestionError;
use crate::question::scan::Scan;
use crate::system::machine::allowed_memory;

/// What a worker takes besides its columns and its buffers: its stack, lists of rows, and so on.
const WORKER_BYTES: usize = 512 << 10;
/// The bounds on one worker's buffers. With smaller buffers a worker would take locks too often, and more gains nothing.
const SMALLEST_BUFFERS: usize = 256 << 10;
const LARGEST_BUFFERS: usize = 8 << 20;
/// A longer list of trees waits in a temporary file.
const LARGEST_LIST: usize = 256 << 20;
/// With a smaller arena the passes would be too many, so the search is refused.
const SMALLEST_ARENA: usize = 1 << 20;
/// Set aside for code that has not run yet, and for the buffers of files.
const SPARE_BYTES: usize = 2 << 20;
/// The pool gets one thread for each this many bytes allowed.
const BYTES_PER_THREAD: u64 = 8 << 20;

/// The largest pool for a search in this much memory, or in the default.
///
/// The budget allows for the workers alone. In a larger pool the work moves from thread to thread, and every
/// thread is left with a used stack, and with freed memory that the allocator keeps for that thread.
pub fn collision_threads(memory: Option<u64>) -> usize {
    usize::try_from(allowed_memory(memory, u64::MAX) / BYTES_PER_THREAD)
        .unwrap_or(usize::MAX)
        .max(1)
}

pub(super) struct Budget {
    pub workers: usize,
    /// For the tables of subtrees.
    pub cache_bytes: usize,
    /// For each worker's own buffers.
    pub buffer_bytes: usize,
    /// For the trees that wait to be listed, or 0 if none will be.
    pub list_bytes: usize,
    /// For the candidates' reals, or 0 if all reals are rounded.
    pub reals_bytes: usize,
    /// The 64-bit words of the *arena*, which holds a pass's fingerprints and then its classes.
    pub arena_words: usize,
}

impl Budget {
    pub fn new(search: &CollisionSearch, is_listed: bool) -> Result<Self, QuestionError> {
        let memory =
            usize::try_from(allowed_memory(search.memory, u64::MAX)).unwrap_or(usize::MAX / 4);
        let scan = Scan::new(&search.questions, &search.expressions)?;
        let worker_bytes = WORKER_BYTES + scan.plan.worker_bytes();
        // The arena should get most of the memory, since its size sets the number of passes. So the workers
        // get at most a quarter, their buffers a sixteenth, the cache a twelfth, and the list an eighth.
        let workers = scan.workers.min(memory / 4 / (worker_bytes + SMALLEST_BUFFERS)).max(1);
        let buffer_bytes = (memory / 16 / workers).clamp(SMALLEST_BUFFERS, LARGEST_BUFFERS);
        let cache_bytes = (memory / 12).clamp(1 << 20, TableBudget::PLAIN.bytes);
        let list_bytes = if is_listed { (memory / 8).min(LARGEST_LIST) } else { 0 };
        // A worker's Bloom filters take under a third of the bucket that it searches, and a large arena has
        // 1,024 buckets.
        let bloom_bytes = (memory / 200).min((memory / 3000).max(1 << 20));
        // The cache counts twice, since a full cache lives on beside its replacement until every worker has
        // left it.
        let other_bytes = SPARE_BYTES
            + 2 * cache_bytes
            + workers * (worker_bytes + buffer_bytes + bloom_bytes)
            + list_bytes;
        let free_bytes = memory
            .checked_sub(other_bytes)
            .filter(|&free_bytes| free_bytes >= SMALLEST_ARENA)
            .ok_or(QuestionError::Memory)?;
        let reals_bytes =
            if search.expressions.iter().all(Expression::is_discrete) { 0 } else { free_bytes / 2 };
        Ok(Self {
            workers,
            cache_bytes,
            buffer_bytes,
            list_bytes,
            reals_bytes,
            arena_words: (free_bytes - reals_bytes) / 8,
        })
    }
}
