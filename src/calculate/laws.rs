//! Tests of the laws of calculating, which docs/architecture.md states, and of the audit that notices a broken one.

use std::cmp::Ordering;
use std::ops::ControlFlow::Continue;
use std::sync::Arc;

use rand::rngs::StdRng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};

use super::budget::Allowance;
use super::combined::Combined;
use super::listing::Lister;
use super::obstacle::Obstacle;
use super::{Calculation, Wanted};
use crate::expression::Expression;
use crate::family::Family;
use crate::family::states::{State, States};
use crate::invariant::summaries::{Guess, NewVertex, Summaries};
use crate::planner::Goal;
use crate::planner::query::Query;
use crate::tree::{Kind, Tree, top_trees};
use crate::value::exact::Exact;
use crate::value::fault::Fault;
use crate::value::key::Word;

/// The first few count without bound, and the last have forests that nothing obeys.
const COLLECTIONS: [&str; 16] = [
    "edge_sets(2 * x >= d)",
    "sets(x or neighbours(x) >= 0.3 * d)",
    "nonempty(sets(not x or 1 + neighbours(x) >= neighbours(not x)))",
    "labellings([-1, 1], x + neighbours(x) >= 1)",
    "minimal(edge_sets(3 * x >= d))",
    "sets(x or neighbours(x) >= 1, x * (d - 2))",
    "sets(neighbours(x) < n // 3)",
    "edge_sets(2 * x == d or d == 1)",
    "minimal(sets(x or neighbours(x) >= 1))",
    "maximal(edge_sets(x <= 2))",
    "labellings([0, 1, 2, 3], x >= 2 or neighbours(max(x - 1, 0)) == 2 - x)",
    "labellings([0, 1, 7], x or neighbours(x) >= 3)",
    "sets((x + neighbours(x)) % 3 == 1)",
    "sets(x + neighbours(x) == 1)",
    "sets(x + neighbours(x) == 1 or d > 3 and neighbours(x) == 3)",
    "edge_sets(x == 1)",
];
const OTHERS: [&str; 13] = [
    "sum_vertices(1 // (d - 4))",
    "sum_edges(du * dv - su)",
    "sum_edges(log(du + sv))",
    "sum_vertices(neighbours(d == 1) >= 2)",
    "sum_vertices(neighbours(neighbours(d == 1) > 0) - d % 3)",
    "sum_vertices(6 // (neighbours(d == 2) - 2))",
    "sum_vertices(d * neighbours(d) - neighbours(d > 2) ** 2)",
    "max_vertices(neighbours(d == 1), d > 3)",
    "min_vertices(neighbours(d - 2), d > 1)",
    "sum_vertices(depth * depth, children == 0)",
    "sum_vertices(sqrt(size * d) * (children < 3))",
    "diameter > 5 or max_degree in [3, 5]",
    "height % 2 if max_vertices(neighbours(d > 1)) < 3 else 0",
];

/// A calculation of one expression, with scores or without.
fn calculation_of(expression: &Expression, order: usize, is_scored: bool) -> Option<Calculation> {
    let query =
        Query::new(&Family::rooted(order).unwrap(), &[], 0, std::slice::from_ref(expression));
    let (_, calculation) =
        query.calculated(if is_scored { Goal::Extremes } else { Goal::Counts }).ok()?;
    (calculation.is_for_one_end() == is_scored).then_some(calculation)
}

impl Calculation {
    /// The summaries that a run tries first.
    fn invariants(&self) -> &Combined {
        self.pruned.as_ref().map_or_else(|| self.full.as_ref().unwrap(), |pruned| &pruned.1)
    }
}

/// Every named invariant and reading above that has summaries, with scores and without, at each of `orders`.
fn each_invariant(orders: &[usize], mut visit: impl FnMut(&Expression, &Calculation, &mut StdRng)) {
    let readings = ["smallest", "largest", "number", "number_smallest"];
    let rules = COLLECTIONS.iter().flat_map(|it| readings.map(|how| format!("{how}({it})")));
    let names = crate::invariants().map(|(name, _)| name).chain(OTHERS).map(str::to_owned);
    let (mut rng, mut visited) = (StdRng::seed_from_u64(29), 0);
    for text in names.chain(rules) {
        let expression = Expression::parse(&text, Kind::Rooted).unwrap();
        for (&order, is_scored) in orders.iter().flat_map(|order| [(order, false), (order, true)]) {
            if let Some(calculation) = calculation_of(&expression, order, is_scored) {
                visit(&expression, &calculation, &mut rng);
                visited += 1;
            }
        }
    }
    assert!(visited > 100 * orders.len(), "{visited}");
}

/// A tree, as each vertex's neighbours.
struct Graph(Vec<Vec<usize>>);

/// A forest's state, its offset and its size.
type Summary = (Vec<Word>, i64, usize);

impl Graph {
    /// Adds vertices up to `order`, under the vertices from `first` on. Most trees get a few large degrees.
    fn grow(&mut self, first: usize, order: usize, rng: &mut StdRng) {
        let hubs = *[1, 2, 3, 5, 128].choose(rng).unwrap();
        for vertex in self.0.len()..order {
            let end = if rng.random_bool(0.6) { vertex.min(first + hubs) } else { vertex };
            let parent = rng.random_range(first..end);
            self.0.push(vec![parent]);
            self.0[parent].push(vertex);
        }
    }

    fn random(order: usize, rng: &mut StdRng) -> Self {
        let mut graph = Self(vec![Vec::new()]);
        graph.grow(0, order, rng);
        graph
    }

    /// The distance from vertex 0.
    fn depth(&self, vertex: usize) -> usize {
        if vertex == 0 { 0 } else { 1 + self.depth(self.0[vertex][0]) }
    }

    fn to_tree(&self) -> Tree {
        let edges = (1..self.0.len()).map(|vertex| (self.0[vertex][0], vertex));
        Tree::from_edges(Kind::Rooted, &Vec::from_iter(edges)).unwrap()
    }

    /// The summary of the forest under a vertex, whose trees are joined in a random sequence and random brackets.
    fn children(
        &self,
        invariants: &Combined,
        vertex: usize,
        parent: Option<usize>,
        rng: &mut StdRng,
    ) -> Summary {
        let mut empty = Vec::new();
        let offset = invariants.empty(&mut empty);
        let mut forests = vec![(empty, offset, 0)];
        for &child in self.0[vertex].iter().filter(|&&it| Some(it) != parent) {
            let (below, offset, size) = self.children(invariants, child, Some(vertex), rng);
            let (degrees, mut state) = ([child, vertex].map(|it| self.0[it].len()), Vec::new());
            let added = invariants.root(
                &below,
                NewVertex { order: size + 1, degrees, depth: self.depth(child) },
                &mut state,
            );
            forests.push((state, offset + added, size + 1));
        }
        while forests.len() > 1 {
            forests.shuffle(rng);
            let [left, right] = [(); 2].map(|()| forests.pop().unwrap());
            let (size, mut state) = (left.2 + right.2, Vec::new());
            let added = invariants.join(&left.0, &right.0, size, &mut state);
            forests.push((state, left.1 + right.1 + added, size));
        }
        forests.remove(0)
    }

    /// The value of a calculation's output, with this vertex on top.
    fn value(&self, calculation: &Calculation, top: usize, rng: &mut StdRng) -> Option<Exact> {
        let (mut state, offset, _) = self.children(calculation.invariants(), top, None, rng);
        let offset = offset + calculation.invariants().close(&mut state);
        let outputs = calculation.evaluate(&calculation.invariants().values(&state, offset));
        outputs.ok()?.1?.pop()
    }
}

#[test]
fn a_summary_gives_the_plain_value_with_any_vertex_on_top() {
    each_invariant(&[1, 2, 7, 14, 50], |expression, calculation, rng| {
        for _ in 0..6 {
            let graph = Graph::random(calculation.draft.order, rng);
            let top = if calculation.draft.program.needs_root() {
                0
            } else {
                rng.random_range(0..graph.0.len())
            };
            let values =
                [graph.value(calculation, top, rng), expression.exact(&graph.to_tree()).ok()];
            let is_right = match values {
                [Some(found), Some(plain)] => found.compare_strictly(&plain) == Ok(Ordering::Equal),
                [found, plain] => found.is_none() && plain.is_none(),
            };
            assert!(is_right, "{expression}: {}", graph.to_tree());
        }
    });
}

#[test]
fn a_forest_has_one_summary_however_it_is_grouped() {
    each_invariant(&[6, 13, 14, 26, 50], |expression, calculation, rng| {
        let invariants = &calculation.invariants().without_array();
        for _ in 0..40 {
            let graph = Graph::random(calculation.draft.order, rng);
            let vertex = rng.random_range(0..3);
            let parent = match calculation.draft.program.needs_root() {
                true => (vertex > 0).then(|| graph.0[vertex][0]),
                false => graph.0[vertex].choose(rng).copied().filter(|_| rng.random_bool(0.7)),
            };
            let [one, other] = [(); 2].map(|()| graph.children(invariants, vertex, parent, rng));
            assert_eq!(one, other, "{expression}: {}", graph.to_tree());
        }
    });
}

#[test]
fn a_lesser_score_gives_a_lesser_value_and_the_same_keys_in_every_tree() {
    const SIZE: usize = 6;
    let mut compared = 0;
    each_invariant(&[15], |expression, calculation, rng| {
        let invariants = calculation.invariants();
        for _ in 0..if calculation.is_for_one_end() { 150 } else { 0 } {
            // Two trees that differ only in the forest under one vertex.
            let mut context = Graph::random(calculation.draft.order - SIZE - 1, rng);
            let (parent, vertex) = (rng.random_range(0..context.0.len()), context.0.len());
            context.0.push(vec![parent]);
            context.0[parent].push(vertex);
            let graphs = [(); 2].map(|()| {
                let mut graph = Graph(context.0.clone());
                graph.grow(vertex, calculation.draft.order, rng);
                graph
            });
            let mut summaries = |vertex, parent| {
                graphs.each_ref().map(|graph| {
                    let mut key = graph.children(invariants, vertex, parent, rng).0;
                    let score = key.split_off(key.len() - invariants.score_words);
                    (key, score)
                })
            };
            let ([one, other], wholes) = (summaries(vertex, Some(parent)), summaries(0, None));
            let have_one_degree = graphs[0].0[vertex].len() == graphs[1].0[vertex].len();
            if one.0 != other.0 || invariants.guess == Some(Guess::Degree) && !have_one_degree {
                continue;
            }
            assert_eq!(wholes[0].0, wholes[1].0, "{expression}");
            let values = graphs.each_ref().map(|graph| expression.exact(&graph.to_tree()));
            if let (Some(side), [Ok(left), Ok(right)]) =
                (invariants.compare(&one.1, &other.1), values)
            {
                let have_no_sets =
                    invariants.scores_sets() && [&left, &right] == [&Exact::integer(0); 2];
                assert!(have_no_sets || left.compare_strictly(&right) == Ok(side), "{expression}");
                compared += usize::from(side.is_ne());
                let has_gap = side.is_lt() && !have_no_sets && invariants.has_gaps();
                if has_gap && expression.is_one_invariant() {
                    let [left, right] = [left, right].map(|it| it.estimate().value);
                    let behind =
                        if invariants.scores_sets() { (right / left).ln() } else { right - left };
                    let gap = invariants.gap(&one.1, &other.1);
                    assert!(gap > 0.0 && gap <= behind + 1e-9 * behind.max(1.0), "{expression}");
                }
            }
        }
    });
    assert!(compared > 500, "{compared}");
}

/// The filters' state of a forest, whose trees of one order are joined in a random sequence.
fn filter_state(filters: &States, forest: &[u8], rng: &mut StdRng) -> State {
    let mut trees = Vec::from_iter(top_trees(forest));
    trees.shuffle(rng);
    trees.sort_by_key(|tree| tree.len());
    trees.into_iter().fold(filters.layer(0).states[0], |rest, tree| {
        filters.join(filters.root(filter_state(filters, &tree[1..], rng)), rest)
    })
}

#[test]
fn a_forest_has_one_state_of_the_filters() {
    let (mut rng, all) = (StdRng::seed_from_u64(30), Family::rooted(30).unwrap());
    for family in [
        all.max_degree(5).diameter(6..=8).unwrap(),
        all.irreducible().leaves(20..=22).unwrap(),
        all.height(3..=4).unwrap().independence(18..=20).unwrap(),
    ] {
        let filters = family.states().unwrap();
        for rank in crate::family::random_ranks(family.count().unwrap(), 1).take(300) {
            let tree = family.unrank(rank).unwrap();
            let [one, other] =
                [(); 2].map(|()| filter_state(filters, &tree.weights()[1..], &mut rng));
            assert!(one == other && filters.accepts(one), "{family:?} {tree}");
        }
    }
}

/// Summaries whose values are right, and which break the law of grouping. The state is a forest's height, and
/// if `is_broken`, the height of the tree that was joined last.
struct Heights {
    is_broken: bool,
}

impl Summaries for Heights {
    fn empty(&self, state: &mut Vec<Word>) -> i64 {
        state.extend([0, 0]);
        0
    }

    fn join(&self, left: &[Word], right: &[Word], _: usize, state: &mut Vec<Word>) -> i64 {
        state.extend([left[0].max(right[0]), if self.is_broken { left[0] } else { 0 }]);
        0
    }

    fn root(&self, children: &[Word], _: NewVertex, state: &mut Vec<Word>) -> i64 {
        state.extend([children[0] + 1, 0]);
        0
    }

    fn value(&self, closed: &[Word], _: i64) -> Result<Exact, Fault> {
        Ok(Exact::integer(closed[0]))
    }
}

#[test]
fn a_broken_law_ends_a_listing_before_any_tree_is_skipped() {
    let (family, height) = (Family::rooted(10).unwrap(), Expression::parse("height", Kind::Rooted));
    let (height, budget) = (height.unwrap(), Allowance::new(u64::MAX, None, None));
    let all = Vec::from_iter(family.trees().unwrap().iter().map(|tree| tree.weights().to_vec()));
    for is_broken in [false, true] {
        let mut calculation = calculation_of(&height, 10, false).unwrap();
        calculation.full = Combined::new(vec![Arc::new(Heights { is_broken })], None).map(Arc::new);
        let filters = family.states().unwrap();
        let calculated = calculation.run(filters, Wanted::Trees, &budget, &mut |_| Ok(())).unwrap();
        let nodes = Vec::from_iter(calculated.rows.iter().flat_map(|row| row.nodes.clone()));
        let mut listed = Vec::new();
        let ended = Lister::new(&calculated.archive, &budget).list(&nodes, &mut |weights| {
            listed.push(weights.to_vec());
            Continue(())
        });
        assert_eq!(matches!(ended, Err(Obstacle::LostForests)), is_broken);
        assert!(all.starts_with(&listed) && (listed.len() < all.len()) == is_broken);
    }
}
