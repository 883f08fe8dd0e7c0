//! The examples' folds, on shards spread through each family.

#[allow(dead_code)]
#[path = "../../examples/log_concavity/independence.rs"]
mod independence;

use std::hint::black_box;

use alltrees::{Family, Invariant, Shard};

use self::independence::Independence;
use crate::jobs::{Job, build_examples, heading, median, on_one_thread, three_digits, time};

const SHARDS: u32 = 10;
const ROUNDS: usize = 3;
/// All of order 25, and about as many from each shard of a higher order.
const TREES: u64 = 104_636_890;

/// An invariant that does not say that any vertex may be on top.
struct Upright<I>(I);

impl<I: Invariant> Invariant for Upright<I> {
    type Summary = I::Summary;
    type Value = I::Value;

    fn empty(&self) -> I::Summary {
        self.0.empty()
    }

    #[inline(always)]
    fn join(&self, left: &I::Summary, right: &I::Summary) -> I::Summary {
        self.0.join(left, right)
    }

    #[inline(always)]
    fn root(&self, children: &I::Summary) -> I::Summary {
        self.0.root(children)
    }

    fn value(&self, children: &I::Summary) -> I::Value {
        self.0.value(children)
    }

    #[inline(always)]
    fn values(&self, prefix: &I::Summary, tails: &[I::Summary], values: &mut Vec<I::Value>) {
        self.0.values(prefix, tails, values);
    }
}

/// Shard `tenth` of [`SHARDS`] is too long to time, so this is a shorter one at its start.
fn shard(order: usize, tenth: u32) -> (u64, u64, f64) {
    let total = u64::try_from(Family::free(order).unwrap().count().unwrap()).unwrap();
    let count = total / TREES;
    (count * u64::from(tenth) / u64::from(SHARDS), count, (total / count) as f64)
}

/// The seconds that a fold takes on shard I of K of an order.
type Timer = fn(usize, u64, u64) -> f64;

fn upright(order: usize, index: u64, count: u64) -> f64 {
    let trees = Family::free(order).unwrap().trees().unwrap();
    let fold = trees.shard(&Shard::new(index, count).unwrap()).unwrap().fold(Upright(Independence));
    on_one_thread(|| drop(black_box(fold.matches(|shape| !(shape.log_concave && shape.unimodal)))))
}

pub fn report() {
    build_examples();
    let folds: [(&str, Timer); 3] = [
        ("`wiener`", |order, i, k| time(&format!("exec wiener {order} --shard {i}/{k} -j1"))),
        ("`log_concavity`", |order, i, k| {
            time(&format!("exec log_concavity {order} --shard {i}/{k} -j1"))
        }),
        ("the same, with vertex 0 on top", upright),
    ];
    let gentreeg = Job::yardstick();
    heading(&[
        "fold",
        "order",
        "a tree",
        "best and worst shard",
        "against order 25",
        "times as fast as `gentreeg -u`",
    ]);
    for (name, timer) in folds {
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
            println!("| {name} | {order} | {nanos} ns | {spread} | {against} | **{ratio}** |");
        }
    }
}
