//! `alltrees extremes`.

use std::path::PathBuf;

use crate::cli::args::{FormatArg, Orders, QuestionArgs};
use crate::cli::failure::Outcome;
use crate::cli::progress::Verbosity;
use crate::cli::study::RunOptions;
use crate::request::Ask;

const EXAMPLES: &str = "\
Examples:
  alltrees extremes 20 maximum_matchings               The least and the most, and who has them
  alltrees extremes 4:20 abc -f newick
  alltrees extremes 24 'sum_edges(sqrt(du + dv))' --per leaves --svg bounds.svg";

/// Find the least and the greatest value of an expression, with the trees that have them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, after_long_help = super::invariants::help(EXAMPLES))]
pub struct Args {
    /// N, or A:B for each order in turn: from 1 to 128
    order: Orders,
    /// A number, written as in Python
    #[arg(value_name = "EXPR")]
    expression: String,
    /// Separately for each value of this
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    per: Option<String>,
    #[command(flatten)]
    format: FormatArg,
    /// Also draw the two bounds, against --per or against the orders of A:B
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    question: QuestionArgs,
}

impl Args {
    pub fn run(self, verbosity: Verbosity) -> Outcome {
        let Self { order, expression, per, format, svg, question } = self;
        let options = RunOptions { svg, ..RunOptions::default() };
        question.ask(Ask::Extremes { expression, per }, order, format.format, options, verbosity)
    }
}
