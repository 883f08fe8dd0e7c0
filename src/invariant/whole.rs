//! Columns of invariants that need each whole tree.

use std::convert::Infallible;
use std::ops::ControlFlow::Continue;

use super::column::Batch;
use crate::generate::{ArrayFormer, Run};
use crate::kernel::{Arrays, Pairs};
use crate::tree::Shape;

/// A quick value, from a tree's weights and parents.
pub(crate) type Whole = fn(&[u8], &[u8]) -> f64;

/// With fewer than one row in this many wanted, each is formed alone.
const SPARSE: usize = 16;

/// One worker's means of filling them.
pub(crate) struct Former {
    arrays: ArrayFormer,
    wanted: Vec<bool>,
    in_order: Vec<f64>,
}

/// Where the values of some trees go, in canonical order.
pub(super) struct Slots<'a> {
    values: std::slice::IterMut<'a, f64>,
}

impl Slots<'_> {
    /// Calls `value` if the next tree is wanted.
    #[inline(always)]
    pub fn next(&mut self, value: impl FnOnce() -> f64) {
        if let Some(slot) = self.values.next().filter(|slot| slot.to_bits() == 0) {
            *slot = value();
        }
    }
}

impl Former {
    pub fn new(order: usize) -> Self {
        Self { arrays: ArrayFormer::new(order), wanted: Vec::new(), in_order: Vec::new() }
    }

    /// Sets these rows of `column`, or all of them.
    pub fn fill(&mut self, quick: Whole, batch: Batch, rows: Option<&[u32]>, column: &mut [f64]) {
        self.fill_with(batch, rows, column, &|arrays, order, slots| {
            let Continue(()) = arrays.visit(order, slots, |slots, [weights, parents, _]| {
                slots.next(|| quick(weights, parents));
                Continue::<Infallible>(())
            });
        });
    }

    /// The same, where `visit` goes through some trees of an order.
    pub(super) fn fill_with(
        &mut self,
        batch: Batch,
        rows: Option<&[u32]>,
        column: &mut [f64],
        visit: &dyn Fn(&Arrays, usize, &mut Slots),
    ) {
        let Self { arrays, wanted, in_order } = self;
        let Batch { prefix, run, block, .. } = batch;
        let mut through = |pairs: Pairs, values: &mut [f64]| {
            let (run, mut slots) = (Run { pairs, ..*run }, Slots { values: values.iter_mut() });
            visit(&arrays.arrays(prefix, &run), run.order(), &mut slots);
        };
        in_order.clear();
        wanted.clear();
        match rows {
            Some(rows) if rows.len() * SPARSE < block.len() => {
                for row in rows.iter().map(|&row| row as usize) {
                    let (tail, ending) = block.locate(row);
                    column[row] = 0.0;
                    through(Pairs::of_tail(tail, ending..ending + 1), &mut column[row..=row]);
                }
                return;
            }
            Some(rows) => {
                wanted.resize(block.len(), false);
                rows.iter().for_each(|&row| wanted[row as usize] = true);
                block.each_row(|row| in_order.push(if wanted[row] { 0.0 } else { f64::NAN }));
            }
            None if block.is_in_order() => {
                column.fill(0.0);
                return through(Pairs::new(block.tails.clone(), run.pairs.endings()), column);
            }
            None => in_order.resize(block.len(), 0.0),
        }
        through(Pairs::new(block.tails.clone(), run.pairs.endings()), in_order);
        let mut values = in_order.iter();
        block.each_row(|row| {
            if let Some(&value) = values.next().filter(|_| wanted.get(row) != Some(&false)) {
                column[row] = value;
            }
        });
    }
}

/// Calls `with` on the weights and parents of one tree.
pub(super) fn alone<R>(weights: &[u8], with: impl FnOnce(&[u8], &[u8]) -> R) -> R {
    let mut shape = Shape::new(weights.len());
    shape.set(0, weights);
    with(weights, &shape.parents[..weights.len()])
}
