//! What can be done with the values of a fold. The examples use the height of rooted trees.

use std::collections::BTreeMap;
use std::hash::Hash;
use std::ops::ControlFlow::{Break, Continue};

use super::tally::Tally;
use super::{Fold, Invariant, LazyTree};
use crate::error::Error;
use crate::tree::Tree;

/// A value, and a tree that has it.
type Witness<I> = (<I as Invariant>::Value, Tree);

impl<I: Invariant> Fold<I> {
    /// Combines all values into one result.
    ///
    /// The trees are cut into consecutive parts. Each part gets a state from `start`, and `step`
    /// sees its trees in canonical order. Then `merge` adds each part's state, in order, to one more
    /// from `start`. The parts are the same for any number of threads, so even rounding is.
    ///
    /// ```
    #[doc = include_str!("height.doctest")]
    /// let fold = alltrees::Family::rooted(5)?.trees()?.fold(Height);
    /// let sum = fold.reduce(|| 0, |sum, height, _| *sum += height, |sum, part| *sum += part)?;
    /// assert_eq!(sum, 22);
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn reduce<S: Send>(
        &self,
        start: impl Fn() -> S + Sync,
        step: impl Fn(&mut S, &I::Value, LazyTree<'_>) + Sync,
        merge: impl FnMut(&mut S, S),
    ) -> Result<S, Error> {
        self.run(
            start,
            #[inline(always)]
            |state, value, tree| {
                step(state, value, tree);
                Continue(())
            },
            merge,
        )
    }

    /// How many trees have each value.
    ///
    /// ```
    #[doc = include_str!("height.doctest")]
    /// let heights = alltrees::Family::rooted(5)?.trees()?.fold(Height).histogram()?;
    /// assert_eq!(Vec::from_iter(heights), [(1, 1), (2, 4), (3, 3), (4, 1)]);
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn histogram(&self) -> Result<BTreeMap<I::Value, u64>, Error>
    where
        I::Value: Clone + Hash + Ord,
    {
        // A tally costs more to make and to merge than a short part does to count, so they go round.
        let (done_with, spare) = crossbeam_channel::unbounded();
        let total = self.reduce(
            || spare.try_recv().unwrap_or_else(|_| Tally::new(self.invariant.memory())),
            #[inline(always)]
            |tally, value, _| tally.add(value),
            |total, mut part| {
                total.relieve(&mut part);
                done_with.send(part).expect("the receiver is still here");
            },
        )?;
        let mut histogram = BTreeMap::new();
        for (value, count) in spare.try_iter().chain([total]).flat_map(Tally::into_counts) {
            *histogram.entry(value).or_default() += count;
        }
        Ok(histogram)
    }

    /// The least and the greatest value, each with the first tree that has it. `None` without trees.
    /// Values that cannot be compared, such as NaN, are passed over.
    ///
    /// ```
    #[doc = include_str!("height.doctest")]
    /// let [(least, star), _] = alltrees::Family::rooted(5)?.trees()?.fold(Height).extremes()?.unwrap();
    /// assert_eq!((least, star.weights()), (1, &[5, 1, 1, 1, 1][..]));
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn extremes(&self) -> Result<Option<[Witness<I>; 2]>, Error>
    where
        I::Value: Clone + PartialOrd,
    {
        self.reduce(
            || None,
            #[inline(always)]
            |extremes, value, tree| widen(extremes, value, || tree.to_tree()),
            |extremes, part| {
                for (value, tree) in part.into_iter().flatten() {
                    widen(extremes, &value, || tree);
                }
            },
        )
    }

    /// Every tree whose value is `wanted`, with that value, in canonical order. All are kept in memory.
    ///
    /// ```
    #[doc = include_str!("height.doctest")]
    /// let tall = alltrees::Family::rooted(5)?.trees()?.fold(Height).matches(|&height| height >= 3)?;
    /// assert_eq!(tall.len(), 4);
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn matches(
        &self,
        wanted: impl Fn(&I::Value) -> bool + Sync,
    ) -> Result<Vec<Witness<I>>, Error>
    where
        I::Value: Clone,
    {
        self.reduce(
            Vec::new,
            #[inline(always)]
            |found, value, tree| {
                if wanted(value) {
                    found.push((value.clone(), tree.to_tree()));
                }
            },
            Extend::extend,
        )
    }

    /// The first tree in canonical order whose value is `wanted`, with that value. It stops there.
    ///
    /// ```
    #[doc = include_str!("height.doctest")]
    /// let (_, tree) = alltrees::Family::rooted(90)?.trees()?.fold(Height).find(|&height| height < 85)?.unwrap();
    /// assert_eq!(tree.levels().iter().max(), Some(&84));
    /// # Ok::<(), alltrees::Error>(())
    /// ```
    pub fn find(
        &self,
        wanted: impl Fn(&I::Value) -> bool + Sync,
    ) -> Result<Option<Witness<I>>, Error>
    where
        I::Value: Clone,
    {
        self.run(
            || None,
            #[inline(always)]
            |found, value, tree| {
                if !wanted(value) {
                    return Continue(());
                }
                *found = Some((value.clone(), tree.to_tree()));
                Break(())
            },
            |found, part| *found = part,
        )
    }
}

#[inline(always)]
fn widen<V: Clone + PartialOrd>(
    extremes: &mut Option<[(V, Tree); 2]>,
    value: &V,
    tree: impl FnOnce() -> Tree,
) {
    match extremes {
        Some([least, _]) if *value < least.0 => *least = (value.clone(), tree()),
        Some([_, greatest]) if *value > greatest.0 => *greatest = (value.clone(), tree()),
        None if value.partial_cmp(value).is_some() => {
            let first = (value.clone(), tree());
            *extremes = Some([first.clone(), first]);
        }
        _ => {}
    }
}
