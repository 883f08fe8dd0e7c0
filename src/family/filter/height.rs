//! The deepest level. The note is `[edges from the forest's parent to its deepest vertex, 0]`.

use std::ops::RangeBounds;

use super::{Bounds, Definition, Error, Family, Note, Rule};

pub(super) const DEFINITION: Definition = Definition {
    name: "height",
    rooted_only: true,
    rule: |order, bounds| {
        let capped = usize::from(bounds.high) + 1 < order;
        (capped || bounds.low > 0).then(|| Box::new(Height { order, bounds, capped }) as _)
    },
};

struct Height {
    order: usize,
    bounds: Bounds,
    /// Without a cap, all heights from the lower bound up are alike.
    capped: bool,
}

impl Rule for Height {
    fn join(&self, left: Note, right: Note) -> Option<Note> {
        Some(left.max(right))
    }

    fn root(&self, [height, _]: Note) -> Option<Note> {
        if self.capped {
            (height < self.bounds.high).then_some([height + 1, 0])
        } else {
            Some([(height + 1).min(self.bounds.low), 0])
        }
    }

    fn accept(&self, [height, _]: Note) -> bool {
        self.bounds.contains(height)
    }

    fn viable(&self, [height, _]: Note, vertices: usize) -> bool {
        usize::from(height) + (self.order - 1 - vertices) >= usize::from(self.bounds.low)
    }
}

impl Family {
    /// Keeps the rooted trees whose deepest level is in `range`. The root's level is 0.
    ///
    /// # Errors
    /// If the range is empty or the trees are free.
    ///
    /// ```
    /// assert_eq!(alltrees::Family::rooted(6)?.height(..=2)?.count()?, 7u8.into());
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn height(&self, range: impl RangeBounds<usize>) -> Result<Self, Error> {
        self.with_range(&DEFINITION, range)
    }
}
