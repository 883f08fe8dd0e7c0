//! Decisions about reals that doubles get wrong, and how near values are printed.

use serde_json::json;

use crate::shell::Shell;

#[test]
fn near_values_do_not_tie_and_equal_ones_do() {
    let shell = Shell::new();
    for (command, printed) in [
        ("extremes 20 'sum_edges(exp(du*dv))' --per leaves | grep -P '^12\\tmax' | cut -f4", "4"),
        ("find 16 '1/automorphisms > 0' --count", "19320"),
        ("find 44 --diameter 2 'subtrees/2 == subtrees//2' --count", "0"),
        ("find 9 'sqrt(2)**2 == 2 and 0.1 + 0.2 == 0.3' --count", "47"),
        ("find 14 'sum_edges(1 / sqrt(du) / sqrt(dv)) != randic' --count", "0"),
        // From exact arithmetic on radicals, in tests/real_tools/reals.py.
        ("collisions 14:15 balaban | grep shared | cut -f3", "265\n262"),
        ("collisions 18 balaban | grep shared | cut -f2", "17528"),
        // OEIS A006610: rounding must not part two cospectral trees.
        ("collisions 16 charpoly 'round(energy, 13)' | grep shared | cut -f2", "5246"),
        (
            "extremes 23 laplacian_radius --diameter 14 | tail -n 1 | cut -f3,4",
            "1\t23 7 6 5 4 3 2 1 7 6 5 4 3 2 1 1 1 1 1 1 1 1 1",
        ),
    ] {
        assert_eq!(shell.ok(&format!("alltrees {command}")).trim(), printed, "{command}");
    }
}

/// The index is one over the root of the product of d to the d, so integers can check it.
#[test]
fn tiny_values_have_their_true_extremes() {
    let shell = Shell::new();
    let trees = |command: &str| shell.ok(&format!("alltrees extremes 20 {command} | cut -f3,4"));
    let product = trees("'round(exp(sum_vertices(d * log(d))))' | tac");
    assert_eq!(trees("'exp(-sum_edges(log(du*dv))/2)'"), product);
}

#[test]
fn values_that_share_a_double_stay_apart() {
    let shell = Shell::new();
    let (low, high) = ("1.00000000000000000009", "1.0000000000000000001");
    assert_eq!(
        shell.ok("alltrees tally 4 '1 + wiener / 10**20'"),
        format!("{low}\t1\n{high}\t1\n")
    );
    let rows = shell.ok("alltrees tally 4 '1 + wiener / 10**20' --json");
    assert!(rows.contains(low) && rows.contains(high), "{rows}");
    assert_eq!(shell.json("alltrees tally 3 'n / 2' --json")["rows"][0]["values"], json!([1.5]));
    assert_eq!(
        shell.ok("alltrees extremes 4 '1 + wiener / 10**20' | cut -f2"),
        format!("{low}\n{high}\n")
    );
}

#[test]
fn a_pasted_literal_keeps_a_tolerance_that_is_reported() {
    let shell = Shell::new();
    let found = shell.fails("alltrees find 6 'energy == 6.15536707435'", 0, "within 1e-12");
    assert_eq!(found, "3 2 1 3 1 1\n");
    assert_eq!(shell.ok("alltrees find 6 'energy == 6.15536707'"), "");
    assert_eq!(shell.ok("alltrees find 6 'energy > 6.15536707' --count"), "3\n");
}

#[test]
fn a_printed_value_finds_its_trees() {
    let shell = Shell::new();
    assert_eq!(shell.ok("alltrees extremes 11 energy --max | cut -f2"), "13.1915082255\n");
    for (comparison, count) in
        [("==", 1), (">=", 1), (">", 0), ("<=", 235), ("<", 234), ("!=", 234)]
    {
        let command = format!("alltrees find 11 'energy {comparison} 13.1915082255' --count");
        assert_eq!(shell.fails(&command, 0, "alike in 12 digits"), format!("{count}\n"));
    }
    for (condition, count) in [
        ("13.1915082255 <= energy <= 13.191_508_2255", 1),
        ("-energy in [1, -13.1915082255]", 1),
        ("energy == 13.1915082254 or energy == 13.1915082256", 0),
        // JSON writes a large real so.
        ("energy * 10**12 == 13191508225500.0", 1),
        // Doubles from other programs may be off in their last digits, and where they should be 0.
        ("energy == 13.191508225450001", 1),
        ("energy == 13.19150822547", 0),
        ("leaves == 2 and eigenvalue(6) == 2.7755575615628914e-17", 1),
    ] {
        let found = shell.out(&format!("alltrees find 11 --count -- '{condition}'"));
        assert_eq!(found, format!("{count}\n"), "{condition}");
    }
}

#[test]
fn zeros_at_the_end_are_kept_if_a_value_would_pass_for_exact() {
    let shell = Shell::new();
    for (value, printed) in [
        ("wiener / 8", "1.25"),
        ("wiener / 8 * sqrt(3) ** 2 / 3", "1.25"),
        ("wiener / 8 + 1e-30", "1.25000000000"),
        ("round(wiener / 8 + 1e-13, 13)", "1.25000000000"),
        ("wiener * 1.2500000000000002 / 10", "1.25"),
        ("wiener * 1.250000000002 / 10", "1.25000000000"),
        ("123456789002 + wiener + 1 / 3", "1.23456789012e+11"),
        ("10 ** (-50 * wiener)", "1e-500"),
        ("10 ** (-50 * wiener) + 10 ** -530", "1.00000000000e-500"),
    ] {
        for (question, column) in
            [("tally", 1), ("extremes --min", 2), ("find 1 --save s --show", 2)]
        {
            let (command, options) = question.split_once(' ').unwrap_or((question, ""));
            let command =
                format!("alltrees {command} 4 --leaves 2 {options} '{value}' | cut -f{column}");
            let twice = shell.ok(&format!("rm -f s; {command}; {command}"));
            assert_eq!(twice, format!("{printed}\n{printed}\n"), "{command}");
        }
    }
}

#[test]
fn calculated_sums_do_not_tie_for_want_of_digits() {
    let shell = Shell::new();
    for (real, integer) in [
        ("diameter + abc / 10**105", "diameter * 10**9 + round(abc * 10**6)"),
        ("diameter * 10**105 + abc", "diameter * 10**9 + round(abc * 10**6)"),
        ("sum_edges(sqrt(2) + du * dv / 10**120)", "zagreb2"),
    ] {
        let ties =
            |text: &str| shell.ok(&format!("alltrees extremes 12 {text} --top 3 | cut -f1,3,4"));
        assert_eq!(ties(&format!("'{real}' --calculate")), ties(&format!("'{integer}'")), "{real}");
    }
}

#[test]
fn merged_files_keep_near_values_apart_or_say_that_they_cannot() {
    let shell = Shell::new();
    let merged = |value: &str| {
        format!(
            "rm -f ?.json; for i in 0 1 2; do alltrees tally 6 '{value}' --shard $i/3 --save $i.json > /dev/null; done
            alltrees merge ?.json"
        )
    };
    for value in
        ["sqrt(2) + wiener / 10**200", "sqrt(2) + leaves / 10**200", "sum_eigenvalues(x * x)"]
    {
        assert_eq!(shell.ok(&merged(value)), shell.ok(&format!("alltrees tally 6 '{value}'")));
    }
    shell.fails(&merged("sqrt(2) if leaves < 5 else sqrt(2) + 1e-200"), 0, "too few digits");
}

#[test]
fn a_value_midway_between_two_doubles_is_one_value() {
    let shell = Shell::new();
    for sign in ["-", "+"] {
        let value = format!("({sign}9007199256757043 / 2**53 * sqrt(leaves)**2 / leaves)");
        assert_eq!(shell.json(&format!("alltrees collisions 8 '{value}' --json"))["distinct"], "1");
    }
}

#[test]
fn both_methods_group_rough_reals_alike_and_say_so() {
    let shell = Shell::new();
    for question in [
        "tally 7 '1 + wiener*1.0000000001e-13'",
        "extremes 8 leaves --per '1 + wiener*1.0000000001e-13'",
        "extremes 8 abc --per '3 - wiener*2.0000000001e-13'",
        "count 8 --where 'wiener / 3 == 23.3333333333'",
        "find 8 'wiener / 3 == 23.3333333333'",
        "extremes 8 leaves --where 'wiener / 3 >= 23.3333333333'",
    ] {
        shell.ok("rm -f s.json");
        let outputs = ["--enumerate", "--calculate", "--calculate --save s.json", "--save s.json"]
            .map(|method| {
                shell.fails(&format!("alltrees {question} {method}"), 0, "taken as equal")
            });
        assert!(outputs.iter().all(|output| *output == outputs[0]), "{question}: {outputs:?}");
    }
}

#[test]
fn a_picture_has_a_bar_for_each_value_that_doubles_cannot_tell_apart() {
    let shell = Shell::new();
    for value in [
        "10**20 + leaves",
        "10**13 + leaves",
        "leaves - 10**300",
        "1 + leaves / 10**30",
        "leaves * 1e-500",
    ] {
        let rows = shell.ok(&format!("alltrees tally 8 '{value}' --svg bars.svg"));
        let bars = shell.ok("grep -o '<title>[^<]*' bars.svg | cut -c8-");
        assert_eq!(bars, rows.replace('\t', ": "), "{value}");
    }
    let distinct =
        |pattern: &str| shell.ok(&format!("grep -o '{pattern}' f.svg | sort -u | wc -l"));
    shell.ok("alltrees tally 8 '10**20 + leaves' '10**20 + radius' --svg f.svg > /dev/null");
    assert_eq!(distinct("<title>1[^<]*"), shell.ok("alltrees tally 8 leaves radius | wc -l"));
    shell.ok("alltrees extremes 8 '10**20 + leaves' --max --per '10**20 + diameter' --svg f.svg > /dev/null");
    // The key has a dot too.
    assert_eq!([distinct("cx=\"[^\"]*"), distinct("cy=\"[^\"]*")], ["7\n", "7\n"]);
}

/// Each function is strictly convex or concave, and so flat that only sums of high powers tell two sums apart.
#[test]
fn flat_sums_of_degrees_tie_only_for_equal_degrees() {
    let shell = Shell::new();
    let family = "20 --diameter :4";
    let sequences = shell.ok(&format!("alltrees tally {family} degrees | wc -l"));
    for term in ["log(1e30 + d)", "sqrt(1e60 + d)", "1 / (10**40 + d)", "(1 + 1e-40) ** d"] {
        for method in ["--calculate", "--enumerate"] {
            let question =
                format!("extremes {family} 'sum_vertices({term})' --max --top 1000 {method}");
            assert_eq!(shell.ok(&format!("alltrees {question} | wc -l")), sequences, "{question}");
        }
    }
    let concave = shell.ok("alltrees extremes 9 'sum_vertices(log(1e100 + d))' --max | cut -f3,4");
    assert_eq!(concave, "1\t9 4 3 2 1 4 3 2 1\n");
}

#[test]
fn a_saved_real_on_the_half_of_its_last_printed_digit_is_printed_again() {
    let shell = Shell::new();
    for question in [
        "tally 7 'sum_eigenvalues(x**4) / 16 + 1e11'",
        "extremes 9 'sum_vertices(exp(1e-300 * d))' --top 3",
        "extremes 9 'sum_vertices(sin(pi * d * d / 2)) + 1e-20 * diameter' --top 3",
    ] {
        shell.ok(&format!(
            "rm -f s.json; alltrees {question} --save s.json > first; alltrees merge s.json | cmp - first"
        ));
    }
}

#[test]
fn a_pasted_literal_inside_an_aggregate_stands_for_its_fraction() {
    let shell = Shell::new();
    for (term, literal, fraction) in [
        ("sum_pairs(dist / du >= @)", "0.333333333333", "1 / 3"),
        ("sum_pairs(@ < dist / dv)", "0.666666666667", "2 / 3"),
        ("sum_vertices(eccentricity / d == @)", "1.66666666667", "5 / 3"),
    ] {
        let tally = |number| format!("alltrees tally 12 '{}'", term.replace('@', number));
        assert_eq!(shell.fails(&tally(literal), 0, "taken as equal"), shell.ok(&tally(fraction)));
    }
    assert_eq!(
        shell.ok("alltrees tally 12 'sum_pairs(dist / du == 1.500000000)'"),
        shell.ok("alltrees tally 12 'sum_pairs(dist / du == 1.5)'")
    );
}
