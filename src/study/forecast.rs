//! The one warning that a run gives if it would take over an hour.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use num_traits::ToPrimitive;

use crate::planner::query::Query;
use crate::request::Selection;
use crate::selection::Trees;
use crate::system::background::BackgroundTotal;
use crate::system::warning::warn;

const HOUR: f64 = 3600.0;
const DAY: f64 = 24.0 * HOUR;
const YEAR: f64 = 365.25 * DAY;
/// A higher power than this is put down to noise.
const STEEPEST: f64 = 10.0;

/// How the time grows with the work that is done.
#[derive(Clone, Copy)]
pub(super) enum Pace {
    /// In proportion.
    Steady,
    /// The same, once an executor's workers have started and its tasks have grown.
    Remote,
    /// As some power, since each order of subtrees has more summaries than the last.
    Slowing,
}

impl Pace {
    /// The rate is first measured after this many seconds, and then whenever the time has doubled.
    fn first_seconds(self) -> f64 {
        match self {
            Self::Steady => 1.0,
            Self::Remote => 30.0,
            Self::Slowing => 3.0,
        }
    }
}

/// The trees that a run has still to enumerate.
pub(super) struct Work {
    /// Those of the order at hand, and the share of them that is left.
    pub current: Trees,
    pub share_left: f64,
    pub later: Vec<Query>,
    /// Whether the conditions of later orders may become filters.
    pub is_filtered: bool,
    /// What is selected of each later family.
    pub selection: Selection,
}

impl Work {
    fn trees(&self) -> f64 {
        let size = |trees: &Trees| trees.count().ok().and_then(|it| it.to_f64()).unwrap_or(0.0);
        let later = self.later.iter().flat_map(|query| {
            let trees = self.selection.trees(&query.family)?;
            if self.is_filtered { trees.narrowed_to(&query.filtered().family) } else { Ok(trees) }
        });
        size(&self.current) * self.share_left + later.map(|trees| size(&trees)).sum::<f64>()
    }
}

pub(super) struct Forecast {
    /// Shared by all of a study's forecasts.
    has_warned: Arc<AtomicBool>,
    pace: Pace,
    started: Instant,
    /// When the rate was last measured, and the work that was done by then.
    seconds: f64,
    done: f64,
    /// The work that was done at the last call.
    latest: f64,
}

impl Forecast {
    pub fn new(has_warned: &Arc<AtomicBool>, pace: Pace) -> Self {
        Self {
            has_warned: has_warned.clone(),
            pace,
            started: Instant::now(),
            seconds: 0.0,
            done: 0.0,
            latest: 0.0,
        }
    }

    /// Takes note that so much is `done` of the `total`, which may not be known yet. `words` gets the time.
    pub fn note(
        &mut self,
        done: f64,
        total: &mut dyn FnMut() -> Option<f64>,
        words: &dyn Fn(&str) -> String,
    ) {
        if done < self.latest {
            // A calculation has started on another run.
            *self = Self::new(&self.has_warned, self.pace);
        }
        self.latest = done;
        let seconds = self.started.elapsed().as_secs_f64();
        if seconds < self.pace.first_seconds().max(2.0 * self.seconds) || done <= self.done {
            return;
        }
        let left = total().map_or(0.0, |total| match self.pace {
            Pace::Slowing if self.done > 0.0 => {
                let power = (seconds / self.seconds).ln() / (done / self.done).ln();
                seconds * ((total / done).powf(power.min(STEEPEST)) - 1.0)
            }
            _ => (total - done) / (done - self.done) * (seconds - self.seconds),
        });
        (self.seconds, self.done) = (seconds, done);
        if left > HOUR && !self.has_warned.swap(true, Relaxed) {
            warn(&words(&time_span(left)));
        }
    }

    /// A receiver of numbers of trees that are done.
    pub fn of_enumeration(
        self,
        work: Work,
        words: impl Fn(&str) -> String + Send + Sync,
    ) -> impl Fn(u64) + Send + Sync {
        let total = BackgroundTotal::new(Box::new(move || Some(work.trees())));
        let state = Mutex::new((self, 0.0, total));
        move |trees| {
            let (forecast, done, total) =
                &mut *state.lock().expect("nothing panics under this lock");
            *done += trees as f64;
            forecast.note(*done, &mut || total.get(Duration::ZERO), &words);
        }
    }
}

/// A time of over an hour, in a digit or two.
fn time_span(seconds: f64) -> String {
    let units = [(YEAR, "years"), (DAY, "days"), (HOUR, "hours")];
    match units.into_iter().find(|&(unit, _)| seconds >= 2.0 * unit) {
        Some((unit, name)) if seconds > 1000.0 * unit => format!("{:.0e} {name}", seconds / unit),
        Some((unit, name)) => format!("{:.0} {name}", seconds / unit),
        None => format!("{:.0}0 minutes", seconds / 600.0),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn times_are_given_in_the_largest_unit_that_there_are_two_of() {
        let spans = [4000.0, 9000.0, 1e6, 1e9, 1e20].map(super::time_span);
        assert_eq!(spans, ["70 minutes", "2 hours", "12 days", "32 years", "3e12 years"]);
    }
}
