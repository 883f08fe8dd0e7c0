//! The free trees whose independence polynomial is not log-concave, as parent arrays.
//!
//!     cargo run --release --example log_concavity -- 26 [--shard I/K] [-j THREADS]
//!
//! Only such a polynomial can fail to be unimodal, so each is tested for that too. That summary goes to
//! standard error.

use std::error::Error;
use std::io::{self, Write};
use std::ops::ControlFlow::{Break, Continue};

use alltrees::{Expression, Family, Format, Kind, Shard};
use clap::Parser;

/// Prints each tree whose independence polynomial is not log-concave
#[derive(Parser)]
struct Args {
    /// The number of vertices
    #[arg(value_parser = clap::value_parser!(u8).range(1..=128))]
    order: u8,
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

    let trees = Family::free(order.into())?.trees()?.shard(&shard)?;
    let dented = Expression::parse("not log_concave(independence_poly)", Kind::Free)?;
    let unimodal = Expression::parse("unimodal(independence_poly)", Kind::Free)?;

    let (mut not_log_concave, mut not_unimodal) = (0, 0);
    let ended = trees.ask().only(&dented).find(&[unimodal], |found| {
        not_log_concave += 1;
        if found.values[0].to_f64() == 0.0 {
            not_unimodal += 1;
            eprintln!("not unimodal: the tree with weights {}", found.tree);
        }
        let mut line = Vec::new();
        Format::Parents.encode(&found.tree, &mut line).expect("it holds any order");
        io::stdout().write_all(&line).map_or_else(Break, Continue)
    })?;
    match ended {
        Break(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
        Break(error) => return Err(error.into()),
        Continue(()) => eprintln!(
            "{} trees: {not_log_concave} not log-concave, {not_unimodal} not unimodal",
            trees.count()?
        ),
    }
    Ok(())
}
