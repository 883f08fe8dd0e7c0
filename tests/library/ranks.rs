//! Ranks, shards and samples, at every order.

use std::collections::BTreeMap;

use crate::common::families::{KINDS, Measured, random_family, random_rank, weights_of};
use crate::common::labelled::{canonical_weights, random_tree};
use crate::common::{on_threads, plain, seeded};
use alltrees::{BigUint, Error, Family, Kind, Shard, Tree};
use rand::Rng;

#[test]
fn known_ranks() {
    let family = Family::free(18).unwrap();
    assert_eq!(family.unrank(1000u32).unwrap().to_string(), "18 8 7 6 5 4 2 1 1 7 6 4 2 1 1 1 2 1");
    assert_eq!(
        family.unrank(61933u32).unwrap().to_string(),
        "18 7 4 2 1 1 1 1 5 4 1 1 1 4 3 2 1 1"
    );
    assert!(matches!(family.unrank(123867u32), Err(Error::Rank { .. })));
}

#[test]
fn rank_and_unrank_are_inverse_up_to_order_128() {
    let mut rng = seeded(5);
    for (kind, order) in
        KINDS.into_iter().flat_map(|kind| (1..=128).map(move |order| (kind, order)))
    {
        let family = Family::new(kind, order).unwrap();
        for _ in 0..6 {
            let rank = random_rank(&mut rng, &family.count().unwrap());
            let tree = family.unrank(rank.clone()).unwrap();
            assert_eq!(tree.weights(), canonical_weights(kind, &plain::parents_of(tree.weights())));
            assert_eq!(family.rank(&tree).unwrap(), rank);

            let weights = canonical_weights(kind, &random_tree(&mut rng, order));
            let rank = family.rank(&Tree::from_weights(kind, &weights).unwrap()).unwrap();
            assert_eq!(family.unrank(rank).unwrap().weights(), weights);
        }
    }
}

/// Generating and ranking are separate mechanisms, so each checks the other.
#[test]
fn trees_generated_anywhere_are_canonical_wanted_and_consecutive() {
    let mut rng = seeded(6);
    for round in 0..160 {
        let (kind, filters) = (KINDS[round % 2], round / 2 % 4);
        let order = rng.random_range(16..=[128, 72, 44, 32][filters]);
        let family = random_family(&mut rng, kind, order, filters);
        let count = family.count().unwrap();
        if count == BigUint::ZERO {
            continue;
        }
        let start = random_rank(&mut rng, &count);
        let selection = family.trees().unwrap().skip(start.clone()).unwrap().limit(3000u32);
        let trees: Vec<Tree> = selection.iter().collect();
        assert_eq!(BigUint::from(trees.len()), (count - &start).min(3000u32.into()));
        assert!(trees.is_sorted_by(|a, b| a > b), "{selection:?}");
        for at in [0, rng.random_range(0..trees.len()), trees.len() - 1] {
            let weights = trees[at].weights();
            assert_eq!(weights, canonical_weights(kind, &plain::parents_of(weights)));
            assert!(Measured::new(weights).passes(&family), "{selection:?}");
            assert_eq!(family.rank(&trees[at]).unwrap(), &start + at, "{selection:?}");
        }
    }
}

#[test]
fn any_split_of_a_range_joins_to_the_whole() {
    let mut rng = seeded(7);
    for round in 0..150 {
        let order = rng.random_range(1..=if round % 3 == 0 { 30 } else { 128 });
        let family =
            random_family(&mut rng, KINDS[round % 2], order, if round % 3 == 0 { 2 } else { 0 });
        let start = random_rank(&mut rng, &(family.count().unwrap() + 1u8));
        let range =
            family.trees().unwrap().skip(start).unwrap().limit(rng.random_range(0..2000u32));
        let whole = weights_of(&range);

        let parts = rng.random_range(1..12u32);
        let shard =
            |index| weights_of(&range.clone().shard(&Shard::new(index, parts).unwrap()).unwrap());
        let shards: Vec<_> = (0..parts).map(shard).collect();
        assert_eq!(shards.concat(), whole, "{range:?} in {parts}");
        assert!(shards.iter().all(|shard| shard.len() - whole.len() / parts as usize <= 1));

        let cut = rng.random_range(0..2100u32);
        let halves = [range.clone().limit(cut), range.clone().skip(cut).unwrap()];
        assert_eq!(halves.map(|half| weights_of(&half)).concat(), whole, "{range:?} at {cut}");
    }
}

#[test]
fn shards_may_outnumber_any_machine_word() {
    let family = Family::free(128).unwrap();
    let parts = family.count().unwrap() / 3u8 + 1u8;
    let last = family.trees().unwrap().shard(&Shard::new(&parts - 1u8, parts).unwrap()).unwrap();
    let trees = weights_of(&last);
    let star = [vec![64], vec![1; 63]].concat();
    assert_eq!((trees.len(), &trees[2]), (3, &star.repeat(2)));
}

#[test]
fn a_tree_of_the_other_kind_or_order_has_no_rank() {
    let rank = |family: Result<Family, Error>, kind, weights: &[u8]| {
        family.unwrap().rank(&Tree::from_weights(kind, weights).unwrap())
    };
    assert!(matches!(rank(Family::free(4), Kind::Rooted, &[4, 3, 2, 1]), Err(Error::NotInFamily)));
    assert!(matches!(rank(Family::rooted(4), Kind::Free, &[2, 1, 2, 1]), Err(Error::NotInFamily)));
    assert!(matches!(rank(Family::free(5), Kind::Free, &[2, 1, 2, 1]), Err(Error::NotInFamily)));
}

#[test]
fn samples_are_uniform() {
    // 106 and 75 trees. With 105 degrees of freedom, chi-squared passes 160 once in 2,000 seeds.
    for family in [Family::free(10).unwrap(), Family::free(10).unwrap().max_degree(4)] {
        let (kinds, mut seen) = (family.trees().unwrap().iter().count(), BTreeMap::new());
        for tree in family.samples(8).unwrap().take(200 * kinds) {
            *seen.entry(tree).or_insert(0.0) += 1.0;
        }
        assert!(seen.keys().rev().cloned().eq(family.trees().unwrap()));
        let chi_squared: f64 =
            seen.values().map(|count: &f64| (count - 200.0).powi(2) / 200.0).sum();
        assert!(chi_squared < 160.0, "{chi_squared}");
    }
    assert_eq!(Family::free(10).unwrap().max_degree(1).samples(8).unwrap().next(), None);
}

/// Seed 0 is the all-zero ChaCha20 key, whose stream starts ade0b876 903df1a0 e56a5d40 28bd8653
/// (RFC 8439, A.1). Order 18 has 123,867 trees, so 17 bits of each word are kept.
#[test]
fn a_seed_means_the_same_in_every_release() {
    let family = Family::free(18).unwrap();
    let ranks = family.samples(0).unwrap().take(3).map(|tree| family.rank(&tree).unwrap());
    // The second word gives 0x1f1a0, which is too large.
    assert!(ranks.eq([0xb876u32, 0x5d40, 0x18653].map(BigUint::from)));

    let family = Family::free(100).unwrap();
    let sampled =
        |threads| on_threads(threads, || Vec::from_iter(family.samples(12345).unwrap().take(300)));
    assert_eq!(sampled(1), sampled(5));
    assert_eq!(
        family.rank(&sampled(2)[299]).unwrap().to_string(),
        "94828611837848960908550171760506923365265"
    );
}
