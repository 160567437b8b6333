//! How much memory the process has, and how much it may have.

use std::path::Path;
use std::str::FromStr;
use std::time::Duration;
use std::{fmt, fs};

use certreach_formats::Diagnostic;
use certreach_model::Limit;

/// The most resident memory that this process may have. It holds for as long as a thread looks.
///
/// ```
/// use certreach::{Budget, Limit, memory::MemoryLimit};
///
/// let (limit, budget) = ("1K".parse::<MemoryLimit>()?, Budget::default());
/// // What a watcher does, once in each `MemoryLimit::PERIOD`:
/// if let Err(reached) = limit.check() {
///     budget.exhaust(reached);
/// }
/// assert_eq!(budget.check(), Err(Limit::Memory));
/// # Ok::<(), certreach::Diagnostic>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemoryLimit(u64);

impl MemoryLimit {
    /// How often to look, so that work cannot go far beyond the limit.
    pub const PERIOD: Duration = Duration::from_millis(5);

    /// A limit of so many bytes.
    pub fn new(bytes: u64) -> Self {
        Self(bytes)
    }

    /// What this process can reach before Linux would kill or throttle it, less a margin for
    /// noticing in time. Other systems give none.
    pub fn available() -> Option<Self> {
        let most = least_of_machine_and_cgroups(Path::new("/"), resident()?)?;
        Some(Self(most - (most / 16).min(512 << 20)))
    }

    /// The limit in bytes.
    pub fn bytes(self) -> u64 {
        self.0
    }

    /// Fails if the process has more.
    pub fn check(self) -> Result<(), Limit> {
        if resident() > Some(self.0) { Err(Limit::Memory) } else { Ok(()) }
    }
}

/// A decimal number and a unit that is a power of 1024, such as `512M` or `1.5 GiB`.
impl FromStr for MemoryLimit {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        let parse = || {
            let unit =
                text.trim_start_matches(|digit: char| digit.is_ascii_digit() || digit == '.');
            let number = &text[..text.len() - unit.len()];
            let power = match unit.trim().to_ascii_uppercase().as_str() {
                "" | "B" => 0,
                "K" | "KB" | "KIB" => 10,
                "M" | "MB" | "MIB" => 20,
                "G" | "GB" | "GIB" => 30,
                "T" | "TB" | "TIB" => 40,
                _ => return None,
            };
            let decimals = number.split_once('.').map_or(0, |(_, fraction)| fraction.len());
            let scale = 10_u128.checked_pow(u32::try_from(decimals).ok()?)?;
            let digits: u128 = number.replacen('.', "", 1).parse().ok()?;
            u64::try_from(digits.checked_mul(1 << power)? / scale).ok()
        };
        parse().map(Self).ok_or_else(|| Diagnostic::error("give a size such as 512M or 1.5G"))
    }
}

impl fmt::Display for MemoryLimit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&spell(self.0))
    }
}

/// The most resident memory that this process has had, in bytes, where the system tells it.
pub fn peak() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let size = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"))?;
    Some(size.trim().parse::<u64>().ok()? << 10)
}

/// The resident memory of this process, in bytes, where the system tells it.
pub fn resident() -> Option<u64> {
    memory_stats::memory_stats().map(|usage| usage.physical_mem as u64)
}

/// A size as people write it.
#[doc(hidden)]
pub fn spell(bytes: u64) -> String {
    let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
    match units.into_iter().find(|(power, _)| bytes >> power > 0) {
        Some((power, unit)) => {
            let amount = format!("{:.1}", bytes as f64 / f64::from(1 << power));
            format!("{} {unit}", amount.trim_end_matches(".0"))
        }
        None => format!("{bytes} bytes"),
    }
}

fn least_of_machine_and_cgroups(root: &Path, resident: u64) -> Option<u64> {
    let read = |path: &Path| fs::read_to_string(path).unwrap_or_default();
    let mut bounds: Vec<u64> = read(&root.join("proc/meminfo"))
        .lines()
        .filter_map(|line| line.strip_prefix("MemAvailable:")?.strip_suffix("kB"))
        .filter_map(|kibibytes| Some(kibibytes.trim().parse::<u64>().ok()? * 1024 + resident))
        .collect();
    for line in read(&root.join("proc/self/cgroup")).lines() {
        let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let (mount, files): (_, &[_]) = match controllers {
            // Beyond `memory.high` a process is not killed, but all but stopped.
            "" => ("sys/fs/cgroup", &["memory.max", "memory.high"]),
            "memory" => ("sys/fs/cgroup/memory", &["memory.limit_in_bytes"]),
            _ => continue,
        };
        // Every enclosing group binds too, and a container mounts its own group at the top.
        let limits = Path::new(group.trim_start_matches('/')).ancestors().flat_map(|group| {
            files.iter().map(move |file| read(&root.join(mount).join(group).join(file)))
        });
        bounds.extend(limits.filter_map(|limit| limit.trim().parse::<u64>().ok()));
    }
    bounds.into_iter().min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn least(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (path, text) in files {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        least_of_machine_and_cgroups(root.path(), 5)
    }

    #[test]
    fn sizes_have_binary_units() {
        let right = [("512M", 512 << 20), ("1.5g", 3 << 29), ("64 KiB", 65536), ("100", 100)];
        for (text, bytes) in right {
            assert_eq!(text.parse().ok(), Some(MemoryLimit(bytes)), "{text}");
        }
        for text in ["", "M", "-1M", "1.2.3G", "12X", "99999999999T"] {
            assert!(text.parse::<MemoryLimit>().is_err(), "{text}");
        }
    }

    #[test]
    fn the_tightest_bound_counts() {
        let machine = ("proc/meminfo", "MemTotal: 900 kB\nMemAvailable:     800 kB\n");
        assert_eq!(least(&[]), None);
        assert_eq!(least(&[machine]), Some(800 * 1024 + 5));
        let nested = [
            machine,
            ("proc/self/cgroup", "0::/outer/inner\n"),
            ("sys/fs/cgroup/outer/inner/memory.max", "max\n"),
            ("sys/fs/cgroup/outer/memory.max", "4096\n"),
        ];
        assert_eq!(least(&nested), Some(4096));
        for (group, high, expected) in [("outer", "2048", 2048), ("outer/inner", "8192", 4096)] {
            let path = format!("sys/fs/cgroup/{group}/memory.high");
            assert_eq!(least(&[&nested[..], &[(&path, high)]].concat()), Some(expected));
        }
        let first_version = [
            machine,
            ("proc/self/cgroup", "5:cpu:/\n4:memory:/seen/from/the/host\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "8192\n"),
        ];
        assert_eq!(least(&first_version), Some(8192));
    }
}
