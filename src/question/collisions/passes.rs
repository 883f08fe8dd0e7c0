//! Cutting the places into passes that fit in memory, and making each pass's sweeps.
//!
//! Nothing is known ahead of how many values there are. So the first pass is a *trial*, without screening
//! and with a small table. If values are few it is the whole job. If they are many it soon runs out of room,
//! and later passes are screened. Each pass is as long as the earlier ones suggest, and one that runs out of
//! room is tried again, shorter.

use std::ops::{Range, RangeInclusive};

use super::bloom::RepeatFilter;
use super::budget::Budget;
use super::classes::Classes;
use super::counts::Collisions;
use super::exact::{Candidates, SweepCounts};
use super::partial::Compared;
use super::repeats::{Repeats, Screening, find_repeated_fingerprints};
use super::search::{CollisionSearch, PLACES};
use super::spool::Spool;
use super::sweep::{Needs, Sweep};
use crate::error::Error;
use crate::kernel::Arena;
use crate::question::checkpoint::Checkpointer;
use crate::question::error::QuestionError;

/// A pass aims to fill this share of its room. The rest allows for uneven fingerprints.
const FILL: f64 = 0.88;
/// Every pass gets this many words of room on top of what it is expected to need.
const SPARE_WORDS: usize = 1 << 16;
/// The trial gets one word of room for this many trees. With more, it would take long to fail.
const TRIAL_TREES_PER_WORD: f64 = 128.0;
/// If a value has this many trees on average, nearly all are candidates, and screening would gain nothing.
const CROWDED: u64 = 8;
/// With a partition key, a pass costs little for other passes' trees: less than the page faults and cache
/// misses of a larger arena. So such a search makes at least this many passes if each needs one sweep.
const PARTITIONED_PASSES: f64 = 4.0;
/// The fewest passes with a partition key, if each pass both screens and counts.
const PARTITIONED_PASSES_OF_TWO_SWEEPS: f64 = 2.0;
/// But passes are not cut shorter than this many words for that reason, since so small an arena is cheap.
const SHORTEST_PARTITIONED: f64 = 4e6;
/// The share of a pass's time that screening takes, if there are candidates. It only paces the progress bar.
const SCREENING_SHARE: f64 = 0.3;
/// The reals of an unscreened pass may take this many bytes for each word of its room.
const REALS_BYTES_PER_WORD: usize = 64;

/// A pass that has run out of room is taken to need at least this many times as much.
const RETRY_GROWTH: f64 = 1.5;
/// The table of classes allows for one false positive of the repeat filter in this many trees.
const TREES_PER_FALSE_POSITIVE: usize = 100;
/// The least and the most by which the room grows when a pass with few values has run out of it.
const CROWDED_GROWTH: [f64; 2] = [3.0, 8.0];

enum PassResult {
    Done {
        counts: Collisions,
        words_needed: f64,
    },
    /// The room was too small, and `words_needed` is a guess.
    OutOfMemory {
        words_needed: f64,
    },
}

struct Passes<'a, 'c> {
    search: &'a CollisionSearch,
    budget: &'a Budget,
    checkpointer: &'a mut Checkpointer<'c>,
    /// How many trees each sweep goes through.
    trees: f64,
    is_screened: bool,
    progress: PassProgress<'a>,
}

/// Progress over all passes and sweeps, reported as if each tree were met once.
struct PassProgress<'a> {
    search: &'a CollisionSearch,
    trees_reported: u64,
    /// The trees that the current pass stands for.
    pass: Range<f64>,
}

impl PassProgress<'_> {
    fn report_up_to(&mut self, trees: u64) {
        self.search.questions.trees.report(trees.saturating_sub(self.trees_reported));
        self.trees_reported = self.trees_reported.max(trees);
    }

    /// The reporter for a sweep through `trees` that stands for this share of the current pass.
    fn of_sweep(&mut self, share: Range<f64>, trees: f64) -> impl FnMut(u64) {
        let mut swept = 0;
        move |more| {
            swept += more;
            let share = share.start + (share.end - share.start) * swept as f64 / trees.max(1.0);
            self.report_up_to((self.pass.start + (self.pass.end - self.pass.start) * share) as u64);
        }
    }
}

/// Adds to `compared` those of `places` that the checkpointer does not have yet. `trees` is the family's size.
pub(super) fn run(
    search: &CollisionSearch,
    budget: &Budget,
    trees: u64,
    places: Range<u128>,
    checkpointer: &mut Checkpointer,
    compared: &mut Compared,
) -> Result<(), QuestionError> {
    let all_places = places.end - places.start;
    if checkpointer.is_finished || all_places == 0 {
        return if checkpointer.is_finished {
            Ok(())
        } else {
            checkpointer.advance(compared, 0, true)
        };
    }
    let mut arena = reserve(budget.arena_words)?;
    let as_trees = |places: u128| trees as f64 * (places as f64 / all_places as f64);
    let progress =
        PassProgress { search, trees_reported: as_trees(checkpointer.done) as u64, pass: 0.0..0.0 };
    let mut passes =
        Passes { search, budget, checkpointer, trees: trees as f64, is_screened: false, progress };
    let is_partitioned =
        Sweep::new(search, budget, 0..=0, Needs::Fingerprints)?.partitioner.is_some();
    let fewest_passes = if search.is_likely_distinct() {
        PARTITIONED_PASSES
    } else {
        PARTITIONED_PASSES_OF_TWO_SWEEPS
    };
    let most_words = budget.arena_words as f64 * FILL;
    // The estimate that sizes the passes. The first is the trial's, and later ones follow from those done.
    let mut words_per_place =
        (passes.trees / PLACES as f64 / TRIAL_TREES_PER_WORD).min(most_words / all_places as f64);
    let (mut words_used, mut places_done) = (0.0, 0.0);
    while !passes.checkpointer.is_finished {
        let done = passes.checkpointer.done;
        let (start, places_left) = (places.start + done, all_places - done);
        let target_words = match is_partitioned && passes.is_screened {
            true => most_words.min(
                SHORTEST_PARTITIONED
                    .max(words_per_place * all_places as f64 / fewest_passes / FILL),
            ),
            false => most_words,
        };
        // The small allowance keeps a rounding error from adding a pass.
        let passes_left =
            ((words_per_place * places_left as f64 / target_words - 1e-6).ceil() as u128).max(1);
        let width = places_left.div_ceil(passes_left);
        let room = ((words_per_place * width as f64 / FILL) as usize)
            .saturating_add(SPARE_WORDS)
            .min(budget.arena_words);
        passes.progress.pass = as_trees(done)..as_trees(done + width);
        let (range, was_screened) = (start as u64..=(start + width - 1) as u64, passes.is_screened);
        let result = match was_screened {
            true => passes.screened(range, arena.words(), room, &mut compared.members)?,
            false => passes.unscreened(range, &mut arena.words()[..room], &mut compared.members)?,
        };
        match result {
            PassResult::Done { counts, words_needed } => {
                compared.counts = compared.counts.join(counts);
                (words_used, places_done) = (words_used + words_needed, places_done + width as f64);
                words_per_place = words_used / places_done;
                passes.checkpointer.advance(compared, width, width == places_left)?;
            }
            // What unscreened passes needed says nothing about screened ones.
            PassResult::OutOfMemory { words_needed } if passes.is_screened != was_screened => {
                (words_per_place, words_used, places_done) =
                    (words_needed / width as f64, 0.0, 0.0);
            }
            PassResult::OutOfMemory { .. } if width == 1 && room == budget.arena_words => {
                return Err(QuestionError::Memory);
            }
            PassResult::OutOfMemory { words_needed } => {
                words_per_place = words_needed.max(RETRY_GROWTH * room as f64) / width as f64;
            }
        }
    }
    passes.progress.report_up_to(trees);
    Ok(())
}

fn reserve(words: usize) -> Result<Arena, Error> {
    Arena::new(words).map_err(|cause| {
        let message = format!("cannot reserve {} MiB of memory: {cause}", (8 * words) >> 20);
        Error::Io(std::io::Error::new(cause.kind(), message))
    })
}

/// What the sweeps over a pass's candidates have come to.
struct CandidateResult {
    counted: SweepCounts,
    is_out_of_memory: bool,
    /// The memory that the candidates' reals took, in words.
    reals_words: usize,
}

impl Passes<'_, '_> {
    /// A pass whose screening gets `room` words of the arena. Its classes then get all that the filter leaves.
    fn screened(
        &mut self,
        places: RangeInclusive<u64>,
        arena: &mut [u64],
        room: usize,
        members: &mut Spool,
    ) -> Result<PassResult, QuestionError> {
        let share = if self.search.is_likely_distinct() { 1.0 } else { SCREENING_SHARE };
        let sweep = Sweep::new(self.search, self.budget, places.clone(), Needs::Fingerprints)?;
        let screening = find_repeated_fingerprints(
            &sweep,
            &mut arena[..room],
            &mut self.progress.of_sweep(0.0..share, self.trees),
        )?;
        self.checkpointer.note_tolerance(&sweep.scan);
        drop(sweep);
        let Repeats { trees, repeated, starts, words_needed } = match screening {
            Screening::Done(repeats) => repeats,
            Screening::OutOfMemory { trees_seen } => {
                return Ok(PassResult::OutOfMemory {
                    words_needed: room as f64 * self.trees / trees_seen as f64,
                });
            }
        };
        if repeated == 0 {
            return Ok(PassResult::Done {
                counts: Collisions::all_different(trees),
                words_needed: words_needed as f64,
            });
        }
        let arena_words = arena.len();
        let (filter_words, room) = arena.split_at_mut(starts[starts.len() - 1]);
        // Besides the repeated fingerprints, classes come from the filter's false positives, and from different
        // values with one fingerprint. The table is to be at most half full.
        let slots = 2
            * (repeated
                + trees as usize / TREES_PER_FALSE_POSITIVE
                + SPARE_WORDS.min(trees as usize));
        let (filter, most_slots) =
            (RepeatFilter { words: filter_words, starts: &starts }, room.len() / 2);
        let classes = Classes::new(room, slots.min(most_slots), self.budget.list_bytes > 0);
        let CandidateResult {
            counted: SweepCounts { counts, .. },
            is_out_of_memory: false,
            reals_words,
        } = self.compare_candidates(
            places,
            Some(&filter),
            &classes,
            (share, self.budget.reals_bytes),
            members,
        )?
        else {
            return Ok(PassResult::OutOfMemory {
                words_needed: RETRY_GROWTH * arena_words.max(2 * slots) as f64,
            });
        };
        let words_needed =
            words_needed.max(filter_words.len() + slots + classes.entry_words()).max(reals_words);
        let counts = counts.join(Collisions::all_different(trees - counts.trees));
        Ok(PassResult::Done { counts, words_needed: words_needed as f64 })
    }

    /// A pass in which every tree is a candidate. If it fails on many values, later passes are screened.
    fn unscreened(
        &mut self,
        places: RangeInclusive<u64>,
        room: &mut [u64],
        members: &mut Spool,
    ) -> Result<PassResult, QuestionError> {
        let (words, share_of_places) =
            (room.len(), (places.end() - places.start()) as f64 / PLACES as f64);
        let classes = Classes::new(room, words / 4, self.budget.list_bytes > 0);
        let reals_bytes = self.budget.reals_bytes.min(words.saturating_mul(REALS_BYTES_PER_WORD));
        let CandidateResult {
            counted: SweepCounts { counts, trees_seen },
            is_out_of_memory,
            reals_words,
        } = self.compare_candidates(places, None, &classes, (0.0, reals_bytes), members)?;
        if !is_out_of_memory {
            // A quarter of the room is slots, which should be two thirds full at most, and the rest is entries.
            let words_needed =
                (6 * counts.distinct as usize).max(classes.entry_words() / 3 * 4).max(reals_words);
            return Ok(PassResult::Done { counts, words_needed: words_needed as f64 });
        }
        if counts.trees >= CROWDED * counts.distinct {
            // New values come ever more seldom, so scaling up by the trees still to come would overshoot.
            let growth =
                (self.trees / trees_seen as f64).clamp(CROWDED_GROWTH[0], CROWDED_GROWTH[1]);
            return Ok(PassResult::OutOfMemory { words_needed: words as f64 * growth });
        }
        // Screening takes a word for each tree of the pass. With conditions, only the trial can tell how many.
        self.is_screened = true;
        let has_conditions = !self.search.questions.conditions.is_empty();
        let share_of_trees =
            if has_conditions { counts.trees as f64 / trees_seen as f64 } else { share_of_places };
        Ok(PassResult::OutOfMemory { words_needed: self.trees * share_of_trees })
    }

    /// Sorts a pass's candidates into `classes`, and lists the shared ones if that is wanted. `share_done` of
    /// the pass's progress has been reported, and the candidates' reals may take `reals_bytes`.
    fn compare_candidates(
        &mut self,
        places: RangeInclusive<u64>,
        repeated: Option<&RepeatFilter>,
        classes: &Classes,
        (mut share_done, reals_bytes): (f64, usize),
        members: &mut Spool,
    ) -> Result<CandidateResult, QuestionError> {
        let sweep = Sweep::new(self.search, self.budget, places, Needs::ExactValues)?;
        let (mut candidates, mut counted) =
            (Candidates::new(&sweep, repeated, classes), SweepCounts::default());
        if self.budget.reals_bytes > 0 {
            let share = share_done..share_done.midpoint(1.0);
            share_done = share.end;
            counted = candidates
                .rank_reals(reals_bytes, &mut self.progress.of_sweep(share, self.trees))?;
        }
        if !sweep.is_out_of_memory() {
            counted = candidates
                .count_exactly(&mut self.progress.of_sweep(share_done..1.0, self.trees))?;
        }
        if !sweep.is_out_of_memory() && self.budget.list_bytes > 0 && counted.counts.shared > 0 {
            candidates.list(members)?;
        }
        self.checkpointer.note_tolerance(&sweep.scan);
        Ok(CandidateResult {
            counted,
            is_out_of_memory: sweep.is_out_of_memory(),
            reals_words: candidates.reals_bytes() / 8,
        })
    }
}
