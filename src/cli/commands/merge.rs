//! `alltrees merge`.

use std::path::PathBuf;

use crate::QuestionError;
use crate::cli::failure::{Failure, Outcome, Status};
use crate::cli::output::Output;
use crate::cli::progress::Verbosity;
use crate::cli::study::{self, RunOptions};
use crate::parallel::Reserve;
use crate::save::SaveError;
use crate::study::Study;

const EXAMPLES: &str = "\
Examples:
  alltrees tally 20 leaves --shard 0/2 --save part-0.json
  alltrees tally 20 leaves --shard 1/2 --save part-1.json
  alltrees merge part-*.json              What `tally 20 leaves` prints
  alltrees merge part-*.json --missing    A list for sbatch --array

The exit status is 0 only if the files are one whole run.";

/// Join the files that --save made for some shards into the whole answer
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// In any order
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Print only the list of the shards still to run: missing or not finished
    #[arg(long)]
    missing: bool,
}

impl Args {
    pub fn run(self) -> Outcome<Status> {
        match Study::merged(&self.files) {
            Ok(_) if self.missing => {}
            Ok(study) => {
                Reserve::new(0, None).into_global_pool();
                study::run(study, RunOptions::default(), Verbosity::QUIET)?;
            }
            Err(QuestionError::Save(SaveError::Incomplete { missing: Some(shards), .. }))
                if self.missing =>
            {
                // The verdict stands even if nobody reads the list.
                return match Output::whole(None, format!("{shards}\n").as_bytes()) {
                    Ok(()) | Err(Failure::ClosedPipe) => Ok(1),
                    Err(failure) => Err(failure),
                };
            }
            Err(error) => return Err(error.into()),
        }
        Ok(0)
    }
}
