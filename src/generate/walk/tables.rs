//! Making a class's table: by this same walk, from the tables of smaller classes.

use std::convert::Infallible;
use std::ops::ControlFlow::Continue;
use std::sync::Arc;

use super::Walk;
use crate::family::states::bits_descending;
use crate::generate::Weights;
use crate::generate::cache::Cache;
use crate::generate::class::Class;
use crate::generate::run::{Place, Run};
use crate::generate::suffix::{List, NO_LIST};
use crate::generate::table::{Bound, Table};
use crate::kernel::Rows;
use crate::tree::MAX_ORDER;

/// The table of a class, which is built on first use.
pub(super) fn table(cache: &Cache, class: &Arc<Class>) -> Arc<Table> {
    let charge_to_cache = |table: Table| {
        cache.charge(table.memory(), table.rows.len());
        Arc::new(table)
    };
    // Filters make many overlapping classes of one size, so a table is cut from a wider class's table if
    // there is one.
    let make = || match cache.wider(class) {
        None => build_by_walking(cache, class),
        Some(wider) => {
            let rows = wider.table.get_or_init(|| charge_to_cache(build_by_walking(cache, &wider)));
            rows.narrowed(class.tabled_orders.ilog2() as usize, &class.slots, class.table_rows)
        }
    };
    class.table.get_or_init(|| charge_to_cache(make())).clone()
}

fn build_by_walking(cache: &Cache, class: &Class) -> Table {
    // Each forest's label is the slot of its state.
    let layer = cache.states.layer(class.size);
    let slot = |state| layer.slot(state).filter(|&slot| class.slots.contains(slot));
    let label = |state| slot(state).map_or(NO_LIST, |slot| slot as List);
    let gap = cache.gap(class.size, &cache.labels, label);

    let mut rows = Rows::with_capacity(class.size, class.table_rows);
    let mut slots = Vec::with_capacity(class.table_rows);
    let push = &mut |weights: &mut Weights, run: &Run| {
        run.append_forests(weights, &mut rows);
        let Continue(()) = run.pairs.try_for_each(|_, ending| {
            slots.push(run.suffix.notes[ending].label);
            Continue::<Infallible>(())
        });
        Continue(())
    };
    for order in bits_descending(class.tabled_orders & !1) {
        let (walk, weights) = (Walk::new(cache), &mut [0; MAX_ORDER]);
        let _ = walk.starting_with(weights, &gap, order, Place::under(0), Bound::NONE, push);
    }
    if class.size == 0 {
        rows.push(&[]);
        slots.push(0);
    }
    Table::new(rows, slots, layer.states.len())
}
