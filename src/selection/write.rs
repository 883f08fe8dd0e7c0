//! Writing trees in a format, encoded on all threads and written in order.

use std::io::Write;
use std::ops::ControlFlow::{Break, Continue};

use super::Trees;
use crate::error::Error;
use crate::format::{Format, MOST_BONDS, Writing};
use crate::parallel::Units;
use crate::system::machine::{own_cache, share_of_last_cache, usable_cpus};

/// The bounds on the bytes that one of several workers encodes for each write, unless they are many. Finding
/// the start of a batch takes a sixth of the time of the smallest, and larger ones gain nothing.
const SHARED_BATCH_BYTES: [usize; 2] = [512 << 10, 2 << 20];
/// What the batches of all workers take together.
const ALL_BATCHES_BYTES: usize = 48 << 20;
/// One to fill, one on its way, and one for when the sink is busy with a unit of its own.
const BATCHES: usize = 3;
/// No single stream can take what this many encode, and more would have too small batches.
const MOST_WORKERS: usize = 64;

impl Trees {
    /// Writes the trees to `out` in large blocks, flushes it, and returns how many they were.
    ///
    /// They are encoded on the current rayon pool and written from this thread. The bytes don't
    /// depend on the number of threads, and memory doesn't grow however slow `out` is.
    ///
    /// # Errors
    /// If `out` fails, the format cannot hold the trees, or they disagree with the count.
    ///
    /// ```
    /// let mut text = Vec::new();
    /// alltrees::Family::free(4)?.trees()?.write(alltrees::Format::Parents, &mut text)?;
    /// assert_eq!(text, b"0 1 1 1\n0 1 1 3\n");
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn write(&self, format: Format, mut out: impl Write) -> Result<u128, Error> {
        self.check_format(format)?;
        let writing = Writing::new(format, self.order())?;
        let source = self.source(writing.table_budget());
        // The order of the output makes all wait for a worker that has lost its CPU to another.
        let workers = rayon::current_num_threads().min(usable_cpus()).min(MOST_WORKERS);
        // A lone worker refills one batch, which fits in its own cache beside the tables. Several take turns
        // with theirs, which must all fit in the last cache, or every store would wait for memory.
        let [least, most] = SHARED_BATCH_BYTES;
        let shared = || (share_of_last_cache(workers) / (BATCHES + 1)).clamp(least, most);
        let bytes = if workers == 1 { own_cache() / 2 } else { shared() };
        let length = writing.trees_in(bytes.min(ALL_BATCHES_BYTES / (workers * BATCHES)));
        let mut written = 0;
        let (_, failure) = Units::of_length(&source, length, workers, BATCHES).run(
            || writing.encoder(),
            |encoder, bytes, feed| encoder.encode_all(feed, bytes),
            |bytes, trees| {
                written += u128::from(trees);
                let result = out.write_all(bytes).map(|()| self.report(trees));
                result.map_or_else(Break, Continue)
            },
        )?;
        failure.map_or_else(|| out.flush(), Err)?;
        Ok(written)
    }

    /// Checks that the format can hold every one of the trees, before any is written.
    pub(crate) fn check_format(&self, format: Format) -> Result<(), Error> {
        format.check_order(self.order())?;
        let (family, count) = (self.family(), |family: &crate::Family| family.count().ok());
        let are_alkanes = || {
            family.filters().any(|(name, range)| name == "max-degree" && *range.end() <= MOST_BONDS)
                || count(family)
                    .is_some_and(|all| Some(all) == count(&family.max_degree(MOST_BONDS)))
        };
        if format != Format::Smiles || are_alkanes() {
            return Ok(());
        }
        // Where some are not, they are nearly always common.
        self.iter().try_for_each(|tree| format.check_tree(&tree))
    }
}
