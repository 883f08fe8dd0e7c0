//! The two example programs, in a release build.

use std::collections::BTreeMap;

use crate::shell::Shell;

fn example(name: &str, arguments: &str) -> String {
    let cargo = env!("CARGO");
    format!(
        "'{cargo}' run -q --release --manifest-path \"$ROOT\"/Cargo.toml --example {name} -- {arguments}"
    )
}

#[test]
#[ignore = "needs NetworkX"]
fn wiener_indices_are_those_of_networkx() {
    let shell = Shell::new();
    for order in [2, 3, 8, 13, 14] {
        let theirs = shell.ok(&format!("python3 \"$ROOT\"/tests/real_tools/wiener.py {order}"));
        assert_eq!(shell.out(&example("wiener", &order.to_string())), theirs);
    }
    let histogram = |runs: &[&str]| {
        let mut counts = BTreeMap::<u64, u64>::new();
        for line in
            runs.iter().map(|run| shell.out(&example("wiener", run))).collect::<String>().lines()
        {
            let (index, count) = line.split_once(' ').unwrap();
            *counts.entry(index.parse().unwrap()).or_default() += count.parse::<u64>().unwrap();
        }
        counts
    };
    let whole = histogram(&["18"]);
    assert_eq!(whole.iter().map(|(index, count)| index * count).sum::<u64>(), 74512947);
    assert_eq!(histogram(&["18 --shard 0/2 -j1", "18 --shard 1/2 -j5"]), whole);
}

/// The counts are from the census at github.com/BrettRey/erdos-problem-993.
#[test]
#[ignore = "takes some seconds"]
fn log_concavity_finds_the_known_trees() {
    let shell = Shell::new();
    for (order, count) in [(26, 2), (27, 0)] {
        let ran = shell.run(&example("log_concavity", &order.to_string()));
        assert_eq!((ran.status, ran.out.lines().count()), (Some(0), count), "{ran:?}");
        assert!(ran.err.ends_with(&format!("{count} not log-concave, 0 not unimodal\n")));
    }
    let refusal = shell.run(&example("log_concavity", "129"));
    assert!(refusal.status == Some(2) && refusal.err.contains("1..=128"));
}
