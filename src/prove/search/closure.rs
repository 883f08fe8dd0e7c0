//! One search: start from the empty forest, and make roots and joins, small trees first, until nothing new comes.

use std::collections::VecDeque;
use std::sync::Arc;

use super::list::{Antichain, Entry, INFINITE, LIMIT, List};
use crate::kernel::accelerated;
use crate::prove::checker::{Inequality, Summaries};
use crate::prove::recipe::Recipe;
use crate::prove::tables::Cost;
use crate::system::pool;

/// A thread takes about this many steps of joins at a time.
const TASK_STEPS: usize = 200_000;
/// The lists are updated after this many tasks. Neither number depends on the threads, and so nor does the result.
const TASKS_AT_ONCE: usize = 64;
/// A search ends before the order of a tree overflows.
const LARGEST_ORDER: u64 = 1 << 60;
/// So many trees of one order are offered as counterexamples.
const MOST_SUSPECTS: usize = 16;

/// What keeps the summaries finitely many.
#[derive(Clone, Copy, Debug)]
pub(super) enum Simplification {
    /// Forget a bound that is more than this behind the best. That only takes runs of the lower automaton away, so a
    /// closed list is a proof, but a tree that seems to fail may not.
    ForgetBehind(Cost),
    /// The same for a bound that is above this.
    ForgetAbove(Cost),
    /// Take a bound to be at most this far behind the best. That invents runs, so a closed list proves nothing, but a
    /// tree that seems to fail does.
    CatchUp(Cost),
}

impl Simplification {
    #[inline(always)]
    fn apply(self, bounds: &mut [i32]) {
        let best = || Cost::from(bounds.iter().fold(INFINITE, |best, &bound| best.min(bound)));
        let (highest, replacement) = match self {
            Self::ForgetBehind(width) => (best().saturating_add(width), None),
            Self::ForgetAbove(highest) => (highest, None),
            Self::CatchUp(width) => (best().saturating_add(width), Some(())),
        };
        let highest = highest.clamp((1 - LIMIT).into(), (LIMIT - 1).into()) as i32;
        let replacement = replacement.map_or(INFINITE, |()| highest);
        for bound in bounds {
            let simplified = if *bound > highest { replacement } else { (*bound).max(1 - LIMIT) };
            *bound = if *bound >= LIMIT { INFINITE } else { simplified };
        }
    }
}

pub(super) enum Progress {
    Going,
    /// Nothing new comes.
    Closed,
    /// The summaries of these trees, which have one order, break the inequality.
    Suspects(Vec<Recipe>),
    /// All trees up to the last order have been gone through.
    Ended,
}

/// The entries of a list that have one order.
struct Group {
    order: u64,
    entries: Vec<usize>,
    /// For forests, the number of groups of branches that they have been joined with.
    joined: usize,
}

/// Some forests of one group, to be joined with a group of branches.
struct Task {
    forests: Vec<usize>,
    branches: usize,
}

/// The results of a task that were not covered.
#[derive(Default)]
struct Found {
    entries: Vec<Entry>,
    rows: Vec<i32>,
    steps: u64,
}

pub(super) struct Closure {
    inequality: Arc<Inequality>,
    simplification: Simplification,
    /// If this is given, a summary is still joined once a larger tree's covers it. The first trees that break the
    /// inequality then have the least order, and the search ends at this one.
    last_order: Option<u64>,
    forests: List,
    branches: List,
    forest_groups: Vec<Group>,
    branch_groups: Vec<Group>,
    /// The order of the trees in hand, and the tasks that are left for them.
    order: u64,
    tasks: VecDeque<Task>,
    /// The first forest of that order.
    first_new: usize,
}

impl Closure {
    pub fn new(
        inequality: Arc<Inequality>,
        simplification: Simplification,
        last_order: Option<u64>,
    ) -> Self {
        let Inequality { upper, lower, .. } = &*inequality;
        let mut forests = List::new(upper.forest_cases(), lower.forest_cases());
        let branches = List::new(upper.branch_cases, lower.branch_cases);
        let mut row = Vec::new();
        forests.clear(&mut row, 1);
        lower.initial.iter().for_each(|&case| row[case] = 0);
        for &case in &upper.initial {
            forests.add(Entry { case, order: 1, parts: [0, 0], is_covered: false }, &row, &mut 0);
        }
        let (forest_groups, branch_groups, tasks) = Default::default();
        Self {
            inequality,
            simplification,
            last_order,
            forests,
            branches,
            forest_groups,
            branch_groups,
            order: 1,
            tasks,
            first_new: 0,
        }
    }

    /// With a `last_order`, no tree below this order breaks the inequality.
    pub fn order(&self) -> u64 {
        self.order
    }

    pub fn bytes(&self) -> usize {
        self.forests.bytes() + self.branches.bytes()
    }

    pub fn summaries(&self) -> Summaries {
        Summaries { forests: self.forests.summaries(), branches: self.branches.summaries() }
    }

    /// Does some milliseconds of work at most, and adds it to `steps`.
    pub fn advance(&mut self, steps: &mut u64) -> Progress {
        if !self.tasks.is_empty() {
            self.join_some(steps);
            return Progress::Going;
        }
        let entries = self.first_new..self.forests.entries.len();
        let new = Vec::from_iter(entries.filter(|&entry| !self.forests.entries[entry].is_covered));
        let suspects = new.iter().filter(|&&forest| self.breaks(forest)).take(MOST_SUSPECTS);
        let suspects = Vec::from_iter(suspects.map(|&forest| self.recipe(forest)));
        if !suspects.is_empty() {
            return Progress::Suspects(suspects);
        }
        self.add_groups(new, steps);
        self.start_next_order(steps)
    }

    fn breaks(&self, forest: usize) -> bool {
        let (Inequality { upper, lower, from }, Entry { case, order, .. }) =
            (&*self.inequality, &self.forests.entries[forest]);
        let is_enough = |cost: Cost| {
            let mut tops = lower.tops.iter().zip(self.forests.row(forest));
            tops.any(|(top, &bound)| {
                bound != INFINITE && top.is_some_and(|top| top + Cost::from(bound) <= cost)
            })
        };
        *order >= *from as u64 && upper.tops[*case].is_some_and(|cost| !is_enough(cost))
    }

    /// Makes a group of the new forests, and one of the branches that come from them.
    fn add_groups(&mut self, forests: Vec<usize>, steps: &mut u64) {
        let (Inequality { upper, lower, .. }, order) = (&*self.inequality, self.order);
        let (first, mut row) = (self.branches.entries.len(), Vec::new());
        for &forest in &forests {
            let (bounds, rest) = self.forests.row(forest).split_at(self.forests.bounds);
            for &(case, cost) in &upper.roots[self.forests.entries[forest].case] {
                self.branches.clear(&mut row, rest[0]);
                for (roots, &bound) in lower.roots.iter().zip(bounds).filter(|it| *it.1 != INFINITE)
                {
                    roots
                        .iter()
                        .for_each(|&(to, own)| row[to] = row[to].min(bound + (own - cost) as i32));
                }
                self.simplification.apply(&mut row[..self.branches.bounds]);
                *steps += 8 * bounds.len() as u64;
                self.branches.add(
                    Entry { case, order, parts: [forest; 2], is_covered: false },
                    &row,
                    steps,
                );
            }
        }
        let branches = (first..self.branches.entries.len())
            .filter(|&it| !self.branches.entries[it].is_covered);
        let mut branches = Vec::from_iter(branches);
        tiny_sort::stable::sort_by_key(&mut branches, |&it| self.branches.entries[it].case);
        for (groups, entries) in
            [(&mut self.forest_groups, forests), (&mut self.branch_groups, branches)]
        {
            groups.extend((!entries.is_empty()).then_some(Group { order, entries, joined: 0 }));
        }
        self.first_new = self.forests.entries.len();
    }

    /// Finds the least order that some join is left for, and lists its tasks.
    fn start_next_order(&mut self, steps: &mut u64) -> Progress {
        if self.last_order.is_none() {
            for (groups, list) in [
                (&mut self.forest_groups, &self.forests),
                (&mut self.branch_groups, &self.branches),
            ] {
                for group in groups.iter_mut() {
                    *steps += 2 + group.entries.len() as u64;
                    group.entries.retain(|&entry| !list.entries[entry].is_covered);
                }
            }
            self.forest_groups.retain(|group| !group.entries.is_empty());
        }
        let branch_groups = &self.branch_groups;
        for group in &mut self.forest_groups {
            group.joined +=
                branch_groups[group.joined..].iter().take_while(|it| it.entries.is_empty()).count();
        }
        *steps += 500 + 5 * self.forest_groups.len() as u64;
        let next_order = |group: &Group| Some(group.order + branch_groups.get(group.joined)?.order);
        self.order = match self.forest_groups.iter().filter_map(next_order).min() {
            None => return Progress::Closed,
            Some(order) if order > self.last_order.unwrap_or(LARGEST_ORDER) => {
                return Progress::Ended;
            }
            Some(order) => order,
        };
        let steps_of_join = 50 + self.inequality.lower.joins.iter().map(Vec::len).sum::<usize>();
        for group in
            self.forest_groups.iter_mut().filter(|group| next_order(group) == Some(self.order))
        {
            let at_once =
                TASK_STEPS.div_ceil(steps_of_join * branch_groups[group.joined].entries.len());
            self.tasks.extend(
                group
                    .entries
                    .chunks(at_once)
                    .map(|it| Task { forests: it.to_vec(), branches: group.joined }),
            );
            group.joined += 1;
        }
        Progress::Going
    }

    fn join_some(&mut self, steps: &mut u64) {
        let tasks = Vec::from_iter(self.tasks.drain(..self.tasks.len().min(TASKS_AT_ONCE)));
        let joins: usize = tasks
            .iter()
            .map(|it| it.forests.len() * self.branch_groups[it.branches].entries.len())
            .sum();
        let run = |task: &Task| {
            let mut found = Found::default();
            accelerated(
                &mut found,
                #[inline(always)]
                |found| self.join_all(task, found),
            );
            found
        };
        // Waking other threads costs as much as a few hundred joins.
        let all: Vec<Found> = if joins < 1000 {
            tasks.iter().map(run).collect()
        } else {
            pool::map(tasks.iter(), run).collect()
        };
        let width = self.forests.width();
        for Found { entries, rows, steps: own } in all {
            *steps += own;
            for (entry, row) in
                entries.into_iter().zip(rows.chunks(width)).filter(|it| !it.0.is_covered)
            {
                self.forests.add(entry, row, steps);
            }
        }
    }

    #[inline(always)]
    fn join_all(&self, task: &Task, found: &mut Found) {
        let (Inequality { upper, from, .. }, order) = (&*self.inequality, self.order);
        let (mut row, mut hint, mut own) = (Vec::new(), 0, Vec::<(usize, Antichain)>::new());
        let branches = &self.branch_groups[task.branches].entries;
        for same_case in branches.chunk_by(|&left, &right| {
            self.branches.entries[left].case == self.branches.entries[right].case
        }) {
            for &forest in &task.forests {
                found.steps += 10;
                for case in upper.joined(
                    self.forests.entries[forest].case,
                    self.branches.entries[same_case[0]].case,
                ) {
                    for &branch in same_case {
                        self.forests.clear(&mut row, order.min(*from as u64) as i32);
                        self.join_rows(forest, branch, &mut row, &mut found.steps);
                        if let Some(place) =
                            self.forests.by_case[case].find_cover(&row, hint, &mut found.steps)
                        {
                            hint = place;
                            continue;
                        }
                        let place = own.iter().position(|it| it.0 == case).unwrap_or(own.len());
                        own.extend((place == own.len()).then(|| (case, Antichain::default())));
                        if own[place].1.find_cover(&row, usize::MAX, &mut found.steps).is_none() {
                            let entries = &mut found.entries;
                            own[place].1.insert(entries.len(), &row, |covered| {
                                entries[covered].is_covered = true
                            });
                            entries.push(Entry {
                                case,
                                order,
                                parts: [forest, branch],
                                is_covered: false,
                            });
                            found.rows.extend(&row);
                            found.steps += 100;
                        }
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn join_rows(&self, forest: usize, branch: usize, row: &mut [i32], steps: &mut u64) {
        let (row, branch) = (&mut row[..self.forests.bounds], self.branches.row(branch));
        *steps += 20 + 2 * row.len() as u64;
        for (joins, &bound) in self.inequality.lower.joins.iter().zip(self.forests.row(forest)) {
            if bound != INFINITE {
                *steps += joins.len() as u64;
                for &(other, to) in joins {
                    row[to as usize] = row[to as usize].min(bound + branch[other as usize]);
                }
            }
        }
        self.simplification.apply(row);
    }

    /// The tree that a forest's summary came from.
    fn recipe(&self, forest: usize) -> Recipe {
        let parts = |forest: usize| {
            let Entry { order, parts: [trunk, branch], .. } = self.forests.entries[forest];
            (order > 1).then(|| [trunk, self.branches.entries[branch].parts[0]])
        };
        let mut is_needed = vec![false; forest + 1];
        is_needed[forest] = true;
        for entry in (0..=forest).rev() {
            parts(entry).into_iter().flatten().for_each(|part| is_needed[part] |= is_needed[entry]);
        }
        let (mut recipe, mut trees) = (Recipe::default(), vec![0; forest + 1]);
        for entry in (0..=forest).filter(|&entry| is_needed[entry]) {
            trees[entry] =
                parts(entry).map_or(0, |[trunk, branch]| recipe.hang(trees[trunk], trees[branch]));
        }
        recipe
    }
}
