//! What the machine at hand is like, and how much of it this process may use.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(not(target_os = "linux"))]
mod other;

use std::sync::LazyLock;

#[cfg(target_os = "linux")]
use self::linux as system;
#[cfg(not(target_os = "linux"))]
use self::other as system;
pub(crate) use self::system::resident_code;
pub use self::system::resident_memory;
pub(crate) use self::system::spare_address_space;

/// What is assumed where the system does not say.
const USUAL_CACHE: usize = 1 << 20;
const USUAL_MEMORY: u64 = 8 << 30;

/// One cache of one level.
#[derive(Clone, Copy)]
struct Cache {
    bytes: usize,
    /// How many CPUs share it, which is at least 1.
    cpus: usize,
}

/// The bytes of level 2 cache that one thread can count on. It changes the speed and nothing else.
pub(crate) fn own_cache() -> usize {
    static BYTES: LazyLock<usize> = LazyLock::new(|| {
        let found = system::cache(2).map(|cache| cache.bytes / cache.cpus);
        // Below this range, starting a batch would cost more than its cache misses. Above the range,
        // batches would take too much memory.
        found.unwrap_or(USUAL_CACHE).clamp(512 << 10, 2 << 20)
    });
    *BYTES
}

/// The bytes of the last level of cache that each of so many workers can count on.
pub(crate) fn share_of_last_cache(workers: usize) -> usize {
    static LAST: LazyLock<Option<Cache>> = LazyLock::new(|| system::cache(3).or(system::cache(2)));
    LAST.map_or(USUAL_CACHE, |cache| cache.bytes / cache.cpus.min(workers))
}

/// The CPUs that this process may use: the machine's, or fewer under an affinity or a cgroup's quota.
pub fn usable_cpus() -> usize {
    static QUOTA: LazyLock<Option<usize>> = LazyLock::new(system::cpu_quota);
    QUOTA.iter().fold(num_cpus::get(), |cpus, &quota| cpus.min(quota))
}

/// The bytes that this process may use: the machine's, or less under Slurm, a cgroup or a resource limit.
pub fn usable_memory() -> u64 {
    let limits = [
        slurm_memory(&|name| std::env::var(name).ok()),
        spare_address_space().map(|spare| spare + resident_memory()),
    ];
    limits.into_iter().flatten().fold(system::memory().unwrap_or(USUAL_MEMORY), u64::min)
}

/// The bytes that a job may take, if the user has asked for `memory`. By default that is half of what is
/// usable, up to `most_by_default`.
pub fn allowed_memory(memory: Option<u64>, most_by_default: u64) -> u64 {
    let usable = usable_memory();
    memory.unwrap_or(most_by_default.min(usable / 2)).min(usable / 8 * 7)
}

/// The memory of a Slurm job on this node. By default nothing enforces it, but other jobs have the rest.
fn slurm_memory(variable: &dyn Fn(&str) -> Option<String>) -> Option<u64> {
    // 0 stands for all of the node's.
    let number = |name| variable(name)?.parse::<u64>().ok().filter(|&number| number > 0);
    let cpus = number("SLURM_CPUS_ON_NODE").unwrap_or(1);
    let mebibytes = number("SLURM_MEM_PER_NODE")
        .or(number("SLURM_MEM_PER_CPU").map(|it| it.saturating_mul(cpus)));
    // A node whose memory was never configured counts as having 1 MiB.
    Some(mebibytes.filter(|&it| it > 1)?.saturating_mul(1 << 20))
}

#[cfg(test)]
mod tests {
    #[test]
    fn slurm_gives_memory_by_the_node_or_by_the_cpu() {
        let memory = |set: &[(&str, &str)]| {
            super::slurm_memory(&|name| Some(set.iter().find(|it| it.0 == name)?.1.to_owned()))
        };
        assert_eq!(memory(&[("SLURM_MEM_PER_NODE", "1000")]), Some(1000 << 20));
        assert_eq!(
            memory(&[("SLURM_MEM_PER_CPU", "50"), ("SLURM_CPUS_ON_NODE", "4")]),
            Some(200 << 20)
        );
        assert_eq!(memory(&[("SLURM_MEM_PER_NODE", "0"), ("SLURM_CPUS_ON_NODE", "4")]), None);
    }
}
