//! One recording being played.

use std::ops::Range;
use std::sync::Arc;

use super::speed_grid::SpeedGlide;
use super::workspace::{SpanContext, Workspace};
use super::{Envelope, Overlay};
use crate::dsp::resample::{self, Filter, ONE};
use crate::engine::SPAN;
use crate::engine::chests::buses::{BusId, Sums};
use crate::engine::chests::tone::Tone;
use crate::engine::chests::wind::WindBend;
use crate::organ::{Organ, PipeId, WindchestId};
use crate::sample::{Course, Cursor, PcmAccess, Place, Reader, Recording};

/// A voice stays on its course this far past the end of a loop, so that when it is moved back the
/// filter still finds behind it the frames that were really played.
const WRAP_MARGIN: u32 = Filter::MAX_REACH as u32;
/// A short loop is gone round for at least this many frames at a time.
const SHORTEST_LAP: u32 = 1024;
const LEVEL_FRAMES: u32 = 512;
/// A tail ends below this level, before the output gain: -100 dB.
pub(super) const INAUDIBLE: f32 = 1e-5;

/// What a voice is to its pipe.
#[derive(Debug, Clone)]
pub(in crate::engine) enum VoiceRole {
    /// It loops until the key goes up.
    Held { attack: usize, loop_index: usize, lapped: bool, random: fastrand::Rng },
    /// A sustain that fades out.
    Leaving,
    /// A percussive attack, which plays to its end.
    Struck,
    /// A release.
    Released,
}

/// How far a voice is on its way into a sum of tails.
#[derive(Debug, Clone, Copy)]
pub(in crate::engine) enum Summing {
    Never,
    /// Until its crossfade is over.
    Waits,
    Glides(SpeedGlide),
}

pub(in crate::engine) struct Voice {
    /// Never the last reference, since the instrument holds the organ: dropping it frees nothing.
    pub recording: Arc<Recording>,
    pub reader: Reader,
    pub envelope: Envelope,
    pub bus: BusId,
    pub pipe: PipeId,
    pub role: VoiceRole,
    /// Given by the pool, in the order that voices start. A pipe may start several on one frame.
    pub serial: u64,
    /// What it plays in place of its first frames, for a spectral crossfade.
    pub overlay: Option<Overlay>,
    /// Source frames per output frame in still wind.
    pub step: f64,
    /// The windchest whose tremulants bend its pitch.
    pub shaken_by: Option<WindchestId>,
    /// The wind that does so too, while its pipe speaks.
    pub wind: Option<WindBend>,
    /// Its brightness and balance at the start and the end of this span, unless it has none.
    pub tones: Option<[Tone; 2]>,
    /// The frames of this span that it has played.
    pub played: u8,
    /// A tail's [`level`](Self::level) lately, and the frame at which it is looked up again.
    pub known_level: f32,
    pub known_until: u32,
    /// Whether it fades out to make way for others.
    pub is_taken: bool,
    pub summing: Summing,
    /// Only a streamed recording has one.
    pub cursor: Option<Cursor>,
}

impl Voice {
    pub fn is_held(&self) -> bool {
        matches!(self.role, VoiceRole::Held { .. })
    }

    /// Where it is in its attack, if it is held.
    pub fn place(&self) -> Option<Place> {
        let VoiceRole::Held { loop_index, lapped, .. } = self.role else { return None };
        Some(Place { loop_index, lapped, position: resample::frames(self.reader.position) })
    }

    /// Whether it dies away by itself.
    pub fn is_tail(&self) -> bool {
        matches!(self.role, VoiceRole::Struck | VoiceRole::Released)
    }

    /// An upper bound on its RMS level from now on.
    pub fn level(&self) -> f32 {
        let frame = match self.reader.course {
            Course::Looped { round, .. } => self.reader.frame().min(round.start),
            // The filter rings on a little past the last frame.
            Course::Once { end } if self.reader.frame() >= end + WRAP_MARGIN => return 0.0,
            Course::Once { .. } => self.reader.frame().saturating_sub(WRAP_MARGIN),
        };
        self.envelope.ceiling() * self.recording.decay.level_from(frame)
    }

    /// Starts to bring the audio for the next frames into the cache.
    #[inline]
    pub fn prefetch(&self, frames: usize) {
        match &self.cursor {
            Some(cursor) => cursor.prefetch(&self.recording.pcm, self.reader.reads(frames)),
            None => self.reader.prefetch(&self.recording.pcm, frames),
        }
    }

    /// Takes this span's pitch from its tremulants and its wind, unless it has played in it already.
    #[inline]
    pub(super) fn follow_chest(&mut self, span: &SpanContext) {
        if self.played > 0 || self.shaken_by.is_none() && self.wind.is_none() {
            return;
        }
        // A release bends with its sustain through their crossfade, to stay in phase.
        if matches!(self.role, VoiceRole::Released) && !self.envelope.is_entering() {
            self.shaken_by = None;
        }
        let shake = self.shaken_by.map_or(1.0, |chest| span.pitches[chest].into());
        let wind = self.wind.map_or(1.0, |it| it.at(span.pressures[it.supply]));
        self.reader.bend(self.step * (wind * shake));
    }

    /// Plays to the end of some frames of the span, from wherever in them it is.
    #[inline]
    pub(super) fn play(
        &mut self,
        frames: &Range<usize>,
        span: &SpanContext,
        workspace: &mut Workspace,
        sums: &mut Sums,
    ) {
        workspace.select(self.bus, self.tones, frames, span, sums);
        self.play_to(frames.end, span, workspace);
    }

    /// Adds the frames up to one of this span to the workspace's mixer.
    #[inline]
    fn play_to(&mut self, end: usize, span: &SpanContext, workspace: &mut Workspace) {
        let start = usize::from(std::mem::replace(&mut self.played, end as u8));
        let frames @ 1.. = end - start else { return };
        let (
            Workspace { mixer, scratch, gains: [gains, late_gains], .. },
            SpanContext { organ, overlays, .. },
        ) = (workspace, span);
        let gain = self.envelope.advance(frames, gains);
        let access = PcmAccess { pcm: &self.recording.pcm, waits: span.waits };
        let gain = match &mut self.cursor {
            Some(cursor) => cursor.admit(&self.reader, access, gain, frames, late_gains),
            None => gain,
        };
        mixer.seek(start);
        if let Some(overlay) = self.overlay {
            if self.reader.mix_from(
                overlays.audio(overlay),
                overlay.first_frame,
                gain,
                frames,
                mixer,
            ) {
                return;
            }
            self.overlay = None;
        }
        match &mut self.cursor {
            Some(cursor) => cursor.mix(&mut self.reader, access, gain, frames, mixer, scratch),
            None => self.reader.mix_access(access, gain, frames, mixer, scratch),
        }
        if let Course::Looped { round, .. } = self.reader.course
            && self.reader.frame() >= round.start + round.frames()
        {
            // Whole laps, so that the result is the same whenever the move is made.
            let lap = round.frames() * SHORTEST_LAP.div_ceil(round.frames());
            while self.reader.frame() >= round.start + lap + WRAP_MARGIN {
                self.reader.position -= u64::from(lap) * ONE;
                if let Some(cursor) = &mut self.cursor {
                    cursor.forget();
                }
                if self.choose_loop(organ) {
                    break;
                }
            }
        }
    }

    /// Makes ready for the next span, and says whether it will sound in that.
    #[inline]
    pub(super) fn end_span(&mut self) -> bool {
        self.played = 0;
        if let Some(tones) = &mut self.tones {
            tones[0] = tones[1];
        }
        self.envelope.begin_span();
        // A level holds for many spans, and looking it up misses the cache.
        if self.is_tail() && (self.reader.frame() >= self.known_until || self.envelope.is_falling())
        {
            (self.known_level, self.known_until) =
                (self.level(), self.reader.frame() + LEVEL_FRAMES);
            if let Course::Once { end } = self.reader.course {
                self.known_until = self.known_until.min(end);
            }
        }
        !(self.envelope.ends_within(0) || self.is_tail() && self.known_level < INAUDIBLE)
    }

    /// Between spans: goes on with any glide. Returns whether the sums must see to it now.
    #[inline]
    pub(super) fn glide(&mut self) -> bool {
        match &mut self.summing {
            Summing::Never => false,
            Summing::Waits => {
                !self.envelope.is_entering() && self.overlay.is_none() && self.shaken_by.is_none()
            }
            Summing::Glides(glide) => glide.advance().map(|step| self.reader.bend(step)).is_none(),
        }
    }

    /// At the start of a lap, draws the loop whose end comes next. Returns whether it could.
    fn choose_loop(&mut self, organ: &Organ) -> bool {
        let (VoiceRole::Held { attack, loop_index, lapped, random }, Some(sound)) =
            (&mut self.role, &organ.sounds[self.pipe])
        else {
            return false;
        };
        *lapped = true;
        let attack = &sound.attacks()[*attack].attack;
        // Courses agree until one of them turns, and a voice may be a whole span past its margin.
        let clear = attack.loops()[*loop_index].start
            + 2 * WRAP_MARGIN
            + (1.1 * self.step * SPAN as f64) as u32;
        let is_ahead = |index: &usize| attack.course(*index).plain_until() >= clear;
        // After a spectral crossfade it may be further on than that.
        if !is_ahead(loop_index) || self.reader.frame() + WRAP_MARGIN > clear {
            return false;
        }
        let mut ahead = (0..attack.loops().len()).filter(is_ahead);
        *loop_index = ahead.nth(random.usize(..ahead.clone().count())).unwrap_or(*loop_index);
        self.reader.course = attack.course(*loop_index);
        true
    }
}
