//! No degree above a bound. The note is `[trees in the forest, 0]`.

use super::{Bounds, Definition, Family, Note, Rule};

pub(super) const DEFINITION: Definition = Definition {
    name: "max-degree",
    rooted_only: false,
    rule: |order, bounds| {
        (usize::from(bounds.high) + 1 < order).then(|| Box::new(MaxDegree(bounds.high)) as _)
    },
};

struct MaxDegree(u8);

impl Rule for MaxDegree {
    fn join(&self, [left, _]: Note, [right, _]: Note) -> Option<Note> {
        (left + right <= self.0).then_some([left + right, 0])
    }

    fn root(&self, [children, _]: Note) -> Option<Note> {
        // The edge to its parent takes one of the new vertex's places.
        (children < self.0).then_some([1, 0])
    }

    fn accept(&self, _: Note) -> bool {
        true
    }
}

impl Family {
    /// Keeps the trees with no degree above `degree`. Chemical trees have 4.
    ///
    /// ```
    /// let decanes = alltrees::Family::free(10)?.max_degree(4);
    /// assert_eq!(decanes.count()?, 75u8.into());
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    #[must_use]
    pub fn max_degree(&self, degree: usize) -> Self {
        self.with(&DEFINITION, Bounds::at_most(degree))
    }
}
