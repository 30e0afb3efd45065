//! The spectral crossfade, and who gets it. It runs on the audio thread.
//!
//! Every key-up starts as an aligned fade. The future of both recordings is known, so the
//! [`Corrector`] can work out what keeps each partial from cancelling, a frame ahead of the voice.
//!
//! Each span has a fixed allowance of work. It goes to the crossfades whose damage would be heard
//! most, as many as it can keep up with. The others wait while a correction can still set in, and
//! then stay aligned fades. One that has begun is always finished, since to break off would click.

mod allowance;
mod correction;
mod corrector;
mod crossfade;
mod draft;
mod layout;
mod passage;
mod picture;
mod reports;
mod turn;

use self::correction::Correction;
use self::corrector::Corrector;
use self::crossfade::Crossfade;
pub(super) use self::passage::{Destination, Passage};
pub use self::picture::SplicePicture;
use self::reports::{KeyUpReport, Reports};
use super::key_up::{Corrections, KeyUp};
use super::voices::{VoiceId, Voices};
use super::{ReleaseMode, resident};
use crate::organ::{Organ, Sound};

/// The most crossfades that play or wait. The allowance serves far fewer.
const MOST_CROSSFADES: usize = 2048;

/// A crossfade, with its key-up and level until the display has been told.
struct QueuedCrossfade {
    crossfade: Crossfade,
    untold: Option<KeyUpReport>,
    is_key_up: bool,
}

/// Where a span stands.
#[derive(Clone, Copy)]
pub(super) struct Now {
    pub frame: u64,
    pub rate: f32,
    /// The user's factor on the allowance.
    pub effort: f32,
}

pub(super) struct Crossfades {
    corrector: Corrector,
    /// The most audible first, up to `followed`. Those after it have come since.
    entries: Vec<QueuedCrossfade>,
    followed: usize,
    is_sorted: bool,
    span: u64,
    /// What is left of this span's allowance, and what those that have begun are expected to take.
    credit: f32,
    promised: f32,
    corrections: Corrections,
    reports: Reports,
}

/// The frames of room that an organ's crossfades need for their audio.
pub(super) fn room_for(organ: &Organ) -> usize {
    (organ.definition.pipes.len() * 4096).clamp(4 * Passage::REACH, 1 << 20).next_power_of_two()
}

impl Crossfades {
    pub(super) fn new(organ: &Organ) -> Self {
        Self {
            corrector: Corrector::new(layout::LARGEST_SIZE),
            entries: resident::room(MOST_CROSSFADES.min(4 * organ.definition.pipes.len())),
            followed: 0,
            is_sorted: true,
            span: u64::MAX,
            credit: 0.0,
            promised: 0.0,
            corrections: Corrections::default(),
            reports: Reports::new(),
        }
    }

    pub(super) fn clear(&mut self) {
        self.entries.clear();
        self.reports.clear();
        (self.followed, self.span, self.credit) = (0, u64::MAX, 0.0);
        self.corrections = Corrections::default();
    }

    pub(super) fn corrections(&self) -> Corrections {
        self.corrections
    }

    /// Takes note of a key-up at this level, whose release has just started as the voice `id`.
    pub(super) fn add_key_up(
        &mut self,
        key_up: KeyUp,
        level: f32,
        sound: &Sound,
        id: VoiceId,
        voices: &Voices,
    ) {
        match key_up.splice.mode {
            ReleaseMode::Spectral => {
                self.add(Passage::of(&key_up.splice, sound), Some(key_up), level, sound, id, voices)
            }
            _ => self.reports.add(KeyUpReport { level, key_up }, false),
        }
    }

    /// The same for any passage.
    pub(super) fn add(
        &mut self,
        passage: Passage,
        key_up: Option<KeyUp>,
        level: f32,
        sound: &Sound,
        id: VoiceId,
        voices: &Voices,
    ) {
        let (untold, count) =
            (key_up.map(|key_up| KeyUpReport { level, key_up }), u64::from(key_up.is_some()));
        let is_corrected = match (Correction::of(&passage, sound), voices.get(id)) {
            (Correction::Turning(layout, damage), Some(voice))
                if self.entries.len() < self.entries.capacity() =>
            {
                let crossfade =
                    Crossfade::new(id, voice, passage, layout, level * damage, voices.waits());
                self.entries.push(QueuedCrossfade { crossfade, untold, is_key_up: count > 0 });
                return self.is_sorted = false;
            }
            (Correction::Turning(..), _) => {
                self.corrections.missed += count;
                false
            }
            (Correction::Nothing, _) => {
                self.corrections.in_phase += count;
                true
            }
            (Correction::NoTone, _) => false,
        };
        if let Some(untold) = untold {
            self.reports.add(untold, is_corrected);
        }
    }

    /// Starts or stops keeping key-ups for the display.
    pub(super) fn watch(&mut self, is_watched: bool) {
        self.reports.is_watched = is_watched;
    }

    /// The key-ups that were kept, the loudest last, once none is still in doubt.
    pub(super) fn take_reports(&mut self) -> impl Iterator<Item = KeyUp> {
        self.reports.take(self.entries.iter().any(|entry| entry.untold.is_some()))
    }
}
