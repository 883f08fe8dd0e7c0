//! `alltrees collisions`.

use crate::cli::allocator::return_large_blocks;
use crate::cli::args::{FormatArg, Orders, QuestionArgs};
use crate::cli::failure::Outcome;
use crate::cli::progress::Verbosity;
use crate::cli::study::RunOptions;
use crate::question::collisions::budget::collision_threads;
use crate::request::Ask;

const EXAMPLES: &str = "\
Examples:
  alltrees collisions 8:19 charpoly                    How many trees have a cospectral mate
  alltrees collisions 9 charpoly --list -f newick      Which they are
  alltrees collisions 22 chromatic_symmetric --memory 1G --save stanley.json

Here --shard splits the values, so that trees that share one stay together.";
const LEAST_MEMORY: u64 = 16 << 20;

/// Count or list the trees that share the values of some expressions
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, after_long_help = super::invariants::help(EXAMPLES))]
pub struct Args {
    /// N, or A:B for each order in turn: from 1 to 128
    order: Orders,
    /// Numbers, sequences, or chromatic_symmetric
    #[arg(value_name = "EXPR", required = true)]
    expressions: Vec<String>,
    /// Write each tree whose value is shared, after the number of its class
    #[arg(long)]
    list: bool,
    #[command(flatten)]
    format: FormatArg,
    /// The most that the process takes, such as 500M or 12G [default: half of what it may use]
    #[arg(long, value_name = "SIZE", value_parser = memory_size)]
    memory: Option<u64>,
    #[command(flatten)]
    question: QuestionArgs,
}

/// The units are powers of 1024, as Slurm's are.
pub fn memory_size(text: &str) -> Result<u64, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let letter = unit.strip_suffix("IB").filter(|it| !it.is_empty()).or(unit.strip_suffix('B'));
    let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == letter.unwrap_or(&unit));
    let (Ok(number), Some(power)) = (number.trim_end().parse::<f64>(), power) else {
        return Err("give a size, such as 500M or 1.5G");
    };
    let bytes = (number * (1u64 << (10 * power)) as f64) as u64;
    Some(bytes).filter(|&bytes| bytes >= LEAST_MEMORY).ok_or("give at least 16M")
}

impl Args {
    pub fn run(self, verbosity: Verbosity) -> Outcome {
        let Self { order, expressions, list, format, memory, mut question } = self;
        if question.work.threads.limit(collision_threads(memory)) > 1 {
            return_large_blocks();
        }
        let options = RunOptions { memory, ..RunOptions::default() };
        question.ask(
            Ask::Collisions { expressions, list },
            order,
            format.format,
            options,
            verbosity,
        )
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn sizes_are_in_powers_of_1024() {
        let sizes = ["16M", "1.5g", "2 GiB", "1TB", "20000k", "99999999"].map(super::memory_size);
        assert_eq!(sizes, [16 << 20, 3 << 29, 2 << 30, 1 << 40, 20_000 << 10, 99_999_999].map(Ok));
        for wrong in ["", "G", "12", "15M", "-1G", "1e9", "nan", "4X", "99999999iB", "1é"] {
            assert!(super::memory_size(wrong).is_err(), "{wrong}");
        }
    }
}
