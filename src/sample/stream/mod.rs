//! Audio that stays on disk, and is read in chunks into a pool that the whole process shares.
//!
//! A thread that reads a chunk pins it, which is one atomic addition. The audio thread asks for
//! chunks ahead through a wait-free queue, and reader threads serve the earliest deadline first.

mod block;
mod chunks;
mod cursor;
mod outages;
mod pool;
mod presence;
mod readers;
mod shape;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use self::block::{BLOCK_BYTES, Block};
use self::chunks::Chunks;
pub(crate) use self::chunks::Pin;
pub(crate) use self::cursor::Cursor;
pub(crate) use self::outages::TroubleWatch;
pub(crate) use self::pool::{Lease, Pool, Usage, lock};
pub(crate) use self::readers::Asker;
use self::readers::Readers;
pub(crate) use self::shape::Shape;
use super::Pcm;

/// Where the chunks of one recording are read from. Only reader threads call it.
pub(crate) trait Origin: Send + Sync {
    /// Fills blocks with the chunks from `first` on, or else gives the whole audio. An error is a
    /// sentence for the user.
    fn read(&self, first: usize, blocks: &mut [Block]) -> Result<Option<Pcm>, String>;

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
        origin: Box<dyn Origin>,
        pool: &Arc<Pool>,
    ) -> std::io::Result<Self> {
        Ok(Self {
            _readers: Readers::of(pool)?,
            chunks: Arc::new(Chunks::new(shape, origin, pool)),
        })
    }

    pub(crate) fn pool(&self) -> &Arc<Pool> {
        &self.chunks.pool
    }

    /// Takes the audio that is at hand anyway, for as long as the pool has no better use for the room.
    pub(crate) fn offer(&self, whole: &Pcm) {
        Chunks::offer(&self.chunks, whole, 0);
    }

    /// Has some frames read within about so many seconds, and never lets them go.
    pub(crate) fn keep(&self, frames: Range<i64>, seconds: f32) {
        let indices = self.chunks.shape.chunks_of(frames);
        indices.clone().for_each(|index| self.chunks.keep(index));
        self.pool().requests.send(&self.chunks, indices, seconds);
    }

    /// Waits until some frames are in memory or have failed, and holds them there.
    pub(crate) fn hold(&self, frames: Range<i64>) -> Vec<Pin> {
        let indices = self.chunks.shape.chunks_of(frames);
        self.pool().requests.send(&self.chunks, indices.clone(), readers::LOADING_SECONDS);
        indices
            .filter_map(|index| Pin::new(&self.chunks, index, Some(readers::LOADING_SECONDS)))
            .collect()
    }

    /// The memory that it never gives up.
    pub(crate) fn kept_bytes(&self) -> usize {
        self.chunks.kept() * BLOCK_BYTES
    }
}
