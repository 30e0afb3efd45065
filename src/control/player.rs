//! The audio thread's end of a session: it owns the engine and keeps it in line with the
//! parameters and the console.
//!
//! Apart from [`Player::activate`] and dropping, nothing here allocates, frees or locks.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed};
use std::time::Instant;

use super::link::{AudioLink, Ends, Retired};
use super::{Console, Fault};
use crate::engine::monitor::Tap;
use crate::engine::resident::Exclusive;
use crate::engine::{Config, Engine, Event, Reverb, Settings, Temperament};

/// The time over which the audio load is averaged.
const LOAD_SECONDS: f32 = 0.5;
const SWELL_CONTROLLER: u8 = 11;
const SUSTAIN_CONTROLLER: u8 = 64;

/// What a host sends.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Input {
    /// A MIDI channel message, which MIDI learn hears first.
    Midi([u8; 3]),
    /// A key that stops without its release: the channel from 0, and the note.
    Choke(u8, u8),
}

/// Plays a session.
pub struct Player {
    link: Arc<AudioLink>,
    ends: Exclusive<Ends>,
    engine: Engine,
    config: Config,
    console: Option<Arc<Console>>,
    /// The count of changes that the engine has followed.
    followed: Option<u64>,
    /// Whether the project's own organ is still to come. Automation is meant for it, and waits.
    is_awaiting: bool,
    is_live: bool,
    /// The count of changes to the pipes' voicing that the engine has followed.
    trims: Option<u64>,
}

impl Player {
    /// The most stereo outputs.
    pub const MAX_OUTPUTS: usize = 8;

    pub(super) fn new(link: Arc<AudioLink>, ends: Ends, tap: Tap) -> Self {
        let config = Config { rate: 48_000.0, outputs: 1, seed: 0 };
        let mut engine = Engine::new(config, &Settings::default());
        engine.attach(tap);
        engine.set_workers(Arc::clone(&link.crew));
        engine.set_live(true);
        let ends = Exclusive::new(ends);
        Self {
            link,
            ends,
            engine,
            config,
            console: None,
            followed: None,
            is_awaiting: true,
            is_live: true,
            trims: None,
        }
    }

    /// Starts from silence at a new rate or with other outputs. The organ is not loaded again.
    /// Until the first call it plays stereo at 48 kHz. [`Session::wait`](super::Session::wait) then
    /// waits for its room.
    pub fn activate(&mut self, config: Config) {
        // The loader builds the room.
        let mut settings = self.settings();
        settings.reverb = Reverb::Off;
        let new = Engine::new(config, &settings);
        self.link.rooms.start_anew(config.rate);
        let mut old = std::mem::replace(&mut self.engine, new);
        self.link.hire();
        self.engine.set_workers(Arc::clone(&self.link.crew));
        self.engine.set_live(self.is_live);
        if let Some(tap) = old.detach() {
            self.engine.attach(tap);
        }
        if let Some(instrument) = old.into_instrument() {
            drop(self.engine.install(instrument));
        }
        (self.config, self.followed) = (config, None);
        self.reset();
    }

    /// Gives each microphone perspective an output, or else each division. Call it before
    /// [`activate`](Self::activate); it is not for the audio thread.
    pub(crate) fn route_by_perspective(&mut self, is_by_perspective: bool) {
        if self.link.is_by_perspective.swap(is_by_perspective, Relaxed) != is_by_perspective {
            self.link.sweep();
            self.catch_up();
            self.console.as_ref().map(|it| self.engine.install(it.instrument(is_by_perspective)));
            self.trims = None;
        }
    }

    /// Says whether the host renders with no deadline, so that voices may wait for the disk.
    pub fn set_offline(&mut self, is_offline: bool) {
        self.is_live = !is_offline;
        self.engine.set_live(self.is_live);
    }

    /// Silences everything at once and lets go of all keys. The registration stays.
    pub fn reset(&mut self) {
        while self.ends.get().keys.pop().is_ok() {}
        self.catch_up();
        self.engine.reset();
    }

    pub(crate) fn rate(&self) -> f32 {
        self.config.rate
    }

    /// The engine, for its latency, tail and voices.
    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    /// Overwrites the left and right channel of each output, which all have one length. Each input
    /// comes with its frame in the block, in order.
    pub fn process(
        &mut self,
        outputs: &mut [[&mut [f32]; 2]],
        inputs: impl IntoIterator<Item = (usize, Input)>,
    ) {
        let started = Instant::now();
        let total = outputs.iter().flatten().map(|channel| channel.len()).min().unwrap_or(0);
        let count = outputs.len().min(Self::MAX_OUTPUTS);
        let silenced = self.engine.silenced_samples();
        self.catch_up();
        let (is_key_lost, keys) =
            (self.link.is_key_lost.swap(false, Acquire), &mut self.ends.get().keys);
        let moves = (0..keys.slots()).filter_map(|_| keys.pop().ok());
        moves
            .chain(is_key_lost.then_some(Event::Panic))
            .for_each(|event| self.engine.handle(event));
        let outputs = &mut outputs[..count];
        for (frame, input) in inputs {
            self.engine.advance(outputs, frame);
            self.take(input);
        }
        self.engine.process(outputs);
        if self.engine.silenced_samples() != silenced {
            self.link.faults.note(Fault::Samples, &self.link.changes);
        }
        self.link.blocks.fetch_add(1, Relaxed);
        self.measure(started, total);
    }

    fn take(&mut self, input: Input) {
        let event = match input {
            Input::Choke(channel, note) => Some(Event::Choke { channel, note }),
            Input::Midi(message) if self.console.as_ref().is_some_and(|it| it.hear(message)) => {
                // The pedal may have been down when it was learned, and would never come up.
                if let [0xB0..=0xBF, SUSTAIN_CONTROLLER, ..64] = message {
                    Event::from_midi(message).inspect(|&lift| self.engine.handle(lift));
                }
                None
            }
            Input::Midi(message) => Event::from_midi(message),
        };
        match (event, &self.console) {
            (
                Some(Event::Controller { channel, number: SWELL_CONTROLLER, value }),
                Some(console),
            ) => {
                let manuals = &console.organ().definition.manuals;
                let manual = manuals.get(console.channels().manual(channel.into(), manuals.len()));
                for &id in manual.iter().flat_map(|manual| &manual.enclosures) {
                    let before = self.link.changes.count();
                    console.set_swell(id, f32::from(value) / 127.0);
                    self.engine.handle(Event::Swell(id, console.swell(id)));
                    // If that was the only change, there is no need to look at every control.
                    if self.followed == Some(before) {
                        self.followed = Some(before + 1);
                    }
                }
            }
            (Some(event), _) => return self.engine.handle(event),
            (None, _) => {}
        }
        self.follow();
    }

    /// Takes a new organ, gives back an old one, and follows any change.
    fn catch_up(&mut self) {
        let retired = &mut self.ends.get().retired;
        // Only this thread fills the queue, so the room cannot shrink and no push frees anything.
        if retired.slots() >= 3 {
            self.engine
                .change_rooms(|| self.link.rooms.take())
                .map(|it| retired.push(Retired::Room(it)));
            self.engine.take_retired().map(|faded| retired.push(Retired::Faded(faded)));
            // In this order: once the organ is no longer awaited, it has been sent.
            let is_awaiting = self.link.awaited.load(Acquire);
            if std::mem::replace(&mut self.is_awaiting, is_awaiting) != is_awaiting {
                self.followed = None;
            }
            if let Some(mut parcel) = self.link.arrival.take() {
                let load = |console: &Option<Arc<Console>>| console.as_ref().map(|it| it.load);
                match parcel.instrument.take() {
                    Some(mut more) if load(&parcel.console) == load(&self.console) => {
                        self.engine.extend(&mut more);
                        parcel.instrument = Some(more);
                    }
                    other => parcel.instrument = other.and_then(|it| self.engine.install(it)),
                }
                std::mem::swap(&mut parcel.console, &mut self.console);
                drop(retired.push(Retired::Replaced(parcel)));
                (self.followed, self.trims) = (None, None);
            }
        }
        self.follow();
    }

    fn settings(&self) -> Settings {
        let mut settings = self.link.parameters.settings();
        if let Temperament::Custom(cents) = &mut settings.temperament {
            *cents = self.link.scale.each_ref().map(|note| note.load(Relaxed));
        }
        settings.channels = self.console.as_ref().map(|it| it.channels()).unwrap_or_default();
        settings
    }

    /// Carries out automation, and brings the engine into line with parameters and console.
    fn follow(&mut self) {
        let count = self.link.changes.count();
        if self.followed.replace(count) == Some(count) {
            return;
        }
        self.engine.set(&self.settings());
        let Some(console) = &self.console else { return };
        if !self.is_awaiting && !self.link.awaited.load(Acquire) {
            self.link.automate(Some(console));
        }
        console.drive(&mut self.engine, &mut self.trims);
    }

    /// The clock serves only the display.
    fn measure(&self, started: Instant, frames: usize) {
        let seconds = frames as f32 / self.config.rate;
        let before = self.link.audio_load.load(Relaxed) * LOAD_SECONDS;
        let load = (before + started.elapsed().as_secs_f32()) / (LOAD_SECONDS + seconds);
        self.link.audio_load.store(load, Relaxed);
    }
}
