//! Many trees at a time, as the rows of an array.

use std::ops::ControlFlow::Continue;

use super::Trees;
use crate::generate::{ArrayFormer, Cursor};
use crate::tree::MAX_ORDER;

/// What a row has for each vertex.
#[derive(Clone, Copy)]
pub enum Array {
    /// The order of the vertex's subtree.
    Weights,
    /// The vertex's parent. The root has 255, which as a signed byte is -1.
    Parents,
    /// The vertex's distance from the root.
    Levels,
}

/// A cursor that copies trees into the rows of an array.
pub struct Blocks {
    cursor: Cursor,
    former: ArrayFormer,
    order: usize,
}

impl Blocks {
    /// A cursor at the first of `trees`.
    pub fn new(trees: &Trees) -> Self {
        let (cursor, order) =
            (Cursor::new(&trees.source(ArrayFormer::TABLE_BUDGET)), trees.order());
        Self { cursor, former: ArrayFormer::new(order), order }
    }

    /// Sets `block` to the next `rows` trees, or as many as are left.
    // Only the Python package calls this, and so only its build compiles these loops.
    #[inline]
    pub fn fill(&mut self, array: Array, rows: usize, block: &mut Vec<u8>) {
        block.resize(Self::room(rows, self.order), 0);
        let trees = match array {
            Array::Weights => self.fill_with::<0>(rows, block),
            Array::Parents => self.fill_with::<1>(rows, block),
            Array::Levels => self.fill_with::<2>(rows, block),
        };
        block.truncate(trees * self.order);
    }

    /// The bytes that `fill` needs. A row is written as whole vectors, which overrun into the next row, so
    /// the last row needs padding.
    pub fn room(rows: usize, order: usize) -> usize {
        rows.saturating_mul(order).saturating_add(MAX_ORDER)
    }

    /// Returns how many trees were written. `ARRAY` is the discriminant of an [`Array`].
    fn fill_with<const ARRAY: usize>(&mut self, rows: usize, block: &mut [u8]) -> usize {
        let (order, mut state) = (self.order, (block, 0));
        let _ = self.cursor.advance(rows as u64, &mut |prefix, run| {
            self.former.arrays(prefix, run).visit_padded(
                order,
                &mut state,
                #[inline(always)]
                move |(block, at), arrays| {
                    let row = &mut block[*at..][..arrays[ARRAY].len()];
                    row.copy_from_slice(arrays[ARRAY]);
                    if ARRAY == Array::Parents as usize {
                        row[0] = u8::MAX;
                    }
                    *at += order;
                    Continue(())
                },
            )
        });
        state.1 / order
    }
}
