//! Runs for trees that are given in a list, so that whatever consumes runs can take those too.

use std::ops::ControlFlow::{self, Continue};
use std::sync::Arc;

use super::Weights;
use super::cache::Cache;
use super::run::{Place, Run};
use super::suffix::Suffix;
use super::table::Table;
use crate::kernel::{Pairs, Rows};
use crate::tree::MAX_ORDER;

/// Each tree is a run of its own: it is all prefix, with the empty tail and the empty ending.
pub(super) struct ListedRuns {
    /// The weights of one tree after another.
    weights: Arc<Vec<u8>>,
    tails: Table,
    endings: Suffix,
}

impl ListedRuns {
    pub fn new(weights: Arc<Vec<u8>>) -> Self {
        let mut empty_forest = Rows::with_capacity(0, 1);
        empty_forest.push(&[]);
        Self { weights, tails: Table::new(empty_forest, vec![0], 1), endings: Suffix::empty(1) }
    }

    /// Hands `count` trees to `consume`, from the one after `first` others.
    pub fn feed(
        &self,
        cache: &Cache,
        first: usize,
        count: usize,
        consume: &mut dyn FnMut(&Weights, &Run) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (order, mut prefix) = (cache.states.order, [0; MAX_ORDER]);
        for tree in self.weights.chunks(order).skip(first).take(count) {
            prefix[..order].copy_from_slice(tree);
            // As in the walk, the tails of a tree with two centroids hang from the second.
            let (top, below_top) = (Place::under(0), usize::from(tree[0]) - 1);
            let place = match usize::from(tree[0]) == order {
                true => top.after(below_top),
                false => top.after(below_top).inside(0).after(below_top),
            };
            let pairs = Pairs::of_tail(0, 0..1);
            consume(
                &prefix,
                &Run { cache, place, table: &self.tails, suffix: &self.endings, pairs },
            )?;
        }
        Continue(())
    }
}
