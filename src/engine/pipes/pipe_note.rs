//! Gives one note of one pipe its level, its speed and its voices.

use std::sync::Arc;

use crate::dsp::gain_of;
use crate::engine::chests::buses::Buses;
use crate::engine::chests::swell_tremulant::Windchests;
use crate::engine::chests::tone::PLAIN_TONE;
use crate::engine::chests::wind::{Wind, WindBend};
use crate::engine::voices::{Envelope, Summing, Voice, VoiceRole};
use crate::engine::{Settings, Trim, Voicing};
use crate::organ::{Organ, PipeId, Sound};
use crate::sample::{Course, Cursor, Reader, Recording, Release};

/// The fade of a voice that is cut off.
const CUT_SECONDS: f64 = 0.008;
/// A release that still has this much of its level at its end was cut short, and is faded there.
const ABRUPT_END: f32 = 0.05;

/// The moment at which something happens to a pipe.
pub(in crate::engine) struct PlayContext<'a> {
    pub organ: &'a Organ,
    pub settings: &'a Settings,
    pub chests: &'a Windchests,
    pub wind: &'a Wind,
    pub buses: &'a Buses,
    pub rate: f64,
    pub frame: u64,
}

impl PlayContext<'_> {
    pub fn frames(&self, seconds: f64) -> u32 {
        (seconds * self.rate).round() as u32
    }

    /// The fade of a voice that is cut off, in frames.
    pub fn cut_frames(&self) -> u32 {
        self.frames(CUT_SECONDS)
    }

    pub fn seconds_since(&self, frame: u64) -> f64 {
        (self.frame - frame) as f64 / self.rate
    }
}

/// What a pipe is asked to do at key-down.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Touch {
    pub velocity: u8,
    /// Its stop's and its own together.
    pub voicing: Voicing,
    pub trim: Trim,
    /// Whether its sampled tremulant is on.
    pub tremulant: bool,
}

/// A pipe that has wind.
#[derive(Clone, Copy)]
pub(in crate::engine) struct SpeakingNote {
    pub touch: Touch,
    pub attack: usize,
    pub started: u64,
    pub detune_cents: f64,
    /// From its key-up on: the factors that the wind then had on its pitch and its level.
    pub last_wind: Option<(f64, f32)>,
}

/// One note of one pipe, with all that is needed to give it voices.
pub(in crate::engine) struct PipeNote<'a> {
    pub id: PipeId,
    pub note: SpeakingNote,
    pub sound: &'a Sound,
    pub now: &'a PlayContext<'a>,
}

impl PipeNote<'_> {
    /// Whether its attack plays once, whatever the key does.
    pub fn is_percussive(&self) -> bool {
        self.sound.attacks()[self.note.attack].attack.loops().is_empty()
    }

    /// How it follows its wind, unless that is off, or it is a noise, struck or released.
    pub fn wind(&self) -> Option<WindBend> {
        let bend = self.now.wind.bend(self.id)?;
        (self.note.last_wind.is_none() && !self.is_percussive()).then_some(bend)
    }

    pub fn gain(&self) -> f32 {
        let (pipe, touch) = (&self.now.organ.definition.pipes[self.id], self.note.touch);
        let [softest, hardest] = pipe.velocity_gain;
        pipe.gain
            * (softest + (hardest - softest) * f32::from(touch.velocity) / 127.0)
            * gain_of(touch.voicing.gain_db)
    }

    /// The gain of its swell boxes and its wind now, which a release keeps.
    pub fn box_gain(&self) -> f32 {
        self.note.last_wind.map_or(1.0, |(_, level)| level)
            * self.now.chests.gains(self.now.organ.definition.pipes[self.id].windchest)[1].boxes
    }

    /// How much faster than recorded it plays.
    pub fn pitch_ratio(&self) -> f64 {
        let (pipe, settings) = (&self.now.organ.definition.pipes[self.id], self.now.settings);
        let cents = pipe.cents(self.sound.file_note(), settings.temperament.offsets().as_ref())
            + f64::from(self.note.touch.voicing.cents)
            + self.note.detune_cents;
        (cents / 1200.0).exp2() * f64::from(settings.pitch_hz) / 440.0
            * self.note.last_wind.map_or(1.0, |(pitch, _)| pitch)
    }

    pub fn step(&self, recording: &Recording) -> f64 {
        (self.pitch_ratio() * f64::from(recording.rate) / self.now.rate)
            .clamp(1e-3, Reader::MAX_STEP)
    }

    pub fn reader(&self, recording: &Recording, course: Course, position: f64) -> Reader {
        let step = self.step(recording);
        let mut reader = Reader::new(
            course,
            position,
            step,
            step * self.now.rate / f64::from(recording.rate),
            recording.bandwidth,
        );
        reader.bend(step * self.bend());
        reader
    }

    /// The factor of its wind and its tremulants on its speed, in this span.
    pub fn bend(&self) -> f64 {
        let chest = self.now.organ.definition.pipes[self.id].windchest;
        let wind = self.wind().map_or(1.0, |bend| self.now.wind.pitch(bend));
        wind * f64::from(self.now.chests.gains(chest)[1].pitch)
    }

    pub fn voice(
        &self,
        recording: &Arc<Recording>,
        course: Course,
        position: f64,
        envelope: Envelope,
        role: VoiceRole,
    ) -> Voice {
        let organ = &self.now.organ.definition;
        let chest = organ.pipes[self.id].windchest;
        Voice {
            recording: recording.clone(),
            reader: self.reader(recording, course, position),
            envelope,
            bus: self.now.buses.live(self.id, self.wind().is_some()),
            wind: self.wind(),
            pipe: self.id,
            role,
            serial: 0,
            overlay: None,
            tones: Some([self.note.touch.trim.tone(); 2]).filter(|it| it[0] != PLAIN_TONE),
            played: 0,
            known_level: 0.0,
            known_until: 0,
            is_taken: false,
            summing: Summing::Never,
            cursor: recording.pcm.streamed().map(|_| Cursor::default()),
            step: self.step(recording),
            shaken_by: Some(chest).filter(|_| !organ.windchests[chest].tremulants.is_empty()),
        }
    }

    pub fn release_voice(&self, release: &Release, offset: f64, envelope: Envelope) -> Voice {
        let pipe = &self.now.organ.definition.pipes[self.id];
        let position = f64::from(release.start) + offset;
        let mut voice = self.voice(
            &release.recording,
            release.course(),
            position,
            envelope,
            VoiceRole::Released,
        );
        voice.bus = self.now.buses.still(self.id, self.now.chests.gains(pipe.windchest)[1].treble);
        // A percussive pipe can be choked by itself, which a sum would have to search for.
        if self.sound.attacks().iter().all(|choice| !choice.attack.loops().is_empty()) {
            voice.summing = Summing::Waits;
        }
        let decay = &release.recording.decay;
        if decay.level_from(release.end.saturating_sub(1024))
            > ABRUPT_END * decay.level_from(release.start)
        {
            let left = voice.reader.frames_before(release.end) as u32;
            let fade = self.now.cut_frames().min(left);
            voice.envelope.fade_out(left - fade, fade);
        }
        if let Some(share) = self.note.touch.trim.release_share() {
            // Of the time that it takes to fall by 60 dB.
            let is_heard =
                |&frame: &u32| decay.level_from(frame) > 1e-3 * decay.level_from(release.start);
            let end = (release.start..release.end)
                .step_by(4096)
                .take_while(is_heard)
                .last()
                .unwrap_or(release.start);
            let frames = (share * voice.reader.frames_before(end + 4096) as f32) as u32;
            voice.envelope.fade_out(frames / 3, frames.max(self.now.cut_frames()));
        }
        voice
    }
}
