//! All that the engine has shown lately, ready to be drawn.
//!
//! The watcher's thread and the window take turns to fill it from the engine's queues. Its time is
//! the audio's, so what it holds does not depend on the frame rate.

mod octaves;
mod pressure;
pub mod scale;
mod single_frame;
mod spectrogram;
mod spectrum;

use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

pub use octaves::Octaves;
pub use pressure::PressureTrace;
pub use single_frame::SingleFrame;
pub use spectrogram::Spectrogram;
pub use spectrum::Spectrum;

use super::widgets::Levels;
use super::words;
use crate::control::{Console, Session};
use crate::engine::monitor::{KeyUp, Status};
use crate::engine::{ReleaseMode, Splice};
use crate::organ::{Definition, Organ, PipeId};
use crate::sample::stream::{ChunkPool, Usage};

/// How far the meter falls from one status to the next, of which there are about 60 a second.
const METER_FALL_DB: f32 = 0.6;
/// With no word from the engine for this long, the host has stopped it.
const STOPPED_AFTER: Duration = Duration::from_millis(1500);
/// How often the audio load is read, so that it can be read.
const LOAD_INTERVAL: Duration = Duration::from_millis(400);
/// How long it shows that a tail gave way.
const LIMIT_SHOWN: Duration = Duration::from_secs(2);
const RELEASES_KEPT: usize = 32;

/// What the status bar and the keyboards show.
#[derive(Clone, Copy, PartialEq)]
pub struct Gauges {
    /// The output meter.
    pub levels: Levels,
    /// The voices that sound.
    pub voices: usize,
    /// The share of real time that processing takes.
    pub load_percent: u32,
    /// For each manual, a bit for each note that is down.
    pub keys: [u128; Definition::MAX_MANUALS],
    /// The frames that the followed pipe has reached in its attack and in its release.
    pub playheads: [Option<f32>; 2],
    /// The spectral key-ups so far, and those of them that there was no time to correct.
    pub corrections: [u64; 2],
    /// Whether tails have just been giving way to the limit of voices.
    pub is_at_limit: bool,
    /// The voices that the disk has been too late for, and its rate in bytes a second.
    pub late_voices: u64,
    pub disk_rate: u64,
    /// The memory for the samples of all instances.
    pub samples: Usage,
}

impl Default for Gauges {
    fn default() -> Self {
        let (voices, load_percent, keys, playheads, corrections) = Default::default();
        Self {
            levels: Levels::SILENT,
            voices,
            load_percent,
            keys,
            playheads,
            corrections,
            is_at_limit: false,
            late_voices: 0,
            disk_rate: 0,
            samples: Usage::default(),
        }
    }
}

/// The last key-up of one pipe.
#[derive(Clone, Copy)]
pub struct Released {
    /// The pipe.
    pub pipe: PipeId,
    /// What was played.
    pub splice: Splice,
    /// The mode that was set then, which a busy engine may have fallen short of.
    pub asked: ReleaseMode,
}

/// The engine as the window knows it.
#[derive(Default)]
pub struct Feed {
    /// Meter, voices and keys.
    pub gauges: Gauges,
    /// The spectrum and spectrogram with longer frames for lower octaves.
    pub octaves: Octaves,
    /// The same with one frame for all.
    pub single_frame: SingleFrame,
    /// Whether they stand still.
    pub frozen: bool,
    /// The wind.
    pub pressure: PressureTrace,
    /// The last key-up of each pipe that was released lately, newest first.
    pub releases: Vec<Released>,
    /// The pipe whose key-up stays on show.
    pub pinned: Option<PipeId>,
    /// The sample rate, once a frame has come.
    pub rate: Option<f32>,
    /// What the organ takes.
    pub memory_bytes: u64,
    /// Whether it is read in chunks.
    pub is_streamed: bool,
    console: Weak<Console>,
    changes: u64,
    heard: Option<Instant>,
    load_read: Option<Instant>,
    disk_read: Option<Instant>,
    /// How many tails have given way, and when the last did.
    tails_taken: (u64, Option<Instant>),
    /// Whether anything has changed since the last frame.
    unseen: bool,
}

impl Feed {
    /// Takes in what has happened, and says whether the window has yet to show it.
    pub fn has_news(&mut self, session: &Session) -> bool {
        self.gather(session);
        std::mem::take(&mut self.unseen)
    }

    /// Takes in what has happened, for a frame. Returns the organ that it is about.
    pub fn catch_up(&mut self, session: &Session) -> Option<Arc<Console>> {
        self.gather(session);
        self.unseen = false;
        self.console.upgrade()
    }

    /// The key-up that is on show: the pinned pipe's, or else the last.
    pub fn release(&self) -> Option<Released> {
        self.releases.iter().find(|each| self.pinned.is_none_or(|pipe| pipe == each.pipe)).copied()
    }

    fn gather(&mut self, session: &Session) {
        let (changes, console) = (session.changes(), session.console());
        self.unseen |=
            std::mem::replace(&mut self.changes, changes) != changes || session.is_loading();
        let current = console.as_ref().map(Arc::downgrade).unwrap_or_default();
        if !current.ptr_eq(&self.console) {
            (self.console, self.pinned) = (current, None);
            self.releases.clear();
            self.is_streamed = console.as_ref().is_some_and(|it| it.organ().is_streamed());
            self.memory_bytes = console.as_ref().map_or(0, |it| it.organ().memory_bytes() as u64);
        }
        let (before, mut view) = (self.gauges, session.view());
        while let Some(frame) = view.next_frame() {
            self.rate = Some(frame.rate);
            self.unseen |= !self.frozen && self.single_frame.add(frame);
        }
        for block in view.audio() {
            self.unseen |= self.octaves.add(&block, self.frozen);
        }
        let asked = session.parameters().release.value();
        while let Some(key_up) = view.next_key_up() {
            if let Some(console) = console.as_ref() {
                self.take_key_up(key_up, console.organ(), asked);
            }
        }
        while let Some(status) = view.next_status() {
            self.take_status(&status);
        }
        while let Some(reading) = view.next_pressures() {
            self.unseen |= self.pressure.add(reading);
        }
        self.settle(session);
        self.gauges.corrections = view.corrections();
        self.gauges.late_voices = view.late_voices();
        if view.tails_taken() > std::mem::replace(&mut self.tails_taken.0, view.tails_taken()) {
            self.tails_taken.1 = Some(Instant::now());
        }
        self.gauges.is_at_limit = self.tails_taken.1.is_some_and(|it| it.elapsed() < LIMIT_SHOWN);
        view.follow(self.release().map(|released| released.pipe));
        // Other instances move these too, which is worth a frame only while this one streams.
        let (samples, disk_rate) = (before.samples, before.disk_rate);
        let shown = if self.is_streamed {
            self.gauges
        } else {
            Gauges { samples, disk_rate, ..self.gauges }
        };
        self.unseen |= shown != before;
    }

    fn take_status(&mut self, status: &Status) {
        let gauges = &mut self.gauges;
        for (level, peak) in gauges.levels.db.iter_mut().zip(status.peak) {
            *level = (20.0 * peak.log10()).max(*level - METER_FALL_DB).max(Levels::FLOOR_DB);
            gauges.levels.clipped |= peak >= 1.0;
        }
        (gauges.voices, gauges.keys) = (status.voices, status.keys);
        gauges.playheads = [status.sustain_frame, status.release_frame];
        self.heard = Some(Instant::now());
    }

    /// Passes over noises, which have nothing to align, and what a replaced organ still sends.
    fn take_key_up(&mut self, key_up: KeyUp, organ: &Organ, asked: ReleaseMode) {
        let Some(Some(sound)) = organ.sounds.get(key_up.pipe) else { return };
        let attack = sound.attacks().get(key_up.splice.attack);
        let has_pitch = attack.is_some_and(|choice| choice.attack.period().is_some());
        if !has_pitch || key_up.splice.release >= sound.releases().len() {
            return;
        }
        if !self.frozen {
            let pipe = &organ.definition.pipes[key_up.pipe];
            let hz = words::note_hz(pipe.key as f32) * pipe.harmonic / 8.0;
            self.octaves.spectrogram.mark(key_up.at, hz);
            self.single_frame.spectrogram.mark(key_up.at, hz);
        }
        self.releases.retain(|each| each.pipe != key_up.pipe);
        self.releases.insert(0, Released { pipe: key_up.pipe, splice: key_up.splice, asked });
        let mut place = 0..;
        self.releases
            .retain(|each| place.next() < Some(RELEASES_KEPT) || Some(each.pipe) == self.pinned);
        self.unseen = true;
    }

    /// Reads the load while anything sounds, and clears the display once the engine has stopped.
    fn settle(&mut self, session: &Session) {
        if self.heard.take_if(|heard| heard.elapsed() > STOPPED_AFTER).is_some() {
            let levels = Levels { clipped: self.gauges.levels.clipped, ..Levels::SILENT };
            self.gauges = Gauges { levels, samples: self.gauges.samples, ..Gauges::default() };
            self.pressure = PressureTrace::default();
            if !self.frozen {
                self.octaves.clear();
                self.single_frame.clear();
            }
            self.unseen = true;
        }
        if let Some(seconds) = self.disk_read.map_or(Some(f64::INFINITY), |read| {
            Some(read.elapsed().as_secs_f64()).filter(|&it| it > 1.0)
        }) {
            let before = std::mem::replace(&mut self.gauges.samples, ChunkPool::shared().usage());
            self.gauges.disk_rate =
                (self.gauges.samples.read.saturating_sub(before.read) as f64 / seconds) as u64;
            self.disk_read = Some(Instant::now());
        }
        if self.load_read.is_none_or(|read| read.elapsed() > LOAD_INTERVAL) && self.heard.is_some()
        {
            let percent = (100.0 * session.audio_load()).round() as u32;
            // In silence a flicker of the last digit is not worth a frame.
            if self.gauges.voices > 0 || percent.abs_diff(self.gauges.load_percent) > 2 {
                self.gauges.load_percent = percent;
            }
            self.load_read = Some(Instant::now());
        }
    }
}
