//! Whole processes beside nauty's gentreeg and the machine's limits, as the tables of
//! docs/performance.md. It needs Linux, nauty, zstd, GNU time, and NetworkX for `paper`.
//!
//!     cargo bench --bench compare [-- SECTION...]

#[path = "../../src/parallel/crew.rs"]
mod crew;
mod jobs;
mod paper;
// The benchmark drives the library's own sink, which is not public.
#[allow(dead_code, unused_imports)]
#[path = "../../src/parallel/pipeline.rs"]
mod pipeline;
mod shards;
mod simulation;
mod sink;
mod speed;
#[allow(dead_code)]
#[path = "../../src/wait.rs"]
mod wait;

const SECTIONS: [(&str, fn()); 11] = [
    ("speed", speed::against_gentreeg),
    ("threads", speed::threads_and_orders),
    ("filters", speed::filters),
    ("folds", speed::folds),
    ("portable", speed::portable),
    ("shards", shards::writing),
    ("reading", shards::reading),
    ("latency", speed::latency_and_memory),
    ("sink", sink::report),
    ("simulation", simulation::report),
    ("paper", paper::table_1),
];

fn main() {
    let mut wanted: Vec<String> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` runs this too, without the flag.
    if !wanted.iter().any(|word| word == "--bench") {
        return;
    }
    wanted.retain(|word| word != "--bench");
    let names = SECTIONS.map(|section| section.0);
    assert!(wanted.iter().all(|word| names.contains(&word.as_str())), "the sections are {names:?}");
    for (name, run) in SECTIONS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n## {name}\n");
            run();
        }
    }
}
