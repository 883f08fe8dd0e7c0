//! The sequential generator: cached tables, and the recursion that yields runs of trees.
//!
//! In the paper's symbols, a forest is `a ⊕ b#`: a *first* tree `a` of order `q` and a *rest* `b#`.
//! A [`Table`] is a part of `RFList`, and `RTList` is the same rows with a root put on them.

mod arrays;
mod cache;
mod class;
mod cursor;
mod gap;
mod list;
mod memo;
mod relative;
mod run;
mod source;
mod suffix;
mod table;
mod walk;

pub(crate) use self::arrays::ArrayFormer;
pub(crate) use self::cursor::Cursor;
pub(crate) use self::memo::{Memo, View};
pub(crate) use self::run::Run;
pub(crate) use self::source::{MAX_CACHE_ORDER, Source, TableBudget};
pub(crate) use self::suffix::Suffix;
pub(crate) use self::table::Table;

/// Room for a weight sequence of any order.
pub(crate) type Weights = [u8; crate::tree::MAX_ORDER];

/// Takes runs, each with the buffer that holds its prefix, until it breaks.
pub(crate) type Consumer<'a> = dyn FnMut(&Weights, &Run) -> std::ops::ControlFlow<()> + 'a;

/// Shows a consumer the runs of some stretch of trees.
pub(crate) type Feed<'a> = dyn FnMut(&mut Consumer) + 'a;
