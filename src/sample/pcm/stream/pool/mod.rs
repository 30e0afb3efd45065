//! The memory that chunks may take, and how it is kept within the budget.

pub(super) mod chunks;
mod eviction;
pub(super) mod outages;
pub(super) mod pin;
pub(super) mod readers;

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Arc, LazyLock, Mutex, Weak};

use self::eviction::EvictionQueue;
use self::readers::{Readers, Requests};
use super::{BLOCK_BYTES, ChunkMemory, lock, pages};

/// So many blocks are there for streaming, whatever else takes the budget.
const LEAST_BLOCKS: usize = 16;
const TROUBLES_KEPT: usize = 8;
/// Under a cap on memory, chunks that could give way leave as much free as they take, up to this.
const MOST_LEFT_BYTES: u64 = 256_000_000;
const OUT_OF_MEMORY: &str = "The computer has run out of memory, and streamed pipes fade out. Close \
    other programs, or lower the memory budget and reload the organ";

#[derive(Default)]
pub(crate) struct ChunkPool {
    budget: AtomicU64,
    /// The bytes of recordings that are wholly in memory.
    leased: AtomicU64,
    /// The blocks that exist, and the chunks that never give way.
    blocks: AtomicUsize,
    pub(in crate::sample) kept: AtomicUsize,
    bytes_read: AtomicU64,
    /// Counts up as chunks are asked for and read, so that the audio thread needs no clock.
    tick: AtomicU64,
    pub(in crate::sample) queue: EvictionQueue,
    /// The pins on recordings that are not all kept: about one for each voice that streams.
    pins: AtomicUsize,
    /// How often a chunk that had to be read has found no memory.
    shortages: AtomicU64,
    /// Whether a recording has been freed, or a load has ended, since it was last fitted.
    has_leftovers: AtomicBool,
    /// How many things have gone wrong, and the last few.
    troubles: Mutex<(u64, VecDeque<String>)>,
    pub(in crate::sample) requests: Requests,
    pub(in crate::sample) readers: Mutex<Weak<Readers>>,
}

/// In bytes.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Usage {
    pub budget: u64,
    pub used: u64,
    /// The part of that which never gives way.
    pub committed: u64,
    /// From the disk, so far.
    pub read: u64,
}

/// Counts memory outside the pool against its budget.
pub(crate) struct Lease(Arc<ChunkPool>, u64);

impl Drop for Lease {
    fn drop(&mut self) {
        self.0.leased.fetch_sub(self.1, Relaxed);
        self.0.note_gone();
    }
}

impl ChunkPool {
    /// The one that all organs of this process share.
    pub(crate) fn shared() -> &'static Arc<Self> {
        static SHARED: LazyLock<Arc<ChunkPool>> = LazyLock::new(Arc::default);
        &SHARED
    }

    pub(crate) fn set_budget(&self, bytes: u64) {
        self.budget.store(bytes, Relaxed);
    }

    pub(crate) fn lease(self: &Arc<Self>, bytes: u64) -> Lease {
        self.leased.fetch_add(bytes, Relaxed);
        Lease(Arc::clone(self), bytes)
    }

    pub(crate) fn usage(&self) -> Usage {
        let with = |blocks: &AtomicUsize| {
            (blocks.load(Relaxed) * BLOCK_BYTES) as u64 + self.leased.load(Relaxed)
        };
        let (budget, read) = (self.budget.load(Relaxed), self.bytes_read.load(Relaxed));
        Usage { budget, used: with(&self.blocks), committed: with(&self.kept), read }
    }

    /// Keeps a sentence for the user, unless it has just been said.
    pub(crate) fn note_trouble(&self, trouble: String) {
        let (count, last) = &mut *lock(&self.troubles);
        if !last.contains(&trouble) {
            last.drain(..(last.len() + 1).saturating_sub(TROUBLES_KEPT));
            last.push_back(trouble);
            *count += 1;
        }
    }

    /// What has gone wrong since so many things had, and how many have now.
    pub(crate) fn troubles_since(&self, seen: u64) -> (Vec<String>, u64) {
        let (count, last) = &*lock(&self.troubles);
        let old = last.len().saturating_sub(count.saturating_sub(seen) as usize);
        (last.iter().skip(old).cloned().collect(), *count)
    }

    fn tick(&self) -> u64 {
        self.tick.load(Relaxed)
    }

    pub(in crate::sample) fn advance(&self) {
        self.tick.fetch_add(1, Relaxed);
    }

    pub(crate) fn shortages(&self) -> u64 {
        self.shortages.load(Relaxed)
    }

    /// Notes that much memory has been freed, for [`Self::fit`] to give back.
    pub(crate) fn note_gone(&self) {
        self.has_leftovers.store(true, Relaxed);
    }

    /// Evicts what lies beyond the budget, and gives all that is freed back to the system.
    pub(crate) fn fit(&self) {
        while self.blocks.load(Relaxed) > self.most_blocks()
            && let Some(block) = self.evict()
        {
            self.free(block);
        }
        ChunkMemory::trim();
        if self.has_leftovers.swap(false, Relaxed) {
            self.queue.sweep();
            pages::trim_heap();
        }
    }

    fn most_blocks(&self) -> usize {
        let room = self.budget.load(Relaxed).saturating_sub(self.leased.load(Relaxed)) as usize;
        (room / BLOCK_BYTES).max(self.kept.load(Relaxed) + LEAST_BLOCKS)
    }

    /// The blocks that each streaming voice can have.
    pub(in crate::sample) fn blocks_a_voice(&self) -> f64 {
        let room = self.most_blocks().saturating_sub(self.kept.load(Relaxed));
        room as f64 / self.pins.load(Relaxed).max(1) as f64
    }

    fn free(&self, block: ChunkMemory) {
        drop(block);
        self.blocks.fetch_sub(1, Relaxed);
    }

    /// A new block within the budget, or else that of an idle chunk, or else a new one if it
    /// `is_needed` and the system has it.
    pub(in crate::sample) fn take_block(&self, is_needed: bool) -> Option<ChunkMemory> {
        let loose = self.blocks.load(Relaxed).saturating_sub(self.kept.load(Relaxed));
        let leave_bytes = MOST_LEFT_BYTES.min((loose * BLOCK_BYTES) as u64);
        if self.blocks.load(Relaxed) < self.most_blocks()
            && let Some(block) = self.new_block(leave_bytes)
        {
            return Some(block);
        }
        if let Some(block) = self.evict() {
            // One more than it takes, so that a pool beyond its budget shrinks.
            if self.blocks.load(Relaxed) > self.most_blocks()
                && let Some(surplus) = self.evict()
            {
                self.free(surplus);
            }
            return Some(block);
        }
        let block = is_needed.then(|| self.new_block(0))?;
        if block.is_none() {
            self.shortages.fetch_add(1, Relaxed);
            self.note_trouble(OUT_OF_MEMORY.to_owned());
        }
        block
    }

    fn new_block(&self, leave_bytes: u64) -> Option<ChunkMemory> {
        let block = ChunkMemory::new(leave_bytes)?;
        self.blocks.fetch_add(1, Relaxed);
        Some(block)
    }

    fn evict(&self) -> Option<ChunkMemory> {
        self.queue.evict(self.tick())
    }
}
