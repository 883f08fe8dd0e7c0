//! `alltrees gentreeg`: the command line, messages and exit statuses of nauty's `gentreeg`.

mod request;

use std::ffi::OsString;
use std::time::Instant;

use crate::{BigUint, Error, Family, Shard, Trees};

use self::request::{Request, USAGE};
use crate::cli::args::thread_count;
use crate::cli::failure::{Failure, Outcome, Status, say};
use crate::cli::output::Output;
use crate::parallel::Reserve;
use crate::system::machine::usable_cpus;

const HELP: &str = "\
Writes every free tree of an order. This is alltrees, taking the arguments of nauty's gentreeg.

  n, n1:n2   the number of vertices, or each of a range in turn
  res/mod    only part res of mod equal parts, counting from 0
  file       where the trees go, in place of standard output

  -D#        no degree above #
  -Z#:#      diameters in this range; either end may be left out
  -i         no vertex of degree 2
  -s         write sparse6 (the default)
  -p         write parent arrays
  -l         write level sequences
  -u         count the trees, and write none
  -q         leave out the >A and >Z lines

The order of the trees, their labelling and the parts are not nauty's.
Never mix parts from the two programs.";

const EXAMPLES: &str = "\
Examples:
  alltrees gentreeg -u -D4 20
  alltrees gentreeg -p 16 3/8 part3.txt

A link to alltrees named gentreeg or nauty-gentreeg does the same.";

/// Stand in for nauty's gentreeg
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, disable_help_flag = true)]
pub struct Args {
    /// [-D#] [-Z#:#] [-i] [-ulps] [-q] n|n1:n2 [res/mod] [file], or -help
    #[arg(value_name = "ARGS", trailing_var_arg = true, allow_hyphen_values = true)]
    pub words: Vec<OsString>,
}

pub fn run(program: &str, words: &[OsString]) -> Status {
    let print = |text: String| Output::whole(None, text.as_bytes());
    let outcome = match words.first().and_then(|word| word.to_str()) {
        Some("-help" | "--help" | "/?") => print(format!("\n{USAGE}\n\n{HELP}\n\n{EXAMPLES}\n")),
        Some("-version" | "--version") => {
            print(format!("alltrees {}\n", env!("CARGO_PKG_VERSION")))
        }
        _ => match Request::parse(words) {
            Ok(request) => generate(program, &request),
            Err(refusal) => {
                refusal.lines(program).iter().for_each(say);
                return 1;
            }
        },
    };
    match outcome {
        Ok(()) | Err(Failure::ClosedPipe) => 0,
        Err(Failure::Mistake(_)) => unreachable!("gentreeg takes no expression"),
        Err(Failure::Usage(cause) | Failure::Failed(cause)) => {
            say(format_args!(">E gentreeg: {cause}"));
            1
        }
    }
}

fn generate(program: &str, request: &Request) -> Outcome {
    let started = Instant::now();
    let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|it| thread_count(&it).ok());
    Reserve::new(asked.unwrap_or_else(usable_cpus) - 1, None).into_global_pool();
    let mut output = Output::for_trees(request.file.as_deref(), request.format.unwrap_or_default())
        .inspect_err(|_| {
            // Scripts may look for this line, in which the real one drops the last letter of its name.
            request.file.iter().for_each(|file| {
                say(format_args!(">E gentree: can't open {} for writing", file.display()))
            });
        })?;
    // Clients take the first line for the verdict, so a family that will be refused is refused here.
    // The last order is the costliest.
    let mut last = Some(select(request, *request.orders.end())?);
    if !request.quiet {
        say(format_args!(">A {program} {request}"));
    }
    let mut total = BigUint::ZERO;
    for order in request.orders.clone() {
        let last = last.take_if(|_| order == *request.orders.end());
        let trees = last.map_or_else(|| select(request, order), Ok)?;
        total += match request.format {
            Some(format) => output.trees(&trees, format)?.into(),
            None => count(&trees)?,
        };
    }
    output.finish()?;
    if !request.quiet {
        say(format_args!(
            ">Z {total} trees generated in {:.2} sec",
            started.elapsed().as_secs_f64()
        ));
    }
    Ok(())
}

fn select(request: &Request, order: usize) -> Result<Trees, Error> {
    let family = Family::free(order)?.max_degree(request.max_degree);
    let family = if request.irreducible { family.irreducible() } else { family };
    let trees = family.diameter(request.diameter.clone())?.trees()?;
    match request.part {
        (_, 1) => Ok(trees),
        (index, count) => trees.shard(&Shard::new(index, count)?),
    }
}

/// Forms every tree, as the `>Z` line says, even where there is no calculated count to check.
fn count(trees: &Trees) -> Result<BigUint, Error> {
    match trees.count_by_forming() {
        Err(Error::TooCostly { .. }) => trees.form_each(),
        counted => counted,
    }
}
