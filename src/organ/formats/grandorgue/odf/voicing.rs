//! What a pipe inherits, from the organ through its windchest and its rank.

use crate::dsp::gain_of;
use crate::organ::formats::grandorgue::ini::Section;
use crate::organ::formats::plan::Action;

#[derive(Clone, Copy)]
pub(in crate::organ) struct OdfVoicing {
    pub gain: f32,
    pub tuning_cents: f32,
    pub correction_cents: f32,
    pub delay_ms: f32,
    percussive: bool,
    independent_release: bool,
}

impl OdfVoicing {
    pub(in crate::organ) const NEUTRAL: Self = Self {
        gain: 1.0,
        tuning_cents: 0.0,
        correction_cents: 0.0,
        delay_ms: 0.0,
        percussive: false,
        independent_release: false,
    };

    /// One level further down, whose keys start with `prefix`.
    pub(in crate::organ) fn under(self, section: Section, prefix: &str) -> Self {
        let real = |key: &str, range| section.real(&[prefix, key].concat(), range);
        let flag = |key: &str| section.flag(&[prefix, key].concat());
        let amplitude = real("AmplitudeLevel", 0.0..=1000.0).unwrap_or(100.0) / 100.0;
        let gain_db = real("Gain", -120.0..=40.0).unwrap_or(0.0);
        let cents = |key| real(key, -1800.0..=1800.0).unwrap_or(0.0);
        Self {
            gain: self.gain * amplitude * gain_of(gain_db),
            tuning_cents: self.tuning_cents + cents("PitchTuning"),
            correction_cents: self.correction_cents + cents("PitchCorrection"),
            delay_ms: self.delay_ms + real("TrackerDelay", 0.0..=10_000.0).unwrap_or(0.0),
            percussive: flag("Percussive").unwrap_or(self.percussive),
            independent_release: flag("HasIndependentRelease").unwrap_or(self.independent_release),
        }
    }

    pub(in crate::organ) fn action(self) -> Action {
        match (self.percussive, self.independent_release) {
            (false, _) => Action::Sustained,
            (true, false) => Action::Percussive,
            (true, true) => Action::PercussiveWithRelease,
        }
    }
}
