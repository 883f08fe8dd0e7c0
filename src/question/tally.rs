//! How many trees have each combination of values.

use std::convert::Infallible;
use std::io;
use std::ops::ControlFlow::Continue;

use super::Questions;
use super::cell::Cell;
use super::collect::{Collector, Row, Table};
use super::error::QuestionError;
use super::grid::Grid;
use super::groups::{Groups, Join, Rows, hand_on};
use super::keeper::Answer;
use super::key::{self, Word};
use super::scan::Scan;
use crate::expression::Expression;
use crate::save;
use crate::value::{Type, Value};

impl Join for u64 {
    const MOST_ROWS: usize = 10_000_000;

    fn join(&mut self, other: u64) {
        *self += other;
    }
}

/// A row is the values, and their number of trees.
impl Answer for Groups<u64> {
    fn save(&self, rows: &mut save::Rows) -> io::Result<()> {
        self.iter().try_for_each(|(values, &trees)| {
            rows.push(values.into_iter().chain([Value::integer(trees)]).map(Cell))
        })
    }

    fn restore(&mut self, row: &[&str]) -> Result<bool, QuestionError> {
        let [values @ .., trees] = row else { return Ok(false) };
        self.add_saved(values, trees.parse().ok())
    }
}

struct Tallier {
    /// If all values are integers.
    grid: Option<Grid>,
    /// Whether all are numbers, and how many they are.
    numbers: Option<usize>,
    rows: Rows<u64>,
}

fn add(rows: &mut Rows<u64>, key: &[Word], trees: u64) {
    match rows.get_mut(key) {
        Some(count) => *count += trees,
        None => _ = rows.insert(key.into(), trees),
    }
}

fn add_quick(rows: &mut Rows<u64>) -> impl FnMut(&[f64], u64) {
    let mut key = Vec::new();
    move |values, trees| {
        key.clear();
        key.extend(values.iter().map(|&value| key::word(value)));
        add(rows, &key, trees);
    }
}

impl Collector for Tallier {
    type Part = Rows<u64>;

    fn block(&mut self, table: &Table) -> bool {
        let Some(outputs) = self.numbers else { return false };
        if self.grid.as_mut().is_some_and(|grid| grid.count(table, &mut add_quick(&mut self.rows)))
        {
            return true;
        }
        let (columns, mut key) =
            (Vec::from_iter((0..outputs).map(|output| table.numbers(output))), vec![0; outputs]);
        table.each(|row| {
            key.iter_mut().zip(&columns).for_each(|(word, column)| *word = key::word(column[row]));
            add(&mut self.rows, &key, 1);
        });
        true
    }

    fn tree(&mut self, row: Row, _: &mut Rows<u64>) {
        add(&mut self.rows, row.key, 1);
    }

    fn end_unit(&mut self, part: &mut Rows<u64>) {
        hand_on(&mut self.rows, part);
    }
}

impl Questions {
    /// Each combination of values that occurs, ascending, with its number of trees.
    ///
    /// # Errors
    /// If an expression is a real that is not rounded, or has no value for a tree; or past ten million rows.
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
        let scan = Scan::new(self, expressions, 0..expressions.len())?;
        let kinds = || expressions.iter().map(Expression::kind);
        let start = || Tallier {
            grid: kinds()
                .all(|kind| kind == Type::Integer)
                .then(|| Grid::new(expressions.len(), usize::MAX)),
            numbers: kinds().all(|kind| kind != Type::Sequence).then_some(expressions.len()),
            rows: Rows::default(),
        };
        let mut groups = Groups::new(kinds());
        self.keeper(&mut groups)?.finish(&mut groups, |groups, segment| {
            let ended = scan.collect(segment, u64::MAX, start, |part| {
                groups.add(std::mem::take(part)).map(Continue::<Infallible>)
            })?;
            for Tallier { grid, mut rows, .. } in ended.workers {
                grid.into_iter().for_each(|mut grid| grid.empty(&mut add_quick(&mut rows)));
                groups.add(rows)?;
            }
            Ok((ended.trees, ended.is_last))
        })?;
        Ok(groups.finish())
    }
}
