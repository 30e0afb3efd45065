//! The chunks that may give way, in the order in which they were last wanted.
//!
//! The audio thread only stamps a chunk that it wants. The chunk moves back when it comes to the
//! front with a newer stamp, so each look is paid for by a use, however few chunks are idle.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, Weak};

use super::chunks::Chunks;
use crate::sample::pcm::stream::{ChunkMemory, lock};

/// After so many looks, the next chunk that can give way does.
const MOST_LOOKS: usize = 4096;
/// The search is given up once so many of the longest unused are pinned.
const MOST_PINNED: usize = 64;

#[derive(Default)]
struct Order {
    /// By the tick that each had when it was put here, and then in turn.
    chunks: BTreeMap<(u64, u64), (Weak<Chunks>, usize)>,
    /// How many have been put here.
    count: u64,
}

#[derive(Default)]
pub(in crate::sample) struct EvictionQueue(Mutex<Order>);

impl Order {
    fn insert(&mut self, tick: u64, chunk: (Weak<Chunks>, usize)) {
        self.count += 1;
        self.chunks.insert((tick, self.count), chunk);
    }
}

impl EvictionQueue {
    /// Adds a chunk, unless it is kept, not in memory, or here already.
    pub(super) fn add(&self, chunks: &Arc<Chunks>, index: usize) {
        let mut order = lock(&self.0);
        if chunks.enter_queue(index) {
            order.insert(chunks.wanted(index), (Arc::downgrade(chunks), index));
        }
    }

    /// Takes the block of the chunk that has been unused longest.
    pub(super) fn evict(&self, now: u64) -> Option<ChunkMemory> {
        let (mut looks, mut pinned) = (0, 0);
        while pinned < MOST_PINNED {
            // For one look at a time, so that a long search holds up no other reader.
            let mut order = lock(&self.0);
            let ((tick, _), (weak, index)) = order.chunks.pop_first()?;
            let Some(chunks) = weak.upgrade() else { continue };
            looks += 1;
            if chunks.is_kept(index) {
                chunks.leave_queue(index);
            } else if chunks.wanted(index) > tick && looks < MOST_LOOKS {
                order.insert(chunks.wanted(index), (weak, index));
            } else if let Some(block) = chunks.evict(index) {
                return Some(block);
            } else {
                pinned += 1;
                order.insert(now.max(tick), (weak, index));
            }
        }
        None
    }

    /// Forgets the chunks of recordings that are gone.
    pub(super) fn sweep(&self) {
        lock(&self.0).chunks.retain(|_, (chunks, _)| chunks.strong_count() > 0);
    }

    #[cfg(test)]
    pub(in crate::sample) fn insertions(&self) -> u64 {
        lock(&self.0).count
    }
}
