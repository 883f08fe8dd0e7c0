//! Running a study for a command line, or for the files of `merge`: with progress, signals and printing.

use std::ops::ControlFlow::{Break, Continue};
use std::path::PathBuf;

use crate::cli::failure::{NO_TREE_MEETS_WHERE, Outcome, say};
use crate::cli::print::Printer;
use crate::cli::progress::Verbosity;
use crate::cli::signals;
use crate::request::Ask;
use crate::study::{Controls, Study};
use crate::system::machine::{resident_memory, usable_memory};

/// The options that are no part of the request, and so may differ when a saved run goes on.
#[derive(Default)]
pub struct RunOptions {
    pub save: Option<PathBuf>,
    /// Where the answer goes, if not to standard output.
    pub output: Option<PathBuf>,
    pub svg: Option<PathBuf>,
    /// The most that the whole process may take.
    pub memory: Option<u64>,
    pub cache_order: Option<usize>,
}

/// Answers and prints each order in turn.
pub fn run(mut study: Study, options: RunOptions, verbosity: Verbosity) -> Outcome {
    let (output, svg) = (options.output.as_deref(), options.svg.as_deref());
    let mut printer = Printer::open(&study, output, svg, options.save.is_some())?;
    // The file is made only now that the whole command has been checked.
    if let Some(path) = &options.save {
        signals::watch(path);
        study.save_in(path)?;
    }
    let question = study.request().question.clone();
    for order in question.orders() {
        let stage = study.stage(order)?;
        let counted = stage.trees.clone();
        let progress = verbosity.resume(move || counted.count().ok(), stage.done_earlier);
        let mut controls = Controls {
            stop: signals::stop(),
            on_progress: Some(Box::new(progress.counter())),
            cache_order: options.cache_order,
            memory: None,
        };
        if let Ask::Collisions { .. } = question.ask {
            // The family's counts take memory too, so they are made before what is left is measured.
            stage.trees.family().count()?;
            controls.memory = Some(
                options.memory.unwrap_or(usable_memory() / 2).saturating_sub(resident_memory()),
            );
        }
        printer.start_order(stage.trees.family())?;
        let (on_terminal, mut printed) = (printer.is_on_terminal(), Ok(()));
        let answer = study.answer(stage, controls, &mut |found| {
            printed = if on_terminal {
                progress.suspend(|| printer.found(found))
            } else {
                printer.found(found)
            };
            if printed.is_ok() { Continue(()) } else { Break(()) }
        })?;
        printed?;
        progress.finish(match question.ask {
            Ask::Count if question.conditions.is_empty() => "formed",
            Ask::Count | Ask::Find { .. } => "checked",
            Ask::Tally { .. } => "tallied",
            Ask::Extremes { .. } | Ask::Collisions { .. } => "compared",
        });
        printer.answer(answer)?;
        if study.is_satisfied() {
            break;
        }
    }
    printer.finish(verbosity)?;
    if study.no_tree_meets_where() {
        say(NO_TREE_MEETS_WHERE);
    }
    Ok(())
}
