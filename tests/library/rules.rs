//! Sets and labellings by a rule, against trying every labelling, and against published values.

use std::time::{Duration, Instant};

use alltrees::{
    BigInt, Expression, Family, Fault, Function, Kind, QuestionError, Tree, Trees, Value,
};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::common::asking::{parse, table};
use crate::common::families::{KINDS, random_family, random_rank};
use crate::common::{labelled, plain, seeded};

const READINGS: [&str; 6] =
    ["smallest", "largest", "number", "number_smallest", "number_largest", "by_size"];
const DOMINATING: &str = "sets(x or neighbours(x) >= 1)";
const SIGNED: &str = "labellings([-1, 1], x + neighbours(x) >= 1)";

/// A vertex of a labelled tree.
struct Vertex {
    n: i64,
    x: i64,
    d: i64,
    neighbours: Vec<Vertex>,
}

/// Part of a rule: its text, and what that means.
type Part = (String, Box<dyn Fn(&Vertex) -> i64>);

/// An expression in one vertex's `x` and `d`.
fn random_term(rng: &mut impl Rng) -> Part {
    type Meaning = fn(&Vertex) -> i64;
    let terms: [(&str, Meaning); 12] = [
        ("x", |v| v.x),
        ("x", |v| v.x),
        ("x", |v| v.x),
        ("1", |_| 1),
        ("(not x)", |v| (v.x == 0).into()),
        ("(x == 1)", |v| (v.x == 1).into()),
        ("(x > 0)", |v| (v.x > 0).into()),
        ("(2 * x - 1)", |v| 2 * v.x - 1),
        ("(d == 1)", |v| (v.d == 1).into()),
        ("(x and d > 2)", |v| (v.x != 0 && v.d > 2).into()),
        ("(x * d)", |v| v.x * v.d),
        ("(x + n % 2)", |v| v.x + v.n % 2),
    ];
    let (text, meaning) = *terms.choose(rng).unwrap();
    (text.into(), Box::new(meaning))
}

fn random_number(rng: &mut impl Rng, has_neighbours: bool) -> Part {
    let (text, term) = random_term(rng);
    match rng.random_range(0..8) {
        0 => ("d".into(), Box::new(|v| v.d)),
        1..6 if has_neighbours => {
            (format!("neighbours({text})"), Box::new(move |v| v.neighbours.iter().map(&term).sum()))
        }
        _ => (text, term),
    }
}

fn random_rule(rng: &mut impl Rng, has_neighbours: bool, depth: usize) -> Part {
    let mut part = || match depth {
        0 => random_number(rng, has_neighbours),
        _ => random_rule(rng, has_neighbours, depth - 1),
    };
    let ((a, left), (b, right)) = (part(), part());
    let k = rng.random_range(-1..4);
    match (depth, rng.random_range(0..8)) {
        (0, 0) => (a, left),
        (0, 1) => (format!("({a} >= {k})"), Box::new(move |v| (left(v) >= k).into())),
        (0, 2) => (format!("({k} >= {a})"), Box::new(move |v| (k >= left(v)).into())),
        (0, 3) => (format!("({a} != {k})"), Box::new(move |v| (left(v) != k).into())),
        (0, 4) => (format!("({a} % 2)"), Box::new(move |v| left(v).rem_euclid(2))),
        (0, 5) => {
            (format!("({a} >= {b} / 2)"), Box::new(move |v| (2 * left(v) >= right(v)).into()))
        }
        (0, 6) => {
            (format!("({a} + {b} > {k})"), Box::new(move |v| (left(v) + right(v) > k).into()))
        }
        (0, _) => {
            let chosen = move |v: &Vertex| if v.x == 0 { right(v) } else { left(v) };
            (format!("(({a} if x else {b}) <= {k})"), Box::new(move |v| (chosen(v) <= k).into()))
        }
        (_, 0..2) => (a, left),
        (_, 2..4) => {
            (format!("({a} and {b})"), Box::new(move |v| if left(v) == 0 { 0 } else { right(v) }))
        }
        _ => (
            format!("({a} or {b})"),
            Box::new(move |v| if left(v) == 0 { right(v) } else { left(v) }),
        ),
    }
}

struct Collection {
    text: String,
    /// `None` for sets of edges.
    labels: Option<&'static [i64]>,
    rule: Part,
    size: Option<Part>,
    modifiers: Vec<&'static str>,
}

impl Collection {
    fn random(rng: &mut impl Rng) -> Self {
        let lists: [&[i64]; 8] =
            [&[0, 1], &[0, 1], &[0, 1], &[1, 0], &[0, 1, 2], &[1, -1], &[2, -1, 0], &[3]];
        let labels = rng.random_ratio(5, 6).then(|| *lists.choose(rng).unwrap());
        let rule = random_rule(rng, labels.is_some(), 1);
        let size = labels.filter(|_| rng.random_ratio(1, 3)).map(|_| random_term(rng));
        let arguments =
            rule.0.clone() + &size.as_ref().map_or(String::new(), |it| format!(", {}", it.0));
        let plain = match labels {
            None => format!("edge_sets({arguments})"),
            Some([0, 1]) => format!("sets({arguments})"),
            Some(labels) => format!("labellings({labels:?}, {arguments})"),
        };
        let modifiers = Vec::from_iter(
            (0..rng.random_range(0..3))
                .map(|_| *["minimal", "maximal", "nonempty"].choose(rng).unwrap()),
        );
        let text = modifiers.iter().fold(plain, |inner, modifier| format!("{modifier}({inner})"));
        Self { text, labels, rule, size, modifiers }
    }

    /// The size of each member, from trying every labelling.
    fn sizes(&self, tree: &Tree) -> Vec<i64> {
        let parents = plain::parents_of(tree.weights());
        let (next, edges) = (labelled::neighbours(&parents), labelled::edges_of(&parents));
        let places = if self.labels.is_some() { next.len() } else { edges.len() };
        let labellings = (0..places).fold(vec![Vec::new()], |starts: Vec<Vec<i64>>, _| {
            let labels = self.labels.unwrap_or(&[0, 1]);
            starts
                .iter()
                .flat_map(|start| labels.iter().map(|&x| [&start[..], &[x]].concat()))
                .collect()
        });
        let vertices = |labelling: &[i64]| {
            let x = |v: usize| match self.labels {
                Some(_) => labelling[v],
                None => edges
                    .iter()
                    .zip(labelling)
                    .filter(|(e, _)| e.0 == v || e.1 == v)
                    .map(|it| it.1)
                    .sum(),
            };
            let alone = |v: usize| Vertex {
                n: next.len() as i64,
                x: x(v),
                d: next[v].len() as i64,
                neighbours: Vec::new(),
            };
            Vec::from_iter((0..next.len()).map(|v| Vertex {
                neighbours: next[v].iter().map(|&u| alone(u)).collect(),
                ..alone(v)
            }))
        };
        let mut members = labellings;
        members.retain(|labelling| vertices(labelling).iter().all(|v| self.rule.1(v) != 0));
        for &modifier in &self.modifiers {
            let is_below =
                |a: &Vec<i64>, b: &Vec<i64>| a != b && a.iter().zip(b).all(|(a, b)| a <= b);
            let others = members.clone();
            members.retain(|member| match modifier {
                "minimal" => !others.iter().any(|other| is_below(other, member)),
                "maximal" => !others.iter().any(|other| is_below(member, other)),
                _ => member.iter().any(|&label| label != 0),
            });
        }
        let size = |member: &Vec<i64>| match &self.size {
            Some(size) => vertices(member).iter().map(&size.1).sum(),
            None => member.iter().sum::<i64>(),
        };
        members.iter().map(size).collect()
    }

    fn readings(&self) -> &'static [&'static str] {
        let has_negative = self.labels.is_some_and(|labels| labels.contains(&-1))
            || self.size.as_ref().is_some_and(|size| size.0.contains('-'));
        &READINGS[..if has_negative { 5 } else { 6 }]
    }
}

fn read(reading: &str, sizes: &[i64]) -> Result<Value, Fault> {
    let (least, most) = (sizes.iter().min().copied(), sizes.iter().max().copied());
    let count = |size| BigInt::from(sizes.iter().filter(|&&it| Some(it) == size).count());
    Ok(Value::Integer(match reading {
        "smallest" => least.ok_or(Fault::EmptyCollection)?.into(),
        "largest" => most.ok_or(Fault::EmptyCollection)?.into(),
        "number" => sizes.len().into(),
        "number_smallest" => count(least),
        "number_largest" => count(most),
        _ => return Ok(Value::Sequence((0..=most.unwrap_or(-1)).map(Some).map(count).collect())),
    }))
}

fn free(order: usize) -> Trees {
    Family::free(order).unwrap().trees().unwrap()
}

/// Checks that columns give each tree the value that it has alone. Returns `false` if a limit is passed.
fn check_columns(trees: &Trees, kind: Kind, reading: &str, collection: &str) -> bool {
    let has_value = if ["smallest", "largest"].contains(&reading) {
        parse(&format!("number({collection})"), kind)
    } else {
        parse("True", kind)
    };
    let expression = parse(&format!("{reading}({collection})"), kind);
    let (found, error) = table(&trees.ask().only(&has_value), std::slice::from_ref(&expression));
    if matches!(&error, Some(QuestionError::Mistake(it)) if it.to_string().contains("past the limit"))
    {
        return false;
    }
    let alone = trees
        .iter()
        .filter_map(|tree| Some((tree.clone(), vec![expression.evaluate(&tree).ok()?])));
    assert!(error.is_none() && found.into_iter().eq(alone), "{expression} {trees:?} {error:?}");
    true
}

#[test]
fn random_rules_agree_with_trying_every_labelling() {
    let (mut rng, mut with_members, mut refused) = (seeded(71), 0, 0);
    'rules: for _ in 0..150 {
        let collection = Collection::random(&mut rng);
        let written = |reading| parse(&format!("{reading}({})", collection.text), Kind::Free);
        let expressions = Vec::from_iter(collection.readings().iter().map(written));
        let largest = if collection.labels.is_some_and(|labels| labels.len() > 2) { 5 } else { 7 };
        let orders = [1, 2, rng.random_range(3..largest), largest];
        for tree in orders.into_iter().flat_map(|order| free(order).iter()) {
            let sizes = collection.sizes(&tree);
            with_members += usize::from(sizes.len() > 1);
            for (reading, expression) in collection.readings().iter().zip(&expressions) {
                match expression.evaluate(&tree) {
                    Err(Fault::RuleTooLarge) => {
                        refused += 1;
                        continue 'rules;
                    }
                    value => assert_eq!(value, read(reading, &sizes), "{expression} of {tree}"),
                }
            }
        }
    }
    assert!(with_members > 400 && refused < 15, "{with_members} {refused}");
}

#[test]
fn columns_agree_with_single_trees_anywhere_in_any_family() {
    let (mut rng, mut checked) = (seeded(72), 0);
    for round in 0..80 {
        let (kind, collection) = (KINDS[round % 2], Collection::random(&mut rng));
        let order = rng.random_range(1..22);
        let family = random_family(&mut rng, kind, order, 2);
        let start = random_rank(&mut rng, &(family.count().unwrap() + 1u8));
        let trees = family.trees().unwrap().skip(start).unwrap().limit(150u8);
        let trees = trees.cache_order(rng.random_range(2..9)).unwrap();
        let reading = collection.readings().choose(&mut rng).unwrap();
        checked += usize::from(check_columns(&trees, kind, reading, &collection.text));
    }
    assert!(checked > 65, "{checked}");
}

#[test]
fn large_values_are_exact() {
    let mut rng = seeded(73);
    let collections = [
        "labellings([0, 1, 2], x > 0 or neighbours(x == 2) >= 1)",
        "labellings([0, 1, 2, 3], neighbours(x == 3) <= 2, x // 3)",
        "sets(x or neighbours(x) >= 1, 2 * x + 1)",
        "maximal(edge_sets(x <= 2))",
    ];
    // Counts pass 32 bits and then 52 at these orders, and the degrees of the polynomials pass 255.
    for order in [15, 17, 20, 27, 32, 36, 55, 128] {
        let family = Family::free(order).unwrap();
        let start = random_rank(&mut rng, &family.count().unwrap());
        let trees =
            family.trees().unwrap().skip(start).unwrap().limit(if order < 50 { 40u8 } else { 4 });
        for (collection, reading) in
            collections.iter().flat_map(|it| READINGS.map(|reading| (it, reading)))
        {
            assert!(check_columns(&trees, Kind::Free, reading, collection));
        }
    }
    // A tree has 3 * 2^(n - 1) colourings with three colours.
    let colourings = "labellings([0, 1, 2], not (neighbours(x == 0) if x == 0 else \
        neighbours(x == 1) if x == 1 else neighbours(x == 2)))";
    for order in [51, 52, 53, 128] {
        let text =
            format!("number({colourings}) == 3 * 2 ** (n - 1) == sum(by_size({colourings}))");
        assert_eq!(
            free(order).limit(5u8).ask().only(&parse(&text, Kind::Free)).count().unwrap(),
            5
        );
    }
}

#[test]
fn rules_that_count_without_bound_work_at_any_order() {
    let path = |order| {
        Tree::from_edges(Kind::Free, &Vec::from_iter((1..order).map(|v| (v - 1, v)))).unwrap()
    };
    let star =
        |order| Tree::from_edges(Kind::Free, &Vec::from_iter((1..order).map(|v| (0, v)))).unwrap();
    let signed = parse(&format!("smallest({SIGNED})"), Kind::Free);
    // Each vertex outside has half its neighbours inside: the centre of a star will do.
    let majority = parse("smallest(sets(x or 2 * neighbours(x) >= d))", Kind::Free);
    for order in [5usize, 26, 63, 128] {
        // In a path, the two vertices at each end have +1, and at most one in three of the others has -1.
        let wanted = order - 2 * ((order - 2) / 3);
        assert_eq!(signed.evaluate(&path(order)), Ok(Value::Integer(wanted.into())));
        assert_eq!(signed.evaluate(&star(order)), Ok(Value::Integer(order.into())));
        assert_eq!(majority.evaluate(&path(order)), Ok(Value::Integer(order.div_ceil(3).into())));
        assert_eq!(majority.evaluate(&star(order)), Ok(Value::Integer(1.into())));
    }
    let trees = free(26).skip(100_000_000u32).unwrap().limit(100u8);
    assert!(check_columns(&trees, Kind::Free, "number_smallest", SIGNED));
    assert!(check_columns(&trees, Kind::Free, "largest", &format!("minimal({SIGNED})")));
}

#[test]
fn the_examples_have_their_values() {
    let tree = Tree::from_edges(Kind::Free, &[(0, 1), (1, 2), (0, 3), (3, 4), (3, 5)]).unwrap();
    assert_eq!(tree.to_string(), "3 2 1 3 1 1");
    for (text, value) in [
        ("smallest(sets(x or neighbours(x) >= 1))", "2"),
        ("number(minimal(sets(x or neighbours(x) >= 1)))", "4"),
        ("smallest(labellings([0, 1, 2], x > 0 or neighbours(x == 2) >= 1))", "4"),
        ("smallest(labelings([-1, 1], x + neighbors(x) >= 1))", "4"),
        ("number_largest(sets(not x or neighbours(x) <= 1))", "5"),
        ("n - largest(edge_sets(x <= 2))", "2"),
        ("by_size(edge_sets(x <= 1))", "1,5,5"),
        ("smallest(sets(x or neighbours(x) / d >= 0.5))", "2"),
    ] {
        assert_eq!(parse(text, Kind::Free).evaluate(&tree).unwrap().to_string(), value, "{text}");
    }
}

#[test]
fn published_values_come_out() {
    let most = |order, text| {
        free(order).ask().extremes(&parse(text, Kind::Free)).unwrap().unwrap()[1].value.to_f64()
            as u64
    };
    // By trying every set. Rote's bound, in arXiv:1903.04517, is 95^(n/13).
    let minimal = [1, 2, 2, 4, 4, 8, 9, 16, 19, 32, 41, 64, 85];
    assert!((1..=13).map(|order| most(order, "minimal_dominating_sets")).eq(minimal));
    // Both are in arXiv:1911.08154.
    for order in [9, 15, 19] {
        assert_eq!(most(order, "maximum_independent_sets"), 1 << ((order - 3) / 2));
    }
    for third in 1..=6 {
        let sets = most(3 * third as usize, "number_largest(sets(not x or neighbours(x) <= 1))");
        assert_eq!(sets, 3u64.pow(third - 1) + u64::from(third) + 1);
    }
    // OEIS A333347.
    assert_eq!(most(20, "number_largest(edge_sets(x <= 1))"), 571);
}

#[test]
fn collisions_of_a_rule_are_those_of_the_built_in_polynomial() {
    for (name, collection) in
        [("domination_poly", DOMINATING), ("matching_poly", "edge_sets(x <= 1)")]
    {
        let answer = |text: &str| {
            let search = free(13).ask().collisions(&[parse(text, Kind::Free)]);
            let (counts, members) = search.shard(&"1/3".parse().unwrap()).list().unwrap();
            (counts.trees, counts.distinct, Vec::from_iter(members.map(Result::unwrap)))
        };
        let built_in = answer(name);
        assert!(!built_in.2.is_empty() && answer(&format!("by_size({collection})")) == built_in);
    }
}

#[test]
fn a_missing_value_is_a_fault_only_where_it_is_needed() {
    let tally = |order, text: &str| match free(order).ask().tally(&[parse(text, Kind::Free)]) {
        Ok(rows) => Ok(rows.count()),
        Err(QuestionError::NoValue { fault, .. }) => Err(fault),
        Err(other) => panic!("{other}"),
    };
    let perfect = "edge_sets(x == 1)";
    assert_eq!(tally(8, &format!("largest({perfect})")), Err(Fault::EmptyCollection));
    assert_eq!(tally(8, &format!("number({perfect}) and largest({perfect})")), Ok(2));
    for reading in READINGS {
        let has_none = ["smallest", "largest"].contains(&reading);
        let wanted = if has_none { Err(Fault::EmptyCollection) } else { Ok(1) };
        assert_eq!(tally(9, &format!("{reading}(sets(False))")), wanted);
        assert_eq!(tally(9, &format!("{reading}(sets(1 / x))")), Err(Fault::DivisionByZero));
    }
    assert_eq!(tally(9, "n == 9 or len(by_size(sets(1 / x)))"), Ok(1));
    assert_eq!(tally(1, "number(sets(x / d))"), Err(Fault::DivisionByZero));
    assert_eq!(tally(1, "number(sets(neighbours(x // d) == 0))"), Ok(1));
}

#[test]
fn mistakes_are_placed_and_named() {
    let labels = format!("{:?}", Vec::from_iter(0..17));
    let many = Vec::from_iter((0..33).map(|k| format!("number(sets(x < {k}))"))).join(" + ");
    for (text, place, cause) in [
        ("1 + sets(x)", "sets(x)", "needs a reading"),
        ("minimal(sets(x))", "minimal(sets(x))", "needs a reading"),
        ("smallest(domination)", "domination", "a collection is needed"),
        ("smallest(minimal(number(sets(x))))", "number(sets(x))", "a collection is needed"),
        ("number(sets(x), 2)", "number(sets(x), 2)", "write number(C)"),
        ("number(sets())", "sets()", "write sets(RULE)"),
        ("number(edge_sets(x, 2))", "edge_sets(x, 2)", "write edge_sets(RULE)"),
        ("number(sets(x or leaves))", "leaves", "only x, d and n"),
        ("number(sets(number(sets(x))))", "number(sets(x))", "inside sets there are only"),
        ("number(edge_sets(neighbours(x)))", "neighbours(x)", "edge_sets has no neighbours"),
        ("number(sets(neighbours(1 + neighbours(x))))", "neighbours(x)", "but not neighbours"),
        ("number(sets(x, neighbours(x)))", "neighbours(x)", "but not neighbours"),
        ("number(sets(neighbours(x / 2)))", "x / 2", "is an integer"),
        ("number(sets(x, x / 2))", "x / 2", "is an integer"),
        ("number(labellings([], x))", "[]", "at least one"),
        ("number(labellings(3, x))", "3", "a list"),
        (&format!("number(labellings({labels}, x))"), &labels, "limit of 16"),
        ("number(labellings([0, n], x))", "n", "fixed integer"),
        ("number(labellings([0, 10 ** 6], x))", "10 ** 6", "fixed integer"),
        ("number(labellings([1, 2 - 1], x))", "2 - 1", "twice"),
        ("by_size(labellings([-1, 1], x))", "[-1, 1]", "not negative"),
        (
            "number(minimal(minimal(minimal(minimal(maximal(sets(x)))))))",
            "maximal(sets(x))",
            "limit of 4",
        ),
        (&many, "number(sets(x < 32))", "limit of 32"),
    ] {
        let mistake = Expression::parse(text, Kind::Free).unwrap_err();
        assert!(
            &text[mistake.place()] == place && mistake.to_string().contains(cause),
            "{mistake:?}"
        );
    }
}

#[test]
fn limits_that_depend_on_the_order_are_refused_before_any_work() {
    let all = "neighbours(x == 1) * neighbours(x == 2) > neighbours(x == 3) * neighbours(x == 4)";
    for (reading, cause) in [
        (&format!("number(labellings([0, 1, 2, 3, 4], {all}))")[..], "limit of work"),
        ("number(sets(neighbours(x) ** 2 % 97 < d))", "limit of 2000 cases"),
        ("number(labellings([1, 2], neighbours(x * d) > 3))", "limit of 128"),
        ("smallest(sets(x, 10 ** d))", "limit of 100000"),
        ("by_size(sets(x, 2 - d))", "from 0 to 128"),
    ] {
        let (expression, start) =
            (parse(&format!("n and {reading} == {reading}"), Kind::Free), Instant::now());
        let Err(QuestionError::Mistake(mistake)) = free(128).ask().only(&expression).count() else {
            panic!("{reading}")
        };
        assert!(
            &mistake.text()[mistake.place()] == reading && mistake.to_string().contains(cause),
            "{mistake:?}"
        );
        // The promise is two seconds, in a release build on an idle machine.
        assert!(start.elapsed() < Duration::from_secs(20));
        assert_eq!(
            expression.evaluate(&free(128).iter().next().unwrap()),
            Err(Fault::RuleTooLarge)
        );
    }
}

#[test]
fn a_users_function_hides_a_new_name_only_without_brackets() {
    let functions = [Function::integer("number", |_| 7), Function::integer("packing", |_| 100)];
    let expression =
        Expression::with_functions("packing + number * number(sets(True))", Kind::Free, &functions);
    let tree = free(3).iter().next().unwrap();
    assert_eq!(expression.unwrap().evaluate(&tree), Ok(Value::Integer(156.into())));
}

#[test]
fn random_rules_are_tallied_alike_by_calculation() {
    let (mut rng, mut answered) = (seeded(23), 0);
    for round in 0..900 {
        let (kind, collection) = (KINDS[round % 2], Collection::random(&mut rng));
        let order = rng.random_range(1..=if kind == Kind::Free { 13 } else { 10 });
        let questions = random_family(&mut rng, kind, order, 1).trees().unwrap().ask();
        // Best sizes get the most rounds, since they forget cases.
        let reading = READINGS[[0, 1, 0, 1, 2, 3, 4][round % 7]];
        let text = format!("{reading}({})", collection.text);
        let Ok(expression) = Expression::parse(&text, kind).map(|it| [it]) else { continue };
        match (questions.calculate(&expression), questions.tally(&expression)) {
            (Ok(calculated), Ok(enumerated)) => {
                let enumerated = enumerated.map(|(values, trees)| (values, trees.into()));
                assert!(calculated.eq(enumerated), "{text} {questions:?}");
                answered += 1;
            }
            (Ok(_), Err(error)) => panic!("{text} {questions:?}: {error}"),
            (Err(error), Ok(_)) => {
                assert!(error.to_string().contains("tree by tree"), "{text}: {error}")
            }
            (Err(_), Err(_)) => {}
        }
    }
    assert!(answered > 400, "{answered}");
}

#[test]
fn a_rule_has_as_few_cases_as_it_needs() {
    let cases = |text: &str, order| alltrees::internal::rule_cases(text, order).unwrap().unwrap();
    #[rustfmt::skip]
    let rules = [
        ("sets(x or neighbours(x) >= 1)", 3, Some(("minimal", 6))),
        ("labellings([0, 1, 2], x > 0 or neighbours(x == 2) >= 1)", 3, Some(("minimal", 6))),
        ("sets(not x or neighbours(x) <= 1)", 3, Some(("maximal", 6))),
        ("sets(x + neighbours(x) <= 1)", 3, Some(("maximal", 6))),
        ("sets(neighbours(x) >= 1)", 4, Some(("minimal", 9))),
        ("sets(x or neighbours(x) >= 2)", 4, Some(("minimal", 9))),
        ("sets(x or neighbours(x) >= 1 and neighbours(not x) >= 1)", 7, Some(("minimal", 13))),
        ("labellings([0, 1, 2], x > 0 or neighbours(x) >= 2)", 5, None),
        ("labellings([0, 1, 2, 3], x >= 2 or neighbours(max(x - 1, 0)) >= 2 - x)", 5, None),
        ("labellings([0, 1, 2, 3], x >= 2 or neighbours(x == 3) >= 1 or neighbours(x == 2) >= 2 - x)", 5, None),
        ("sets((x + neighbours(x)) % 2 == 1)", 4, None),
        ("edge_sets(x <= 1)", 2, Some(("maximal", 3))),
        ("sets(False)", 0, None),
    ];
    for order in [12, 26, 128] {
        for (text, plain, modified) in rules {
            assert_eq!(cases(text, order), plain, "{text} {order}");
            if let Some((modifier, wanted)) = modified {
                let text = format!("{modifier}({text})");
                assert_eq!(cases(&text, order), wanted, "{text} {order}");
            }
        }
    }
}
