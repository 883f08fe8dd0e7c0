//! Shards, `-o` and `--save` with the faults of cluster file systems, which `faults.c` injects.

use crate::shell::Shell;

const JOB: &str = "alltrees shard 16 --shards 100 --out-dir d -f sparse6";
/// It takes years, unless it is stopped.
const ENDLESS: &str = "alltrees find 40 'energy > 0' -j1";

fn shell() -> Shell {
    let shell = Shell::new();
    shell.ok(&format!(
        "cc -shared -fPIC -o faults.so \"$ROOT\"/tests/real_tools/faults.c; {JOB}; mv d whole"
    ));
    shell
}

/// `faults` are the variables of faults.c.
fn with(faults: &str, script: &str) -> String {
    format!("export LD_PRELOAD=$PWD/faults.so {faults}; {script}")
}

/// Each kind of safe writing, twice, so that it also replaces.
fn write_all(shell: &Shell, faults: &str) -> String {
    let ran = shell.run(&with(
        faults,
        &format!(
            "rm -rf d o; mkdir o; {JOB}; diff -r d whole
             for n in 5 3; do alltrees gen $n -o o/trees; done; alltrees tally 5:6 radius --save o/saved
             cat o/trees; ls -A o"
        ),
    ));
    assert!(
        ran.status == Some(0) && ran.out.ends_with("3 1 1\nsaved\ntrees\n"),
        "{faults}: {ran:?}"
    );
    ran.err
}

#[test]
#[ignore = "needs a C compiler"]
fn files_are_written_whatever_the_file_system_lacks() {
    let shell = shell();
    let all = "FLOCK=38 BUSY=1 NO_LINKS=1 NO_TMPFILE=1 DIRECTORY_SYNC=22";
    for faults in all.split(' ').chain(["FLOCK=0", "FLOCK=37", "DIRECTORY_SYNC=95", all]) {
        assert_eq!(write_all(&shell, faults), "", "{faults}");
    }
    // The faults are real.
    shell.fails(&with("NO_LINKS=1", "ln faults.so other"), 1, "not permitted");
    let open =
        "python3 -c \"import os; f = open('a', 'w'); os.rename(os.path.abspath('a'), 'o/a')\"";
    assert!(shell.run(&with("BUSY=1", open)).err.contains("busy"));
}

#[test]
#[ignore = "needs a C compiler"]
fn a_sync_that_is_lacking_gives_one_warning_and_one_that_fails_is_an_error() {
    let shell = shell();
    for lacking in [22, 95, 25] {
        let warnings = write_all(&shell, &format!("FILE_SYNC={lacking}"));
        assert_eq!((warnings.lines().count(), warnings.matches("cannot sync").count()), (4, 4));
    }
    shell.ok("rm -r d o/saved");
    for (error, cause) in [(5, "Input/output error"), (28, "No space left")] {
        for command in [JOB, "alltrees gen 4 -o o/trees", "alltrees tally 5 radius --save o/saved"]
        {
            shell.fails(&with(&format!("FILE_SYNC={error}"), command), 1, cause);
        }
        assert_eq!(shell.ok("cat o/trees; ls -A d o"), "3 1 1\nd:\n\no:\ntrees\n");
    }
    shell.fails(&with("DIRECTORY_SYNC=5", "alltrees gen 4 -o new"), 1, "Input/output error");
}

#[test]
#[ignore = "needs a C compiler"]
fn a_hundred_tasks_need_no_locks() {
    let shell = shell();
    for (faults, node) in [("FLOCK=0", "0"), ("FLOCK=38 NO_LINKS=1", "0"), ("FLOCK=0 BUSY=1", "$i")]
    {
        let tasks = format!(
            "rm -rf d lost; for i in {{0..99}}; do
                 echo {node} > node$i; NODE=node$i {JOB} --only $i & ids+=($!); sleep 0.01
             done
             for id in ${{ids[@]}}; do wait $id; done; diff -r d whole"
        );
        shell.ok(&with(&format!("{faults} SLOW=30000 LOST=lost"), &tasks));
        // Other nodes clear a live partial file only once what it was to become is there.
        assert!(node != "0" || !shell.path("lost").exists(), "{faults}");
    }
}

#[test]
#[ignore = "needs a C compiler"]
fn of_two_jobs_that_start_at_once_one_gets_the_directory() {
    let shell = shell();
    for _ in 0..10 {
        let race = format!(
            "rm -rf d; {JOB} --only 0 & first=$!; {} --only 1 && won=1 || won=0
             wait $first && won=$((won + 1)); echo $won; alltrees verify d --missing || true",
            JOB.replace("16", "15")
        );
        let out = shell.out(&with("NO_LINKS=1 SLOW=20000", &race));
        assert!(out == "1\n1-99\n" || out == "1\n0,2-99\n", "{out}");
    }
}

#[test]
#[ignore = "needs a C compiler"]
fn a_live_task_keeps_its_partial_file_and_a_dead_one_does_not() {
    let shell = shell();
    let partials = || shell.names("d").iter().filter(|name| name.starts_with('.')).count();
    let stall = |node: &str| {
        shell.ok(&format!("rm -rf d; echo {node} > {node}; {JOB} --only 0"));
        let script = with(&format!("FLOCK=0 NODE={node}"), &format!("exec {JOB} --only 7"));
        let task = shell.command(&script).env("SLOW", "500000").spawn().unwrap();
        while partials() < 2 {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        shell.ok(&format!("kill -STOP {}", task.id()));
        task
    };
    let here = |script: &str| shell.run(&with("FLOCK=0 NODE=here", script));
    // It clears what it can, and fails before it has written anything.
    let try_again = format!("FILE_SYNC=5 {JOB} --only 7");

    let mut task = stall("here");
    here(&format!("touch -d yesterday d/.all*; {try_again}; true"));
    assert_eq!(partials(), 2);
    task.kill().unwrap();
    task.wait().unwrap();
    here(&try_again);
    assert_eq!(partials(), 0);

    for ending in
        [format!("touch -d '11 minutes ago' d/.all*; {try_again}"), format!("{JOB} --only 7")]
    {
        let mut task = stall("there");
        here(&try_again);
        assert_eq!(partials(), 2);
        here(&ending);
        assert_eq!(partials(), 0);
        // Even so, it ends well.
        shell.ok(&format!("kill -CONT {}", task.id()));
        assert!(task.wait().unwrap().success());
        shell.ok(&format!("{JOB}; diff -r d whole"));
    }
}

#[test]
#[ignore = "needs a C compiler"]
fn a_signal_removes_the_partial_file_of_an_output() {
    let shell = shell();
    let stop = |faults: &str, start: &str, signals: &str| {
        let script = format!(
            "set -m; ulimit -t 60; mkdir -p o; echo old > o/trees; {start} -o o/trees & id=$!
             until compgen -G 'o/.trees*' > /dev/null; do sleep 0.01; done; sleep 0.2
             for signal in {signals}; do kill -$signal $id; sleep 0.1; done; wait $id || echo $?; cat o/trees"
        );
        (shell.out(&with(faults, &script)), shell.names("o").len())
    };
    for (signal, status) in [("INT", 130), ("TERM", 143), ("HUP", 129), ("USR1", 138)] {
        let expected = (format!("{status}\nold\n"), 1);
        assert_eq!(stop("NO_TMPFILE=1", ENDLESS, signal), expected);
        assert_eq!(stop("NO_LINKS=1", &format!("{ENDLESS} --save {signal}"), signal), expected);
    }
    assert_eq!(
        stop("NO_TMPFILE=1", &format!("nohup {ENDLESS}"), "HUP TERM"),
        ("143\nold\n".into(), 1)
    );
    assert_eq!(stop("NO_TMPFILE=1", ENDLESS, "KILL"), ("137\nold\n".into(), 2));
    assert_eq!(shell.ok(&with("NO_TMPFILE=1", "alltrees gen 3 -o o/trees; ls -A o")), "trees\n");
}
