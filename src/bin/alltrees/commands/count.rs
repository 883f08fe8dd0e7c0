//! `alltrees count`.

use alltrees::{BigUint, Family, Stat, tree_counts};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::{Value, json};

use crate::args::{FamilyArgs, Orders, SelectionArgs, WorkArgs, family_json};
use crate::failure::Outcome;
use crate::output::{Output, exit_when_unread};
use crate::progress::Verbosity;

const EXAMPLES: &str = "\
Examples:
  alltrees count 1:1000                     Calculate the numbers of free trees
  alltrees count 24 --enumerate             Form every tree of order 24, and check the number
  alltrees count 38 --independence 19       The trees with a perfect matching
  alltrees count 30 --max-degree 4 --by diameter";

/// Count trees, by calculation or by forming every one
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// N, or A:B for each order in turn: up to 128, or 1000 for a plain calculated count
    order: Orders,
    /// Form every tree on all cores, and fail if their number is not the calculated one
    #[arg(long)]
    enumerate: bool,
    /// Count the trees for each value of a statistic
    #[arg(long, value_name = "STAT", value_parser = stat(), conflicts_with_all = ["enumerate", "shard", "skip", "limit"])]
    by: Option<Stat>,
    /// Write JSON, with counts as decimal strings
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    selection: SelectionArgs,
    #[command(flatten)]
    work: WorkArgs,
    #[command(flatten)]
    family: FamilyArgs,
}

fn stat() -> impl TypedValueParser<Value = Stat> {
    let named = |name: String| {
        *Stat::ALL.iter().find(|stat| stat.name() == name).expect("it is a possible value")
    };
    PossibleValuesParser::new(Stat::ALL.iter().map(|stat| stat.name())).map(named)
}

/// The answer for one order.
enum Answer {
    Total(BigUint),
    By(Stat, Vec<(usize, BigUint)>),
}

impl Args {
    pub fn run(self, verbosity: Verbosity) -> Outcome {
        let smallest = self.family.family(1)?;
        let mut output = Output::open(None)?;
        let mut objects = Vec::new();
        let mut report = |order: usize, answer: Answer| {
            if self.json {
                objects.push(self.to_json(&smallest, order, answer));
                return Ok(());
            }
            self.print(&mut output, order, answer)
        };
        if !self.enumerate && self.by.is_none() && smallest.filters().next().is_none() {
            let counts = tree_counts(smallest.kind(), *self.order.range.end())?;
            for order in self.order.range.clone() {
                report(order, Answer::Total(self.selection.count(counts[order - 1].clone())))?;
            }
        } else {
            let families = self.family.families(&self.order)?;
            self.work.threads.start()?;
            exit_when_unread();
            for family in families {
                report(family.order(), self.answer(&family, verbosity)?)?;
            }
        }
        if self.json {
            output.json(&if self.order.is_range { objects.into() } else { objects.remove(0) })?;
        }
        output.finish()
    }

    fn answer(&self, family: &Family, verbosity: Verbosity) -> Outcome<Answer> {
        if let Some(stat) = self.by {
            return Ok(Answer::By(stat, family.distribution(stat)?));
        }
        let trees = self.work.cache.tune(self.selection.trees(family)?)?;
        let calculated = trees.count()?;
        if !self.enumerate {
            return Ok(Answer::Total(calculated));
        }
        let progress = verbosity.start(|| Some(calculated), false);
        let formed = trees.on_progress(progress.counter()).count_by_forming()?;
        progress.finish("formed");
        Ok(Answer::Total(formed))
    }

    fn print(&self, output: &mut Output, order: usize, answer: Answer) -> Outcome {
        let label = if self.order.is_range { format!("{order} ") } else { String::new() };
        match answer {
            Answer::Total(count) => output.line(format_args!("{label}{count}"))?,
            Answer::By(_, rows) => {
                for (value, count) in rows {
                    output.line(format_args!("{label}{value} {count}"))?;
                }
            }
        }
        output.flush()
    }

    /// `like` has the kind and the filters. The order may be more than any family has.
    fn to_json(&self, like: &Family, order: usize, answer: Answer) -> Value {
        let mut object = family_json(like);
        object["order"] = order.into();
        object["method"] = if self.enumerate { "enumerated" } else { "calculated" }.into();
        let count = match answer {
            Answer::Total(count) => count,
            Answer::By(stat, rows) => {
                let row = |(value, count): &(usize, BigUint)| json!({"value": value, "count": count.to_string()});
                object["by"] = stat.name().into();
                object["distribution"] = rows.iter().map(row).collect();
                rows.into_iter().map(|(_, count)| count).sum()
            }
        };
        object["count"] = count.to_string().into();
        object
    }
}
