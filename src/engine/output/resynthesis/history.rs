//! The last frames of the input, from which any setting of the resynthesis can start at once.

use crate::engine::resident;
use crate::engine::settings::analysis::Analysis;

/// Two overlapping frames of the largest size, which may have ended almost a hop ago.
const LENGTH: usize = 4 * Analysis::MAX_SIZE;

pub(super) struct InputHistory {
    rings: Vec<Vec<f32>>,
    frames: i64,
}

impl InputHistory {
    pub(super) fn new(channels: usize) -> Self {
        Self { rings: vec![resident::filled(0.0, LENGTH); channels], frames: 0 }
    }

    pub(super) fn clear(&mut self) {
        for ring in &mut self.rings {
            ring.fill(0.0);
        }
        self.frames = 0;
    }

    /// How many frames have passed.
    pub(super) fn frames(&self) -> i64 {
        self.frames
    }

    /// Stores the next frames of a channel, which do not cross a multiple of the smallest size.
    pub(super) fn write(&mut self, channel: usize, audio: &[f32]) {
        self.rings[channel][self.frames as usize % LENGTH..][..audio.len()].copy_from_slice(audio);
    }

    /// Moves on, once every channel is written.
    pub(super) fn advance(&mut self, frames: usize) {
        self.frames += frames as i64;
    }

    /// Fills `out` with the frames before `end`.
    pub(super) fn read(&self, channel: usize, end: i64, out: &mut [f32]) {
        let start = (end - out.len() as i64).rem_euclid(LENGTH as i64) as usize;
        let (early, late) = out.split_at_mut(out.len().min(LENGTH - start));
        early.copy_from_slice(&self.rings[channel][start..start + early.len()]);
        late.copy_from_slice(&self.rings[channel][..late.len()]);
    }
}
