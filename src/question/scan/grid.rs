//! A dense histogram of tuples of integers, which is faster than a hash map while the tuples are near each
//! other.
//!
//! The array covers a *box*: a range on each axis, around the latest values. If the first block has 3 to 7
//! leaves and diameters 4 to 5, the box is 1 to 9 by 3 to 6, and has 36 cells. When a later block falls
//! outside the box, the counts are handed to the caller, and the box grows or moves.

use super::collect::KeptRows;
use crate::expression::select::bounds;
use crate::kernel::accelerated;
use crate::value::LIMIT;

/// A larger array would miss the cache more than a hash map does.
const MOST_BYTES: usize = 8 << 20;
/// A box is emptied after this many trees, so that no count can wrap.
const MOST_TREES_PER_BOX: f64 = 4e9;
/// A small box has this many counters for each cell, so that consecutive trees with equal values do not wait on one counter.
const COPIES: usize = 4;
/// The most cells of a small box.
const SMALL_BOX: usize = 512;
/// A box that cannot grow is moved only after this many trees a cell, since emptying it takes time.
const TREES_PER_CELL_BEFORE_MOVE: f64 = 0.1;

#[derive(Clone, Copy, Default)]
struct Axis {
    low: f64,
    len: f64,
}

impl Axis {
    fn covers(self, low: f64, high: f64) -> bool {
        self.low <= low && high < self.low + self.len
    }

    /// An axis from `low` to `high`, with room to spare at both ends.
    fn around(low: f64, high: f64) -> Self {
        let spare = ((high - low) / 4.0).floor() + 1.0;
        Self { low: low - spare, len: high - low + 1.0 + 2.0 * spare }
    }
}

fn cells(axes: &[Axis]) -> f64 {
    axes.iter().map(|axis| axis.len).product()
}

pub(in crate::question) struct Grid {
    axes: Vec<Axis>,
    counts: Vec<u32>,
    most_cells: f64,
    /// How many counters each cell has: [`COPIES`] in a small box, and otherwise 1.
    copies: usize,
    /// How many trees have come since the box was made.
    trees: f64,
    /// For each axis, the least and the greatest value in the current block.
    block_bounds: Vec<[f64; 2]>,
    /// For each row of the block, 2^52 plus the index of its cell.
    indices: Vec<f64>,
}

impl Grid {
    /// A grid with an axis for each output, whose array takes at most `bytes`.
    pub fn new(axes: usize, bytes: usize) -> Self {
        Self {
            axes: vec![Axis::default(); axes],
            counts: Vec::new(),
            most_cells: (bytes.min(MOST_BYTES) / size_of::<u32>()) as f64,
            copies: 1,
            trees: 0.0,
            block_bounds: Vec::new(),
            indices: Vec::new(),
        }
    }

    /// Counts a block's trees, or returns false if their values are too far apart. If the box has to change,
    /// `take_cell` first gets each cell's values and count.
    pub fn count(&mut self, kept: &KeptRows, take_cell: &mut impl FnMut(&[f64], u64)) -> bool {
        self.block_bounds.clear();
        self.block_bounds
            .extend((0..self.axes.len()).map(|output| bounds(kept.numbers(output), kept.rows)));
        self.trees += kept.len() as f64;
        let is_covered = self
            .axes
            .iter()
            .zip(&self.block_bounds)
            .all(|(axis, &[low, high])| axis.covers(low, high));
        let has_room = is_covered && self.trees < MOST_TREES_PER_BOX;
        if self.axes.is_empty() || !(has_room || self.resize_box(take_cell)) {
            return false;
        }
        // Adding 2^52 puts a small integer in the double's low bits, which saves a conversion.
        self.indices.clear();
        let copies = self.copies;
        accelerated(
            &mut self.indices,
            #[inline(always)]
            |indices| {
                let mut stride = copies as f64;
                for (output, &Axis { low, len }) in self.axes.iter().enumerate() {
                    let offsets =
                        kept.numbers(output).iter().map(move |value| (value - low) * stride);
                    match output {
                        0 => indices.extend(offsets.map(|offset| offset + LIMIT)),
                        _ => indices
                            .iter_mut()
                            .zip(offsets)
                            .for_each(|(index, offset)| *index += offset),
                    }
                    stride *= len;
                }
            },
        );
        let (counts, indices) = (&mut self.counts[..], &self.indices[..]);
        let mut count =
            |index: f64, copy: usize| counts[index.to_bits() as u32 as usize + copy] += 1;
        match kept.rows {
            Some(rows) => rows
                .iter()
                .for_each(|&row| count(indices[row as usize], row as usize & (copies - 1))),
            None if copies == 1 => indices.iter().for_each(|&index| count(index, 0)),
            None => {
                let (groups, rest) = indices.as_chunks::<COPIES>();
                groups
                    .iter()
                    .for_each(|group| (0..COPIES).for_each(|copy| count(group[copy], copy)));
                rest.iter().for_each(|&index| count(index, 0));
            }
        }
        true
    }

    /// Grows the box to cover the current block too, or else moves the box to that block. Returns false if
    /// the block's values are too far apart, or if the box is too new to move.
    #[cold]
    fn resize_box(&mut self, take_cell: &mut impl FnMut(&[f64], u64)) -> bool {
        let grow = |(&axis, &[low, high]): (&Axis, &[f64; 2])| match axis {
            _ if axis.covers(low, high) => axis,
            Axis { len: 0.0, .. } => Axis::around(low, high),
            _ => Axis::around(low.min(axis.low), high.max(axis.low + axis.len - 1.0)),
        };
        let mut axes = Vec::from_iter(self.axes.iter().zip(&self.block_bounds).map(grow));
        if cells(&axes) > self.most_cells {
            axes = self.block_bounds.iter().map(|&[low, high]| Axis::around(low, high)).collect();
            if cells(&axes) > self.most_cells
                || self.trees < TREES_PER_CELL_BEFORE_MOVE * self.counts.len() as f64
            {
                return false;
            }
            while cells(&axes) * 2f64.powi(axes.len() as i32) <= self.most_cells {
                axes.iter_mut().for_each(|axis| {
                    *axis = Axis { low: axis.low - (axis.len / 2.0).floor(), len: 2.0 * axis.len }
                });
            }
        }
        self.drain(take_cell);
        self.copies = if cells(&axes) <= SMALL_BOX as f64 { COPIES } else { 1 };
        self.counts = vec![0; cells(&axes) as usize * self.copies];
        (self.axes, self.trees) = (axes, 0.0);
        true
    }

    /// Gives `take_cell` the values and the count of each cell that has trees, and forgets them.
    pub fn drain(&mut self, take_cell: &mut impl FnMut(&[f64], u64)) {
        let (counts, mut values) = (std::mem::take(&mut self.counts), vec![0.0; self.axes.len()]);
        for (index, &count) in counts.iter().enumerate().filter(|&(_, &count)| count > 0) {
            let mut rest = index / self.copies;
            for (value, axis) in values.iter_mut().zip(&self.axes) {
                *value = axis.low + (rest % axis.len as usize) as f64;
                rest /= axis.len as usize;
            }
            take_cell(&values, count.into());
        }
    }
}
