//! The command's dealings with the C library's allocator.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

/// The system's allocator. If it has no more memory, the command ends with a message and status 1, where Rust
/// would abort it. Questions keep within the memory that they can measure, so this is the last resort.
pub struct ExitWhenFull;

#[inline]
fn or_exit(block: *mut u8) -> *mut u8 {
    #[cold]
    fn exit() -> ! {
        // Neither of these allocates or unwinds.
        let message =
            "alltrees: the system gives no more memory: raise the limit, or lower --memory or -j\n";
        let _ = std::io::stderr().write_all(message.as_bytes());
        std::process::exit(1)
    }
    if block.is_null() { exit() } else { block }
}

// SAFETY: each method is the system allocator's, with the same arguments and so the same contract.
unsafe impl GlobalAlloc for ExitWhenFull {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract.
        or_exit(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract.
        or_exit(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the contract, and the block is the system allocator's.
        or_exit(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the contract, and the block is the system allocator's.
        unsafe { System.dealloc(block, layout) }
    }
}

/// glibc keeps what a thread has freed for that thread alone. Each pass of `collisions` builds megabytes
/// of tables on whichever threads need them first, so in time every thread would keep a set.
/// After this call, a large block is a mapping of its own, and goes when it is freed.
/// Call it before starting threads.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn return_large_blocks() {
    // SAFETY: it takes two integers, and changes only where later blocks come from. The command has
    // started no other thread yet that could be allocating meanwhile.
    unsafe { libc::mallopt(libc::M_MMAP_THRESHOLD, 32 << 10) };
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn return_large_blocks() {}
