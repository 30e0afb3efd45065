//! The engine as its drivers see it.

mod blocks;
mod events;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::action::keyboard::Keyboard;
use super::action::overlap::Overlaps;
use super::monitor::Tap;
use super::output::Output;
use super::{
    Block, Config, Instrument, Room, Routing, SPAN, Settings, TremulantVoicing, Trim, Workers,
    resident,
};
use crate::organ::{PipeId, TremulantId};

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
    routing: Routing,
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
            routing: Routing::Divisions,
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

    /// Says what the outputs carry: at first, the divisions.
    pub(crate) fn route(&mut self, routing: Routing) {
        self.routing = routing;
        if let Some(instrument) = &mut self.current {
            instrument.route(routing);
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
        instrument.route(self.routing);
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
        if settings.analysis() != self.settings.analysis()
            && let Some(tap) = &mut self.tap
        {
            tap.set_analysis(settings.analysis());
        }
        self.output.set(settings);
        self.settings = *settings;
        if let Some(instrument) = &mut self.current {
            instrument.set(settings, &self.keyboard);
        }
    }

    /// Revoices one pipe.
    pub(crate) fn trim(&mut self, pipe: PipeId, trim: Trim) {
        if let Some(instrument) = &mut self.current {
            instrument.set_trim(pipe, trim);
        }
    }

    pub(crate) fn voice_tremulant(&mut self, id: TremulantId, voicing: TremulantVoicing) {
        if let Some(instrument) = &mut self.current {
            instrument.voice_tremulant(id, voicing);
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
