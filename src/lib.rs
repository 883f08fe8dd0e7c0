//! Every unlabelled free or rooted tree of a given order.

mod draw;
mod error;
mod family;
mod fold;
mod format;
mod generate;
mod kernel;
mod parallel;
mod read;
mod shard;
mod tree;
mod trees;

pub use draw::{draw_svg, draw_text};
pub use error::Error;
pub use family::{Family, InvalidShard, Shard, Stat, tree_counts};
pub use fold::{Fold, Invariant, LazyTree};
pub use format::{Format, UnknownFormat};
pub use num_bigint::BigUint;
pub use read::{Malformed, ReadError, Reader};
pub use shard::{DirError, Flaw, Plan, Report, ShardDir, ShardList};
pub use tree::{InvalidTree, Kind, MAX_ORDER, Tree, TreeRef};
pub use trees::{Iter, Trees};
