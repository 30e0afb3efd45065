//! A disk in memory, so that streamed voices can be measured and tested without files.

use std::sync::Arc;

use crate::sample::stream::{ChunkMemory, ChunkOrigin, ChunkPool, Shape, Streamed};
use crate::sample::{Pcm, Recording};

/// Gives the chunks of some audio, each time that `gate` lets it.
struct SimulatedDisk<F>(Pcm, F);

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
    let shape = Shape::of(&recording.pcm);
    let streamed = Streamed::new(shape, Box::new(SimulatedDisk(recording.pcm, gate)), pool)?;
    Ok(Recording { pcm: Pcm::from_disk(shape, streamed), ..recording })
}

#[cfg(test)]
mod tests;
