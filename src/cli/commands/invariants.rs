//! `alltrees invariants`.

use crate::invariant::sets::chromatic::CHROMATIC;
use crate::invariants;

use crate::cli::failure::Outcome;
use crate::cli::output::Output;

const EXAMPLES: &str = "\
Examples:
  alltrees invariants | grep matching";

const EXPRESSIONS: &str = "\
Expressions are written as in Python: + - * / // % **, comparisons, and or not, A if C else B.
  functions   abs min max sqrt log exp floor ceil round(x, digits)
  sequences   s[k] len sum max log_concave unimodal ==
  sums        sum_vertices(in d), sum_edges(in du dv su sv), sum_pairs(in dist)";

/// List the invariants that expressions can use, each with its definition
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {}

/// The end of a question's long help.
pub fn help(examples: &str) -> String {
    let names = Vec::from_iter(invariants().map(|(name, _)| name));
    let lines = Vec::from_iter(names.chunks(5).map(|names| names.join(" ")));
    format!(
        "{EXPRESSIONS}\n\nInvariants (`alltrees invariants` defines them):\n  {}\n\n{examples}",
        lines.join("\n  ")
    )
}

impl Args {
    pub fn run(self) -> Outcome {
        let mut output = Output::open(None)?;
        invariants()
            .chain([CHROMATIC])
            .try_for_each(|(name, meaning)| output.line(format_args!("{name}\t{meaning}")))?;
        output.finish()
    }
}
