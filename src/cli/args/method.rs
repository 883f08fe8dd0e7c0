//! `--enumerate` and `--calculate`.

use crate::method::Method;

#[derive(Clone, Copy, clap::Args)]
pub struct MethodArgs {
    /// Form every tree, even if the answer could be calculated
    #[arg(long)]
    enumerate: bool,
    /// Form no tree, and fail if the answer needs that
    #[arg(long, conflicts_with = "enumerate")]
    calculate: bool,
}

impl From<MethodArgs> for Method {
    fn from(MethodArgs { enumerate, calculate }: MethodArgs) -> Self {
        match (enumerate, calculate) {
            (true, _) => Self::Enumerate,
            (_, true) => Self::Calculate,
            _ => Self::Either,
        }
    }
}
