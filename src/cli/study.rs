//! Running a study for a command line, or for the files of `merge`: with progress, signals and printing.

use std::ops::ControlFlow::{Break, Continue};
use std::path::PathBuf;
use std::time::Instant;

use crate::cli::failure::{NO_TREE_MEETS_WHERE, Outcome, say};
use crate::cli::print::{CALCULATED, ENUMERATED, Printer};
use crate::cli::progress::{Progress, Verbosity, with_commas};
use crate::cli::signals;
use crate::method::Method;
use crate::request::Ask;
use crate::study::{Answer, Controls, Stage, Study};
use crate::system::machine::{resident_code, resident_memory, usable_memory};

/// A search for collisions that has this many bytes can always start.
const LEAST_FOR_COLLISIONS: u64 = 8 << 20;

/// The options that are no part of the request, and so may differ when a saved run goes on.
#[derive(Default)]
pub struct RunOptions {
    pub method: Method,
    pub save: Option<PathBuf>,
    /// Where the answer goes, if not to standard output.
    pub output: Option<PathBuf>,
    pub svg: Option<PathBuf>,
    /// The most that a calculation may take, or for collisions the whole process.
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
    for order in study.request().question.orders() {
        let (started, mut stage) = (Instant::now(), study.stage(order)?);
        let progress = verbosity.calculating();
        let controls = Controls {
            method: options.method,
            stop: signals::stop(),
            on_progress: None,
            on_share: Some(Box::new(progress.share())),
            cache_order: options.cache_order,
            memory: options.memory,
            pieces: None,
        };
        let answer = if study.calculate(&mut stage, &controls)? {
            let (trees, is_new) = (stage.trees.family().total()?, stage.done_earlier < 1.0);
            progress.suspend(|| printer.start_order(stage.trees.family(), CALCULATED))?;
            let answer = answer(&mut study, (stage, controls), &mut printer, &progress)?;
            drop(progress);
            if is_new {
                let plural = if trees == 1u8.into() { "" } else { "s" };
                let (trees, seconds) = (with_commas(&trees), started.elapsed().as_secs_f64());
                verbosity.remark(format_args!(
                    "{trees} tree{plural} counted in {seconds:.2} s, by calculation"
                ));
            }
            answer
        } else {
            drop(progress);
            enumerate(&mut study, (stage, controls), &mut printer, verbosity)?
        };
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

/// Finishes one order's answer. A search's matches are printed as they come.
fn answer(
    study: &mut Study,
    (stage, controls): (Stage, Controls),
    printer: &mut Printer,
    progress: &Progress,
) -> Outcome<Answer> {
    let (on_terminal, mut printed) = (printer.is_on_terminal(), Ok(()));
    let answer = study.answer(stage, controls, &mut |found| {
        printed = if on_terminal {
            progress.suspend(|| printer.found(found))
        } else {
            printer.found(found)
        };
        if printed.is_ok() { Continue(()) } else { Break(()) }
    })?;
    printed.map(|()| answer)
}

/// Goes through one order's trees, with a progress bar.
fn enumerate(
    study: &mut Study,
    (stage, mut controls): (Stage, Controls),
    printer: &mut Printer,
    verbosity: Verbosity,
) -> Outcome<Answer> {
    let (question, counted) = (study.request().question.clone(), stage.trees.clone());
    let progress = verbosity.resume(move || counted.count().ok(), stage.done_earlier);
    controls.on_progress = Some(Box::new(progress.counter()));
    if let Ask::Collisions { .. } = question.ask {
        // The family's counts take memory too, so they are made before what is left is measured.
        stage.trees.family().count()?;
        let allowed = controls.memory.unwrap_or(usable_memory() / 2);
        let resident = resident_memory();
        let left = allowed.saturating_sub(resident);
        // The system can drop the program's code at any time, so that alone must not get a search refused.
        let beside_code = allowed.saturating_add(resident_code()).saturating_sub(resident);
        controls.memory = Some(left.max(beside_code.min(LEAST_FOR_COLLISIONS)));
    }
    printer.start_order(stage.trees.family(), ENUMERATED)?;
    let answer = answer(study, (stage, controls), printer, &progress)?;
    progress.finish(match question.ask {
        Ask::Count if question.conditions.is_empty() => "formed",
        Ask::Count | Ask::Find { count: true, .. } | Ask::Tally { .. } => "enumerated",
        Ask::Find { .. } => "checked",
        Ask::Extremes { .. } | Ask::Collisions { .. } => "compared",
    });
    Ok(answer)
}
