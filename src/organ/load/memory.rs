//! Refuses a set that would not fit, before the host is put at risk.

use sysinfo::{MemoryRefreshKind, System};

use crate::organ::error::Cause;

/// The tables of the analysis take up to one part in this many of the audio.
const TABLE_SHARE: u64 = 16;
/// Left free for the loader's own work, and for the host.
const RESERVE_BYTES: u64 = 64_000_000;

pub(super) fn check(audio_bytes: u64, limit: Option<u64>) -> Result<(), Cause> {
    let needed = audio_bytes.saturating_add(audio_bytes / TABLE_SHARE);
    match free_bytes().into_iter().chain(limit).min() {
        Some(free) if needed > free => Err(Cause::NoMemory { needed, free }),
        _ => Ok(()),
    }
}

/// What can be had without swapping, within a container's limit too. `None` if the system is mute.
fn free_bytes() -> Option<u64> {
    let mut system = System::new().ok()?;
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let available = Some(system.available_memory()).filter(|&bytes| bytes > 0)?;
    // A group's own figure for free memory leaves out the file cache, which gives way.
    let in_group = system.cgroup_limits().map(|group| group.total_memory.saturating_sub(group.rss));
    Some(available.min(in_group.unwrap_or(u64::MAX)).saturating_sub(RESERVE_BYTES))
}
