//! The ways in which a pipe falls silent: into its release, or without one.

use super::{PipeState, Pipework};
use crate::engine::key_up::KeyUp;
use crate::engine::key_up::splice::{Splice, fade_seconds};
use crate::engine::pipes::choice;
use crate::engine::pipes::pipe_note::{PipeNote, PlayContext};
use crate::engine::voices::Envelope;
use crate::organ::PipeId;

/// A release keeps the pitch that the wind gave its pipe, in steps of this. Finer ones would give the tails so
/// many speeds that few could be summed.
const KEPT_PITCH_CENTS: f64 = 4.0;

impl Pipework {
    /// Key-up.
    pub(in crate::engine) fn stop(&mut self, id: PipeId, now: &PlayContext) {
        let Some(mut pipe_note) = self.pipe_note(id, now) else { return };
        self.leave_wind(&mut pipe_note);
        let (sound, note) = (pipe_note.sound, pipe_note.note);
        self.close(id, now);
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

    fn close(&mut self, id: PipeId, now: &PlayContext) {
        self.pipes[id] = PipeState { note: None, stopped: Some(now.frame) };
        self.demand.set(id, false, &now.wind.system);
    }

    /// Keeps a pipe near the pitch that its wind gives it now, so that sustain and release stay in phase.
    fn leave_wind(&mut self, pipe_note: &mut PipeNote) {
        let (wind, id) = (pipe_note.now.wind, pipe_note.id);
        let Some(bend) = pipe_note.wind() else {
            return;
        };
        let [level, _] = wind.pressures[bend.supply].gains[1];
        let octaves = KEPT_PITCH_CENTS / 1200.0;
        let pitch = ((wind.pitch(bend).log2() / octaves).round() * octaves).exp2();
        pipe_note.note.last_wind = Some((pitch, level));
        if let Some(voice) = self.voices.held(id) {
            voice.wind = None;
            voice.step = pipe_note.step(&voice.recording);
            voice.reader.bend(voice.step * pipe_note.bend());
        }
    }

    /// Key-up with no release.
    pub(in crate::engine) fn cut(&mut self, id: PipeId, now: &PlayContext) {
        self.close(id, now);
        self.voices.let_go(id, now.cut_frames());
    }

    /// The same, but a percussive attack does not run on either.
    pub(in crate::engine) fn choke(&mut self, id: PipeId, now: &PlayContext) {
        if self.pipe_note(id, now).is_some_and(|pipe_note| pipe_note.is_percussive()) {
            self.voices.cut_loose(id, now.cut_frames());
        }
        self.cut(id, now);
    }
}
