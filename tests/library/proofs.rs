//! Verdicts and bounds for all orders, against published theorems and calculated tallies.

use alltrees::internal::{Halt, Limits, ProofError, Scope, Verdict, bounds, prove};
use alltrees::{BigInt, Family, Kind, Value};
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::common::asking::parse;
use crate::common::{on_threads, seeded, theorems};

const PERFECT_DOUBLE_ROMAN: &str =
    "smallest(labellings([0, 1, 2, 3], x >= 2 or neighbours(max(x - 1, 0)) == 2 - x))";

fn scope(from: usize, conditions: &[&str]) -> Scope {
    Scope {
        from,
        conditions: conditions.iter().map(|&it| it.to_owned()).collect(),
        ..Scope::default()
    }
}

/// The verdict's name and order, and then the order that it is proved from. A counterexample is evaluated.
fn outline(scope: &Scope, claim: &str, limits: &Limits) -> String {
    match prove(scope, claim, limits).unwrap_or_else(|error| panic!("{claim}: {error}")) {
        Verdict::Proved(_) => "proved".to_owned(),
        Verdict::Undecided { cleared, .. } => format!("undecided {cleared}"),
        Verdict::False { counterexample, proved_from, .. } => {
            if let Some(tree) = counterexample.tree() {
                assert_eq!(parse(claim, Kind::Free).holds(&tree), Ok(false), "{claim}");
            }
            let from = proved_from.map_or(String::new(), |(order, _)| format!(" {order}"));
            format!("false {}{from}", counterexample.order())
        }
    }
}

fn verdict(from: usize, claim: &str, conditions: &[&str]) -> String {
    outline(&scope(from, conditions), claim, &Limits::default())
}

/// The values that some integers take together at one order, by calculation.
fn values(order: usize, texts: &[&str]) -> Vec<Vec<BigInt>> {
    let expressions = Vec::from_iter(texts.iter().map(|text| parse(text, Kind::Free)));
    let integer =
        |value| if let Value::Integer(integer) = value { integer } else { panic!("{value}") };
    let rows = Family::free(order).unwrap().trees().unwrap().ask().calculate(&expressions).unwrap();
    rows.map(|(values, _)| values.into_iter().map(integer).collect()).collect()
}

fn greatest(order: usize, text: &str) -> BigInt {
    let (questions, expression) =
        (Family::free(order).unwrap().trees().unwrap().ask(), parse(text, Kind::Free));
    let value = match order {
        ..=16 => questions.extremes(&expression).unwrap().unwrap()[1].value.clone(),
        _ => questions.calculate_top(&expression, None, [0, 1], false).unwrap()[0].1[1][0]
            .value
            .clone(),
    };
    value.to_string().parse().unwrap()
}

#[test]
fn published_theorems_are_proved_and_the_tight_ones_are_false_if_strict() {
    let mut loose = Vec::new();
    for (name, from, claim) in theorems() {
        assert_eq!(verdict(from, claim, &[]), "proved", "{name}");
        let mut depth = 0;
        let is_outermost = |&(_, it): &(usize, char)| {
            depth += i32::from(it == ')') - i32::from(it == '(');
            depth == 0 && it == '='
        };
        let (sign, _) = claim.char_indices().rev().find(is_outermost).unwrap();
        let strict = format!("{}{}", &claim[..sign], &claim[sign + 1..]).replace(" = ", " > ");
        match verdict(from, &strict, &[]) {
            proved if proved == "proved" => loose.push(name),
            other => assert!(other.starts_with("false"), "{name}: {other}"),
        }
    }
    assert_eq!(loose, ["paired_degrees", "roman_rainbow_ratio", "perfect_double_roman"]);
}

/// The bound 9n/7 is Egunjobi and Haynes', Discrete Appl. Math. 284. The rest is from a plain dynamic program.
#[test]
fn known_extremal_functions_hold_from_just_their_orders() {
    assert_eq!(verdict(3, &format!("4 * {PERFECT_DOUBLE_ROMAN} <= 5 * n"), &[]), "false 43");
    assert_eq!(
        verdict(32, &format!("{PERFECT_DOUBLE_ROMAN} <= (9 * n - 9) / 7"), &[]),
        "false 32 33"
    );
    let irregularity =
        "7 * sum_edges((du - dv) ** 2) <= 230 * n - [196, 76, 306, 508, 556, 436, 316][n % 7]";
    assert_eq!(verdict(26, irregularity, &["max_degree <= 7"]), "proved");
    assert_eq!(verdict(3, "4 * roman_domination <= 3 * n + 5", &[]), "false 30");
    assert_eq!(verdict(1, "5 * roman_domination <= 4 * n", &[]), "false 1 3");
}

#[test]
fn the_whole_class_of_claims_is_decided() {
    let codes = "sets(x + neighbours(x) == 1)";
    for (from, claim, condition, expected) in [
        (3, "roman_domination <= 4 * n // 5", "", "proved"),
        (3, "roman_domination < floor(0.8 * n)", "", "false 3"),
        (1, "domination >= ceil((diameter + 1) / 3)", "", "proved"),
        (1, "radius == ceil(diameter / 2) <= n // 2", "", "proved"),
        (1, "not (domination > packing or upper_domination != independence)", "", "proved"),
        (1, "domination != packing + 1", "", "proved"),
        (1, "2 * domination != matching + 12", "", "false 24"),
        (2, "matching <= (n / 2 if n % 2 == 0 else (n - 1) / 2)", "", "proved"),
        (2, "2 * matching <= n - 1 if n % 2 else domination <= n / 2", "", "proved"),
        (2, "zero_forcing <= leaves - 1", "", "proved"),
        (2, "2 * independence == n", "nullity == 0", "proved"),
        (2, "2 * independence == n", "2 * matching == n", "proved"),
        (2, "leaves >= n / 2 + 1", "degrees[2] == 0", "proved"),
        (1, "n <= 17", "max_degree <= 4 and diameter <= 4", "proved"),
        (1, "n <= 16", "max_degree <= 4 and diameter <= 4", "false 17 18"),
        (1, "lobster", "", "false 10"),
        (2, "max_degree > 4 or zagreb2 <= 8 * n - 15", "", "proved"),
        (2, "sum_edges(2 / (du + dv)) <= n / 2", "leaves <= 5", "proved"),
        (2, "leaves < 40 or 2 * domination <= n - 38", "", "false 43"),
        (2, "domination <= 30", "", "false 62"),
        (2, "smallest(sets((x + neighbours(x)) % 2 == 1)) < n", "", "proved"),
        (
            2,
            "3 * smallest(labellings([-1, 1], x + neighbours(x) >= 1)) >= n + 4",
            "max_degree <= 5",
            "proved",
        ),
        (2, "smallest(sets(x or neighbours(x) >= 1 + (n == 15))) == domination", "", "false 15 16"),
        (
            2,
            "smallest(sets(x or neighbours(x) >= 1 + (n % 13 == 12))) == domination",
            "",
            "false 12",
        ),
        (2, "smallest(sets(x or d < 15)) == 0", "", "false 16"),
        (1, &format!("smallest({codes}) == domination"), &format!("number({codes})"), "proved"),
        (1, &format!("not number({codes}) or smallest({codes}) == domination"), "", "proved"),
        (2, "(domination + independence) // 2 <= 2 * n / 3 - 1", "", "false 2 5"),
        (2, "(domination + independence) // 2 <= 2 * n / 5 + 7 / 3", "", "false 24"),
        (2, "2 * max_degree - 1 > 8.5 or zagreb1 <= 6 * n", "", "proved"),
        (2, "sum_vertices(150 <= d * d) == sum_vertices(13 // d == 0 or d == 13)", "", "proved"),
        (2, "largest(edge_sets(x == 0 or (d - x) ** 2 < 2)) <= n", "", "proved"),
        // These need 5 and 4 runs to be averaged.
        (3, "5 * restrained_domination <= 2 * n + 3 * leaves + 3", "", "proved"),
        (3, "4 * restrained_domination <= 4 * n - 3 * matching + 3", "", "proved"),
        (200, "leaves + diameter <= n + 1", "", "proved"),
    ] {
        let conditions = Vec::from_iter([condition].into_iter().filter(|it| !it.is_empty()));
        assert_eq!(verdict(from, claim, &conditions), expected, "{claim}");
    }
}

#[test]
fn a_tree_with_no_value_is_named_at_any_order() {
    let error =
        |claim: &str| prove(&scope(2, &[]), claim, &Limits::default()).unwrap_err().to_string();
    assert!(
        error("smallest(sets(x + neighbours(x) == 1)) <= n")
            .contains("tree 5 2 1 1 1: no set or labelling")
    );
    assert!(
        error("0 * smallest(sets(d != 14)) == 0")
            .contains("tree 15 1 1 1 1 1 1 1 1 1 1 1 1 1 1: no set")
    );
    assert!(
        error("1 / (leaves != 12) or True")
            .contains("tree 13 1 1 1 1 1 1 1 1 1 1 1 1: division by zero")
    );
    assert!(error("1 / (n != 130)").contains("no value for a tree of order 130: :~?AA"));
}

fn random_quantity(rng: &mut impl Rng) -> String {
    let names = [
        "leaves",
        "supports",
        "domination",
        "matching",
        "diameter",
        "total_domination",
        "zero_forcing",
    ];
    let sum = ["x", "x", "x == 0", "x > 0", "x and d > 1"].choose(rng).unwrap();
    let sign = [">= 1", ">= 2", "== 1", "<= 1", "!= 1", "% 2 == 1"].choose(rng).unwrap();
    match rng.random_range(0..4) {
        0 => format!("smallest(sets(x or neighbours({sum}) {sign}))"),
        1 => format!("largest(sets(not x or neighbours({sum}) {sign}))"),
        2 => format!("smallest(labellings([0, 1, 2], x > 0 or neighbours({sum}) {sign}))"),
        _ => (*names.choose(rng).unwrap()).to_owned(),
    }
}

#[test]
fn random_claims_with_nearly_tight_constants_agree_with_calculated_values() {
    const LAST: usize = 16;
    let (rng, limits) = (&mut seeded(31), Limits { work: 100_000_000, ..Limits::default() });
    let (mut proved, mut refuted_late) = (0, 0);
    for _ in 0..60 {
        let factors = [-3, -2, -1, 1, 2, 3];
        let [first, second] = [(); 2]
            .map(|()| format!("{} * {}", factors.choose(rng).unwrap(), random_quantity(rng)));
        let (sum, from) = (format!("2 * ({first} + {second})"), rng.random_range(1..=10));
        let tops = Vec::from_iter((from..=LAST).map(|order| (order, greatest(order, &sum))));
        let slope = (&tops[LAST - from].1 - &tops[LAST - from - 6].1 + rng.random_range(-2..6)) / 6;
        let excesses =
            Vec::from_iter(tops.iter().map(|(order, value)| (*order, value - &slope * order)));
        let seen = rng.random_range(10..=13);
        let constant: BigInt =
            excesses.iter().filter(|it| it.0 <= seen).map(|it| &it.1).max().unwrap()
                - u8::from(rng.random_ratio(1, 5));
        let claim = format!("{sum} <= {slope} * n + {constant}");
        let failing = Vec::from_iter(excesses.iter().filter(|it| it.1 > constant).map(|it| it.0));
        let outline = outline(&scope(from, &[]), &claim, &limits);
        let orders =
            Vec::from_iter(outline.split(' ').skip(1).map(|it| it.parse::<usize>().unwrap()));
        match (failing.first(), &orders[..]) {
            (None, []) => {
                assert!(greatest(20, &sum) <= slope * 20 + constant, "{claim}");
                proved += 1;
            }
            (None, [order, ..]) => assert!(*order > LAST, "{claim}: {outline}"),
            (Some(least), [order, restart @ ..]) if outline.starts_with("false") => {
                assert_eq!(order, least, "{claim}");
                assert!(
                    restart.iter().all(|&it| it > LAST + 1 || it == failing[failing.len() - 1] + 1),
                    "{claim}: {outline}"
                );
                refuted_late += usize::from(*order > 10);
            }
            _ => panic!("{claim}: {outline}"),
        }
    }
    assert!(proved >= 10 && refuted_late >= 5, "{proved} {refuted_late}");
}

#[test]
fn the_limits_give_undecided_and_the_threads_change_nothing() {
    let claim = format!("7 * {PERFECT_DOUBLE_ROMAN} <= 9 * n - 9");
    let with = |threads, work, memory| {
        on_threads(threads, || {
            prove(&scope(33, &[]), &claim, &Limits { work, memory, ..Limits::default() }).unwrap()
        })
    };
    assert!(matches!(
        with(2, 30_000_000, 1 << 30),
        Verdict::Undecided { halt: Halt::Work, cleared: 32..=128 }
    ));
    assert!(matches!(
        with(2, 1 << 40, (12 << 20) + 100_000),
        Verdict::Undecided { halt: Halt::Memory, .. }
    ));
    for work in [100_000_000, 1 << 40] {
        assert_eq!(
            format!("{:?}", with(1, work, 1 << 30)),
            format!("{:?}", with(5, work, 1 << 30))
        );
    }
    let halt = |claim| match prove(&scope(2, &[]), claim, &Limits::default()) {
        Ok(Verdict::Undecided { halt, .. }) => halt,
        other => panic!("{other:?}"),
    };
    assert_eq!(halt("domination <= 10 ** 7"), Halt::HugeTree);
    assert_eq!(halt("domination <= 2 ** 64 * n"), Halt::Numbers);
    let stopped = Limits::default();
    stopped.stop.store(true, std::sync::atomic::Ordering::Relaxed);
    assert!(matches!(prove(&scope(33, &[]), &claim, &stopped), Err(ProofError::Question(_))));
}

fn lines(scope: &Scope, quantities: &[&str]) -> Vec<(String, Vec<BigInt>)> {
    let quantities = Vec::from_iter(quantities.iter().map(|&it| it.to_owned()));
    let found = bounds(scope, &quantities, &Limits::default()).unwrap();
    assert!(found.halt.is_none() && found.lines.iter().all(|line| line.is_proved), "{found:?}");
    found.lines.into_iter().map(|line| (line.claim, line.coefficients)).collect()
}

#[test]
fn bounds_have_identities_limits_and_conditions() {
    let claims = |from, quantities: &[&str], conditions: &[&str]| {
        Vec::from_iter(lines(&scope(from, conditions), quantities).into_iter().map(|it| it.0))
            .join("; ")
    };
    assert_eq!(claims(1, &["domination", "leaves", "packing"], &[]), "domination == packing");
    assert_eq!(claims(1, &["matching", "independence"], &[]), "matching == n - independence");
    assert_eq!(
        claims(5, &["zagreb2"], &["max_degree <= 4"]),
        "zagreb2 >= 4 * n - 8; zagreb2 <= 8 * n - 24"
    );
    // Stars give a trend that the condition ends.
    assert_eq!(
        claims(3, &["leaves"], &["leaves <= 20"]),
        "leaves >= 2; leaves <= 20; leaves <= n - 1"
    );
    assert_eq!(
        claims(3, &["total_domination"], &["max_degree <= 6"]),
        "total_domination >= 2; 6 * total_domination >= n; 3 * total_domination <= 2 * n"
    );
    // A pump's values may have any period.
    assert_eq!(
        claims(2, &["diameter // 7"], &[]),
        "(diameter // 7) >= 0; 6 * (diameter // 7) <= n - 2; 7 * (diameter // 7) <= n - 1"
    );
    assert_eq!(
        claims(2, &["n % 19"], &[]),
        "(n % 19) >= 0; 17 * (n % 19) >= -2 * n + 38; (n % 19) <= 18; (n % 19) <= n"
    );
    // The last needs balanced double stars.
    assert!(
        claims(3, &["independent_domination", "domination"], &[])
            .ends_with("<= n + domination - 2")
    );
    assert_eq!(claims(3, &["n - leaves"], &[]), "(n - leaves) >= 1; (n - leaves) <= n - 2");
    assert_eq!(claims(3, &["domination"], &["n < 3"]), "");
}

#[test]
fn each_bound_is_proved_again_and_is_tight_and_is_needed() {
    // The grid is in steps of 1 / `parts`, so that it has a point just beyond each line.
    for (quantities, parts, width) in [
        (&["roman_domination", "domination"][..], 6, 30i32),
        (&["total_domination", "leaves", "supports"], 1, 12),
    ] {
        let axes = [&quantities[..1], &["n"], &quantities[1..]].concat();
        let trees = Vec::from_iter((3..=14).flat_map(|order| values(order, &axes)));
        let digits = |number: i32| {
            Vec::from_iter(
                (0..axes.len() as u32).map(|it| BigInt::from(number / width.pow(it) % width - 2)),
            )
        };
        let grid = Vec::from_iter((0..width.pow(axes.len() as u32)).map(digits));
        let found = lines(&scope(3, &[]), quantities);
        let slack = |(claim, line): &(String, Vec<BigInt>), point: &[BigInt], parts: i32| {
            let right: BigInt =
                line[1..].iter().zip(&point[1..]).map(|(factor, value)| factor * value).sum();
            (right + &line[axes.len()] * parts - &line[0] * &point[0])
                * if claim.contains("<=") { 1 } else { -1 }
        };
        for line in &found {
            assert_eq!(verdict(3, &line.0, &[]), "proved");
            assert_eq!(
                trees.iter().map(|tree| slack(line, tree, 1)).min(),
                Some(0.into()),
                "{line:?}"
            );
            let fails_it_alone = |point: &Vec<BigInt>| {
                found.iter().all(|it| (slack(it, point, parts) < 0.into()) == (it == line))
            };
            assert!(grid.iter().any(fails_it_alone), "{line:?}");
        }
    }
}
