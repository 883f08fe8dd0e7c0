//! The Python package, as it is installed for the `python3` on the path.

use crate::jobs::{Job, Unit, median, number, race, race_heading, three_digits};

const SCRIPT: &str =
    concat!("python3 '", env!("CARGO_MANIFEST_DIR"), "/benches/compare/package.py'");

/// `arguments` are the job, the order, and which shard of how many.
fn python(name: &str, arguments: &str) -> Job {
    let script = format!("{SCRIPT} {arguments}");
    Job::new(name, move || number(&script))
}

pub fn report() {
    race_heading();
    let (gentreeg, networkx) =
        (Job::gentreeg("-u 24"), python("NetworkX, order 16", "networkx 16 0 1"));
    for (name, job) in
        [("`batches(\"parents\")`", "batches"), ("`tally` of a numba function", "numba")]
    {
        race(
            Unit::Trees,
            &python(&format!("{name}, order 26"), &format!("{job} 26 0 1")),
            &gentreeg,
        );
        for shard in [100, 900] {
            let name = format!("order 32, shard {shard}/1000");
            race(Unit::Trees, &python(&name, &format!("{job} 32 {shard} 1000")), &gentreeg);
        }
    }
    race(Unit::Trees, &python("a loop over `tree.parents`, order 20", "loop 20 0 1"), &networkx);
    race(Unit::Trees, &python("`nonisomorphic_trees(16)`", "graphs 16 0 1"), &networkx);
    race(
        Unit::Trees,
        &python("`tally(\"wiener\")`, order 26", "wiener 26 0 1"),
        &Job::ours("tally", "26", "wiener --enumerate -j1"),
    );
    let alone = python("one thread, with no executor", "alone 27 0 1");
    for (name, job) in [("Dask", "dask"), ("a process pool", "pool")] {
        let name = format!("two workers of {name}, order 27");
        race(Unit::Trees, &python(&name, &format!("{job} 27 0 1")), &alone);
    }
    let import = "import numpy, time; t = time.perf_counter(); import alltrees; print(time.perf_counter() - t)";
    let seconds = median((0..9).map(|_| number(&format!("python3 -c '{import}'"))));
    println!("\n`import alltrees` adds {} ms to `import numpy`.", three_digits(1e3 * seconds));
}
