//! Every unlabelled free or rooted tree of a given order.

mod draw;
mod format;
mod read;
mod tree;

pub use draw::{draw_svg, draw_text};
pub use format::{Format, UnknownFormat};
pub use read::{Malformed, ReadError, Reader};
pub use tree::{InvalidTree, Kind, MAX_ORDER, Tree, TreeRef};
