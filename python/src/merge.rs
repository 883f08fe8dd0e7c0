//! The answer of some saved shards.

use std::path::PathBuf;
use std::sync::Arc;

use alltrees::internal::{Ask, Controls, Study};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::error::Outcome;
use crate::job::{Control, Job, until_interrupted};
use crate::question::send_results;

/// The kind of answer, whether the question had a range of orders and `per`, and a job. For each order in turn,
/// its results are that order as a string, and then those of the question's own job.
#[pyfunction]
pub fn merge(py: Python, paths: Vec<PathBuf>) -> Outcome<(&'static str, bool, bool, Job)> {
    let mut study = py.detach(|| until_interrupted(|| Ok(Study::merged(&paths)?)))?;
    let request = study.request().clone();
    let kind = match &request.question.ask {
        Ask::Count | Ask::Find { count: true, .. } => "count",
        Ask::Find { .. } => "find",
        Ask::Tally { .. } => "tally",
        Ask::Extremes { options, .. } if options.all || options.top.is_some() => "top",
        Ask::Extremes { .. } => "extremes",
        Ask::Collisions { list: true, .. } => "collision_classes",
        Ask::Collisions { .. } => "collisions",
    };
    let has_groups = matches!(request.question.ask, Ask::Extremes { per: Some(_), .. });
    let (is_range, control) = (request.output.range, Arc::<Control>::default());
    let job = Job::start(1, control.clone(), move |outbox| {
        for order in request.question.orders() {
            if study.is_satisfied() {
                break;
            }
            outbox.send(vec![order.to_string()], |py, order| order.into_bound_py_any(py));
            let (mut stage, stop) = (study.stage(order)?, control.stop.clone());
            let controls = Controls { stop, ..Controls::default() };
            study.calculate(&mut stage, &controls)?;
            let kind = study.family(order).kind();
            send_results(kind, outbox, |on_match| Ok(study.answer(stage, controls, on_match)?))?;
        }
        Ok(())
    })?;
    Ok((kind, is_range, has_groups, job))
}
