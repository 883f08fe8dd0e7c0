//! Shard writers that are killed, run out of room, or race each other.

use std::collections::BTreeMap;
use std::os::unix::fs::MetadataExt;
use std::time::Instant;

use rand::Rng;

use crate::common::seeded;
use crate::shell::Shell;

/// Every file of a directory of shards.
fn contents(shell: &Shell, dir: &str) -> BTreeMap<String, Vec<u8>> {
    let records =
        shell.names(&format!("{dir}/records")).into_iter().map(|name| format!("records/{name}"));
    let names = shell.names(dir).into_iter().filter(|name| name != "records").chain(records);
    names.map(|name| (name.clone(), std::fs::read(shell.path(dir).join(name)).unwrap())).collect()
}

/// Checks that all that has a final name is whole, then finishes the job without redoing any of it.
/// Returns whether there were both shards done and shards to do.
fn assert_resumes(shell: &Shell, job: &str, whole: &BTreeMap<String, Vec<u8>>) -> bool {
    let mut left = contents(shell, "d");
    left.retain(|name, _| !name.starts_with(".alltrees-partial-"));
    for (name, bytes) in &left {
        assert!(whole.get(name) == Some(bytes), "{name} is not whole");
    }
    let shards = || left.keys().filter(|name| name.starts_with("shard-"));
    let stamp = |name: &String| {
        shell
            .path("d")
            .join(name)
            .metadata()
            .map(|file| (file.ino(), file.modified().unwrap()))
            .unwrap()
    };
    let stamps: Vec<_> = shards().map(stamp).collect();
    shell.ok(job);
    assert!(contents(shell, "d") == *whole, "{:?}", shell.names("d"));
    assert!(shards().map(stamp).eq(stamps.iter().copied()), "a finished shard was written again");
    !stamps.is_empty() && left.len() < whole.len()
}

#[test]
fn a_writer_killed_at_100_seeded_moments_resumes_to_the_same_bytes() {
    let (shell, mut rng, mut interrupted) = (Shell::new(), seeded(12), 0);
    for options in ["-f sparse6", "-f parents --compress zstd"] {
        let job = format!("exec alltrees shard 17 --shards 9 --out-dir d {options}");
        let time = |_| {
            shell.ok("rm -rf d");
            let started = Instant::now();
            shell.ok(&job);
            started.elapsed()
        };
        // Only to spread the moments over a run. No assertion is about time.
        let duration = (0..3).map(time).min().unwrap();
        let whole = contents(&shell, "d");
        for _ in 0..50 {
            std::fs::remove_dir_all(shell.path("d")).unwrap();
            let mut writer = shell.command(&job).spawn().unwrap();
            // Half the moments are counted from the first shard, so that a slow start cannot take them all.
            let after_first = rng.random_bool(0.5);
            while after_first && !shell.names("d").iter().any(|name| name.starts_with("shard-")) {
                std::thread::yield_now();
            }
            let share = if after_first { 0.3 } else { 1.0 };
            std::thread::sleep(duration.mul_f64(share * rng.random::<f64>()));
            writer.kill().unwrap();
            writer.wait().unwrap();
            interrupted += usize::from(assert_resumes(&shell, &job, &whole));
        }
    }
    assert!(interrupted > 0, "no kill fell within a job");
}

/// `real_tools` fills a real disk.
#[test]
fn a_writer_that_runs_out_of_room_resumes() {
    let (shell, job) = (Shell::new(), "alltrees shard 17 --shards 4 --out-dir d");
    shell.ok(job);
    let whole = contents(&shell, "d");
    shell.fails(
        &format!("rm -r d; {job} --only 2; trap '' XFSZ; ulimit -f 100; {job}"),
        1,
        "File too large",
    );
    assert!(shell.names("d").iter().all(|name| !name.starts_with('.')));
    assert!(assert_resumes(&shell, job, &whole));
}

#[test]
fn processes_fill_one_directory_at_once_even_with_the_same_shards() {
    let (shell, job) = (Shell::new(), "alltrees shard 18 --shards 8 --out-dir d --compress zstd");
    shell.ok(job);
    let whole = contents(&shell, "d");
    for _ in 0..5 {
        shell.ok(&format!(
            "rm -r d; for only in 0-3 0-3 4 4 2-7 5,7; do {job} --only $only & ids+=($!); done
             for id in ${{ids[@]}}; do wait $id; done"
        ));
        assert!(contents(&shell, "d") == whole, "{:?}", shell.names("d"));
    }
}
