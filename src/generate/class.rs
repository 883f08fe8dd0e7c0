//! Classes of forests: a size, and some filter states. Without filters there is one of each size.

use std::sync::{Arc, OnceLock};

use fixedbitset::FixedBitSet;

use super::table::Table;

pub(super) struct Class {
    pub size: usize,
    /// The slots of its states, in the layer of its size.
    pub slots: FixedBitSet,
    /// Bit `q` is set if a forest of the class can start with a tree of order `q`.
    pub first_orders: u128,
    /// Those of `first_orders` whose forests are in the table: always the smallest ones.
    pub tabled_orders: u128,
    /// The lowest of `tabled_orders`, and of the others. Without any, 128.
    pub least_tabled: usize,
    pub least_untabled: usize,
    /// The table's length, or more.
    pub table_rows: usize,
    pub table: OnceLock<Arc<Table>>,
}

impl Class {
    pub fn new(size: usize, slots: FixedBitSet, first_orders: u128, plan: (u128, usize)) -> Self {
        let (tabled_orders, table_rows) = plan;
        Self {
            size,
            slots,
            first_orders,
            tabled_orders,
            least_tabled: tabled_orders.trailing_zeros() as usize,
            least_untabled: (first_orders & !tabled_orders).trailing_zeros() as usize,
            table_rows,
            table: OnceLock::new(),
        }
    }

    /// Whether the table of `wider` has every row of this class's. Passing over a row takes a twentieth
    /// of the time of making one, and a walk has a start that is worth thousands.
    pub fn is_worth_picking_from(&self, wider: &Self) -> bool {
        wider.table_rows <= 20 * self.table_rows + 8000
            && self.tabled_orders & !wider.tabled_orders == 0
            && self.slots.is_subset(&wider.slots)
    }

    pub fn is_all_tabled(&self) -> bool {
        self.tabled_orders == self.first_orders
    }
}
