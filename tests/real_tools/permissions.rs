//! As ordinary users: other people's files, and a limit on threads. The users are only numbers.

use crate::shell::{Ran, STOP_WHEN, Shell};

/// Runs as root, in which `as USER COMMAND` is someone else. All of those are in group 64000.
/// `exec_as USER COMMAND &` is for background jobs, so that `$!` is the command's own process id.
fn run(script: &str) -> Ran {
    let shell = Shell::new();
    let script = format!(
        "set -e -o pipefail; trap 'cd ..; rm -rf work bin' EXIT
         exec_as() {{ exec setpriv --reuid \"$1\" --regid \"$1\" --groups 64000 \"${{@:2}}\"; }}
         as() {{ (exec_as \"$@\"); }}
         {STOP_WHEN}
         PATH=$PWD/bin:$PATH; mkdir -m 777 work; cd work; {script}"
    );
    std::fs::write(shell.path("script"), script).unwrap();
    let ran = shell.run(
        "chmod 755 .; mkdir bin; cp \"$(command -v alltrees)\" bin
         if ((EUID)); then sudo bash script; else bash script; fi",
    );
    assert_eq!(ran.status, Some(0), "{ran:?}");
    ran
}

#[test]
#[ignore = "needs root or sudo"]
fn a_colleagues_file_keeps_its_group_and_stays_open_to_its_owner() {
    let Ran { out, err, .. } = run(
        "echo old > f; chown 64001:64000 f; chmod 660 f
         echo 9 9 | as 64002 alltrees convert -o f 2> /dev/null || cat f
         as 64002 alltrees gen 3 -o f; stat -c '%g %a' f; as 64001 tee -a f <<< more; cat f
         alltrees gen 2 -o f; stat -c '%u %g %a' f
         setfacl -m u:64003:r f; as 64002 alltrees gen 1 -o f; as 64003 cat f; getfacl -cn f | grep 64003
         exec_as 64001 alltrees count 50 --enumerate --save s 2> /dev/null & stop_when $! has_saved_progress s
         chgrp 64000 s; chmod 660 s; cp s before; has_saved_more() { ! cmp -s s before; }
         exec_as 64002 alltrees count 50 --enumerate --save s 2> /dev/null & stop_when $! has_saved_more
         stat -c '%u %g %a' s",
    );
    let expected =
        "old\n64000 660\nmore\n3 1 1\nmore\n64002 64000 660\n1\nuser:64003:r--\n64002 64000 660\n";
    assert_eq!((&*out, &*err), (expected, ""));
}

#[test]
#[ignore = "needs root or sudo"]
fn a_file_that_cannot_be_replaced_is_written_in_place() {
    for setting in [
        "chmod 555 .",
        "chmod 1777 .",
        // A new file would be closed to the owner.
        "chmod 600 f; setfacl -m u:64002:rw f",
    ] {
        let Ran { out, err, .. } = run(&format!(
            "alltrees gen 4 > f; chown 64001:64001 f; chmod 666 f; {setting}; before=$(stat -c '%i %u %g %a' f)
             as 64002 alltrees convert f -o f || as 64002 alltrees convert -o f < f || cat f
             as 64002 alltrees gen 3 -o f; cat f; as 64002 alltrees gen 9 --leaves 1 -o f; cat f
             [[ $(stat -c '%i %u %g %a' f) == \"$before\" ]]; ls -A"
        ));
        assert_eq!(out, "4 1 1 1\n2 1 2 1\n3 1 1\nf\n", "{setting}");
        assert_eq!((err.matches("in place").count(), err.matches("also an input").count()), (4, 2));
    }
    let saved = run("chmod 1777 .; exec_as 64001 alltrees count 50 --enumerate --save s &
         stop_when $! has_saved_progress s; chmod 666 s
         as 64002 alltrees count 50 --enumerate --save s || true");
    assert!(saved.err.contains("s cannot be replaced"), "{saved:?}");
}

#[test]
#[ignore = "needs root or sudo"]
fn every_command_goes_on_with_the_threads_that_it_can_get() {
    let commands = "set -e; rm -rf d s; a() { $limit alltrees \"$@\"; }
        a gentreeg -q 12; a gentreeg -u 8 2>&1 | cut -c1-12; a count 1:20; a count 20 --by leaves
        a count 20 --enumerate --progress 2> /dev/null; a gen 16 -o g; a sample 30 --count 5000 --seed 1
        a find 16 'wiener < 240'; a tally 18 radius --save s; a merge s; a extremes 16 energy
        a collisions 19 charpoly; a collisions 17 chromatic_symmetric --list
        a shard 17 --shards 1 --out-dir d; a verify d; a convert g --show wiener; a rank g; a draw g --limit 3
        a bench 14 --threads 1 | wc -l; a count 20 --enumerate -j8; a bench 14 --threads 1,2,8 > /dev/null";
    let answers = ["", "prlimit --nproc=1", "prlimit --nproc=4"].map(|limit| {
        let quoted = commands.replace('\'', "'\\''");
        run(&format!("limit='{limit}' as 64004 bash -o pipefail -c '{quoted}' | sha256sum"))
    });
    assert!(answers.iter().all(|ran| ran.out == answers[0].out), "{answers:?}");
    assert_eq!(answers[0].err, "");
    assert_eq!(answers[1].err.matches("only 1 of 8 threads").count(), 2, "{answers:?}");
}
