//! Every unlabelled free or rooted tree of a given order.

mod error;
mod family;
mod format;
mod generate;
mod kernel;
mod parallel;
mod tree;
mod trees;

pub use error::Error;
pub use family::{Family, InvalidShard, Shard, Stat, tree_counts};
pub use format::{Format, UnknownFormat};
pub use num_bigint::BigUint;
pub use tree::{Kind, MAX_ORDER, Tree, TreeRef};
pub use trees::{Iter, Trees};
pub(crate) fn tune(n:&str,d:usize)->usize{std::env::var(n).map_or(d,|v|v.parse().unwrap())}
