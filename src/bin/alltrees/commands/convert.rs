//! `alltrees convert`.

use std::path::PathBuf;

use crate::args::{FormatArg, InputArgs, RootedArg};
use crate::failure::Outcome;
use crate::output::Output;

const EXAMPLES: &str = "\
Examples:
  echo '[(2, 0), (0, 1), (1, 3)]' | alltrees convert -f newick
  alltrees gen 8 -f graph6 | alltrees convert | sort -u      Remove isomorphic copies
  echo '0 1 2 2 1 2' | alltrees convert --from levels --rooted";

/// Read trees in any format and labelling, and write each in canonical form
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    format: FormatArg,
    /// Write to FILE, which appears only when it is whole
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    rooted: RootedArg,
}

impl Args {
    pub fn run(self) -> Outcome {
        let format = self.format.format;
        let mut input = self.input.open(self.rooted.kind())?;
        let mut output = Output::for_trees(self.output.as_deref(), format)?;
        while let Some(tree) = input.next_tree()? {
            if let Err(error) = format.check_order(tree.order()) {
                return Err(input.blame(error));
            }
            output.tree(&tree, format)?;
        }
        output.finish()
    }
}
