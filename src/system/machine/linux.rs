//! The machine and the limits on this process, from the files of Linux.

use std::fs;
use std::path::{Path, PathBuf};

use super::Cache;

/// Gives the text of a file, which is empty if there is none.
type Read<'a> = &'a dyn Fn(&Path) -> String;

fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(path).unwrap_or_default()
}

/// A limit that is `max`, `unlimited` or -1 is no number.
fn number_after(text: &str, label: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

pub(super) fn cache(level: u64) -> Option<Cache> {
    let read =
        |index, name| read(format!("/sys/devices/system/cpu/cpu0/cache/index{index}/{name}"));
    let index = (0..5).find(|&index| number_after(&read(index, "level"), "") == Some(level))?;
    parse_cache(&read(index, "size"), &read(index, "shared_cpu_map"))
}

fn parse_cache(size: &str, cpus: &str) -> Option<Cache> {
    let kibibytes: usize = size.trim().strip_suffix('K')?.parse().ok()?;
    let cpus: u32 = cpus.chars().filter_map(|digit| digit.to_digit(16)).map(u32::count_ones).sum();
    Some(Cache { bytes: kibibytes.checked_mul(1024)?, cpus: cpus as usize }).filter(|_| cpus > 0)
}

fn status_bytes(label: &str) -> u64 {
    number_after(&read("/proc/self/status"), label).unwrap_or(0) << 10
}

/// The bytes that this process has in use, or 0 where the system does not say.
pub fn resident_memory() -> u64 {
    status_bytes("VmRSS:")
}

/// The part of those that is the program's own code. The system may map far more of it than has run.
pub(crate) fn resident_code() -> u64 {
    status_bytes("RssFile:")
}

/// What `ulimit -v` or `ulimit -d` leaves to be mapped, if either is set. Mappings count even if unused.
pub(crate) fn spare_address_space() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    let spare = |(limit, used)| Some(getrlimit(limit).current?.saturating_sub(status_bytes(used)));
    [(Resource::As, "VmSize:"), (Resource::Data, "VmData:")].into_iter().filter_map(spare).min()
}

/// The folders of this process's control groups for a controller, and those of all their parents. Slurm,
/// for one, sets its limits on a job, above the group of its task.
fn groups(controller: &str, read: Read) -> Vec<PathBuf> {
    let mut folders = Vec::new();
    for line in read(Path::new("/proc/self/cgroup")).lines() {
        let [_, controllers, group] = Vec::from_iter(line.splitn(3, ':'))[..] else { continue };
        // Version 2 has no controllers here, and one folder for all.
        if controllers.is_empty() || controllers.split(',').any(|it| it == controller) {
            let mount = Path::new("/sys/fs/cgroup").join(if controllers.is_empty() {
                ""
            } else {
                controller
            });
            folders.extend(
                Path::new(group.trim_start_matches('/')).ancestors().map(|it| mount.join(it)),
            );
        }
    }
    folders
}

pub(super) fn memory() -> Option<u64> {
    memory_by(&|path| read(path))
}

fn memory_by(read: Read) -> Option<u64> {
    let machine = number_after(&read(Path::new("/proc/meminfo")), "MemTotal:").map(|it| it << 10);
    let files = groups("memory", read).into_iter().flat_map(|group| {
        ["memory.max", "memory.high", "memory.limit_in_bytes"].map(|it| group.join(it))
    });
    files.filter_map(|file| number_after(&read(&file), "")).chain(machine).min()
}

/// The time that cgroups allow, in whole CPUs.
pub(super) fn cpu_quota() -> Option<usize> {
    cpu_quota_by(&|path| read(path))
}

fn cpu_quota_by(read: Read) -> Option<usize> {
    let quota = |group: PathBuf| {
        let words = ["cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"]
            .map(|it| read(&group.join(it)))
            .join(" ");
        let mut numbers =
            words.split_whitespace().map(|word| word.parse().ok().filter(|&it| it > 0));
        let (quota, period): (usize, usize) = (numbers.next()??, numbers.next()??);
        Some(quota.div_ceil(period))
    };
    groups("cpu", read).into_iter().filter_map(quota).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn among<'a>(files: &'a [(&str, &str)]) -> impl Fn(&Path) -> String + 'a {
        |path| files.iter().find(|file| path == file.0).map_or("", |file| file.1).to_owned()
    }

    #[test]
    fn the_memory_is_the_least_of_all_limits() {
        let machine = ("/proc/meminfo", "MemTotal:   1000 kB\nMemFree: 5 kB\n");
        assert_eq!(memory_by(&among(&[machine])), Some(1_024_000));
        let second = [
            machine,
            ("/proc/self/cgroup", "0::/job/step\n"),
            ("/sys/fs/cgroup/job/step/memory.max", "max\n"),
            ("/sys/fs/cgroup/job/memory.max", "5000\n"),
            ("/sys/fs/cgroup/other/memory.max", "1\n"),
        ];
        assert_eq!(memory_by(&among(&second)), Some(5000));
        // A container sees its own group at the top.
        let first = [
            machine,
            ("/proc/self/cgroup", "5:cpu:/a\n4:memory:/docker/a\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "700\n"),
        ];
        assert_eq!(memory_by(&among(&first)), Some(700));
    }

    #[test]
    fn a_parent_groups_cpu_quota_is_followed() {
        let second = [
            ("/proc/self/cgroup", "0::/job/step\n"),
            ("/sys/fs/cgroup/job/step/cpu.max", "max 100000\n"),
            ("/sys/fs/cgroup/job/cpu.max", "250000 100000\n"),
        ];
        assert_eq!(cpu_quota_by(&among(&second)), Some(3));
        assert_eq!(cpu_quota_by(&among(&second[..2])), None);
        let first = [
            ("/proc/self/cgroup", "5:cpu,cpuacct:/a/b\n"),
            ("/sys/fs/cgroup/cpu/a/b/cpu.cfs_quota_us", "-1\n"),
            ("/sys/fs/cgroup/cpu/a/b/cpu.cfs_period_us", "100000\n"),
            ("/sys/fs/cgroup/cpu/a/cpu.cfs_quota_us", "50000\n"),
            ("/sys/fs/cgroup/cpu/a/cpu.cfs_period_us", "100000\n"),
        ];
        assert_eq!(cpu_quota_by(&among(&first)), Some(1));
    }

    #[test]
    fn a_cache_is_shared_among_its_cpus() {
        let share = |size, cpus| parse_cache(size, cpus).map(|cache| cache.bytes / cache.cpus);
        assert_eq!(share("1024K\n", "1\n"), Some(1 << 20));
        assert_eq!(share("2048K\n", "00000001,00000001\n"), Some(1 << 20));
        assert_eq!(share("4096K\n", "0f\n"), Some(1 << 20));
        assert_eq!(share("512K\n", "0\n"), None);
        assert_eq!(share("\n", "1\n"), None);
    }
}
