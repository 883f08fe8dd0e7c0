//! Questions, each of which becomes a request and starts a job.

use std::ops::ControlFlow::{self, Break, Continue};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use alltrees::internal::{
    self, Answer, Ask, Controls, ExtremesOptions, Method, Request, Selection, Stage, Study, Style,
};
use alltrees::{BigUint, Extreme, Found, Kind, Shard, Value};
use num_traits::ToPrimitive;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::error::Outcome;
use crate::family::{Family, Span};
use crate::function::Function;
use crate::job::{Control, Job, Outbox, until_interrupted};
use crate::table::{Column, TableBuilder};
use crate::tree::{Tree, value};

/// A shard's index, and the number of shards.
type ShardPair = Option<(BigUint, BigUint)>;

/// What all questions take. Each is for one job. `shard` is what the span is, if it is a shard of the family.
#[pyclass(frozen, module = "alltrees._native")]
pub struct Question {
    family: alltrees::Family,
    span: Span,
    shard: ShardPair,
    conditions: Vec<String>,
    functions: Vec<(alltrees::Function, internal::FunctionId)>,
    threads: usize,
    method: Method,
    memory: Option<u64>,
    save: Option<PathBuf>,
    /// Whether an executor's tasks go through the trees.
    is_client: bool,
    /// If it is one of those tasks, its first position and the one after its last.
    task: Option<(BigUint, BigUint)>,
    control: Arc<Control>,
}

/// A study's one order, ready to be answered on the job's threads.
struct Running {
    study: Study,
    stage: Stage,
    controls: Controls,
    control: Arc<Control>,
}

impl Running {
    fn answer(mut self, on_match: &mut dyn FnMut(Found) -> ControlFlow<()>) -> Outcome<Answer> {
        if !self.study.calculate(&mut self.stage, &self.controls)? {
            self.control.set_calculated(None);
        }
        Ok(self.study.answer(self.stage, self.controls, on_match)?)
    }
}

impl Question {
    /// Checks the question. `values_shard` is the part of the values that collisions are wanted for.
    fn study(&self, ask: Ask, values_shard: ShardPair) -> Outcome<Study> {
        let shard =
            if matches!(ask, Ask::Collisions { .. }) { values_shard } else { self.shard.clone() };
        // A saved file names a family's shard if it can, so that `merge` can tell which are missing.
        let is_span = self.shard.is_none() || matches!(ask, Ask::Collisions { .. });
        let (skip, limit) = self.span.clone().filter(|_| is_span).unzip();
        let mut selection = Selection {
            shard: shard.map(|(index, count)| Shard::new(index, count)).transpose()?,
            skip,
            limit,
        };
        // The positions of a task of collisions are places, and those of any other are ranks.
        let (is_by_value, task) = (matches!(ask, Ask::Collisions { .. }), self.task.clone());
        if let Some((start, end)) = task.clone().filter(|_| !is_by_value) {
            selection = Selection { shard: None, limit: Some(end - &start), skip: Some(start) };
        }
        let mut question =
            internal::Question::new(ask, &self.family, self.family.order()..=self.family.order());
        question.conditions = self.conditions.clone();
        let request = Request { question, selection, output: Style::default() };
        let mut study = until_interrupted(|| {
            Ok(Study::new(request, self.family.clone(), self.functions.clone())?)
        })?;
        study.places = task.filter(|_| is_by_value).map(|(start, end)| start..end);
        Ok(study)
    }

    /// Starts a job that opens the study's file, if any, and then does `work`.
    fn start(
        &self,
        mut study: Study,
        work: impl FnOnce(Running, &Outbox) -> Outcome + Send + 'static,
    ) -> Outcome<Job> {
        let (order, save, control) = (self.family.order(), self.save.clone(), self.control.clone());
        let (method, pieces) = (self.method, self.is_client.then(|| control.clone().pieces()));
        // A node may run a task on each of its CPUs at once.
        let share = || {
            internal::usable_memory() / 2 * self.threads as u64
                / internal::usable_cpus().max(self.threads) as u64
        };
        let memory = self.memory.or(self.task.is_some().then(share));
        let threads = match study.request().question.ask {
            Ask::Collisions { .. } => self.threads.min(internal::collision_threads(memory)),
            _ => self.threads,
        };
        Ok(Job::start(threads, self.control.clone(), move |outbox| {
            save.iter().try_for_each(|path| study.save_in(path))?;
            let stage = study.stage(order)?;
            let total = stage.trees.count().ok().and_then(|count| count.to_f64());
            control.extent.lock().into_iter().for_each(|mut it| *it = (total, stage.done_earlier));
            let [counted, calculated] = [control.clone(), control.clone()];
            let controls = Controls {
                method,
                stop: control.stop.clone(),
                on_progress: Some(Box::new(move |trees| {
                    _ = counted.done.fetch_add(trees, Relaxed)
                })),
                on_share: Some(Box::new(move |share| calculated.set_calculated(Some(share)))),
                cache_order: None,
                memory,
                pieces,
            };
            work(Running { study, stage, controls, control }, outbox)
        })?)
    }

    /// Starts a job whose results are a search's trees, or else the rows of the answer.
    fn ask(&self, ask: Ask, values_shard: ShardPair) -> Outcome<Job> {
        let kind = self.family.kind();
        let is_task = self.task.is_some();
        self.start(self.study(ask, values_shard)?, move |running, outbox| match is_task {
            // Its answer is its file.
            true => running.answer(&mut |_| Continue(())).map(drop),
            false => send_results(kind, outbox, |on_match| running.answer(on_match)),
        })
    }
}

/// Sends a search's trees as they come, each with its values if it has any, or else the rows of the answer.
pub fn send_results(
    kind: Kind,
    outbox: &Outbox,
    answer: impl FnOnce(&mut dyn FnMut(Found) -> ControlFlow<()>) -> Outcome<Answer>,
) -> Outcome {
    let mut matches = Vec::new();
    let answer = answer(&mut |found| {
        matches.push((found.tree.to_tree(), found.values.to_vec()));
        let can_wait = found.more_at_hand && matches.len() < Outbox::AT_ONCE;
        let is_wanted = can_wait
            || outbox.send(std::mem::take(&mut matches), move |py, (tree, shown)| {
                let tree = Tree { tree, kind }.into_bound_py_any(py)?;
                match shown.is_empty() {
                    true => Ok(tree),
                    false => {
                        Ok(PyTuple::new(py, [vec![tree], values(py, shown)?].concat())?.into_any())
                    }
                }
            });
        if is_wanted { Continue(()) } else { Break(()) }
    })?;
    send_answer(answer, kind, outbox)
}

fn values(
    py: Python<'_>,
    values: impl IntoIterator<Item = Value>,
) -> PyResult<Vec<Bound<'_, PyAny>>> {
    values.into_iter().map(|it| value(py, it)).collect()
}

fn send_answer(answer: Answer, kind: Kind, outbox: &Outbox) -> Outcome {
    match answer {
        Answer::Shown(_) => Ok(()),
        Answer::Count(count) => {
            outbox.stream([Ok(count)].into_iter(), |py, it| it.into_bound_py_any(py))
        }
        Answer::Tally(rows) => outbox.stream(rows.map(Ok), |py, (row, trees)| {
            (values(py, row)?, trees).into_bound_py_any(py)
        }),
        Answer::Extremes(rows) => outbox.stream(rows.into_iter().map(Ok), move |py, row| {
            let entry = |(it, shown): (Extreme<BigUint>, Vec<Value>)| {
                Ok((
                    value(py, it.value)?,
                    it.ties,
                    Tree { tree: it.tree, kind },
                    values(py, shown)?,
                ))
            };
            let [least, most] =
                row.ends.map(|end| end.into_iter().map(entry).collect::<PyResult<Vec<_>>>());
            (values(py, row.group)?, least?, most?).into_bound_py_any(py)
        }),
        Answer::Collisions(_, Some(members)) => outbox
            .stream(members.map(|it| Ok(it?)), move |py, (class, tree)| {
                (class, Tree { tree, kind }).into_bound_py_any(py)
            }),
        Answer::Collisions(it, None) => {
            let counts = (it.trees, it.distinct, it.shared, it.largest);
            outbox.stream([Ok(counts)].into_iter(), |py, it| it.into_bound_py_any(py))
        }
    }
}

#[pymethods]
impl Question {
    #[new]
    fn new(
        family: &Bound<Family>,
        span: Span,
        shard: ShardPair,
        conditions: Vec<String>,
        functions: Vec<Py<Function>>,
        options: (usize, Option<String>, Option<u64>, Option<PathBuf>),
        role: (bool, Option<(BigUint, BigUint)>),
    ) -> Self {
        let ((threads, method, memory, save), (is_client, task)) = (options, role);
        let (py, family, control) = (family.py(), family.get().0.clone(), Arc::default());
        let bind =
            |it: &Py<Function>| (it.get().bind(py, family.kind(), &control), it.get().id.clone());
        let functions = functions.iter().map(bind).collect();
        let threads = if threads == 0 { internal::usable_cpus() } else { threads };
        let method = match method.as_deref() {
            Some("enumerate") => Method::Enumerate,
            Some("calculate") => Method::Calculate,
            _ => Method::Either,
        };
        Self {
            family,
            span,
            shard,
            conditions,
            functions,
            threads,
            method,
            memory,
            save,
            is_client,
            task,
            control,
        }
    }

    /// Its one result is the number of trees that meet the conditions.
    fn count(&self) -> Outcome<Job> {
        self.ask(Ask::Count, None)
    }

    /// Its results are trees.
    fn find(&self, condition: String, first: Option<u64>) -> Outcome<Job> {
        self.ask(Ask::Find { condition, count: false, first, show: Vec::new() }, None)
    }

    /// Each result is a list of values, and their number of trees.
    fn tally(&self, expressions: Vec<String>) -> Outcome<Job> {
        self.ask(Ask::Tally { expressions }, None)
    }

    /// Each result is a list of the value of `per` if there is one, and for each side a list of (value,
    /// ties, tree, shown values). `sides` is `min` and `max`.
    fn extremes(
        &self,
        expression: String,
        per: Option<String>,
        sides: (bool, bool),
        top: Option<usize>,
        all: bool,
        show: Vec<String>,
    ) -> Outcome<Job> {
        let options = ExtremesOptions { min: sides.0, max: sides.1, top, all, show };
        self.ask(Ask::Extremes { expression, per, options }, None)
    }

    /// Its one result is the four counts. If it is listed, each is instead a class's number and a tree.
    fn collisions(&self, expressions: Vec<String>, listed: bool, shard: ShardPair) -> Outcome<Job> {
        self.ask(Ask::Collisions { expressions, list: listed }, shard)
    }

    /// Its results are an array for each expression.
    fn table(&self, expressions: Vec<String>) -> Outcome<Job> {
        let ask =
            Ask::Find { condition: "True".into(), count: false, first: None, show: expressions };
        if self.task.is_some() {
            return self.ask(ask, None);
        }
        let (are_all_kept, order) = (self.conditions.is_empty(), self.family.order());
        self.start(self.study(ask, None)?, move |running, outbox| {
            let trees = &running.stage.trees;
            let rows = trees.count().ok().and_then(|count| count.to_f64()).filter(|_| are_all_kept);
            let mut table = TableBuilder::new(running.study.outputs(), order, rows)?;
            let mut added = Ok(());
            running.answer(&mut |found| {
                added = table.add(found.values);
                if added.is_ok() { Continue(()) } else { Break(()) }
            })?;
            added.map(|()| _ = outbox.send(table.columns, Column::into_array))
        })
    }
}
