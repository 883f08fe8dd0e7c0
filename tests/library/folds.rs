//! Folds, against plain computation on each tree.

#[allow(dead_code)]
#[path = "../../examples/log_concavity/independence.rs"]
mod independence;

use std::collections::BTreeMap;

use crate::common::families::{
    KINDS, Measured, largest_listed, listed, random_family, random_rank,
};
use crate::common::{labelled, on_threads, plain, seeded};
use alltrees::{BigUint, Family, Invariant, Kind, Tree, Trees};
use independence::{Batch, Forest, Independence, LARGEST_ORDER, Shape};
use rand::Rng;

/// Remembers everything: a forest is its trees' bracket words, sorted.
struct Brackets {
    memory: usize,
}

impl Invariant for Brackets {
    type Summary = Vec<String>;
    type Value = String;

    fn empty(&self) -> Vec<String> {
        Vec::new()
    }

    fn join(&self, left: &Vec<String>, right: &Vec<String>) -> Vec<String> {
        let mut words = [&left[..], right].concat();
        words.sort();
        words
    }

    fn root(&self, children: &Vec<String>) -> Vec<String> {
        vec![self.value(children)]
    }

    fn value(&self, children: &Vec<String>) -> String {
        format!("({})", children.concat())
    }

    fn memory(&self) -> usize {
        self.memory
    }
}

/// The same summaries. The value is the free tree, whichever vertex is on top.
struct Unrooted(Brackets);

impl Invariant for Unrooted {
    type Summary = Vec<String>;
    type Value = Vec<u8>;

    fn empty(&self) -> Vec<String> {
        self.0.empty()
    }

    fn join(&self, left: &Vec<String>, right: &Vec<String>) -> Vec<String> {
        self.0.join(left, right)
    }

    fn root(&self, children: &Vec<String>) -> Vec<String> {
        self.0.root(children)
    }

    fn value(&self, children: &Vec<String>) -> Vec<u8> {
        let (mut parents, mut open) = (Vec::new(), None);
        for bracket in self.0.value(children).chars() {
            if bracket == '(' {
                parents.push(open.replace(parents.len()));
            } else {
                open = parents[open.unwrap()];
            }
        }
        labelled::canonical_weights(Kind::Free, &parents)
    }

    fn any_vertex_on_top(&self) -> bool {
        true
    }

    fn memory(&self) -> usize {
        self.0.memory
    }
}

fn brackets(parents: &[Option<usize>], vertex: usize) -> String {
    let children = (0..parents.len()).filter(|&child| parents[child] == Some(vertex));
    let mut words: Vec<_> = children.map(|child| brackets(parents, child)).collect();
    words.sort();
    format!("({})", words.concat())
}

fn assert_each_tree_has_its_own_value(trees: &Trees, memory: usize) {
    let expected = trees.iter().map(|tree| (brackets(&plain::parents_of(tree.weights()), 0), tree));
    let found = trees.fold(Brackets { memory }).matches(|_| true).unwrap();
    assert!(found.into_iter().eq(expected), "{trees:?}, {memory} bytes");

    let free =
        |tree: &Tree| labelled::canonical_weights(Kind::Free, &plain::parents_of(tree.weights()));
    let found = trees.fold(Unrooted(Brackets { memory })).matches(|_| true).unwrap();
    let expected = trees.iter().map(|tree| (free(&tree), tree));
    assert!(found.into_iter().eq(expected), "{trees:?} turned over, {memory} bytes");
}

struct Wiener(usize);

impl Invariant for Wiener {
    type Summary = (usize, usize);
    type Value = usize;

    fn empty(&self) -> (usize, usize) {
        (0, 0)
    }

    fn join(&self, left: &(usize, usize), right: &(usize, usize)) -> (usize, usize) {
        (left.0 + right.0, left.1 + right.1)
    }

    fn root(&self, &(vertices, paths): &(usize, usize)) -> (usize, usize) {
        (vertices + 1, paths + (vertices + 1) * (self.0 - vertices - 1))
    }

    fn value(&self, children: &(usize, usize)) -> usize {
        children.1
    }
}

#[test]
fn every_small_tree_gets_its_own_value_with_any_cache() {
    for (kind, largest) in [(Kind::Free, 14), (Kind::Rooted, 11)] {
        for order in 1..=largest {
            let trees = Family::new(kind, order).unwrap().trees().unwrap();
            assert_each_tree_has_its_own_value(&trees, 100);
            for cache in [1, 2, 3, 4, 6, 9] {
                assert_each_tree_has_its_own_value(&trees.clone().cache_order(cache).unwrap(), 100);
            }
        }
    }
}

#[test]
fn so_does_every_tree_of_any_selection_with_summaries_of_any_size() {
    let mut rng = seeded(9);
    for round in 0..120 {
        let (order, filters) = [(14, 4), (30, 2), (128, 0)][round % 3];
        let order = rng.random_range(order / 2..=order);
        let family = random_family(&mut rng, KINDS[round % 2], order, filters);
        let start = random_rank(&mut rng, &(family.count().unwrap() + 1u8));
        let trees = family.trees().unwrap().skip(start).unwrap().limit(20_000 / order);
        let memory = [1, 1000, 100_000, 1 << 30][rng.random_range(0..4)];
        assert_each_tree_has_its_own_value(
            &trees.cache_order(rng.random_range(1..=8)).unwrap(),
            memory,
        );
    }
}

#[test]
fn the_reducers_agree_with_brute_force() {
    let mut rng = seeded(10);
    for round in 0..60 {
        let kind = KINDS[round % 2];
        let order = largest_listed(kind) - round % 5;
        let family = random_family(&mut rng, kind, order, 3);
        let witness =
            |tree: &Measured| (tree.wiener, Tree::from_weights(kind, &tree.weights).unwrap());
        let all: Vec<_> =
            listed(kind, order).filter(|tree| tree.passes(&family)).map(witness).collect();
        let fold = family.trees().unwrap().fold(Wiener(order));

        let mut histogram = BTreeMap::new();
        all.iter().for_each(|(index, _)| *histogram.entry(*index).or_default() += 1);
        assert_eq!(fold.histogram().unwrap(), histogram, "{family}");

        let first_with = |index: usize| all.iter().find(|found| found.0 == index).cloned();
        let ends = histogram.keys().next().zip(histogram.keys().next_back());
        let extremes =
            ends.map(|(&least, &most)| [least, most].map(|index| first_with(index).unwrap()));
        assert_eq!(fold.extremes().unwrap(), extremes, "{family}");

        let wanted = |index: &usize| index % 37 == round % 37;
        let matching: Vec<_> = all.iter().filter(|found| wanted(&found.0)).cloned().collect();
        assert_eq!(fold.find(wanted).unwrap().as_ref(), matching.first(), "{family}");
        assert_eq!(fold.matches(wanted).unwrap(), matching, "{family}");
    }
}

#[test]
fn known_wiener_indices_of_order_18() {
    let histogram =
        Family::free(18).unwrap().trees().unwrap().fold(Wiener(18)).histogram().unwrap();
    let (least, most) = (histogram.keys().next(), histogram.keys().next_back());
    assert_eq!((least, most, histogram.len()), (Some(&289), Some(&969), 561));
    assert_eq!(histogram.iter().map(|(&index, count)| index as u64 * count).sum::<u64>(), 74512947);
}

#[test]
fn not_even_rounding_depends_on_the_threads() {
    let fold = Family::free(19).unwrap().trees().unwrap().fold(Wiener(19));
    let sum = || {
        fold.reduce(|| 0.0, |sum, &index, _| *sum += 1.0 / index as f64, |sum, part| *sum += part)
            .unwrap()
    };
    let sums = [1, 2, 7, 64].map(|threads| on_threads(threads, sum).to_bits());
    assert_eq!(sums, [sums[0]; 4]);
}

/// The sum of 1 / s over the subtrees' orders s, which is rounded at each join.
struct Reciprocals;

impl Invariant for Reciprocals {
    type Summary = (f64, f64);
    type Value = u64;

    fn empty(&self) -> (f64, f64) {
        (0.0, 0.0)
    }

    fn join(&self, left: &(f64, f64), right: &(f64, f64)) -> (f64, f64) {
        (left.0 + right.0, left.1 + right.1)
    }

    fn root(&self, &(vertices, sum): &(f64, f64)) -> (f64, f64) {
        (vertices + 1.0, sum + 1.0 / (vertices + 1.0))
    }

    fn value(&self, children: &(f64, f64)) -> u64 {
        children.1.to_bits()
    }
}

#[test]
fn nor_does_rounding_in_the_summaries_of_an_unfiltered_family() {
    let fold = Family::rooted(17).unwrap().trees().unwrap().fold(Reciprocals);
    let values = || fold.reduce(Vec::new, |all, &bits, _| all.push(bits), Extend::extend).unwrap();
    let alone = on_threads(1, values);
    assert!([2, 7, 64].into_iter().all(|threads| on_threads(threads, values) == alone));
}

#[test]
fn find_stops_in_a_family_that_would_never_end() {
    let fold = Family::free(100).unwrap().trees().unwrap().fold(Wiener(100));
    let (index, tree) = on_threads(4, || fold.find(|index| index % 1000 == 7)).unwrap().unwrap();
    assert_eq!((index % 1000, Measured::new(tree.weights()).wiener), (7, index));
}

/// Coefficient by coefficient, in integers that cannot overflow.
fn plain_polynomial(weights: &[u8]) -> Vec<u128> {
    let times = |a: &[u128], b: &[u128]| {
        let term =
            |k: usize| (0..=k).map(|i| a.get(i).unwrap_or(&0) * b.get(k - i).unwrap_or(&0)).sum();
        (0..a.len() + b.len() - 1).map(term).collect::<Vec<u128>>()
    };
    let plus = |a: &[u128], b: &[u128]| {
        (0..a.len().max(b.len()))
            .map(|k| a.get(k).unwrap_or(&0) + b.get(k).unwrap_or(&0))
            .collect::<Vec<_>>()
    };
    let (mut with, mut without) = (vec![vec![0, 1]; weights.len()], vec![vec![1]; weights.len()]);
    for (child, parent) in plain::parents_of(weights).into_iter().enumerate().rev() {
        if let Some(parent) = parent {
            with[parent] = times(&with[parent], &without[child]);
            without[parent] = times(&without[parent], &plus(&with[child], &without[child]));
        }
    }
    plus(&with[0], &without[0])
}

/// The example's invariant, with the polynomials of its vectorised path as values.
struct Polynomials;

impl Invariant for Polynomials {
    type Summary = Forest;
    type Value = Vec<u32>;

    fn empty(&self) -> Forest {
        Independence.empty()
    }

    fn join(&self, left: &Forest, right: &Forest) -> Forest {
        Independence.join(left, right)
    }

    fn root(&self, children: &Forest) -> Forest {
        Independence.root(children)
    }

    fn value(&self, children: &Forest) -> Vec<u32> {
        children.with_parent().terms().to_vec()
    }

    fn values(&self, prefix: &Forest, tails: &[Forest], values: &mut Vec<Vec<u32>>) {
        let mut batch = Batch::default();
        for tails in tails.chunks(independence::LANES) {
            let terms = batch.polynomials(prefix, tails);
            for (lane, tail) in tails.iter().enumerate() {
                values.push(
                    terms.iter().map(|term| term[lane]).take_while(|&term| term > 0).collect(),
                );
                assert_eq!(values.last(), Some(&self.value(&self.join(prefix, tail))));
            }
        }
    }

    fn any_vertex_on_top(&self) -> bool {
        Independence.any_vertex_on_top()
    }

    fn memory(&self) -> usize {
        size_of::<Forest>()
    }
}

#[test]
fn the_examples_polynomials_are_exact_up_to_its_largest_order() {
    let mut rng = seeded(11);
    for order in 1..=LARGEST_ORDER {
        let family = Family::free(order).unwrap();
        let star = Tree::from_edges(Kind::Free, &Vec::from_iter((1..order).map(|leaf| (0, leaf))))
            .unwrap();
        let near_star = family.rank(&star).unwrap().max(150u8.into()) - 150u8;
        for start in [near_star, random_rank(&mut rng, &family.count().unwrap())] {
            let trees =
                family.trees().unwrap().skip(start).unwrap().limit(300u32).cache_order(8).unwrap();
            for (terms, tree) in trees.fold(Polynomials).matches(|_| true).unwrap() {
                assert!(
                    terms.into_iter().map(u128::from).eq(plain_polynomial(tree.weights())),
                    "{tree}"
                );
            }
        }
    }
    let star = [vec![LARGEST_ORDER as u8 + 1], vec![1; LARGEST_ORDER]].concat();
    assert!(plain_polynomial(&star).into_iter().any(|term| u32::try_from(term).is_err()));
}

#[test]
fn the_examples_tests_of_shape_can_fail() {
    // The largest coefficient at the largest order.
    let big = 2_333_606_220;
    for (terms, log_concave, unimodal) in [
        (&[1, 4, 4, 1][..], true, true),
        (&[1, 2, 4, 8, 0, 0], true, true),
        (&[1, 2, 5, 1], false, true),
        (&[1, 5, 4, 4, 5], false, false),
        (&[big - 2, big - 1, big], true, true),
        (&[big - 1, big - 1, big], false, true),
    ] {
        let lanes: Vec<_> = terms.iter().map(|&term| [term; _]).collect();
        assert_eq!(Shape::of(terms), Shape { log_concave, unimodal }, "{terms:?}");
        assert_eq!(Shape::of_each(&lanes), [Shape { log_concave, unimodal }; _], "{terms:?}");
    }
}

/// The tree is from the census at github.com/BrettRey/erdos-problem-993.
#[test]
fn the_example_finds_a_known_counterexample_among_its_neighbours() {
    let parents = [
        1, 2, 3, 4, 5, 2, 7, 2, 9, 1, 11, 12, 13, 14, 11, 16, 11, 18, 1, 20, 21, 22, 23, 20, 25,
        20, 27,
    ];
    let tree =
        Tree::from_edges(Kind::Free, &Vec::from_iter((1..).zip(parents.map(|parent| parent - 1))))
            .unwrap();
    let terms = [
        1, 28, 351, 2610, 12851, 44268, 109825, 198842, 263007, 251373, 169117, 76143, 20765, 2703,
        51, 1,
    ];
    assert_eq!(plain_polynomial(tree.weights()), terms);

    let family = Family::free(28).unwrap();
    let start: BigUint = family.rank(&tree).unwrap() - 500u32;
    let trees = family.trees().unwrap().skip(start).unwrap().limit(1000u32);
    let found = trees.fold(Independence).matches(|shape| !shape.log_concave).unwrap();
    assert!(found.contains(&(Shape { log_concave: false, unimodal: true }, tree)));
    let is_dented = |tree: &Tree| {
        plain_polynomial(tree.weights()).windows(3).any(|t| t[1] * t[1] < t[0] * t[2])
    };
    assert!(found.into_iter().map(|(_, tree)| tree).eq(trees.iter().filter(is_dented)));
}
