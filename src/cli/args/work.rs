//! `--threads` and `--cache-order`, which change the speed and nothing else.

use crate::{Error, Family, ShardDir, Trees};

use crate::cli::failure::warn;
use crate::parallel::Reserve;
use crate::system::machine::usable_cpus;

const MOST_THREADS: usize = 1024;
/// What a loaded function would have had as part of a program of its own.
pub const STACK_BYTES: usize = 8 << 20;

pub fn thread_count(text: &str) -> Result<usize, String> {
    let threads = text.parse().ok().filter(|threads| (1..=MOST_THREADS).contains(threads));
    threads.ok_or_else(|| format!("give a number of threads from 1 to {MOST_THREADS}"))
}

fn cache_order(text: &str) -> Result<usize, String> {
    let order = text.parse().map_err(|_| "give a small whole number, such as 14")?;
    let checked = Family::free(1).and_then(|family| family.trees()?.cache_order(order));
    checked.map(|_| order).map_err(|error| error.to_string())
}

#[derive(clap::Args)]
pub struct ThreadsArg {
    /// At most this many threads [default: the CPUs available]
    #[arg(short = 'j', long, value_name = "T", value_parser = thread_count)]
    threads: Option<usize>,
}

impl ThreadsArg {
    fn wanted(&self) -> usize {
        self.threads.unwrap_or_else(usable_cpus)
    }

    /// Lowers the number to `most`, if it would be more. Returns the number.
    pub fn limit(&mut self, most: usize) -> usize {
        let wanted = self.wanted();
        if wanted > most {
            self.threads = Some(most);
        }
        wanted.min(most)
    }

    /// Makes the pool that the library will use, with this thread as one of its members.
    pub fn start(&self) {
        self.start_with(self.wanted(), None);
    }

    /// For work that calls the user's own code.
    pub fn start_with_large_stacks(&self) {
        self.start_with(self.wanted(), Some(STACK_BYTES));
    }

    /// For work whose output is ordered. The library gives that no more workers than there are CPUs,
    /// and idle threads would only be in their way.
    pub fn start_ordered(&self) {
        self.start_with(self.threads.unwrap_or(usize::MAX).min(usable_cpus()), None);
    }

    fn start_with(&self, wanted: usize, stack_bytes: Option<usize>) {
        let others = Reserve::new(wanted - 1, stack_bytes);
        if others.threads() + 1 < wanted && self.threads.is_some() {
            warn_of_threads(others.threads() + 1, wanted);
        }
        others.into_global_pool();
    }
}

pub fn warn_of_threads(got: usize, wanted: usize) {
    warn(&format!("the system gives only {got} of {wanted} threads: going on with those"));
}

#[derive(clap::Args)]
pub struct CacheArg {
    /// Cache the rooted trees of up to L vertices [default: chosen for speed]
    #[arg(long, value_name = "L", value_parser = cache_order)]
    pub cache_order: Option<usize>,
}

impl CacheArg {
    pub fn tune(&self, trees: Trees) -> Result<Trees, Error> {
        self.cache_order.into_iter().try_fold(trees, Trees::cache_order)
    }

    pub fn tune_dir(&self, dir: ShardDir) -> Result<ShardDir, Error> {
        self.cache_order.into_iter().try_fold(dir, ShardDir::cache_order)
    }
}

#[derive(clap::Args)]
pub struct WorkArgs {
    #[command(flatten)]
    pub threads: ThreadsArg,
    #[command(flatten)]
    pub cache: CacheArg,
}
