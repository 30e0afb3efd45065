//! Audio that stays on disk, and is read in chunks into a pool that the whole process shares.
//!
//! A thread that reads a chunk pins it, which is one atomic addition. The audio thread asks for
//! chunks ahead through a wait-free queue, and reader threads serve the earliest deadline first.

mod block;
mod pages;
mod pool;
mod regions;
mod shape;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use self::block::ChunkMemory;
use self::pool::chunks::Chunks;
pub(crate) use self::pool::outages::TroubleWatch;
pub(crate) use self::pool::pin::Pin;
pub(crate) use self::pool::readers::ChunkRequester;
use self::pool::readers::{LOADING_SECONDS, Readers};
pub(crate) use self::pool::{ChunkPool, Lease, Usage};
pub(crate) use self::regions::BLOCK_BYTES;
pub(crate) use self::shape::Shape;
use super::Pcm;
use crate::sample::headroom;
pub(crate) use crate::sample::lock::lock;

/// The deadline for the rest of a set that fits the budget, which comes after everything else.
const IDLE_SECONDS: f32 = 3600.0;
/// The blocks that a voice needs to ask as far ahead as it would, and those that it needs however near it asks.
const AMPLE_BLOCKS: f64 = 7.0;
const BARE_BLOCKS: f64 = 1.0;
const LEAST_SHARE: f64 = 0.25;

/// Where the chunks of one recording are read from. Only reader threads call it.
pub(crate) trait ChunkOrigin: Send + Sync {
    /// Fills blocks with the chunks from `first` on, or else gives the whole audio. An error is a
    /// sentence for the user.
    fn read(&self, first: usize, blocks: &mut [ChunkMemory]) -> Result<Option<Pcm>, String>;

    /// After a read has failed: whether what it was for can be read now.
    fn check_again(&self) -> Result<(), String> {
        Ok(())
    }
}

/// The audio of one recording.
pub(crate) struct Streamed {
    chunks: Arc<Chunks>,
    /// They end with the last recording, so that a host can unload the plugin.
    _readers: Arc<Readers>,
}

impl Streamed {
    pub(crate) fn new(
        shape: Shape,
        origin: Box<dyn ChunkOrigin>,
        pool: &Arc<ChunkPool>,
    ) -> std::io::Result<Self> {
        Ok(Self {
            // A thread that cannot start has found no room for its stack.
            _readers: Readers::of(pool).map_err(|_| headroom::out_of_memory())?,
            chunks: Arc::new(Chunks::new(shape, origin, pool)),
        })
    }

    pub(crate) fn pool(&self) -> &Arc<ChunkPool> {
        &self.chunks.pool
    }

    /// Takes the audio that is at hand anyway, for as long as the pool has no better use for the room.
    pub(crate) fn offer(&self, whole: &Pcm) {
        Chunks::offer(&self.chunks, whole, 0);
    }

    /// Has some frames read within about so many seconds, and never lets them go: they are a head.
    pub(crate) fn keep(&self, frames: Range<i64>, seconds: f32) {
        let indices = self.chunks.shape.chunks_of(frames);
        for index in indices.clone() {
            self.chunks.keep_head(index);
        }
        self.pool().requests.send(&self.chunks, indices, seconds);
    }

    /// Has all of it read in good time, and keeps it.
    pub(crate) fn keep_all(&self) {
        self.chunks.keep_all();
        self.pool().requests.send(&self.chunks, 0..self.chunks.shape.chunks(), IDLE_SECONDS);
    }

    /// Lets all but its heads give way.
    pub(crate) fn keep_only_heads(&self) {
        self.chunks.keep_only_heads();
    }

    /// Waits until some frames are in memory or have failed, and holds them there.
    pub(crate) fn hold(&self, frames: Range<i64>) -> Vec<Pin> {
        let indices = self.chunks.shape.chunks_of(frames);
        self.pool().requests.send(&self.chunks, indices.clone(), LOADING_SECONDS);
        indices.filter_map(|index| Pin::new(&self.chunks, index, Some(LOADING_SECONDS))).collect()
    }

    /// The memory that it does not give up.
    pub(crate) fn kept_bytes(&self) -> usize {
        self.chunks.kept() * BLOCK_BYTES
    }

    /// The chunk of this index. If it `waits`, that is `None` only if the chunk cannot be read.
    pub(in crate::sample) fn pin(&self, index: usize, waits: bool) -> Option<Pin> {
        Pin::new(&self.chunks, index, waits.then_some(0.0))
    }

    /// Starts to bring some frames into the processor's cache, as far as they are in memory.
    #[inline(never)]
    pub(in crate::sample) fn prefetch(&self, frames: Range<usize>) {
        let each = self.chunk_frames();
        for index in self.chunks_of(frames.start as i64..frames.end as i64) {
            let first = index * each;
            self.chunks
                .prefetch(index, frames.start.saturating_sub(first)..each.min(frames.end - first));
        }
    }

    pub(in crate::sample) fn chunks_of(&self, frames: Range<i64>) -> Range<usize> {
        self.chunks.shape.chunks_of(frames)
    }

    pub(in crate::sample) fn chunk_frames(&self) -> usize {
        self.chunks.shape.chunk_frames()
    }

    pub(in crate::sample) fn has(&self, frames: Range<i64>, waits: bool) -> bool {
        self.chunks_of(frames)
            .all(|index| self.chunks.want(index) || waits && self.pin(index, true).is_some())
    }

    /// In a crowded pool, chunks that are read far ahead would push out those that are due sooner.
    pub(in crate::sample) fn share_of_lookahead(&self) -> f64 {
        if self.chunks.is_all_kept() {
            return 1.0;
        }
        let share = (self.pool().blocks_a_voice() - BARE_BLOCKS) / (AMPLE_BLOCKS - BARE_BLOCKS);
        share.clamp(LEAST_SHARE, 1.0)
    }
}
