//! The room that a release was recorded in, and the tail that a short note leaves there.
//!
//! A room fills with sound at the rate at which it empties. After a note of `t` seconds it holds
//! `1 − e^{−t/τ}` of the energy that a long note leaves, and that dies away no faster. A pipe that
//! is slow to speak fills it less again.

use crate::sample::Release;

/// The pipe itself has stopped after this long, and what is left is the room.
const DIRECT_SECONDS: f32 = 0.1;
/// The decay is measured from there until the level has fallen to this share: 25 dB.
const MEASURED_FALL: f32 = 0.056;
/// At any one pitch a room may leave a note this much weaker than is usual by chance: 3 dB.
const CHANCE: f32 = 1.4;
/// A note that ends within its speech is summed in this many pieces.
const PIECES: usize = 6;

#[derive(Debug, Clone, Copy, Default, serde::Serialize, serde::Deserialize)]
pub(super) struct RoomDecay {
    /// `τ`, in which its energy falls to `1/e`; 0 if there is no room to be heard.
    seconds: f32,
    /// The share of a held note's energy that comes straight from the pipe.
    direct: f32,
}

/// Where the gain of a release goes once its fade is over.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Tail {
    pub gain: f32,
    /// The time that it takes to get there.
    pub seconds: f32,
}

impl RoomDecay {
    pub(super) fn of(release: &Release, head_level: f32) -> Self {
        let (decay, rate) = (&release.recording.decay, release.recording.rate as f32);
        let first = release.start + (DIRECT_SECONDS * rate) as u32;
        let early = decay.level_from(first);
        let frames = (first..release.end.saturating_sub(1024)).step_by(1024);
        let last =
            frames.take_while(|&frame| decay.level_from(frame) > MEASURED_FALL * early).last();
        let Some(last) = last.filter(|&last| decay.level_from(last) < 0.7 * early) else {
            return Self::default();
        };
        let seconds = (last - first) as f32 / rate / (2.0 * (early / decay.level_from(last)).ln());
        let reverberant = (early / head_level).powi(2) * (DIRECT_SECONDS / seconds).exp();
        Self { seconds, direct: 1.0 - reverberant.min(1.0) }
    }

    /// The tail of a note whose release starts at `gain`, unless that is right as it is. If the pipe is
    /// still speaking, `speech` gives that gain for each share of the note.
    pub(super) fn tail(
        self,
        gain: f32,
        held_seconds: f32,
        speech: Option<impl Fn(f32) -> f32>,
    ) -> Option<Tail> {
        let wanted = match speech {
            Some(gain_at) => {
                let kept = (-held_seconds / (2 * PIECES) as f32 / self.seconds).exp();
                let (mut energy, mut empty) = (0.0, kept);
                for piece in 0..PIECES {
                    let gain = gain_at((piece as f32 + 0.5) / PIECES as f32);
                    let spoken = self.spoken(gain, 1.0 - empty);
                    energy += (spoken * spoken - energy) * (1.0 - kept * kept);
                    empty *= kept * kept;
                }
                energy.sqrt()
            }
            None => {
                let filled = 1.0 - (-held_seconds / self.seconds).exp();
                (self.spoken(gain, filled) * filled.sqrt()).min(gain)
            }
        };
        // It rises more slowly than the tail falls, so the sound never grows.
        let seconds = if wanted > gain { 4.0 * self.seconds * (wanted / gain).ln() } else { 0.0 };
        let is_off =
            self.seconds > 0.0 && gain > 0.0 && wanted > 0.0 && (wanted / gain - 1.0).abs() > 0.03;
        is_off.then_some(Tail { gain: wanted, seconds: seconds.max(DIRECT_SECONDS) })
    }

    /// A gain is that of pipe and room together. This is how far the pipe alone has come.
    fn spoken(self, gain: f32, filled: f32) -> f32 {
        let spoken = gain / (self.direct + (1.0 - self.direct) * filled).sqrt();
        (spoken * (1.0 + (CHANCE - 1.0) * (1.0 - self.direct) * (1.0 - filled))).min(1.0)
    }
}
