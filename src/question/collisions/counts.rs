//! The four numbers that a search for collisions reports.

/// The answer of a [`CollisionSearch`](crate::CollisionSearch). See there for an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Collisions {
    /// How many trees were compared.
    pub trees: u64,
    /// How many different values they have.
    pub distinct: u64,
    /// How many of them have a value that another has.
    pub shared: u64,
    /// The most trees that have one value.
    pub largest: u64,
}

impl Collisions {
    /// Adds the counts of two sets of trees that have no value in common.
    pub(super) fn join(self, other: Self) -> Self {
        Self {
            trees: self.trees + other.trees,
            distinct: self.distinct + other.distinct,
            shared: self.shared + other.shared,
            largest: self.largest.max(other.largest),
        }
    }

    /// The counts for trees that each have a value of their own.
    pub(super) fn all_different(trees: u64) -> Self {
        Self { trees, distinct: trees, shared: 0, largest: trees.min(1) }
    }
}
