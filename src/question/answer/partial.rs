//! What every kind of answer can do while it is being worked out: be saved, and take in saved rows.

use std::io;

use crate::question::error::QuestionError;
use crate::save::{Caveat, RowWriter, SavedRow};

/// Why a search needs no more trees.
pub(in crate::question) enum Ending {
    /// The search has all the matches that it wants.
    Enough,
    /// The caller has stopped reading matches. That happens in the middle of a unit of work, so the search
    /// could not be resumed from a save at that point.
    Abandoned,
}

/// The answer for the trees that are done so far.
pub(in crate::question) trait PartialAnswer {
    fn save(&self, rows: &mut RowWriter) -> io::Result<()>;

    /// Joins a saved row to the answer. Returns false if the row is malformed.
    fn restore(&mut self, row: SavedRow) -> Result<bool, QuestionError>;

    /// What the user must be told of the answer as it stands, if anything.
    fn caveat(&self) -> Option<Caveat> {
        None
    }

    /// Why the answer needs no more trees, if it needs none.
    fn ending(&self) -> Option<Ending> {
        None
    }
}

/// A number of trees.
impl PartialAnswer for u64 {
    fn save(&self, rows: &mut RowWriter) -> io::Result<()> {
        rows.push([self])
    }

    fn restore(&mut self, row: SavedRow) -> Result<bool, QuestionError> {
        let sum = row.cells.concat().parse().ok().and_then(|trees| self.checked_add(trees));
        let Some(sum) = sum else { return Ok(false) };
        *self = sum;
        Ok(true)
    }
}
