//! `--shard`, `--skip` and `--limit`.

use crate::request::Selection;
use crate::{BigUint, Shard};

#[derive(Clone, clap::Args)]
#[group(id = "selection")]
pub struct SelectionArgs {
    /// Only part I of K equal parts, counting from 0
    #[arg(long, value_name = "I/K")]
    shard: Option<Shard>,
    /// Leave out the first R trees (of the shard)
    #[arg(long, value_name = "R", value_parser = super::whole_number::<BigUint>)]
    skip: Option<BigUint>,
    /// At most M trees
    #[arg(long, value_name = "M", value_parser = super::whole_number::<BigUint>)]
    limit: Option<BigUint>,
}

impl From<SelectionArgs> for Selection {
    fn from(SelectionArgs { shard, skip, limit }: SelectionArgs) -> Self {
        Self { shard, skip, limit }
    }
}
