//! What the CPU at hand is like.

use std::fs;
use std::sync::LazyLock;

/// What is assumed where the system does not say.
const USUAL_CACHE: usize = 1 << 20;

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
        // Below this range, starting a batch would cost more than its misses. Above it, memory counts.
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

#[cfg(test)]
mod tests {
    #[test]
    fn a_cache_is_shared_among_its_cpus() {
        assert_eq!(super::share("1024K\n", "1\n"), Some(1 << 20));
        assert_eq!(super::share("2048K\n", "00000001,00000001\n"), Some(1 << 20));
        assert_eq!(super::share("4096K\n", "0f\n"), Some(1 << 20));
        assert_eq!(super::share("512K\n", "0\n"), None);
        assert_eq!(super::share("\n", "1\n"), None);
    }
}
