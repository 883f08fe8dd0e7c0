//! `--where` on `count` and `gen`, and the options of `extremes`.

use serde_json::json;

use crate::shell::{STOP_WHEN, Shell};

const NO_TREE: &str = "no tree meets --where";

fn with_library() -> Shell {
    let shell = Shell::new();
    shell.ok("echo 'long long last(const int *vpar, int n) { return vpar[n]; }' > mine.c
        cc -shared -fPIC mine.c -o mine.so");
    shell
}

#[test]
fn count_and_gen_take_conditions() {
    let shell = with_library();
    assert_eq!(shell.ok("alltrees count 6:8 --where 'not caterpillar'"), "6 0\n7 1\n8 3\n");
    assert_eq!(
        shell.ok("alltrees count 9 --where caterpillar --where 'leaves < 4' --enumerate"),
        "4\n"
    );
    let counted = shell.json("alltrees count 8 --where caterpillar --json");
    assert_eq!((&counted["count"], &counted["where"]), (&json!("20"), &json!(["caterpillar"])));
    shell.ok("mine='--load mine.so:last --where last>1 --rooted --shard 1/3'
        alltrees gen 7:10 $mine -f binary -o some
        alltrees find 7:10 1 $mine -f binary | cmp - some
        test $(alltrees count 10 $mine) = $(alltrees gen 10 $mine | wc -l)
        for i in 0 1; do alltrees count 5:12 --where 'wiener % 2' --shard $i/2 --save $i.json > /dev/null; done
        alltrees merge 0.json 1.json | cmp - <(alltrees count 5:12 --where 'wiener % 2')");
    shell.fails("alltrees count 9 --where caterpillar --by leaves", 2, "cannot be used with");
    shell.fails("alltrees gen 9 --load mine.so:last", 2, "--where");
    shell.fails("alltrees count 9 --save counted.json", 2, "--enumerate");
}

#[test]
fn extremes_has_a_line_for_each_side_value_and_tree_that_is_wanted() {
    let shell = Shell::new();
    for (options, printed) in [
        ("wiener --min", "min\t25\t1\t611111\n"),
        ("wiener --max --min", "min\t25\t1\t611111\nmax\t35\t1\t321321\n"),
        ("leaves --max --top 2", "max\t5\t1\t611111\nmax\t4\t2\t621111\n"),
        ("domination --max --all", "max\t3\t1\t621211\n"),
        (
            "diameter --min --top 2 --all --show wiener --show degrees",
            "min\t2\t1\t611111\t25\t0,5,0,0,0,1\nmin\t3\t2\t621111\t28\t0,4,1,0,1\nmin\t3\t2\t311311\t29\t0,4,0,2\n",
        ),
        (
            "wiener --per 'leaves > 3' --max --show leaves",
            "0\tmax\t35\t1\t321321\t2\n1\tmax\t29\t1\t311311\t4\n",
        ),
        (
            "'1 + wiener * 1e-15' --min --top 2",
            "min\t1.00000000000002\t1\t611111\nmin\t1.00000000000003\t1\t621111\n",
        ),
    ] {
        assert_eq!(
            shell.ok(&format!("alltrees extremes 6 -f string {options}")),
            printed,
            "{options}"
        );
    }
    let star = json!({"count": "1", "tree": "4 1 1 1", "value": "9"});
    assert_eq!(
        shell.json("alltrees extremes 4 wiener --min --json")["rows"],
        json!([{"min": star, "per": null}])
    );
    let listed = shell.json("alltrees extremes 4:4 wiener --top 5 --show leaves --json");
    assert_eq!((&listed[0]["top"], &listed[0]["show"]), (&json!(5), &json!(["leaves"])));
    assert_eq!(listed[0]["rows"][0]["max"][1]["values"], json!(["3"]));
    shell.ok("alltrees extremes 4:9 abc --min --top 2 --all --svg low.svg > /dev/null
        test $(grep -c '<polyline' low.svg) = 1");
    shell.fails("alltrees extremes 9 wiener --top 0", 2, "from 1 to 1000");
    shell.fails("alltrees extremes 9 wiener --show '1 / (leaves - 2)'", 1, "division by zero");
    shell.fails("alltrees extremes 21 n --min --all", 1, "at most 1000000 trees with one value");
}

#[test]
fn saved_and_merged_extremes_print_what_one_run_does() {
    let shell = with_library();
    for question in [
        "12 domination --all --top 2 --show last --show charpoly",
        "9:12 randic --per leaves --top 4 --all --max --show abc --json",
        "12 energy --top 6 --show 'last / 3' --where 'diameter > 4'",
        "10 'last % 3' --rooted --min --all --per degrees",
    ] {
        shell.out(&format!(
            "ask() {{ alltrees extremes {question} --load mine.so:last \"$@\"; }}
            rm -f *.json; ask > whole
            for i in 0 1 2; do ask --shard $i/3 --save $i.json > part; ask --shard $i/3 --save $i.json | cmp - part; done
            alltrees merge ?.json | cmp - whole"
        ));
    }
    shell.ok("alltrees extremes 9 wiener --top 2 --save top.json > /dev/null");
    shell.fails("alltrees extremes 9 wiener --top 3 --save top.json", 1, "it has top 2, not 3");
    // The first shard's greatest tree has nothing to show, but the second's beats it.
    let ask = "alltrees extremes 6 wiener --max --show '6 // (leaves - 3)'";
    shell.fails(&format!("{ask} --shard 0/2 --save a.json"), 1, "division by zero");
    let merged = shell
        .ok(&format!("{ask} --shard 1/2 --save b.json > /dev/null; alltrees merge a.json b.json"));
    assert_eq!(merged, shell.ok(ask));
}

#[test]
fn an_interrupted_run_keeps_its_top_trees() {
    // The job is too short for a timed save, so the signal itself must cause the save.
    Shell::new().out(&format!(
        "{STOP_WHEN}ask='alltrees extremes 25 wiener%1000+orbits%2 --top 2 --all --max --show leaves -j1 --limit 12000000'
        $ask --save run.json > /dev/null & stop_when $! has_worked $!
        has_saved_progress run.json; grep -q 'finished.:false' run.json
        $ask --save run.json | cmp - <($ask)"
    ));
}

#[test]
fn every_command_says_if_no_tree_meets_where() {
    let shell = Shell::new();
    for command in [
        "count 5:9",
        "gen 5:9",
        "find 9 caterpillar",
        "find 9 caterpillar --count",
        "tally 9 leaves",
        "extremes 9 wiener --json",
        "collisions 9 wiener",
        "gen 9 | alltrees convert",
    ] {
        shell.fails(&format!("alltrees {command} --where 'leaves > 8'"), 0, NO_TREE);
        // Only the star of the last order meets these. The second is too large for a column.
        shell.ok(&format!("alltrees {command} --where 'leaves > 7'"));
        shell.ok(&format!("alltrees {command} --where '99 ** (9 + leaves) > 99 ** 16'"));
    }
    shell.ok(
        "alltrees find 9 'leaves > 8'; alltrees find 9 'leaves > 8' --where '99 ** (9 + leaves)'",
    );
    shell.ok("alltrees find 9 1 --first 0 --where caterpillar");
    for (least, is_met) in [(8, true), (9, false)] {
        let ask = format!("alltrees find 9 'diameter > 8' --where 'leaves >= {least}'");
        shell.out(&format!(
            "rm -f ?.json; for i in 0 1; do {ask} --shard $i/2 --save $i.json; done"
        ));
        shell.fails(&format!("{ask} --shard 0/2 --save 0.json"), 0, NO_TREE);
        assert_eq!(shell.run("alltrees merge ?.json").err.contains(NO_TREE), !is_met);
    }
}
