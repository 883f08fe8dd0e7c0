//! The sweeps that work out the candidates' exact values. One counts each class's trees, and with `--list`
//! another lists the trees of the classes that have several.
//!
//! Reals that are not rounded have no short exact form. For them an earlier sweep numbers the candidates'
//! reals, which are then ranked, so that equal ones have the same word in a key.

use super::bloom::RepeatFilter;
use super::classes::{ClassKey, ClassWriter, Classes};
use super::counts::Collisions;
use super::packer::Packer;
use super::rows::retain;
use super::selector::Selector;
use super::spool::Spool;
use super::sweep::Sweep;
use crate::error::Error;
use crate::expression::columns::{Columns, RowSet};
use crate::invariant::column::Batch;
use crate::kernel::prefetch;
use crate::question::answer::grouping::Grouping;
use crate::question::answer::reals::{NumberedReals, rank};
use crate::question::error::QuestionError;
use crate::question::scan::BlockReader;
use crate::question::scan::collect::KeptRows;
use crate::question::scan::grid::Grid;
use crate::question::scan::keys::KeyWriter;
use crate::system::pool;
use crate::tree::{Kind, Tree};
use crate::value::Type;
use crate::value::key::{self, Word};

/// How many rows ahead a class's entry is prefetched. Its slot is prefetched twice as far ahead.
const PREFETCH_DISTANCE: usize = 6;

/// The trees of a pass whose exact values are needed.
pub(super) struct Candidates<'a> {
    sweep: &'a Sweep<'a>,
    /// The fingerprints that make a tree a candidate. Without screening, all the pass's trees are.
    repeated: Option<&'a RepeatFilter<'a>>,
    classes: &'a Classes<'a>,
    grouping: Grouping,
    /// For each expression, the ranks of its reals by their numbers, once the ranks are known.
    ranks: Vec<Vec<Option<u32>>>,
}

/// What a sweep over the candidates has done, to its end or until memory ran out.
#[derive(Default)]
pub(super) struct SweepCounts {
    pub counts: Collisions,
    /// How many of the family's trees the sweep went through.
    pub trees_seen: u64,
}

/// Builds the candidates' keys, for one worker.
struct ClassKeyBuilder<'a> {
    candidates: &'a Candidates<'a>,
    selector: Selector<'a>,
    key_writer: KeyWriter<'a>,
    words: Vec<Word>,
    packer: Packer,
    key: ClassKey,
}

impl<'a> ClassKeyBuilder<'a> {
    fn new(candidates: &'a Candidates) -> Self {
        let (selector, key_writer) =
            (Selector::new(candidates.sweep), KeyWriter::new(&candidates.grouping, 0, 0));
        Self {
            candidates,
            selector,
            key_writer,
            words: Vec::new(),
            packer: Packer::default(),
            key: ClassKey::default(),
        }
    }

    /// Shows `visit` each candidate row of a block that has been preselected, with its key.
    #[inline]
    fn for_each_candidate(
        &mut self,
        batch: Batch,
        columns: &mut Columns,
        all: &RowSet,
        mut visit: impl FnMut(usize, &ClassKey),
    ) -> Result<(), QuestionError> {
        let Self {
            candidates: Candidates { sweep, repeated, classes, ranks, .. },
            selector,
            key_writer,
            words,
            packer,
            key,
        } = self;
        selector.select(batch, columns)?;
        let Selector { rows, fingerprints, .. } = selector;
        if let Some(repeated) = repeated {
            fingerprints.iter().for_each(|&fingerprint| prefetch(repeated.word(fingerprint)));
            retain(rows, fingerprints, |_, fingerprint| repeated.may_contain(fingerprint));
        }
        if rows.is_empty() {
            return Ok(());
        }
        let (outputs, wanted) = (&sweep.scan.outputs, columns.narrow(all, rows));
        outputs[sweep.hashed_outputs..]
            .iter()
            .for_each(|output| columns.evaluate(output.id, batch, &wanted));
        let mut kept = KeptRows { batch, rows: Some(rows), columns, outputs };
        fingerprints
            .iter()
            .take(2 * PREFETCH_DISTANCE)
            .for_each(|&ahead| classes.prefetch_slot(ahead));
        for (at, row) in rows.iter().map(|&row| row as usize).enumerate() {
            if let Some(&ahead) = fingerprints.get(at + 2 * PREFETCH_DISTANCE) {
                classes.prefetch_slot(ahead);
            }
            if let Some(&ahead) = fingerprints.get(at + PREFETCH_DISTANCE) {
                classes.prefetch_entry(ahead);
            }
            for (index, output) in outputs.iter().enumerate() {
                if let Some(terms) = kept.columns.terms(output.id, row) {
                    packer.push_terms(terms);
                    continue;
                }
                words.clear();
                key_writer.push_part(&mut kept, index, row, words)?;
                if let Some(ranks) = ranks.get(index).filter(|ranks| !ranks.is_empty()) {
                    // Only a user's function that gives one tree different values yields a real that was not ranked.
                    words[0] = ranks
                        .get(words[0] as usize)
                        .copied()
                        .flatten()
                        .map_or(!words[0], Word::from);
                }
                packer.push_words(words);
            }
            key.fingerprint = fingerprints[at];
            packer.finish(&mut key.words);
            if sweep.search.chromatic {
                // With the whole fingerprint in the key, two chromatic functions are expanded only if their fingerprints agree.
                key.words.push(key.fingerprint);
                key.tree.clear();
                key.tree.extend(batch.weights(row, &mut [0; _]));
                if sweep.search.questions.trees.family().kind() == Kind::Rooted {
                    let free = Tree::from_weights(Kind::Free, &key.tree)
                        .expect("the walk yields only trees");
                    key.tree.copy_from_slice(free.weights());
                }
            }
            visit(row, key);
        }
        Ok(())
    }
}

/// What a counting worker does with a candidate.
enum Task<'a> {
    /// Only numbers the candidate's reals. All numbered reals together may take `most_bytes`.
    NumberReals { most_bytes: usize },
    /// Adds the candidate to its class.
    Count(Box<ClassWriter<'a>>),
}

struct ClassCounter<'a> {
    keys: ClassKeyBuilder<'a>,
    task: Task<'a>,
    /// Counts trees faster than the classes can, if all values are integers and all trees are candidates.
    grid: Option<Grid>,
}

/// A callback for a grid's cells. It adds a cell's trees to their class, if the cell's place is in the pass.
fn add_from_grid<'a>(
    keys: &'a mut ClassKeyBuilder,
    writer: &'a mut ClassWriter,
) -> impl FnMut(&[f64], u64) {
    let ClassKeyBuilder { candidates: Candidates { sweep, .. }, words, packer, key, .. } = keys;
    move |integers, trees| {
        words.clear();
        words.extend(integers.iter().map(|&integer| key::word(integer)));
        let Some(fingerprint) = sweep.fingerprint_if_in_pass(words) else { return };
        key.fingerprint = fingerprint;
        packer.push_words(words);
        packer.finish(&mut key.words);
        if !writer.add(key, trees) {
            sweep.run_out_of_memory();
        }
    }
}

impl BlockReader for ClassCounter<'_> {
    type UnitResult = ();

    fn block(
        &mut self,
        batch: Batch,
        columns: &mut Columns,
        (): &mut (),
    ) -> Result<(), QuestionError> {
        let Self { keys, task, grid } = self;
        let (candidates, sweep) = (keys.candidates, keys.candidates.sweep);
        if sweep.is_out_of_memory() {
            return Ok(());
        }
        let (all, outputs) = (keys.selector.preselect(batch, columns)?, &sweep.scan.outputs);
        if keys.selector.rows.is_empty() {
            return Ok(());
        }
        if let (Some(grid), Task::Count(writer)) = (grid, &mut *task) {
            let list = std::mem::take(&mut keys.selector.rows);
            let rows = columns.narrow(&all, &list);
            let is_counted = !outputs.iter().any(|output| columns.has_unknown(output.id, &rows))
                && grid.count(
                    &KeptRows { batch, rows: rows.list, columns, outputs },
                    &mut add_from_grid(keys, writer),
                );
            keys.selector.rows = list;
            if is_counted {
                return Ok(());
            }
        }
        keys.for_each_candidate(batch, columns, &all, |_, key| {
            let has_room = match task {
                Task::NumberReals { most_bytes } => candidates.reals_bytes() <= *most_bytes,
                Task::Count(writer) => writer.add(key, 1),
            };
            if !has_room {
                sweep.run_out_of_memory();
            }
        })
    }
}

/// The trees of one unit that are listed, in canonical order.
#[derive(Default)]
struct Members {
    /// Each tree's position in the unit, and its class's entry.
    found: Vec<(u64, usize)>,
    weights: Vec<u8>,
}

struct MemberLister<'a> {
    keys: ClassKeyBuilder<'a>,
    /// For each row of a block, its class's entry if the class has several trees, and otherwise 0.
    entries: Vec<usize>,
}

impl BlockReader for MemberLister<'_> {
    type UnitResult = Members;

    fn block(
        &mut self,
        batch: Batch,
        columns: &mut Columns,
        members: &mut Members,
    ) -> Result<(), QuestionError> {
        let Self { keys, entries } = self;
        let (mut position, classes) = (keys.selector.trees_seen, keys.candidates.classes);
        let all = keys.selector.preselect(batch, columns)?;
        entries.clear();
        keys.for_each_candidate(batch, columns, &all, |row, key| {
            entries.resize(batch.len(), 0);
            entries[row] = classes.shared_entry(key).unwrap_or(0);
        })?;
        if !entries.is_empty() {
            batch.block.each_row(|row| {
                if entries[row] != 0 {
                    members.found.push((position, entries[row]));
                    members.weights.extend_from_slice(batch.weights(row, &mut [0; _]));
                }
                position += 1;
            });
        }
        Ok(())
    }

    /// Positions count from the start of each unit.
    fn end_unit(&mut self, _: &mut Members) {
        self.keys.selector.trees_seen = 0;
    }
}

impl<'a> Candidates<'a> {
    pub fn new(sweep: &'a Sweep, repeated: Option<&'a RepeatFilter>, classes: &'a Classes) -> Self {
        Self {
            sweep,
            repeated,
            classes,
            grouping: Grouping::new(&sweep.search.expressions),
            ranks: Vec::new(),
        }
    }

    pub fn reals_bytes(&self) -> usize {
        self.grouping.reals().map(NumberedReals::bytes).sum()
    }

    /// Makes a sweep with a counter for each worker, and joins what they have counted.
    fn sweep_with<'s>(
        &'s self,
        start: &(dyn Fn() -> ClassCounter<'s> + Sync),
        report: &mut dyn FnMut(u64),
    ) -> Result<SweepCounts, QuestionError> {
        let counters = self.sweep.run(u64::MAX, start, |(), trees| {
            report(trees);
            Ok(())
        })?;
        // Draining a grid takes tens of milliseconds, and every worker has one.
        let results = pool::map(counters.into_iter(), |ClassCounter { mut keys, task, grid }| {
            let counts = match task {
                Task::NumberReals { .. } => {
                    Collisions { trees: keys.selector.trees_selected, ..Collisions::default() }
                }
                Task::Count(mut writer) => {
                    if let Some(mut grid) = grid {
                        grid.drain(&mut add_from_grid(&mut keys, &mut writer));
                    }
                    writer.finish()
                }
            };
            SweepCounts { counts, trees_seen: keys.selector.trees_seen }
        });
        Ok(results.fold(SweepCounts::default(), |one, other| SweepCounts {
            counts: one.counts.join(other.counts),
            trees_seen: one.trees_seen + other.trees_seen,
        }))
    }

    /// Numbers the candidates' reals in up to `most_bytes`, and ranks them unless memory runs out. The counts
    /// are of trees and of different signatures.
    pub fn rank_reals(
        &mut self,
        most_bytes: usize,
        report: &mut dyn FnMut(u64),
    ) -> Result<SweepCounts, QuestionError> {
        let start = || ClassCounter {
            keys: ClassKeyBuilder::new(self),
            task: Task::NumberReals { most_bytes },
            grid: None,
        };
        let mut counted = self.sweep_with(&start, report)?;
        counted.counts.distinct =
            self.grouping.reals().map(NumberedReals::len).max().unwrap_or(0) as u64;
        for part in self.grouping.0.iter().filter(|_| !self.sweep.is_out_of_memory()) {
            let numbers = part.reals.as_ref().map(NumberedReals::numbers).unwrap_or_default();
            let ranking =
                rank(&Vec::from_iter(numbers.iter().map(|&number| part.value(&[number]))), true)?;
            if ranking.used_tolerance {
                self.sweep.scan.plan.program.note_tolerance();
            }
            let mut ranks = vec![None; numbers.iter().max().map_or(0, |&last| last as usize + 1)];
            for (number, rank) in numbers.into_iter().zip(ranking.ranks) {
                ranks[number as usize] =
                    Some(u32::try_from(rank).expect("so many reals fit in no memory"));
            }
            self.ranks.push(ranks);
        }
        Ok(counted)
    }

    /// Adds the candidates to their classes.
    pub fn count_exactly(&self, report: &mut dyn FnMut(u64)) -> Result<SweepCounts, QuestionError> {
        let Sweep { scan, budget, fingerprinters, .. } = self.sweep;
        let are_integers = fingerprinters.is_empty()
            && scan.outputs.iter().all(|output| output.kind == Type::Integer);
        let start = || ClassCounter {
            keys: ClassKeyBuilder::new(self),
            task: Task::Count(Box::new(ClassWriter::new(self.classes))),
            grid: (are_integers && self.repeated.is_none())
                .then(|| Grid::new(scan.outputs.len(), budget.buffer_bytes)),
        };
        self.sweep_with(&start, report)
    }

    /// Adds the candidates that share their values to `spool`. [`count_exactly`](Self::count_exactly) must
    /// have run first.
    pub fn list(&self, spool: &mut Spool) -> Result<(), QuestionError> {
        let (Sweep { scan, budget, .. }, mut unit_start) = (self.sweep, 0);
        // A member's bytes count twice, since a vector may have twice the capacity that it uses.
        let bytes = 2 * (size_of::<(u64, usize)>() + scan.plan.order);
        let longest_unit = budget.workers * budget.buffer_bytes / scan.units_in_hand() / bytes;
        let start = || MemberLister { keys: ClassKeyBuilder::new(self), entries: Vec::new() };
        let listed =
            self.sweep.run(longest_unit as u64, &start, |Members { found, weights }, trees| {
                for ((position, entry), weights) in
                    found.drain(..).zip(weights.chunks(scan.plan.order))
                {
                    spool
                        .push(self.classes.first_position(entry, unit_start + position), weights)
                        .map_err(Error::Io)?;
                }
                weights.clear();
                unit_start += trees;
                Ok(())
            });
        listed.map(drop)
    }
}
