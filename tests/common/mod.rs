//! What the test programs share.

// Each test program uses only a part of this module.
#![allow(dead_code)]

pub mod asking;
pub mod definitions;
pub mod families;
pub mod labelled;
pub mod labellings;
pub mod matrices;
pub mod plain;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

pub fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// Runs `work` on a pool of its own.
pub fn on_threads<R: Send>(threads: usize, work: impl FnOnce() -> R + Send) -> R {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

pub fn sha256(bytes: &[u8]) -> String {
    hex::encode(<sha2::Sha256 as sha2::Digest>::digest(bytes))
}

/// The name, the first order and the claim of each line of `theorems.tsv`.
pub fn theorems() -> impl Iterator<Item = (&'static str, usize, &'static str)> {
    include_str!("theorems.tsv").lines().filter(|line| !line.starts_with('#')).map(|line| {
        let columns = Vec::from_iter(line.split('\t'));
        (columns[0], columns[1].parse().unwrap(), columns[2])
    })
}
