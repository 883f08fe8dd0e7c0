//! What a class of forests was like after each order of trees was admitted. Only a listing needs it.

use smallvec::SmallVec;

use super::offsets::{ByOffset, Count};

#[derive(Default)]
pub(super) struct History {
    /// For each offset: 1 more than the least order that the largest tree of such a forest can have.
    first_orders: ByOffset<u8>,
    /// Each order that added forests, ascending, with the class's number of forests after it. The numbers are
    /// [residues](crate::invariant::algebra::residue), which is enough to check them.
    totals: SmallVec<[(u8, u64); 1]>,
}

impl History {
    /// Takes note of a class's counts, now that the trees of `order` are admitted.
    pub fn note<N: Count>(&mut self, counts: &ByOffset<N>, order: usize) {
        let total = counts.total().residue();
        if self.totals.last().is_none_or(|last| last.1 != total) {
            self.totals.push((order as u8, total));
        }
        self.first_orders.mark_new(counts, order as u8 + 1);
    }

    pub fn offsets(&self) -> impl Iterator<Item = i64> {
        self.first_orders.terms().map(|(offset, _)| offset)
    }

    /// The least order that the largest tree of a forest with this offset can have, if there is such a forest.
    #[inline]
    pub fn least_first_order(&self, offset: i64) -> Option<usize> {
        usize::from(self.first_orders.get(offset)).checked_sub(1)
    }

    /// The residue of the number of forests that have no tree of over `order` vertices.
    pub fn forests_up_to(&self, order: usize) -> u64 {
        self.totals.iter().rfind(|noted| usize::from(noted.0) <= order).map_or(0, |noted| noted.1)
    }

    /// The memory that it takes on the heap.
    pub fn bytes(&self) -> usize {
        let totals = if self.totals.spilled() { self.totals.capacity() } else { 0 };
        self.first_orders.bytes() + totals * size_of::<(u8, u64)>()
    }
}
