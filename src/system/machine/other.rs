//! The machine, on systems other than Linux. None of them limits a process as a cluster does.

use super::Cache;

#[cfg(target_os = "macos")]
fn number(name: String) -> Option<usize> {
    use sysctl::{Ctl, Sysctl};
    Ctl::new(&name).ok()?.value_string().ok()?.parse().ok().filter(|&it| it > 0)
}

/// The first of Apple's kinds of core is the fastest. Intel's Macs have only one kind.
#[cfg(target_os = "macos")]
pub(super) fn cache(level: u64) -> Option<Cache> {
    let bytes = number(format!("hw.perflevel0.l{level}cachesize"))
        .or(number(format!("hw.l{level}cachesize")))?;
    let usual = if level == 2 { 1 } else { num_cpus::get() };
    Some(Cache { bytes, cpus: number(format!("hw.perflevel0.cpusperl{level}")).unwrap_or(usual) })
}

#[cfg(all(not(target_os = "macos"), target_arch = "x86_64"))]
pub(super) fn cache(level: u64) -> Option<Cache> {
    let mut caches = raw_cpuid::CpuId::new().get_cache_parameters()?;
    let found = caches.find(|cache| u64::from(cache.level()) == level)?;
    let lines = found.associativity() * found.physical_line_partitions() * found.sets();
    let cpus = found.max_cores_for_cache().clamp(1, num_cpus::get());
    Some(Cache { bytes: lines * found.coherency_line_size(), cpus })
}

#[cfg(not(any(target_os = "macos", target_arch = "x86_64")))]
pub(super) fn cache(_: u64) -> Option<Cache> {
    None
}

/// The bytes that this process has in use, or 0 where the system does not say.
pub fn resident_memory() -> u64 {
    memory_stats::memory_stats().map_or(0, |memory| memory.physical_mem as u64)
}

pub(crate) fn resident_code() -> u64 {
    0
}

pub(crate) fn spare_address_space() -> Option<u64> {
    None
}

#[cfg(target_os = "macos")]
pub(super) fn memory() -> Option<u64> {
    number("hw.memsize".into()).map(|bytes| bytes as u64)
}

#[cfg(not(target_os = "macos"))]
pub(super) fn memory() -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
    Some(system.total_memory()).filter(|&bytes| bytes > 0)
}

pub(super) fn cpu_quota() -> Option<usize> {
    None
}
