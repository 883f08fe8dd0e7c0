//! The folds of local terms, weighted distances and symmetry, against the plain evaluator.

use alltrees::{Expression, Family, Kind, Trees};
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use crate::common::asking::{parse, table};
use crate::common::seeded;

/// Whole small families, and stretches from all over large and narrow ones.
fn stretches(kind: Kind, length: u32) -> Vec<Trees> {
    let family = |order| Family::new(kind, order).unwrap();
    let large = [
        family(24),
        family(32),
        family(40).max_degree(3),
        family(64).diameter(4..=5).unwrap(),
        family(128),
    ];
    let within = |family: Family| {
        [0u8, 3, 7, 9].map(|tenth| {
            let start = family.count().unwrap() * (10 * tenth + 9) / 100u8;
            family.trees().unwrap().skip(start).unwrap().limit(length)
        })
    };
    (1..=9)
        .map(|order| family(order).trees().unwrap())
        .chain(large.into_iter().flat_map(within))
        .collect()
}

#[track_caller]
fn assert_column_is_plain(expression: &Expression, trees: &Trees) {
    let (rows, error) = table(&trees.ask(), std::slice::from_ref(expression));
    let plain = Vec::from_iter(
        trees.iter().map_while(|tree| Some((tree.clone(), vec![expression.evaluate(&tree).ok()?]))),
    );
    assert!(rows == plain, "{expression}: {trees:?}");
    assert_eq!(
        error.is_none(),
        trees.count().unwrap() == plain.len().into(),
        "{expression}: {trees:?}"
    );
}

fn local_term(depth: usize, rng: &mut ChaCha8Rng) -> String {
    let forms: &[&str] = match depth {
        0 => &["d", "d == K", "d > K", "d % 2", "min(d, K)", "2 - d", "1"],
        _ => &[
            "neighbours(A) >= K",
            "neighbours(A) == K",
            "neighbours(A)",
            "(A) + (B)",
            "(A) * (B) > K",
            "(A) and (B)",
            "(A) - (B)",
            "min(neighbours(A), K)",
            "(A) if (B) else K",
            "6 // (neighbours(A) - K)",
            "d + neighbours(A) < n // 3",
        ],
    };
    let form = forms.choose(rng).unwrap().replace('K', &rng.random_range(1..4).to_string());
    match depth {
        0 => form,
        _ => form
            .replace('A', &local_term(depth - 1, rng))
            .replace('B', &local_term(rng.random_range(0..depth), rng)),
    }
}

fn local_aggregate(rng: &mut ChaCha8Rng) -> Expression {
    let (how, depth) = (["sum", "sum", "max", "min"].choose(rng).unwrap(), rng.random_range(1..=2));
    let condition =
        if rng.random_bool(0.2) { format!(", {}", local_term(1, rng)) } else { String::new() };
    parse(&format!("{how}_vertices({}{condition})", local_term(depth, rng)), Kind::Free)
}

#[test]
fn random_local_terms_have_their_plain_values() {
    let (mut rng, stretches) = (seeded(31), stretches(Kind::Free, 60));
    for _ in 0..150 {
        let expression = local_aggregate(&mut rng);
        stretches
            .choose_multiple(&mut rng, 5)
            .for_each(|trees| assert_column_is_plain(&expression, trees));
    }
}

#[test]
fn random_local_terms_are_calculated_as_they_are_enumerated() {
    let (mut rng, mut calculated) = (seeded(32), 0);
    let families = [
        Family::free(2),
        Family::free(12),
        Family::rooted(9),
        Family::free(50).unwrap().diameter(47..),
        Family::free(40).unwrap().leaves(37..),
    ];
    let families = families.map(|family| family.unwrap().trees().unwrap().ask());
    for _ in 0..200 {
        let (expression, questions) =
            ([local_aggregate(&mut rng)], families.choose(&mut rng).unwrap());
        if let Ok(rows) = questions.calculate(&expression) {
            let enumerated =
                questions.tally(&expression).unwrap().map(|(values, trees)| (values, trees.into()));
            assert!(rows.eq(enumerated), "{}: {questions:?}", expression[0]);
            calculated += 1;
        }
    }
    assert!(calculated > 130, "{calculated}");
}

#[test]
fn sums_in_depths_and_sizes_are_calculated_as_they_are_enumerated() {
    let families = [
        Family::rooted(1),
        Family::rooted(11),
        Family::rooted(45).unwrap().height(42..),
        Family::rooted(30).unwrap().height(..=2),
    ];
    for questions in families.map(|family| family.unwrap().trees().unwrap().ask()) {
        for term in [
            "depth * depth",
            "depth, children == 0",
            "size * (d - children)",
            "children > 2",
            "(depth + size) % 3 * d",
        ] {
            let expression = [parse(&format!("sum_vertices({term})"), Kind::Rooted)];
            let enumerated =
                questions.tally(&expression).unwrap().map(|(values, trees)| (values, trees.into()));
            assert!(
                questions.calculate(&expression).unwrap().eq(enumerated),
                "{term}: {questions:?}"
            );
        }
    }
}

#[test]
fn weighted_distances_and_eccentricities_have_their_plain_values() {
    for text in [
        "terminal_wiener",
        "sum_pairs(du * dist * dv)",
        "sum_pairs(dist * du + dv * dist)",
        "sum_pairs(-2 * dist, du > 1)",
        "sum_pairs(dist * (dv - du))",
        "sum_pairs(dist // du)",
        "eccentric_connectivity",
        "sum_vertices(eccentricity, d == 1)",
        "sum_vertices((3 - d * d) * eccentricity)",
        "sum_vertices(eccentricity * (6 // (d - 3)))",
        "distinct_vertices(transmission)",
    ] {
        stretches(Kind::Free, 12)
            .iter()
            .for_each(|trees| assert_column_is_plain(&parse(text, Kind::Free), trees));
    }
}

#[test]
fn cached_symmetry_is_that_of_whole_trees() {
    for kind in [Kind::Free, Kind::Rooted] {
        // Tables are only as long as the work is worth. Every tree with two equal halves is at the end of a family.
        let whole = Family::new(kind, if kind == Kind::Free { 18 } else { 14 }).unwrap();
        let filtered = [whole.max_degree(3), whole.leaves(7..=9).unwrap(), whole]
            .map(|it| it.trees().unwrap());
        for trees in stretches(kind, 3000).into_iter().chain(filtered) {
            assert_column_is_plain(&parse("automorphisms", kind), &trees.cache_order(8).unwrap());
        }
    }
}
