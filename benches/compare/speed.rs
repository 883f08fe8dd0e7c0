//! Forming, writing and folding. Where gentreeg would take minutes, one of its parts is timed.

use std::hint::black_box;

use crate::jobs::Unit::{Bytes, Trees};
use crate::jobs::{Job, heading, median, number, output, race, race_heading, seconds, time};

const COUNT_28: &str = "-u 28 7/20";

/// Copies records of 32 bytes from a table in cache, as fast as this machine can form a tree.
fn copy_loop() -> Job {
    Job::new("a bare copy loop", || {
        let (table, passes) = (vec![[1u8; 32]; 10_000], 200_000);
        let copy = || {
            for record in (0..passes).flat_map(|_| black_box(&table)) {
                black_box(&mut { *record });
            }
        };
        f64::from(passes) * table.len() as f64 / seconds(copy)
    })
}

fn in_bytes(format: &str) -> Job {
    let script = format!("alltrees gen 25 -f {format} -j1");
    Job::script(&script, number(&format!("{script} | wc -c")))
}

pub fn against_gentreeg() {
    race_heading();
    race(Trees, &Job::forming("28"), &Job::gentreeg(COUNT_28));
    race(Trees, &Job::forming("29"), &Job::gentreeg("-u 29 3/50"));
    race(Trees, &Job::ours("gen", "27", "-f sparse6 -j1"), &Job::gentreeg("-s 27 3/70"));
    for format in ["parents", "levels", "weights"] {
        race(
            Trees,
            &Job::ours("gen", "27", &format!("-f {format} -j1")),
            &Job::gentreeg("-p 27 3/50"),
        );
    }
    let parents = in_bytes("parents");
    for format in ["graph6", "edges", "adjlist", "matrix", "newick"] {
        race(Bytes, &in_bytes(format), &parents);
    }
    race(Trees, &Job::forming("26 --rooted"), &Job::forming("28"));
    race(Trees, &Job::forming("28"), &copy_loop());
    let bytes = number("alltrees gen 25 -f sparse6 | wc -c");
    let mut dd = Job::script(
        &format!("dd if=/dev/zero bs=64K count={bytes} iflag=count_bytes | cat"),
        bytes,
    );
    dd.name = "`dd bs=64K \\| cat`".to_owned();
    race(Bytes, &Job::script("alltrees gen 25 -f sparse6 | cat", bytes), &dd);
}

pub fn threads_and_orders() {
    race_heading();
    for (command, order, options) in
        [("count", "28", "--enumerate"), ("gen", "27", "-f sparse6"), ("gen", "27", "-f parents")]
    {
        let on = |threads: usize| Job::ours(command, order, &format!("{options} -j{threads}"));
        race(Trees, &on(2), &on(1));
        if options != "-f parents" {
            // What the machine allows: its cores share caches and memory.
            let alone = format!("alltrees {command} {order} {options} -j1");
            let trees = 2.0 * number(&format!("alltrees count {order}"));
            let pair = Job::script(&format!("{alone} & {alone}; wait $!"), trees);
            race(Trees, &Job { name: "two `-j1` processes at once".to_owned(), ..pair }, &on(1));
            race(Trees, &on(64), &on(2));
            race(Trees, &on(256), &on(2));
        }
    }
    for family in [
        "32 --shard 25/50",
        "36 --shard 1500/3000",
        "40 --shard 100000/200000",
        "128 --shard 1/2 --limit 1000000000",
    ] {
        race(Trees, &Job::forming(family), &Job::forming("28"));
    }
}

pub fn filters() {
    race_heading();
    let families = [
        ("28 --max-degree 4", "-D4 28", "2/6", "2/60"),
        ("34 --max-degree 3", "-D3 34", "2/50", "2/500"),
        ("40 --diameter 6", "-Z6:6 40", "2/8", "2/80"),
        ("36 --diameter 26:35", "-Z26:35 36", "0/1", "2/15"),
        ("34 --max-degree 3 --diameter 8:12", "-D3 -Z8:12 34", "0/1", "2/20"),
        ("80 --diameter 4", "-Z4:4 80", "0/1", "0/1"),
    ];
    for (ours, theirs, part, _) in families {
        race(Trees, &Job::forming(ours), &Job::gentreeg(&format!("-u {theirs} {part}")));
    }
    for family in ["38 --independence 19", "28 --leaves 12", "22 --rooted --leaves 10"] {
        race(Trees, &Job::forming(family), &Job::gentreeg(COUNT_28));
    }
    for (ours, theirs, _, part) in &families[..5] {
        race(
            Trees,
            &Job::ours("gen", ours, "-f sparse6 -j1"),
            &Job::gentreeg(&format!("-s {theirs} {part}")),
        );
    }
}

pub fn folds() {
    output(concat!("'", env!("CARGO"), "' build --quiet --release --examples"));
    race_heading();
    for (example, order) in
        [("wiener", 27), ("wiener", 28), ("log_concavity", 25), ("log_concavity", 26)]
    {
        let job = Job::script(
            &format!("{example} {order} -j1"),
            number(&format!("alltrees count {order}")),
        );
        race(Trees, &job, &Job::gentreeg(COUNT_28));
    }
}

pub fn portable() {
    race_heading();
    for (command, order, options, theirs) in [
        ("count", "28", "--enumerate", COUNT_28),
        ("gen", "27", "-f sparse6", "-s 27 3/70"),
        ("gen", "27", "-f parents", "-p 27 3/50"),
    ] {
        let script = format!("ALLTREES_PORTABLE=1 alltrees {command} {order} {options} -j1");
        race(
            Trees,
            &Job::script(&script, number(&format!("alltrees count {order}"))),
            &Job::gentreeg(theirs),
        );
    }
}

pub fn latency_and_memory() {
    heading(&["job", "time", "peak memory"]);
    for arguments in [
        "gen 12",
        "count 1000",
        "gen 40 --shard 1/3 --limit 5",
        "gen 128 --shard 1/3 --limit 5",
        "gen 40 --rooted --leaves :13 --shard 1/3 --limit 5",
        "gen 128 --rooted --leaves :85 --shard 1/3 --limit 5",
        "gen 128 --rooted --max-degree 45 --diameter 100 --limit 1",
        "count 128 --by leaves",
        "sample 40 --count 1000000",
        "count 30 --enumerate",
        "count 30 --enumerate -j256",
        "gen 32 -f adjlist --shard 5/1000",
    ] {
        let time = median((0..3).map(|_| time(&format!("exec alltrees {arguments}"))));
        let kibibytes =
            number(&format!("/usr/bin/time -f %M alltrees {arguments} 2>&1 > /dev/null"));
        println!("| `{arguments}` | {time:.3} s | {:.0} MiB |", kibibytes / 1024.0);
    }
}
