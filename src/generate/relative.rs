//! The parents and levels of cached forests, relative to wherever a forest is put.

use std::sync::OnceLock;

use crate::kernel::{Rows, TOP};
use crate::tree::{MAX_ORDER, Shape};

/// The rows that [`Arrays`](crate::kernel::Arrays) adds up, made on first use.
#[derive(Default)]
pub(super) struct Relative(OnceLock<[Rows; 2]>);

impl Relative {
    /// `charge` is told the bytes and rows, if they are built.
    #[inline]
    pub fn of(&self, forests: &Rows, charge: impl FnOnce(usize, usize)) -> &[Rows; 2] {
        self.0.get_or_init(|| {
            let width = forests.width();
            let [mut parents, mut levels] =
                [(); 2].map(|()| Rows::with_capacity(width, forests.len()));
            // Each forest hangs from a vertex 0.
            let (mut shape, mut steps, mut depths) =
                (Shape::new(width + 1), [0; MAX_ORDER], [0; MAX_ORDER]);
            shape.set(0, &[width as u8 + 1]);
            for forest in (0..forests.len()).map(|row| forests.row(row)) {
                let changed = shape.first_change(1, forest);
                for vertex in shape.set(changed, &forest[changed - 1..]) {
                    let parent = shape.parents[vertex];
                    steps[vertex] =
                        if parent == 0 { TOP } else { parent.wrapping_sub(vertex as u8) };
                    depths[vertex] = shape.levels[vertex] - 1;
                }
                parents.push(&steps[1..=width]);
                levels.push(&depths[1..=width]);
            }
            charge(parents.memory() + levels.memory(), forests.len());
            [parents, levels]
        })
    }
}
