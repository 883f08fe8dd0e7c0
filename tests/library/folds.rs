//! Folds, against plain computation on each tree.

use std::collections::BTreeMap;

use crate::common::families::{
    KINDS, Measured, largest_listed, listed, random_family, random_rank,
};
use crate::common::{labelled, on_threads, plain, seeded};
use alltrees::{Family, Invariant, Kind, Tree, Trees};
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
