//! Every filter and value, free and rooted, in search of the slowest family.
//!
//! Small families are the slow ones, since their tables are little used. So all of those are timed,
//! and a seeded sample of the others, on a stretch somewhere in each.

use alltrees::{BigUint, Family, Kind, Stat};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::jobs::{Job, heading, median, ratio, three_digits};

const SMALLEST: u32 = 5_000_000;
const SMALL: u32 = 20_000_000;
/// The most trees of a family that are timed.
const STRETCH: u32 = 100_000_000;
const SAMPLE: usize = 100;

/// A family's arguments, and its size.
type Sized = (String, BigUint);

fn arguments(family: &Family) -> String {
    format!("{}{}", family.order(), if family.kind() == Kind::Rooted { " --rooted" } else { "" })
}

fn stats(kind: Kind) -> Vec<Stat> {
    Stat::ALL.iter().copied().filter(|&stat| stat != Stat::Height || kind == Kind::Rooted).collect()
}

/// The families that one value of a filter, or a range with one end, picks from `family`.
fn narrowings(family: &Family, name: &str, stat: Stat) -> Vec<Sized> {
    let (total, mut below, mut found) = (family.count().unwrap(), BigUint::ZERO, Vec::new());
    for (value, count) in family.distribution(stat).unwrap() {
        let with = |range: String| format!("{name} --{} {range}", stat.name());
        let (at_least, at_most) = (&total - &below, &below + &count);
        if stat == Stat::MaxDegree {
            found.push((with(value.to_string()), at_most.clone()));
        } else {
            found.push((with(value.to_string()), count));
            found.push((with(format!("{value}:")), at_least));
            found.push((with(format!(":{value}")), at_most.clone()));
        }
        below = at_most;
    }
    found.retain(|(_, count)| *count >= SMALLEST.into());
    found
}

fn families(orders: &[usize]) -> impl Iterator<Item = Family> {
    let kinds = |&order| [Kind::Free, Kind::Rooted].map(|kind| Family::new(kind, order).unwrap());
    orders.iter().flat_map(kinds)
}

fn one_filter(orders: &[usize]) -> Vec<Sized> {
    let mut found = Vec::new();
    for family in families(orders) {
        let name = arguments(&family);
        found.extend(
            stats(family.kind()).into_iter().flat_map(|stat| narrowings(&family, &name, stat)),
        );
        found.push((format!("{name} --irreducible"), family.irreducible().count().unwrap()));
    }
    found.retain(|(_, count)| *count >= SMALLEST.into());
    found
}

/// For each pair of filters, one random value of the first with every value of the second.
fn two_filters(orders: &[usize], rng: &mut impl Rng) -> Vec<Sized> {
    let mut found = Vec::new();
    for family in families(orders) {
        for first in stats(family.kind()) {
            let mut values = family.distribution(first).unwrap();
            values.retain(|(_, count)| *count >= SMALL.into());
            let Some(&(value, _)) = values.choose(rng) else { continue };
            let narrowed = match first {
                Stat::Diameter => family.diameter(value..=value),
                Stat::Height => family.height(value..=value),
                Stat::Leaves => family.leaves(value..=value),
                Stat::Independence => family.independence(value..=value),
                _ => Ok(family.max_degree(value)),
            };
            let (narrowed, name) =
                (narrowed.unwrap(), format!("{} --{} {value}", arguments(&family), first.name()));
            let seconds = stats(family.kind()).into_iter().filter(|&second| second != first);
            found.extend(seconds.flat_map(|second| narrowings(&narrowed, &name, second)));
        }
    }
    found
}

fn job((name, count): &Sized, rng: &mut impl Rng) -> Job {
    if *count <= STRETCH.into() {
        return Job::forming(name);
    }
    let parts = (count / STRETCH).min(100u8.into()).try_into().unwrap_or(1u32);
    Job::forming(&format!(
        "{name} --shard {}/{parts} --limit {STRETCH}",
        rng.random_range(0..parts)
    ))
}

fn row(title: &str, families: &[Sized], goal: f64, rng: &mut impl Rng) {
    let (quick, yardstick) = (Job::gentreeg("-u 22"), Job::yardstick());
    let measure = |job: Job| (ratio(&job, &quick, 1), job);
    let mut timed = Vec::from_iter(families.iter().map(|family| measure(job(family, rng))));
    // One round is noisy, so those that seem slow get more.
    timed
        .iter_mut()
        .filter(|(once, _)| *once < 1.2 * goal)
        .for_each(|(times, job)| *times = ratio(job, &quick, 5));
    timed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let slowest = timed[..3].iter().map(|(_, job)| (ratio(job, &yardstick, 5), job));
    let (worst, job) = slowest.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    let ratios = || timed.iter().map(|(times, _)| *times);
    let [best, middle, worst] =
        [timed[timed.len() - 1].0, median(ratios()), worst].map(three_digits);
    let (under, name) = (
        ratios().filter(|&times| times < goal).count(),
        job.name.replace(" --enumerate -j1", "").replace("count ", ""),
    );
    println!(
        "| {title} | {} | {best} | {middle} | {under} under {goal} | **{worst}**, {name} |",
        timed.len()
    );
}

pub fn report() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    heading(&["families", "timed", "best", "median", "slow", "worst"]);
    for (title, families, goal) in [
        (
            "one filter, orders 20 to 40",
            one_filter(&[20, 22, 24, 26, 28, 30, 32, 34, 36, 38, 40]),
            3.0,
        ),
        ("one filter, orders 48 to 128", one_filter(&[48, 60, 80, 100, 128]), 1.0),
        ("two filters, orders 22 to 32", two_filters(&[22, 24, 26, 28, 30, 32], rng), 2.0),
    ] {
        let (small, mut large): (Vec<_>, _) =
            families.into_iter().partition(|(_, count)| *count < SMALL.into());
        large.shuffle(rng);
        row(&format!("{title}: 5 to 20 million trees"), &small, goal, rng);
        row("the same, with more trees", &large[..SAMPLE], goal, rng);
    }
}
