//! The user's voicing of one pipe.

use crate::dsp::gain_of;
use crate::engine::chests::tone::{PLAIN_TONE, Tone};

/// Level in dB, tuning in cents, brightness in dB above 2 kHz, balance from -100 (left) to 100, and
/// the change to the release's length in percent, which is never above 0. All 0 is as recorded.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Trim(pub [f32; Self::ASPECTS]);

impl Trim {
    pub(crate) const ASPECTS: usize = 5;

    pub(crate) fn plus(self, other: Self) -> Self {
        Self(std::array::from_fn(|aspect| self.0[aspect] + other.0[aspect]))
    }

    pub(in crate::engine) fn gain_db(self) -> f32 {
        self.0[0].clamp(-120.0, 40.0)
    }

    pub(in crate::engine) fn cents(self) -> f32 {
        self.0[1].clamp(-1800.0, 1800.0)
    }

    pub(in crate::engine) fn tone(self) -> Tone {
        let [_, _, brightness_db, balance, _] = self.0;
        if [brightness_db, balance] == [0.0; 2] {
            return PLAIN_TONE;
        }
        let side = |sign: f32| (1.0 + sign * balance / 100.0).clamp(0.0, 1.0);
        [gain_of(brightness_db.clamp(-24.0, 24.0)), side(-1.0), side(1.0)]
    }

    /// The share of a release that is played, unless that is all of it.
    pub(in crate::engine) fn release_share(self) -> Option<f32> {
        (self.0[4] < 0.0).then(|| (1.0 + self.0[4] / 100.0).max(0.02))
    }
}
