//! The longest path. The note is `[edges from the forest's parent to its deepest vertex, whether
//! a path in the forest and its parent reaches the lower bound]`.

use std::ops::RangeBounds;

use super::{Bounds, Definition, Error, Family, Note, Rule};

pub(super) const DEFINITION: Definition = Definition {
    name: "diameter",
    rooted_only: false,
    rule: |order, mut bounds| {
        // Even a star has a path this long.
        if usize::from(bounds.low) <= (order - 1).min(2) {
            bounds.low = 0;
        }
        let capped = usize::from(bounds.high) + 1 < order;
        (capped || bounds.low > 0).then(|| Box::new(Diameter { order, bounds, capped }) as _)
    },
};

struct Diameter {
    order: usize,
    bounds: Bounds,
    /// Without a cap, all forests that reach the lower bound are alike.
    capped: bool,
}

impl Diameter {
    /// The note of a forest whose newest longest path is `path`.
    fn note(&self, height: u8, path: u8, reached: bool) -> Option<Note> {
        let reached = reached || path >= self.bounds.low;
        let height = if reached && !self.capped { 0 } else { height };
        (path <= self.bounds.high).then_some([height, reached.into()])
    }
}

impl Rule for Diameter {
    fn empty(&self) -> Note {
        [0, (self.bounds.low == 0).into()]
    }

    fn join(&self, left: Note, right: Note) -> Option<Note> {
        self.note(left[0].max(right[0]), left[0] + right[0], left[1] + right[1] > 0)
    }

    fn root(&self, [height, reached]: Note) -> Option<Note> {
        self.note(height + 1, height + 1, reached > 0)
    }

    fn accept(&self, [_, reached]: Note) -> bool {
        reached > 0
    }

    fn viable(&self, [height, reached]: Note, vertices: usize) -> bool {
        let longest = usize::from(height) + (self.order - 1 - vertices);
        reached > 0 || longest >= usize::from(self.bounds.low)
    }
}

impl Family {
    /// Keeps the trees whose longest path, in edges, is in `range`.
    ///
    /// # Errors
    /// If the range is empty.
    ///
    /// ```
    /// let shallow = alltrees::Family::free(80)?.diameter(4..=4)?;
    /// assert_eq!(shallow.count()?, 13_848_571u32.into());
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn diameter(&self, range: impl RangeBounds<usize>) -> Result<Self, Error> {
        self.with_range(&DEFINITION, range)
    }
}
