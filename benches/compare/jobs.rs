//! Timing two jobs against each other.

use std::fmt;
use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::time::Instant;

/// The machine's speed drifts, so the two jobs take turns and each round gives one ratio.
const ROUNDS: usize = 5;

/// Runs a script with the release build and its examples on the path. It must succeed.
fn shell(script: &str, stdout: Stdio) -> Output {
    let build = Path::new(env!("CARGO_BIN_EXE_alltrees")).parent().unwrap().display();
    let path = format!("{build}:{build}/examples:{}", std::env::var("PATH").unwrap());
    let mut command = Command::new("bash");
    let output = command
        .args(["-eo", "pipefail", "-c", script])
        .env("PATH", path)
        .stdout(stdout)
        .output()
        .unwrap();
    assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
    output
}

pub fn output(script: &str) -> String {
    String::from_utf8(shell(script, Stdio::piped()).stdout).unwrap().trim().to_owned()
}

pub fn number(script: &str) -> f64 {
    output(script).parse().unwrap()
}

pub fn seconds(work: impl FnOnce()) -> f64 {
    let started = Instant::now();
    work();
    started.elapsed().as_secs_f64()
}

/// The time of a script whose output goes to /dev/null.
pub fn time(script: &str) -> f64 {
    seconds(|| drop(shell(script, Stdio::null())))
}

/// The time of `work` on a pool of one thread.
pub fn on_one_thread(work: impl FnOnce() + Send) -> f64 {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    seconds(|| pool.install(work))
}

pub fn build_examples() {
    output(concat!("'", env!("CARGO"), "' build --quiet --release --examples"));
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub struct Job {
    pub name: String,
    /// Does the job, and returns its trees or bytes a second.
    pub rate: Box<dyn Fn() -> f64>,
}

impl Job {
    pub fn new(name: &str, rate: impl Fn() -> f64 + 'static) -> Self {
        Self { name: name.replace('|', "\\|"), rate: Box::new(rate) }
    }

    /// A script that deals with this many trees or bytes.
    pub fn script(script: &str, amount: f64) -> Self {
        let owned = script.to_owned();
        Self::new(&format!("`{}`", script.replace("alltrees ", "")), move || amount / time(&owned))
    }

    /// `alltrees COMMAND FAMILY OPTIONS`, in trees.
    pub fn ours(command: &str, family: &str, options: &str) -> Self {
        Self::script(&format!("alltrees {command} {family} {options}"), Self::count(family))
    }

    pub fn count(family: &str) -> f64 {
        number(&format!("alltrees count {family}"))
    }

    /// What jobs that gentreeg cannot do are measured against.
    pub fn yardstick() -> Self {
        Self::gentreeg("-u 25")
    }

    pub fn forming(family: &str) -> Self {
        Self::ours("count", family, "--enumerate -j1")
    }

    /// In trees, by its own count.
    pub fn gentreeg(arguments: &str) -> Self {
        let script = format!("nauty-gentreeg {arguments}");
        Self::new(&format!("`gentreeg {arguments}`"), move || {
            let started = Instant::now();
            let said = String::from_utf8(shell(&script, Stdio::null()).stderr).unwrap();
            let trees: f64 =
                said.split_once(">Z ").unwrap().1.split(' ').next().unwrap().parse().unwrap();
            trees / started.elapsed().as_secs_f64()
        })
    }
}

#[derive(Clone, Copy)]
pub enum Unit {
    Trees,
    Bytes,
    Runs,
}

impl Unit {
    fn show(self, rate: f64) -> String {
        match self {
            Unit::Trees => format!("{} ns", three_digits(1e9 / rate)),
            Unit::Runs => format!("{} s", three_digits(1.0 / rate)),
            Unit::Bytes => format!("{} GB/s", three_digits(rate / 1e9)),
        }
    }
}

pub fn three_digits(value: f64) -> String {
    format!("{value:.0$}", (2.0 - value.log10().floor()).max(0.0) as usize)
}

pub fn heading(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}

pub fn race_heading() {
    heading(&["job", "measured", "against", "measured", "times as fast (range)"]);
}

pub struct Ratios {
    pub median: f64,
    pub least: f64,
    pub most: f64,
}

impl Ratios {
    /// Of rounds that each have our rate and theirs.
    pub fn of(rounds: &[(f64, f64)]) -> Self {
        let ratios = || rounds.iter().map(|(ours, theirs)| ours / theirs);
        Self {
            median: median(ratios()),
            least: ratios().fold(f64::MAX, f64::min),
            most: ratios().fold(0.0, f64::max),
        }
    }
}

impl fmt::Display for Ratios {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [median, least, most] = [self.median, self.least, self.most].map(three_digits);
        write!(f, "**{median}** ({least}-{most})")
    }
}

fn take_turns(job: &Job, reference: &Job, rounds: usize) -> Vec<(f64, f64)> {
    (0..rounds).map(|_| ((job.rate)(), (reference.rate)())).collect()
}

/// How many times as fast `job` is as `reference`.
pub fn ratio(job: &Job, reference: &Job, rounds: usize) -> f64 {
    Ratios::of(&take_turns(job, reference, rounds)).median
}

/// Prints a row for the same.
pub fn race(unit: Unit, job: &Job, reference: &Job) {
    let rounds = take_turns(job, reference, ROUNDS);
    let [ours, theirs] = [median(rounds.iter().map(|r| r.0)), median(rounds.iter().map(|r| r.1))]
        .map(|rate| unit.show(rate));
    println!("| {} | {ours} | {} | {theirs} | {} |", job.name, reference.name, Ratios::of(&rounds));
}
