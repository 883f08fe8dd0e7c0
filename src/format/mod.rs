//! The twelve formats, and how each is written.
//!
//! `codec` says what a format provides; `fixed` and `text` provide it for two kinds of format; one
//! file a format describes its bytes; and `encode` finds the code for a `name`.

mod adjlist;
mod binary;
mod codec;
mod context;
mod edges;
mod encode;
mod fixed;
mod graph6;
mod levels;
mod matrix;
mod name;
mod newick;
mod parents;
mod smiles;
mod sparse6;
mod string;
mod text;
mod weights;

pub(crate) use self::encode::Writing;
pub(crate) use self::smiles::MOST_BONDS;
pub(crate) use self::sparse6::sparse6_of_parents;

pub use self::name::{Format, UnknownFormat};
