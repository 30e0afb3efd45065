//! A recording played as a release.

use std::sync::Arc;

use super::{Course, Reader, Recording, Scratch};
use crate::dsp::resample::{Kernel, Mixer};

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

impl Release {
    /// The length in frames.
    pub fn frames(&self) -> u32 {
        self.end.saturating_sub(self.start)
    }

    /// The way through it.
    pub fn course(&self) -> Course {
        Course::Once { end: self.end }
    }

    /// A reader from `offset` of its own frames on, that yields frames at `rate`.
    pub fn reader(&self, offset: f64, rate: u32) -> Reader {
        let step = f64::from(self.recording.rate) / f64::from(rate);
        Reader::new(
            self.course(),
            f64::from(self.start) + offset,
            step,
            1.0,
            self.recording.bandwidth,
        )
    }

    /// Both channels from `offset` on, at `rate`. It allocates.
    pub fn excerpt(&self, offset: f64, rate: u32, frames: usize) -> [Vec<f32>; 2] {
        let [mut left, mut right] = [vec![0.0; frames], vec![0.0; frames]];
        let (mixer, scratch) = (&mut Mixer::new(Kernel::fastest()), &mut Scratch::default());
        self.reader(offset, rate).read(
            &self.recording.pcm,
            1.0,
            [&mut left, &mut right],
            mixer,
            scratch,
        );
        [left, right]
    }
}
