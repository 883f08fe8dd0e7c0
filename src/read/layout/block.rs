//! Layouts in which a tree is a block of lines, with a syntax of its own.

use crate::read::error::ReadError;
use crate::read::lines::Lines;
use crate::tree::Graph;

pub(in crate::read) trait BlockLayout {
    /// Fills in the next tree, and returns its first line.
    fn next(&mut self, lines: &mut Lines, graph: &mut Graph) -> Result<Option<u64>, ReadError>;
}
