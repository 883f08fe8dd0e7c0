//! The examples' folds, on shards spread through each family.

use alltrees::Family;

use crate::jobs::{Job, build_examples, heading, median, three_digits, time};

const SHARDS: u32 = 10;
const ROUNDS: usize = 3;
/// All of order 25, and about as many from each shard of a higher order.
const TREES: u64 = 104_636_890;

/// Shard `tenth` of [`SHARDS`] is too long to time, so this is a shorter one at its start.
fn shard(order: usize, tenth: u32) -> (u64, u64, f64) {
    let total = u64::try_from(Family::free(order).unwrap().count().unwrap()).unwrap();
    let count = total / TREES;
    (count * u64::from(tenth) / u64::from(SHARDS), count, (total / count) as f64)
}

pub fn report() {
    build_examples();
    let gentreeg = Job::yardstick();
    heading(&[
        "fold",
        "order",
        "a tree",
        "best and worst shard",
        "against order 25",
        "times as fast as `gentreeg -u`",
    ]);
    for name in ["wiener", "log_concavity"] {
        let timer = |order: usize, i: u64, k: u64| {
            time(&format!("exec {name} {order} --shard {i}/{k} -j1"))
        };
        for order in [25, 30, 32, 34] {
            // Each shard has references of its own, since the machine's speed drifts.
            let measure = |tenth| {
                let (index, count, trees) = shard(order, tenth);
                let ours = timer(order, index, count) / trees;
                [ours * 1e9, ours * TREES as f64 / timer(25, 0, 1), 1.0 / ours / (gentreeg.rate)()]
            };
            let shards =
                Vec::from_iter((0..if order == 25 { ROUNDS as u32 } else { SHARDS }).map(measure));
            let column = |at: usize| shards.iter().map(move |shard| shard[at]);
            let mean = |at| column(at).sum::<f64>() / shards.len() as f64;
            let ends = [column(0).fold(f64::MAX, f64::min), column(0).fold(0.0, f64::max)];
            let [best, worst] = ends.map(three_digits);
            let (spread, against) = match order {
                25 => (String::new(), String::new()),
                _ => (format!("{best}, {worst}"), format!("{:.2}", mean(1))),
            };
            let [nanos, ratio] = [mean(0), median(column(2))].map(three_digits);
            println!("| `{name}` | {order} | {nanos} ns | {spread} | {against} | **{ratio}** |");
        }
    }
}
