//! Terminals, memory, a full disk, and checking shards without us.

use crate::shell::Shell;

/// What a terminal would be sent, and the exit status.
fn on_terminal(command: &str) -> (String, Option<i32>) {
    let ran = Shell::new()
        .run(&format!("TERM=xterm script -qec 'stty cols 120 rows 40; {command}' /dev/null"));
    (ran.out, ran.status)
}

#[test]
#[ignore = "needs script"]
fn a_terminal_gets_progress_and_a_summary_but_no_binary() {
    let (shown, _) = on_terminal("timeout --foreground 3 alltrees count 40 --enumerate");
    assert!(shown.contains("░") && shown.contains("/s, ") && shown.contains(" left"), "{shown}");
    assert!(on_terminal("alltrees gen 12 -o trees").0.contains("551 trees written in"));
    assert_eq!(on_terminal("alltrees -q count 12 --enumerate"), ("551\r\n".to_owned(), Some(0)));
    assert_eq!(
        on_terminal("alltrees -q tally 4:4 radius").0,
        "order\tradius\ttrees\r\n4\t1\t1\r\n4\t2\t1\r\n"
    );
    let (shown, _) = on_terminal("timeout --foreground 3 alltrees find 40 energy==0");
    assert!(shown.contains("░") && shown.contains(" left"), "{shown}");
    let (shown, status) = on_terminal("alltrees gen 12 -f binary");
    assert!(status == Some(2) && shown.contains("terminal") && shown.lines().count() == 1);
}

#[test]
#[ignore = "needs GNU time"]
fn memory_stays_within_the_limits_however_slow_the_reader() {
    let shell = Shell::new();
    let slowly = "| (sleep 1; head -c 300M) > /dev/null";
    let slowly_and_less = "| (sleep 2; head -c 20M) > /dev/null";
    for (arguments, reader, mebibytes) in [
        ("gen 32 -f adjlist -j256", slowly, 256),
        ("gen 32 --rooted --shard 1/2 --cache-order 20 -f matrix", slowly, 256),
        ("count 32 --enumerate -j256 --shard 1/2 --limit 500000000", "", 256),
        ("count 32 --enumerate --cache-order 20 --shard 1/2 --limit 100000000", "", 256),
        ("shard 32 --shards 1000000000 --only 5-300 --out-dir d --compress zstd", "", 256),
        ("find 32 1 --shard 1/2 --show domination_poly -j256", slowly_and_less, 256),
        (
            "tally 32 wiener zagreb2 --where 'unimodal(charpoly) < 2' --shard 1/2 --limit 9000000 -j256",
            "",
            256,
        ),
        ("find 128 1 --shard 1/2 --show laplacian_poly --show abc -j64", slowly_and_less, 256),
        ("collisions 21 charpoly --list --memory 32M -j64", "> /dev/null", 32),
        ("collisions 22 chromatic_symmetric --memory 32M", "", 32),
        ("collisions 23 chromatic_symmetric --memory 64M -j256", "", 64),
        ("collisions 23 subtrees wiener --memory 64M -j8", "", 64),
        ("collisions 18 charpoly --memory 24M -j1024", "", 24),
        // The program's code alone may take most of 16M.
        ("collisions 18 charpoly --memory 16M -j1024", "", 24),
        ("collisions 21 leaves --list --memory 32M", "> /dev/null", 32),
        (
            "collisions 40 laplacian_poly distances --leaves 9 --limit 300000 --memory 64M -j4",
            "",
            64,
        ),
        ("gen 128 --shard 1/2 -f matrix -j64", slowly, 1024),
        ("gen 128 --rooted --leaves 40 --shard 1/2 -f matrix -j64", slowly, 1024),
        ("gen 128 --max-degree 60 --diameter 20:100 -f edges", slowly, 1024),
    ] {
        let peak = shell.ok(&format!(
            "/usr/bin/time -f %M -o peak alltrees {arguments} {reader}; tail -n 1 peak"
        ));
        let kibibytes: u64 = peak.lines().last().unwrap().parse().unwrap();
        assert!(kibibytes <= mebibytes << 10, "{arguments}: {kibibytes} KiB");
    }
}

#[test]
#[ignore = "needs GNU time"]
fn the_limits_that_clusters_set_are_kept_to() {
    let shell = Shell::new();
    for (kibibytes, question) in [
        (1_000_000, "collisions 18 charpoly"),
        (500_000, "tally 20 diameter"),
        (300_000, "extremes 40 abc"),
    ] {
        let limited = shell.run(&format!("ulimit -v {kibibytes}; alltrees {question} -j128"));
        assert_eq!(limited.out, shell.ok(&format!("alltrees {question}")), "{limited:?}");
        assert!(limited.err.contains("the system gives only"), "{limited:?}");
    }
    for kibibytes in [200_000, 330_000, 470_000, 600_000] {
        let question = "alltrees tally 50 independent_sets --calculate --memory 8G";
        let refused = shell.run(&format!("ulimit -v {kibibytes}; {question}"));
        assert!(refused.status == Some(2) && refused.err.contains("to fit in"), "{refused:?}");
    }
    // An answer's rows are not held against the memory beforehand.
    let rows = "ulimit -v 200000; alltrees tally 24 charpoly -j1 > /dev/null";
    shell.fails(rows, 1, "the system gives no more memory");
    for job in ["SLURM_MEM_PER_NODE=64", "SLURM_MEM_PER_CPU=32 SLURM_CPUS_ON_NODE=2"] {
        let question = "alltrees collisions 23 chromatic_symmetric";
        let peak = shell
            .ok(&format!("{job} /usr/bin/time -f %M -o peak {question} > /dev/null; cat peak"));
        assert!(peak.trim().parse::<u64>().unwrap() <= 40 << 10, "{job}: {peak}");
    }
}

#[test]
#[ignore = "needs leave to mount a tmpfs in a namespace of its own"]
fn a_disk_that_fills_up_loses_nothing() {
    let shell = Shell::new();
    // The shards take 4.8 MB. That is only estimated at the start, so 4 MiB is worth a try.
    let script = "mount -t tmpfs -o size=2m none disk
        job='alltrees shard 18 --shards 8 --out-dir disk/d'
        $job 2> refused && exit 1
        mount -o remount,size=4m disk
        $job 2> filled && exit 1
        alltrees gen 18 -o disk/all 2> single && exit 1
        ls -A disk disk/d > left
        alltrees verify disk/d > report && exit 1
        mount -o remount,size=8m disk
        $job
        alltrees gen 18 | cmp - <(cat disk/d/shard-*)";
    std::fs::write(shell.path("script"), script).unwrap();
    shell.ok("mkdir disk; unshare --map-root-user --mount bash -e script");
    assert!(shell.ok("cat refused").contains("no space"));
    assert!(shell.ok("cat filled").contains("No space left on device"));
    assert!(shell.ok("cat single").contains("disk/all: No space left on device"));
    let (left, report) = (shell.ok("cat left"), shell.ok("cat report"));
    assert!(
        left.starts_with("disk:\nd\n\n")
            && left.contains(".weights\n")
            && !left.contains("partial"),
        "{left}"
    );
    assert!(report.contains("missing") && !report.contains("cut"), "{report}");
}

#[test]
#[ignore = "needs zstd and sha256sum"]
fn shards_can_be_checked_and_joined_without_us() {
    let shell = Shell::new();
    // The second has more shards than trees.
    for (order, shards) in [(19, 12), (5, 7)] {
        shell.ok(&format!(
            "rm -rf d; alltrees shard {order} --shards {shards} --out-dir d -f sparse6 --compress zstd
             cat d/shard-* | zstd -d | cmp - <(alltrees gen {order} -f sparse6)"
        ));
        assert_eq!(shell.ok("cd d; sha256sum -c SHA256SUMS").matches(": OK\n").count(), shards);
    }
}
