//! Working on an answer in segments, between which it is saved or the run is stopped.

use std::io;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::Questions;
use super::error::QuestionError;
use crate::parallel::Segment;
use crate::save::{Part, Rows, SaveFile};

/// A young run is saved often, and an old one seldom, which spares a shared file system.
const SHORTEST_LEG: Duration = Duration::from_secs(1);
const USUAL_LEG: Duration = Duration::from_secs(30);
const LONGEST_LEG: Duration = Duration::from_secs(50);
/// Short of that, a segment takes this many times as long as saving.
const WORK_PER_SAVE: u32 = 200;

/// What is known of some trees.
pub(super) trait Answer {
    fn save(&self, rows: &mut Rows) -> io::Result<()>;

    /// Joins a saved row to it. `false` if the row makes no sense.
    fn restore(&mut self, row: &[&str]) -> Result<bool, QuestionError>;
}

/// A number of trees.
impl Answer for u64 {
    fn save(&self, rows: &mut Rows) -> io::Result<()> {
        rows.push([self])
    }

    fn restore(&mut self, row: &[&str]) -> Result<bool, QuestionError> {
        let sum = row.concat().parse().ok().and_then(|trees| self.checked_add(trees));
        Ok(sum.map(|sum| *self = sum).is_some())
    }
}

pub(super) struct Keeper<'a> {
    questions: &'a Questions,
    saved: Option<(&'a SaveFile, Part)>,
    /// How many positions the answer is for.
    pub done: u128,
    pub is_finished: bool,
    started: Instant,
    due: Instant,
}

impl Questions {
    pub(super) fn is_stopped(&self) -> bool {
        self.stop.as_ref().is_some_and(|stop| stop.load(Relaxed))
    }

    /// For an answer that goes through the trees once. It gets whatever was saved.
    pub(super) fn keeper(&self, answer: &mut dyn Answer) -> Result<Keeper<'_>, QuestionError> {
        Keeper::new(self, answer, &|| Ok((self.trees.ranks()?, self.trees.family().count()?)))
    }
}

type Positions<'a> = &'a dyn Fn() -> Result<(Range<BigUint>, BigUint), QuestionError>;

impl<'a> Keeper<'a> {
    /// `positions` gives those to go through, and how many the whole family has.
    pub fn new(
        questions: &'a Questions,
        answer: &mut dyn Answer,
        positions: Positions,
    ) -> Result<Self, QuestionError> {
        let (started, order) = (Instant::now(), questions.trees.order());
        let due = started + SHORTEST_LEG;
        let mut keeper = Self { questions, saved: None, done: 0, is_finished: false, started, due };
        let Some(file) = &questions.file else { return Ok(keeper) };
        let (Range { start, end }, total) = positions()?;
        let mut part = Part { order, total, next: start.clone(), start, end, rows: 0, bytes: 0..0 };
        let is_known = file.restore(&mut part, &mut |row| answer.restore(row))?;
        keeper.is_finished = is_known && part.next == part.end;
        keeper.done = (&part.next - &part.start).to_u128().unwrap_or(u128::MAX);
        keeper.saved = Some((file, part));
        Ok(keeper)
    }

    /// Calls `work` until the answer is whole. It returns how many trees it did, and if they were the last.
    pub fn finish<A: Answer>(
        &mut self,
        answer: &mut A,
        mut work: impl FnMut(&mut A, Segment) -> Result<(u128, bool), QuestionError>,
    ) -> Result<(), QuestionError> {
        while !self.is_finished {
            let is_due = || self.saved.is_some() && Instant::now() >= self.due;
            let pause = || self.questions.is_stopped() || is_due();
            let (trees, is_last) = work(answer, Segment { first: self.done, pause: &pause })?;
            self.advance(answer, trees, is_last)?;
        }
        Ok(())
    }

    /// Saves the answer, which is now for more positions. It is an error if the run is to stop here.
    pub fn advance(
        &mut self,
        answer: &dyn Answer,
        positions: u128,
        is_last: bool,
    ) -> Result<(), QuestionError> {
        (self.done, self.is_finished) = (self.done + positions, is_last);
        if let Some((file, part)) = &mut self.saved {
            part.next += positions;
            file.save(part, &mut |rows| answer.save(rows))?;
            // Since it was due, the workers have stopped and their answers were joined.
            let now = Instant::now();
            let segment = (self.started.elapsed() / 4).clamp(SHORTEST_LEG, USUAL_LEG);
            let cost = now.saturating_duration_since(self.due);
            self.due = now + segment.max(cost * WORK_PER_SAVE).min(LONGEST_LEG);
        }
        if self.questions.is_stopped() && !is_last { Err(QuestionError::Stopped) } else { Ok(()) }
    }
}
