//! Finding the [`Representatives`] of an automaton's cases, for trees of exactly one order.

use super::fold::Transitions;
use super::numbering::first_equals;
use crate::invariant::summaries::Representatives;

/// What can become of a forest in one case. Each result is given by its representative.
#[derive(PartialEq, Eq, Hash)]
struct Behaviour {
    /// For each way to put a vertex on it: the result, and that vertex's size. They ascend.
    roots: Vec<(usize, i32)>,
    /// The result of joining it with each case of each size of forest that there is room for.
    joins: Vec<Option<u16>>,
}

impl Behaviour {
    fn leads_to_a_member(&self) -> bool {
        !self.roots.is_empty() || self.joins.iter().any(Option::is_some)
    }
}

impl Transitions {
    /// The representatives for trees of this order, unless the join is associative without them.
    pub fn representatives(&self, order: usize) -> Option<Representatives> {
        let joins = self.join_table();
        if is_associative(&joins) {
            return None;
        }
        let reachable = self.reachable_by_size(&joins, order);
        let mut by_size = vec![vec![None::<usize>; self.cases]; order];
        // A forest's behaviour is in terms of larger forests, so those come first.
        for size in (0..order).rev() {
            let behaviour = |&case: &usize| {
                let mut roots = match by_size.get(size + 1) {
                    Some(larger) => Vec::from_iter(
                        self.roots_on(case).filter_map(|(tree, size)| Some((larger[tree]?, size))),
                    ),
                    None => Vec::from_iter(self.tops_on(case).map(|size| (0, size))),
                };
                roots.sort_unstable();
                let joined =
                    by_size[size..].iter().zip(&reachable).skip(1).flat_map(|(larger, others)| {
                        let row = &joins[case];
                        others.iter().map(move |&other| Some(larger[row[other]?]? as u16))
                    });
                Behaviour { roots, joins: joined.collect() }
            };
            let behaviours = Vec::from_iter(reachable[size].iter().map(behaviour));
            let firsts = first_equals(behaviours.iter());
            for ((&case, behaviour), first) in reachable[size].iter().zip(&behaviours).zip(firsts) {
                by_size[size][case] = behaviour.leads_to_a_member().then(|| reachable[size][first]);
            }
        }
        Some(Representatives(by_size))
    }

    /// For each size below `order`, the cases that a forest of that size can have, however its trees are grouped.
    fn reachable_by_size(&self, joins: &JoinTable, order: usize) -> Vec<Vec<usize>> {
        let mut by_size = vec![Vec::from_iter(self.empty)];
        for size in 1..order {
            let mut is_reached = vec![false; self.cases];
            for &children in &by_size[size - 1] {
                self.roots_on(children).for_each(|(tree, _)| is_reached[tree] = true);
            }
            for smaller in 1..=size / 2 {
                for &left in &by_size[smaller] {
                    let joined = by_size[size - smaller].iter().filter_map(|&it| joins[left][it]);
                    joined.for_each(|case| is_reached[case] = true);
                }
            }
            by_size.push((0..self.cases).filter(|&case| is_reached[case]).collect());
        }
        by_size
    }
}

/// For each two cases, that of their join, unless it is dead. It is symmetric.
pub(super) type JoinTable = Vec<Vec<Option<usize>>>;

pub(super) fn is_associative(joins: &JoinTable) -> bool {
    let join = |left: Option<usize>, right: Option<usize>| joins[left?][right?];
    let cases = || (0..joins.len()).map(Some);
    cases().all(|a| cases().all(|b| cases().all(|c| join(join(a, b), c) == join(a, join(b, c)))))
}
