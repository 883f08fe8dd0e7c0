//! The answer of a search while its passes are being made, and its rows in a saved file.

use std::io;

use super::counts::Collisions;
use super::spool::Spool;
use crate::error::Error;
use crate::family::Family;
use crate::question::answer::cell;
use crate::question::answer::partial::PartialAnswer;
use crate::question::error::QuestionError;
use crate::save::{RowWriter, SavedRow};
use crate::tree::Tree;

/// The answer for the passes that are done.
pub(super) struct Compared<'a> {
    pub counts: Collisions,
    pub members: Spool,
    pub family: &'a Family,
}

/// One saved row has the four counts. Each other row has the position of a class's first tree, and a tree of it.
impl PartialAnswer for Compared<'_> {
    fn save(&self, rows: &mut RowWriter) -> io::Result<()> {
        let Collisions { trees, distinct, shared, largest } = self.counts;
        rows.push([trees, distinct, shared, largest])?;
        self.members.each(&mut |first, weights| {
            rows.push([&first as &dyn std::fmt::Display, &Tree::from_canonical(weights)])
        })
    }

    fn restore(&mut self, row: SavedRow) -> Result<bool, QuestionError> {
        let row = row.cells;
        if let [first, tree] = row {
            let Some((first, tree)) = first.parse().ok().zip(cell::read_tree(tree, self.family))
            else {
                return Ok(false);
            };
            self.members.push(first, tree.weights()).map_err(Error::Io)?;
            return Ok(true);
        }
        let counts: Option<Vec<u64>> = row.iter().map(|count| count.parse().ok()).collect();
        let Some(&[trees, distinct, shared, largest]) = counts.as_deref() else { return Ok(false) };
        self.counts = self.counts.join(Collisions { trees, distinct, shared, largest });
        Ok(true)
    }
}
