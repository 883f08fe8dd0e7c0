//! Questions beside `countg`, with loaded C, C++ and Fortran, and at the published orders.

use crate::shell::{ROOT, Shell};

/// The release build, for the long ones.
fn release() -> String {
    format!("'{}' run -q --release --manifest-path \"$ROOT\"/Cargo.toml --", env!("CARGO"))
}

/// The table in the page for gentreeg's users is what is tested.
#[test]
#[ignore = "needs nauty"]
fn countg_counts_as_the_manual_translates_it() {
    let (shell, page) =
        (Shell::new(), std::fs::read_to_string(format!("{ROOT}/docs/gentreeg.md")).unwrap());
    let rows = page
        .split_once("| key | expression |")
        .unwrap()
        .1
        .lines()
        .skip(2)
        .take_while(|line| line.starts_with('|'));
    let keys = Vec::from_iter(rows.map(|row| Vec::from_iter(row.split('`').skip(1).step_by(2))));
    assert!(keys.len() >= 10);
    for row in keys {
        let (key, expression) = (&row[0][1..], row[1]);
        // At order 14 countg still prints a group's order in full.
        let theirs =
            shell.ok(&format!("nauty-gentreeg -q 14 | nauty-countg -q -1 --{key} | tr ' ' '\\t'"));
        assert_eq!(shell.ok(&format!("alltrees tally 14 '{expression}'")), theirs, "{key}");
    }
    shell.ok("cmp <(nauty-gentreeg -q 15 | nauty-pickg -q -a1 -~Z8:9 | alltrees convert | sort) \\
        <(alltrees find 15 'automorphisms == 1 and not 8 <= diameter <= 9' | sort)");
}

#[test]
#[ignore = "needs compilers for C, C++ and Fortran"]
fn loaded_functions_are_invariants() {
    let shell = Shell::new();
    shell.ok(r#"cc -O2 -Wall -Werror -shared -fPIC "$ROOT"/examples/plugin.c -o plugin.so -lm
        cat > plus.cc <<'END'
#include <algorithm>
#include <pthread.h>
extern "C" long long tops(const int *vpar, int n) { return std::count(vpar + 1, vpar + n + 1, 1); }
extern "C" long long huge(const int *vpar, int n) { return vpar[0] + vpar[1] + (n % 2 ? -9223372036854775807LL : 9007199254740993LL); }
extern "C" long long thread(const int *, int) { return (long long)pthread_self(); }
extern "C" long long deep(const int *vpar, int n) { volatile char room[6 << 20]; room[0] = vpar[n]; return room[0]; }
extern "C" double hole(const int *vpar, int n) { return vpar[n] == 1 ? __builtin_nan("") : 1; }
extern "C" int minus(const int *, int) { return -1; }
extern "C" double mean(const int *vpar, int n) { double value = vpar[n] * 4.0; return value; }
extern "C" long long hash(const int *vpar, int n) { unsigned long long h = 1; while (n) h = (h + vpar[n--]) * 0x9E3779B97F4A7C15; return h; }
extern "C" { int variable = 1; }
long long mangled(const int *, int) { return 0; }
long long gamma(const int *, int) { return 0; }
END
        g++ -shared -fPIC plus.cc -o 'plus: plus.so' -Wl,--no-as-needed -lm
        head -c 5000 plugin.so > short.so
        cat > tops.f90 <<'END'
integer(c_long_long) function ftops(vpar, n) bind(C)
  use iso_c_binding
  integer(c_int), value :: n
  integer(c_int), intent(in) :: vpar(0:n)
  ftops = count(vpar(1:n) == 1)
end function
END
        gfortran -frecursive -shared -fPIC tops.f90 -o tops.so
        echo 'long long absent(void); long long broken(const int *vpar, int n) { return absent(); }' > broken.c
        cc -shared -fPIC broken.c -o broken.so"#);
    let plus = |name: &str| format!("--load 'plus: plus.so:{name}'");
    let same = |left: &str, right: &str| {
        assert_eq!(shell.out(&format!("alltrees {left}")), shell.ok(&format!("alltrees {right}")))
    };
    same(
        "extremes 16 sum_connectivity --per leaves --load plugin.so:sum_connectivity:real",
        "extremes 16 'sum_edges(1 / sqrt(du + dv))' --per leaves",
    );
    same(
        &format!(
            "find 1:14 --rooted 'tops == ftops' --count {} --load ./tops.so:ftops",
            plus("tops")
        ),
        "find 1:14 --rooted 1 --count",
    );
    assert_eq!(shell.ok("alltrees gen 6 | alltrees convert --show support_vertices --load plugin.so:support_vertices | cut -f2"), "3\n2\n1\n2\n2\n2\n");
    assert_eq!(
        shell.ok(&format!("alltrees tally 4:5 huge {}", plus("huge"))),
        "4\t9007199254740993\t2\n5\t-9223372036854775807\t3\n"
    );
    assert_eq!(
        shell.ok(&format!("alltrees tally 20 thread -j1 {} | cut -f2", plus("thread"))),
        "823065\n"
    );
    shell.ok(&format!("alltrees tally 20 deep -j4 {}", plus("deep")));
    shell.fails(
        &format!("alltrees extremes 6 hole {}", plus("hole:real")),
        1,
        "tree 6 2 1 2 1 1: a result is not a finite",
    );
    // The library's dependencies have a `gamma` too.
    for (name, cause) in
        [("mangled", "extern \"C\""), ("gamma", "extern \"C\""), ("variable", "no function")]
    {
        shell.fails(&format!("alltrees tally 6 {name} {}", plus(name)), 2, cause);
    }
    shell.fails("alltrees tally 6 n --load short.so:support_vertices", 2, "cut short");
    assert_eq!(shell.ok(&format!("alltrees tally 6 minus {}", plus("minus:int"))), "-1\t6\n");
    shell.fails(&format!("alltrees tally 6 minus {}", plus("minus")), 0, "minus:int");
    // Unoptimised code for x86-64 leaves a copy of a double where an integer is returned.
    for question in ["tally 3 mean", "tally 14 mean", "gen 3 --where mean"]
        .iter()
        .filter(|_| cfg!(target_arch = "x86_64"))
    {
        shell.fails(&format!("alltrees {question} {}", plus("mean")), 0, "mean:real");
    }
    shell.ok(&format!("alltrees tally 14 hash -j1 {}", plus("hash")));
    shell.fails("alltrees tally 6 broken --load broken.so:broken", 2, "undefined symbol: absent");
}

/// From the OEIS (A006610, A000220, A333347, A122681) and github.com/BrettRey/erdos-problem-993.
#[test]
#[ignore = "takes about two minutes"]
fn published_values_come_out_at_large_orders() {
    let (shell, alltrees) = (Shell::new(), release());
    for (question, answer) in [
        (
            "tally 19 charpoly | awk '$2 > 1 { shared += $2 } END { print shared, NR }'",
            "84118 271295",
        ),
        ("tally 20 charpoly | wc -l", "724455"),
        ("find 25 'automorphisms == 1' --count", "955860"),
        ("extremes 25:25 maximum_matchings | tail -n 1 | cut -f3", "3063"),
        ("extremes 30 maximum_matchings | tail -n 1 | cut -f2", "15807"),
        (
            "tally 27 wiener --enumerate | awk '{ sum += $1 * $2 } END { printf \"%.0f\", sum }'",
            "1320070201468",
        ),
        ("find 28 'not log_concave(independence_poly)' | wc -l", "19"),
    ] {
        assert_eq!(shell.out(&format!("{alltrees} {question}")).trim(), answer, "{question}");
    }
    shell.fails(
        &format!("{alltrees} tally 32 subtrees independent_sets matchings --enumerate"),
        1,
        "10000000 rows",
    );
}

#[test]
#[ignore = "needs rsvg-convert"]
fn pictures_render_whatever_the_values() {
    let shell = Shell::new();
    for question in [
        "tally 1 n",
        "tally 16 automorphisms",
        "tally 9 '(-9) ** (29 * leaves)' 'round(abc / 1e9, 12)'",
        "extremes 5:9 0.1",
        "extremes 9 '9 ** (29 * leaves)' --per 'n < 2'",
    ] {
        shell.ok(&format!("alltrees {question} --svg out.svg; rsvg-convert out.svg -o out.png; ! grep -E 'NaN|\\binf' out.svg"));
    }
}
