//! Files on a RAM disk: writing shards, and reading trees.

use std::fs::File;
use std::hint::black_box;
use std::io::Write;

use sha2::{Digest, Sha256};

use crate::jobs::Unit::{Bytes, Trees};
use crate::jobs::{Job, number, output, race, race_heading, seconds, time};

const FAMILY: &str = "24 -f sparse6";
const BLOCK: usize = 256 << 10;

/// The bytes a second of two threads that each do `work` on half of `bytes`, in blocks.
fn on_two_threads(bytes: f64, work: impl Fn(usize, &mut dyn Iterator<Item = &[u8]>) + Sync) -> f64 {
    let block = vec![7; BLOCK];
    let half =
        |thread| work(thread, &mut std::iter::repeat_n(&block[..], bytes as usize / 2 / BLOCK));
    bytes
        / seconds(|| {
            std::thread::scope(|scope| {
                scope.spawn(|| half(0));
                half(1);
            });
        })
}

pub fn writing() {
    let scratch = tempfile::tempdir_in("/dev/shm").unwrap();
    let dir = scratch.path().display().to_string();
    let bytes = number(&format!("alltrees gen {FAMILY} -o {dir}/all; wc -c < {dir}/all"));
    let shards = |options: &str| {
        let (dir, arguments) = (dir.clone(), format!("shard {FAMILY} {options} -j2"));
        Job::new(&format!("`{arguments}`"), move || {
            output(&format!("rm -rf {dir}/d"));
            bytes / time(&format!("alltrees {arguments} --out-dir {dir}/d"))
        })
    };
    let path = scratch.path().to_owned();
    let limit = Job::new("the slower of writing and SHA-256, on 2 threads", move || {
        let hashing = on_two_threads(bytes, |_, blocks| {
            black_box(blocks.fold(Sha256::new(), Sha256::chain_update).finalize());
        });
        let files = tempfile::tempdir_in(&path).unwrap();
        let writing = on_two_threads(bytes, |thread, blocks| {
            let mut file = File::create(files.path().join(thread.to_string())).unwrap();
            blocks.for_each(|block| file.write_all(block).unwrap());
        });
        hashing.min(writing)
    });
    let mut zstd = Job::script(&format!("zstd -qf -1 -T2 {dir}/all"), bytes);
    zstd.name = "`zstd -1 -T2`".to_owned();

    race_heading();
    for count in [1, 16, 10_000] {
        race(Bytes, &shards(&format!("--shards {count}")), &limit);
    }
    for count in [1, 16, 10_000] {
        race(Bytes, &shards(&format!("--shards {count} --compress zstd")), &zstd);
    }
}

pub fn reading() {
    let scratch = tempfile::tempdir_in("/dev/shm").unwrap();
    let file = scratch.path().join("trees.s6").display().to_string();
    let trees =
        number(&format!("nauty-gentreeg -q 20 | nauty-ranlabg -q > {file}; wc -l < {file}"));
    let job = |command: &str| Job {
        name: format!("`{command}`"),
        ..Job::script(&format!("{command} < {file}"), trees)
    };
    race_heading();
    for command in ["alltrees convert -f sparse6", "alltrees rank"] {
        race(Trees, &job(command), &job("nauty-labelg -q"));
    }
}
