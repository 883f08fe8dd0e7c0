//! Visitors that get each tree's parents and levels ready-made.

use std::convert::Infallible;
use std::ops::ControlFlow::{self, Continue};

use super::Trees;
use crate::error::Error;
use crate::generate::ArrayFormer;
use crate::tree::{Tree, TreeRef};

/// A tree with its parent and level arrays, as [`Trees::for_each_view`] and its kin lend it.
///
/// The arrays come from cached subtrees, in about a nanosecond a tree and with no allocation.
/// Vertices are numbered as in [`Tree`], so a parent comes before its children.
///
/// ```
/// let trees = alltrees::Family::free(6)?.trees()?.skip(4u8)?.limit(1u8);
/// trees.for_each_view(|view| {
///     assert_eq!(view.tree().weights(), [3, 2, 1, 3, 1, 1]);
///     assert_eq!(view.parents(), [0, 0, 1, 0, 3, 3]);
///     assert_eq!(view.levels(), [0, 1, 2, 1, 2, 2]);
/// });
/// # Ok::<(), alltrees::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct TreeView<'a> {
    weights: &'a [u8],
    parents: &'a [u8],
    levels: &'a [u8],
}

impl<'a> TreeView<'a> {
    #[inline(always)]
    fn new([weights, parents, levels]: [&'a [u8]; 3]) -> Self {
        Self { weights, parents, levels }
    }

    /// The tree itself. See [`TreeView`] for an example.
    #[inline]
    pub fn tree(self) -> TreeRef<'a> {
        Tree::from_canonical(self.weights)
    }

    /// Each vertex's parent. Vertex 0 has none, and its entry is 0. See [`TreeView`] for an example.
    #[inline]
    pub fn parents(self) -> &'a [u8] {
        self.parents
    }

    /// Each vertex's distance from vertex 0. See [`TreeView`] for an example.
    #[inline]
    pub fn levels(self) -> &'a [u8] {
        self.levels
    }
}

impl Trees {
    /// Like [`for_each`](Self::for_each), with parents and levels. See [`TreeView`] for an example.
    pub fn for_each_view(&self, mut visit: impl FnMut(TreeView<'_>)) {
        let Continue(()) = self.try_for_each_view(|view| {
            visit(view);
            Continue::<Infallible>(())
        });
    }

    /// Like [`try_for_each`](Self::try_for_each), with parents and levels.
    ///
    /// ```
    /// use std::ops::ControlFlow::{Break, Continue};
    /// let found = alltrees::Family::rooted(40)?.trees()?.try_for_each_view(|view| {
    ///     if view.levels().contains(&36) { Continue(()) } else { Break(view.tree().to_tree()) }
    /// });
    /// assert_eq!(found.break_value().unwrap().levels().into_iter().max(), Some(35));
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn try_for_each_view<B>(
        &self,
        mut visit: impl FnMut(TreeView<'_>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let mut former = ArrayFormer::new(self.order());
        self.each_run(ArrayFormer::TABLE_BUDGET, |prefix, run| {
            former.visit(prefix, run, &mut visit, |visit, arrays| visit(TreeView::new(arrays)))
        })
    }

    /// Like [`par_fold`](Self::par_fold), with parents and levels.
    ///
    /// # Errors
    /// If the trees formed disagree with the calculated count.
    ///
    /// ```
    /// let paths = alltrees::Family::rooted(12)?.trees()?.par_fold_views(
    ///     || 0,
    ///     |paths, view| *paths += u32::from(view.levels()[11] == 11),
    ///     |left, right| left + right,
    /// )?;
    /// assert_eq!(paths, 1);
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn par_fold_views<S: Send>(
        &self,
        start: impl Fn() -> S + Sync,
        step: impl Fn(&mut S, TreeView<'_>) + Sync,
        merge: impl FnMut(S, S) -> S,
    ) -> Result<S, Error> {
        let workers = self.par_runs(
            ArrayFormer::TABLE_BUDGET,
            || (ArrayFormer::new(self.order()), start()),
            |(former, state), prefix, run| {
                let Continue(()) = former.visit(prefix, run, state, |state, arrays| {
                    step(state, TreeView::new(arrays));
                    Continue::<Infallible>(())
                });
            },
        )?;
        Ok(workers.into_iter().map(|(_, state)| state).reduce(merge).unwrap_or_else(start))
    }
}
