//! Working on an answer in segments, between which it is saved or the run is stopped.

use std::ops::Range;
use std::time::{Duration, Instant};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::Questions;
use super::answer::partial::{Ending, PartialAnswer};
use super::error::QuestionError;
use super::scan::Scan;
use crate::parallel::Segment;
use crate::save::{Caveat, Part, Pieces, SaveFile};
use crate::system::warning::warn;

/// A segment lasts a quarter of the time that the run has had, but at least this long, so that a young
/// run is saved often.
const SHORTEST_SEGMENT: Duration = Duration::from_secs(1);
/// An old run's segments last this long, which spares a shared file system.
const USUAL_SEGMENT: Duration = Duration::from_secs(30);
/// If saving is slow, a segment is made this many times as long as a save.
const WORK_PER_SAVE: u32 = 200;
/// However slow saving is, a crash loses no more work than this.
const LONGEST_SEGMENT: Duration = Duration::from_secs(50);

/// Saves an answer now and then, and obeys the flag that stops a run. When it is dropped, it gives the
/// warnings that the answer has gathered, in this run or in earlier ones.
pub(super) struct Checkpointer<'a> {
    questions: &'a Questions,
    saved: Option<(&'a SaveFile, Part)>,
    /// How many positions the answer is for. A position is one of the trees to go through, or for collisions a place.
    pub done: u128,
    pub is_finished: bool,
    caveats: Vec<Caveat>,
    started: Instant,
    /// When the current segment should end.
    due: Instant,
}

impl Questions {
    /// The checkpointer for an answer that goes through the trees once. Whatever was saved joins `answer`.
    pub(super) fn checkpointer(
        &self,
        answer: &mut dyn PartialAnswer,
    ) -> Result<Checkpointer<'_>, QuestionError> {
        let asked = self.asked_trees();
        Checkpointer::new(self, answer, &|| Ok((asked.ranks()?, asked.family().count()?)))
    }

    /// Whether the saved file has the whole answer.
    pub(crate) fn is_finished(&self) -> bool {
        self.file.as_ref().is_some_and(|file| file.is_finished(self.trees.order()))
    }

    /// Whether the trees come from a calculated list, or the saved file has a calculated answer.
    pub(crate) fn is_from_calculation(&self) -> bool {
        self.trees.is_listed()
            || self.file.as_ref().is_some_and(|file| file.is_calculated(self.trees.order()))
    }

    /// The share of the trees that the saved file has the answer for, from 0 to 1.
    pub(crate) fn share_done(&self) -> f64 {
        let (order, Some(file)) = (self.trees.order(), &self.file) else { return 0.0 };
        let of_plan = || {
            let (_, part) = file.parts().into_iter().find(|(_, part)| part.order == order)?;
            let [done, all] = [self.positions_done(&part).ok()?, self.trees.count().ok()?];
            Some(done.to_f64()? / all.to_f64()?.max(1.0))
        };
        self.asked_trees.as_ref().and_then(|_| of_plan()).unwrap_or_else(|| file.done(order))
    }

    /// How many of a scan's positions a saved part is for.
    fn positions_done(&self, part: &Part) -> Result<BigUint, QuestionError> {
        Ok(match &self.asked_trees {
            Some(asked) => self.trees.count_before(asked.family(), &part.next)?,
            None => &part.next - &part.start,
        })
    }

    /// Where a saved part goes on, once so many of a scan's positions are `done`.
    fn next_of(&self, part: &Part, done: u128) -> Result<BigUint, QuestionError> {
        Ok(match &self.asked_trees {
            Some(_) if BigUint::from(done) >= self.trees.count()? => part.end.clone(),
            Some(asked) => asked.family().rank(&self.trees.tree_at(&done.into())?)?,
            None => &part.start + done,
        })
    }
}

/// Gives the positions to go through, and how many the whole family has.
type Positions<'a> = &'a dyn Fn() -> Result<(Range<BigUint>, BigUint), QuestionError>;

/// Adds a segment's trees to an answer. Returns how many they were, and whether they were the last.
type Work<'a, A> = dyn FnMut(&mut A, Segment) -> Result<(u128, bool), QuestionError> + 'a;

impl<'a> Checkpointer<'a> {
    pub fn new(
        questions: &'a Questions,
        answer: &mut dyn PartialAnswer,
        positions: Positions,
    ) -> Result<Self, QuestionError> {
        let (started, caveats) = (Instant::now(), Vec::new());
        let due = started + SHORTEST_SEGMENT;
        let mut this =
            Self { questions, saved: None, done: 0, is_finished: false, caveats, started, due };
        if questions.file.is_none() && questions.pieces.is_none() {
            return Ok(this);
        }
        let (wanted, total) = positions()?;
        let mut part = Part::new(questions.trees.order(), wanted, total);
        if let Some(file) = &questions.file {
            let was_saved = file.restore(&mut part, &mut |row| answer.restore(row))?;
            if was_saved {
                this.note_part(&part);
            }
            this.is_finished = was_saved && part.next == part.end;
            this.done = questions.positions_done(&part)?.to_u128().unwrap_or(u128::MAX);
            this.saved = Some((file, part.clone()));
        }
        if let Some(pieces) = questions.pieces.as_ref().filter(|_| answer.ending().is_none()) {
            this.join_pieces(pieces, answer, part)?;
        }
        Ok(this)
    }

    fn note_part(&mut self, part: &Part) {
        self.questions.note_where_met(!part.no_tree_meets_where);
        part.caveats.iter().for_each(|&caveat| self.note(Some(caveat)));
    }

    /// Joins pieces to the answer for the start of `whole`, until it is finished.
    fn join_pieces(
        &mut self,
        pieces: &Pieces,
        answer: &mut dyn PartialAnswer,
        mut whole: Part,
    ) -> Result<(), QuestionError> {
        let size = |count: BigUint| count.to_f64().unwrap_or(f64::MAX);
        let trees_per_position =
            size(self.questions.trees.count()?) / size(&whole.end - &whole.start);
        let mut unsaved = 0;
        while !self.is_finished {
            let piece = match whole.next < whole.end {
                true => pieces.read_next(&whole, &mut |row| answer.restore(row))?,
                false => None,
            };
            if let Some(piece) = &piece {
                self.note_part(piece);
                let positions = (&piece.end - &piece.start).to_u128().unwrap_or(u128::MAX);
                self.questions.trees.report((positions as f64 * trees_per_position) as u64);
                (unsaved, whole.next) = (unsaved + positions, piece.end.clone());
            }
            let is_last = match answer.ending() {
                Some(Ending::Abandoned) => return Ok(()),
                ending => ending.is_some() || whole.next == whole.end,
            };
            if is_last || piece.is_none() || Instant::now() >= self.due {
                self.save_progress(answer, std::mem::take(&mut unsaved), is_last)?;
            }
        }
        Ok(())
    }

    pub fn note(&mut self, caveat: Option<Caveat>) {
        self.caveats.extend(caveat.filter(|caveat| !self.caveats.contains(caveat)));
    }

    /// Takes note if the tolerance has decided anything in a scan.
    pub fn note_tolerance(&mut self, scan: &Scan) {
        self.note(scan.plan.program.has_used_tolerance().then_some(Caveat::Tolerance));
    }

    /// Calls `work` until the answer is whole. `scan` is the one that the work uses, if any.
    pub fn run_to_end<A: PartialAnswer>(
        &mut self,
        answer: &mut A,
        scan: Option<&Scan>,
        work: &mut Work<A>,
    ) -> Result<(), QuestionError> {
        while !self.is_finished {
            let is_due = || self.saved.is_some() && Instant::now() >= self.due;
            let pause = || self.questions.is_stopped() || is_due();
            let worked = work(answer, Segment { first: self.done, pause: &pause });
            if let Some(scan) = scan {
                self.note_tolerance(scan);
            }
            let (trees, is_last) = worked?;
            self.save_progress(answer, trees, is_last)?;
        }
        self.note(answer.caveat());
        Ok(())
    }

    /// Saves the answer, which is now for `positions` more. It is an error if the run is to stop here.
    pub fn save_progress(
        &mut self,
        answer: &dyn PartialAnswer,
        positions: u128,
        is_last: bool,
    ) -> Result<(), QuestionError> {
        (self.done, self.is_finished) = (self.done + positions, is_last);
        if let Some((file, part)) = &mut self.saved {
            let next = self.questions.next_of(part, self.done)?;
            part.calculated = self.questions.trees.is_listed() && (is_last || next == part.end);
            let next = if part.calculated { part.end.clone() } else { next };
            part.advance(next - &part.next, self.caveats.iter().copied().chain(answer.caveat()));
            part.no_tree_meets_where = self.questions.is_where_unmet();
            file.save(part, &mut |rows| answer.save(rows))?;
            // The cost of a save is all the time since it was due: stopping the workers, joining, writing.
            let now = Instant::now();
            let usual = (self.started.elapsed() / 4).clamp(SHORTEST_SEGMENT, USUAL_SEGMENT);
            let cost = now.saturating_duration_since(self.due);
            self.due = now + usual.max(cost * WORK_PER_SAVE).min(LONGEST_SEGMENT);
        }
        if self.questions.is_stopped() && !is_last { Err(QuestionError::Stopped) } else { Ok(()) }
    }
}

impl Drop for Checkpointer<'_> {
    fn drop(&mut self) {
        self.caveats.iter().for_each(|caveat| warn(caveat.message()));
    }
}
