//! Every unlabelled free or rooted tree of a given order.

mod format;
mod tree;

pub use format::{Format, UnknownFormat};
pub use tree::{Kind, MAX_ORDER, Tree, TreeRef};
