//! Work units on a rayon pool, and the sink that puts their results back in order.

mod pipeline;
mod units;

pub(crate) use self::pipeline::{Pipeline, SMALL_BATCHES, Stop};
pub(crate) use self::units::Units;
