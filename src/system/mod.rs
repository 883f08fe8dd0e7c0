//! What depends on the operating system: waits between threads, the sizes of caches and memory, files
//! that appear only when whole, and where warnings go.

pub(crate) mod files;
pub(crate) mod machine;
pub(crate) mod wait;
pub(crate) mod warning;
