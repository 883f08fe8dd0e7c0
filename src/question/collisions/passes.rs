//! Cutting the places into passes that fit in memory, and making each pass's sweeps.
//!
//! The number of different values is not known ahead. So the first pass is a *trial*, without screening and
//! with a small table. If values are few, the trial is the whole job. If values are many, the trial soon
//! runs out of memory, and later passes are screened.
//!
//! A pass's *allotment* is the number of the arena's words that the pass may use. Say that screening a
//! billion trees takes a billion words, and that the arena has 300 million. A pass aims to fill 88% of
//! those, so there are four passes, each over a quarter of the places. The estimate is corrected after each
//! pass. A pass that runs out of memory is tried again, with a larger allotment or fewer places.

use std::ops::{Range, RangeInclusive};

use super::bloom::RepeatFilter;
use super::budget::Budget;
use super::classes::Classes;
use super::counts::Collisions;
use super::exact::{Candidates, SweepCounts};
use super::partial::PartialCollisions;
use super::repeats::{Repeats, Screening, find_repeated_fingerprints};
use super::search::{CollisionSearch, PLACES};
use super::spool::Spool;
use super::sweep::{Needs, Sweep};
use crate::error::Error;
use crate::kernel::Arena;
use crate::question::checkpoint::Checkpointer;
use crate::question::error::QuestionError;

/// A pass aims to fill this share of its allotment. The remainder allows for unevenly spread fingerprints.
const TARGET_FILL: f64 = 0.88;
/// Every pass is allotted this many words on top of its expected need.
const SPARE_WORDS: usize = 1 << 16;
/// The trial is allotted one word for this many trees. A larger trial would take long to fail.
const TRIAL_TREES_PER_WORD: f64 = 128.0;
/// If a value has this many trees on average, nearly all are candidates, and screening would gain nothing.
const FEW_VALUES_CLASS_SIZE: u64 = 8;
/// With a partition key, a pass costs little for other passes' trees: less than the page faults and cache
/// misses of a larger arena. So such a search makes at least this many passes if each needs one sweep.
const PARTITIONED_PASSES: f64 = 4.0;
/// The fewest passes with a partition key, if each pass both screens and counts.
const PARTITIONED_PASSES_OF_TWO_SWEEPS: f64 = 2.0;
/// The two minimums above never cut a pass below this many words, since so small an arena is cheap.
const LEAST_PARTITIONED_WORDS: f64 = 4e6;
/// The share of a pass's time that screening takes, if there are candidates. It only paces the progress bar.
const SCREENING_SHARE: f64 = 0.3;
/// The reals of an unscreened pass may take this many bytes for each word of its allotment.
const REALS_BYTES_PER_WORD: usize = 64;

/// A pass that has run out of memory is taken to need at least this many times its allotment.
const RETRY_GROWTH: f64 = 1.5;
/// The table of classes allows for one false positive of the repeat filter in this many trees.
const TREES_PER_FALSE_POSITIVE: usize = 100;
/// The bounds on the factor by which the allotment grows, when a pass with few values has run out of memory.
const LEAST_FEW_VALUES_GROWTH: f64 = 3.0;
const GREATEST_FEW_VALUES_GROWTH: f64 = 8.0;

enum PassResult {
    Done {
        counts: Collisions,
        words_needed: f64,
    },
    /// The allotment was too small, and `words_needed` is a guess.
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
    fn sweep_reporter(&mut self, share: Range<f64>, trees: f64) -> impl FnMut(u64) {
        let mut swept = 0;
        move |more| {
            swept += more;
            let share = share.start + (share.end - share.start) * swept as f64 / trees.max(1.0);
            self.report_up_to((self.pass.start + (self.pass.end - self.pass.start) * share) as u64);
        }
    }
}

/// Makes passes over the `places` that the checkpointer has not saved yet, and adds their results to
/// `answer`. Each sweep goes through `trees` trees.
pub(super) fn run(
    search: &CollisionSearch,
    budget: &Budget,
    trees: u64,
    places: Range<u128>,
    checkpointer: &mut Checkpointer,
    answer: &mut PartialCollisions,
) -> Result<(), QuestionError> {
    let all_places = places.end - places.start;
    if checkpointer.is_finished {
        return Ok(());
    }
    if all_places == 0 {
        return checkpointer.save_progress(answer, 0, true);
    }
    let mut arena = reserve_arena(budget.arena_words)?;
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
    let most_words = budget.arena_words as f64 * TARGET_FILL;
    // This estimate sizes the passes. It starts as the trial's, and then follows the passes that are done.
    let mut words_per_place =
        (passes.trees / PLACES as f64 / TRIAL_TREES_PER_WORD).min(most_words / all_places as f64);
    let (mut words_used, mut places_done) = (0.0, 0.0);
    while !passes.checkpointer.is_finished {
        let done = passes.checkpointer.done;
        let (start, places_left) = (places.start + done, all_places - done);
        let target_words = match is_partitioned && passes.is_screened {
            true => most_words.min(
                LEAST_PARTITIONED_WORDS
                    .max(words_per_place * all_places as f64 / fewest_passes / TARGET_FILL),
            ),
            false => most_words,
        };
        // The small allowance keeps a rounding error from adding a pass.
        let passes_left =
            ((words_per_place * places_left as f64 / target_words - 1e-6).ceil() as u128).max(1);
        let width = places_left.div_ceil(passes_left);
        let allotment = ((words_per_place * width as f64 / TARGET_FILL) as usize)
            .saturating_add(SPARE_WORDS)
            .min(budget.arena_words);
        passes.progress.pass = as_trees(done)..as_trees(done + width);
        let (range, was_screened) = (start as u64..=(start + width - 1) as u64, passes.is_screened);
        let result = match was_screened {
            true => passes.run_screened(range, arena.words(), allotment, &mut answer.members)?,
            false => passes.run_unscreened(
                range,
                &mut arena.words()[..allotment],
                &mut answer.members,
            )?,
        };
        match result {
            PassResult::Done { counts, words_needed } => {
                answer.counts = answer.counts.join(counts);
                (words_used, places_done) = (words_used + words_needed, places_done + width as f64);
                words_per_place = words_used / places_done;
                passes.checkpointer.save_progress(answer, width, width == places_left)?;
            }
            // What unscreened passes needed says nothing about screened ones.
            PassResult::OutOfMemory { words_needed } if passes.is_screened != was_screened => {
                (words_per_place, words_used, places_done) =
                    (words_needed / width as f64, 0.0, 0.0);
            }
            PassResult::OutOfMemory { .. } if width == 1 && allotment == budget.arena_words => {
                return Err(QuestionError::Memory);
            }
            PassResult::OutOfMemory { words_needed } => {
                words_per_place = words_needed.max(RETRY_GROWTH * allotment as f64) / width as f64;
            }
        }
    }
    passes.progress.report_up_to(trees);
    Ok(())
}

fn reserve_arena(words: usize) -> Result<Arena, Error> {
    Arena::new(words).map_err(|cause| {
        let message = format!("cannot reserve {} MiB of memory: {cause}", (8 * words) >> 20);
        Error::Io(std::io::Error::new(cause.kind(), message))
    })
}

/// The result of the sweeps over a pass's candidates.
struct CandidateResult {
    counted: SweepCounts,
    is_out_of_memory: bool,
    /// The memory that the candidates' reals took, in words.
    reals_words: usize,
}

impl Passes<'_, '_> {
    /// Makes a pass whose screening gets `allotment` words of the arena. The classes then get the whole
    /// arena, but for the repeat filter.
    fn run_screened(
        &mut self,
        places: RangeInclusive<u64>,
        arena: &mut [u64],
        allotment: usize,
        members: &mut Spool,
    ) -> Result<PassResult, QuestionError> {
        let share = if self.search.is_likely_distinct() { 1.0 } else { SCREENING_SHARE };
        let sweep = Sweep::new(self.search, self.budget, places.clone(), Needs::Fingerprints)?;
        let screening = find_repeated_fingerprints(
            &sweep,
            &mut arena[..allotment],
            &mut self.progress.sweep_reporter(0.0..share, self.trees),
        )?;
        self.checkpointer.note_tolerance(&sweep.scan);
        drop(sweep);
        let Repeats { trees, repeated, starts, words_needed } = match screening {
            Screening::Done(repeats) => repeats,
            Screening::OutOfMemory { trees_seen } => {
                return Ok(PassResult::OutOfMemory {
                    words_needed: allotment as f64 * self.trees / trees_seen as f64,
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
        let (filter_words, storage) = arena.split_at_mut(starts[starts.len() - 1]);
        // Besides the repeated fingerprints, classes come from the filter's false positives, and from different
        // values with one fingerprint. The table is to be at most half full.
        let slots = 2
            * (repeated
                + trees as usize / TREES_PER_FALSE_POSITIVE
                + SPARE_WORDS.min(trees as usize));
        let (filter, most_slots) =
            (RepeatFilter { words: filter_words, starts: &starts }, storage.len() / 2);
        let classes = Classes::new(storage, slots.min(most_slots), self.budget.list_bytes > 0);
        let CandidateResult {
            counted: SweepCounts { counts, .. },
            is_out_of_memory: false,
            reals_words,
        } = self.compare_candidates(
            places,
            Some(&filter),
            &classes,
            share,
            self.budget.reals_bytes,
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

    /// Makes a pass in which every tree is a candidate. If the values prove too many, later passes are
    /// screened.
    fn run_unscreened(
        &mut self,
        places: RangeInclusive<u64>,
        storage: &mut [u64],
        members: &mut Spool,
    ) -> Result<PassResult, QuestionError> {
        let (words, share_of_places) =
            (storage.len(), (places.end() - places.start()) as f64 / PLACES as f64);
        let classes = Classes::new(storage, words / 4, self.budget.list_bytes > 0);
        let reals_bytes = self.budget.reals_bytes.min(words.saturating_mul(REALS_BYTES_PER_WORD));
        let CandidateResult {
            counted: SweepCounts { counts, trees_seen },
            is_out_of_memory,
            reals_words,
        } = self.compare_candidates(places, None, &classes, 0.0, reals_bytes, members)?;
        if !is_out_of_memory {
            // A quarter of the storage is slots, which should be two thirds full at most. The remainder is
            // entries.
            let words_needed =
                (6 * counts.distinct as usize).max(classes.entry_words() / 3 * 4).max(reals_words);
            return Ok(PassResult::Done { counts, words_needed: words_needed as f64 });
        }
        if counts.trees >= FEW_VALUES_CLASS_SIZE * counts.distinct {
            // New values come ever more seldom, so scaling up by the trees still to come would overshoot.
            let growth = (self.trees / trees_seen as f64)
                .clamp(LEAST_FEW_VALUES_GROWTH, GREATEST_FEW_VALUES_GROWTH);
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
        mut share_done: f64,
        reals_bytes: usize,
        members: &mut Spool,
    ) -> Result<CandidateResult, QuestionError> {
        let sweep = Sweep::new(self.search, self.budget, places, Needs::ExactValues)?;
        let (mut candidates, mut counted) =
            (Candidates::new(&sweep, repeated, classes), SweepCounts::default());
        if self.budget.reals_bytes > 0 {
            let share = share_done..share_done.midpoint(1.0);
            share_done = share.end;
            counted = candidates
                .rank_reals(reals_bytes, &mut self.progress.sweep_reporter(share, self.trees))?;
        }
        if !sweep.is_out_of_memory() {
            counted = candidates
                .count_exactly(&mut self.progress.sweep_reporter(share_done..1.0, self.trees))?;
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
