//! Selecting the rows of a block that belong to a sweep, and finding their fingerprints.
//!
//! A value's place is its fingerprint. If there is a partition key, the place is that key and then
//! the fingerprint's top 48 bits. So a sweep can drop other passes' trees before it has spent much on them.

use super::rows::{retain, select_between};
use super::sweep::Sweep;
use crate::expression::columns::{Columns, RowSet};
use crate::expression::select::any;
use crate::invariant::column::{Batch, Column};
use crate::invariant::fingerprint::mix;
use crate::question::error::QuestionError;
use crate::question::scan::collect::KeptRows;
use crate::question::scan::keys::push_discrete;
use crate::value::Type;
use crate::value::decimal::as_printed;
use crate::value::key::{self, Word};

/// Where the partition key is in a place.
const KEY_SHIFT: u32 = 48;

/// Selects the sweep's rows from each block, for one worker.
pub(super) struct Selector<'a> {
    sweep: &'a Sweep<'a>,
    fingerprinters: Vec<Box<dyn Column<Vec<u64>> + 'a>>,
    partitioner: Option<Box<dyn Column<Vec<u16>> + 'a>>,
    /// The partition key of each of the block's rows, if there is a partitioner.
    partition_keys: Vec<u16>,
    scratch_rows: Vec<u32>,
    scratch_words: Vec<Word>,
    /// The selected rows, ascending.
    pub rows: Vec<u32>,
    /// The fingerprint of each selected row.
    pub fingerprints: Vec<u64>,
    /// How many trees this worker has gone through, and how many of those were the sweep's.
    pub trees_seen: u64,
    pub trees_selected: u64,
}

impl<'a> Selector<'a> {
    pub fn new(sweep: &'a Sweep) -> Self {
        Self {
            sweep,
            fingerprinters: sweep.fingerprinters.iter().map(|source| source.worker()).collect(),
            partitioner: sweep.partitioner.as_ref().map(|source| source.worker()),
            partition_keys: Vec::new(),
            scratch_rows: Vec::new(),
            scratch_words: Vec::new(),
            rows: Vec::new(),
            fingerprints: Vec::new(),
            trees_seen: 0,
            trees_selected: 0,
        }
    }

    /// The first step for a block. It selects the rows whose partition keys are in the sweep's range and
    /// which meet the conditions, and evaluates the hashed outputs for them. Returns the set of all rows.
    pub fn preselect(
        &mut self,
        batch: Batch,
        columns: &mut Columns,
    ) -> Result<RowSet<'static>, QuestionError> {
        let (Sweep { scan, hashed_outputs, places, .. }, all) = (self.sweep, columns.start(batch));
        self.trees_seen += batch.len() as u64;
        self.rows.clear();
        if let Some(partitioner) = &mut self.partitioner {
            partitioner.fill(batch, None, &mut self.partition_keys);
            let [low, high] =
                [places.start(), places.end()].map(|place| (place >> KEY_SHIFT) as u16);
            select_between(
                &mut self.partition_keys,
                low..=high,
                &mut self.scratch_rows,
                &mut self.rows,
            );
        } else {
            self.rows.extend(0..batch.len() as u32);
        }
        if let Some(condition) = scan.condition.filter(|_| !self.rows.is_empty()) {
            let rows = columns.narrow(&all, &self.rows);
            columns.evaluate(condition, batch, &rows);
            let (meets, mut kept) = (columns.numbers(condition), 0);
            let to_check = if any(meets, |meets| meets != 0.0) { self.rows.len() } else { 0 };
            for at in 0..to_check {
                let (row, quick) = (self.rows[at], meets[self.rows[at] as usize]);
                self.rows[kept] = row;
                kept += usize::from(if quick.is_nan() {
                    scan.meets(batch, row as usize)?
                } else {
                    quick != 0.0
                });
            }
            self.rows.truncate(kept);
        }
        if !self.rows.is_empty() {
            let rows = columns.narrow(&all, &self.rows);
            scan.outputs[..*hashed_outputs]
                .iter()
                .for_each(|output| columns.evaluate(output.id, batch, &rows));
        }
        Ok(all)
    }

    /// The second step: finds the rows' fingerprints, and drops the rows whose places are not the sweep's.
    pub fn select(&mut self, batch: Batch, columns: &mut Columns) -> Result<(), QuestionError> {
        let Self {
            sweep, fingerprinters, partition_keys, scratch_words, rows, fingerprints, ..
        } = self;
        fingerprints.clear();
        fingerprints.resize(rows.len(), 0);
        if rows.is_empty() {
            return Ok(());
        }
        let mut kept = KeptRows { batch, rows: Some(rows), columns, outputs: &sweep.scan.outputs };
        for output in 0..sweep.hashed_outputs {
            mix_values(&mut kept, output, scratch_words, fingerprints)?;
        }
        fingerprinters.iter_mut().for_each(|column| column.fill(batch, Some(rows), fingerprints));
        if sweep.search.fingerprint_mask != u64::MAX {
            fingerprints
                .iter_mut()
                .for_each(|fingerprint| *fingerprint = sweep.masked(*fingerprint));
        }
        let (first, span) = (*sweep.places.start(), sweep.places.end() - sweep.places.start());
        let is_in_range = |place: u64| place.wrapping_sub(first) <= span;
        if sweep.partitioner.is_some() {
            let top_bits = |row: u32| u64::from(partition_keys[row as usize]) << KEY_SHIFT;
            // The partition key leaves doubt only at the two ends of the range.
            let ends = [first, first + span].map(|place| (place >> KEY_SHIFT) as u16);
            let is_at_end = |key: u16| key == ends[0] || key == ends[1];
            if rows.iter().any(|&row| is_at_end(partition_keys[row as usize])) {
                retain(rows, fingerprints, |row, fingerprint| {
                    is_in_range(top_bits(row) | fingerprint >> (64 - KEY_SHIFT))
                });
            }
            // A residue has only 61 bits, and among a billion, two would often agree by chance. So from
            // here on, a fingerprint includes the partition key.
            let mask = sweep.search.fingerprint_mask;
            fingerprints
                .iter_mut()
                .zip(&*rows)
                .for_each(|(fingerprint, &row)| *fingerprint ^= top_bits(row) & mask);
        } else if span < u64::MAX {
            retain(rows, fingerprints, |_, fingerprint| is_in_range(fingerprint));
        }
        self.trees_selected += rows.len() as u64;
        Ok(())
    }
}

/// Mixes one output's value for each kept row into that row's fingerprint.
fn mix_values(
    kept: &mut KeptRows,
    output: usize,
    words: &mut Vec<Word>,
    fingerprints: &mut [u64],
) -> Result<(), QuestionError> {
    let (kind, is_discrete) =
        (kept.outputs[output].kind, kept.outputs[output].expression.is_discrete());
    let pairs =
        fingerprints.iter_mut().zip(kept.rows.unwrap_or_default().iter().map(|&row| row as usize));
    if kind == Type::Integer && !any(kept.numbers(output), f64::is_nan) {
        let numbers = kept.numbers(output);
        pairs.for_each(|(fingerprint, row)| {
            *fingerprint = mix(*fingerprint, key::word(numbers[row]) as u64)
        });
        return Ok(());
    }
    for (fingerprint, row) in pairs {
        words.clear();
        match (kind.is_real(), is_discrete) {
            (false, _) => push_discrete(kept, output, row, words)?,
            (true, true) => words.push(key::word(as_printed(nearest_double(kept, output, row)?))),
            (true, false) => words.push(real_interval(kept, output, row)?),
        }
        *fingerprint =
            words.iter().fold(*fingerprint, |fingerprint, &word| mix(fingerprint, word as u64));
    }
    Ok(())
}

/// The double that is nearest to a row's real. The column holds that double, if the real is rounded or
/// rough.
fn nearest_double(kept: &mut KeptRows, output: usize, row: usize) -> Result<f64, QuestionError> {
    let quick = kept.numbers(output)[row];
    if quick.is_nan() {
        Ok(kept.exact(output, row)?.to_real().nearest_double()?)
    } else {
        Ok(quick)
    }
}

/// Which of many narrow intervals a row's real is in. Equal reals are in the same one.
///
/// The intervals are far wider than the error of a double, and their ends are not round numbers, so a real's
/// interval is seldom in doubt. Rough reals get wider intervals still, since two rough reals that count as
/// equal are separated if an end lies between them.
fn real_interval(kept: &mut KeptRows, output: usize, row: usize) -> Result<Word, QuestionError> {
    /// The low bits of a double that do not count, for a true real and for a rough one.
    const DROPPED_BITS: u32 = 20;
    const ROUGH_DROPPED_BITS: u32 = 27;
    /// Moves the intervals' ends off round numbers. Saved files depend on all three constants.
    const OFFSET: u64 = 0x6A0_9E66;
    let interval = |magnitude: f64, bits_dropped: u32| {
        ((magnitude.to_bits() + OFFSET) >> bits_dropped) as Word
    };
    if kept.outputs[output].kind == Type::Rough {
        // Below 1 the tolerance is absolute, and so are these intervals.
        let double = nearest_double(kept, output, row)?;
        return Ok((interval(double.abs() + 2.0, ROUGH_DROPPED_BITS)
            - interval(2.0, ROUGH_DROPPED_BITS))
            * double.signum() as Word);
    }
    let signed = |double: f64| {
        (interval(double.abs(), DROPPED_BITS) - interval(0.0, DROPPED_BITS))
            * double.signum() as Word
    };
    let estimate = kept.columns.estimate(kept.outputs[output].id, row);
    match signed(estimate.low()) {
        certain if certain == signed(estimate.high()) && !estimate.value.is_nan() => Ok(certain),
        _ => Ok(signed(kept.exact(output, row)?.to_real().nearest_double()?)),
    }
}

impl Sweep<'_> {
    /// Tests cut fingerprints short, to show that no answer rests on them.
    fn masked(&self, fingerprint: u64) -> u64 {
        let mask = self.search.fingerprint_mask;
        if mask == u64::MAX { fingerprint } else { mix(0, fingerprint & mask) }
    }

    /// The fingerprint of a value that is just these quick integers, if its place is the sweep's.
    pub fn fingerprint_if_in_pass(&self, key: &[Word]) -> Option<u64> {
        let fingerprint =
            self.masked(key.iter().fold(0, |fingerprint, &word| mix(fingerprint, word as u64)));
        self.places.contains(&fingerprint).then_some(fingerprint)
    }
}
