//! `convert`, `rank` and `draw`.

use alltrees::Format;

use crate::shell::Shell;

#[test]
fn every_format_converts_back_and_ranks_in_order() {
    let shell = Shell::new();
    for kind in ["", "--rooted"] {
        let weights = shell.ok(&format!("alltrees gen 9 {kind}"));
        let ranks: String = (0..weights.lines().count()).map(|rank| format!("{rank}\n")).collect();
        for format in Format::ALL {
            let hint = if *format == Format::Levels { "--from levels" } else { "--order 9" };
            shell.ok(&format!("alltrees gen 9 {kind} -f {format} -o trees"));
            assert_eq!(
                shell.ok(&format!("alltrees convert trees {kind} {hint}")),
                weights,
                "{format}"
            );
            assert_eq!(
                shell.ok(&format!("alltrees rank {kind} {hint} < trees")),
                ranks,
                "{format}"
            );
        }
    }
}

#[test]
fn ranks_follow_filters_and_mixed_orders() {
    let shell = Shell::new();
    let orders =
        "for n in 70 5 71 72 73 74 70; do alltrees gen $n --max-degree 4 --skip 2 --limit 1; done";
    assert_eq!(shell.ok(&format!("{orders} | alltrees rank --max-degree 4")), "2\n".repeat(7));
    let ranked = shell.fails(
        "alltrees gen 5 | alltrees rank --max-degree 3",
        1,
        "line 3: the tree is not in the family",
    );
    assert_eq!(ranked, "0\n1\n");
}

#[test]
fn bad_input_names_the_line_and_what_to_do() {
    let shell = Shell::new();
    shell.fails("echo 0 1 2 2 1 2 | alltrees convert", 1, "pass --from parents or --from levels");
    shell.fails("alltrees gen 5 -f binary | alltrees rank", 2, "pass --order");
    for edges in [r"0 1\n1 2", r"0 1 {}\n\n0 2 {}", r"5,3\n3,1\n"] {
        assert_eq!(
            shell.fails(&format!("printf '{edges}' | alltrees convert"), 1, "one edge a line"),
            ""
        );
    }
    assert_eq!(shell.ok(r"printf '0 1\n0 1\n0 1 1' | alltrees convert"), "1 1\n1 1\n3 1 1\n");
    assert_eq!(shell.ok(r"printf '0 1\n2 0' | alltrees convert --from parents"), "1 1\n1 1\n");
    shell.fails("alltrees draw absent", 1, "absent: No such file");
    shell.fails("alltrees draw .", 1, "Is a directory");
    shell.fails(
        "alltrees gen 61:62 --limit 1 | alltrees convert -f string",
        1,
        "line 2: the string format",
    );
    shell.ok("printf '[[0,1]]\\n\\n[[0,1],[1,2],[2,0]]\\n' > edges");
    assert_eq!(
        shell.fails("alltrees convert edges", 1, "edges: line 3: the edge 2-0 closes a cycle"),
        "1 1\n"
    );
}

#[test]
fn drawing_stops_past_a_thousand_trees_unless_asked() {
    let shell = Shell::new();
    assert_eq!(
        shell.ok("alltrees gen 1:2 --rooted | alltrees draw --rooted"),
        "1\n■\n\n2 1\n■\n│\n●\n"
    );
    shell.ok("alltrees gen 30 --limit 1000 | alltrees draw");
    shell.fails("alltrees gen 30 | alltrees draw -o sheet.svg", 1, "--limit");
    assert_eq!(shell.names("."), [""; 0]);
    let sheet =
        shell.ok("alltrees gen 30 | alltrees draw --limit 1001 -o sheet.svg; cat sheet.svg");
    assert_eq!(sheet.matches("<circle").count(), 30 * 1001);
}
