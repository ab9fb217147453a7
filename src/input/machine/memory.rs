//! How much memory this process can still get.

use std::fmt;
use std::sync::OnceLock;

use super::cgroup;

/// Kept back for the allocator's own waste, for buffers, and for the few threads that only wait.
const RESERVE: u64 = 12 << 20;

/// The bytes that were free when first asked: the least that the machine, the process's control
/// group, `ulimit -v` and `ulimit -d` leave.
pub(crate) fn free_memory() -> u64 {
    static FREE: OnceLock<u64> = OnceLock::new();
    *FREE.get_or_init(|| {
        let bounds = [
            free_on_machine(),
            cgroup::free_bytes(),
            left_under("Max address space", "VmSize:"),
            left_under("Max data size", "VmData:"),
        ];
        let least = bounds.into_iter().flatten().min().unwrap_or(u64::MAX);
        least.saturating_sub(RESERVE)
    })
}

/// A browser has no such file, and so no known bound.
#[cfg(any(target_os = "linux", target_family = "wasm"))]
fn free_on_machine() -> Option<u64> {
    Some(number_in("/proc/meminfo", "MemAvailable:")? * 1024)
}

#[cfg(not(any(target_os = "linux", target_family = "wasm")))]
fn free_on_machine() -> Option<u64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory();
    // On macOS, what is called available includes the pages that other programs are using. A platform
    // that cannot tell reports 0, which must not refuse every run.
    Some(system.total_memory().saturating_sub(system.used_memory())).filter(|&bytes| bytes > 0)
}

/// A cap of `ulimit`, less what the process already has that counts towards it.
fn left_under(cap: &str, counter: &str) -> Option<u64> {
    let cap = number_in("/proc/self/limits", cap)?;
    let used = number_in("/proc/self/status", counter)? * 1024;
    Some(cap.saturating_sub(used))
}

/// The number after a label in one of Linux's tables. "unlimited" is none.
fn number_in(table: &str, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(table).ok()?;
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}

/// An amount of memory, which prints in the unit that suits it.
pub(crate) struct Bytes(pub u64);

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 as f64 {
            bytes @ 1e9.. => write!(f, "{:.1} GB", bytes / 1e9),
            bytes => write!(f, "{:.0} MB", bytes / 1e6),
        }
    }
}
