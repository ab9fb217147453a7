//! The memory limit of this process's own control group, as Slurm, systemd and containers set it.
//!
//! A group is a folder, and the limits of the folders above it hold too.

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

/// The names that differ between the two versions of control groups.
struct Version {
    file_system: &'static str,
    /// How `/proc/self/cgroup` and the mount name the controller. Version 2 names none.
    controller: &'static str,
    limit_file: &'static str,
    /// The line of `memory.stat` for what the group holds and cannot give back, unlike cached files.
    held: &'static str,
}

const VERSIONS: [Version; 2] = [
    Version {
        file_system: "cgroup",
        controller: "memory",
        limit_file: "memory.limit_in_bytes",
        held: "total_rss",
    },
    Version { file_system: "cgroup2", controller: "", limit_file: "memory.max", held: "anon" },
];

/// The bytes that are left under the tightest limit, if there is one.
pub(super) fn free_bytes() -> Option<u64> {
    let memberships = read_to_string("/proc/self/cgroup").ok()?;
    let mounts = read_to_string("/proc/self/mountinfo").ok()?;
    tightest(&memberships, &mounts)
}

fn tightest(memberships: &str, mounts: &str) -> Option<u64> {
    let mut free = Vec::new();
    for version in &VERSIONS {
        let Some(group) = version.group(memberships) else { continue };
        for mount in mounts.lines() {
            let folders = version.folders(group, mount).unwrap_or_default();
            free.extend(folders.iter().filter_map(|folder| version.free_in(folder)));
        }
    }
    free.into_iter().min()
}

impl Version {
    fn is_among(&self, controllers: &str) -> bool {
        controllers.split(',').any(|name| name == self.controller)
    }

    /// From lines such as `4:memory:/slurm/job_7`.
    fn group<'a>(&self, memberships: &'a str) -> Option<&'a Path> {
        memberships.lines().find_map(|line| {
            let (_number, rest) = line.split_once(':')?;
            let (controllers, group) = rest.split_once(':')?;
            self.is_among(controllers).then_some(Path::new(group))
        })
    }

    /// The group's folder and those above it, if this line of `mountinfo` shows them.
    fn folders(&self, group: &Path, mount: &str) -> Option<Vec<PathBuf>> {
        let (place, kind) = mount.split_once(" - ")?;
        let [_, _, _, root, mount_point, ..] = place.split(' ').collect::<Vec<_>>()[..] else { return None };
        let [file_system, _, options] = kind.split(' ').collect::<Vec<_>>()[..] else { return None };
        if file_system != self.file_system || !(self.controller.is_empty() || self.is_among(options)) {
            return None;
        }
        // A container sees only a part of the tree.
        let visible = group.strip_prefix(root).unwrap_or(Path::new(""));
        Some(visible.ancestors().map(|folder| Path::new(mount_point).join(folder)).collect())
    }

    fn free_in(&self, folder: &Path) -> Option<u64> {
        let limit: u64 = read_to_string(folder.join(self.limit_file)).ok()?.trim().parse().ok()?;
        let statistics = read_to_string(folder.join("memory.stat")).unwrap_or_default();
        let held =
            statistics.lines().find_map(|line| line.strip_prefix(self.held)?.strip_prefix(' ')?.parse().ok());
        Some(limit.saturating_sub(held.unwrap_or(0)))
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_limit_from_the_own_group_upwards_counts() {
        let tree = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| {
            let path = tree.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        };
        write("v2/slurm/memory.max", "9000\n");
        write("v2/slurm/job/memory.max", "5000\n");
        write("v2/slurm/job/memory.stat", "anon_thp 7\nanon 1000\nfile 3000\n");
        write("v2/slurm/job/task/memory.max", "max\n");
        write("v2/other/memory.max", "10\n");
        write("v1/job/memory.limit_in_bytes", "2000\n");
        write("v1/job/memory.stat", "rss 1\ntotal_rss 500\n");
        let tree = tree.path().display();
        let mounts = format!(
            "30 23 0:26 / {tree}/v2 rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n\
             31 23 0:27 /docker {tree}/v1 rw - cgroup cgroup rw,memory\n"
        );

        assert_eq!(tightest("0::/slurm/job/task\n", &mounts), Some(4000));
        assert_eq!(tightest("5:cpu:/x\n4:memory:/docker/job\n0::/\n", &mounts), Some(1500));
        assert_eq!(tightest("0::/\n", &mounts), None);
    }
}
