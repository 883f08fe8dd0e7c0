//! Filtered families: against brute force and published counts.

use std::collections::BTreeMap;

use crate::common::families::{
    KINDS, Measured, brute_force, largest_listed, listed, narrowed, random_family, stats,
    weights_of, written,
};
use crate::common::seeded;
use alltrees::{BigUint, Error, Family, Format, Kind, Stat, Tree};
use rand::Rng;

#[test]
fn each_filter_alone_over_every_range() {
    for kind in KINDS {
        for order in 1..=10 {
            let all = Family::new(kind, order).unwrap();
            let ranges =
                (0..=order + 1).flat_map(|low| (low..=order + 1).map(move |high| low..=high));
            let families = ranges.flat_map(|range| {
                Vec::from_iter(stats(kind).map(|stat| narrowed(&all, stat, range.clone())))
            });
            for family in families.chain([all.irreducible()]) {
                let expected = brute_force(&family);
                assert_eq!(weights_of(&family.trees().unwrap()), expected, "{family}");
                assert_eq!(family.count().unwrap(), expected.len().into(), "{family}");
            }
        }
    }
}

#[test]
fn random_combinations_have_the_trees_ranks_and_bytes_of_brute_force() {
    let (mut rng, mut trees_seen) = (seeded(3), 0);
    for round in 0..600 {
        let kind = KINDS[round % 2];
        let order =
            largest_listed(kind) - rng.random_range(0..4usize) * rng.random_range(0..4usize);
        let family = random_family(&mut rng, kind, order, 5);
        let expected = brute_force(&family);
        trees_seen += expected.len();
        let trees = family.trees().unwrap().cache_order(rng.random_range(1..=10)).unwrap();
        assert_eq!(weights_of(&trees), expected, "{family}");
        assert_eq!(written(&trees, Format::Binary), expected.concat(), "{family}");
        assert_eq!(trees.count_by_forming().unwrap(), expected.len().into(), "{family}");

        for (rank, weights) in expected.iter().enumerate().step_by(expected.len() / 7 + 1) {
            let tree = family.unrank(rank).unwrap();
            assert_eq!(tree.weights(), weights, "{family}");
            assert_eq!(family.rank(&tree).unwrap(), rank.into(), "{family}");
            assert_eq!(
                weights_of(&trees.clone().skip(rank).unwrap().limit(99u8)),
                expected[rank..expected.len().min(rank + 99)]
            );
        }
        for outsider in listed(kind, order).filter(|tree| !tree.passes(&family)).step_by(97) {
            let tree = Tree::from_weights(kind, &outsider.weights).unwrap();
            assert!(matches!(family.rank(&tree), Err(Error::NotInFamily)), "{family}");
        }
    }
    assert!(trees_seen > 200_000, "the families were mostly empty");
}

#[test]
fn distributions_are_those_of_brute_force() {
    let mut rng = seeded(4);
    for round in 0..120 {
        let (kind, order) = (KINDS[round % 2], round / 2 % 12 + 1);
        let family = random_family(&mut rng, kind, order, round / 24);
        for stat in stats(kind) {
            let mut expected = BTreeMap::<usize, BigUint>::new();
            for tree in listed(kind, order).filter(|tree| tree.passes(&family)) {
                *expected.entry(tree.stat(stat.name())).or_default() += 1u8;
            }
            assert_eq!(
                family.distribution(stat).unwrap(),
                Vec::from_iter(expected),
                "{family} by {stat:?}"
            );
        }
    }
}

/// From nauty's gentreeg, brute force and OEIS A339829.
#[test]
fn known_counts() -> Result<(), Error> {
    let free = Family::free;
    for (family, count) in [
        (free(28)?.max_degree(4), 617105614u64),
        (free(34)?.max_degree(3), 4790669518),
        (free(40)?.diameter(6..=6)?, 806290796),
        (free(80)?.diameter(4..=4)?, 13848571),
        (free(36)?.diameter(26..=35)?, 141299161),
        (free(34)?.max_degree(3).diameter(8..=12)?, 205345568),
        (free(18)?.irreducible(), 842),
        (free(18)?.leaves(9..=9)?, 28389),
        (free(18)?.max_degree(4).diameter(6..=9)?.leaves(8..)?.independence(11..=11)?, 15769),
        (free(26)?.independence(13..=13)?, 1133602),
        (free(26)?.independence(14..=14)?, 23091910),
        (free(26)?.independence(15..=15)?, 75054840),
        (free(38)?.independence(19..=19)?, 14044428996),
    ] {
        assert_eq!(family.count()?, count.into(), "{family}");
        if count < 30_000_000 {
            assert_eq!(family.trees()?.count_by_forming()?, count.into(), "{family}");
        }
    }
    Ok(())
}

/// Whole families, with the tables and endings that users get. A missing or repeated tree would put the
/// ranks of all later ones out of step.
#[test]
fn families_whose_ends_depend_on_their_first_subtrees_are_whole() -> Result<(), Error> {
    let (free, rooted) = (Family::free, Family::rooted);
    for family in [
        free(44)?.leaves(5..=5)?,
        free(30)?.independence(25..=25)?,
        free(70)?.leaves(65..=65)?,
        free(24)?.diameter(8..=8)?.independence(17..=17)?,
        rooted(22)?.leaves(5..=5)?,
        rooted(30)?.leaves(25..)?,
        rooted(30)?.diameter(25..=25)?,
        rooted(24)?.independence(19..=19)?.leaves(17..=17)?,
        rooted(20)?.height(7..=7)?.independence(13..=13)?.max_degree(5),
    ] {
        let (mut last, mut count) = (vec![u8::MAX], 0u64);
        family.trees()?.for_each(|tree| {
            assert!(tree.weights() < &last[..], "{family}");
            if count.is_multiple_of(9973) {
                assert!(Measured::new(tree.weights()).passes(&family), "{family}");
                assert_eq!(family.rank(&tree).unwrap(), count.into(), "{family}");
            }
            last.splice(.., tree.weights().iter().copied());
            count += 1;
        });
        assert!(count > 100_000 && family.count()? == count.into(), "{family}: {count}");
    }
    Ok(())
}

#[test]
fn narrow_families_of_order_128_are_whole() -> Result<(), Error> {
    let free = Family::free(128)?;
    // A path, the double stars, the spiders of three legs (128 - 1 in three parts), and a path again.
    for (family, count) in [
        (free.max_degree(2), 1u32),
        (free.diameter(3..=3)?, 63),
        (free.leaves(3..=3)?, 1344),
        (free.diameter(127..)?, 1),
        (free.independence(127..)?, 1),
        (Family::rooted(128)?.height(126..)?, 127),
        (free.max_degree(3).diameter(..=10)?, 0),
    ] {
        let trees = weights_of(&family.trees()?);
        assert_eq!((trees.len() as u32, family.count()?), (count, count.into()), "{family}");
        assert!(trees.is_sorted_by(|a, b| a > b));
        assert!(trees.iter().step_by(50).all(|tree| Measured::new(tree).passes(&family)));
    }
    Ok(())
}

#[test]
fn a_family_too_costly_to_count_is_refused_but_still_generated() -> Result<(), Error> {
    let family = Family::free(128)?.max_degree(60).diameter(20..=100)?;
    let Err(refusal @ Error::TooCostly { .. }) = family.count() else { panic!("it was counted") };
    assert!(refusal.to_string().contains("limit of"));
    assert!(matches!(family.trees()?.skip(1u8), Err(Error::TooCostly { .. })));

    let trees = family.trees()?.limit(30_000u32);
    let listed = weights_of(&trees);
    assert!(listed.len() == 30_000 && listed.is_sorted_by(|a, b| a > b));
    assert!(listed.iter().step_by(999).all(|tree| Measured::new(tree).passes(&family)));
    assert!(written(&trees, Format::Binary) == listed.concat());
    Ok(())
}

#[test]
fn backward_ranges_and_the_height_of_free_trees_are_refused() {
    let family = Family::new(Kind::Free, 9).unwrap();
    let (low, high) = (5, 4);
    assert!(matches!(family.leaves(low..=high), Err(Error::Range { filter: "leaves" })));
    assert!(matches!(family.height(..3), Err(Error::NeedsRoot { .. })));
    assert!(matches!(family.distribution(Stat::Height), Err(Error::NeedsRoot { .. })));
}
