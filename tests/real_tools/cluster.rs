//! The recipes in examples/, on a real Slurm and with GNU parallel.

use std::net::TcpListener;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use crate::shell::Shell;

/// Gives up only so that a broken Slurm cannot hang the tests.
#[track_caller]
fn wait_until(shell: &Shell, condition: &str) {
    let started = Instant::now();
    while shell.run(condition).status != Some(0) {
        assert!(
            started.elapsed().as_secs() < 120,
            "{condition}\n{}",
            shell.run("tail -n 20 *.log *.out").out
        );
        std::thread::sleep(Duration::from_millis(20));
    }
}

const WITH_SLURM: &str = "export SLURM_CONF=$PWD/slurm.conf PATH=$PATH:/usr/sbin;";

/// The daemons of a one-node cluster, which end when it is dropped.
struct Slurm<'a> {
    shell: &'a Shell,
    daemons: Vec<Child>,
}

impl<'a> Slurm<'a> {
    fn start(shell: &'a Shell) -> Self {
        let free = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
        let [control, node] = free.map(|listener| listener.local_addr().unwrap().port());
        shell.ok(&format!(
            "mkdir state spool; head -c 1024 /dev/urandom > munge.key; chmod 400 munge.key
             sed \"s/@HOST@/$(hostname -s)/; s/@USER@/$(id -un)/; s|@DIR@|$PWD|; s/@CONTROL_PORT@/{control}/; s/@NODE_PORT@/{node}/\" \
                \"$ROOT\"/tests/real_tools/slurm.conf > slurm.conf"
        ));
        let mut slurm = Self { shell, daemons: Vec::new() };
        slurm.spawn(
            "munged --foreground --force --key-file $PWD/munge.key --socket $PWD/munge.sock \
             --pid-file $PWD/munge.pid --seed-file $PWD/munge.seed 2> munge.log",
        );
        wait_until(shell, "test -S munge.sock");
        slurm.spawn("slurmctld -D");
        slurm.spawn("slurmd -D");
        wait_until(shell, &format!("{WITH_SLURM} sinfo --noheader | grep idle"));
        slurm
    }

    fn spawn(&mut self, daemon: &str) {
        let mut command = self.shell.command(&format!("{WITH_SLURM} exec {daemon}"));
        self.daemons.push(command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap());
    }

    fn run(&self, script: &str) -> String {
        self.shell.out(&format!("{WITH_SLURM} {script}")).trim().to_owned()
    }

    fn wait_for_jobs(&self) {
        wait_until(
            self.shell,
            &format!("{WITH_SLURM} jobs=$(squeue --noheader); test -z \"$jobs\""),
        );
    }
}

impl Drop for Slurm<'_> {
    fn drop(&mut self) {
        self.shell.run(&format!("{WITH_SLURM} timeout 10 scancel --partition test"));
        for daemon in self.daemons.iter_mut().rev() {
            self.shell.run(&format!("kill {}", daemon.id()));
            let _ = daemon.wait();
        }
    }
}

#[test]
#[ignore = "needs Slurm and munge"]
fn a_slurm_array_survives_a_cancelled_task() {
    let shell = Shell::new();
    let slurm = Slurm::start(&shell);
    let job =
        "\"$ROOT\"/examples/slurm-shards.sh 25 --shards 3 --out-dir d -f sparse6 --compress zstd";
    let id = slurm.run(&format!("sbatch --parsable --array=0-2 {job}"));
    wait_until(&shell, "test -s d/.alltrees-partial-1-*");
    slurm.run(&format!("scancel {id}_1"));
    slurm.wait_for_jobs();

    let missing = shell.run("alltrees verify d --missing --quick");
    assert_eq!((missing.status, &*missing.out), (Some(1), "1\n"));
    slurm.run(&format!("sbatch --cpus-per-task=2 --array={} {job}", missing.out.trim()));
    slurm.wait_for_jobs();
    assert!(shell.ok("alltrees verify d").contains("is whole"));
    assert!(shell.names("d").iter().all(|name| !name.starts_with('.')));
}

#[test]
#[ignore = "needs Slurm and munge"]
fn a_question_on_slurm_resumes_a_cancelled_task_and_merges() {
    let shell = Shell::new();
    let slurm = Slurm::start(&shell);
    // A tree takes 10 ms while `slow` exists, so task 1 cannot finish before it is cancelled.
    shell.ok(r#"echo '#include <stdlib.h>
        #include <unistd.h>
        long long f(const int *vpar, int n) {
            char *task = getenv("SLURM_ARRAY_TASK_ID");
            if (task && *task == 49 && !access("slow", F_OK)) usleep(10000);
            return vpar[n];
        }' | cc -shared -fPIC -xc - -o f.so; touch slow"#);
    let question = "tally 18 f diameter --load f.so:f";
    let job = format!("\"$ROOT\"/examples/slurm-question.sh 'my parts' 3 {question}");
    let id = slurm.run(&format!("sbatch --parsable --array=0-2 {job}"));
    wait_until(&shell, "grep -q next my*/1.json");
    slurm.run(&format!("scancel {id}_1"));
    slurm.wait_for_jobs();

    let missing = shell.run("rm slow; alltrees merge my*/*.json --missing");
    assert_eq!((missing.status, &*missing.out), (Some(1), "1\n"));
    let id = slurm.run(&format!("sbatch --parsable --cpus-per-task=2 --array=1 {job}"));
    slurm.wait_for_jobs();
    shell.ok(&format!("grep 'going on from' slurm-{id}_1.out"));
    let whole = shell.ok(&format!("alltrees {question}; echo >> f.so"));
    shell.fails(
        &format!("alltrees {question} --shard 0/3 --save my*/0.json"),
        1,
        "its function f, or something that f uses, is different",
    );
    assert_eq!(shell.ok("rm f.so; alltrees merge my*/*.json"), whole);
}

#[test]
#[ignore = "needs GNU parallel"]
fn the_parallel_recipe_checks_each_shard_once_and_resumes() {
    let shell = Shell::new();
    // It logs each call, and fails on the shard that has the star while `broken` exists.
    let checker =
        r#"echo >> calls; awk '{} { print } /^16 1 / && system("test -e broken") == 0 { exit 1 }'"#;
    let run = |order: u8| {
        let script = format!(
            "HOME=$PWD \"$ROOT\"/examples/parallel-check.sh 'my results' 12 \"$CHECKER\" {order} -f weights"
        );
        shell.command(&script).env("CHECKER", checker).output().unwrap().status.success()
    };
    shell.ok("touch broken");
    assert!(!run(16));
    assert_eq!(shell.ok("ls my*/*.out | wc -l; rm broken"), "11\n");
    assert!(run(16) && run(16) && !run(15));
    assert_eq!(shell.ok("wc -l < calls"), "13\n");
    shell.ok("cat my*/*.out | cmp - <(alltrees gen 16)");
    let hasty = shell.run("HOME=$PWD \"$ROOT\"/examples/parallel-check.sh hasty 2 'head -n 1' 20");
    assert!(hasty.status != Some(0) && hasty.err.contains("before it had read every tree"));
    assert!(shell.names("hasty").iter().all(|name| !name.ends_with(".out")));
}

#[test]
#[ignore = "needs Slurm, munge, and the Python package, so .ci/python runs it"]
fn the_dask_recipe_runs_on_slurm() {
    let shell = Shell::new();
    let slurm = Slurm::start(&shell);
    // The scheduler and the workers listen on loopback.
    let settings =
        "jobqueue: {slurm: {scheduler-options: {host: 127.0.0.1, dashboard_address: '127.0.0.1:0'},
        worker-extra-args: [--host, 127.0.0.1, --no-dashboard]}}";
    std::fs::write(shell.path("jobqueue.yaml"), settings).unwrap();
    let tally =
        slurm.run("DASK_CONFIG=$PWD timeout 200 python3 \"$ROOT\"/examples/dask-slurm.py 19 2");
    assert_eq!(tally, shell.ok("alltrees tally 19 orbits").trim());
    assert_eq!(tally, shell.ok("alltrees merge orbits-19.json").trim());
}
