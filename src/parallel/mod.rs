//! Work units on a rayon pool, and the sink that puts their results back in order.

mod crew;
mod paced;
mod pipeline;
mod reserve;
mod units;

pub(crate) use self::crew::Crew;
pub(crate) use self::paced::{Ended, Paced, Segment};
pub(crate) use self::pipeline::SMALL_BATCHES;
pub use self::reserve::Reserve;
pub(crate) use self::units::Units;
