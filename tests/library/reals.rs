//! Questions about reals, against integers that order the trees in the same way.

use alltrees::{Family, Kind, Questions, Tree, Value};

use crate::common::asking::parse;
use crate::common::on_threads;

/// Each real rises with its integer, by steps that doubles cannot see, or after they have cancelled.
const PAIRS: [(&str, &str); 7] = [
    ("1 + wiener / 10 ** 30", "wiener"),
    ("sqrt(10 ** 40 + zagreb2)", "zagreb2"),
    ("(10 ** 17 + sqrt(leaves)) - 10 ** 17", "leaves"),
    ("exp(-800) * log(matchings)", "matchings"),
    ("sum_edges(log(du * dv)) - sum_vertices(d * log(d)) + diameter / 3", "diameter"),
    ("sum_vertices(1 / 3 + d ** 2 / 10 ** 25)", "zagreb1"),
    ("energy - energy * (1 + 1e-40) + 1e-40 * energy + domination / 7", "domination"),
];

/// What `tally`, `extremes`, `--per` and `collisions` say of the trees, with the values left out.
fn answers(questions: &Questions, text: &str) -> (Vec<u64>, Vec<(u64, Tree)>, u64) {
    let ([expression, radius], mut ties) =
        ([text, "radius"].map(|it| parse(it, Kind::Free)), Vec::new());
    let both = [(&expression, &radius), (&radius, &expression)];
    for (_, ends) in
        both.iter().flat_map(|(value, per)| questions.extremes_per(value, per).unwrap())
    {
        ties.extend(ends.map(|end| (end.ties, end.tree)));
    }
    ties.extend(questions.extremes(&expression).unwrap().unwrap().map(|end| (end.ties, end.tree)));
    let expressions = [expression];
    let counts = questions.tally(&expressions).unwrap().map(|row| row.1).collect();
    (counts, ties, questions.collisions(&expressions).count().unwrap().distinct)
}

#[test]
fn reals_order_trees_as_their_integers_do_on_any_threads() {
    let questions = Family::free(11).unwrap().trees().unwrap().ask();
    for (index, (real, integer)) in PAIRS.into_iter().enumerate() {
        let found = on_threads(1 + index % 3, || answers(&questions, real));
        assert!(found == answers(&questions, integer), "{real}");
    }
}

#[test]
fn different_values_are_never_printed_alike() {
    let questions = Family::free(10).unwrap().trees().unwrap().ask();
    for (real, _) in PAIRS {
        let rows = questions.tally(&[parse(real, Kind::Free)]).unwrap();
        let texts = Vec::from_iter(rows.map(|row| row.0[0].to_string()));
        assert!(texts.windows(2).all(|pair| pair[0] != pair[1]), "{real}: {texts:?}");
    }
}

/// A double that lay outside its error bound would decide these comparisons, which differ only in 1e-40.
#[test]
fn the_error_bounds_of_real_invariants_hold_at_any_order() {
    let names = alltrees::invariants().filter(|(_, meaning)| meaning.starts_with("real"));
    for (name, _) in names {
        let claim = parse(
            &format!(
                "{name} - 1e-40 < round({name}, 22) + 1e-22 and {name} + 1e-40 > round({name}, 22) - 1e-22"
            ),
            Kind::Free,
        );
        for (order, trees) in [(9, 47), (20, 30), (45, 3), (90, 1)] {
            let family = Family::free(order).unwrap();
            for shard in ["0/3", "1/3", "2/3"] {
                let some = family
                    .trees()
                    .unwrap()
                    .shard(&shard.parse().unwrap())
                    .unwrap()
                    .limit(trees as u8);
                let all = u64::try_from(some.count().unwrap()).unwrap();
                assert_eq!(some.ask().only(&claim).count().unwrap(), all, "{name} {order} {shard}");
            }
        }
    }
}

/// The numbers of trees whose value is below a literal, equal to it and above it. All six comparisons must agree.
fn sides(questions: &Questions, text: &str, literal: &str) -> [u64; 3] {
    let count = |comparison| {
        let condition = parse(&format!("({text}) {comparison} {literal}"), Kind::Free);
        questions.clone().only(&condition).count().unwrap()
    };
    let [below, equal, above] = ["<", "==", ">"].map(count);
    assert_eq!(["<=", ">=", "!="].map(count), [below + equal, equal + above, below + above]);
    [below, equal, above]
}

#[test]
fn any_printed_value_finds_just_its_own_trees() {
    let questions = Family::free(9).unwrap().trees().unwrap().ask();
    let names = alltrees::invariants().filter(|(_, meaning)| meaning.starts_with("real"));
    let others = [
        "-energy * 10**10",
        "abc * 10**13",
        "1 / automorphisms ** 9",
        "exp(-30 * wiener)",
        "leaves + abc ** 0 / 10**40",
        "2 ** (-wiener // 3)",
        "round(randic, 13)",
        "wiener / 10",
    ];
    for text in names.map(|(name, _)| name).chain(others) {
        let mut below = 0;
        for (values, trees) in questions.tally(&[parse(text, Kind::Free)]).unwrap() {
            let printed = values[0].to_string();
            assert_eq!(
                sides(&questions, text, &printed),
                [below, trees, 47 - below - trees],
                "{text}: {printed}"
            );
            below += trees;
        }
    }
}

#[test]
fn values_with_more_digits_and_pythons_doubles_find_at_least_their_own_trees() {
    let questions = Family::free(8).unwrap().trees().unwrap().ask();
    for text in PAIRS.map(|pair| pair.0).into_iter().chain(["energy", "leaves + 1e-20"]) {
        let expression = parse(text, Kind::Free);
        let ends = questions.top(&expression, None, [3, 0], false).unwrap().remove(0).1;
        let alone = expression.evaluate(&ends[0][0].tree).unwrap();
        for (value, tree) in
            ends[0].iter().map(|it| (&it.value, &it.tree)).chain([(&alone, &ends[0][0].tree)])
        {
            let has_double = !matches!(value, Value::Decimal(decimal) if !decimal.fits_double());
            let double = has_double.then(|| format!("{:?}", value.to_f64()));
            for literal in double.into_iter().chain([value.to_string()]) {
                let claim = format!(
                    "{literal} <= {text} == {literal} and not ({text} > {literal} or {text} < {literal})"
                );
                assert_eq!(parse(&claim, Kind::Free).holds(tree), Ok(true), "{claim}");
            }
        }
    }
}

/// Each of these rises with the number of leaves, in digits that a double lacks.
#[test]
fn rounded_reals_are_grouped_and_ordered_as_decimals() {
    let questions = Family::free(8).unwrap().trees().unwrap().ask();
    for text in [
        "round(0.1 + (leaves - 2) * 1e-20, 20)",
        "round(2.0**60 + (leaves - 2) * 24, 1)",
        "round(1 / 3, 19) if leaves == 2 else round(1 / 3, 20) if leaves == 3 else round(leaves / 3, 1)",
        "2**60 if leaves == 2 else 2**60 + 1 if leaves == 3 else round(2.0**70 * leaves, 1)",
        "3 ** (leaves - 5000)",
    ] {
        assert!(answers(&questions, text) == answers(&questions, "leaves"), "{text}");
        let calculated = questions.calculate(&[parse(text, Kind::Free)]).unwrap();
        assert!(calculated.map(|row| row.1).eq([1u8, 4, 8, 6, 3, 1].map(Into::into)), "{text}");
    }
}
