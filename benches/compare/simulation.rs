//! Measured unit times, replayed through a simulation of the scheduler on many cores.
//!
//! The simulation has the pipeline's rules: units are claimed in order, a worker needs a free batch
//! to claim one, and batches come back only when the sink, which is also a worker, gets to them in
//! order. It leaves out what two cores cannot show: shared caches, memory and clock speed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use alltrees::{Family, Shard, Trees};
use num_traits::ToPrimitive;

use crate::jobs::{heading, median, time};
use crate::pipeline::SMALL_BATCHES;

/// At an order too large to time in full, this many stretches of this many trees are timed.
const STRETCHES: u32 = 24;
const STRETCH: u64 = 1 << 31;
/// Enough trees for the tables to be built at their full size.
const WARMING_TREES: u64 = 17_000_000;

fn count_on(threads: usize, trees: &Trees) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    pool.install(|| trees.count_by_forming()).unwrap();
}

/// The seconds a tree in each unit of a run on one thread, its lookups and checks included.
fn costs(trees: Trees) -> Vec<f64> {
    let log = Arc::new(Mutex::new((Instant::now(), Vec::new())));
    let shared = log.clone();
    let note = move |trees: u64| {
        let (last, costs) = &mut *shared.lock().unwrap();
        costs.push(std::mem::replace(last, Instant::now()).elapsed().as_secs_f64() / trees as f64);
    };
    count_on(1, &trees.on_progress(note));
    std::mem::take(&mut log.lock().unwrap().1)
}

/// The length that the library gives the units of this many workers. The run ends at the first.
fn unit_length(trees: &Trees, workers: usize) -> u64 {
    let trees = trees.clone().on_progress(|length| resume_unwind(Box::new(length)));
    *catch_unwind(AssertUnwindSafe(|| count_on(workers, &trees))).unwrap_err().downcast().unwrap()
}

/// When the sink has taken the last unit. Times are in nanoseconds, and worker 0 is the sink.
fn finish(units: &[u64], workers: usize, sink_cost: u64) -> u64 {
    let mut free_batches = vec![SMALL_BATCHES; workers];
    let mut claimed: Vec<(usize, u64)> = Vec::new();
    let (mut received, mut stalled) = (0, Vec::new());
    let mut ready: BinaryHeap<_> = (0..workers).map(|worker| Reverse((0, worker))).collect();
    loop {
        let Reverse((mut now, worker)) = ready.pop().expect("the sink is always due");
        if worker == 0 {
            while let Some(&(owner, _)) = claimed.get(received).filter(|&&(_, done)| done <= now) {
                (now, received) = (now + sink_cost, received + 1);
                free_batches[owner] += 1;
                ready.extend(
                    stalled
                        .extract_if(.., |worker| *worker == owner)
                        .map(|owner| Reverse((now, owner))),
                );
            }
            if received == units.len() {
                return now;
            }
        }
        match units.get(claimed.len()) {
            Some(unit) if free_batches[worker] > 0 => {
                free_batches[worker] -= 1;
                claimed.push((worker, now + unit));
                ready.push(Reverse((now + unit, worker)));
            }
            _ if worker == 0 => ready.push(Reverse((claimed[received].1, 0))),
            _ => stalled.push(worker),
        }
    }
}

pub fn report() {
    let sink_cost = (crate::sink::cost() * 1e9) as u64;
    heading(&[
        "order",
        "simulated workers",
        "units",
        "serial start",
        "simulated time",
        "simulated efficiency",
    ]);
    for order in [32, 36] {
        let trees = Family::free(order).unwrap().trees().unwrap();
        let stretch = |index| {
            costs(
                trees.clone().shard(&Shard::new(index, STRETCHES).unwrap()).unwrap().limit(STRETCH),
            )
        };
        let costs = if order == 32 {
            costs(trees.clone())
        } else {
            (0..STRETCHES).flat_map(stretch).collect()
        };
        let total = trees.count().unwrap().to_u64().unwrap();
        for workers in [64, 256] {
            let length = unit_length(&trees, workers);
            let count = total.div_ceil(length) as usize;
            // Each unit takes its cost from the measured one nearest to it, or goes round a stretch.
            let unit = |index: usize| {
                let per_stretch = costs.len() / STRETCHES as usize;
                let nearest = index * costs.len() / count;
                let at = if order == 32 {
                    nearest
                } else {
                    nearest / per_stretch * per_stretch + index % per_stretch
                };
                (costs[at] * 1e9 * length.min(total - index as u64 * length) as f64) as u64
            };
            let units: Vec<u64> = (0..count).map(unit).collect();
            // A real process that starts and ends this many threads, counts, and builds every table.
            let start = format!(
                "exec alltrees count {order} --enumerate -j{workers} --shard 1/2 --limit {WARMING_TREES}"
            );
            let serial = median((0..5).map(|_| time(&start)));
            let simulated = serial + finish(&units, workers, sink_cost) as f64 / 1e9;
            let efficiency = units.iter().sum::<u64>() as f64 / 1e9 / workers as f64 / simulated;
            println!(
                "| {order} | {workers} | {count} | {serial:.3} s | {simulated:.2} s | {:.1}% |",
                100.0 * efficiency
            );
        }
    }
}
