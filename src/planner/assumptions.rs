//! Tests of what definitions tell the planner of themselves, against the plain evaluator, at high orders too.

use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::query::Query;
use super::rewrites::condition_to_filter::Purpose;
use crate::expression::Expression;
use crate::family::Family;
use crate::invariant::automaton::Validity;
use crate::invariant::definition::Statistic;
use crate::tree::{Kind, Tree};
use crate::value::exact::Exact;

const ORDERS: [usize; 8] = [1, 2, 3, 4, 7, 16, 45, 128];

fn parse(text: &str) -> Expression {
    Expression::parse(text, Kind::Rooted).unwrap()
}

/// The star, the path, and random trees between those.
fn trees(order: usize, rng: &mut StdRng) -> Vec<Tree> {
    let tree = |share_in_path: f64| {
        let hubs = if share_in_path == 0.0 { 1 } else { *[1, 3, 128].choose(rng).unwrap() };
        let edge = |vertex: usize| match rng.random_bool(share_in_path) {
            true => (vertex - 1, vertex),
            false => (rng.random_range(0..vertex.min(hubs)), vertex),
        };
        Tree::from_edges(Kind::Rooted, &Vec::from_iter((1..order).map(edge))).unwrap()
    };
    [0.0, 0.1, 0.3, 0.5, 0.5, 0.7, 0.9, 1.0].map(tree).into()
}

/// Every named invariant, every aggregate of a bare variable, and parts of each sequence.
fn texts() -> Vec<String> {
    let mut texts = Vec::from_iter(crate::invariants().map(|(name, _)| name.to_owned()));
    for name in texts.clone().iter().filter(|name| parse(name).type_name() == "sequence") {
        texts.extend(
            ["len(@)", "sum(@)", "@[0]", "@[1]", "@[2]", "@[200]"].map(|it| it.replace('@', name)),
        );
    }
    for (what, domain) in crate::invariant::items::Domain::ALL.into_iter().take(3) {
        for (how, variable) in ["sum", "min", "max"]
            .iter()
            .flat_map(|how| domain.variables().iter().map(move |it| (how, it)))
        {
            texts.push(format!("{how}_{what}({variable})"));
        }
    }
    let others = [
        "sum_eigenvalues(x > 0)",
        "sum_eigenvalues(x <= 0)",
        "sum_eigenvalues(5 if x < 0 else 2 * (x > 0) - 1)",
    ];
    texts.into_iter().chain(others.map(str::to_owned)).collect()
}

fn rewritten(expression: &Expression, order: usize) -> Query {
    Query::new(&Family::rooted(order).unwrap(), &[], 0, std::slice::from_ref(expression))
        .rewritten(Some(Purpose::Calculating))
}

/// Checks that the rewrites keep the values of those of `texts` that they change. Returns how many those were.
fn check_rewrites(texts: impl Iterator<Item = String>) -> usize {
    let (mut rng, mut changed) = (StdRng::seed_from_u64(1), 0);
    for expression in texts.map(|text| parse(&text)) {
        for (order, query) in ORDERS.map(|order| (order, rewritten(&expression, order))) {
            for tree in trees(order, &mut rng).iter().filter(|_| !query.notes.is_empty()) {
                assert!(
                    expression.exact(tree) == query.outputs[0].exact(tree),
                    "{expression}: {tree}"
                );
            }
            changed += usize::from(order == 45 && !query.notes.is_empty());
        }
    }
    changed
}

#[test]
fn an_equal_formula_is_equal() {
    assert!(check_rewrites(texts().into_iter()) > 30);
}

#[test]
fn saturating_changes_no_comparison() {
    let invariants = [
        "diameter",
        "height",
        "max_degree",
        "max_vertices(neighbours(d > 1))",
        "min_vertices(neighbours(d) - 4, d > 1)",
    ];
    let uses = [
        "@ > 3",
        "2 < @ <= 5",
        "@ in [1, 4]",
        "@ == n // 9",
        "@ < 3.5",
        "@ != 0",
        "(@ > 2) + (@ > 7)",
    ];
    let texts = invariants.iter().flat_map(|name| uses.map(|it| it.replace('@', name)));
    assert_eq!(check_rewrites(texts), invariants.len() * uses.len());
}

#[test]
fn a_statistic_is_what_its_filter_keeps() {
    let (mut rng, mut statistics) = (StdRng::seed_from_u64(2), 0);
    for expression in
        texts().iter().map(|text| parse(text)).chain([parse("sum_vertices(abs(d - 2) < 1)")])
    {
        for order in [3, 4, 7, 16, 24] {
            let only = expression.invariants().next().filter(|_| expression.is_one_invariant());
            let Some(statistic) = only.and_then(|it| it.statistic(order)) else { continue };
            statistics += 1;
            for tree in trees(order, &mut rng) {
                let (all, value) = (
                    Family::rooted(order).unwrap(),
                    expression.evaluate(&tree).unwrap().to_f64() as usize,
                );
                let has = |family: Family| family.rank(&tree).is_ok();
                let is_right = match statistic {
                    Statistic::MaxDegree => {
                        has(all.max_degree(value)) && !has(all.max_degree(value - 1))
                    }
                    Statistic::Diameter => has(all.diameter(value..=value).unwrap()),
                    Statistic::Height => has(all.height(value..=value).unwrap()),
                    Statistic::Leaves => has(all.leaves(value..=value).unwrap()),
                    Statistic::Independence => has(all.independence(value..=value).unwrap()),
                    Statistic::Matching => {
                        has(all.independence(order - value..=order - value).unwrap())
                    }
                    Statistic::DegreeTwo => has(all.irreducible()) == (value == 0),
                };
                assert!(is_right, "{expression}: {tree}");
            }
        }
    }
    assert!(statistics >= 35, "{statistics}");
}

#[test]
fn every_tree_has_a_value_within_a_range() {
    let mut rng = StdRng::seed_from_u64(3);
    let operands = [
        "leaves",
        "diameter",
        "n",
        "2",
        "0.5",
        "-3",
        "abc",
        "(wiener - 20)",
        "(matching - 2)",
        "mostar",
        "degrees[2]",
    ];
    let forms = [
        "A / B",
        "A // B",
        "A % B",
        "A ** B",
        "sqrt(A - B)",
        "log(A * B)",
        "exp(A - B)",
        "abs(A) ** 0.5 - B",
        "round(A / 3, 1) * B",
        "min(A, B) / max(A, B)",
        "1 / floor(A + B)",
        "sum_vertices(1 / (d + A))",
        "max_edges(su / (du - 1))",
        "(A - B) ** 2",
        "product_vertices(d - 2) + A",
        "max_vertices(neighbours(d - 2), d > 2)",
        "smallest(sets(neighbours(x) == 1))",
    ];
    let random = |_| {
        let mut pick = |words: &[&'static str]| *words.choose(&mut rng).unwrap();
        pick(&forms).replace('A', pick(&operands)).replace('B', pick(&operands))
    };
    let (random, mut ranges) = (Vec::from_iter((0..400).map(random)), 0);
    for expression in
        texts().iter().chain(&random).filter_map(|it| Expression::parse(it, Kind::Rooted).ok())
    {
        for order in [1, 2, 3, 7, 20] {
            let (program, root) = expression.program();
            let Some(range) = program.range(root, order, &[]) else { continue };
            ranges += 1;
            for tree in trees(order, &mut rng) {
                let values = match expression.exact(&tree) {
                    Ok(Exact::Sequence(terms)) => terms.into_iter().map(Exact::Integer).collect(),
                    value => {
                        vec![value.unwrap_or_else(|fault| panic!("{expression}: {tree}: {fault}"))]
                    }
                };
                let overlaps = |it: &Exact| {
                    it.estimate().high() >= range.low && it.estimate().low() <= range.high
                };
                assert!(values.iter().all(overlaps), "{expression}: {tree}: {range:?}");
            }
        }
    }
    assert!(ranges > 1200, "{ranges}");
}

#[test]
fn an_automaton_for_every_order_is_right_at_any() {
    let (mut rng, mut unbounded) = (StdRng::seed_from_u64(4), 0);
    let finite = [
        "domination",
        "matching",
        "roman_domination",
        "upper_domination",
        "packing",
        "zero_forcing",
        "supports",
        "leaves",
        "smallest(sets(x or neighbours(d if x else 0) >= 4, x * (1 + (d > 2))))",
        "sum_vertices(neighbours(d == 1) >= 2)",
        "sum_vertices(d + neighbours(d) > 6)",
        "sum_vertices(neighbours(neighbours(d == 1) > 0) == 1)",
    ];
    let others = [
        "zagreb1",
        "total_domination",
        "smallest(edge_sets(2 * x >= d))",
        "smallest(sets(x or neighbours(x) >= 12))",
        "smallest(labellings([-1, 1], x + neighbours(x) >= 1))",
        "sum_vertices(neighbours(d == 1))",
        "smallest(sets(x or d < 15))",
    ];
    for text in finite.into_iter().chain(others) {
        let expression = parse(text);
        let invariant = expression.invariants().next().unwrap();
        let automaton = invariant.automaton(12).unwrap();
        assert_eq!(automaton.validity() == Validity::EveryOrder, finite.contains(&text), "{text}");
        let sign = if text == "upper_domination"
            || ["matching", "packing", "zero_forcing"].contains(&text)
        {
            -1
        } else {
            1
        };
        let is_valid = |order: &usize| match automaton.validity() {
            Validity::EveryOrder => *order > 1,
            Validity::Within(_) => unreachable!("only a proof asks for these"),
            Validity::UpTo(last) => (2..=last).contains(order),
            Validity::Only(only) => *order == only,
        };
        for tree in
            ORDERS.into_iter().chain([12]).filter(is_valid).flat_map(|order| trees(order, &mut rng))
        {
            let found =
                automaton.least_cost(tree.weights(), sign).map(|cost| Exact::integer(sign * cost));
            assert!(found == invariant.value(tree.weights()).ok(), "{text}: {tree}");
            unbounded += usize::from(tree.order() > 12);
        }
    }
    assert!(unbounded > 200);
}
