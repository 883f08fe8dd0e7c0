//! Calculated lists of trees, against enumerated ones.

use rand::seq::IndexedRandom;

use crate::common::seeded;
use crate::shell::Shell;

/// What a question prints, which must be the same by both methods.
#[track_caller]
fn by_both_methods(shell: &Shell, question: &str) -> String {
    let [calculated, enumerated] = ["calculate", "enumerate"]
        .map(|method| shell.run(&format!("alltrees {question} --{method}")));
    assert_eq!(calculated.status, Some(0), "{question}: {}", calculated.err);
    assert!((&calculated.out, calculated.err) == (&enumerated.out, enumerated.err), "{question}");
    calculated.out
}

#[test]
fn rules_that_count_without_bound_lose_no_trees() {
    let shell = Shell::new();
    let half = "smallest(edge_sets(2 * x >= d))";
    let listed = by_both_methods(&shell, &format!("find 13 '{half} == 9' --first 645"));
    assert!(listed.contains("13 3 2 1 3 1 1 2 1 1 1 1 1\n"));
    let share = "smallest(sets(x or neighbours(x) >= 0.3*d))";
    let rows = by_both_methods(&shell, &format!("extremes 15 '{share}' --per wiener"));
    let greatest = rows.lines().find(|row| row.starts_with("288\tmax")).unwrap();
    assert!(greatest.ends_with("\t15 3 2 1 3 1 1 2 1 2 1 2 1 1 1"), "{greatest}");
    let alliance = "smallest(nonempty(sets(not x or 1 + neighbours(x) >= neighbours(not x))))";
    assert_eq!(by_both_methods(&shell, &format!("find 14 '{alliance} > 0'")).lines().count(), 3159);
    let question = format!("alltrees find 26 '{half} >= 22' --first 89583");
    shell.ok(&format!("cmp <({question}) <({question} --enumerate)"));
}

#[test]
fn random_rules_in_the_degree_list_the_same_trees_when_a_list_ends_early() {
    let (shell, mut rng, mut listed) = (Shell::new(), seeded(29), 0);
    for _ in 0..90 {
        let mut pick =
            |choices: &'static str| *Vec::from_iter(choices.split(';')).choose(&mut rng).unwrap();
        let bound = pick(">= d / 2;>= 0.3 * d;<= d // 3;> d - 3;== d // 2;>= d % 3;< n - d - 6");
        let rule = pick(
            "edge_sets(x @);sets(x or neighbours(x) @);sets(x + neighbours(x) @);\
             nonempty(sets(not x or neighbours(x) @));sets(x or neighbours(not x) @, x * (1 + (d > 2)))",
        );
        let rule = rule.replace('@', bound);
        let value = format!("{}({rule})", pick("smallest;largest;smallest;number;number_largest"));
        let family = pick("13;14;15 --max-degree 6;11 --rooted;14 --diameter :5");
        let question = match pick("find;find;extremes") {
            "find" => format!("find {family} '{value} % 3 != 1' --first {}", pick("7;300;900")),
            _ => format!(
                "extremes {family} '{value}' {}",
                pick("--per wiener;--all;--top 3 --per leaves")
            ),
        };
        let guard = format!("--where 'number({rule})'");
        listed += by_both_methods(&shell, &format!("{question} {guard}")).lines().count();
    }
    assert!(listed > 15_000, "{listed}");
}

#[test]
fn stars_spiders_and_near_paths_of_high_orders_are_all_listed() {
    let shell = Shell::new();
    for (family, trees) in [
        ("128 --diameter 2:3", 64),
        ("60 --leaves :3", 291),
        ("90 --diameter 88:", 45),
        ("50 --diameter :4 --max-degree 9", 1),
    ] {
        let mut values = vec!["domination", "zagreb2", "smallest(sets(x or neighbours(x) >= 2))"];
        values.extend(
            ["smallest(edge_sets(2 * x >= d))"].into_iter().filter(|_| !family.starts_with("128")),
        );
        for value in values {
            let halves = ["== 0", "!= 0"].map(|rest| {
                by_both_methods(&shell, &format!("find {family} '{value} % 2 {rest}'"))
            });
            let count: usize =
                shell.ok(&format!("alltrees count {family}")).trim().parse().unwrap();
            assert!(halves.concat().lines().count() == count && count >= trees, "{family} {value}");
        }
    }
}

#[test]
fn a_guard_protects_what_follows_it_by_either_method() {
    let (shell, codes) = (Shell::new(), "sets(x + neighbours(x) == 1)");
    let rows =
        by_both_methods(&shell, &format!("tally 12 'smallest({codes})' --where 'number({codes})'"));
    assert_eq!(rows, "1\t1\n2\t5\n3\t28\n4\t71\n5\t51\n6\t6\n");
    for question in [
        format!("find 15 'not number({codes}) or smallest({codes}) > 4'"),
        format!("extremes 15 'largest({codes}) if number({codes}) else -1' --per leaves --all"),
        "tally 12 'sum_vertices(6 // (d - 4))' --where 'sum_vertices(d == 4) == 0'".to_owned(),
        "extremes 12 'sum_vertices(1 / (d - 4))' --where 'max_degree < 4'".to_owned(),
        "count 1:9 --where 'n > 1 and smallest(sets(x or neighbours(x) / d > 0.4)) > 2'".to_owned(),
    ] {
        assert_ne!(by_both_methods(&shell, &question), "");
    }
    let unguarded =
        format!("alltrees tally 12 'smallest({codes})' --where 'leaves > 3' --calculate");
    shell.fails(&unguarded, 2, "no set or labelling obeys the rule");
}

#[test]
fn values_that_are_far_apart_are_calculated_or_soon_given_up() {
    let shell = Shell::new();
    for (value, method) in [
        ("sum_vertices(100000 * (d == 3) + (d == 1))", "calculated"),
        ("smallest(sets(x or neighbours(x), 100000 * x))", "calculated"),
        // These have too many different terms to look sparse, so their arrays are nearly empty.
        ("sum_vertices(200 * d * d + (d == 1))", "calculated"),
        ("sum_edges(1000 * su * sv + su)", "enumerated"),
    ] {
        let question = format!("alltrees tally 25 '{value}' --json");
        let [either, enumerated] =
            ["", "--enumerate"].map(|it| shell.json(&format!("{question} {it}")));
        assert_eq!((&either["method"], &either["rows"]), (&method.into(), &enumerated["rows"]));
    }
}
