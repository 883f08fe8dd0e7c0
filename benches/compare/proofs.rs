//! `prove` and `bounds`, on all threads, as shares of the time of `gentreeg -u 26`.

use crate::jobs::{heading, median, three_digits, time};

const PERFECT_DOUBLE_ROMAN: &str =
    "smallest(labellings([0, 1, 2, 3], x >= 2 or neighbours(max(x - 1, 0)) == 2 - x))";

fn seconds(command: &str) -> f64 {
    median([(); 5].map(|()| time(&format!("alltrees {command} || (($? == 1))"))))
}

pub fn report() {
    let yardstick = median([(); 3].map(|()| time("nauty-gentreeg -uq 26")));
    let lines =
        include_str!("../../tests/common/theorems.tsv").lines().filter(|it| !it.starts_with('#'));
    let mut theorems = Vec::from_iter(lines.map(|line| {
        let columns = Vec::from_iter(line.split('\t'));
        (seconds(&format!("prove {}: '{}'", columns[1], columns[2])), columns[0])
    }));
    theorems.sort_by(|left, right| left.0.total_cmp(&right.0));
    let row = |job: &str, seconds: f64| {
        println!("| {job} | {} | {} |", three_digits(seconds), three_digits(seconds / yardstick));
    };
    heading(&["job", "seconds", "share"]);
    row("`gentreeg -u 26`", yardstick);
    row(
        &format!("the median of {} theorems", theorems.len()),
        median(theorems.iter().map(|it| it.0)),
    );
    let (slowest, name) = theorems[theorems.len() - 1];
    row(&format!("the slowest, `{name}`"), slowest);
    for job in [
        "bounds 3: domination leaves",
        "bounds 3: independent_domination domination leaves supports",
        "prove 33: '7 * P <= 9 * n - 9'",
        "prove 33: '7 * P <= 9 * n - 9' -j 1",
        "prove 3: '7 * P <= 9 * n - 9'",
        "prove 3: '4 * P <= 5 * n'",
    ] {
        row(&format!("`{job}`"), seconds(&job.replace('P', PERFECT_DOUBLE_ROMAN)));
    }
}
