//! Parent and level arrays, formed from cached tails as weights are.

use std::ops::ControlFlow;

use super::Weights;
use super::run::Run;
use super::source::TableBudget;
use crate::kernel::{Arrays, Layer};
use crate::tree::Shape;

/// One worker's means of forming arrays.
pub(crate) struct ArrayFormer {
    /// The last prefix. After it, its arrays are what [`Arrays`] wants there.
    shape: Shape,
}

impl ArrayFormer {
    /// Up to forests of 12 vertices, since each table has two more beside it.
    pub const TABLE_BUDGET: TableBudget = TableBudget { rows: 13_000, ..TableBudget::PLAIN };

    pub fn new(order: usize) -> Self {
        Self { shape: Shape::new(order) }
    }

    /// Shows `visit` the weights, parents and levels of each of the run's trees.
    #[inline]
    pub fn visit<S, B>(
        &mut self,
        prefix: &Weights,
        run: &Run,
        state: &mut S,
        visit: impl Fn(&mut S, [&[u8]; 3]) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        self.arrays(prefix, run).visit(run.order(), state, visit)
    }

    pub fn arrays<'a>(&'a mut self, prefix: &'a Weights, run: &'a Run) -> Arrays<'a> {
        let shape = &mut self.shape;
        shape.follow(&prefix[..run.place.at]);
        let (mut start, mut parents) =
            (run.place.at, run.place.continued | 1 << run.place.parent());
        while let Some(parent) = parents.checked_ilog2() {
            parents ^= 1 << parent;
            let (end, level) = (shape.end(parent as usize), shape.levels[parent as usize]);
            shape.parents[start..end].fill(parent as u8);
            shape.levels[start..end].fill(level + 1);
            start = end;
        }
        let (tails, endings) = (&run.table.rows, &run.suffix.endings);
        let charge = |bytes, rows| run.cache.charge(bytes, rows);
        let [tail_parents, tail_levels] = run.table.relative.of(tails, charge);
        let [ending_parents, ending_levels] = run.suffix.relative.of(endings, charge);
        let layers = |tails, endings| {
            [
                Layer { rows: tails, offset: run.place.at },
                Layer { rows: endings, offset: run.ending_at() },
            ]
        };
        let layers = [
            layers(tails, endings),
            layers(tail_parents, ending_parents),
            layers(tail_levels, ending_levels),
        ];
        let Shape { parents, levels, .. } = shape;
        Arrays { weights: prefix, parents, levels, layers, pairs: &run.pairs }
    }
}
