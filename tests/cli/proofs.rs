//! What `prove` and `bounds` print.

use crate::shell::{STOP_WHEN, Shell};

#[test]
fn each_verdict_has_its_lines_and_status() {
    let shell = Shell::new();
    assert_eq!(shell.ok("alltrees prove 3: '5 * roman_domination <= 4 * n'"), "proved\n");
    assert_eq!(shell.ok("alltrees prove 2: 'leaves >= n / 2 + 1' --irreducible"), "proved\n");
    let failing = |arguments: &str| {
        let ran = shell.run(&format!("alltrees prove {arguments}"));
        assert_eq!((ran.status, &*ran.err), (Some(1), ""));
        ran.out
    };
    assert_eq!(
        failing("2: '5 * roman_domination <= 4 * n' -f parents"),
        "false\t2\t0 1\nproved-from\t3\n"
    );
    assert_eq!(
        failing("1: 'n < 14' --max-degree 2 -f levels"),
        "false\t14\t0 1 2 3 4 5 6 1 2 3 4 5 6 7\n"
    );
    let out = shell.fails(
        "alltrees prove 40: 'independent_domination <= n / 2' --work 0.0001",
        1,
        "raise --work",
    );
    assert_eq!(out, "undecided\t39\n");
    assert_eq!(
        shell.fails("alltrees prove 3: 'n < 0' --leaves 5 --max-degree 2", 0, "no tree passes"),
        "proved\n"
    );
    assert_eq!(shell.run("alltrees prove 1: 'n < 3' > >(true)").status, Some(1));
}

#[test]
fn filters_go_on_beyond_the_largest_order_of_a_question() {
    let ran = Shell::new().run("alltrees prove 1: 'leaves < 135' --leaves :140");
    let columns = Vec::from_iter(ran.out.trim_end().split('\t'));
    assert!(
        columns[0] == "false"
            && columns[1].parse::<usize>().unwrap() > 135
            && columns[2].starts_with(":~")
    );
    assert_eq!(Shell::new().ok("alltrees prove 1: 'leaves <= 140' --leaves :140"), "proved\n");
}

#[test]
fn a_claim_outside_the_class_is_marked_and_gets_a_find_command() {
    let shell = Shell::new();
    for (claim, marked, cause) in [
        ("n + wiener >= 0", "wiener", "no smallest or largest"),
        ("n + domination * matching >= 0", "domination * matching", "neither linear nor finite"),
        ("zagreb2 >= n - 1", "zagreb2", "as degrees grow"),
        ("domination <= n - max_degree", "max_degree", "as degrees grow"),
        (
            "domination <= n / 2 or matching <= n / 2",
            "matching <= n / 2",
            "second linear comparison",
        ),
        ("diameter % 2 < 2", "diameter % 2", "neither linear nor finite"),
        ("domination <= sqrt(2) * n", "sqrt(2)", "not rational"),
        ("sum_edges(du == 2) <= n", "sum_edges(du == 2)", "symmetric"),
        ("matchings >= n", "matchings", "small fixed integer"),
        ("sum_vertices(d == n - 1) <= 2", "sum_vertices(d == n - 1)", "changes with n"),
    ] {
        let ran = shell.run(&format!("alltrees prove 3: '{claim}' --where 'leaves > 1'"));
        let lines = Vec::from_iter(ran.err.lines());
        assert!(ran.status == Some(2) && ran.out.is_empty() && lines[0].contains(cause), "{ran:?}");
        assert_eq!(&lines[1][lines[2].find('^').unwrap()..lines[2].len()], marked);
        let command = lines[3].split_once(": ").unwrap().1;
        assert_eq!(
            command,
            format!("alltrees find 3:24 'not ({claim})' --first 1 --where 'leaves > 1'")
        );
        assert_eq!(shell.out(&command.replace(":24", ":9")), "");
    }
    shell.fails("alltrees prove 3:9 'n > 1'", 2, "such as 3:");
    shell.fails("alltrees prove 0: 'n > 1'", 2, "from 1 to 1000");
    shell.fails("alltrees prove 3: 'n > 1' --rooted", 2, "free trees");
    shell.fails("alltrees prove 3: 'n > 1' --work 0", 2, "positive number");
    shell.fails("alltrees bounds 3: n n n n n", 2, "at most 3 others");
}

#[test]
fn json_has_the_verdict_and_the_summaries() {
    let shell = Shell::new();
    let json = shell.json("alltrees prove 1: '2 * domination <= n' --leaves :9 --json");
    assert_eq!([&json["verdict"], &json["tree"], &json["where"][0]], ["false", "1", "leaves <= 9"]);
    assert_eq!([&json["order"], &json["proved_from"], &json["proof"][0]["from"]], [1, 2, 2]);
    let count = |list: &str| json["proof"][0][list].as_array().unwrap().len();
    assert_eq!(json["summaries"], count("forests") + count("branches"));
    let json = shell.json("alltrees bounds 3: domination leaves --json");
    assert_eq!(json["bounds"][0]["coefficients"], serde_json::json!(["3", "1", "-1", "2"]));
    assert_eq!(json["complete"], true);
}

#[test]
fn bounds_are_lines_of_a_verdict_and_a_claim() {
    let shell = Shell::new();
    assert_eq!(
        shell.ok("alltrees bounds 3: domination leaves"),
        "proved\t3 * domination >= n - leaves + 2\nproved\tdomination <= n - leaves\nproved\t3 * domination <= n + leaves\n"
    );
    let out = shell.fails(
        "alltrees bounds 3: restrained_domination leaves --work 0.2",
        1,
        "there may be other bounds",
    );
    assert!(
        out.contains("undecided\t") && out.contains("proved\trestrained_domination >= leaves\n"),
        "{out}"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_ends_a_long_search() {
    let claim = "3 * total_domination + 5 * restrained_domination <= 5 * n + 6";
    let script =
        format!("{STOP_WHEN} alltrees prove 3: '{claim}' --work 1e6 & stop_when $! has_worked $!");
    assert_eq!(Shell::new().ok(&script), "");
}

#[test]
fn the_table_of_bounds_in_the_manual_is_what_bounds_gives() {
    let (shell, page) = (Shell::new(), include_str!("../../docs/proving.md"));
    let rows = Vec::from_iter(
        page.split_once("`bounds 3: A B` |").unwrap().1.lines().filter(|it| it.starts_with("| `")),
    );
    assert_eq!(rows.len(), 10);
    for row in rows {
        let cells = Vec::from_iter(row.split('`').skip(1).step_by(2));
        let line = |claim: &&str| {
            format!("proved\t{}\n", claim.replace('A', cells[0]).replace('B', cells[1]))
        };
        let lines = String::from_iter(cells[2..].iter().map(line));
        assert_eq!(shell.ok(&format!("alltrees bounds 3: {} {}", cells[0], cells[1])), lines);
    }
}

#[test]
fn a_lean_file_is_written_only_for_a_proof_that_can_be_stated() {
    let shell = Shell::new();
    assert_eq!(
        shell.run("alltrees prove 1: '2 * domination <= n' --lean proof.lean").status,
        Some(1)
    );
    assert_eq!(
        shell.run("alltrees prove 40: 'domination <= n / 2' --work 1e-4 --lean proof.lean").status,
        Some(1)
    );
    for (claim, marked, cause) in [
        ("n >= upper_domination", "upper_domination", "minimal, maximal or nonempty"),
        ("sum_edges(du == 1) <= n", "sum_edges(du == 1)", "this function"),
        (
            "smallest(sets(x or neighbours(x) < d)) <= n",
            "smallest(sets(x or neighbours(x) < d))",
            "stop mattering",
        ),
        ("sum_vertices(d // 20 >= 30) <= n", "sum_vertices(d // 20 >= 30)", "stop mattering"),
        ("largest(edge_sets(x * x <= 4)) < n", "edge_sets(x * x <= 4)", "a product"),
        ("domination > 2 or 2 * domination <= n", "domination", "beside another comparison"),
    ] {
        let ran = shell.run(&format!("alltrees prove 2: '{claim}' --lean proof.lean"));
        let lines = Vec::from_iter(ran.err.lines());
        assert!(
            ran.status == Some(2) && lines[0].contains("is proved") && lines[0].contains(cause),
            "{ran:?}"
        );
        assert_eq!(&lines[1][lines[2].find('^').unwrap()..lines[2].len()], marked);
    }
    assert!(shell.names(".").is_empty());
    shell.fails("alltrees prove 2: 'n > 1' --lean missing/proof.lean", 1, "missing");
}

#[test]
fn a_lean_statement_has_the_whole_claim_and_its_text_stays_in_comments() {
    let shell = Shell::new();
    let claim = "smallest(sets(x or\n neighbours(x) --0 >= 1)) <=\r\n 0.5 * n";
    shell.ok(&format!(
        "alltrees prove 2: '{claim}' --leaves :9 --where 'n % 2 == 0' --lean './-+ axiom.lean'"
    ));
    let text = std::fs::read_to_string(shell.path("-+ axiom.lean")).unwrap();
    let (statement, proof) = text.split_once("# The proof").unwrap();
    assert!(
        statement.contains("(leaves ≤ 9 →\n   n % 2 = 0 →\n   2 * quantity2 ≤ n)"),
        "{statement}"
    );
    assert!(
        statement
            .lines()
            .filter(|line| line.contains("neighbours(x)"))
            .all(|line| line.starts_with("-- "))
    );
    assert!(
        statement.lines().count() < 80 && !statement.contains("utomat") && !text.contains('\r')
    );
    assert!(
        ["sorry", "native_decide", "axiom "].iter().all(|word| !text.contains(word))
            && proof.ends_with("#print axioms main\n")
    );
}

#[test]
fn a_choice_in_a_lean_statement_is_an_integer_and_cannot_double_without_end() {
    let shell = Shell::new();
    let file = shell.ok("alltrees prove 2: 'n > 1' --where '(1 if n > 5 else 2) - 3 < 0' --lean proof.lean; cat proof.lean");
    assert!(file.contains("((if n > 5 then 1 else 2 : Int) - 3 < 0 →"));
    let nested = (0..40).fold("n".to_owned(), |inner, _| format!("(({inner} + 1) % 3 or 1)"));
    let ran = shell.run(&format!("alltrees prove 1: '{nested} >= 1' --lean proof.lean"));
    assert!(ran.status == Some(2) && ran.err.contains("as long as this"), "{ran:?}");
}
