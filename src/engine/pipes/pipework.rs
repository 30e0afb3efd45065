//! The pipes: turns the movements of their valves into voices.

use std::sync::Arc;

use super::choice;
use crate::dsp::gain_of;
use crate::dsp::resample::{self, Kernel};
use crate::engine::action::overlap::BOUNCE_SECONDS;
use crate::engine::chests::buses::Buses;
use crate::engine::chests::tone::PLAIN_TONE;
use crate::engine::key_up::KeyUp;
use crate::engine::key_up::splice::{Splice, fade_seconds};
use crate::engine::pipes::pipe_note::{PipeNote, PlayContext, SpeakingNote, Touch};
use crate::engine::spectral::{self, Crossfades, Destination, Now, Passage};
use crate::engine::voices::{Envelope, Role, Voices};
use crate::engine::{ReleaseMode, Trim, Voicing};
use crate::organ::{Organ, PipeId, Table};
use crate::sample::{Fit, Place};

/// The time over which a held pipe takes a new level.
const REVOICE_SECONDS: f64 = 0.02;
/// The time that a damper takes: a few periods of the lowest string, so that it does not click.
const DAMPER_SECONDS: f64 = 0.08;

#[derive(Clone, Copy, Default)]
struct PipeState {
    note: Option<SpeakingNote>,
    stopped: Option<u64>,
}

/// The perspectives of one pipe that start within this long share one detuning.
const TOGETHER_SECONDS: f64 = 0.1;

pub(in crate::engine) struct Pipework {
    pub(in crate::engine) voices: Voices,
    pub(in crate::engine) crossfades: Crossfades,
    pipes: Table<PipeId, PipeState>,
    /// For each pipe, the first of its perspectives.
    firsts: Table<PipeId, PipeId>,
    /// For each of those: the frame of its last detuning, that, and the pipe that drew it.
    detunings: Table<PipeId, Option<(u64, f64, PipeId)>>,
    random: fastrand::Rng,
}

impl Pipework {
    pub(in crate::engine) fn new(organ: &Arc<Organ>, buses: &Buses, kernel: Kernel) -> Self {
        let pipes = organ.definition.pipes.map(|_| PipeState::default());
        Self {
            voices: Voices::new(organ, buses, kernel, spectral::room_for(organ)),
            crossfades: Crossfades::new(organ),
            pipes,
            firsts: organ.definition.first_perspectives(),
            detunings: organ.definition.pipes.map(|_| None),
            random: fastrand::Rng::with_seed(0),
        }
    }

    pub(in crate::engine) fn reset(&mut self, rate: f32, seed: u64) {
        self.voices.reset(rate);
        self.crossfades.clear();
        self.pipes.fill(PipeState::default());
        self.detunings.fill(None);
        self.random.seed(seed);
    }

    fn pipe_note<'a>(&self, id: PipeId, now: &'a PlayContext) -> Option<PipeNote<'a>> {
        Some(PipeNote {
            id,
            note: self.pipes[id].note?,
            sound: now.organ.sounds.get(id)?.as_ref()?,
            now,
        })
    }

    /// Key-down. With `already_open`, a stop's noise starts as if its knob had been out all along.
    pub(in crate::engine) fn start(
        &mut self,
        id: PipeId,
        touch: Touch,
        already_open: bool,
        now: &PlayContext,
    ) {
        let Some(Some(sound)) = now.organ.sounds.get(id) else { return };
        let rest_ms =
            self.pipes[id].stopped.map_or(f64::INFINITY, |frame| 1000.0 * now.seconds_since(frame));
        let Some(index) =
            choice::attack(sound, touch.tremulant, touch.velocity, rest_ms, &mut self.random)
        else {
            return;
        };
        let drawn = f64::from(now.settings.detune_cents) * (2.0 * self.random.f64() - 1.0);
        let shared = &mut self.detunings[self.firsts[id]];
        shared
            .take_if(|&mut (frame, _, by)| by == id || now.seconds_since(frame) > TOGETHER_SECONDS);
        let (_, detune_cents, _) = *shared.get_or_insert((now.frame, drawn, id));
        let note = SpeakingNote { touch, attack: index, started: now.frame, detune_cents };
        self.pipes[id].note = Some(note);
        let (pipe_note, attack) =
            (PipeNote { id, note, sound, now }, &sound.attacks()[index].attack);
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
        let envelope = Envelope::steady(pipe_note.gain());
        self.voices.start(pipe_note.voice(
            &attack.recording,
            attack.course(loop_index),
            attack.start.into(),
            envelope,
            role,
        ));
    }

    /// Whether a pipe has wind, and a new key-down would be a new stroke to it.
    pub(in crate::engine) fn takes_stroke(&self, id: PipeId, now: &PlayContext) -> bool {
        self.pipe_note(id, now).is_some_and(|pipe_note| {
            pipe_note.is_percussive() && now.seconds_since(pipe_note.note.started) >= BOUNCE_SECONDS
        })
    }

    /// Lets a damper fall on whatever strokes of a pipe still ring.
    pub(in crate::engine) fn damp(&mut self, id: PipeId, now: &PlayContext) {
        self.voices.damp(id, now.frames(DAMPER_SECONDS));
    }

    /// Key-up.
    pub(in crate::engine) fn stop(&mut self, id: PipeId, now: &PlayContext) {
        let Some(pipe_note) = self.pipe_note(id, now) else { return };
        let (sound, note) = (pipe_note.sound, pipe_note.note);
        self.pipes[id] = PipeState { note: None, stopped: Some(now.frame) };
        let held_seconds = now.seconds_since(note.started);
        let release = choice::release(sound, note.attack, 1000.0 * held_seconds, &mut self.random);
        let Some(from) = self.place(id) else {
            // A percussive attack runs on, and its release is a sound of its own.
            if let Some(release) = release {
                let envelope = Envelope::steady(pipe_note.gain() * pipe_note.box_gain());
                let release = &sound.releases()[release].release;
                self.voices.start(pipe_note.release_voice(release, 0.0, envelope));
            }
            return;
        };
        let (attack, pitch_ratio) = (&sound.attacks()[note.attack].attack, pipe_note.pitch_ratio());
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
        let fade = (splice.fade / pipe_note.step(&attack.recording)).round() as u32;
        let braking = (Splice::BRAKING_SHARE * fade as f32) as u32;
        self.voices.let_go_braking(id, fade, splice.brake(sound).map(|gain| (gain, braking)));

        let choice = &sound.releases()[release];
        let gain = pipe_note.gain() * pipe_note.box_gain() * splice.fit.gain;
        let mut envelope = Envelope::rising(gain, fade);
        // A release that the set has for short notes has the right tail as it is.
        let tail = sound.alignment(note.attack, release).tail(
            attack,
            splice.fit,
            held_seconds,
            pitch_ratio,
        );
        if let Some(tail) = tail.filter(|_| choice.max_hold_ms.is_none()) {
            envelope.glide_later(tail.gain / splice.fit.gain, now.frames(tail.seconds.into()));
        }
        let voice = pipe_note.release_voice(&choice.release, splice.fit.offset, envelope);
        let key_up = KeyUp { pipe: id, splice, at: now.frame, pitch_ratio };
        if let Some(voice) = self.voices.start(voice) {
            self.crossfades.add_key_up(
                key_up,
                gain * attack.steady_level(),
                sound,
                voice,
                &self.voices,
            );
        }
    }

    /// Does as much for the spectral crossfades as this span has room for.
    pub(in crate::engine) fn correct_crossfades(&mut self, now: &PlayContext) {
        let (frame, rate, effort) =
            (now.frame, now.rate as f32, now.settings.allowance_percent / 100.0);
        self.crossfades.work(now.organ, &mut self.voices, Now { frame, rate, effort });
    }

    /// Fades out a pipe whose fader is muted, or lets it speak again if it still has wind.
    pub(in crate::engine) fn mute(&mut self, id: PipeId, is_muted: bool, now: &PlayContext) {
        if is_muted {
            self.voices.let_go(id, now.frames(DAMPER_SECONDS));
            self.voices.cut_loose(id, now.frames(DAMPER_SECONDS));
        } else if let Some(pipe_note) = self.pipe_note(id, now).filter(|it| !it.is_percussive()) {
            self.start(id, pipe_note.note.touch, false, now);
        }
    }

    /// Key-up with no release.
    pub(in crate::engine) fn cut(&mut self, id: PipeId, now: &PlayContext) {
        self.pipes[id] = PipeState { note: None, stopped: Some(now.frame) };
        self.voices.let_go(id, now.cut_frames());
    }

    /// The same, but a percussive attack does not run on either.
    pub(in crate::engine) fn choke(&mut self, id: PipeId, now: &PlayContext) {
        if self.pipe_note(id, now).is_some_and(|pipe_note| pipe_note.is_percussive()) {
            self.voices.cut_loose(id, now.cut_frames());
        }
        self.cut(id, now);
    }

    /// Where a pipe's held voice is.
    pub(in crate::engine) fn place(&mut self, id: PipeId) -> Option<Place> {
        let voice = self.voices.held(id)?;
        let Role::Held { loop_index, lapped, .. } = voice.role else { return None };
        Some(Place { loop_index, lapped, position: resample::frames(voice.reader.position) })
    }

    /// Crosses a held pipe, in phase, to its recording for the sampled tremulant's new state.
    /// One that has no such recording plays on.
    pub(in crate::engine) fn change_tremulant(
        &mut self,
        id: PipeId,
        tremulant: bool,
        now: &PlayContext,
    ) {
        let (Some(mut pipe_note), Some(from)) = (self.pipe_note(id, now), self.place(id)) else {
            return;
        };
        let (sound, touch) = (pipe_note.sound, Touch { tremulant, ..pipe_note.note.touch });
        let suits = |index: &usize| sound.attacks()[*index].tremulant != Some(!tremulant);
        let playing = pipe_note.note.attack;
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
        let fit = Fit { gain: 1.0, ..sound.crossover(playing, index).fit(old, from) };
        let position = f64::from(new.sustain().start) + fit.offset;
        let fade = now.frames(fade_seconds(
            old,
            None,
            None,
            f64::INFINITY,
            pipe_note.pitch_ratio(),
            now.settings,
        ));
        pipe_note.note = SpeakingNote { touch, attack: index, ..pipe_note.note };
        self.pipes[id].note = Some(pipe_note.note);
        self.voices.let_go(id, fade);
        let role =
            Role::Held { attack: index, loop_index: 0, lapped: true, random: self.random.fork() };
        let voice = self.voices.start(pipe_note.voice(
            &new.recording,
            new.course(0),
            position,
            Envelope::rising(pipe_note.gain(), fade),
            role,
        ));
        if let Some(voice) = voice.filter(|_| now.settings.release == ReleaseMode::Spectral) {
            let (to, fade) =
                (Destination::Sustain(index), f64::from(fade) * pipe_note.step(&old.recording));
            let passage = Passage { attack: playing, from, to, fit, fade, brake: 1.0 };
            let level = pipe_note.gain() * pipe_note.box_gain() * old.steady_level();
            self.crossfades.add(passage, None, level, sound, voice, &self.voices);
        }
    }

    /// Brings a held pipe to the present tuning and to a voicing.
    pub(in crate::engine) fn revoice(
        &mut self,
        id: PipeId,
        voicing: Voicing,
        trim: Trim,
        now: &PlayContext,
    ) {
        let (Some(mut pipe_note), Some(voice)) = (self.pipe_note(id, now), self.voices.held(id))
        else {
            return;
        };
        let change_db = voicing.gain_db - pipe_note.note.touch.voicing.gain_db;
        pipe_note.note.touch = Touch { voicing, trim, ..pipe_note.note.touch };
        let before = voice.tones.map_or(PLAIN_TONE, |tones| tones[0]);
        voice.tones = Some([before, trim.tone()]).filter(|tones| *tones != [PLAIN_TONE; 2]);
        self.pipes[id].note = Some(pipe_note.note);
        if change_db != 0.0 {
            voice.envelope.glide(gain_of(change_db), now.frames(REVOICE_SECONDS));
        }
        voice.step = pipe_note.step(&voice.recording);
        voice.reader = pipe_note.reader(
            &voice.recording,
            voice.reader.course,
            resample::frames(voice.reader.position),
        );
    }
}
