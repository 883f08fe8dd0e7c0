//! The jobs of the paper's Table 1, on one thread, beside NetworkX's WROM.

use crate::jobs::{heading, output, three_digits, time};

/// NetworkX takes minutes beyond this.
const LAST_FOR_NETWORKX: usize = 19;

pub fn table_1() {
    heading(&[
        "order",
        "trees",
        "count",
        "lists",
        "matrices",
        "WROM count",
        "WROM lists",
        "WROM matrices",
    ]);
    for order in [18, 19, 24, 29] {
        let ours = ["count --enumerate", "gen -f adjlist", "gen -f matrix"];
        let ours = ours.map(|job| three_digits(time(&format!("exec alltrees {job} {order} -j1"))));
        let wrom = ["count", "lists", "matrices"].map(|job| match order {
            ..=LAST_FOR_NETWORKX => three_digits(
                output(&format!("python3 benches/compare/wrom.py {job} {order}")).parse().unwrap(),
            ),
            _ => String::new(),
        });
        println!(
            "| {order} | {} | {} | {} |",
            output(&format!("alltrees count {order}")),
            ours.join(" | "),
            wrom.join(" | ")
        );
    }
}
