//! The memory that Linux's control groups leave this process: its own group and all above it.

use std::fs::read_to_string;
use std::path::{Component, Path, PathBuf};

/// The names that one version of control groups has for things.
struct Version {
    file_system: &'static str,
    /// Version 2 has one tree for all controllers, and names none.
    controller: &'static str,
    limits: &'static [&'static str],
    usage: &'static str,
    /// The lines of `memory.stat` that count the file cache, which gives way.
    cache: [&'static str; 2],
}

const VERSIONS: [Version; 2] = [
    Version {
        file_system: "cgroup",
        controller: "memory",
        limits: &["memory.limit_in_bytes"],
        usage: "memory.usage_in_bytes",
        cache: ["total_active_file", "total_inactive_file"],
    },
    Version {
        file_system: "cgroup2",
        controller: "",
        // Above the second, a process is slowed to a crawl.
        limits: &["memory.max", "memory.high"],
        usage: "memory.current",
        cache: ["active_file", "inactive_file"],
    },
];

/// The least that any group leaves, by the `proc` and `sys` under `root`; `None` without a limit.
pub(in crate::organ::load) fn free_bytes(root: &Path) -> Option<u64> {
    let read = |name| std::fs::read(root.join(name)).ok();
    let files = [read("proc/self/cgroup")?, read("proc/self/mountinfo")?];
    let [groups, mounts] = files.each_ref().map(|bytes| String::from_utf8_lossy(bytes));
    let left = |version: &Version| {
        let group = version.group(&groups)?;
        let folders = mounts.lines().filter_map(|mount| version.folders(mount, group)).flatten();
        folders.filter_map(|folder| version.left_in(&root.join(folder))).min()
    };
    VERSIONS.iter().filter_map(left).min()
}

impl Version {
    fn is_among(&self, controllers: &str) -> bool {
        controllers.split(',').any(|it| it == self.controller)
    }

    /// From lines such as `4:cpu,memory:/user.slice`.
    fn group<'a>(&self, groups: &'a str) -> Option<&'a Path> {
        let mut lines = groups.lines().filter_map(|line| line.split_once(':')?.1.split_once(':'));
        lines.find(|(controllers, _)| self.is_among(controllers)).map(|(_, path)| Path::new(path))
    }

    /// Where a line of `mountinfo` has a group and those above it. A container mounts only a branch.
    fn folders(&self, mount: &str, group: &Path) -> Option<Vec<PathBuf>> {
        let (place, kind) = mount.split_once(" - ")?;
        let mut kind = kind.split(' ');
        let (file_system, options) = (kind.next()?, kind.nth(1)?);
        if file_system != self.file_system
            || !(self.controller.is_empty() || self.is_among(options))
        {
            return None;
        }
        let unescape = |path: &str| path.replace("\\040", " ").replace("\\134", "\\");
        let mut paths = place.split(' ').skip(3).map(unescape);
        let (branch, point) = (paths.next()?, paths.next()?);
        let below = group.strip_prefix(branch).ok()?;
        let is_inside = below.components().all(|step| step != Component::ParentDir);
        let point = Path::new(point.trim_start_matches('/'));
        is_inside.then(|| below.ancestors().map(|it| point.join(it)).collect())
    }

    fn left_in(&self, folder: &Path) -> Option<u64> {
        let number =
            |name: &str| read_to_string(folder.join(name)).ok()?.trim().parse::<u64>().ok();
        let statistics = read_to_string(folder.join("memory.stat")).unwrap_or_default();
        let statistic = |name: &str| {
            let mut lines = statistics.lines().filter_map(|line| line.split_once(' '));
            lines.find(|(key, _)| *key == name)?.1.parse::<u64>().ok()
        };
        // Version 1 tells even of groups above the mounted branch.
        let inherited = statistic("hierarchical_memory_limit");
        let limit = self.limits.iter().filter_map(|name| number(name)).chain(inherited).min()?;
        let cache = self.cache.into_iter().filter_map(statistic).fold(0, u64::saturating_add);
        Some(limit.saturating_sub(number(self.usage).unwrap_or(0).saturating_sub(cache)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const V2: &str = "30 23 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate";

    /// Each file is a name under `/sys/fs/cgroup` and its text.
    fn left(groups: &str, mounts: &str, files: &[[&str; 2]]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let write = |folder: &str, name: &str, text: &str| {
            let path = root.path().join(folder).join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, format!("{text}\n")).unwrap();
        };
        write("proc/self", "cgroup", groups);
        write("proc/self", "mountinfo", mounts);
        for [name, text] in files {
            write("sys/fs/cgroup", name, text);
        }
        free_bytes(root.path())
    }

    #[test]
    fn the_own_group_s_limit_counts_less_what_is_used_apart_from_the_file_cache() {
        let mut files = vec![
            ["user/daw/memory.max", "1000"],
            ["user/daw/memory.current", "900"],
            ["user/daw/memory.stat", "anon 300\nfile 600\ninactive_file 400\nactive_file 100"],
            ["user/memory.max", "max"],
            ["other/memory.max", "1"],
        ];
        assert_eq!(left("0::/user/daw", V2, &files), Some(600));
        files.push(["user/daw/memory.high", "700"]);
        assert_eq!(left("0::/user/daw", V2, &files), Some(300));
    }

    #[test]
    fn a_group_above_counts_with_all_that_its_other_members_use() {
        let mut files = vec![["user/memory.max", "2000"], ["user/memory.current", "1900"]];
        assert_eq!(left("0::/user/apps/daw", V2, &files), Some(100));
        files.push(["user/apps/daw/memory.max", "1000"]);
        assert_eq!(left("0::/user/apps/daw", V2, &files), Some(100));
        files.push(["user/apps/daw/memory.current", "1001"]);
        assert_eq!(left("0::/user/apps/daw", V2, &files), Some(0));
    }

    #[test]
    fn version_one_is_read_beside_an_empty_version_two_and_inside_a_container() {
        let groups = "5:cpu:/other\n4:blkio,memory:/box/daw\n0::/";
        let mount = |branch: &str| {
            format!(
                "33 32 0:30 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n{V2}\n\
                 36 32 0:33 {branch} /sys/fs/cgroup/my\\040memory rw - cgroup cgroup rw,blkio,memory"
            )
        };
        let files = [
            ["my memory/box/daw/memory.limit_in_bytes", "9223372036854771712"],
            ["my memory/box/memory.limit_in_bytes", "1000"],
            ["my memory/box/memory.usage_in_bytes", "500"],
            ["my memory/box/memory.stat", "inactive_file 1\ntotal_inactive_file 200"],
            ["my memory/daw/memory.stat", "hierarchical_memory_limit 80"],
            ["cpu/box/memory.limit_in_bytes", "1"],
        ];
        assert_eq!(left(groups, &mount("/"), &files), Some(700));
        assert_eq!(left(groups, &mount("/box"), &files), Some(80));
    }

    #[test]
    fn without_a_limit_that_can_be_read_there_is_none() {
        assert_eq!(left("0::/", V2, &[["memory.max", "500"]]), Some(500));
        assert_eq!(left("0::/", V2, &[["memory.max", "max"]]), None);
        assert_eq!(left("0::/../outside", V2, &[["memory.max", "500"]]), None);
        assert_eq!(left("nonsense", "- -", &[]), None);
    }
}
