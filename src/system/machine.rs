//! What the machine at hand is like.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

/// What is assumed where the system does not say.
const USUAL_CACHE: usize = 1 << 20;
const USUAL_MEMORY: u64 = 8 << 30;

/// The bytes of level 2 cache that one thread can count on. It changes the speed and nothing else.
pub(crate) fn own_cache() -> usize {
    static BYTES: LazyLock<usize> = LazyLock::new(|| {
        let read = |index, name| {
            fs::read_to_string(format!("/sys/devices/system/cpu/cpu0/cache/index{index}/{name}"))
                .ok()
        };
        let level_2 =
            (0..4).find(|&index| read(index, "level").is_some_and(|level| level.trim() == "2"));
        let found =
            level_2.and_then(|index| share(&read(index, "size")?, &read(index, "shared_cpu_map")?));
        // Below this range, starting a batch would cost more than its cache misses. Above the range,
        // batches would take too much memory.
        found.unwrap_or(USUAL_CACHE).clamp(512 << 10, 2 << 20)
    });
    *BYTES
}

/// From Linux's words for a cache's size and the CPUs that share it.
fn share(size: &str, cpus: &str) -> Option<usize> {
    let kibibytes: usize = size.trim().strip_suffix('K')?.parse().ok()?;
    let sharers: u32 =
        cpus.chars().filter_map(|digit| digit.to_digit(16)).map(u32::count_ones).sum();
    kibibytes.checked_mul(1024)?.checked_div(sharers as usize)
}

/// The bytes that this process may use: the machine's, or less under a cgroup or a resource limit.
pub fn usable_memory() -> u64 {
    memory_by(&|path| fs::read_to_string(path).ok())
}

/// The bytes that this process has in use, or 0 where the system does not say.
pub fn resident_memory() -> u64 {
    status_bytes("VmRSS:")
}

/// The part of those that is the program's own code. The system may map far more of it than has run.
#[cfg(feature = "cli")]
pub(crate) fn resident_code() -> u64 {
    status_bytes("RssFile:")
}

fn status_bytes(label: &str) -> u64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    number_after(&status, label).unwrap_or(0) << 10
}

fn number_after(text: &str, label: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// From the files of Linux. A limit that is `max` or `unlimited` is no number.
fn memory_by(read: &dyn Fn(&Path) -> Option<String>) -> u64 {
    let text = |path: &str| read(Path::new(path)).unwrap_or_default();
    let machine =
        number_after(&text("/proc/meminfo"), "MemTotal:").map(|kibibytes| kibibytes << 10);
    let limits = ["Max address space", "Max data size"]
        .map(|it| number_after(&text("/proc/self/limits"), it));
    let mut least = limits.into_iter().flatten().fold(machine.unwrap_or(USUAL_MEMORY), u64::min);
    for line in text("/proc/self/cgroup").lines() {
        let [_, controllers, group] = Vec::from_iter(line.splitn(3, ':'))[..] else { continue };
        let (mount, names): (_, &[_]) = match controllers {
            "" => ("/sys/fs/cgroup", &["memory.max", "memory.high"]),
            _ if controllers.split(',').any(|it| it == "memory") => {
                ("/sys/fs/cgroup/memory", &["memory.limit_in_bytes"])
            }
            _ => continue,
        };
        // Slurm sets the limit on a job, above the group of its task.
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            let files =
                names.iter().filter_map(|name| read(&Path::new(mount).join(group).join(name)));
            least = files.filter_map(|limit| number_after(&limit, "")).fold(least, u64::min);
        }
    }
    least
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_memory_is_the_least_of_all_limits() {
        let memory = |files: &[(&str, &str)]| {
            let machine = [("/proc/meminfo", "MemTotal:   1000 kB\nMemFree: 5 kB\n")];
            let files = [files, &machine].concat();
            super::memory_by(&|path| Some(files.iter().find(|file| path == file.0)?.1.to_owned()))
        };
        assert_eq!(memory(&[]), 1_024_000);
        let second = [
            ("/proc/self/cgroup", "0::/job/step\n"),
            ("/sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("/sys/fs/cgroup/job/memory.max", "5000\n"),
            ("/sys/fs/cgroup/other/memory.max", "1\n"),
        ];
        assert_eq!(memory(&second), 5000);
        // A container sees its own group at the top.
        let first = [
            ("/proc/self/cgroup", "5:cpu:/a\n4:memory:/docker/a\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "700\n"),
        ];
        assert_eq!(memory(&first), 700);
        let limits =
            "Max data size  unlimited  unlimited  bytes\nMax address space  90  99  bytes\n";
        assert_eq!(memory(&[("/proc/self/limits", limits)]), 90);
    }

    #[test]
    fn a_cache_is_shared_among_its_cpus() {
        assert_eq!(super::share("1024K\n", "1\n"), Some(1 << 20));
        assert_eq!(super::share("2048K\n", "00000001,00000001\n"), Some(1 << 20));
        assert_eq!(super::share("4096K\n", "0f\n"), Some(1 << 20));
        assert_eq!(super::share("512K\n", "0\n"), None);
        assert_eq!(super::share("\n", "1\n"), None);
    }
}
