//! Questions that the planner has to rewrite, each beside its best spelling.

use crate::jobs::{heading, median, three_digits, time};

/// `$S` is the sum of the squared differences of each edge's degrees.
const SPELLINGS: [(&str, &str); 10] = [
    ("extremes 40 energy --where 'leaves == 4'", "extremes 40 energy --leaves 4"),
    (
        "tally 45 degrees --max-degree 7 --where '$S == 1406'",
        "extremes 45 --max-degree 7 '$S' --max --all",
    ),
    ("find 128 --max-degree 7 '$S > 4162' --count", "extremes 128 --max-degree 7 '$S' --max"),
    ("find 128 --max-degree 7 '$S > 4100' --count", "extremes 128 --max-degree 7 '$S' --max"),
    ("tally 100 nullity", "tally 100 'n - 2 * matching'"),
    ("tally 100 'max_vertices(d)'", "tally 100 max_degree"),
    ("tally 61 'sum_vertices(neighbours(d == 1) > 0)'", "tally 61 supports"),
    ("tally 40 'sum_vertices(neighbours(d))'", "tally 40 zagreb1"),
    ("tally 64 --rooted 'sum_vertices(depth)'", "tally 64 --rooted 'sum_vertices(size) - n'"),
    ("extremes 100 'sqrt(abc)' --min", "extremes 100 abc --min"),
];

fn seconds(question: &str) -> f64 {
    time(&format!("alltrees {} -j1", question.replace("$S", "sum_edges((du - dv) ** 2)")))
}

pub fn report() {
    heading(&["as typed", "seconds", "the nearest direct question", "seconds"]);
    for (typed, best) in SPELLINGS {
        let rounds = [(); 3].map(|()| [typed, best].map(seconds));
        let [typed_time, best_time] =
            [0, 1].map(|side| three_digits(median(rounds.map(|it| it[side]))));
        println!("| `{typed}` | {typed_time} | `{best}` | {best_time} |");
    }
}
