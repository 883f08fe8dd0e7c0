//! Timing two jobs against each other.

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
        Self::script(
            &format!("alltrees {command} {family} {options}"),
            number(&format!("alltrees count {family}")),
        )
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
}

impl Unit {
    fn show(self, rate: f64) -> String {
        match self {
            Unit::Trees => format!("{} ns", three_digits(1e9 / rate)),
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

/// Prints a row for how many times as fast `job` is as `reference`.
pub fn race(unit: Unit, job: &Job, reference: &Job) {
    let rounds: Vec<_> = (0..ROUNDS).map(|_| ((job.rate)(), (reference.rate)())).collect();
    let ratios = || rounds.iter().map(|(ours, theirs)| ours / theirs);
    let [ratio, least, most] =
        [median(ratios()), ratios().fold(f64::MAX, f64::min), ratios().fold(0.0, f64::max)]
            .map(three_digits);
    let [ours, theirs] = [median(rounds.iter().map(|r| r.0)), median(rounds.iter().map(|r| r.1))]
        .map(|rate| unit.show(rate));
    println!(
        "| {} | {ours} | {} | {theirs} | **{ratio}** ({least}-{most}) |",
        job.name, reference.name
    );
}
