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
