//! Questions, at order 26 and on shards spread through order 32.

use crate::jobs::{Job, Ratios, Unit, heading, median, output, race, race_heading, three_digits};

/// Where the shards are, in twentieths of the family.
const PLACES: [u64; 7] = [0, 3, 6, 10, 14, 17, 19];
const PLUGIN: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/last.so");

/// A title, the millions of trees in a shard, and the questions. `@` stands for each of the words.
pub type Kind = (&'static str, u64, &'static str, &'static str);

const KINDS: [Kind; 14] = [
    (
        "`extremes` of a shape",
        100,
        "extremes @ --enumerate",
        "leaves max_degree diameter radius smaller_side caterpillar",
    ),
    (
        "of a best set",
        100,
        "extremes @ --enumerate",
        "independence matching domination total_domination independent_domination",
    ),
    (
        "of a count",
        100,
        "extremes @ --enumerate",
        "independent_sets maximal_independent_sets matchings maximal_matchings maximum_matchings dominating_sets subtrees",
    ),
    ("of a chemical integer", 100, "extremes @ --enumerate", "wiener zagreb1 zagreb2 mostar"),
    ("`tally` of one integer", 100, "tally @ --enumerate", "caterpillar domination wiener zagreb2"),
    (
        "`extremes` of a real",
        100,
        "extremes '@' --enumerate",
        "randic abc sombor mean_subtree_order sum_edges(sqrt(su*du))",
    ),
    ("of a `sum_pairs`", 50, "extremes '@' --enumerate", "harary sum_pairs(dist**2)"),
    (
        "`find` with three",
        50,
        "find '@' --enumerate",
        "domination+diameter+matching<0 wiener+zagreb2+leaves<0",
    ),
    ("`tally` of two", 100, "tally @ --enumerate", "{diameter,domination} {wiener,leaves}"),
    ("`tally` of a C function", 100, "tally @ --load \"$PLUGIN\":@", "last"),
    ("shape of `independence_poly`", 20, "find '@(independence_poly)==0'", "log_concave unimodal"),
    (
        "of another sequence",
        10,
        "tally 'log_concave(@)'",
        "degrees distances matching_poly domination_poly subtree_poly charpoly laplacian_poly",
    ),
    ("`extremes` of `automorphisms`", 20, "extremes @ --enumerate", "automorphisms"),
    ("of other symmetry, `balaban`", 5, "extremes @ --enumerate", "orbits fixed_points balaban"),
];

/// Our rate and gentreeg's, on each shard.
fn rates(question: &str, order: u64, millions: u64) -> Vec<(f64, f64)> {
    let (command, rest) = question.split_once(' ').unwrap();
    let total = Job::count(&order.to_string()) as u64;
    let shards = (total / (millions * 1_000_000)).max(1);
    let places = if order < 32 { &[3, 10, 17][..] } else { &PLACES };
    let rate = |place| {
        let family = format!("{order} --shard {}/{shards}", place * shards / 20);
        let job = Job::ours(command, &family, &format!("-j1 {}", rest.replace("$PLUGIN", PLUGIN)));
        ((job.rate)(), (Job::gentreeg("-u 23").rate)())
    };
    places.iter().copied().map(rate).collect()
}

pub fn report() {
    output(&format!(
        "echo 'long long last(const int *vpar, int n) {{ return vpar[n]; }}' | cc -O2 -shared -fPIC -xc - -o '{PLUGIN}'"
    ));
    table(&KINDS);
    println!();
    race_heading();
    for (command, family, rest) in
        [("tally", "27", "wiener --enumerate"), ("find", "24", "'not unimodal(independence_poly)'")]
    {
        let [two, one] =
            [2, 1].map(|threads| Job::ours(command, family, &format!("{rest} -j{threads}")));
        race(Unit::Trees, &two, &one);
    }
}

/// Prints a row for each kind of question.
pub fn table(kinds: &[Kind]) {
    heading(&[
        "question",
        "fastest, at order 32",
        "slowest",
        "a tree",
        "at order 26",
        "at order 32 (worst and best shard)",
    ]);
    for (title, millions, question, words) in kinds.iter().copied() {
        let measure = |word| (word, Ratios::of(&rates(&question.replace('@', word), 32, millions)));
        let mut all = Vec::from_iter(words.split(' ').map(measure));
        all.sort_by(|left, right| left.1.median.total_cmp(&right.1.median));
        let (slowest, (fastest, best)) = (all[0].0, &all[all.len() - 1]);
        // Measured again, since the least of several noisy figures is too low.
        let [small, large] =
            [26, 32].map(|order| rates(&question.replace('@', slowest), order, millions));
        let nanos = three_digits(1e9 / median(large.iter().map(|rates| rates.0)));
        let fastest = if all.len() > 1 {
            format!("`{fastest}`, {}", three_digits(best.median))
        } else {
            String::new()
        };
        let small = three_digits(Ratios::of(&small).median);
        println!(
            "| {title} | {fastest} | `{slowest}` | {nanos} ns | **{small}** | {} |",
            Ratios::of(&large)
        );
    }
}
