//! The planner: every quick path gives the plain answer, any spelling is quick, and the plan can be seen.

use std::collections::BTreeSet;

use alltrees::internal::quick_path_names;
use rand::seq::IndexedRandom;

use crate::common::seeded;
use crate::shell::{STOP_WHEN, Shell};

const CORPUS: &str = include_str!("corpus.txt");

/// Small families are normally enumerated with no try at anything else.
const EAGER: &str = "small-families";

/// All that each question writes, and its status, with some paths off.
fn answers(shell: &Shell, questions: &[&str], without: &str) -> Vec<String> {
    let ask = |it: &&str| {
        format!("alltrees {it} > out 2> err || echo status $?; cat out err; echo ====\n")
    };
    let script = format!(
        "export ALLTREES_WITHOUT={without}\n{}",
        String::from_iter(questions.iter().map(ask))
    );
    shell.out(&script).split_terminator("====\n").map(str::to_owned).collect()
}

#[track_caller]
fn assert_plain(shell: &Shell, questions: &[&str], settings: impl Iterator<Item = String>) {
    let plain = answers(shell, questions, "all");
    assert_eq!(plain.len(), questions.len());
    for without in settings {
        for ((question, plain), quick) in
            questions.iter().zip(&plain).zip(answers(shell, questions, &without))
        {
            assert!(!plain.contains("status 2"), "{question}: {plain}");
            assert_eq!(&quick, plain, "ALLTREES_WITHOUT={without} alltrees {question}");
        }
    }
}

#[test]
fn the_corpus_has_the_same_answers_without_each_path() {
    let each = quick_path_names().into_iter().map(|name| format!("{EAGER},{name}"));
    assert_plain(&Shell::new(), &Vec::from_iter(CORPUS.lines()), each.chain([String::new()]));
}

#[test]
fn the_corpus_takes_every_path_and_none_that_is_off() {
    let (shell, explained) =
        (Shell::new(), Vec::from_iter(CORPUS.lines().map(|it| format!("{it} --explain"))));
    let taken = |without: &str| {
        let plans = answers(&shell, &Vec::from_iter(explained.iter().map(String::as_str)), without)
            .concat();
        let named = |name: &&str| {
            plans.lines().any(|line| line.trim_start().starts_with(&format!("{name}: ")))
        };
        BTreeSet::from_iter(quick_path_names().into_iter().filter(named))
    };
    assert_eq!(&taken("") | &taken(EAGER), BTreeSet::from_iter(quick_path_names()));
    assert_eq!(taken("all"), BTreeSet::new());
}

#[test]
fn random_guards_and_bounds_keep_their_meaning() {
    let mut rng = seeded(30);
    let conditions = [
        "leaves == 4",
        "5 > leaves",
        "leaves in [3, 6]",
        "max_degree <= 3",
        "max_degree > 3",
        "2 * radius < 7",
        "diameter != 4",
        "matching == 4",
        "independence > 6",
        "degrees[2] == 0",
        "nullity >= 4",
        "lobster",
        "8 // (leaves - 4) > 1",
        "1 / (diameter - 3) < 0.4",
        "sqrt(wiener - 90) > 7",
        "wiener > 150",
        "wiener <= 95",
        "wiener == 120",
        "zagreb2 - 2 * leaves >= 50",
        "(leaves - 4) * wiener > 130",
        "abc < 6.5",
        "not wiener < 150",
        "not (not abc >= 6.9)",
        "log(wiener - 90) > 4",
        "1 / randic > 0.27",
        "log(matchings) > 4.3",
        "subtrees < 70",
        "minimum_dominating_sets == 1",
        "energy > 10",
        "harary < 21",
        "max_vertices(d, d > 3) > 4",
        "smallest(edge_sets(x == 1)) > 0",
        "domination == 3",
        "wiener / leaves > 40",
        "max_vertices(neighbours(d == 1)) < 3",
        "1 // (zagreb1 - 40) < 1",
        "2 ** (wiener - 160) > 0.25",
    ];
    let numbers = [
        "wiener",
        "sqrt(abc)",
        "energy",
        "degrees[1]",
        "log(wiener - 81)",
        "(wiener - 120) ** 2",
        "0 - exp(randic / 9)",
        "1 / (zagreb2 - 41)",
        "(4 - leaves) * sqrt(matchings)",
        "0.5 ** zagreb1",
        "n // (leaves - 3)",
        "lobster",
    ];
    let question = |_| {
        let mut pick = |words: &[&'static str]| *words.choose(&mut rng).unwrap();
        let ([first, second, third], number) =
            ([(); 3].map(|()| pick(&conditions)), pick(&numbers));
        let family =
            pick(&["10", "10", "9:10", "10 --max-degree 4", "10 --shard 1/3", "8 --rooted"]);
        match pick(&["0", "1", "2", "3", "4", "5"]) {
            "0" => format!("find {family} '{first} and {second}' --where '{third}'"),
            "1" => format!("count {family} --where '{first} and ({second} or {third})'"),
            "2" => format!("tally {family} '{number}' --where '{first}' --where '{second}'"),
            "3" => format!(
                "extremes {family} '{number}' {}",
                pick(&["--min", "--max", "--top 2", "--per leaves"])
            ),
            "4" => format!("extremes {family} '{number}' --where '{first}' --all"),
            _ => format!("find {family} '{first}' --count --where '{second}'"),
        }
    };
    let questions = Vec::from_iter((0..400).map(question));
    assert_plain(
        &Shell::new(),
        &Vec::from_iter(questions.iter().map(String::as_str)),
        [EAGER.to_owned()].into_iter(),
    );
}

/// Enumerating any of the first spellings would take days or longer, so the test would never end.
#[test]
fn slow_spellings_print_what_the_quick_ones_do() {
    let shell = Shell::new();
    let sigma = "sum_edges((du - dv) ** 2)";
    for (slow, quick) in [
        ("extremes 40 energy --where 'leaves == 4'", "extremes 40 energy --leaves 4"),
        (
            "extremes 40 energy --where 'energy > 1 and 5 > degrees[1]'",
            "extremes 40 energy --leaves :4",
        ),
        ("tally 60 harary --where 'nullity > 54'", "tally 60 harary --independence 58:"),
        ("gen 60 --where 'radius < 2' -f edges", "gen 60 --diameter :2 -f edges"),
        ("tally 100 nullity", "tally 100 'n - 2 * matching'"),
        ("tally 100 'degrees[3]'", "tally 100 'sum_vertices(d == 3)'"),
        ("tally 60 'max_vertices(d)'", "tally 60 max_degree"),
        ("tally 61 'sum_vertices(neighbours(d == 1) > 0)'", "tally 61 supports"),
        ("tally 40 'sum_vertices(neighbours(d))'", "tally 40 zagreb1"),
        (
            "tally 50 --max-degree 4 'sum_vertices(d * neighbours(d)) // 2'",
            "tally 50 --max-degree 4 zagreb2",
        ),
        (
            "tally 40 --rooted 'sum_vertices(2 * depth + 2)'",
            "tally 40 --rooted '2 * sum_vertices(size)'",
        ),
        (
            "count 60 --rooted --where 'sum_vertices(depth > 3) == 0'",
            "count 60 --rooted --height :3",
        ),
        (
            "count 70 --where 'sum_vertices(neighbours(d > 1) > 2) == 0'",
            "count 70 --where caterpillar",
        ),
        ("extremes 50 'exp(abc)' --min | cut -f 3,4", "extremes 50 abc --min | cut -f 3,4"),
        ("extremes 50 '1 / abc' --max | cut -f 3,4", "extremes 50 abc --min | cut -f 3,4"),
        ("find 50 'not abc >= 33.7'", "find 50 'abc < 33.7'"),
        ("find 50 'log(abc) < log(33.7)'", "find 50 'abc < 33.7'"),
        ("extremes 60 'sqrt(abc)' --min | cut -f 3,4", "extremes 60 abc --min | cut -f 3,4"),
        (
            "extremes 60 '1 / log(matchings)' --min | cut -f 3,4",
            "extremes 60 matchings --max | cut -f 3,4",
        ),
        (
            &format!("find 45 --max-degree 7 '{sigma} == 1406 and energy > 0'"),
            &format!("extremes 45 --max-degree 7 '{sigma}' --max --all | cut -f 4"),
        ),
        (
            &format!("find 128 --max-degree 7 '{sigma} >= 4156' --count"),
            &format!(
                "extremes 128 --max-degree 7 '{sigma}' --max --top 2 | awk '{{ all += $3 }} END {{ print all }}'"
            ),
        ),
        (
            "find 50 'abc < 33.7' --count",
            "extremes 50 abc --min --top 40 | awk '$2 < 33.7 { all += $3 } END { print all }'",
        ),
    ] {
        let [slow_out, quick_out] =
            [slow, quick].map(|it| shell.out(&format!("timeout 120 alltrees {it}")));
        assert!(slow_out == quick_out && slow_out.trim() != "", "{slow}\n{slow_out}\n{quick_out}");
    }
    assert_eq!(
        shell.ok(&format!("alltrees tally 45 degrees --max-degree 7 --where '{sigma} == 1406'")),
        "0,33,5,1,0,0,0,6\t15\n"
    );
    // Harary and Schwenk counted the caterpillars: 2^(n - 4) + 2^floor((n - 4) / 2).
    assert_eq!(
        shell.ok("alltrees count 128 --where caterpillar"),
        format!("{}\n", (1u128 << 124) + (1 << 62))
    );
    assert_eq!(
        shell.ok(&format!("alltrees find 128 --max-degree 7 '{sigma} > 4162' --count")),
        "0\n"
    );
}

#[test]
fn a_bound_near_the_fewest_subtrees_loses_no_tree() {
    assert_eq!(Shell::new().ok("alltrees find 22 'subtrees <= 272' --count"), "2\n");
}

#[test]
fn gen_says_that_none_of_a_calculated_list_meets_where() {
    let command = "alltrees gen 22 --where 'wiener > 1700 and energy > 300'";
    assert_eq!(Shell::new().fails(command, 0, "no tree meets --where"), "");
}

#[test]
fn a_users_function_is_never_skipped_or_taken_for_a_built_in() {
    let shell = Shell::new();
    // It hides the built-in `nullity`, and has no value for the star, whose last vertex hangs from the first.
    shell.ok("echo 'double nullity(const int *p, int n) { return p[n] == 1 && p[3] == 1 ? 0.0 / 0.0 : 7; }' |
        cc -shared -fPIC -xc - -o f.so");
    let ask =
        format!("ALLTREES_WITHOUT={EAGER} alltrees count 12 --load ./f.so:nullity:real --where");
    assert_eq!(shell.ok(&format!("{ask} 'leaves == 2 and nullity == 7'")), "1\n");
    shell.fails(
        &format!("{ask} 'nullity == 7 and leaves == 2'"),
        1,
        "has no value for the tree 12 1 1",
    );
}

#[test]
fn shards_and_saved_files_do_not_depend_on_the_plan() {
    let shell = Shell::new();
    shell.ok("ask='tally 24 harary --where leaves==5 --where diameter>15'
        for part in 0 1 2; do
            [[ $part == 1 ]] && without=filter || without=
            ALLTREES_WITHOUT=$without alltrees $ask --shard $part/3 --save $part.json > /dev/null
        done
        alltrees merge 0.json 1.json 2.json | cmp - <(alltrees tally 24 harary --leaves 5 --diameter 16:)
        ask='tally 45 degrees --max-degree 7 --where zagreb2==172 --json'
        alltrees $ask > whole; grep -q calculated whole
        for again in 1 2; do alltrees $ask --save list.json | cmp - whole; done
        alltrees merge list.json | cmp - whole");
}

#[test]
fn one_plan_goes_on_from_the_save_of_another() {
    let shell = Shell::new();
    for (condition, begun, resumed) in [
        ("26 --where 'leaves == 6'", "", "filter"),
        ("26 --where 'leaves == 6'", "filter", ""),
        ("29 --where 'domination == 14'", "", ""),
        ("29 --where 'domination == 14'", "calculated-list", ""),
    ] {
        // The function is slow while the file `nap` is there, so the first run cannot finish.
        let ask = format!("alltrees tally {condition} 'slow + wiener % 5' --load ./slow.so:slow");
        shell.out(&format!(
            "{STOP_WHEN}
            echo 'int usleep(), access(); long long slow() {{ if (!access(\"nap\", 0)) usleep(200); return 0; }}' |
                cc -std=c99 -shared -fPIC -xc - -o slow.so
            rm -f s.json; touch nap
            ALLTREES_WITHOUT={begun} {ask} -j1 --save s.json > /dev/null & stop_when $! has_saved_progress s.json
            rm nap; ALLTREES_WITHOUT={resumed} {ask} --save s.json | cmp - <({ask})"
        ));
    }
}

#[test]
fn explain_gives_the_plan_in_place_of_the_answer() {
    let shell = Shell::new();
    for (question, words) in [
        (
            "extremes 40 energy --where 'leaves == 4'",
            &["filter: ", "order 40, leaves 4: 10746 in all", "whole-tree: `energy`"][..],
        ),
        (
            "tally 20:100 nullity",
            &["order 100", "equal-formula: `nullity` is `n - 2 * matching`", "1. Calculate"],
        ),
        ("tally 100 lobster", &["saturation: ", "valid for every order"]),
        ("tally 50 'smallest(edge_sets(2 * x >= d))'", &["valid up to order 50"]),
        ("tally 50 total_domination", &["valid for order 50 only"]),
        (
            "tally 40 abc",
            &["cannot be calculated: ", "only for an extreme", "would leave fewer trees"],
        ),
        ("find 40 'harary > 9' --shard 1/9", &["a shard", "Enumerate those selected"]),
        (
            "count 40 --where 'leaves == 4' --enumerate",
            &["every tree is formed", "order 40: 363990257783343 in all"],
        ),
        ("collisions 30 charpoly --where 'domination == 15'", &["calculated-list: "]),
        ("tally 9 leaves", &["small-families: "]),
        ("gen 40", &["every tree"]),
        ("count 40", &["calculated"]),
    ] {
        let plan = shell.ok(&format!("alltrees {question} --explain"));
        assert!(words.iter().all(|word| plan.contains(word)), "{question}\n{plan}");
    }
    let plan = shell.ok("ALLTREES_WITHOUT=' filter, calculation' alltrees count 40 --where 'leaves == 4' --explain --save s");
    assert!(
        plan.ends_with("Switched off: filter, calculation.\n") && shell.names(".").is_empty(),
        "{plan}"
    );
    shell.fails(
        "ALLTREES_WITHOUT=filtre alltrees count 4",
        2,
        "unknown name \"filtre\": the names are all, equal-formula",
    );
    shell.fails(
        "ALLTREES_WITHOUT=all alltrees tally 9 leaves --calculate",
        2,
        "calculation is switched off",
    );
}
