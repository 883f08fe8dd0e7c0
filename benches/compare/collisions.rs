//! Collisions in plenty of memory and in little, and the cost of saving.

use crate::jobs::{Job, Unit, race, race_heading};

const SAVED: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/saved.json");

pub fn report() {
    race_heading();
    let job = |family: &str, options: &str| Job::ours("collisions", family, options);
    // One pass takes about 9 bytes a tree, and these are an eighth of that. The last has few values, and
    // wants only 35 MB.
    let questions = [
        ("26", "chromatic_symmetric", "300M"),
        ("24", "charpoly", "45M"),
        ("26", "wiener zagreb2", "32M"),
    ];
    for (order, values, memory) in questions {
        let alone = job(order, &format!("{values} -j1"));
        race(Unit::Trees, &alone, &Job::gentreeg("-u 24"));
        race(Unit::Trees, &job(order, &format!("{values} -j1 --memory {memory}")), &alone);
        race(Unit::Trees, &job(order, &format!("{values} -j2")), &alone);
    }
    for skip in [1u64, 51, 91].map(|billions| billions * 1_000_000_000) {
        let family = format!("32 --skip {skip} --limit 50000000");
        race(Unit::Trees, &job(&family, "chromatic_symmetric -j1"), &Job::gentreeg("-u 24"));
    }
    let script =
        format!("rm -f '{SAVED}'; alltrees tally 29 wiener --enumerate -j2 --save '{SAVED}'");
    let saved =
        Job { name: "the same with `--save`".into(), ..Job::script(&script, Job::count("29")) };
    race(Unit::Trees, &Job::ours("tally", "29", "wiener --enumerate -j2"), &saved);
}
