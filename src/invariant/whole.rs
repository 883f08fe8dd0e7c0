//! Columns of invariants that need each whole tree.

use std::convert::Infallible;
use std::ops::ControlFlow::Continue;

use super::column::Batch;
use crate::generate::ArrayFormer;
use crate::kernel::{Arrays, Endings, Pairs};
use crate::tree::Shape;

/// A quick value, from a tree's weights and parents.
pub(crate) type Whole = fn(&[u8], &[u8]) -> f64;

/// With fewer than one row in this many wanted, each is formed alone.
const SPARSE: usize = 16;
/// With this many tails, trees are formed in the block's own order, an ending at a time.
const LONG_SLICE: usize = 16;

/// One worker's means of filling them.
pub(crate) struct Former {
    arrays: ArrayFormer,
    wanted: Vec<bool>,
    in_order: Vec<f64>,
}

/// Where the values of some trees go, in canonical order.
pub(super) struct Slots<'a> {
    pub values: &'a mut [f64],
    /// If not, those that are wanted hold 0.
    pub are_all_wanted: bool,
}

impl Slots<'_> {
    #[inline(always)]
    pub fn is_wanted(slot: f64) -> bool {
        slot.to_bits() == 0
    }
}

impl Former {
    pub fn new(order: usize) -> Self {
        Self { arrays: ArrayFormer::new(order), wanted: Vec::new(), in_order: Vec::new() }
    }

    /// Sets these rows of `column`, or all of them.
    pub fn fill(&mut self, quick: Whole, batch: Batch, rows: Option<&[u32]>, column: &mut [f64]) {
        self.fill_with(batch, rows, column, &|arrays, order, slots| {
            let Slots { values, are_all_wanted } = slots;
            let Continue(()) =
                arrays.visit(order, &mut values.iter_mut(), |slots, [weights, parents, _]| {
                    if let Some(slot) =
                        slots.next().filter(|slot| are_all_wanted || Slots::is_wanted(**slot))
                    {
                        *slot = quick(weights, parents);
                    }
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
        visit: &dyn Fn(&Arrays, usize, Slots),
    ) {
        let Self { arrays, wanted, in_order } = self;
        let Batch { prefix, run, block, .. } = batch;
        let arrays = arrays.arrays(prefix, run);
        let through = |pairs: Pairs, values: &mut [f64]| {
            visit(
                &arrays.with(&pairs),
                run.order(),
                Slots { values, are_all_wanted: rows.is_none() },
            );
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
            None if block.tails.len() >= LONG_SLICE && block.common_endings().is_some() => {
                let endings = block.common_endings().unwrap_or_default();
                for (ending, values) in endings.zip(column.chunks_mut(block.tails.len())) {
                    through(
                        Pairs::new(block.tails.clone(), Endings::Same((ending..ending + 1).into())),
                        values,
                    );
                }
                return;
            }
            None => in_order.resize(block.len(), 0.0),
        }
        through(Pairs::new(block.tails.clone(), run.pairs.endings()), in_order);
        let (values, wanted, mut next) = (&in_order[..], &wanted[..], 0);
        block.each_row(
            #[inline(always)]
            move |row| {
                if wanted.is_empty() || wanted[row] {
                    column[row] = values[next];
                }
                next += 1;
            },
        );
    }
}

/// Calls `with` on the weights and parents of one tree.
pub(super) fn alone<R>(weights: &[u8], with: impl FnOnce(&[u8], &[u8]) -> R) -> R {
    let mut shape = Shape::new(weights.len());
    shape.set(0, weights);
    with(weights, &shape.parents[..weights.len()])
}
