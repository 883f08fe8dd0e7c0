//! The answer of a tally: a number of trees for each group.

use std::fmt::Display;
use std::io;
use std::str::FromStr;

use num_bigint::BigUint;

use super::groups::{Groups, Join};
use super::partial::PartialAnswer;
use crate::question::error::QuestionError;
use crate::save::{Caveat, RowWriter, SavedRow};
use crate::value::fault::Fault;

impl Join for BigUint {
    const MOST_GROUPS: usize = u64::MOST_GROUPS;

    fn join(&mut self, other: Self) -> Result<(), Fault> {
        *self += other;
        Ok(())
    }
}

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
