//! What depends on the operating system: threads and the waits between them, the sizes of caches and memory,
//! files that appear only when whole, interrupts, and where warnings go.

pub(crate) mod background;
pub(crate) mod files;
pub(crate) mod interrupt;
pub(crate) mod machine;
pub(crate) mod pool;
pub(crate) mod wait;
pub(crate) mod warning;
