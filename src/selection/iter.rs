//! An ordinary iterator of owned trees.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::ControlFlow::Continue;

use super::Trees;
use crate::generate::{Cursor, TableBudget};
use crate::tree::Tree;

/// How many trees are formed at a time.
const STRETCH: u64 = 512;

/// The iterator from [`Trees::iter`].
///
/// ```
/// let mut trees: alltrees::Iter = alltrees::Family::free(4)?.trees()?.iter();
/// assert_eq!(trees.next().unwrap().weights(), [4, 1, 1, 1]);
/// # Ok::<(), alltrees::Error>(())
/// ```
pub struct Iter {
    trees: Trees,
    cursor: Cursor,
    formed: Vec<u8>,
    taken: usize,
}

impl Trees {
    /// The trees one by one, each in its own allocation. [`for_each`](Self::for_each) is far faster.
    ///
    /// ```
    /// for tree in alltrees::Family::free(7)?.trees()?.iter() {
    ///     assert_eq!(tree.edges().len(), 6);
    /// }
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn iter(&self) -> Iter {
        let cursor = Cursor::new(&self.source(TableBudget::PLAIN));
        Iter { trees: self.clone(), cursor, formed: Vec::new(), taken: 0 }
    }
}

impl Iterator for Iter {
    type Item = Tree;

    fn next(&mut self) -> Option<Tree> {
        let order = self.trees.order();
        if self.taken == self.formed.len() {
            self.formed.clear();
            self.taken = 0;
            let _ = self.cursor.advance(STRETCH, &mut |prefix, run| {
                run.append_weights(prefix, &mut self.formed);
                Continue(())
            });
            self.trees.report((self.formed.len() / order) as u64);
        }
        let weights = self.formed.get(self.taken..self.taken + order)?;
        self.taken += order;
        Some(Tree::from_canonical(weights.into()))
    }
}

impl FusedIterator for Iter {}

impl fmt::Debug for Iter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iter").field("trees", &self.trees).finish_non_exhaustive()
    }
}

impl IntoIterator for Trees {
    type Item = Tree;
    type IntoIter = Iter;

    fn into_iter(self) -> Iter {
        self.iter()
    }
}

impl IntoIterator for &Trees {
    type Item = Tree;
    type IntoIter = Iter;

    fn into_iter(self) -> Iter {
        self.iter()
    }
}
