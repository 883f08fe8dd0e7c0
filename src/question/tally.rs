//! How many trees have each combination of values.

use std::fmt::Display;
use std::io;
use std::ops::ControlFlow::Continue;
use std::str::FromStr;

use super::Questions;
use super::checkpoint::PartialAnswer;
use super::collect::{Collector, KeptRows};
use super::error::QuestionError;
use super::grid::Grid;
use super::grouping::{Grouping, KeyWriter};
use super::groups::{ByKey, Groups, Join, hand_over};
use super::scan::Scan;
use crate::expression::Expression;
use crate::save::{Caveat, RowWriter, SavedRow};
use crate::value::fault::Fault;
use crate::value::key::{self, Word};
use crate::value::{Type, Value};

impl Join for u64 {
    const MOST_GROUPS: usize = 10_000_000;

    fn join(&mut self, other: u64) -> Result<(), Fault> {
        *self += other;
        Ok(())
    }
}

/// A saved row is the values, and their number of trees.
impl<N: Join + Display + FromStr> PartialAnswer for Groups<'_, N> {
    fn save(&self, rows: &mut RowWriter) -> io::Result<()> {
        self.iter().try_for_each(|(key, trees)| {
            rows.push(self.cells(key)?.into_iter().chain([trees.to_string()]))
        })
    }

    fn restore(&mut self, row: SavedRow) -> Result<bool, QuestionError> {
        let [cells @ .., trees] = row.cells else { return Ok(false) };
        self.add_saved(SavedRow { cells, ..row }, trees.parse().ok())
    }

    fn caveat(&self) -> Option<Caveat> {
        self.caveat
    }
}

/// One worker's counts.
struct Tallier<'a> {
    /// Counts the trees faster than the map can, if all values are integers.
    grid: Option<Grid>,
    /// Whether a key is one quick number of each column.
    has_quick_keys: bool,
    keys: KeyWriter<'a>,
    key: Vec<Word>,
    counts: ByKey<u64>,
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

impl Questions {
    /// Each combination of values that occurs, ascending, with its number of trees.
    ///
    /// # Errors
    /// If an expression has no value for a tree, or past ten million rows.
    ///
    /// ```
    /// use alltrees::{Expression, Family, Kind};
    /// let rows = Family::free(6)?.trees()?.ask().tally(&[Expression::parse("leaves", Kind::Free)?])?;
    /// let rows = Vec::from_iter(rows.map(|(values, trees)| (values[0].to_f64(), trees)));
    /// assert_eq!(rows, [(2.0, 1), (3.0, 2), (4.0, 2), (5.0, 1)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn tally(
        &self,
        expressions: &[Expression],
    ) -> Result<impl ExactSizeIterator<Item = (Vec<Value>, u64)> + use<>, QuestionError> {
        let (scan, grouping) = (Scan::new(self, expressions)?, Grouping::new(expressions));
        let are_integers = expressions.iter().all(|expression| expression.kind() == Type::Integer);
        let start = || Tallier {
            grid: are_integers.then(|| Grid::new(expressions.len(), usize::MAX)),
            has_quick_keys: grouping.is_quick(),
            keys: KeyWriter::new(&grouping, 0, 4 * scan.remembered),
            key: Vec::new(),
            counts: ByKey::default(),
        };
        let mut groups = Groups::new(&grouping);
        let mut checkpointer = self.checkpointer(&mut groups)?;
        checkpointer.finish(&mut groups, Some(&scan), &mut |groups, segment| {
            let ended = scan.collect(segment, u64::MAX, start, |counts| {
                groups.add(std::mem::take(counts)).map(Continue)
            })?;
            for Tallier { grid, mut counts, .. } in ended.workers {
                grid.into_iter().for_each(|mut grid| grid.drain(&mut add_from_grid(&mut counts)));
                groups.add(counts)?;
            }
            Ok((ended.trees, ended.is_last))
        })?;
        self.check_total(
            groups.iter().map(|(_, &trees)| u128::from(trees)).sum(),
            checkpointer.done,
        )?;
        let sorted = groups.finish()?;
        checkpointer.note(sorted.caveat);
        Ok(sorted)
    }
}
