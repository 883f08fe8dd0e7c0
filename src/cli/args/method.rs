//! `--enumerate`, `--calculate`, and the latter's `--memory`.

use super::memory_size;
use crate::cli::study::RunOptions;
use crate::planner::Method;

#[derive(Clone, Copy, clap::Args)]
pub struct MethodArgs {
    /// Form every tree, even if the answer could be calculated
    #[arg(long)]
    enumerate: bool,
    /// Never go through the trees, and fail if the answer needs that
    #[arg(long, conflicts_with = "enumerate")]
    calculate: bool,
    /// The most that a calculation takes, such as 500M or 12G [default: 4G, or half of the memory]
    #[arg(long, value_name = "SIZE", value_parser = memory_size)]
    memory: Option<u64>,
}

impl From<MethodArgs> for RunOptions {
    fn from(MethodArgs { enumerate, calculate, memory }: MethodArgs) -> Self {
        let method = match (enumerate, calculate) {
            (true, _) => Method::Enumerate,
            (_, true) => Method::Calculate,
            _ => Method::Either,
        };
        Self { method, memory, ..Self::default() }
    }
}
