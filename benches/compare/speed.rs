//! Forming and writing. Where gentreeg would take minutes, one of its parts is timed.

use std::hint::black_box;

use alltrees::Family;

use crate::jobs::Unit::{Bytes, Trees};
use crate::jobs::{Job, heading, median, number, on_one_thread, race, race_heading, time};

fn in_bytes(format: &str) -> Job {
    let script = format!("alltrees gen 25 -f {format} -j1");
    Job::script(&script, number(&format!("{script} | wc -c")))
}

/// Parallel visitors of order 25, on one thread.
fn viewing(name: &str, step: impl Fn(alltrees::TreeView) + Sync + 'static) -> Job {
    let (trees, count) = (Family::free(25).unwrap().trees().unwrap(), Job::count("25"));
    Job::new(name, move || {
        count
            / on_one_thread(|| {
                trees.par_fold_views(|| (), |(), view| step(view), |(), ()| ()).unwrap()
            })
    })
}

pub fn orders_and_formats() {
    race_heading();
    let yardstick = Job::yardstick();
    for family in
        ["28", "26 --rooted", "40 --shard 100000/200000", "128 --shard 1/2 --limit 1000000000"]
    {
        race(Trees, &Job::forming(family), &yardstick);
    }
    let portable = "ALLTREES_PORTABLE=1 alltrees count 28 --enumerate -j1";
    race(Trees, &Job::script(portable, Job::count("28")), &yardstick);
    race(
        Trees,
        &viewing("`par_fold_views`: parents", |view| _ = black_box(view.parents())),
        &yardstick,
    );
    let all = |view: alltrees::TreeView| {
        _ = black_box([view.parents(), view.levels(), view.tree().weights()].map(<[u8]>::as_ptr))
    };
    race(Trees, &viewing("parents, levels and weights", all), &yardstick);
    race(Trees, &Job::ours("gen", "27", "-f parents -j1"), &Job::gentreeg("-p 27 3/50"));
    let parents = in_bytes("parents");
    for format in ["edges", "adjlist", "newick"] {
        race(Bytes, &in_bytes(format), &parents);
    }
    let alkanes = |format| Job::ours("gen", "28 --max-degree 4", &format!("-f {format} -j1"));
    race(Trees, &alkanes("smiles"), &alkanes("newick"));
    let bytes = number("alltrees gen 25 -f sparse6 | wc -c");
    let mut dd = Job::script(
        &format!("dd if=/dev/zero bs=64K count={bytes} iflag=count_bytes | cat"),
        bytes,
    );
    dd.name = "`dd bs=64K \\| cat`".to_owned();
    race(Bytes, &Job::script("alltrees gen 25 -f sparse6 | cat", bytes), &dd);
}

pub fn threads() {
    race_heading();
    let counting = |threads: usize| Job::ours("count", "28", &format!("--enumerate -j{threads}"));
    race(Trees, &counting(2), &counting(1));
    race(Trees, &counting(256), &counting(2));
    for format in ["parents", "sparse6"] {
        let on = |threads: usize| Job::ours("gen", "27", &format!("-f {format} -j{threads}"));
        race(Trees, &on(2), &on(1));
        // What the machine allows: its cores share caches and memory.
        let alone = format!("alltrees gen 27 -f {format} -j1");
        let halves = format!("{alone} --shard 0/2 & {alone} --shard 1/2; wait $!");
        let name = "its halves, in two `-j1` processes".to_owned();
        race(Trees, &on(2), &Job { name, ..Job::script(&halves, Job::count("27")) });
    }
}

/// The filters that gentreeg has too.
pub fn filters() {
    race_heading();
    for (ours, theirs) in [
        ("40 --diameter 6", "-Z6:6 40 2/8"),
        ("80 --diameter 4", "-Z4:4 80"),
        ("34 --max-degree 3 --diameter 8:12", "-D3 -Z8:12 34"),
    ] {
        race(Trees, &Job::forming(ours), &Job::gentreeg(&format!("-u {theirs}")));
    }
    let written = Job::ours("gen", "36 --diameter 26:35", "-f sparse6 -j1");
    race(Trees, &written, &Job::gentreeg("-s -Z26:35 36 2/15"));
}

pub fn latency_and_memory() {
    heading(&["job", "time", "peak memory"]);
    for arguments in [
        "gen 12",
        "tally 12 charpoly 'round(energy + harary + abc, 3)'",
        "tally 25 'sum_edges(1000 * su * sv + su)'",
        "tally 127 'distinct_laplacian_eigenvalues(x)' --leaves 3 --diameter 84",
        "count 1000",
        "gen 128 --shard 1/3 --limit 5",
        "gen 128 --rooted --leaves :85 --shard 1/3 --limit 5",
        "gen 128 --rooted --max-degree 45 --diameter 100 --limit 1",
        "count 128 --by leaves",
        "sample 40 --count 1000000",
        "count 30 --enumerate -j256",
        "gen 32 -f adjlist --shard 5/1000",
        "find 28 'not log_concave(independence_poly)'",
    ] {
        let time = median((0..3).map(|_| time(&format!("exec alltrees {arguments}"))));
        let kibibytes =
            number(&format!("/usr/bin/time -f %M alltrees {arguments} 2>&1 > /dev/null"));
        println!("| `{arguments}` | {time:.3} s | {:.0} MiB |", kibibytes / 1024.0);
    }
}
