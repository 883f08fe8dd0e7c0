//! How many free trees of an order have each Wiener index: the sum of the distances of all pairs.
//!
//!     cargo run --release --example wiener -- 24 [--shard I/K] [-j THREADS]

use std::error::Error;
use std::io::{self, Write};

use alltrees::{Family, Invariant, Shard};
use clap::Parser;

/// An edge with `s` vertices on one side lies on `s * (order - s)` of the paths.
struct Wiener {
    order: u32,
}

#[derive(Clone)]
struct Forest {
    vertices: u32,
    /// The paths through each of the forest's edges, those to its parent included.
    paths: u32,
}

impl Invariant for Wiener {
    type Summary = Forest;
    type Value = u32;

    fn empty(&self) -> Forest {
        Forest { vertices: 0, paths: 0 }
    }

    fn join(&self, left: &Forest, right: &Forest) -> Forest {
        Forest { vertices: left.vertices + right.vertices, paths: left.paths + right.paths }
    }

    fn root(&self, children: &Forest) -> Forest {
        let vertices = children.vertices + 1;
        Forest { vertices, paths: children.paths + vertices * (self.order - vertices) }
    }

    fn value(&self, children: &Forest) -> u32 {
        children.paths
    }

    fn any_vertex_on_top(&self) -> bool {
        true
    }
}

/// Prints lines of `index count`, ascending
#[derive(Parser)]
struct Args {
    /// The number of vertices
    #[arg(value_parser = clap::value_parser!(u32).range(1..=128))]
    order: u32,
    /// Only part I of K
    #[arg(long, value_name = "I/K", default_value = "0/1")]
    shard: Shard,
    /// How many threads to use [default: all CPUs]
    #[arg(short = 'j', long, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let Args { order, shard, threads } = Args::parse();
    rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0).into()).build_global()?;

    let trees = Family::free(order as usize)?.trees()?.shard(&shard)?;
    let histogram = trees.fold(Wiener { order }).histogram()?;

    let mut out = io::stdout().lock();
    match histogram.iter().try_for_each(|(index, count)| writeln!(out, "{index} {count}")) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => Ok(written?),
    }
}
