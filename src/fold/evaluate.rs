//! The values of one run's trees.
//!
//! If the tails hang from vertex 0, each is joined to the prefix. Otherwise they are first carried
//! up to vertex 0, one ancestor at a time, a slice at once. When a tail is all of a subtree's
//! children and that subtree hangs from vertex 0, the slice is ready-made: the paper's RTList.

use std::ops::ControlFlow::{self, Continue};
use std::ops::Range;

use super::summarise::Summariser;
use super::{Invariant, LazyTree};
use crate::family::Family;
use crate::generate::{Appetite, Memo, Run, Suffix, Table, View, Weights, forests_of};
use crate::kernel::accelerated;
use crate::tree::Kind;

/// The most that the summaries of one table take.
const TABLE_BYTES: usize = 16 << 20;
/// About how much the summaries, and the values, that a worker has in hand at one time take.
const SLICE_BYTES: usize = 64 << 10;
/// A slice is not shorter than this just because it has many endings.
const SHORTEST_SLICE: usize = 64;
/// The most that the values of one slice take, if a slice has more than one tail.
const VALUES_BYTES: usize = 256 << 10;
/// What all workers together may hold.
const WORKERS_BYTES: usize = 96 << 20;

/// The summaries of tables, shared by all workers.
pub(super) struct Summaries<'a, I: Invariant> {
    invariant: &'a I,
    memory: usize,
    memo: Memo<Vec<I::Summary>>,
}

impl<'a, I: Invariant> Summaries<'a, I> {
    pub fn new(invariant: &'a I) -> Self {
        Self { invariant, memory: invariant.memory().max(1), memo: Memo::default() }
    }

    /// Tables that hold every subtree of a centroid, if they can: a deeper tail costs more joins.
    pub fn appetite(&self, family: &Family) -> Appetite {
        let largest = if family.kind() == Kind::Free { family.order() / 2 } else { family.order() };
        Appetite {
            rows: forests_of(largest.clamp(13, 16) - 1),
            most_rows: TABLE_BYTES / self.memory,
        }
    }

    /// Only summaries of many kilobytes limit the workers.
    pub fn most_workers(&self, order: usize) -> usize {
        WORKERS_BYTES / (VALUES_BYTES + 3 * order * self.memory)
    }
}

pub(super) struct Evaluator<'a, I: Invariant> {
    tables: Tables<'a, I>,
    prefix: Summariser<'a, I>,
    /// For each ancestor of the tail, from vertex 0 down: its children in the prefix.
    earlier: Vec<Option<usize>>,
    /// For each ancestor below vertex 0: its subtree, for each tail in the slice.
    subtrees: Vec<Vec<I::Summary>>,
    values: Vec<I::Value>,
}

struct Tables<'a, I: Invariant> {
    shared: &'a Summaries<'a, I>,
    view: View<Vec<I::Summary>>,
}

impl<I: Invariant> Tables<'_, I> {
    /// The summary of each row, or of a root on each.
    fn of(&self, run: &Run, table: &Table, rooted: bool) -> &[I::Summary] {
        let (Summaries { invariant, memory, memo }, rows) = (self.shared, &table.rows);
        self.view.get(memo, run.cache, (table.id, rooted.into()), rows.len(), || {
            let (mut summariser, empty) = (Summariser::new(*invariant), invariant.empty());
            let summary = |row| {
                summariser.set(rows.row(row));
                let forest = summariser.forest(0..rows.width());
                let forest = summariser.get(forest).unwrap_or(&empty);
                if rooted { invariant.root(forest) } else { forest.clone() }
            };
            ((0..rows.len()).map(summary).collect(), rows.len() * memory)
        })
    }
}

impl<'a, I: Invariant> Evaluator<'a, I> {
    pub fn new(shared: &'a Summaries<'a, I>) -> Self {
        let (tables, prefix) =
            (Tables { shared, view: View::default() }, Summariser::new(shared.invariant));
        Self { tables, prefix, earlier: Vec::new(), subtrees: Vec::new(), values: Vec::new() }
    }

    /// Shows `step` the value of each of the run's trees, in order.
    pub fn evaluate<S>(
        &mut self,
        prefix: &Weights,
        run: &Run,
        state: &mut S,
        step: &impl Fn(&mut S, &I::Value, LazyTree<'_>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.tables.view.follow(run.cache);
        self.summarise_prefix(prefix, run);
        let memory = self.tables.shared.memory;
        let (summaries, endings) = (self.subtrees.len().max(1), run.suffix.endings.len());
        let length = (SLICE_BYTES / memory / summaries.max(endings)).max(SHORTEST_SLICE);
        let length = length.min(VALUES_BYTES / memory / summaries.max(endings)).max(1);
        for first in run.tails.clone().step_by(length) {
            let count = length.min(run.tails.end - first);
            self.find_values(run, first..first + count);
            let values = &self.values[..];
            assert!(
                values.len() == count * endings,
                "Invariant::values must give one value for each tail"
            );
            accelerated(
                state,
                #[inline(always)]
                |state| {
                    let tree = |tail, ending| LazyTree { prefix, run, tail: first + tail, ending };
                    if endings == 1 {
                        for (tail, value) in values.iter().enumerate() {
                            step(state, value, tree(tail, 0))?;
                        }
                        return Continue(());
                    }
                    for tail in 0..count {
                        for ending in 0..run.endings {
                            step(state, &values[ending * count + tail], tree(tail, ending))?;
                        }
                    }
                    Continue(())
                },
            )?;
        }
        Continue(())
    }

    fn summarise_prefix(&mut self, prefix: &Weights, run: &Run) {
        self.prefix.set(&prefix[..run.at]);
        self.earlier.clear();
        let mut ancestors = run.open;
        while ancestors != 0 {
            let ancestor = ancestors.trailing_zeros() as usize;
            ancestors ^= 1 << ancestor;
            let next = run.at.min(ancestors.trailing_zeros() as usize);
            self.earlier.push(self.prefix.forest(ancestor + 1..next));
        }
        // With an empty tail, an ancestor's subtree may lie wholly in the prefix.
        if run.at == run.ending_at() {
            self.prefix.forget();
        }
        self.subtrees.resize_with(self.earlier.len() - 1, Vec::new);
    }

    /// Sets `values` for a slice of tails: all of them with the first ending, then with the next.
    fn find_values(&mut self, run: &Run, tails: Range<usize>) {
        let Self { tables, prefix, earlier, subtrees, values } = self;
        let climb = Climb { tables, run, prefix, earlier };
        values.clear();
        let before = prefix.get(earlier[subtrees.len()]);
        let Some((subtree, above)) = subtrees.split_last_mut() else {
            return climb.finish(before, None, &tables.of(run, run.table, false)[tails], values);
        };
        if before.is_none() {
            return climb.up(run.suffix, &tables.of(run, run.table, true)[tails], above, values);
        }
        climb.enclose(before, None, &tables.of(run, run.table, false)[tails], subtree);
        climb.up(run.suffix, subtree, above, values);
    }
}

struct Climb<'a, I: Invariant> {
    tables: &'a Tables<'a, I>,
    run: &'a Run<'a>,
    prefix: &'a Summariser<'a, I>,
    earlier: &'a [Option<usize>],
}

/// The summary of a forest, or `None` for the empty one.
type Maybe<'a, I> = Option<&'a <I as Invariant>::Summary>;

impl<I: Invariant> Climb<'_, I> {
    /// Carries `subtrees`, which `suffix` follows, up to vertex 0. `above` has a slice for each
    /// ancestor between.
    fn up(
        &self,
        suffix: &Suffix,
        subtrees: &[I::Summary],
        above: &mut [Vec<I::Summary>],
        values: &mut Vec<I::Value>,
    ) {
        let (siblings, outer) =
            suffix.parts.as_ref().expect("a suffix has a part for each ancestor");
        let before = self.prefix.get(self.earlier[above.len()]);
        for after in self.tables.of(self.run, siblings, false) {
            let after = (siblings.rows.width() > 0).then_some(after);
            match above.split_last_mut() {
                None => self.finish(before, after, subtrees, values),
                Some((parents, above)) => {
                    self.enclose(before, after, subtrees, parents);
                    self.up(outer, parents, above, values);
                }
            }
        }
    }

    #[inline(always)]
    fn with_joined(&self, before: Maybe<I>, after: Maybe<I>, then: impl FnOnce(Maybe<I>)) {
        let joined = before
            .zip(after)
            .map(|(before, after)| self.tables.shared.invariant.join(before, after));
        then(joined.as_ref().or(before).or(after));
    }

    /// Sets `parents` to a root on each of `middles` with the other two forests.
    #[inline(never)]
    fn enclose(
        &self,
        before: Maybe<I>,
        after: Maybe<I>,
        middles: &[I::Summary],
        parents: &mut Vec<I::Summary>,
    ) {
        let invariant = self.tables.shared.invariant;
        parents.clear();
        self.with_joined(before, after, |others| {
            accelerated(
                parents,
                #[inline(always)]
                |parents| match others {
                    Some(others) => parents.extend(
                        middles
                            .iter()
                            .map(|middle| invariant.root(&invariant.join(others, middle))),
                    ),
                    None => parents.extend(middles.iter().map(|middle| invariant.root(middle))),
                },
            );
        });
    }

    /// Appends the values of the trees whose vertex 0 has each of `middles` with the other two forests.
    #[inline(never)]
    fn finish(
        &self,
        before: Maybe<I>,
        after: Maybe<I>,
        middles: &[I::Summary],
        values: &mut Vec<I::Value>,
    ) {
        let invariant = self.tables.shared.invariant;
        self.with_joined(before, after, |others| {
            let others = others.cloned().unwrap_or_else(|| invariant.empty());
            accelerated(
                values,
                #[inline(always)]
                |values| invariant.values(&others, middles, values),
            );
        });
    }
}
