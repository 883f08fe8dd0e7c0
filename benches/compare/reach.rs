//! The orders that calculation reaches on one thread, in the time of `gentreeg -u 28`.

use crate::jobs::{Job, Unit, heading, output, race, race_heading, seconds, three_digits, time};

const ORDERS: [u32; 8] = [30, 40, 50, 64, 70, 80, 100, 128];
const DISSOCIATION: &str = "sets(not(x)or(neighbours(x)<2))";
const INDEPENDENT: &str = "sets(not(x)or(neighbours(x)<1))";

/// Questions, in which `@` stands for each of the words.
const ROWS: [(&str, &str); 18] = [
    ("tally @", "leaves supports matching"),
    ("tally @", "diameter"),
    ("tally @", "domination roman_domination total_domination two_domination dissociation packing"),
    (
        "tally @",
        "{leaves,domination} {diameter,leaves} {diameter,two_domination} {supports,packing}",
    ),
    ("tally @", "independent_domination mostar zagreb1"),
    ("tally @", "wiener"),
    ("tally @", "zagreb2"),
    ("tally @", "italian_domination double_roman_domination restrained_domination"),
    ("extremes '@'", "abc sombor zagreb2 wiener sum_vertices(d*log(d)) sum_edges(du/sqrt(su))"),
    ("extremes @ --max-degree 4", "randic mostar"),
    ("extremes abc --per @", "leaves matching domination"),
    ("extremes wiener --per @", "leaves matching domination"),
    ("extremes @ --max", "maximum_matchings"),
    ("extremes @ --max", "maximum_independent_sets"),
    (
        "extremes @",
        "independent_sets maximal_independent_sets matchings maximal_matchings dominating_sets subtrees",
    ),
    ("extremes '@'", "minimum_dominating_sets number($D) number_largest($D)"),
    ("extremes '@'", "number_smallest(maximal($I))"),
    ("extremes @ --max", "minimal_dominating_sets"),
];

/// The seconds that a question takes, unless it passes `limit` or the usual 4 GiB.
fn answer(question: &str, order: u32, limit: f64) -> Option<f64> {
    let (command, rest) = question.split_once(' ').unwrap();
    let rest = rest.replace("$D", DISSOCIATION).replace("$I", INDEPENDENT);
    let script = format!(
        "if timeout {limit} alltrees {command} {order} {rest} --calculate -j1 > /dev/null; then echo done; fi"
    );
    let mut said = String::new();
    Some(seconds(|| said = output(&script))).filter(|_| said == "done")
}

/// The highest order that a question reaches, with its seconds.
fn reach(question: &str, orders: &[u32], limit: f64) -> (u32, f64) {
    let mut reached = (0, 0.0);
    for &order in orders {
        // Each of these orders takes at least twice as long as the one before.
        let in_time = (2.0 * reached.1 < limit).then(|| answer(question, order, limit)).flatten();
        let Some(seconds) = in_time else { break };
        reached = (order, seconds);
    }
    reached
}

pub fn report() {
    let limit = time("nauty-gentreeg -u 28");
    println!("`gentreeg -u 28` takes {} s.\n", three_digits(limit));
    heading(&["question", "that reaches least", "order", "share of that time"]);
    for (question, words) in ROWS {
        let mut least = ("", (u32::MAX, 0.0));
        for word in words.split(' ') {
            // Orders beyond the least so far could not change the row.
            let orders = &ORDERS[..ORDERS.partition_point(|&order| order <= least.1.0)];
            let (order, seconds) = reach(&question.replace('@', word), orders, limit);
            if order < least.1.0 || seconds > least.1.1 {
                least = (word, (order, seconds));
            }
        }
        let (word, (order, seconds)) = least;
        let all = words.replace(' ', "`, `");
        println!("| `{question}`: `{all}` | `{word}` | **{order}** | {:.3} |", seconds / limit);
    }
    let listing = time("alltrees find 60 'domination == 30' --first 100000 -j1") / limit;
    println!("| `find 60 'domination == 30' --first 100000` | | | {listing:.3} |\n");
    race_heading();
    for question in [
        "tally 56 wiener",
        "tally 100 diameter",
        "extremes 128 abc",
        "extremes 50 abc --per domination",
        "extremes 100 maximum_matchings --max",
    ] {
        let [two, one] =
            [2, 1].map(|threads| Job::script(&format!("alltrees {question} -j{threads}"), 1.0));
        race(Unit::Runs, &two, &one);
    }
}
