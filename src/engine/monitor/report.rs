//! What the audio thread tells the editor beside spectra.

use crate::engine::Velocities;
use crate::organ::{Definition, Manual, ManualId, Table};

/// How far each division's wind is above its own pressure, as a share. It is sent with each [`Status`].
pub(crate) type Pressures = [f32; Definition::MAX_MANUALS];

/// The state of the organ, some sixty times in a second of audio.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Status {
    /// When, on the clock of [`Frame::end`](super::Frame::end).
    pub at: u64,
    /// The highest sample of each channel since the status before.
    pub peak: [f32; 2],
    /// How many recordings are sounding.
    pub voices: usize,
    /// For each manual, a bit for each MIDI note whose key is down, couplers included.
    pub keys: [u128; Definition::MAX_MANUALS],
    /// The frame of its attack's recording that the followed pipe is at.
    pub sustain_frame: Option<f32>,
    /// The frame of its release's recording that the followed pipe is at.
    pub release_frame: Option<f32>,
}

impl Status {
    pub(in crate::engine) fn set_keys(
        &mut self,
        manuals: &Table<ManualId, Manual>,
        keys: &Table<ManualId, Velocities>,
    ) {
        for ((notes, manual), keys) in self.keys.iter_mut().zip(manuals.iter()).zip(keys.iter()) {
            let is_down = |&note: &i32| manual.logical_key(note).is_some_and(|key| keys[key] > 0);
            *notes = (0..128).filter(is_down).fold(0, |notes, note| notes | 1 << note);
        }
    }
}
