//! The pipes: turns the movements of their valves into voices.

use std::sync::Arc;

use super::buses::Buses;
use super::monitor::KeyUp;
use super::spectral::Crossfades;
use super::splice::{Splice, fade_seconds};
use super::voices::{Envelope, Role, Voice, Voices};
use super::wind::Wind;
use super::{Settings, Voicing, choice};
use crate::dsp::resample;
use crate::organ::{Organ, PipeId, Sound, Table};
use crate::sample::{Course, Place, Reader, Recording, Release};

/// The fade of a voice that is cut off.
const CUT_SECONDS: f64 = 0.008;
/// The time over which a held pipe takes a new level.
const REVOICE_SECONDS: f64 = 0.02;
/// A release that still has this much of its level at its end was cut short, and is faded there.
const ABRUPT_END: f32 = 0.05;

/// The moment at which something happens to a pipe.
pub(super) struct Moment<'a> {
    pub organ: &'a Organ,
    pub settings: &'a Settings,
    pub wind: &'a Wind,
    pub buses: &'a Buses,
    pub rate: f64,
    pub frame: u64,
}

impl Moment<'_> {
    fn frames(&self, seconds: f64) -> u32 {
        (seconds * self.rate).round() as u32
    }

    /// The fade of a voice that is cut off, in frames.
    pub fn cut_frames(&self) -> u32 {
        self.frames(CUT_SECONDS)
    }

    fn seconds_since(&self, frame: u64) -> f64 {
        (self.frame - frame) as f64 / self.rate
    }
}

/// What a pipe is asked to do at key-down.
#[derive(Clone, Copy)]
pub(super) struct Touch {
    pub velocity: u8,
    pub voicing: Voicing,
    /// Whether its sampled tremulant is on.
    pub tremulant: bool,
}

/// A pipe that has wind.
#[derive(Clone, Copy)]
struct Note {
    touch: Touch,
    attack: usize,
    started: u64,
    detune_cents: f64,
}

#[derive(Clone, Copy, Default)]
struct PipeState {
    note: Option<Note>,
    stopped: Option<u64>,
}

pub(super) struct Pipework {
    pub(super) voices: Voices,
    pub(super) crossfades: Crossfades,
    pipes: Table<PipeId, PipeState>,
    random: fastrand::Rng,
}

/// One note of one pipe, with all that is needed to give it voices.
struct Speaker<'a> {
    id: PipeId,
    note: Note,
    sound: &'a Sound,
    now: &'a Moment<'a>,
}

impl Pipework {
    pub(super) fn new(organ: &Organ) -> Self {
        let pipes = organ.definition.pipes.map(|_| PipeState::default());
        Self {
            voices: Voices::new(organ),
            crossfades: Crossfades::new(),
            pipes,
            random: fastrand::Rng::with_seed(0),
        }
    }

    pub(super) fn reset(&mut self, seed: u64) {
        self.voices.clear();
        self.crossfades.clear();
        self.pipes.fill(PipeState::default());
        self.random.seed(seed);
    }

    fn speaker<'a>(&self, id: PipeId, now: &'a Moment) -> Option<Speaker<'a>> {
        Some(Speaker {
            id,
            note: self.pipes[id].note?,
            sound: now.organ.sounds.get(id)?.as_ref()?,
            now,
        })
    }

    /// Key-down. With `already_open`, a stop's noise starts as if its knob had been out all along.
    pub(super) fn start(&mut self, id: PipeId, touch: Touch, already_open: bool, now: &Moment) {
        let Some(Some(sound)) = now.organ.sounds.get(id) else { return };
        let rest_ms =
            self.pipes[id].stopped.map_or(f64::INFINITY, |frame| 1000.0 * now.seconds_since(frame));
        let Some(index) =
            choice::attack(sound, touch.tremulant, touch.velocity, rest_ms, &mut self.random)
        else {
            return;
        };
        let detune_cents = f64::from(now.settings.detune_cents) * (2.0 * self.random.f64() - 1.0);
        let note = Note { touch, attack: index, started: now.frame, detune_cents };
        self.pipes[id].note = Some(note);
        let (speaker, attack) = (Speaker { id, note, sound, now }, &sound.attacks()[index].attack);
        if already_open && attack.period().is_none() {
            return;
        }
        let loop_index = self.random.usize(..attack.loops().len().max(1));
        let role = match attack.loops() {
            [] => Role::Struck,
            _ => {
                Role::Held { attack: index, loop_index, lapped: false, random: self.random.fork() }
            }
        };
        let envelope = Envelope::steady(speaker.gain());
        self.voices.start(speaker.voice(
            &attack.recording,
            attack.course(loop_index),
            attack.start.into(),
            envelope,
            role,
        ));
    }

    /// Key-up.
    pub(super) fn stop(&mut self, id: PipeId, now: &Moment) {
        let Some(speaker) = self.speaker(id, now) else { return };
        let (sound, note) = (speaker.sound, speaker.note);
        self.pipes[id] = PipeState { note: None, stopped: Some(now.frame) };
        let held_seconds = now.seconds_since(note.started);
        let release = choice::release(sound, note.attack, 1000.0 * held_seconds, &mut self.random);
        let Some(from) = self.place(id) else {
            // A percussive attack runs on, and its release is a sound of its own.
            if let Some(release) = release {
                let envelope = Envelope::steady(speaker.gain() * speaker.box_gain());
                let release = &sound.releases()[release].release;
                self.voices.start(speaker.release_voice(release, 0.0, envelope));
            }
            return;
        };
        let (attack, pitch_ratio) = (&sound.attacks()[note.attack].attack, speaker.pitch_ratio());
        let Some(release) = release else {
            let seconds = fade_seconds(attack, None, None, held_seconds, pitch_ratio, now.settings);
            return self.voices.let_go(id, now.frames(seconds));
        };
        let splice = Splice::plan(
            sound,
            (note.attack, release),
            from,
            held_seconds,
            pitch_ratio,
            now.settings,
        );
        let fade = (splice.fade / speaker.step(&attack.recording)).round() as u32;
        self.voices.let_go(id, fade);

        let choice = &sound.releases()[release];
        let gain = speaker.gain() * speaker.box_gain() * splice.fit.gain;
        let mut envelope = Envelope::rising(gain, fade);
        if choice.max_hold_ms.is_none()
            && sound.alignment(note.attack, release).correlation().is_some()
        {
            envelope.damp((short_note_damping(&choice.release, held_seconds) / now.rate) as f32);
        }
        let voice = speaker.release_voice(&choice.release, splice.fit.offset, envelope);
        let key_up = KeyUp { pipe: id, splice, at: now.frame, pitch_ratio };
        self.crossfades.add(key_up, sound, gain * attack.steady_level(), &voice);
        self.voices.start(voice);
    }

    /// Does as much for the spectral crossfades as this span has room for.
    pub(super) fn mend(&mut self, now: &Moment) {
        self.crossfades.work(now.organ, &mut self.voices, now.frame);
    }

    /// Key-up with no release.
    pub(super) fn cut(&mut self, id: PipeId, now: &Moment) {
        self.pipes[id] = PipeState { note: None, stopped: Some(now.frame) };
        self.voices.let_go(id, now.cut_frames());
    }

    /// Where a pipe's held voice is.
    pub(super) fn place(&self, id: PipeId) -> Option<Place> {
        let voice = self.voices.held(id)?;
        let Role::Held { loop_index, lapped, .. } = voice.role else { return None };
        Some(Place { loop_index, lapped, position: resample::frames(voice.reader.position) })
    }

    /// Crosses a held pipe, in phase, to its recording for the sampled tremulant's new state.
    /// One that has no such recording plays on.
    pub(super) fn change_tremulant(&mut self, id: PipeId, tremulant: bool, now: &Moment) {
        let (Some(mut speaker), Some(from)) = (self.speaker(id, now), self.place(id)) else {
            return;
        };
        let (sound, touch) = (speaker.sound, Touch { tremulant, ..speaker.note.touch });
        let suits = |index: &usize| sound.attacks()[*index].tremulant != Some(!tremulant);
        let playing = speaker.note.attack;
        if suits(&playing) {
            return;
        }
        let chosen =
            choice::attack(sound, tremulant, touch.velocity, f64::INFINITY, &mut self.random);
        let Some(index) =
            chosen.filter(suits).filter(|&index| !sound.attacks()[index].attack.loops().is_empty())
        else {
            return;
        };
        let (old, new) = (&sound.attacks()[playing].attack, &sound.attacks()[index].attack);
        let alignment = sound.crossover(playing, index);
        let position = f64::from(new.sustain().start) + alignment.fit(old, from).offset;
        let fade = now.frames(fade_seconds(
            old,
            None,
            None,
            f64::INFINITY,
            speaker.pitch_ratio(),
            now.settings,
        ));
        speaker.note = Note { touch, attack: index, ..speaker.note };
        self.pipes[id].note = Some(speaker.note);
        self.voices.let_go(id, fade);
        let role =
            Role::Held { attack: index, loop_index: 0, lapped: true, random: self.random.fork() };
        self.voices.start(speaker.voice(
            &new.recording,
            new.course(0),
            position,
            Envelope::rising(speaker.gain(), fade),
            role,
        ));
    }

    /// Brings a held pipe to the present tuning and to a voicing.
    pub(super) fn revoice(&mut self, id: PipeId, voicing: Voicing, now: &Moment) {
        let (Some(mut speaker), Some(voice)) = (self.speaker(id, now), self.voices.held_mut(id))
        else {
            return;
        };
        let change_db = voicing.gain_db - speaker.note.touch.voicing.gain_db;
        speaker.note.touch.voicing = voicing;
        self.pipes[id].note = Some(speaker.note);
        if change_db != 0.0 {
            voice.envelope.glide(gain_of(change_db), now.frames(REVOICE_SECONDS));
        }
        voice.step = speaker.step(&voice.recording);
        voice.reader = speaker.reader(
            &voice.recording,
            voice.reader.course,
            resample::frames(voice.reader.position),
        );
    }
}

/// Decibels as a factor.
pub(super) fn gain_of(db: f32) -> f32 {
    10f32.powf(db / 20.0)
}

/// A room takes time to fill with sound, more the longer it rings. A note shorter than that leaves
/// a tail that dies faster than the recorded one, by the decibels a second that are returned.
fn short_note_damping(release: &Release, held_seconds: f64) -> f64 {
    const MOST_DB_PER_SECOND: f64 = 300.0;
    let ring_seconds = f64::from(release.frames()) / f64::from(release.recording.rate);
    let fill_seconds = (0.04 + 0.06 * ring_seconds).clamp(0.1, 0.35);
    (60.0 / ring_seconds * (fill_seconds / held_seconds - 1.0)).clamp(0.0, MOST_DB_PER_SECOND)
}

impl Speaker<'_> {
    fn gain(&self) -> f32 {
        let (pipe, touch) = (&self.now.organ.definition.pipes[self.id], self.note.touch);
        let [softest, hardest] = pipe.velocity_gain;
        pipe.gain
            * (softest + (hardest - softest) * f32::from(touch.velocity) / 127.0)
            * gain_of(touch.voicing.gain_db)
    }

    /// The gain of its swell boxes now, which a release keeps.
    fn box_gain(&self) -> f32 {
        self.now.wind.chest(self.now.organ.definition.pipes[self.id].windchest)[1].boxes
    }

    /// How much faster than recorded it plays.
    fn pitch_ratio(&self) -> f64 {
        let (pipe, settings) = (&self.now.organ.definition.pipes[self.id], self.now.settings);
        let cents = pipe.cents(self.sound.file_note(), settings.temperament.offsets().as_ref())
            + f64::from(self.note.touch.voicing.cents)
            + self.note.detune_cents;
        (cents / 1200.0).exp2() * f64::from(settings.pitch_hz) / 440.0
    }

    fn step(&self, recording: &Recording) -> f64 {
        (self.pitch_ratio() * f64::from(recording.rate) / self.now.rate)
            .clamp(1e-3, Reader::MAX_STEP)
    }

    fn reader(&self, recording: &Recording, course: Course, position: f64) -> Reader {
        let step = self.step(recording);
        let mut reader = Reader::new(
            course,
            position,
            step,
            step * self.now.rate / f64::from(recording.rate),
            recording.bandwidth,
        );
        let chest = self.now.organ.definition.pipes[self.id].windchest;
        reader.bend(step * f64::from(self.now.wind.chest(chest)[1].pitch));
        reader
    }

    fn voice(
        &self,
        recording: &Arc<Recording>,
        course: Course,
        position: f64,
        envelope: Envelope,
        role: Role,
    ) -> Voice {
        let organ = &self.now.organ.definition;
        let chest = organ.pipes[self.id].windchest;
        Voice {
            recording: recording.clone(),
            reader: self.reader(recording, course, position),
            envelope,
            bus: self.now.buses.live(self.id),
            pipe: self.id,
            role,
            started: self.now.frame,
            head: None,
            step: self.step(recording),
            shaken_by: Some(chest).filter(|_| !organ.windchests[chest].tremulants.is_empty()),
        }
    }

    fn release_voice(&self, release: &Release, offset: f64, envelope: Envelope) -> Voice {
        let pipe = &self.now.organ.definition.pipes[self.id];
        let position = f64::from(release.start) + offset;
        let mut voice =
            self.voice(&release.recording, release.course(), position, envelope, Role::Released);
        voice.bus = Buses::still(pipe.division, self.now.wind.chest(pipe.windchest)[1].treble);
        let decay = &release.recording.decay;
        if decay.level_from(release.end.saturating_sub(1024))
            > ABRUPT_END * decay.level_from(release.start)
        {
            let left = voice.reader.frames_before(release.end) as u32;
            let fade = self.now.cut_frames().min(left);
            voice.envelope.fade_out(left - fade, fade);
        }
        voice
    }
}
