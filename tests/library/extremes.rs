//! Several extreme values and all their trees, against sorting every tree's value.

use std::collections::BTreeMap;

use alltrees::{Expression, Family, Function, Kind, QuestionError, Tree, Trees, Value};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::common::asking::{alike, parse};
use crate::common::families::{KINDS, random_family};
use crate::common::{on_threads, seeded};

/// A value, how many trees have it, and one of them.
type Line = (Value, u64, Tree);

/// Sorts trees with their values, the most extreme first, and takes the first `places` different values.
fn plainly(rows: &[(Tree, Value)], is_max: bool, places: usize, all_trees: bool) -> Vec<Line> {
    let mut rows = rows.to_vec();
    rows.sort_by(|(_, left), (_, right)| match (left, right) {
        (Value::Integer(left), Value::Integer(right)) => left.cmp(right),
        _ => left.to_f64().total_cmp(&right.to_f64()),
    });
    if is_max {
        rows.reverse();
    }
    let (mut rest, mut lines) = (&rows[..], Vec::new());
    for _ in 0..places {
        let Some((_, best)) = rest.first() else { break };
        let ties = rest.iter().take_while(|(_, value)| alike(value, best)).count();
        let mut trees = Vec::from_iter(rest.split_off(..ties).unwrap().iter().map(|it| &it.0));
        trees.sort_by(|left, right| right.cmp(left));
        trees.truncate(if all_trees { ties } else { 1 });
        lines.extend(trees.into_iter().map(|tree| (best.clone(), ties as u64, tree.clone())));
    }
    lines
}

fn check(trees: &Trees, [value, per, condition]: [&Expression; 3], top: [usize; 2], all: bool) {
    let per = Some(per).filter(|per| per.to_string() != "0");
    let context = format!("{value:?} {per:?} {condition:?} {top:?} {all} {trees:?}");
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for tree in trees.iter().filter(|tree| condition.holds(tree).unwrap()) {
        let group = per.map(|per| (per.evaluate(&tree).unwrap().to_f64() * 1e6) as i64);
        let value = value.evaluate(&tree).unwrap();
        groups.entry(group).or_default().push((tree, value));
    }
    let found = trees.ask().only(condition).top(value, per, top, all).unwrap();
    assert_eq!(found.len(), if top == [0, 0] { 0 } else { groups.len() }, "{context}");
    for ((_, ends), rows) in found.iter().zip(groups.values()) {
        for (side, end) in ends.iter().enumerate() {
            let lines = plainly(rows, side == 1, top[side], all);
            assert_eq!(end.len(), lines.len(), "{context}");
            for (found, (value, ties, tree)) in end.iter().zip(&lines) {
                let is_alike =
                    alike(&found.value, value) || alike(&Value::Real(found.value.to_f64()), value);
                assert!(is_alike && (found.ties, &found.tree) == (*ties, tree), "{context}");
            }
        }
    }
}

#[test]
fn the_top_values_and_their_trees_are_those_of_a_sorted_list() {
    // Chains of close doubles, in which a better value regroups the others.
    let step = |parents: &[i32]| f64::from(parents.iter().sum::<i32>() % 23);
    let functions = [
        Function::real("chain", move |parents| 1.0 + 0.7e-12 * step(parents)),
        Function::real("tiny", move |parents| {
            1e-18 * step(parents) + (step(parents) / 8.0).floor()
        }),
        Function::real("apart", step),
    ];
    let values = "wiener;diameter;n;-domination;3 ** (30 + wiener % 40);randic;abc;sqrt(leaves);\
        leaves / 3;energy;chain;tiny;apart;maximum_matchings;2 ** (diameter - 5)";
    let values = Vec::from_iter(values.split(';'));
    let mut rng = seeded(22);
    for round in 0..600 {
        let kind = *KINDS.choose(&mut rng).unwrap();
        let order = rng.random_range(1..=if kind == Kind::Free { 13 } else { 10 });
        let trees = random_family(&mut rng, kind, order, 1).trees().unwrap();
        let trees = trees.cache_order(rng.random_range(1..8)).unwrap();
        let [value, per, condition] = [
            values[round % values.len()],
            ["0", "0", "0", "leaves", "diameter / 2", "-radius"].choose(&mut rng).unwrap(),
            ["1", "1", "wiener % 3", "not caterpillar"].choose(&mut rng).unwrap(),
        ]
        .map(|text| Expression::with_functions(text, kind, &functions).unwrap());
        let top = [(); 2].map(|()| *[0, 1, 1, 2, 3, 7, 1000].choose(&mut rng).unwrap());
        let all = rng.random();
        on_threads(1 + round % 3, || check(&trees, [&value, &per, &condition], top, all));
    }
}

#[test]
fn too_many_ties_matter_only_if_they_are_in_the_answer() {
    // The star comes last of the trees with one centroid, after more than a million that tie.
    let questions = Family::free(21).unwrap().trees().unwrap().ask();
    let is_star = parse("diameter == 2", Kind::Free);
    let rows = questions.top(&is_star, None, [0, 1], true).unwrap();
    assert_eq!(rows[0].1[1].len(), 1);
    assert!(matches!(questions.top(&is_star, None, [1, 0], true), Err(QuestionError::TooManyTies)));
}
