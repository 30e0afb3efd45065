//! One pipe: its place in the organ, its level and its tuning.

use crate::organ::{ManualId, WindchestId};

/// A pipe, with all that it inherits from rank, windchest and organ already applied.
#[derive(Debug, Clone, PartialEq)]
pub struct Pipe {
    /// The name of its rank.
    pub rank: String,
    /// The MIDI note of its place in the rank, which picks its offset in a temperament.
    pub key: i32,
    /// 64 divided by its footage: 8 sounds at the pitch of the key.
    pub harmonic: f32,
    /// The swell boxes and tremulants that act on it.
    pub windchest: WindchestId,
    /// The division whose output it sounds from.
    pub division: ManualId,
    /// A factor on the recording.
    pub gain: f32,
    /// Further factors at velocities 0 and 127.
    pub velocity_gain: [f32; 2],
    /// Its shift in the original temperament.
    pub tuning_cents: f32,
    /// Its shift in every other temperament, after it has been brought to its key.
    pub correction_cents: f32,
    /// Whether a temperament's offsets apply to it.
    pub accepts_retuning: bool,
    /// The recorded pitch as a MIDI note, where the definition replaces the file's.
    pub recorded_note: Option<u8>,
    /// Cents above the recorded note, where the definition replaces the file's.
    pub recorded_cents: Option<f32>,
    /// How long its action takes, both down and up.
    pub delay_ms: f32,
}

impl Pipe {
    /// An 8' pipe that plays its recording as it is.
    pub fn new(rank: &str, key: i32, windchest: WindchestId, division: ManualId) -> Self {
        Self {
            rank: rank.to_owned(),
            key,
            harmonic: 8.0,
            windchest,
            division,
            gain: 1.0,
            velocity_gain: [1.0; 2],
            tuning_cents: 0.0,
            correction_cents: 0.0,
            accepts_retuning: true,
            recorded_note: None,
            recorded_cents: None,
            delay_ms: 0.0,
        }
    }

    /// The shift of the recording, whose file states `file_note`, in a temperament given as
    /// offsets from equal temperament, C first. `None` is the original temperament.
    pub fn cents(&self, file_note: Option<f64>, temperament: Option<&[f32; 12]>) -> f64 {
        let Some(offsets) = temperament else {
            return self.tuning_cents.into();
        };
        let note = self.recorded_note.map(f64::from).or(file_note).filter(|&note| note >= 1.0);
        let to_key = note.map_or(0.0, |note| {
            let recorded = self
                .recorded_cents
                .map_or(100.0 * note, |cents| 100.0 * note.floor() + f64::from(cents));
            1200.0 * (f64::from(self.harmonic) / 8.0).log2() + 100.0 * f64::from(self.key)
                - recorded
        });
        let offset =
            if self.accepts_retuning { offsets[self.key.rem_euclid(12) as usize] } else { 0.0 };
        to_key + f64::from(self.correction_cents + offset)
    }
}
