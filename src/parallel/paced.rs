//! Work whose cost is not known: a tree may take a nanosecond or a second.
//!
//! It is done in stretches. Each is timed, and sets the length of the next one's units, so that results
//! and progress keep coming and a stop is soon obeyed.

use std::ops::ControlFlow::{self, Break};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use super::units::Units;
use crate::error::Error;
use crate::generate::{Cursor, Feed, Source};
use crate::system::machine::usable_cpus;

const UNIT_SECONDS: f64 = 0.01;
/// A unit takes at least this many times as long as finding its first tree.
const LOOKUPS: f64 = 50.0;
const STRETCH_SECONDS: f64 = 1.0;
const FIRST_LENGTH: u64 = 32;
/// How much longer units may be than the last. Stretches grow twice as fast: any faster, and they would be
/// a second long while units are still short enough for their lookups to count.
const GROWTH: f64 = 8.0;
/// For each worker, in a stretch.
const FEWEST_UNITS: u64 = 2;

pub(crate) struct Paced<'a> {
    pub source: &'a Arc<Source>,
    pub workers: usize,
    pub batches: usize,
    /// The most trees of a unit.
    pub longest: u64,
}

/// Some of the work: from a position on, until `pause` is true. Once true, `pause` must stay so.
#[derive(Clone, Copy)]
pub(crate) struct Segment<'a> {
    pub first: u128,
    pub pause: &'a dyn Fn() -> bool,
}

/// How a segment has ended.
pub(crate) struct Ended<W> {
    /// Unless the sink broke, the workers have done just the units that it has seen.
    pub workers: Vec<W>,
    pub trees: u128,
    /// Whether no tree is left.
    pub is_last: bool,
}

impl<W> Ended<W> {
    pub fn map<V>(self, change: impl FnMut(W) -> V) -> Ended<V> {
        let Self { workers, trees, is_last } = self;
        Ended { workers: workers.into_iter().map(change).collect(), trees, is_last }
    }
}

impl Paced<'_> {
    /// Like [`Units::run`].
    pub fn run<W: Send, B: Default + Send>(
        &self,
        segment: Segment,
        start: impl Fn() -> W + Sync,
        work: impl Fn(&mut W, &mut B, &mut Feed) + Sync,
        mut sink: impl FnMut(&mut B, u64) -> ControlFlow<()>,
    ) -> Result<Ended<W>, Error> {
        let Self { source, workers, batches, .. } = *self;
        let balanced = Units::balanced(source, workers, batches);
        let longest = balanced.length().min(self.longest);
        let unit_seconds =
            UNIT_SECONDS.max(LOOKUPS * Cursor::new(source).lookup_time().as_secs_f64());
        let cores = workers.min(usable_cpus()) as f64;

        let idle = Mutex::new(Vec::new());
        let take = || idle.lock().expect("nothing is built under this lock").pop();
        let start = || take().unwrap_or_else(|| (Cursor::new(source), start()));
        let (mut first, mut length, mut units) = (segment.first, FIRST_LENGTH.min(longest), 0);
        loop {
            units = units.max(FEWEST_UNITS * workers as u64);
            let (started, mut trees) = (Instant::now(), 0);
            let stretch = balanced.stretch(first, length, units);
            let (done, flow) =
                stretch.run_with(&start, &work, segment.pause, &mut |batch, unit| {
                    trees += u128::from(unit);
                    sink(batch, unit)
                })?;
            let seconds = started.elapsed().as_secs_f64().max(1e-9);
            let mut idle = idle.lock().expect("nothing is built under this lock");
            idle.extend(done);
            first += trees;
            let is_last = matches!(flow, Break(None)) || first >= source.len;
            if is_last || flow.is_break() || (segment.pause)() {
                let workers = idle.drain(..).map(|(_, worker)| worker).collect();
                return Ok(Ended { workers, trees: first - segment.first, is_last });
            }
            let rate = trees as f64 / seconds;
            length = ((rate / cores * unit_seconds).min(length as f64 * GROWTH) as u64)
                .clamp(1, longest);
            units = (rate * STRETCH_SECONDS.max(20.0 * unit_seconds))
                .min(trees as f64 * 2.0 * GROWTH) as u64
                / length;
        }
    }
}
