//! One case to stand for all that no tree of the order tells apart, so that a cover automaton's join is associative.
//!
//! Take `edge_sets(2 * x >= d)` at order 13, and a vertex that has 7 of its child edges in the set. It has at
//! most 5 more edges, so the rule holds whatever follows, and the automaton need not count on. Which case it
//! is in from there depends on the sequence in which the children were joined. The values are right in any
//! sequence, but one forest would have several summaries.
//!
//! So for each size of forest, the cases that behave alike with the vertices that are left make a class,
//! and only its *representative* is used. The class of a labelled forest follows from the forest alone.

use super::numbering::first_equals;
use super::{Automaton, Case, Weight};

/// For each size of forest and each case: its representative, unless no run goes through it.
pub(crate) struct Representatives(Vec<Vec<Option<usize>>>);

impl Representatives {
    /// Moves each case's value to its representative, where `add` adds it in. The other cases get `none`.
    pub(in crate::invariant) fn gather<T: Copy>(
        &self,
        size: usize,
        values: &mut [T],
        none: T,
        add: impl Fn(T, T) -> T,
    ) {
        for (case, &representative) in self.0[size].iter().enumerate() {
            if representative != Some(case) {
                let value = std::mem::replace(&mut values[case], none);
                if let Some(representative) = representative {
                    values[representative] = add(values[representative], value);
                }
            }
        }
    }
}

/// What can become of a forest in one case. Each result is given by its representative.
#[derive(PartialEq, Eq, Hash)]
struct Behaviour {
    /// For each way to put a vertex on the forest: the result, and that vertex's weight. They ascend.
    roots: Vec<(usize, Weight)>,
    /// The result of joining the forest with each case of each size that there is room for.
    joins: Vec<Option<Case>>,
}

impl Behaviour {
    fn can_end(&self) -> bool {
        !self.roots.is_empty() || self.joins.iter().any(Option::is_some)
    }
}

impl Automaton {
    /// The representatives for trees of this order, unless the join is associative without them.
    pub(in crate::invariant) fn representatives(&self, order: usize) -> Option<Representatives> {
        if self.is_associative() {
            return None;
        }
        let reachable = self.reachable_by_size(order);
        let mut by_size = vec![vec![None::<usize>; self.cases()]; order];
        // A forest's behaviour is in terms of larger forests, so those come first.
        for size in (0..order).rev() {
            let behaviour = |&case: &usize| {
                let mut roots = match by_size.get(size + 1) {
                    Some(larger) => Vec::from_iter(
                        self.roots_on(case)
                            .filter_map(|it| Some((larger[usize::from(it.tree)]?, it.weight))),
                    ),
                    None => Vec::from_iter(self.tops_on(case).map(|weight| (0, weight))),
                };
                roots.sort_unstable();
                let joined =
                    by_size[size..].iter().zip(&reachable).skip(1).flat_map(|(larger, others)| {
                        let row = &self.joins[case];
                        others.iter().map(move |&it| Some(larger[usize::from(row[it]?)]? as Case))
                    });
                Behaviour { roots, joins: joined.collect() }
            };
            let behaviours = Vec::from_iter(reachable[size].iter().map(behaviour));
            let firsts = first_equals(behaviours.iter());
            for ((&case, behaviour), first) in reachable[size].iter().zip(&behaviours).zip(firsts) {
                by_size[size][case] = behaviour.can_end().then(|| reachable[size][first]);
            }
        }
        Some(Representatives(by_size))
    }

    /// For each size below `order`, the cases that a forest of that size can have, however its trees are grouped.
    fn reachable_by_size(&self, order: usize) -> Vec<Vec<usize>> {
        let mut by_size = vec![Vec::from_iter(self.initial.iter().map(|&case| usize::from(case)))];
        for size in 1..order {
            let mut is_reached = vec![false; self.cases()];
            for &children in &by_size[size - 1] {
                self.roots_on(children).for_each(|it| is_reached[usize::from(it.tree)] = true);
            }
            for smaller in 1..=size / 2 {
                for &left in &by_size[smaller] {
                    let row = &self.joins[left];
                    let joined = by_size[size - smaller].iter().filter_map(|&right| row[right]);
                    joined.for_each(|case| is_reached[usize::from(case)] = true);
                }
            }
            by_size.push((0..self.cases()).filter(|&case| is_reached[case]).collect());
        }
        by_size
    }

    pub(in crate::invariant) fn is_associative(&self) -> bool {
        let join = |left: Option<Case>, right: Option<Case>| self.join(left?, right?);
        let cases = || (0..self.cases() as Case).map(Some);
        let is_kept = |a, b, c| join(join(a, b), c) == join(a, join(b, c));
        cases().all(|a| cases().all(|b| cases().all(|c| is_kept(a, b, c))))
    }
}
