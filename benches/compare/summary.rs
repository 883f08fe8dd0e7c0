//! What a user decides by: each kind of job at order 32, on shards spread through the family.

use std::hint::black_box;

use alltrees::{Family, Shard, Trees};

use crate::chart;
use crate::jobs::{Job, Ratios, heading, median, on_one_thread, three_digits};

/// Where the shards are, in twentieths of the family.
const PLACES: [u32; 7] = [0, 3, 6, 10, 14, 17, 19];
const CHART: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/speed.svg");

fn in_library(index: u32, shards: u32, work: fn(&Trees)) -> Job {
    let trees = Family::free(32).unwrap().trees().unwrap();
    let trees = trees.shard(&Shard::new(index, shards).unwrap()).unwrap();
    let count = u64::try_from(trees.count().unwrap()).unwrap() as f64;
    Job::new("", move || count / on_one_thread(|| work(&trees)))
}

fn command(command: &str, filter: &str, options: &str, index: u32, shards: u32) -> Job {
    Job::ours(command, &format!("32 {filter} --shard {index}/{shards}"), &format!("{options} -j1"))
}

/// Its title, the job for shard I of K, that K, and gentreeg's arguments.
type Row = (&'static str, fn(u32, u32) -> Job, u32, &'static str);

const ROWS: [Row; 8] = [
    ("write sparse6", |i, k| command("gen", "", "-f sparse6", i, k), 100, "-s 25 3/10"),
    (
        "write parent arrays as text",
        |i, k| command("gen", "", "-f parents", i, k),
        200,
        "-p 25 3/10",
    ),
    ("form every tree", |i, k| command("count", "", "--enumerate", i, k), 100, "-u 25"),
    (
        "form every chemical tree",
        |i, k| command("count", "--max-degree 4", "--enumerate", i, k),
        40,
        "-u -D4 26",
    ),
    (
        "show each parent array to Rust code",
        |i, k| in_library(i, k, |trees| trees.for_each_view(|view| _ = black_box(view.parents()))),
        200,
        "-u 25",
    ),
    (
        "tally the Wiener index",
        |i, k| command("tally", "", "wiener --enumerate", i, k),
        200,
        "-u 25",
    ),
    (
        "test the independence polynomial's shape",
        |i, k| command("find", "", "'not log_concave(independence_poly)'", i, k),
        2000,
        "-u 25",
    ),
    (
        "allocate each tree's list of edges",
        |i, k| in_library(i, k, |trees| trees.for_each(|tree| _ = black_box(tree.edges()))),
        5000,
        "-u 25",
    ),
];

pub fn report() {
    heading(&[
        "job, at order 32",
        "a tree",
        "against",
        "a tree",
        "times as fast (worst and best shard)",
    ]);
    let bars = ROWS.map(|(title, job, shards, theirs)| {
        let theirs = Job::gentreeg(theirs);
        let rates =
            PLACES.map(|place| ((job(place * shards / 20, shards).rate)(), (theirs.rate)()));
        let ratios = Ratios::of(&rates);
        let [ours, reference] =
            [median(rates.map(|rate| rate.0)), median(rates.map(|rate| rate.1))]
                .map(|rate| three_digits(1e9 / rate));
        println!("| {title} | {ours} ns | {} | {reference} ns | {ratios} |", theirs.name);
        (title, ratios)
    });
    svg::save(CHART, &chart::draw(&bars)).unwrap();
}
