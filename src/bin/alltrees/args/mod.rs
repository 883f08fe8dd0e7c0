//! Arguments that several commands share.

mod family;
mod input;
mod selection;
mod work;

use alltrees::Format;
use clap::builder::{PossibleValuesParser, TypedValueParser};

pub use self::family::{FamilyArgs, Orders, RootedArg, family_json, order};
pub use self::input::InputArgs;
pub use self::selection::SelectionArgs;
pub use self::work::{CacheArg, ThreadsArg, WorkArgs, pool, thread_count};

#[derive(clap::Args)]
pub struct FormatArg {
    /// How to write each tree
    #[arg(short, long, default_value_t, value_parser = format())]
    pub format: Format,
}

pub fn format() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()))
        .try_map(|name| name.parse())
}
