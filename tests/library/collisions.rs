//! Collisions, against a plain grouping of exact values, and against published counts.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use alltrees::{
    CollisionSearch, Collisions, Family, Function, Kind, QuestionError, Shard, Tree, Trees,
};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::common::asking::parse;
use crate::common::families::random_family;
use crate::common::{on_threads, seeded};

const CHROMATIC: &str = "chromatic_symmetric";
const LITTLE: u64 = 9 << 20;

type Answer = ([u64; 4], Vec<(u64, Tree)>);

fn four(counts: Collisions) -> [u64; 4] {
    [counts.trees, counts.distinct, counts.shared, counts.largest]
}

fn search(trees: &Trees, kind: Kind, texts: &[&str], condition: Option<&str>) -> CollisionSearch {
    let plain =
        Vec::from_iter(texts.iter().filter(|&&it| it != CHROMATIC).map(|it| parse(it, kind)));
    let questions = condition.iter().fold(trees.ask(), |it, text| it.only(&parse(text, kind)));
    let search = questions.collisions(&plain);
    if plain.len() < texts.len() { search.chromatic_symmetric() } else { search }
}

fn answer(search: &CollisionSearch) -> Answer {
    let (counts, members) = search.list().unwrap();
    (four(counts), members.map(Result::unwrap).collect())
}

/// Up to order 29, two trees share the chromatic symmetric function only if they are one free tree
/// (Heil and Ji, arXiv:1801.07363).
fn plainly(trees: &Trees, kind: Kind, texts: &[&str], condition: Option<&str>) -> Answer {
    let expressions =
        Vec::from_iter(texts.iter().map(|&it| (it != CHROMATIC).then(|| parse(it, kind))));
    let (condition, mut classes) =
        (parse(condition.unwrap_or("1"), kind), BTreeMap::<_, Vec<_>>::new());
    for tree in trees.iter().filter(|tree| condition.holds(tree).unwrap()) {
        let values = expressions.iter().map(|expression| match expression {
            Some(expression) => expression.evaluate(&tree).unwrap().to_string(),
            None => Tree::from_edges(Kind::Free, &tree.edges()).unwrap().to_string(),
        });
        classes.entry(Vec::from_iter(values)).or_default().push(tree);
    }
    let mut classes = Vec::from_iter(classes.into_values());
    let sizes = || classes.iter().map(|class| class.len() as u64);
    let shared = sizes().filter(|&size| size > 1).sum();
    let counts = [sizes().sum(), classes.len() as u64, shared, sizes().max().unwrap_or(0)];
    classes.retain(|class| class.len() > 1);
    classes.sort_by(|left, right| right[0].cmp(&left[0]));
    let members = (0..)
        .zip(classes)
        .flat_map(|(number, class)| class.into_iter().map(move |it| (number, it)));
    (counts, members.collect())
}

const VALUES: [&str; 19] = [
    CHROMATIC,
    "charpoly",
    "laplacian_poly",
    "independence_poly",
    "domination_poly",
    "subtree_poly",
    "degrees",
    "distances",
    "wiener",
    "leaves",
    "-100000 * zagreb2",
    "3 ** (30 + diameter)",
    "round(randic, 2)",
    "round(1 + wiener * 1e-9, 11)",
    "randic",
    "energy",
    "2 ** (4 - leaves)",
    "degrees if caterpillar else distances",
    "orbits",
];

#[test]
fn random_questions_match_a_plain_grouping_whatever_the_fingerprints() {
    let mut rng = seeded(31);
    for round in 0..120 {
        let kind = [Kind::Free, Kind::Rooted][round % 3 / 2];
        let order = rng.random_range(1..=if kind == Kind::Free { 12 } else { 9 });
        let trees = random_family(&mut rng, kind, order, 1).trees().unwrap();
        let trees = trees.skip(rng.random_range(0..2u8)).unwrap();
        let mut texts = Vec::from_iter(VALUES.choose_multiple(&mut rng, round % 3).copied());
        texts.push(VALUES[round % VALUES.len()]);
        let condition =
            [None, None, Some("leaves % 3"), Some("2 ** (50 + radius) % 7 > 1")][round / 3 % 4];
        let (whole, expected) =
            (search(&trees, kind, &texts, condition), plainly(&trees, kind, &texts, condition));
        let search = [whole.clone(), whole.clone().fingerprint_bits(12), whole.fingerprint_bits(6)];
        let search = search.choose(&mut rng).unwrap();
        let found = on_threads(1 + round % 4, || answer(search));
        assert_eq!(found, expected, "{trees:?} {texts:?} {condition:?}");
        assert_eq!(four(search.count().unwrap()), expected.0, "{trees:?} {texts:?}");
    }
}

#[test]
fn huge_terms_are_compared_exactly() {
    for (order, texts) in
        [(36, ["laplacian_poly"]), (70, ["independence_poly"]), (128, ["charpoly"])]
    {
        let trees =
            Family::free(order).unwrap().trees().unwrap().shard(&"1/3".parse().unwrap()).unwrap();
        let trees = trees.limit(60u8);
        let search = search(&trees, Kind::Free, &texts, None).fingerprint_bits(3);
        assert_eq!(answer(&search), plainly(&trees, Kind::Free, &texts, None));
    }
    let large = Family::free(100).unwrap().trees().unwrap().limit(20_000u32);
    assert_eq!(four(search(&large, Kind::Free, &[CHROMATIC], None).count().unwrap())[1], 20_000);
}

/// OEIS A006610 and A226594.
#[test]
fn cospectral_trees_are_as_many_as_published() {
    let shared = [2, 10, 8, 60, 119, 415, 826, 2470, 5246, 14944, 32347, 84118];
    let distinct = [22, 42, 102, 204, 488, 1078, 2723, 6403, 16479, 40313, 106135, 271295, 724455];
    for (index, distinct) in distinct.into_iter().enumerate() {
        let trees = Family::free(8 + index).unwrap().trees().unwrap();
        let counts = search(&trees, Kind::Free, &["charpoly"], None).count().unwrap();
        assert_eq!(counts.distinct, distinct);
        assert!(shared.get(index).is_none_or(|&shared| shared == counts.shared), "{counts:?}");
    }
}

/// These are too many for the first try, so they are screened.
#[test]
fn twelve_bit_fingerprints_change_no_answer() {
    for (order, texts) in
        [(17, &["charpoly"][..]), (16, &["subtrees", "wiener"]), (16, &["distances"])]
    {
        let search =
            search(&Family::free(order).unwrap().trees().unwrap(), Kind::Free, texts, None);
        assert!(answer(&search) == answer(&search.clone().fingerprint_bits(12)), "{texts:?}");
    }
    let stanley =
        search(&Family::free(13).unwrap().trees().unwrap(), Kind::Free, &[CHROMATIC], None);
    assert_eq!(four(stanley.fingerprint_bits(12).count().unwrap()), [1301, 1301, 0, 1]);
}

#[test]
fn little_memory_and_shards_change_no_answer_and_progress_adds_up() {
    let family = Family::free(19).unwrap();
    for texts in [
        &["charpoly"][..],
        &[CHROMATIC],
        &["subtrees", "wiener"],
        &["wiener", "zagreb2"],
        &["leaves"],
    ] {
        let done = Arc::new(AtomicU64::new(0));
        let counter = done.clone();
        let trees =
            family.trees().unwrap().on_progress(move |trees| _ = counter.fetch_add(trees, Relaxed));
        let search = search(&trees, Kind::Free, texts, None);
        let tight = answer(&search.clone().memory(LITTLE));
        assert_eq!(done.load(Relaxed), 317_955);
        assert!(tight == answer(&search), "{texts:?}");
        let part = |index: u8| {
            four(search.clone().shard(&Shard::new(index, 3u8).unwrap()).count().unwrap())
        };
        let join =
            |a: [u64; 4], b: [u64; 4]| [a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3].max(b[3])];
        assert_eq!((0..3).map(part).reduce(join), Some(tight.0), "{texts:?}");
    }
}

/// Its fingerprint alone would fill any bucket.
#[test]
fn one_value_of_most_trees_among_many_others_is_counted() {
    let number = |parents: &[i32]| match parents[parents.len() - 1] {
        1 => 0,
        _ => parents
            .iter()
            .zip(1..)
            .fold(0i64, |sum, (&parent, base)| sum * base + i64::from(parent) - 1),
    };
    let functions = [Function::integer("number", number)];
    let expression =
        alltrees::Expression::with_functions("number", Kind::Rooted, &functions).unwrap();
    let counts = Family::rooted(16)
        .unwrap()
        .trees()
        .unwrap()
        .ask()
        .collisions(&[expression])
        .memory(LITTLE)
        .count();
    // OEIS A000081: a tree with a leaf on its root is one of order 15 with a vertex more.
    assert_eq!(four(counts.unwrap()), [235_381, 235_381 - 87_811 + 1, 87_811, 87_811]);
}

#[test]
fn what_cannot_be_compared_is_refused() {
    let trees = Family::free(9).unwrap().trees().unwrap();
    let error = |text, memory| {
        search(&trees, Kind::Free, &[text], None).memory(memory).count().unwrap_err()
    };
    assert!(matches!(error("1 // (diameter - 2)", LITTLE), QuestionError::NoValue { .. }));
    assert!(matches!(error("leaves", 1 << 20), QuestionError::Memory));
}

/// Such a function moves trees between the passes, so that some are counted twice or never.
#[test]
fn a_function_that_changes_its_mind_is_noticed() {
    let calls = AtomicU64::new(0);
    let functions = [Function::integer("fickle", move |_| calls.fetch_add(1, Relaxed) as i64)];
    let fickle = alltrees::Expression::with_functions("fickle", Kind::Free, &functions).unwrap();
    let counts = Family::free(20)
        .unwrap()
        .trees()
        .unwrap()
        .ask()
        .collisions(&[fickle])
        .memory(LITTLE)
        .count();
    assert!(matches!(counts, Err(QuestionError::Miscount { .. })), "{counts:?}");
}
