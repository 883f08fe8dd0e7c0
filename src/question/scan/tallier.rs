//! One worker's part of a tally.

use super::Scan;
use super::collect::{Collector, KeptRows};
use super::grid::Grid;
use super::keys::KeyWriter;
use crate::question::answer::grouping::Grouping;
use crate::question::answer::groups::{ByKey, hand_over};
use crate::question::error::QuestionError;
use crate::quick_path::QuickPath;
use crate::value::Type;
use crate::value::key::{self, Word};

/// One worker's counts.
pub(in crate::question) struct Tallier<'a> {
    /// Counts the trees faster than the map can, if all values are integers.
    grid: Option<Grid>,
    /// Whether a key is one quick number of each column.
    has_quick_keys: bool,
    keys: KeyWriter<'a>,
    key: Vec<Word>,
    counts: ByKey<u64>,
}

impl<'a> Tallier<'a> {
    /// For a scan whose outputs are the parts of `grouping`.
    pub fn new(scan: &Scan, grouping: &'a Grouping) -> Self {
        let are_integers = scan.outputs.iter().all(|output| output.kind == Type::Integer);
        Self {
            grid: (are_integers && QuickPath::Grid.is_on())
                .then(|| Grid::new(scan.outputs.len(), usize::MAX)),
            has_quick_keys: grouping.is_quick(),
            keys: KeyWriter::new(grouping, 0, 4 * scan.remembered),
            key: Vec::new(),
            counts: ByKey::default(),
        }
    }

    /// The counts that have not been handed to the sink.
    pub fn into_counts(mut self) -> ByKey<u64> {
        if let Some(grid) = &mut self.grid {
            grid.drain(&mut add_from_grid(&mut self.counts));
        }
        self.counts
    }
}

fn add(counts: &mut ByKey<u64>, key: &[Word], trees: u64) {
    match counts.get_mut(key) {
        Some(count) => *count += trees,
        None => _ = counts.insert(key.into(), trees),
    }
}

/// Takes the counts of a grid's cells.
fn add_from_grid(counts: &mut ByKey<u64>) -> impl FnMut(&[f64], u64) {
    let mut key = Vec::new();
    move |values, trees| {
        key.clear();
        key.extend(values.iter().map(|&value| key::word(value)));
        add(counts, &key, trees);
    }
}

impl Collector for Tallier<'_> {
    type UnitResult = ByKey<u64>;

    fn block(&mut self, kept: &mut KeptRows) -> Result<bool, QuestionError> {
        let Self { grid, has_quick_keys: true, key, counts, .. } = self else { return Ok(false) };
        if !grid.as_mut().is_some_and(|grid| grid.count(kept, &mut add_from_grid(counts))) {
            let columns =
                Vec::from_iter((0..kept.outputs.len()).map(|output| kept.numbers(output)));
            key.resize(columns.len(), 0);
            kept.each(|row| {
                key.iter_mut()
                    .zip(&columns)
                    .for_each(|(word, column)| *word = key::word(column[row]));
                add(counts, key, 1);
            });
        }
        Ok(true)
    }

    fn tree(
        &mut self,
        kept: &mut KeptRows,
        row: usize,
        _: &mut ByKey<u64>,
    ) -> Result<(), QuestionError> {
        self.keys.write(kept, row, &mut self.key)?;
        add(&mut self.counts, &self.key, 1);
        Ok(())
    }

    fn end_unit(&mut self, result: &mut ByKey<u64>) {
        hand_over(&mut self.counts, result);
    }
}
