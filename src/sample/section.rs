//! The two ways to play a recording: as an attack with its loops, or as a release.

use std::sync::Arc;

use super::{Loop, Recording};

/// What plays from key-down: the speech of the pipe, then its loops.
#[derive(Debug, Clone)]
pub struct Attack {
    /// The audio.
    pub recording: Arc<Recording>,
    /// The first frame played.
    pub start: u32,
    loops: Vec<Loop>,
    crossfade: u32,
}

impl Attack {
    /// Without loops the recording plays once, to its end. Loops that do not fit the audio are
    /// left out. The last `crossfade` frames of a loop blend into the audio before its start, or
    /// as many as that loop has room for.
    pub fn new(
        recording: Arc<Recording>,
        start: u32,
        mut loops: Vec<Loop>,
        crossfade: u32,
    ) -> Self {
        loops.retain(|found| found.fits(recording.pcm.frames()) && found.start >= start);
        Self { recording, start, loops, crossfade }
    }

    /// The loops that play.
    pub fn loops(&self) -> &[Loop] {
        &self.loops
    }

    /// How many frames at the end of a loop are blended.
    pub fn crossfade(&self, of: Loop) -> u32 {
        self.crossfade.min(of.start).min(of.frames())
    }
}

/// What plays from key-up.
#[derive(Debug, Clone)]
pub struct Release {
    /// The audio.
    pub recording: Arc<Recording>,
    /// The first frame.
    pub start: u32,
    /// One past the last frame.
    pub end: u32,
}
