//! `--calculate`, `--enumerate`, and the choice between them.

use rand::seq::IndexedRandom;

use crate::common::seeded;
use crate::shell::{STOP_WHEN, Shell};

#[test]
fn both_methods_print_the_same_bytes() {
    let (shell, mut rng) = (Shell::new(), seeded(5));
    let numbers = "leaves diameter domination wiener zagreb2 maximum_matchings wiener/n sqrt(mostar) \
        1+radius*1e-15 round(zagreb1/7,1) 2**(matching-4) subtrees 9**(20+leaves)";
    let conditions =
        "caterpillar leaves>4 wiener%3 domination==matching sqrt(2*diameter)<=4 leaves>99";
    let families =
        "-j1,--rooted,--max-degree 3,--irreducible,--rooted --height 2:4,--diameter 5: --leaves :6";
    for _ in 0..120 {
        let mut pick = |words: &'static str, between| {
            *Vec::from_iter(words.split(between)).choose(&mut rng).unwrap()
        };
        let ([a, b], [first, second]) =
            ([(); 2].map(|()| pick(numbers, ' ')), [(); 2].map(|()| pick(conditions, ' ')));
        let (orders, family, style) =
            (pick("1:9 11 12", ' '), pick(families, ','), pick("-q --json", ' '));
        let question = match pick("0 1 2 3 4 5 6 7", ' ').parse().unwrap() {
            0 => format!("tally {orders} '{a}' '{b}'"),
            1 => format!("tally {orders} '{a}' --where '{first}'"),
            2 => format!("count {orders} --where '{first}' --where '{second}'"),
            3 => format!("extremes {orders} '{a}' --per '{b}' --top 2 --show energy"),
            4 => format!(
                "extremes {orders} {} --all --where '{first}'",
                pick("abc randic matchings", ' ')
            ),
            5 => format!("find {orders} '{first}' --where '{second}' --show '{a}' --show abc"),
            6 => format!("find {orders} '{first} and zagreb2 % 3' --first 50 -f parents"),
            _ => format!("find {orders} '{first}' --count --where '{second}'"),
        };
        let [calculated, enumerated] = ["calculate", "enumerate"]
            .map(|method| shell.run(&format!("alltrees {question} {family} {style} --{method}")));
        assert_eq!(calculated.status, Some(0), "{question} {family}: {calculated:?}");
        assert_eq!(calculated.out.contains("calculated"), style == "--json");
        assert_eq!(
            (calculated.out.replace("calculated", "enumerated"), calculated.err),
            (enumerated.out, enumerated.err),
            "{question} {family}"
        );
    }
}

#[test]
fn the_quicker_method_is_chosen_and_named() {
    let shell = Shell::new();
    for (question, method) in [
        ("tally 60 leaves", "calculated"),
        ("count 54 --where '2 * matching == n'", "calculated"),
        ("find 40 'radius == 3' --count --rooted", "calculated"),
        ("tally 9 leaves", "enumerated"),
        ("tally 60 leaves --limit 9", "enumerated"),
        ("tally 21 leaves --enumerate", "enumerated"),
        ("count 21 --where 'harary > 99'", "enumerated"),
        // The try gives up: there are nearly as many summaries as trees.
        ("count 22 --where 'subtrees % 2 < dominating_sets % 3'", "enumerated"),
        ("extremes 9 wiener", "enumerated"),
        ("extremes 40 abc --per leaves", "calculated"),
        ("extremes 21 harary", "enumerated"),
        ("find 60 'domination == 30' --first 9", "calculated"),
        ("find 60 'diameter > 57'", "calculated"),
        // Enumeration has these at once, while the calculation would take hours.
        ("find 128 'wiener > 0' --first 2", "enumerated"),
        // Listing a tree takes longer than enumerating one.
        ("find 21 'leaves > 13' --show leaves", "enumerated"),
    ] {
        assert_eq!(
            shell.json(&format!("alltrees {question} --json"))["method"],
            method,
            "{question}"
        );
    }
    assert_eq!(
        shell.ok("alltrees tally 60 leaves | tr '\t' ' '"),
        shell.ok("alltrees count 60 --by leaves")
    );
    let summary = shell.run("alltrees tally 30 leaves --progress").err;
    assert!(
        summary.starts_with("14,830,871,802 trees counted")
            && summary.ends_with("by calculation\n")
    );
    shell.ok("alltrees tally 100 leaves --svg one.svg > /dev/null; alltrees tally 40:50 leaves --svg two.svg > /dev/null
        grep -q '2: 1<' one.svg; grep -q '49: 1<' two.svg");
}

#[test]
fn a_run_of_over_an_hour_says_how_long_and_why() {
    let shell = Shell::new();
    for (question, words) in [
        ("tally 21:50 harary -q", " years, and the answer cannot be calculated: `harary` has to"),
        ("extremes 70 'sum_edges(du * dv)' --per wiener --memory 16M", "to fit in 16 MiB"),
    ] {
        // The run is ended as soon as it has spoken.
        let said = shell.out(&format!(
            "rm -f said; alltrees {question} -j1 2> said > /dev/null &
            for _ in {{1..600}}; do [[ -s said ]] && break; sleep 0.1; done; kill $!; cat said"
        ));
        assert!(said.contains("enumerating will take about ") && said.contains(words), "{said}");
        assert_eq!(said.lines().count(), 1, "{said}");
    }
}

#[test]
fn listed_matches_are_those_that_a_filter_generates() {
    let shell = Shell::new();
    for (condition, filters) in [
        ("60 --where 'leaves == 30'", "60 --leaves 30"),
        (
            "41 --rooted --where 'height < 4 and independence == 30'",
            "41 --rooted --height :3 --independence 30",
        ),
        ("26 --where 'diameter == 5 and max_degree <= 4'", "26 --diameter 5 --max-degree 4"),
    ] {
        shell.ok(&format!(
            "cmp <(alltrees gen {condition} | head -n 30000) <(alltrees gen {filters} --limit 30000)"
        ));
    }
}

#[test]
fn calculate_is_refused_with_the_reason() {
    let shell = Shell::new();
    for (question, reason) in [
        ("tally 9 leaves --where 'energy > 3'", "`energy > 3` has to be worked out tree by tree"),
        ("tally 9 leaves --shard 0/2", "a shard"),
        ("tally 9 'n // (leaves - 2)'", "division by zero"),
        ("extremes 9 'abc - randic'", "`abc - randic` has to be"),
        ("extremes 9 'sum_vertices(1 / (d - 2))'", "division by zero"),
        ("extremes 90 'number(labellings([0, 1, 2], True))'", "2^128 sets"),
        ("extremes 60 minimal_dominating_sets --memory 16M", "and --min gives the other"),
        ("tally 60 wiener zagreb2 --memory 16M", "to fit in 16 MiB"),
        ("extremes 60 'wiener / n' --per matchings --memory 16M", "to fit in 16 MiB"),
        ("count 9 --enumerate", "cannot be used with"),
    ] {
        assert_eq!(shell.fails(&format!("alltrees {question} --calculate"), 2, reason), "");
    }
    shell.fails("alltrees tally 21 'n // (leaves - 2)'", 1, "has no value for the tree 21 10 9");
    assert_eq!(shell.ok("alltrees count 10 --calculate"), "106\n");
}

#[test]
fn a_calculated_answer_is_saved_and_a_signal_stops_its_work() {
    let shell = Shell::new();
    for question in [
        "tally 18:52 'leaves / 2' --json",
        "count 70 --where 'matching > 9'",
        "extremes 19:30 abc --per matching --show energy --json",
        "extremes 128 'leaves % 2' --json",
        "find 40:60 'domination == n // 2' --first 9000 --where 'diameter < 7' --json",
    ] {
        shell.ok(&format!(
            "rm -f s.json; alltrees {question} > whole
            for again in 1 2; do alltrees {question} --save s.json | cmp - whole; done
            alltrees merge s.json | cmp - whole"
        ));
    }
    for command in ["count 60 --where 'leaves > 60' --save none.json", "merge none.json"] {
        assert_eq!(shell.fails(&format!("alltrees {command}"), 0, "no tree meets --where"), "0\n");
    }
    let calculation = "alltrees tally 100 wiener --save long.json & stop_when $! has_worked $!";
    shell.fails(&format!("{STOP_WHEN}{calculation}"), 0, "stopped");
    // An enumeration that was begun can be finished by calculation.
    shell.out(&format!(
        "{STOP_WHEN}alltrees tally 40 leaves --enumerate --save begun.json &
        stop_when $! has_saved_progress begun.json
        alltrees tally 40 leaves --calculate --save begun.json | cmp - <(alltrees tally 40 leaves)"
    ));
}
