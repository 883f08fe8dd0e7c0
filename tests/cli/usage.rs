//! Wrong usage, help, completions and the manual page.

use crate::shell::Shell;

const COMMANDS: [&str; 12] = [
    "count",
    "gen",
    "shard",
    "verify",
    "sample",
    "convert",
    "rank",
    "draw",
    "bench",
    "gentreeg",
    "completions",
    "man",
];

#[test]
fn wrong_usage_is_one_line_and_status_2() {
    let shell = Shell::new();
    for (arguments, cause) in [
        ("gen 0", "orders start at 1"),
        ("count 0", "orders start at 1"),
        ("gen 129", "1 to 128"),
        ("gen 1:99999999999", "1 to 128"),
        ("count 1:129 --enumerate", "1 to 128"),
        ("count 129 --max-degree 4", "1 to 128"),
        ("count 1001", "1 to 1000"),
        ("gen abc", "number of vertices"),
        ("gen 99999999999999999999999", "number of vertices"),
        ("gen 9:5", "backward"),
        ("gen", "<ORDER>"),
        ("gen 5 -j0", "1 to 1024"),
        ("gen 5 -j 1000000", "1 to 1024"),
        ("count 5 --cache-order 99", "1 to 20"),
        ("gen 5 --cache-order 0", "1 to 20"),
        ("gen 60:62 -f string", "order 61"),
        ("gen 5 -f dot", "sparse6"),
        ("gen 5 --shard 8/8", "the last is 7/8"),
        ("gen 5 --shard 0/0", "at least one shard"),
        ("gen 5 --shard 3", "I/K"),
        ("gen 5 --limit 1e6", "whole number"),
        ("gen 5 --diameter 4:2", "backward"),
        ("gen 5 --leaves x", "V, A:B"),
        ("gen 5 --height 2", "--rooted"),
        ("count 5 --by height", "--rooted"),
        ("count 5 --by leaves --enumerate", "cannot be used with"),
        ("count 128 --max-degree 60 --diameter 20:100", "limit of"),
        ("gen 5 --rotted", "--rooted"),
        ("sample 5:6", "one number of vertices"),
        ("shard 5 --shards 0 --out-dir d", "number of shards"),
        ("shard 5 --shards 4 --out-dir d --only 4", "the last is 3/4"),
        ("shard 5 --shards 4 --out-dir d --only 3-1", "0-7,12"),
        ("shard 5 --shards 4 --out-dir d --compress xz", "zstd"),
        ("convert --from binary", "--order"),
        ("draw -o trees.png", "SVG"),
        ("bench 60", "choose a smaller one"),
        ("bench 9 --threads 1,0", "1 to 1024"),
        ("bench 9 --leaves 20", "nothing to time"),
        ("cuont 5", "'count'"),
    ] {
        assert_eq!(shell.fails(&format!("alltrees {arguments}"), 2, cause), "");
    }
    assert_eq!(shell.names("."), [""; 0]);
}

#[test]
fn every_command_has_help_with_examples_a_manual_section_and_completions() {
    let shell = Shell::new();
    let (page, completions) = (shell.ok("alltrees man"), shell.ok("alltrees completions bash"));
    for command in COMMANDS {
        assert!(shell.ok(&format!("alltrees {command} --help")).contains("Examples:"), "{command}");
        assert!(page.contains(&format!("ALLTREES {}", command.to_uppercase())), "{command}");
        assert!(completions.contains(&format!("alltrees,{command})")), "{command}");
    }
    for other in ["zsh", "fish"] {
        assert!(shell.ok(&format!("alltrees completions {other}")).contains("max-degree"));
    }
    let bare = shell.run("alltrees");
    assert!(bare.status == Some(2) && bare.err.contains("Examples:"));
}
