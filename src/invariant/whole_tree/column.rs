//! The column of an invariant that needs each whole tree.

use std::convert::Infallible;
use std::ops::ControlFlow::Continue;

use crate::generate::ArrayFormer;
use crate::invariant::column::{Batch, Column, ColumnSource, Cost, Values};
use crate::kernel::{Arrays, Endings, Pairs};
use crate::value::estimate::ErrorBound;

/// With fewer than one row in this many wanted, each is formed alone.
const SPARSE: usize = 16;
/// With this many tails, trees are formed in the block's own order, an ending at a time.
const LONG_SLICE: usize = 16;

/// Where the quick values of some trees go, in canonical order.
pub(super) struct Slots<'a> {
    pub values: &'a mut [f64],
    /// If this is false, only the slots that hold 0 are wanted.
    pub are_all_wanted: bool,
}

impl Slots<'_> {
    #[inline(always)]
    pub fn is_wanted(slot: f64) -> bool {
        slot.to_bits() == 0
    }
}

/// Forms some trees of an order, and puts their quick values in the slots.
type Evaluate = dyn Fn(&Arrays, usize, Slots) + Send + Sync;

pub(crate) struct WholeTrees {
    order: usize,
    evaluate: Box<Evaluate>,
    error_bound: ErrorBound,
}

impl WholeTrees {
    pub(super) fn new(order: usize, evaluate: Box<Evaluate>) -> Self {
        Self { order, evaluate, error_bound: ErrorBound::default() }
    }

    /// The column of a function from a tree's weights and parents to its quick value.
    pub fn of(
        order: usize,
        quick: Box<Quick>,
        error_bound: ErrorBound,
    ) -> Box<dyn ColumnSource<Values>> {
        let evaluate = move |arrays: &Arrays, order, Slots { values, are_all_wanted }: Slots| {
            let Continue(()) =
                arrays.visit(order, &mut values.iter_mut(), |slots, [weights, parents, _]| {
                    if let Some(slot) =
                        slots.next().filter(|slot| are_all_wanted || Slots::is_wanted(**slot))
                    {
                        *slot = quick(weights, parents);
                    }
                    Continue::<Infallible>(())
                });
        };
        Box::new(Self { error_bound, ..Self::new(order, Box::new(evaluate)) })
    }
}

/// A tree's quick value, from its weights and parents.
pub(crate) type Quick = dyn Fn(&[u8], &[u8]) -> f64 + Send + Sync;

impl ColumnSource<Values> for WholeTrees {
    fn worker(&self) -> Box<dyn Column<Values> + '_> {
        let (evaluate, arrays) = (&*self.evaluate, ArrayFormer::new(self.order));
        Box::new(WholeTreeColumn { evaluate, arrays, wanted: Vec::new(), in_order: Vec::new() })
    }

    fn cost(&self) -> Cost {
        Cost { is_per_row: true, ..Cost::NONE }
    }

    fn error_bound(&self) -> ErrorBound {
        self.error_bound
    }
}

struct WholeTreeColumn<'a> {
    evaluate: &'a Evaluate,
    arrays: ArrayFormer,
    /// For each row, whether it is wanted. Empty if all are.
    wanted: Vec<bool>,
    /// The values in canonical order, in which the trees are formed.
    in_order: Vec<f64>,
}

impl Column<Values> for WholeTreeColumn<'_> {
    fn fill(&mut self, batch: Batch, rows: Option<&[u32]>, values: &mut Values) {
        values.numbers.resize(values.numbers.len().max(batch.len()), 0.0);
        let (Self { evaluate, arrays, wanted, in_order }, column) =
            (self, &mut values.numbers[..batch.len()]);
        let Batch { prefix, run, block, .. } = batch;
        let arrays = arrays.arrays(prefix, run);
        let through = |pairs: Pairs, values: &mut [f64]| {
            evaluate(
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
pub(crate) fn with_parents<R>(weights: &[u8], with: impl FnOnce(&[u8], &[u8]) -> R) -> R {
    // Counting the subtrees that end at each vertex gives its level without a branch, and so its parent.
    let ([mut ended, mut last_at_level, mut parents], mut level) = ([[0u8; 256]; 3], 0u8);
    for (vertex, &weight) in (0..=u8::MAX).zip(weights).skip(1) {
        level = level + 1 - ended[usize::from(vertex)];
        ended[usize::from(vertex + weight)] += 1;
        parents[usize::from(vertex)] = last_at_level[usize::from(level - 1)];
        last_at_level[usize::from(level)] = vertex;
    }
    with(weights, &parents[..weights.len()])
}
