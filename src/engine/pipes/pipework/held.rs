//! What can change while a pipe is held: its sampled tremulant, its tuning and its voicing.

use super::Pipework;
use crate::dsp::{gain_of, resample};
use crate::engine::chests::tone::PLAIN_TONE;
use crate::engine::key_up::splice::fade_seconds;
use crate::engine::pipes::choice;
use crate::engine::pipes::pipe_note::{PlayContext, SpeakingNote, Touch};
use crate::engine::spectral::{Destination, Passage};
use crate::engine::voices::{Envelope, VoiceRole};
use crate::engine::{ReleaseMode, Trim, Voicing};
use crate::organ::PipeId;
use crate::sample::Fit;

/// The time over which a held pipe takes a new level.
const REVOICE_SECONDS: f64 = 0.02;

impl Pipework {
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
        let role = VoiceRole::Held {
            attack: index,
            loop_index: 0,
            lapped: true,
            random: self.random.fork(),
        };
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

    /// Brings a held pipe to the present tuning and wind, and to a voicing.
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
        voice.wind = pipe_note.wind();
        voice.bus = now.buses.live(id, voice.wind.is_some());
        voice.step = pipe_note.step(&voice.recording);
        voice.reader = pipe_note.reader(
            &voice.recording,
            voice.reader.course,
            resample::frames(voice.reader.position),
        );
    }
}
