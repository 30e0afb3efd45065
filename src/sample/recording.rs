//! A decoded file with its markers.

use super::level::Decay;
use super::{Loop, Pcm};

/// What a file says about its audio.
#[derive(Debug, Clone, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Markers {
    /// The loops, each of which [fits](Loop::fits).
    pub loops: Vec<Loop>,
    /// The frame at which the release starts.
    pub cue: Option<u32>,
    /// The recorded pitch as a MIDI note with its fraction: 69.5 is 50 cents above 440 Hz.
    pub note: Option<f64>,
}

/// One audio file, stored once however many pipes play it.
#[derive(Debug)]
pub struct Recording {
    /// The audio.
    pub pcm: Pcm,
    /// Frames per second.
    pub rate: u32,
    /// The file's own loops, cue and pitch.
    pub markers: Markers,
    /// How loud it will still get, from any frame on.
    pub decay: Decay,
    /// The frequency, in cycles per frame, above which it holds nothing that matters.
    pub bandwidth: f32,
}

impl Recording {
    /// Takes decoded audio and measures what playing it needs.
    pub fn new(pcm: Pcm, rate: u32, markers: Markers) -> Self {
        Self {
            decay: Decay::measure(&pcm),
            bandwidth: super::spectrum::bandwidth(&pcm),
            pcm,
            rate,
            markers,
        }
    }

    /// The memory that the recording takes.
    pub fn bytes(&self) -> usize {
        self.pcm.bytes() + self.decay.bytes()
    }
}
