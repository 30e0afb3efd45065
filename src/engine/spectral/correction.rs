//! Decides whether a passage needs its partials turned.

use super::layout::FrameLayout;
use super::passage::{Destination, Passage};
use crate::organ::Sound;

/// With less mismatch than this, alignment alone has put every partial that matters in phase. That is
/// not believed of a pipe that is still speaking, whose partials have yet to find their levels.
const IN_PHASE: f32 = 1.2e-4;

/// What a passage needs beyond its alignment.
pub(super) enum Correction {
    /// It is a noise, or silent.
    NoTone,
    Nothing,
    /// With the share of its level that would be lost.
    Turning(FrameLayout, f32),
}

impl Correction {
    pub(super) fn of(passage: &Passage, sound: &Sound) -> Self {
        let alignment = match passage.to {
            Destination::Release(release) => sound.alignment(passage.attack, release),
            Destination::Sustain(other) => sound.crossover(passage.attack, other),
        };
        let recordings = passage.recordings(sound, false);
        let least = if recordings.attack.is_speaking(passage.from) { IN_PHASE } else { 0.0 };
        let mismatch = alignment.mismatch(passage.fit, passage.fade).map(|it| it.max(least));
        match (mismatch, FrameLayout::of(passage, &recordings)) {
            (Some(mismatch), _) if mismatch < IN_PHASE => Self::Nothing,
            (Some(mismatch), Some(layout)) => {
                Self::Turning(layout, (mismatch + 0.003).min(1.0).sqrt())
            }
            _ => Self::NoTone,
        }
    }
}
