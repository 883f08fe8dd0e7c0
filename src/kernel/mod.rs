//! The inner loops, and all of the crate's `unsafe` code.
//!
//! Each loop is written once over [`vector::Vector`] and chosen for the CPU at run time. The loops
//! read and write whole vectors past the ends of rows, so the row types here own their padding and
//! the safe entry points check every bound once per run.

#![allow(unsafe_code)]

mod concatenate;
mod overlay;
mod vector;

pub(crate) use self::concatenate::{Strings, concatenate};
pub(crate) use self::overlay::{Layer, Rows, visit_overlaid, write_overlaid};
pub(crate) use self::vector::{LANES, accelerated};
