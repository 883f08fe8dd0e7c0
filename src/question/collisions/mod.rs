//! How many trees share their value with another.
//!
//! The values of all trees do not fit in memory, so they are compared a part at a time. Say that six trees
//! have the values A, B, A, C, D and E, and that there is room for three:
//!
//! | tree | 0 | 1 | 2 | 3 | 4 | 5 |
//! | --- | --- | --- | --- | --- | --- | --- |
//! | value | A | B | A | C | D | E |
//! | fingerprint | 12 | 70 | 12 | 31 | 70 | 94 |
//!
//! One pass takes the fingerprints below 50. It goes through all six trees, keeps 12, 12 and 31, and finds
//! that only 12 repeats. So tree 3 is alone. It goes through the trees again, works out the exact values of
//! trees 0 and 2, and counts a class of two. The next pass finds 70 twice, but the exact values B and D differ.
//!
//! | word | meaning | file |
//! | --- | --- | --- |
//! | fingerprint | 64 bits that depend only on a tree's value | [`selector`] |
//! | partition key | a hash of 16 bits that some invariants have, far cheaper than the fingerprint | [`selector`] |
//! | place | a number below 2^64 that says which pass and which shard have a value. It is the fingerprint or, if there is a partition key, that key followed by the fingerprint's top 48 bits | [`selector`] |
//! | pass | the work for one range of places: as long a range as fits in memory | [`passes`] |
//! | sweep | one walk through all the trees, for one pass | [`sweep`] |
//! | screening | a pass's first sweep, which finds the fingerprints that repeat | [`repeats`] |
//! | candidate | a tree of the pass whose fingerprint may repeat. Any other has a value of its own | [`exact`] |
//! | class | the candidates with one exact value | [`classes`] |
//! | arena | the 64-bit words that are reserved once, and reused by every pass | [`budget`] |
//! | block, row | trees that are evaluated together, and one of them | [`column`](crate::invariant::column) |
//! | quick, rough | a value held in a double; a real that is known only as a double | [`value`](crate::value) |
//! | signature | the integers that determine a tree's real value | [`definition`](crate::invariant::definition) |
//!
//! Where values are few, nearly all trees would be candidates, and screening is left out. A first,
//! unscreened pass finds out whether values are few. Reals that are not rounded take one more sweep, to rank
//! them.
//!
//! To read the code from the top, start with [`search`] for the settings, then [`run`], then [`passes`].

mod bloom;
pub(crate) mod budget;
mod classes;
mod counts;
mod exact;
mod packer;
mod partial;
mod passes;
mod repeats;
mod rows;
mod run;
mod search;
mod selector;
mod spool;
mod sweep;

pub use self::counts::Collisions;
pub use self::search::CollisionSearch;
pub(crate) use self::search::ExtraKey;
