//! The spectral crossfade, and who gets it. It runs on the audio thread.
//!
//! Every key-up starts as an aligned fade. The future of both recordings is known, so the
//! [`Corrector`] can work out what keeps each partial from cancelling, a frame ahead of the voice.
//!
//! Each span has a fixed allowance of work. It goes to the crossfades whose damage would be heard
//! most, as many as it can keep up with. The others wait while a correction can still set in, and
//! then stay aligned fades. One that has begun is always finished, since to break off would click.

mod corrector;
mod crossfade;
mod draft;
mod layout;
mod passage;
mod picture;
mod reports;
mod turn;

use self::corrector::Corrector;
use self::crossfade::{Crossfade, Urgency};
use self::layout::FrameLayout;
pub(super) use self::passage::{Destination, Passage};
pub use self::picture::SplicePicture;
use self::reports::{KeyUpReport, Reports};
use super::key_up::{Corrections, KeyUp};
use super::voices::{VoiceId, Voices};
use super::{ReleaseMode, SPAN, resident};
use crate::organ::{Organ, Sound};

/// The share of a span's time that crossfades may take with no voices, and the least that they get.
/// The more the voices take, the less is left.
const ALLOWANCE: [f32; 2] = [0.3, 0.09];
/// The work of one voice in one span.
const VOICE_WORK: f32 = 270.0;
/// The work of planning a key-up and starting its release, which the span's allowance makes room for.
const KEY_UP_WORK: f32 = 700.0;
/// That of giving a voice one span of its corrected audio.
const DELIVERING: f32 = layout::work::FRAME * SPAN as f32;
/// Frames that are not due yet are worked out until a span has had this much of its even share.
const EVEN_SHARE: f32 = 1.1;
/// With less mismatch than this, alignment alone has put every partial that matters in phase. That is
/// not believed of a pipe that is still speaking, whose partials have yet to find their levels.
const IN_PHASE: f32 = 1.2e-4;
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
    /// The passages that have come since the last round of work.
    arrivals: usize,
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
            arrivals: 0,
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
        (self.followed, self.arrivals, self.span, self.credit) = (0, 0, u64::MAX, 0.0);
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
                self.arrivals += 1;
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

    /// Sees to all crossfades at the start of a span, and to new ones at any frame. So it makes no
    /// difference how often it is called.
    pub(super) fn work(&mut self, organ: &Organ, voices: &mut Voices, now: Now) {
        let whole = 1e9 * SPAN as f32 / now.rate;
        let left = ALLOWANCE[0] * whole - VOICE_WORK * voices.len() as f32;
        let allowance = now.effort * left.max(ALLOWANCE[1] * whole);
        let span = now.frame / SPAN as u64;
        if std::mem::replace(&mut self.span, span) != span {
            (self.followed, self.promised) = (0, 0.0);
            self.credit = self.credit.min(0.0) + allowance;
        }
        if self.followed == self.entries.len() {
            return;
        }
        self.credit -=
            KEY_UP_WORK * (std::mem::take(&mut self.arrivals) as f32).min(allowance / KEY_UP_WORK);
        self.follow(voices, SPAN - now.frame as usize % SPAN);
        let before = self.promised;
        // Nothing can be put off for those that have begun, so they are seen to first.
        for QueuedCrossfade { crossfade, .. } in &self.entries[self.followed..] {
            if crossfade.has_begun() {
                self.credit -= DELIVERING;
                self.promised +=
                    if crossfade.has_frames_left() { crossfade.work_per_span } else { 0.0 };
            }
        }
        self.advance(organ, voices, Urgency::Overdue, f32::NEG_INFINITY);
        self.begin_most_audible(organ, voices, allowance);
        let enough = (self.credit - EVEN_SHARE * (self.promised - before)).max(0.0);
        self.advance(organ, voices, Urgency::Due, 0.0);
        self.advance(organ, voices, Urgency::Ahead, enough);
        let (voices, overlays) = voices.with_overlays();
        for QueuedCrossfade { crossfade, .. } in &mut self.entries[self.followed..] {
            if let (Some(sound), Some(voice)) =
                (&organ.sounds[crossfade.pipe], voices.get_mut(crossfade.voice))
                && crossfade.has_begun()
            {
                self.credit -= crossfade.deliver(voice, sound, overlays) - DELIVERING;
            }
        }
        self.followed = self.entries.len();
    }

    /// Works out the frames that are needed so soon, while more than `floor` is left of the allowance.
    fn advance(&mut self, organ: &Organ, voices: &mut Voices, urgency: Urgency, floor: f32) {
        let (_, overlays) = voices.with_overlays();
        for QueuedCrossfade { crossfade, .. } in &mut self.entries[self.followed..] {
            let Some(sound) = &organ.sounds[crossfade.pipe] else { continue };
            while self.credit > floor
                && let Some(work) = crossfade.advance(urgency, sound, &mut self.corrector, overlays)
            {
                self.credit -= work;
            }
        }
    }

    /// Brings those not yet followed up to their voices and into order, and ends those that are over.
    fn follow(&mut self, voices: &mut Voices, frames: usize) {
        let (voices, overlays) = voices.with_overlays();
        let is_over = |QueuedCrossfade { crossfade, is_key_up, .. }: &mut QueuedCrossfade| {
            let Some(voice) = voices.get_mut(crossfade.voice) else {
                // It was inaudible or cut off, and had no crossfade to correct.
                *is_key_up = false;
                return true;
            };
            let is_over = !crossfade.follow(voice, frames);
            voice.overlay.take_if(|_| is_over);
            is_over
        };
        for mut entry in self.entries.extract_if(self.followed.., is_over) {
            entry.crossfade.end(overlays);
            if let Some(untold) = entry.untold {
                self.reports.add(untold, false);
            }
            match entry.crossfade.has_gap {
                true => self.corrections.missed += u64::from(entry.is_key_up),
                false => self.corrections.turned += u64::from(entry.is_key_up),
            }
        }
        if !self.is_sorted {
            let order = |a: &QueuedCrossfade, b: &QueuedCrossfade| {
                b.crossfade.audibility.total_cmp(&a.crossfade.audibility)
            };
            self.entries[self.followed..].sort_unstable_by(order);
            self.is_sorted = self.followed == 0;
        }
    }

    /// Begins those that wait, as far as this span can start them and the next ones can keep up.
    fn begin_most_audible(&mut self, organ: &Organ, voices: &mut Voices, allowance: f32) {
        let (voices, overlays) = voices.with_overlays();
        for QueuedCrossfade { crossfade, untold, .. } in &mut self.entries[self.followed..] {
            if self.credit <= 0.0 {
                return;
            }
            if !crossfade.has_begun()
                && self.promised + crossfade.work_per_span <= allowance
                && let (Some(sound), Some(voice)) =
                    (&organ.sounds[crossfade.pipe], voices.get_mut(crossfade.voice))
            {
                if !crossfade.begin(voice, sound, overlays) {
                    return;
                }
                self.promised += crossfade.work_per_span;
                self.credit -= DELIVERING;
                while let Some(work) =
                    crossfade.advance(Urgency::Overdue, sound, &mut self.corrector, overlays)
                {
                    self.credit -= work;
                }
                if let Some(untold) = untold.take() {
                    self.reports.add(untold, true);
                }
            }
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

/// What a passage needs beyond its alignment.
enum Correction {
    /// It is a noise, or silent.
    NoTone,
    Nothing,
    /// With the share of its level that would be lost.
    Turning(FrameLayout, f32),
}

impl Correction {
    fn of(passage: &Passage, sound: &Sound) -> Self {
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
