//! A disk in memory, so that streamed voices can be measured and tested without files.

use std::sync::Arc;

use crate::sample::stream::{ChunkMemory, ChunkOrigin, ChunkPool, Shape, Streamed};
use crate::sample::{Pcm, Recording};

/// Gives the chunks of some audio, each time that `gate` lets it.
struct SimulatedDisk<F>(Arc<Pcm>, F);

impl<F: Fn() -> Result<(), String> + Send + Sync> ChunkOrigin for SimulatedDisk<F> {
    fn read(&self, first: usize, blocks: &mut [ChunkMemory]) -> Result<Option<Pcm>, String> {
        self.1()?;
        let shape = Shape::of(&self.0);
        for (block, index) in blocks.iter_mut().zip(first..) {
            shape.pack(&self.0, index, block);
        }
        Ok(None)
    }
}

/// The same recording, read in chunks into a pool.
pub(super) fn streamed(
    recording: Recording,
    pool: &Arc<ChunkPool>,
    gate: impl Fn() -> Result<(), String> + Send + Sync + 'static,
) -> std::io::Result<Recording> {
    Ok(Recording { pcm: streamed_copy(Arc::new(recording.pcm), pool, gate)?, ..recording })
}

/// The same for audio that others may be copies of too.
pub(super) fn streamed_copy(
    audio: Arc<Pcm>,
    pool: &Arc<ChunkPool>,
    gate: impl Fn() -> Result<(), String> + Send + Sync + 'static,
) -> std::io::Result<Pcm> {
    let shape = Shape::of(&audio);
    Ok(Pcm::from_disk(shape, Streamed::new(shape, Box::new(SimulatedDisk(audio, gate)), pool)?))
}

#[cfg(test)]
mod tests;
