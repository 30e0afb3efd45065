//! The audio thread's end of a session: it owns the engine and keeps it in line with the
//! parameters and the console.
//!
//! Apart from [`Player::activate`] and dropping, nothing here allocates, frees or locks.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed};
use std::time::Instant;

use super::faults::Fault;
use super::link::{AudioLink, QueueEnds, Retired};
use crate::control::console::Console;
use crate::control::midi::{ConsoleInput, Input, LampMessage, MidiRouter, MidiWiring};
use crate::engine::monitor::Tap;
use crate::engine::resident::Exclusive;
use crate::engine::{Config, Engine, Event, Reverb, Settings, Temperament};

/// The time over which the audio load is averaged.
const LOAD_SECONDS: f32 = 0.5;

/// Plays a session.
pub struct Player {
    link: Arc<AudioLink>,
    ends: Exclusive<QueueEnds>,
    engine: Engine,
    router: MidiRouter,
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

    pub(in crate::control) fn new(
        link: Arc<AudioLink>,
        ends: QueueEnds,
        router: MidiRouter,
        tap: Tap,
    ) -> Self {
        let config = Config { rate: 48_000.0, outputs: 1, seed: 0 };
        let mut engine = Engine::new(config, &Settings::default());
        engine.attach(tap);
        engine.set_workers(Arc::clone(&link.workers));
        engine.set_live(true);
        let ends = Exclusive::new(ends);
        Self {
            link,
            ends,
            engine,
            router,
            config,
            console: None,
            followed: None,
            is_awaiting: true,
            is_live: true,
            trims: None,
        }
    }

    /// Starts from silence at a new rate or with other outputs. The organ is not loaded again.
    /// Until the first call it plays stereo at 48 kHz. [`Session::wait`](crate::control::Session::wait) then
    /// waits for its room.
    pub fn activate(&mut self, config: Config) {
        // The loader builds the room.
        let mut settings = self.settings();
        settings.reverb = Reverb::Off;
        let new = Engine::new(config, &settings);
        self.link.rooms.start_anew(config.rate);
        let mut old = std::mem::replace(&mut self.engine, new);
        self.link.hire();
        self.engine.set_workers(Arc::clone(&self.link.workers));
        self.engine.set_live(self.is_live);
        if let Some(tap) = old.detach() {
            self.engine.attach(tap);
        }
        if let Some(instrument) = old.into_instrument() {
            drop(self.engine.install(instrument));
        }
        self.router.set_rate(config.rate);
        (self.config, self.followed) = (config, None);
        self.reset();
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
        self.router.forget_keys();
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
        self.exchange(outputs, inputs.into_iter().map(|(frame, it)| (frame, it.into())), |_| {});
    }

    /// The same with any input of any device. It passes what is due to the console's lamps to `send`, in order.
    pub fn exchange(
        &mut self,
        outputs: &mut [[&mut [f32]; 2]],
        inputs: impl IntoIterator<Item = (usize, ConsoleInput)>,
        mut send: impl FnMut(LampMessage),
    ) {
        let started = Instant::now();
        let total = outputs.iter().flatten().map(|channel| channel.len()).min().unwrap_or(0);
        let count = outputs.len().min(Self::MAX_OUTPUTS);
        let silenced = self.engine.silenced_samples();
        self.catch_up();
        let (is_key_lost, keys) =
            (self.link.is_key_lost.swap(false, Acquire), &mut self.ends.get().keys);
        let moves = (0..keys.slots()).filter_map(|_| keys.pop().ok());
        for event in moves.chain(is_key_lost.then_some(Event::Panic)) {
            self.engine.handle(event);
            if event == Event::Panic {
                self.router.forget_keys();
            }
        }
        // Neither is the last reference.
        let (link, console) = (Arc::clone(&self.link), self.console.clone());
        let wiring = MidiWiring::new(&link.midi, console.as_deref());
        let outputs = &mut outputs[..count];
        for (frame, input) in inputs {
            self.engine.advance(outputs, frame);
            self.router.advance(frame.min(total), &wiring, &mut send);
            self.take(input, &wiring);
        }
        self.router.advance(total, &wiring, &mut send);
        self.router.end_block(&link.midi);
        self.engine.process(outputs);
        if self.engine.silenced_samples() != silenced {
            self.link.faults.note(Fault::Samples, &self.link.changes);
        }
        self.link.blocks.fetch_add(1, Relaxed);
        self.measure(started, total);
    }

    fn take(&mut self, input: ConsoleInput, wiring: &MidiWiring) {
        let (before, mut swells) = (self.link.changes.count(), 0);
        self.router.take(input, wiring, &mut |event| {
            swells += u64::from(matches!(event, Event::Swell(..)));
            self.engine.handle_routed(event);
        });
        // If the swell pedals were the only change, there is no need to look at every control.
        if self.followed == Some(before) {
            self.followed = Some(before + swells);
        }
        self.follow();
    }

    /// Takes a new organ, gives back an old one, and follows any change.
    fn catch_up(&mut self) {
        let retired = &mut self.ends.get().retired;
        // Only this thread fills the queue, so the room cannot shrink and no push frees anything.
        if retired.slots() >= 3 {
            if let Some(room) = self.engine.change_rooms(|| self.link.rooms.take()) {
                drop(retired.push(Retired::Room(room)));
            }
            if let Some(faded) = self.engine.take_retired() {
                drop(retired.push(Retired::Faded(faded)));
            }
            // In this order: once the organ is no longer awaited, it has been sent.
            let is_awaiting = self.link.awaited.load(Acquire);
            if std::mem::replace(&mut self.is_awaiting, is_awaiting) != is_awaiting {
                self.followed = None;
            }
            if let Some(mut handover) = self.link.arrival.take() {
                let load = |console: &Option<Arc<Console>>| console.as_ref().map(|it| it.load);
                match handover.instrument.take() {
                    Some(mut more) if load(&handover.console) == load(&self.console) => {
                        self.engine.extend(&mut more);
                        handover.instrument = Some(more);
                    }
                    other => handover.instrument = other.and_then(|it| self.engine.install(it)),
                }
                std::mem::swap(&mut handover.console, &mut self.console);
                drop(retired.push(Retired::Replaced(handover)));
                (self.followed, self.trims) = (None, None);
            }
        }
        self.follow();
    }

    fn settings(&self) -> Settings {
        let mut settings = self.link.parameters.sound.settings();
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
        self.engine.route(self.link.routing());
        let Some(console) = &self.console else { return };
        if !self.is_awaiting && !self.link.awaited.load(Acquire) {
            self.link.parameters.automate(console);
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
