//! The unfiltered trees: against the paper, published values and a naive oracle.

use std::ops::ControlFlow::{Break, Continue};

use crate::common::families::{
    KINDS, Measured, brute_force, largest_listed, narrowed, random_family, random_rank, stats,
    weights_of, written,
};
use crate::common::{labelled, on_threads, plain, seeded, sha256};
use alltrees::{BigUint, Family, Format, Kind, Tree, TreeView, tree_counts};
use rand::Rng;

fn strings(family: Family) -> String {
    String::from_utf8(written(&family.trees().unwrap(), Format::String))
        .unwrap()
        .trim()
        .replace('\n', " ")
}

#[test]
fn the_papers_worked_examples() {
    assert_eq!(
        strings(Family::rooted(5).unwrap()),
        "54321 54311 54211 54111 53211 53111 52121 52111 51111"
    );
    let unicentroidal = "83213211 83213111 83212121 83212111 83211111 83113111 83112121 83112111 \
                         83111111 82121211 82121111 82111111 81111111";
    let bicentroidal = "43214321 43214311 43214211 43214111 43114311 43114211 43114111 42114211 \
                        42114111 41114111";
    assert_eq!(strings(Family::free(8).unwrap()), format!("{unicentroidal} {bicentroidal}"));
}

#[test]
fn the_papers_table_1() {
    let counts: [u64; 12] = [
        123867, 317955, 823065, 2144505, 5623756, 14828074, 39299897, 104636890, 279793450,
        751065460, 2023443032, 5469566585,
    ];
    for (order, count) in (18..).zip(counts) {
        let family = Family::free(order).unwrap();
        assert_eq!(family.count().unwrap(), count.into());
        if order <= 24 {
            assert_eq!(family.trees().unwrap().count_by_forming().unwrap(), count.into());
        }
    }
}

/// OEIS A000055 and A000081.
#[test]
fn published_counts_and_the_two_ways_of_calculating_agree() {
    let [free, rooted] = KINDS.map(|kind| tree_counts(kind, 1000).unwrap());
    for (counts, order, count) in [
        (&free, 30, "14830871802"),
        (&free, 32, "109972410221"),
        (&free, 36, "6226306037178"),
        (&free, 40, "363990257783343"),
        (&free, 50, "10545233702911509534"),
        (&free, 128, "5119542587030661433352301076347991082234604693164213390"),
        (&rooted, 16, "235381"),
        (&rooted, 20, "12826228"),
        (&rooted, 24, "743724984"),
        (&rooted, 26, "5759636510"),
        (&rooted, 32, "2809934352700"),
    ] {
        assert_eq!(counts[order - 1].to_string(), count);
    }
    for (kind, counts) in KINDS.into_iter().zip([free, rooted]) {
        for order in 1..=128 {
            assert_eq!(Family::new(kind, order).unwrap().count().unwrap(), counts[order - 1]);
        }
    }
}

/// The hashes are from a sort-based implementation of the paper's definitions.
#[test]
fn known_hashes_for_any_threads_and_cache() {
    for (kind, order, hash) in [
        (Kind::Free, 12, "6641ba506b313532b279574fa1d0fd1c300cddd94ac9c61f8076ba72bdb5e5c5"),
        (Kind::Free, 15, "7c65476af8be430e8b8cc2344dc5b577f5a890cc48a068b0aa38428c0b8e575b"),
        (Kind::Free, 18, "e6c0b6539bc5eabb25b20f37c76a6389c2dab81a1a9f597cce674efab7d04119"),
        (Kind::Rooted, 12, "377df6ddbfbffc1e38b2067124eb23d5212ea12db7283674d5f5d0efa5227dee"),
        (Kind::Rooted, 15, "8e5a735af86c6c7b044c65f280c5a65463adc090764e788dcfa8b1abd52aef0d"),
    ] {
        let trees = Family::new(kind, order).unwrap().trees().unwrap();
        for (threads, cache) in
            [(1, None), (2, None), (3, Some(1)), (64, Some(6)), (2, Some(10)), (1, Some(20))]
        {
            let trees =
                cache.map_or(trees.clone(), |cache| trees.clone().cache_order(cache).unwrap());
            assert_eq!(sha256(&on_threads(threads, || written(&trees, Format::Weights))), hash);
        }
    }
}

#[test]
fn every_way_through_small_orders_gives_the_oracles_trees() {
    for kind in KINDS {
        for order in 1..=largest_listed(kind) {
            let family = Family::new(kind, order).unwrap();
            let expected = brute_force(&family);
            for cache in 1..=order.min(12) {
                let trees = family.trees().unwrap().cache_order(cache).unwrap();
                assert_eq!(weights_of(&trees), expected, "{family}, cache {cache}");

                let mut visited = Vec::new();
                trees.for_each(|tree| visited.push(tree.weights().to_vec()));
                assert_eq!(visited, expected, "{family}, cache {cache}");

                let keep =
                    |kept: &mut Vec<_>, tree: Tree<&[u8]>| kept.push(tree.weights().to_vec());
                let mut folded = trees.par_fold(Vec::new, keep, |a, b| [a, b].concat()).unwrap();
                folded.sort_by(|a, b| b.cmp(a));
                assert_eq!(folded, expected, "{family}, cache {cache}");
            }
        }
    }
}

#[test]
fn every_format_of_small_orders_is_the_plain_one() {
    for (kind, largest) in [(Kind::Free, 13), (Kind::Rooted, 10)] {
        for order in 1..=largest {
            let family = Family::new(kind, order).unwrap();
            let (oracle, trees) = (brute_force(&family), family.trees().unwrap());
            for &format in Format::ALL {
                let expected: Vec<u8> =
                    oracle.iter().flat_map(|tree| plain::encode(format, tree)).collect();
                assert!(written(&trees, format) == expected, "{family} as {format}");
                for cache in [1, 2, 3, 5, 7, 12] {
                    let trees = trees.clone().cache_order(cache).unwrap();
                    assert!(
                        written(&trees, format) == expected,
                        "{family} as {format}, cache {cache}"
                    );
                }
            }
        }
    }
}

/// The fast writers are held to the writer of one tree, and that to the plain one.
#[test]
fn every_format_is_right_anywhere_in_any_order() {
    let mut rng = seeded(1);
    for order in 14..=128 {
        let family = random_family(&mut rng, KINDS[order % 3 % 2], order, usize::from(order < 50));
        let count = family.count().unwrap();
        if count == BigUint::ZERO {
            continue;
        }
        let trees =
            family.trees().unwrap().skip(random_rank(&mut rng, &count)).unwrap().limit(700u32);
        let trees = trees.cache_order(rng.random_range(1..=9)).unwrap();
        let listed: Vec<Tree> = trees.iter().collect();
        for &format in Format::ALL.iter().filter(|format| format.check_order(order).is_ok()) {
            let mut expected = Vec::new();
            listed.iter().for_each(|tree| format.encode(tree, &mut expected).unwrap());
            assert!(expected.starts_with(&plain::encode(format, listed[0].weights())), "{format}");
            assert!(written(&trees, format) == expected, "{trees:?} as {format}");
        }
    }
}

/// Long enough for the default tables to be large, and for many units.
#[test]
fn long_stretches_are_right_in_every_format() {
    let mut rng = seeded(2);
    for (kind, order) in [(Kind::Free, 23), (Kind::Free, 28), (Kind::Rooted, 26), (Kind::Free, 41)]
    {
        let family = Family::new(kind, order).unwrap();
        let start = family.count().unwrap() * rng.random_range(0..100u8) / 100u8;
        let trees = family.trees().unwrap().skip(start).unwrap().limit(40_000u32);
        for &format in Format::ALL {
            let mut expected = Vec::new();
            trees.for_each(|tree| format.encode(&tree, &mut expected).unwrap());
            assert!(written(&trees, format) == expected, "{trees:?} as {format}");
            assert!(written(&trees.clone().cache_order(13).unwrap(), format) == expected);
        }
    }
}

#[test]
fn a_trees_views_are_the_plain_ones() {
    for tree in KINDS.iter().flat_map(|&kind| Family::new(kind, 8).unwrap().trees().unwrap()) {
        let parents = plain::parents_of(tree.weights());
        let mut neighbours = labelled::neighbours(&parents);
        neighbours.iter_mut().for_each(|list| list.sort_unstable());
        let level = |vertex: usize| std::iter::successors(parents[vertex], |&v| parents[v]).count();
        let row =
            |list: &Vec<usize>| (0..8).map(|vertex| list.contains(&vertex)).collect::<Vec<_>>();
        assert_eq!(tree.parents(), parents);
        assert_eq!(tree.edges(), labelled::edges_of(&parents));
        assert_eq!(tree.levels(), Vec::from_iter((0..8).map(level)));
        assert_eq!(tree.adjacency_list(), neighbours);
        assert_eq!(tree.adjacency_matrix(), Vec::from_iter(neighbours.iter().map(row)));
    }
}

#[test]
fn the_arrays_of_visitors_are_the_plain_ones_anywhere_in_any_family() {
    let mut rng = seeded(12);
    for order in (1..=128).chain(10..=40).chain(10..=40) {
        let filters = if order <= 40 { 2 } else { 0 };
        let family = random_family(&mut rng, KINDS[order % 3 % 2], order, filters);
        let start = random_rank(&mut rng, &(family.count().unwrap() + 1u8));
        let trees = family.trees().unwrap().skip(start).unwrap().limit(60_000 / order);
        let trees = trees.cache_order(rng.random_range(1..=9)).unwrap();
        let plain = |tree: Tree| {
            let parents = plain::parents_of(tree.weights());
            let level =
                |vertex: usize| std::iter::successors(parents[vertex], |&v| parents[v]).count();
            let levels = Vec::from_iter((0..order).map(level));
            assert_eq!((&tree.parents(), &tree.levels()), (&parents, &levels));
            (tree, Vec::from_iter(parents.iter().map(|parent| parent.unwrap_or(0))), levels)
        };
        let expected = Vec::from_iter(trees.iter().map(plain));

        let keep = |kept: &mut Vec<_>, view: TreeView| {
            let wide = |array: &[u8]| Vec::from_iter(array.iter().map(|&at| usize::from(at)));
            kept.push((view.tree().to_tree(), wide(view.parents()), wide(view.levels())));
        };
        let mut visited = Vec::new();
        trees.for_each_view(|view| keep(&mut visited, view));
        assert!(visited == expected, "{trees:?}");
        let mut folded = trees.par_fold_views(Vec::new, keep, |a, b| [a, b].concat()).unwrap();
        folded.sort_by(|a, b| b.cmp(a));
        assert!(folded == expected, "{trees:?}");
    }
}

/// With one value of a filter, tails have different endings, and rests are hung at many depths.
#[test]
fn every_format_is_right_when_endings_depend_on_the_tail() {
    let mut rng = seeded(13);
    for round in 0..60 {
        let (kind, order) = (KINDS[round % 2], rng.random_range(16..=44));
        let stats = Vec::from_iter(stats(kind));
        let (stat, all) =
            (stats[rng.random_range(0..stats.len())], Family::new(kind, order).unwrap());
        let values = all.distribution(stat).unwrap();
        let value = values[rng.random_range(0..values.len())].0;
        let family = narrowed(&all, stat, value..=value);
        let start = random_rank(&mut rng, &family.count().unwrap());
        let trees = family.trees().unwrap().skip(start.clone()).unwrap().limit(3000u32);
        let trees = trees.cache_order(rng.random_range(3..=11)).unwrap();
        let listed = Vec::from_iter(trees.iter());
        assert!(listed.is_sorted_by(|a, b| a > b), "{trees:?}");
        assert_eq!(family.rank(listed.last().unwrap()).unwrap(), start + listed.len() - 1u8);
        assert!(
            listed.iter().step_by(20).all(|tree| Measured::new(tree.weights()).passes(&family))
        );
        for &format in Format::ALL {
            let mut expected = Vec::new();
            listed.iter().for_each(|tree| format.encode(tree, &mut expected).unwrap());
            assert!(written(&trees, format) == expected, "{trees:?} as {format}");
        }
    }
}

#[test]
fn a_visitor_stops_where_it_breaks() {
    let (family, mut seen) = (Family::rooted(128).unwrap(), 0u32);
    let stopped = family.trees().unwrap().try_for_each(|tree| {
        seen += 1;
        if seen == 5000 { Break(tree.to_tree()) } else { Continue(()) }
    });
    assert_eq!((stopped, seen), (Break(family.unrank(4999u32).unwrap()), 5000));
}
