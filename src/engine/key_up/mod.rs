//! A pipe's passage into its release as plain data: its plan, and what became of it.

pub(super) mod splice;

use self::splice::Splice;
use crate::organ::PipeId;

/// This many key-ups wait for the display at most.
pub(in crate::engine) const MOST_REPORTS: usize = 1024;

/// One pipe's passage into its release.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct KeyUp {
    /// The pipe.
    pub pipe: PipeId,
    /// What was played. Its mode is aligned if there was no room for a spectral crossfade.
    pub splice: Splice,
    /// When, on the clock of [`Frame::end`](crate::engine::monitor::Frame::end).
    pub at: u64,
    /// How much faster than recorded the pipe played.
    pub pitch_ratio: f64,
}

/// The key-ups of pipes in the `spectral` mode whose fades are over.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Corrections {
    /// Those whose partials were turned through all of the fade that matters.
    pub turned: u64,
    /// Those that alignment alone put in phase.
    pub in_phase: u64,
    /// Those for which there was no time, or not enough.
    pub missed: u64,
}

impl Corrections {
    /// All of them.
    pub fn key_ups(self) -> u64 {
        self.turned + self.in_phase + self.missed
    }

    /// The share that got all that it needed, once there has been any.
    pub fn share(self) -> Option<f64> {
        (self.key_ups() > 0).then(|| 1.0 - self.missed as f64 / self.key_ups() as f64)
    }
}
