//! The machine, on systems other than Linux. None of them limits a process as a cluster does.

use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, System};

use super::Cache;

/// The first of Apple's kinds of core is the fastest. Intel's Macs have only one kind.
#[cfg(target_os = "macos")]
pub(super) fn cache(level: u64) -> Option<Cache> {
    use sysctl::{Ctl, Sysctl};
    let number =
        |name: String| Ctl::new(&name).ok()?.value_string().ok()?.parse().ok().filter(|&it| it > 0);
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
    let (mut system, Ok(id)) = (System::new(), sysinfo::get_current_pid()) else { return 0 };
    let wanted = ProcessRefreshKind::nothing().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), false, wanted);
    system.process(id).map_or(0, sysinfo::Process::memory)
}

#[cfg(feature = "cli")]
pub(crate) fn resident_code() -> u64 {
    0
}

pub(crate) fn spare_address_space() -> Option<u64> {
    None
}

pub(super) fn memory() -> Option<u64> {
    let mut system = System::new();
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    Some(system.total_memory()).filter(|&bytes| bytes > 0)
}

pub(super) fn cpu_quota() -> Option<usize> {
    None
}
