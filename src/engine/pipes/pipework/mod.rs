//! The pipes: turns the movements of their valves into voices.

mod held;
mod prefetch;
mod release;

use std::sync::Arc;

pub(in crate::engine) use self::prefetch::PREFETCHED_VALVES;
use super::choice;
use super::pipe_note::{PipeNote, PlayContext, SpeakingNote, Touch};
use crate::dsp::resample::Kernel;
use crate::engine::action::overlap::BOUNCE_SECONDS;
use crate::engine::chests::buses::Buses;
use crate::engine::chests::demand::WindDemand;
use crate::engine::spectral::{self, Crossfades, Now};
use crate::engine::voices::{Envelope, VoiceRole, Voices};
use crate::organ::{EnclosureId, Organ, PipeId, Table};
use crate::sample::Place;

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
    pub(in crate::engine) demand: WindDemand,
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
            demand: WindDemand::new(&organ.definition),
            pipes,
            firsts: organ.definition.first_perspectives(),
            detunings: organ.definition.pipes.map(|_| None),
            random: fastrand::Rng::with_seed(0),
        }
    }

    pub(in crate::engine) fn reset(&mut self, rate: f32, seed: u64) {
        self.voices.reset(rate);
        self.crossfades.clear();
        self.demand.clear();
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
        let note = SpeakingNote {
            touch,
            attack: index,
            started: now.frame,
            detune_cents,
            last_wind: None,
        };
        self.pipes[id].note = Some(note);
        let (pipe_note, attack) =
            (PipeNote { id, note, sound, now }, &sound.attacks()[index].attack);
        self.demand.set(id, !pipe_note.is_percussive(), &now.wind.system);
        if already_open && attack.period().is_none() {
            return;
        }
        let loop_index = self.random.usize(..attack.loops().len().max(1));
        let role = match attack.loops() {
            [] => VoiceRole::Struck,
            _ => VoiceRole::Held {
                attack: index,
                loop_index,
                lapped: false,
                random: self.random.fork(),
            },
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

    /// Does as much for the spectral crossfades as this span has room for.
    pub(in crate::engine) fn correct_crossfades(&mut self, now: &PlayContext) {
        let (frame, rate, effort) =
            (now.frame, now.rate as f32, now.settings.allowance_percent / 100.0);
        self.crossfades.work(now.organ, &mut self.voices, Now { frame, rate, effort });
    }

    /// Lets go of a pipe whose fader is muted, or lets it speak again if it still has wind.
    pub(in crate::engine) fn mute(&mut self, id: PipeId, is_muted: bool, now: &PlayContext) {
        if is_muted {
            self.voices.let_go(id, now.frames(DAMPER_SECONDS));
        } else if let Some(pipe_note) = self.pipe_note(id, now).filter(|it| !it.is_percussive()) {
            self.start(id, pipe_note.note.touch, false, now);
        }
    }

    /// Fades out all that no key holds behind a fader that has been muted.
    pub(in crate::engine) fn mute_tails(&mut self, fader: EnclosureId, now: &PlayContext) {
        let organ = &now.organ.definition;
        let is_behind =
            |id| organ.windchests[organ.pipes[id].windchest].enclosures.contains(&fader);
        self.voices.cut_tails(is_behind, now.frames(DAMPER_SECONDS));
    }

    /// Where a pipe's held voice is.
    pub(in crate::engine) fn place(&mut self, id: PipeId) -> Option<Place> {
        self.voices.held(id)?.place()
    }
}
