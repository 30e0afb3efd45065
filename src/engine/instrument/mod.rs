//! An organ being played: its action, wind and pipework, and the order in which they act.

use std::sync::Arc;

use super::action::keyboard::Keyboard;
use super::action::linkage::{Linkage, Valve};
use super::action::tracker::Tracker;
use super::chests::buses::Buses;
use super::chests::swell_tremulant::Windchests;
use super::chests::wind::Wind;
use super::pipes::pipe_note::PlayContext;
use super::pipes::pipework::Pipework;
use super::pipes::tail::longest_tail_seconds;
use super::{Block, Routing, SPAN, Settings, Trim, Voicing, Workers, resident};
use crate::dsp::resample::{FilterBank, Kernel};
use crate::organ::{
    ControlId, EnclosureId, Organ, PipeId, Pitch, StatedWind, StopId, Table, WindSystem,
    WindchestId,
};

/// How the valves move in one update.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ValveMotion {
    /// As under the organist's hands.
    Played,
    /// At once, without releases and without the noises of the action.
    Silently,
}

/// What an [`Organ`] does not say of how it is to be played.
#[derive(Default)]
pub(crate) struct InstrumentDetails<'a> {
    /// The output of each pipe, if that is not the one of its division.
    pub outputs: Option<&'a Table<PipeId, usize>>,
    /// The faders of the perspectives that can have outputs.
    pub perspectives: &'a [EnclosureId],
    /// What its set says of its wind.
    pub wind: Option<&'a Table<PipeId, StatedWind>>,
}

/// An organ with all the state that playing it needs. It is built and dropped off the audio
/// thread, and serves at any rate.
pub struct Instrument {
    organ: Arc<Organ>,
    linkage: Linkage,
    tracker: Tracker,
    /// The movements of one update, at most one a pipe.
    valves: Vec<(PipeId, Valve)>,
    pipework: Pipework,
    chests: Windchests,
    wind: Wind,
    buses: Buses,
    voicings: Table<ControlId, Voicing>,
    trims: Table<PipeId, Trim>,
    damped: Table<ControlId, bool>,
    muted: Table<EnclosureId, bool>,
    /// The speaking stops that have pipes without a loop.
    percussive_stops: Vec<StopId>,
    control_of_stop: Table<StopId, Option<ControlId>>,
    /// The control whose voicing each pipe took when it last opened.
    voiced_by: Table<PipeId, Option<ControlId>>,
    pipes_on: Table<WindchestId, Vec<PipeId>>,
    sampled_tremulants: Table<WindchestId, bool>,
    /// Whether controls have moved that the pipes do not know of yet. A piston is many such moves,
    /// and the registrations between them must not sound.
    registration_changed: bool,
    voicing_changed: bool,
    longest_tail_seconds: f64,
    own_pitch: Pitch,
    /// Their pitch is a ratio to 440 Hz.
    settings: Settings,
    rate: f32,
    frame: u64,
}

/// The moment as the pipework sees it; a macro, so that it borrows only these fields.
macro_rules! context {
    ($instrument:ident) => {
        &PlayContext {
            organ: &$instrument.organ,
            settings: &$instrument.settings,
            chests: &$instrument.chests,
            wind: &$instrument.wind,
            buses: &$instrument.buses,
            rate: $instrument.rate.into(),
            frame: $instrument.frame,
        }
    };
}

mod registration;
mod status;
mod valves;

impl Instrument {
    /// Prepares an organ with these controls engaged and its swell boxes open.
    pub fn new(organ: Arc<Organ>, registration: &Table<ControlId, bool>) -> Box<Self> {
        Self::with_kernel(organ, registration, Kernel::fastest())
    }

    /// The same, with a choice of resampling kernel.
    pub fn with_kernel(
        organ: Arc<Organ>,
        registration: &Table<ControlId, bool>,
        kernel: Kernel,
    ) -> Box<Self> {
        Self::with_details(organ, registration, kernel, InstrumentDetails::default())
    }

    pub(crate) fn with_details(
        organ: Arc<Organ>,
        registration: &Table<ControlId, bool>,
        kernel: Kernel,
        details: InstrumentDetails,
    ) -> Box<Self> {
        // The audio thread must never be the first to ask for the filters.
        FilterBank::shared();
        let definition = &organ.definition;
        let mut control_of_stop = definition.stops.map(|_| None);
        for (id, control) in definition.controls.entries() {
            for &stop in &control.stops {
                control_of_stop[stop] = Some(id);
            }
        }
        let wind = Wind::new(WindSystem::of(&organ, details.wind.unwrap_or(&Table::default())));
        let (buses, mut pipes_on) = (
            Buses::new(definition, details.outputs, details.perspectives, &wind.system),
            definition.windchests.map(|_| Vec::new()),
        );
        for (id, pipe) in definition.pipes.entries() {
            pipes_on[pipe.windchest].push(id);
        }
        Box::new(Self {
            linkage: Linkage::new(definition, registration),
            tracker: Tracker::new(definition),
            valves: resident::room(definition.pipes.len()),
            pipework: Pipework::new(&organ, &buses, kernel),
            chests: Windchests::new(definition),
            wind,
            buses,
            pipes_on,
            voicings: definition.controls.map(|_| Voicing::default()),
            trims: definition.pipes.map(|_| Trim::default()),
            muted: definition.enclosures.map(|_| false),
            damped: definition.controls.map(|_| false),
            percussive_stops: percussive_stops(&organ),
            control_of_stop,
            voiced_by: definition.pipes.map(|_| None),
            sampled_tremulants: definition.windchests.map(|_| false),
            registration_changed: true,
            voicing_changed: false,
            longest_tail_seconds: longest_tail_seconds(&organ),
            own_pitch: organ.pitch().unwrap_or(Pitch::STANDARD),
            settings: Settings::default(),
            rate: 48_000.0,
            frame: 0,
            organ,
        })
    }

    pub(super) fn set_live(&mut self, is_live: bool) {
        self.pipework.voices.set_waits(!is_live);
    }

    pub(super) fn route(&mut self, routing: Routing) {
        self.buses.route(routing, self.frame == 0);
    }

    /// Takes the sounds of a later stage of the same load, and plays on. The other is left to be dropped.
    pub(super) fn extend(&mut self, other: &mut Self, settings: &Settings) {
        std::mem::swap(&mut self.organ, &mut other.organ);
        std::mem::swap(&mut self.percussive_stops, &mut other.percussive_stops);
        std::mem::swap(&mut self.wind.system, &mut other.wind.system);
        self.pipework.voices.swap_organs(&mut other.pipework.voices);
        (self.longest_tail_seconds, self.own_pitch) = (other.longest_tail_seconds, other.own_pitch);
        self.settings = settings.as_ratio(self.own_pitch);
    }

    /// Starts anew from silence.
    pub(super) fn reset(&mut self, rate: f32, seed: u64, settings: &Settings) {
        (self.rate, self.frame, self.settings) = (rate, 0, settings.as_ratio(self.own_pitch));
        self.linkage.reset();
        self.tracker.clear();
        self.pipework.reset(rate, seed);
        self.chests.reset(&self.organ.definition);
        self.wind.reset(rate, settings);
        self.buses.reset();
        self.registration_changed = true;
    }

    pub(super) fn set(&mut self, settings: &Settings, keyboard: &Keyboard) {
        let settings = settings.as_ratio(self.own_pitch);
        let old = std::mem::replace(&mut self.settings, settings);
        self.voicing_changed |=
            (old.temperament, old.pitch_hz) != (settings.temperament, settings.pitch_hz);
        let had_wind = self.wind.is_on();
        self.wind.set(&settings);
        self.voicing_changed |= self.wind.is_on() && !had_wind;
        if self.frame == 0 {
            self.wind.reset(self.rate, &settings);
            self.registration_changed = true;
        } else if old.noises != settings.noises {
            self.update(keyboard, ValveMotion::Silently);
        } else if (old.transpose, old.channels) != (settings.transpose, settings.channels) {
            self.update(keyboard, ValveMotion::Played);
        }
    }

    /// Does all that is due at this frame, and returns how many frames can pass until more is.
    pub(super) fn prepare(&mut self, keyboard: &Keyboard) -> usize {
        self.catch_up(keyboard);
        while let Some((pipe, valve)) = self.tracker.take_due(self.frame) {
            self.move_valve(pipe, valve, ValveMotion::Played);
        }
        let offset = self.frame as usize % SPAN;
        if offset == 0 {
            if std::mem::take(&mut self.voicing_changed) {
                for pipe in self.organ.definition.pipes.ids() {
                    let (voicing, trim) = self.voicing_of(pipe);
                    self.pipework.revoice(pipe, voicing, trim, context!(self));
                }
            }
            self.chests.advance(&self.organ.definition, self.linkage.switches(), self.rate);
            self.wind.advance(&self.pipework.demand);
            let polyphony = self.settings.polyphony.max(1) as usize;
            self.buses.begin_span(self.rate);
            self.pipework.voices.begin_span(&self.chests, &self.wind, &self.buses, polyphony);
        }
        self.pipework.correct_crossfades(context!(self));
        let until_due = self.tracker.next_due().map_or(u64::MAX, |due| due - self.frame);
        until_due.min((SPAN - offset) as u64) as usize
    }

    /// Lets frames pass: at least one, and no more than `prepare` allowed. Returns whether they end
    /// a span, and so must be rendered before anything else happens.
    pub(super) fn pass(&mut self, frames: usize) -> bool {
        self.pipework.voices.pass(frames);
        self.frame += frames as u64;
        self.frame.is_multiple_of(SPAN as u64)
    }

    /// Adds the frames that have passed to the outputs, where they end at `end`.
    pub(super) fn render(&mut self, workers: &Workers, outputs: &mut [Block], end: usize) {
        let (frames, sums) = self.pipework.voices.play(workers);
        self.buses.drain(frames, sums, self.rate, outputs, end);
    }
}

fn percussive_stops(organ: &Organ) -> Vec<StopId> {
    let is_percussive = |pipe| {
        let sound = organ.sounds.get(pipe).and_then(Option::as_ref);
        sound.is_some_and(|it| it.attacks().iter().any(|choice| choice.attack.loops().is_empty()))
    };
    let speaking = organ.definition.stops.entries().filter(|(_, stop)| !stop.is_noise);
    speaking.filter(|(_, stop)| stop.pipes().any(is_percussive)).map(|(id, _)| id).collect()
}
