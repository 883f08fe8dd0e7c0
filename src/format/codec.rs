//! What every format provides.

use std::ops::ControlFlow;

use crate::generate::{Feed, Run, Weights};
use crate::tree::Shape;

/// One format at one order, with the encoded tables that its encoders share.
pub(super) trait Codec: Send + Sync {
    fn encoder(&self) -> Box<dyn Encoder + '_>;

    /// Appends one whole tree, without any table.
    fn write_tree(shape: &Shape, out: &mut Vec<u8>)
    where
        Self: Sized;
}

/// One worker's means of encoding runs.
pub(crate) trait Encoder: Send {
    /// Appends the run's records.
    fn encode(&mut self, prefix: &Weights, run: &Run, out: &mut Vec<u8>);

    /// Sets `out` to the records of all the runs that `feed` shows.
    fn encode_all(&mut self, feed: &mut Feed, out: &mut Vec<u8>) {
        out.clear();
        feed(&mut |prefix, run| {
            self.encode(prefix, run, out);
            ControlFlow::Continue(())
        });
    }
}
