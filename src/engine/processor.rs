//! The engine as its drivers see it.

use std::sync::Arc;

use super::action::keyboard::{Keyboard, NoteOrigin};
use super::action::overlap::Overlaps;
use super::denormals::flushed;
use super::instrument::ValveMotion;
use super::monitor::Tap;
use super::output::Output;
use super::{Block, Config, Event, Instrument, Room, SPAN, Settings, Trim, Workers, resident};
use crate::organ::PipeId;

/// Turns events into sound.
pub struct Engine {
    config: Config,
    settings: Settings,
    keyboard: Keyboard,
    overlaps: Overlaps,
    current: Option<Box<Instrument>>,
    leaving: Option<Box<Instrument>>,
    workers: Arc<Workers>,
    /// The frames of this block that are in the outputs, and those that have passed since.
    written: usize,
    passed: usize,
    mix: Vec<Block>,
    output: Output,
    tap: Option<Tap>,
    is_live: bool,
}

impl Engine {
    /// An engine that is silent until it is given an instrument.
    pub fn new(config: Config, settings: &Settings) -> Self {
        Self {
            config,
            settings: *settings,
            keyboard: Keyboard::UP,
            overlaps: Overlaps::new(config.rate),
            current: None,
            leaving: None,
            workers: Arc::default(),
            written: 0,
            passed: 0,
            mix: resident::filled([[0.0; SPAN]; 2], config.outputs.max(1)),
            output: Output::new(config, settings),
            tap: None,
            is_live: false,
        }
    }

    /// Plays voices on so many threads, up to 16, the caller's included. The sound is the same with
    /// any number. It is not for the audio thread.
    pub fn set_threads(&mut self, threads: usize) {
        self.workers.hire(threads);
    }

    /// Says whether blocks have deadlines. If so, a voice whose chunk of a streamed set is late fades
    /// out and in again, and workers need the caller's priority. If not, as at first, it waits.
    pub fn set_live(&mut self, is_live: bool) {
        self.is_live = is_live;
        self.workers.set_live(is_live);
        for instrument in self.current.iter_mut().chain(&mut self.leaving) {
            instrument.set_live(is_live);
        }
    }

    /// Takes the sounds of a later stage of the load that is playing. `other` is left to be dropped.
    pub(crate) fn extend(&mut self, other: &mut Instrument) {
        if let Some(playing) = &mut self.current {
            playing.extend(other, &self.settings);
        }
    }

    /// Takes workers that another thread hires.
    pub(crate) fn set_workers(&mut self, workers: Arc<Workers>) {
        self.workers = workers;
    }

    /// Starts to play an instrument, with the keys that are held. The one before it fades out and
    /// then comes back from [`take_retired`](Self::take_retired). If a still earlier one has not been
    /// taken yet, it is returned here.
    #[must_use = "an instrument must be dropped off the audio thread"]
    pub fn install(&mut self, mut instrument: Box<Instrument>) -> Option<Box<Instrument>> {
        instrument.reset(self.config.rate, self.config.seed, &self.settings);
        instrument.set_live(self.is_live);
        let mut old = self.current.replace(instrument);
        if let Some(old) = &mut old {
            old.silence();
        }
        std::mem::replace(&mut self.leaving, old)
    }

    /// The instrument that was replaced, once it has faded out.
    #[must_use = "an instrument must be dropped off the audio thread"]
    pub fn take_retired(&mut self) -> Option<Box<Instrument>> {
        self.leaving.take_if(|old| old.voices() == 0)
    }

    /// Moves into a room that `fetch` may give, unless the last but one still sounds. Returns a room
    /// that has fallen silent, which must be dropped off the audio thread.
    #[must_use]
    pub(crate) fn change_rooms(
        &mut self,
        fetch: impl FnOnce() -> Option<Box<Room>>,
    ) -> Option<Box<Room>> {
        let rooms = &mut self.output.rooms;
        let retired = rooms.take_retired();
        let pushed_out =
            rooms.has_room().then(fetch).flatten().and_then(|room| rooms.install(room));
        retired.or(pushed_out)
    }

    /// The instrument that is playing.
    pub fn instrument(&self) -> Option<&Instrument> {
        self.current.as_deref()
    }

    /// Gives up the instrument, with its registration, for an engine at another rate.
    pub fn into_instrument(self) -> Option<Box<Instrument>> {
        self.current
    }

    /// Sends the output to a display from now on. Like [`detach`](Self::detach), it is not for the
    /// audio thread.
    pub fn attach(&mut self, mut tap: Tap) {
        tap.set_analysis(self.settings.analysis());
        self.tap = Some(tap);
    }

    /// Gives up the display's tap, for an engine at another rate.
    pub fn detach(&mut self) -> Option<Tap> {
        self.tap.take()
    }

    /// Changes the settings. It is cheap when they are the same.
    pub fn set(&mut self, settings: &Settings) {
        if *settings == self.settings {
            return;
        }
        if settings.analysis() != self.settings.analysis() {
            if let Some(tap) = &mut self.tap {
                tap.set_analysis(settings.analysis());
            }
        }
        self.output.set(settings);
        self.settings = *settings;
        if let Some(instrument) = &mut self.current {
            instrument.set(settings, &self.keyboard);
        }
    }

    /// Applies an event before the next frame. To place it inside a block,
    /// [`advance`](Self::advance) to its frame first.
    pub fn handle(&mut self, event: Event) {
        // An event has the voices that it touches play up to its frame.
        flushed(|| self.apply(event));
    }

    fn apply(&mut self, event: Event) {
        match event {
            Event::Note { channel: channel @ 0..16, note: note @ 0..128, velocity: 0 } => {
                let notes = self.overlaps.key_up(channel.into(), note);
                self.move_keys(ValveMotion::Played, |keyboard| {
                    keyboard.lift(channel.into(), notes)
                });
            }
            Event::Note { channel: channel @ 0..16, note: note @ 0..128, velocity } => {
                self.overlaps.key_down(channel.into(), note);
                self.move_keys(ValveMotion::Played, |keyboard| {
                    keyboard.note(channel.into(), note, velocity)
                });
                self.strike(NoteOrigin::Channel(channel.into()), note, velocity);
            }
            Event::Key { manual, note: note @ 0..128, velocity } => {
                self.move_keys(ValveMotion::Played, |keyboard| {
                    keyboard.key(manual, note, velocity)
                });
                self.strike(NoteOrigin::Console(manual), note, velocity);
            }
            Event::Choke { channel: channel @ 0..16, note: note @ 0..128 } => {
                self.overlaps.forget(channel.into(), 1 << note);
                self.move_keys(ValveMotion::Silently, |keyboard| {
                    keyboard.drop_notes(channel.into(), 1 << note)
                });
            }
            Event::Controller { channel: channel @ 0..16, number, value } => {
                self.controller(channel.into(), number, value)
            }
            Event::Panic => {
                self.keyboard = Keyboard::UP;
                self.overlaps.clear();
                self.output.rooms.hush();
                if let Some(instrument) = &mut self.current {
                    instrument.silence();
                }
            }
            _ => {
                if let Some(instrument) = &mut self.current {
                    instrument.register(event);
                }
            }
        }
    }

    /// Revoices one pipe.
    pub(crate) fn trim(&mut self, pipe: PipeId, trim: Trim) {
        if let Some(instrument) = &mut self.current {
            instrument.set_trim(pipe, trim);
        }
    }

    fn move_keys(&mut self, motion: ValveMotion, movement: impl FnOnce(&mut Keyboard)) {
        let Some(instrument) = &mut self.current else { return movement(&mut self.keyboard) };
        // Only the keys move in this way, not the stops that were drawn before them.
        if motion == ValveMotion::Silently {
            instrument.catch_up(&self.keyboard);
        }
        movement(&mut self.keyboard);
        instrument.update(&self.keyboard, motion);
        if !self.keyboard.is_idle() {
            instrument.wake(&self.keyboard);
        }
    }

    fn strike(&mut self, origin: NoteOrigin, note: u8, velocity: u8) {
        if let Some(instrument) = self.current.as_mut().filter(|_| velocity > 0) {
            instrument.strike(&self.keyboard, origin, note, velocity);
        }
    }

    /// Lifts the keys that have waited in vain for a key-up, and returns how many frames can pass
    /// until the next has.
    fn lift_overdue_keys(&mut self) -> usize {
        while let Some((channel, notes)) = self.overlaps.take_overdue() {
            self.move_keys(ValveMotion::Played, |keyboard| keyboard.lift(channel, notes));
        }
        self.overlaps.frames_until_due().unwrap_or(usize::MAX)
    }

    fn controller(&mut self, channel: usize, number: u8, value: u8) {
        if matches!(number, 120 | 123..=127) {
            self.overlaps.forget(channel, u128::MAX);
        }
        match number {
            64 => self
                .move_keys(ValveMotion::Played, |keyboard| keyboard.sustain(channel, value >= 64)),
            // Hosts reset controllers whenever they stop, so the swell boxes stay where they are.
            121 => self.move_keys(ValveMotion::Played, |keyboard| keyboard.sustain(channel, false)),
            123..=127 => {
                self.move_keys(ValveMotion::Played, |keyboard| keyboard.lift(channel, u128::MAX))
            }
            120 => self.move_keys(ValveMotion::Silently, |keyboard| {
                keyboard.drop_notes(channel, u128::MAX)
            }),
            _ => {}
        }
        let Some(instrument) = &mut self.current else { return };
        let manual =
            self.settings.channels.manual(channel, instrument.organ().definition.manuals.len());
        match number {
            11 => instrument.set_swell_of(manual, f32::from(value) / 127.0),
            120 if self.keyboard.is_idle() => {
                instrument.silence();
                self.output.rooms.hush();
            }
            120 => instrument.cut_tails(manual),
            _ => {}
        }
    }

    /// Overwrites the left and right channel of each output, which all have one length.
    pub fn process(&mut self, outputs: &mut [[&mut [f32]; 2]]) {
        self.advance(outputs, usize::MAX);
        flushed(|| self.write(outputs));
        self.written = 0;
    }

    /// Runs up to a frame of a block that [`process`](Self::process) is to complete, with the same
    /// outputs. An event at that frame then costs only the voices that it touches, whereas a block
    /// that is processed in two parts costs all voices twice. A new gain or resynthesis may apply up
    /// to a span early.
    pub fn advance(&mut self, outputs: &mut [[&mut [f32]; 2]], frame: usize) {
        let end =
            outputs.iter().flatten().map(|channel| channel.len()).min().unwrap_or(0).min(frame);
        flushed(|| {
            while let wanted @ 1.. = end.saturating_sub(self.written + self.passed) {
                if self.pass(wanted) {
                    self.write(outputs);
                }
            }
        });
    }

    /// Lets as many of `wanted` frames pass as can before something is due. Returns whether they
    /// must be written before any more pass.
    fn pass(&mut self, wanted: usize) -> bool {
        let watched = self.tap.as_ref().is_some_and(Tap::is_watched);
        if let Some(instrument) = &mut self.current {
            instrument.watch(watched);
        }
        let mut frames = wanted.min(SPAN - self.passed).min(self.lift_overdue_keys());
        for (slot, keyboard) in
            [(&mut self.current, &self.keyboard), (&mut self.leaving, &Keyboard::UP)]
        {
            frames =
                slot.as_mut().map_or(frames, |instrument| instrument.prepare(keyboard).min(frames));
        }
        self.overlaps.advance(frames);
        self.passed += frames;
        let instruments = self.current.iter_mut().chain(&mut self.leaving);
        instruments.fold(self.passed == SPAN, |is_due, instrument| instrument.pass(frames) | is_due)
    }

    /// Puts the sound of the frames that have passed into the outputs.
    fn write(&mut self, outputs: &mut [[&mut [f32]; 2]]) {
        let frames @ 1.. = std::mem::take(&mut self.passed) else { return };
        self.render(frames);
        for (index, output) in outputs.iter_mut().enumerate() {
            for (side, channel) in output.iter_mut().enumerate() {
                let mixed = self.mix.get(index).map_or(&[0.0; SPAN], |block| &block[side]);
                channel[self.written..][..frames].copy_from_slice(&mixed[..frames]);
            }
        }
        self.written += frames;
    }

    fn render(&mut self, frames: usize) {
        for channel in self.mix.iter_mut().flatten() {
            channel[..frames].fill(0.0);
        }
        for instrument in self.current.iter_mut().chain(&mut self.leaving) {
            instrument.render(&self.workers, &mut self.mix, frames);
        }
        self.output.process(&mut self.mix, frames);
        self.show(frames);
    }

    /// Feeds the display the sum of the outputs.
    fn show(&mut self, frames: usize) {
        let Some(tap) = &mut self.tap else { return };
        let mut sum = [[0.0; SPAN]; 2];
        for block in self.mix.iter().filter(|_| tap.is_watched()) {
            for (sum, sample) in sum.as_flattened_mut().iter_mut().zip(block.as_flattened()) {
                *sum += sample;
            }
        }
        tap.feed(&sum[0][..frames], &sum[1][..frames], self.config.rate);
        if let Some(instrument) = self.current.as_mut().filter(|_| tap.is_watched()) {
            instrument.report(tap, self.settings.latency());
        }
    }

    /// Silences everything at once, lets go of all keys, and starts time and the random choices
    /// anew. Registration, swell and settings stay, and the settings apply without a glide.
    pub fn reset(&mut self) {
        self.keyboard = Keyboard::UP;
        (self.written, self.passed) = (0, 0);
        self.overlaps.clear();
        self.output.reset();
        for instrument in self.current.iter_mut().chain(&mut self.leaving) {
            instrument.reset(self.config.rate, self.config.seed, &self.settings);
        }
        if let Some(old) = &mut self.leaving {
            old.silence();
        }
    }

    /// How many recordings are sounding. A pipe has two while it crosses into its release.
    pub fn voices(&self) -> usize {
        self.current.iter().chain(&self.leaving).map(|instrument| instrument.voices()).sum()
    }

    /// Whether anything sounds that will end by itself, unlike a held key or a blower.
    pub fn is_ringing(&self) -> bool {
        self.current.iter().chain(&self.leaving).any(|instrument| instrument.is_ringing())
            || self.voices() == 0 && self.output.rooms.is_ringing()
    }

    /// How many samples it has replaced with silence, because they were no numbers or out of all
    /// range. Whoever drives the engine should tell the user when this grows.
    pub fn silenced_samples(&self) -> u64 {
        self.output.silenced_samples
    }

    /// Frames from an event to its sound.
    pub fn latency(&self) -> usize {
        self.settings.latency()
    }

    pub(crate) fn room_frames(&self) -> usize {
        self.output.rooms.frames()
    }

    /// The most frames that sound goes on after the last key is up, endless noises aside.
    pub fn tail(&self) -> usize {
        self.instrument().map_or(0, Instrument::tail_frames) + self.room_frames()
    }
}
