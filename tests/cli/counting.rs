//! `count`, `sample` and `bench`.

use serde_json::json;

use crate::shell::Shell;

#[test]
fn counts_in_each_shape() {
    let shell = Shell::new();
    for (arguments, expected) in [
        ("30", "14830871802\n"),
        ("20 --rooted --enumerate -j64", "12826228\n"),
        ("22 --enumerate -j256 --cache-order 7", "5623756\n"),
        ("6:8", "6 6\n7 11\n8 23\n"),
        ("8:8 --enumerate", "8 23\n"),
        ("6 --by diameter", "2 1\n3 2\n4 2\n5 1\n"),
        ("4:5 --by leaves --max-degree 3", "4 2 1\n4 3 1\n5 2 1\n5 3 1\n"),
        ("18 --max-degree 4 --diameter 6:9 --leaves 8: --independence 11 --enumerate", "15769\n"),
        ("6 --rooted --height :2", "7\n"),
        ("18 --irreducible", "842\n"),
        ("9 --diameter 20 --enumerate", "0\n"),
        ("9 --diameter 20 --by leaves", ""),
        ("128 --shard 3/7 --skip 100000000000000000000000 --limit 1234 --enumerate", "1234\n"),
    ] {
        assert_eq!(shell.ok(&format!("alltrees count {arguments}")), expected, "{arguments}");
    }
    assert_eq!(shell.ok("alltrees count 1:1000").lines().count(), 1000);
}

#[test]
fn a_selection_is_the_same_whether_calculated_formed_or_written() {
    let shell = Shell::new();
    let all = shell.ok("alltrees gen 10");
    let all: Vec<_> = all.lines().collect();
    for (selection, ranks) in [
        ("--shard 1/4", 26..53),
        ("--shard 1/4 --skip 20", 46..53),
        ("--limit 3 --skip 20 --shard 1/4", 46..49),
        ("--shard 1/4 --skip 27", 0..0),
        ("--skip 100 --limit 100", 100..106),
        ("--skip 99999999999999999999999", 0..0),
        ("--limit 0", 0..0),
        ("--shard 0/1000", 0..0),
    ] {
        for method in ["", "--enumerate", "--max-degree 9"] {
            assert_eq!(
                shell.ok(&format!("alltrees count 10 {selection} {method}")),
                format!("{}\n", ranks.len())
            );
        }
        assert!(
            shell
                .ok(&format!("alltrees gen 10 {selection}"))
                .lines()
                .eq(all[ranks].iter().copied())
        );
    }
    assert_eq!(shell.ok("alltrees gen 3:5 --skip 1 --limit 1 -f string"), "2121\n52111\n");
}

#[test]
fn json_has_counts_as_strings() {
    let shell = Shell::new();
    assert_eq!(
        shell.json("alltrees count 50 --json"),
        json!({"kind": "free", "order": 50, "filters": [], "method": "calculated", "count": "10545233702911509534"})
    );
    assert_eq!(
        shell.json("alltrees count 4:4 --rooted --leaves 3: --by height --json"),
        json!([{
            "kind": "rooted", "order": 4, "filters": [{"name": "leaves", "min": 3, "max": null}],
            "method": "calculated", "count": "2",
            "by": "height", "distribution": [{"value": 1, "count": "1"}, {"value": 2, "count": "1"}],
        }])
    );
    assert_eq!(shell.json("alltrees count 9 --enumerate --json")["method"], "enumerated");
}

#[test]
fn samples_repeat_with_a_seed_and_not_without() {
    let shell = Shell::new();
    let sample = |options: &str| shell.ok(&format!("alltrees sample 40 --count 50 {options}"));
    assert_eq!(sample("--seed 1").lines().count(), 50);
    assert_eq!(sample("--seed 1 -j1"), sample("--seed 1 -j3"));
    assert_ne!(sample("--seed 1"), sample("--seed 2"));
    assert_ne!(sample(""), sample(""));
    assert_eq!(sample("--max-degree 1"), "");
    assert_eq!(shell.ok("alltrees sample 18 --seed 0 | alltrees rank"), "47222\n");
}

#[test]
fn bench_reports_each_thread_count_and_marks_too_many() {
    let shell = Shell::new();
    let report = shell
        .json("alltrees bench 14 --threads 1000,1 --repeats 2 -f sparse6 --json --svg plot.svg");
    assert_eq!((&report["trees"], &report["format"]), (&json!("3159"), &json!("sparse6")));
    let rows = report["rows"].as_array().unwrap();
    let marks = rows.iter().map(|row| {
        json!([row["threads"], row["oversubscribed"], row["seconds"].as_array().unwrap().len()])
    });
    assert!(marks.eq([json!([1, false, 2]), json!([1000, true, 2])]));
    assert_eq!(rows[0]["speedup"]["median"], 1.0);
    assert!(shell.ok("cat plot.svg").contains("more threads than CPUs"));
    assert!(
        shell
            .ok("alltrees bench 12 --rooted")
            .contains("Forming the 4766 rooted trees of order 12")
    );
}

#[test]
fn a_summary_reaches_a_log_only_when_asked_for() {
    let shell = Shell::new();
    let ran = shell.run("alltrees count 18 --enumerate --progress");
    assert_eq!(ran.out, "123867\n");
    assert!(ran.err.starts_with("123,867 trees formed in "), "{ran:?}");
}
