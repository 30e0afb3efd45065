//! Audio that stays on disk, and is read in chunks into a pool that the whole process shares.
//!
//! A thread that reads a chunk pins it, which is one atomic addition. The audio thread asks for
//! chunks ahead through a wait-free queue, and reader threads serve the earliest deadline first.

mod block;
mod chunks;
mod cursor;
mod outages;
mod pages;
mod pin;
mod pool;
mod presence;
mod queue;
mod readers;
mod regions;
mod shape;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use self::block::{BLOCK_BYTES, ChunkMemory};
use self::chunks::Chunks;
pub(crate) use self::cursor::Cursor;
pub(crate) use self::outages::TroubleWatch;
#[cfg(target_os = "linux")]
pub(super) use self::pages::page_bytes;
pub(crate) use self::pin::Pin;
pub(crate) use self::pool::{ChunkPool, Lease, Usage, lock};
pub(crate) use self::readers::ChunkRequester;
use self::readers::Readers;
pub(crate) use self::shape::Shape;
use super::{Pcm, headroom};

/// The deadline for the rest of a set that fits the budget, which comes after everything else.
const IDLE_SECONDS: f32 = 3600.0;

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
        indices.clone().for_each(|index| self.chunks.keep_head(index));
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
        self.pool().requests.send(&self.chunks, indices.clone(), readers::LOADING_SECONDS);
        indices
            .filter_map(|index| Pin::new(&self.chunks, index, Some(readers::LOADING_SECONDS)))
            .collect()
    }

    /// The memory that it does not give up.
    pub(crate) fn kept_bytes(&self) -> usize {
        self.chunks.kept() * BLOCK_BYTES
    }
}
