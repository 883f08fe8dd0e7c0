//! The free trees whose independence polynomial is not log-concave, as parent arrays.
//!
//!     cargo run --release --example log_concavity -- 26 [--shard I/K] [-j THREADS]
//!
//! Every tree's whole polynomial is computed exactly, and tested for unimodality too. That summary
//! goes to standard error.

mod independence;

use std::error::Error;
use std::io::{self, Write};

use alltrees::{Family, Format, Shard};
use clap::Parser;

use crate::independence::{Independence, LARGEST_ORDER};

/// Prints each tree whose independence polynomial is not log-concave
#[derive(Parser)]
struct Args {
    /// The number of vertices
    #[arg(value_parser = order)]
    order: usize,
    /// Only part I of K
    #[arg(long, value_name = "I/K", default_value = "0/1")]
    shard: Shard,
    /// How many threads to use [default: all CPUs]
    #[arg(short = 'j', long, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

fn order(text: &str) -> Result<usize, String> {
    let order = text.parse().ok().filter(|order| (1..=LARGEST_ORDER).contains(order));
    order.ok_or(format!(
        "orders run from 1 to {LARGEST_ORDER}: beyond that, 32-bit coefficients could overflow"
    ))
}

fn main() -> Result<(), Box<dyn Error>> {
    let Args { order, shard, threads } = Args::parse();
    rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0).into()).build_global()?;

    let trees = Family::free(order)?.trees()?.shard(&shard)?;
    let found = trees.fold(Independence).matches(|shape| !(shape.log_concave && shape.unimodal))?;

    let (mut lines, mut not_unimodal) = (Vec::new(), 0);
    for (shape, tree) in &found {
        Format::Parents.encode(tree, &mut lines)?;
        if !shape.unimodal {
            not_unimodal += 1;
            eprintln!("not unimodal: the tree with weights {tree}");
        }
    }
    let not_log_concave = found.iter().filter(|(shape, _)| !shape.log_concave).count();
    eprintln!(
        "{} trees: {not_log_concave} not log-concave, {not_unimodal} not unimodal",
        trees.count()?
    );
    match io::stdout().write_all(&lines) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => Ok(written?),
    }
}
