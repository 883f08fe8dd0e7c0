//! How many trees the answer of `extremes` may hold.

/// The most trees that are listed for one value.
pub(super) const MOST_LISTED: u64 = 1_000_000;
/// The most trees that all the leaders may hold at one time.
pub(super) const MOST_HELD: usize = 10_000_000;
