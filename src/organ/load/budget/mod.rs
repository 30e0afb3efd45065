//! How much memory samples may take, and so how a set is kept: refused before the host is put at risk.

pub(super) mod cgroup;

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use sysinfo::{MemoryRefreshKind, System};

use crate::organ::files::error::Cause;
use crate::sample::headroom;
use crate::sample::stream::{ChunkPool, Usage};

/// The tables of the analysis take up to one part in this many of the audio.
const TABLE_SHARE: u64 = 16;
/// Left free for the loader's own work, and for the host.
const RESERVE_BYTES: u64 = 64_000_000;
/// A set of up to this size is decoded in a moment, and is not worth reading in chunks.
const SMALL_BYTES: u64 = 256_000_000;
/// Beside its heads, a streamed set needs at least this part of their size for chunks.
const CHUNK_SHARE: u64 = 8;

/// 0 for a safe share of what is free.
static CHOSEN_BUDGET: AtomicU64 = AtomicU64::new(0);
/// What holds in place of a chosen budget that is too large, and else `u64::MAX`.
static LOWERED_BUDGET: AtomicU64 = AtomicU64::new(u64::MAX);

/// How the recordings of one load are kept.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Residency {
    /// Each in one piece, outside the budget or inside it.
    Whole,
    Leased,
    /// In chunks, all of which stay, or only those of the heads.
    AllChunks,
    Heads,
}

/// What a load asks of the budget, in bytes.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Demand {
    pub audio: u64,
    pub heads: u64,
    /// What it takes over of the committed memory, and what the organ that it replaces frees besides.
    pub reused: u64,
    pub freed: u64,
}

/// Sets the bytes that the samples of all organs in this process may take, as far as the computer
/// has them; `None` is three quarters of what is free whenever one loads.
pub(crate) fn set_budget(bytes: Option<u64>) {
    CHOSEN_BUDGET.store(bytes.unwrap_or(0), Relaxed);
    settle_budget(free_bytes());
}

/// The budget, if it is less than the one that was chosen.
pub(crate) fn lowered_budget() -> Option<u64> {
    Some(LOWERED_BUDGET.load(Relaxed)).filter(|&bytes| bytes < u64::MAX)
}

/// A warning that says so.
pub(super) fn budget_warning() -> Option<String> {
    let [chosen, lowered] =
        [CHOSEN_BUDGET.load(Relaxed), lowered_budget()?].map(|it| it / 1_000_000);
    Some(format!(
        "The memory budget of {chosen} MB is more than this computer can spare, and is lowered to \
         {lowered} MB"
    ))
}

fn settle_budget(free: u64) {
    let chosen = Some(CHOSEN_BUDGET.load(Relaxed)).filter(|&it| it > 0);
    let budget = budget(chosen, free.saturating_add(ChunkPool::shared().usage().used));
    LOWERED_BUDGET.store(if chosen > Some(budget) { budget } else { u64::MAX }, Relaxed);
    ChunkPool::shared().set_budget(budget);
}

/// `attainable` is what is free, with what samples have already.
fn budget(chosen: Option<u64>, attainable: u64) -> u64 {
    chosen.map_or(attainable / 4 * 3, |chosen| chosen.min(attainable / 10 * 9))
}

/// For a load that must be wholly in memory.
pub(super) fn check(audio_bytes: u64, limit: Option<u64>) -> Result<Residency, Cause> {
    let needed = audio_bytes.saturating_add(audio_bytes / TABLE_SHARE);
    let free = free_bytes().min(limit.unwrap_or(u64::MAX));
    if needed > free { Err(Cause::NoMemory { needed, free }) } else { Ok(Residency::Whole) }
}

/// For one within the budget.
pub(super) fn plan(demand: Demand) -> Result<Residency, Cause> {
    let free = free_bytes();
    settle_budget(free);
    decide(demand, ChunkPool::shared().usage(), free)
}

fn decide(demand: Demand, usage: Usage, free: u64) -> Result<Residency, Cause> {
    let Demand { audio, heads, reused, freed } = demand;
    let staying = usage.committed.saturating_sub(reused);
    let room = usage.budget.saturating_sub(staying.saturating_sub(freed));
    // The organ that is replaced plays until this one is there, so its memory is not yet to be had.
    let at_hand = free.saturating_add(usage.used.saturating_sub(staying));
    let needed = heads.saturating_add(heads / CHUNK_SHARE);
    if audio <= room.min(at_hand / (TABLE_SHARE + 1) * TABLE_SHARE) {
        Ok(if audio <= SMALL_BYTES { Residency::Leased } else { Residency::AllChunks })
    } else if needed > at_hand {
        // No budget would help.
        Err(Cause::NoMemory { needed: needed.min(audio), free: at_hand })
    } else if needed > room {
        Err(Cause::OverBudget { needed: needed.min(audio), room })
    } else {
        Ok(Residency::Heads)
    }
}

/// What can be had without swapping, within the limits of the process and its control groups.
fn free_bytes() -> u64 {
    let in_group = cfg!(target_os = "linux").then(|| cgroup::free_bytes("/".as_ref())).flatten();
    let physical = free_in_system().into_iter().chain(in_group);
    let usable = physical.map(|bytes| bytes.saturating_sub(RESERVE_BYTES));
    usable.chain(headroom::spare_bytes()).min().unwrap_or(u64::MAX)
}

fn free_in_system() -> Option<u64> {
    let mut system = System::new().ok()?;
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let available = Some(system.available_memory()).filter(|&bytes| bytes > 0)?;
    // macOS counts the pages of running programs as available, since it can compress them.
    Some(available.min(system.total_memory().saturating_sub(system.used_memory())))
}

#[cfg(test)]
mod tests {
    use super::*;

    const GB: u64 = 1_000_000_000;

    #[test]
    fn a_chosen_budget_holds_up_to_nine_tenths_of_what_can_be_had() {
        let budgets = [None, Some(GB), Some(7 * GB), Some(64 * GB)].map(|it| budget(it, 8 * GB));
        assert_eq!(budgets, [6 * GB, GB, 7 * GB, 72 * GB / 10]);
    }

    #[test]
    fn a_set_that_is_in_memory_is_judged_by_the_budget_as_if_it_were_not() {
        let demand = Demand { audio: 8 * GB, heads: GB, reused: 8 * GB, freed: 0 };
        let usage = |budget| Usage { budget, used: 8 * GB, committed: 8 * GB, read: 0 };
        assert!(matches!(decide(demand, usage(8 * GB), GB), Ok(Residency::AllChunks)));
        assert!(matches!(decide(demand, usage(2 * GB), GB), Ok(Residency::Heads)));
        assert!(matches!(decide(demand, usage(GB), GB), Err(Cause::OverBudget { room: GB, .. })));
    }

    #[test]
    fn heads_must_fit_beside_the_organ_that_they_replace() {
        let demand = Demand { audio: 20 * GB, heads: 2 * GB, reused: 0, freed: 8 * GB };
        let usage = Usage { budget: 8 * GB, used: 8 * GB, committed: 8 * GB, read: 0 };
        assert!(matches!(decide(demand, usage, 3 * GB), Ok(Residency::Heads)));
        assert!(matches!(decide(demand, usage, GB), Err(Cause::NoMemory { free: GB, .. })));
    }
}
