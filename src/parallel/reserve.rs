//! As many threads as the system will give, for rayon pools that then cannot fail to start.
//!
//! A login node may allow few threads or none, and rayon's global pool gets only one try.

use std::io::{self, ErrorKind};

use crossbeam_channel::Sender;
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

use crate::system::machine::spare_address_space;

/// The address space that a thread takes beside its stack: glibc reserves a heap for each.
const HEAP_BYTES: usize = 64 << 20;
const USUAL_STACK_BYTES: usize = 2 << 20;
/// If the address space is limited, the threads get this part of it.
const SHARE_OF_THREADS: u64 = 3;

/// The threads serve one pool after another, and end after this and their last pool have.
pub struct Reserve {
    threads: usize,
    members: Sender<ThreadBuilder>,
}

impl Reserve {
    /// Up to `wanted` threads, with stacks of the usual size or of `stack_bytes`.
    pub fn new(wanted: usize, stack_bytes: Option<usize>) -> Self {
        let (members, waiting) = crossbeam_channel::unbounded::<ThreadBuilder>();
        let each = (HEAP_BYTES + stack_bytes.unwrap_or(USUAL_STACK_BYTES)) as u64;
        let room = spare_address_space().map(|spare| (spare / SHARE_OF_THREADS / each).max(1));
        let (starting, started) = crossbeam_channel::bounded::<()>(0);
        let start = |_: &u64| {
            let (waiting, starting) = (waiting.clone(), starting.clone());
            let thread = std::thread::Builder::new();
            let thread = stack_bytes.into_iter().fold(thread, std::thread::Builder::stack_size);
            let serve = move || {
                // A thread gets its heap with its first allocation.
                drop((std::hint::black_box(Box::new(0)), starting));
                waiting.iter().for_each(ThreadBuilder::run);
            };
            thread.spawn(serve).is_ok()
        };
        let threads = (0..room.unwrap_or(u64::MAX)).take(wanted).take_while(start).count();
        drop(starting);
        if room.is_some() {
            // What is left of the address space can be measured once all have their heaps.
            let _ = started.recv();
        }
        Self { threads, members }
    }

    /// How many it got.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// `None` if it has fewer, or none are asked for.
    pub fn pool(&self, threads: usize) -> Option<ThreadPool> {
        let threads = Some(threads).filter(|threads| (1..=self.threads).contains(threads))?;
        ThreadPoolBuilder::new()
            .num_threads(threads)
            .spawn_handler(|it| self.enlist(it))
            .build()
            .ok()
    }

    /// Makes the global pool of all of them and this thread, unless there is one already.
    pub fn into_global_pool(self) {
        let pool = ThreadPoolBuilder::new().num_threads(self.threads + 1).use_current_thread();
        let _ = pool.spawn_handler(|it| self.enlist(it)).build_global();
    }

    fn enlist(&self, member: ThreadBuilder) -> io::Result<()> {
        self.members.send(member).map_err(|_| ErrorKind::BrokenPipe.into())
    }
}
