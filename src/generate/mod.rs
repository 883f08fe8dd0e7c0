//! The sequential generator: cached tables, and the recursion that yields runs of trees.
//!
//! In the paper's symbols, a forest is `a ⊕ b#`: a *first* tree `a` of order `q` and a *rest* `b#`.
//! A [`Table`] is a part of `RFList`, and `RTList` is the same rows with a root put on them.

mod cache;
mod class;
mod cursor;
mod memo;
mod run;
mod source;
mod table;
mod walk;

pub(crate) use self::cursor::Cursor;
pub(crate) use self::memo::{Key, Memo, View};
pub(crate) use self::run::Run;
pub(crate) use self::source::{Appetite, MAX_CACHE_ORDER, Source};
pub(crate) use self::table::{Suffix, Table};

/// Room for a weight sequence of any order.
pub(crate) type Weights = [u8; crate::tree::MAX_ORDER];
