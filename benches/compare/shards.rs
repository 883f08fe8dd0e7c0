//! Files on a RAM disk: writing shards, and reading trees.

use std::fs::File;
use std::hint::black_box;
use std::io::Write;

use sha2::{Digest, Sha256};

use crate::jobs::Unit::{Bytes, Trees};
use crate::jobs::{Job, number, output, race, race_heading, seconds, time};

const FAMILY: &str = "24 -f sparse6";
const BLOCK: usize = 256 << 10;

/// Hashing alone, and plain writing of as many files alone: whichever is slower.
fn limit(bytes: f64, files: usize) -> Job {
    Job::new("the slower of writing and SHA-256, on 2 threads", move || {
        let (block, each) = (vec![7; BLOCK], files.div_ceil(2));
        let length = bytes as usize / (2 * each);
        let blocks = || (0..length).step_by(BLOCK).map(|at| &block[..BLOCK.min(length - at)]);
        let rate = |work: &(dyn Fn(usize) + Sync)| {
            bytes
                / seconds(|| {
                    std::thread::scope(|scope| {
                        scope.spawn(|| (0..each).for_each(work));
                        (each..2 * each).for_each(work);
                    })
                })
        };
        let dir = tempfile::tempdir_in("/dev/shm").unwrap();
        let writing = rate(&|name| {
            let mut file = File::create(dir.path().join(name.to_string())).unwrap();
            blocks().for_each(|block| file.write_all(block).unwrap());
        });
        writing.min(rate(&|_| {
            _ = black_box(blocks().fold(Sha256::new(), Sha256::chain_update).finalize())
        }))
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
    let mut zstd = Job::script(&format!("zstd -qf -1 -T2 {dir}/all"), bytes);
    zstd.name = "`zstd -1 -T2`".to_owned();

    race_heading();
    for count in [16, 10_000] {
        race(Bytes, &shards(&format!("--shards {count}")), &limit(bytes, count));
    }
    race(Bytes, &shards("--shards 16 --compress zstd"), &zstd);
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
    race(Trees, &job("alltrees convert -f sparse6"), &job("nauty-labelg -q"));
}
