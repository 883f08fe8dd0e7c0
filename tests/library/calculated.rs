//! Calculated tallies, against enumerated ones and published values.

use alltrees::{BigUint, Expression, Family, Kind, QuestionError, Questions, Value, invariants};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::common::asking::parse;
use crate::common::families::{KINDS, random_family};
use crate::common::{on_threads, seeded};

type Rows = Vec<(Vec<Value>, BigUint)>;

fn calculated(questions: &Questions, expressions: &[Expression]) -> Result<Rows, QuestionError> {
    questions.calculate(expressions).map(Vec::from_iter)
}

fn enumerated(questions: &Questions, expressions: &[Expression]) -> Result<Rows, QuestionError> {
    Ok(questions.tally(expressions)?.map(|(values, trees)| (values, trees.into())).collect())
}

/// The built-in invariants that can be calculated.
fn calculable(kind: Kind) -> Vec<&'static str> {
    let questions = Family::new(kind, 5).unwrap().trees().unwrap().ask();
    let can_be = |name: &&str| {
        Expression::parse(name, kind).is_ok_and(|it| calculated(&questions, &[it]).is_ok())
    };
    invariants().map(|(name, _)| name).filter(can_be).collect()
}

fn pick<'a>(rng: &mut impl Rng, words: &'a str) -> &'a str {
    Vec::from_iter(words.split(' ')).choose(rng).unwrap()
}

fn term(rng: &mut impl Rng, variables: &str) -> String {
    let [a, b] = [(); 2].map(|()| pick(rng, variables));
    let (operator, constant) = (pick(rng, "+ - * % // < == >="), pick(rng, "1 2 3 -2 n 10**9"));
    format!(
        "({a} {operator} {constant}) {} {b} ** {}",
        pick(rng, "+ - * <"),
        pick(rng, "0 0 1 2 5")
    )
}

fn number(rng: &mut impl Rng, names: &[&str], depth: usize) -> String {
    match rng.random_range(0..if depth == 0 { 6 } else { 10 }) {
        0..3 => (*names.choose(rng).unwrap()).to_owned(),
        3 => format!("sum_vertices({})", term(rng, "d")),
        4 => format!("sum_edges({})", term(rng, "su sv")),
        5 => format!("sum_edges({})", term(rng, "du dv du dv su")),
        6 => format!("{}({})", pick(rng, "sqrt abs log round -"), number(rng, names, depth - 1)),
        7 => format!("round({} / 7, 1)", number(rng, names, depth - 1)),
        _ => {
            let [a, b] = [(); 2].map(|()| number(rng, names, depth - 1));
            format!("({a} {} {b})", pick(rng, "+ - * / % < >= == and or"))
        }
    }
}

#[test]
fn each_invariant_is_tallied_alike_by_both_methods() {
    for kind in KINDS {
        let names = calculable(kind);
        for name in ["leaves", "diameter", "domination", "matchings", "wiener", "zagreb2"] {
            assert!(names.contains(&name), "{name}");
        }
        for order in (1..=9).chain(if kind == Kind::Free { 14..16 } else { 11..12 }) {
            let questions = Family::new(kind, order).unwrap().trees().unwrap().ask();
            for name in &names {
                let expressions = [parse(name, kind)];
                let rows = calculated(&questions, &expressions).ok();
                assert!(
                    rows == enumerated(&questions, &expressions).ok(),
                    "{name} {kind:?} {order}"
                );
            }
        }
    }
}

#[test]
fn random_questions_get_the_same_rows_from_both_methods() {
    let (mut rng, names, mut answered) = (seeded(23), KINDS.map(calculable), 0);
    for round in 0..900 {
        let (kind, names) = (KINDS[round % 2], &names[round % 2]);
        let order = rng.random_range(1..=if kind == Kind::Free { 14 } else { 11 });
        let family = random_family(&mut rng, kind, order, 2);
        let mut expressions = |most| {
            let count = rng.random_range(0..=most);
            Vec::from_iter((0..count).map(|_| parse(&number(&mut rng, names, 2), kind)))
        };
        let (conditions, outputs) = (expressions(2), expressions(3));
        let questions = conditions.iter().fold(family.trees().unwrap().ask(), Questions::only);
        let context = format!("{family:?} {conditions:?} {outputs:?}");
        match on_threads(1 + round % 3, || calculated(&questions, &outputs)) {
            Ok(rows) => {
                assert!(rows == enumerated(&questions, &outputs).expect(&context), "{context}");
                answered += 1;
            }
            Err(QuestionError::NotCalculable { reason }) if reason.contains("tree by tree") => {}
            Err(error) => assert!(enumerated(&questions, &outputs).is_err(), "{context}: {error}"),
        }
    }
    assert!(answered > 500, "{answered}");
}

fn counts(family: &Family, text: &str) -> Vec<(usize, BigUint)> {
    let rows = calculated(&family.trees().unwrap().ask(), &[parse(text, family.kind())]).unwrap();
    rows.into_iter().map(|(values, trees)| (values[0].to_f64() as usize, trees)).collect()
}

#[test]
fn high_orders_have_the_published_counts() {
    // OEIS A005751: the trees with a perfect matching.
    for (order, trees) in [(40, 69_677_569_603u64), (54, 5_990_376_960_443_432)] {
        for text in ["2 * matching == n", "independence == n // 2"] {
            assert_eq!(counts(&Family::free(order).unwrap(), text)[1], (1, trees.into()));
        }
    }
    // A238416: by vertices of degree 2.
    let rows = counts(&Family::free(14).unwrap(), "sum_vertices(d == 2)");
    let published = [78u16, 219, 440, 583, 644, 502, 383, 167, 110, 18, 14, 1];
    assert!(rows.into_iter().map(|row| row.1).eq(published.map(BigUint::from)));
    // Domination is half the order just if each vertex of a tree of half the order has been given a leaf.
    let halves = counts(&Family::free(100).unwrap(), "domination").pop().unwrap();
    assert_eq!(halves, (50, Family::free(50).unwrap().count().unwrap()));
}

#[test]
fn counts_of_any_size_are_those_of_the_filters() {
    use alltrees::Stat::{Height, Independence, Leaves};
    for (family, stat) in [
        (Family::free(48).unwrap(), Leaves),
        (Family::rooted(80).unwrap(), Height),
        (Family::free(40).unwrap().max_degree(4), Independence),
    ] {
        assert_eq!(counts(&family, stat.name()), family.distribution(stat).unwrap());
    }
}

#[test]
fn what_cannot_be_calculated_is_refused() {
    let trees = Family::free(9).unwrap().trees().unwrap();
    let refusal = |questions: Questions, text: &str, kind| {
        calculated(&questions, &[parse(text, kind)]).unwrap_err().to_string()
    };
    assert!(refusal(trees.ask(), "leaves + energy", Kind::Free).contains("`leaves + energy` has"));
    assert!(refusal(trees.ask(), "n // (leaves - 2)", Kind::Free).contains("division by zero"));
    assert!(refusal(trees.ask(), "height", Kind::Rooted).contains("root"));
    assert!(refusal(trees.limit(5u8).ask(), "leaves", Kind::Free).contains("range of ranks"));
    let stopped =
        Family::free(90).unwrap().trees().unwrap().ask().until(std::sync::Arc::new(true.into()));
    assert!(refusal(stopped, "wiener", Kind::Free).contains("stopped"));
}
