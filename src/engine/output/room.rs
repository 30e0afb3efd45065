//! The room: the sum of all outputs is convolved, and added to the first.

use super::glide::Glide;
use super::predelay::{self, Predelay};
use crate::dsp::{Convolver, gain_of};
use crate::engine::{Block, Reverb, SPAN, Settings};
use crate::sample::impulse::{Hall, Impulse};

/// The time over which sound starts to enter a room, and over which its level changes.
const ENTRY_SECONDS: f32 = 0.03;
/// The time over which a room that is left falls silent.
const EXIT_SECONDS: f32 = 0.25;

/// One response, ready to play. It is built and dropped off the audio thread.
pub(crate) struct Room {
    predelay: Predelay,
    convolver: Convolver,
    entry: Glide,
    exit: Glide,
    /// The frames until the last sound has died away.
    left: usize,
}

impl Room {
    pub(crate) fn new(impulse: Option<&Impulse>, rate: f32) -> Box<Self> {
        let convolver = Convolver::new(&impulse.map(|it| it.paths_at(rate)).unwrap_or_default());
        let [entry, exit] = [ENTRY_SECONDS, EXIT_SECONDS].map(|seconds| Glide::new(seconds * rate));
        Box::new(Self { predelay: Predelay::new(rate), convolver, entry, exit, left: 0 })
    }

    /// One that is computed, or else an empty one.
    pub(crate) fn built_in(reverb: Reverb, rate: f32) -> Box<Self> {
        let hall = match reverb {
            Reverb::Chapel => Some(Hall::CHAPEL),
            Reverb::Church => Some(Hall::CHURCH),
            Reverb::Cathedral => Some(Hall::CATHEDRAL),
            Reverb::Off | Reverb::Impulse => None,
        };
        Self::new(hall.map(|hall| hall.impulse()).as_ref(), rate)
    }

    /// How long it rings with a pre-delay of so many frames.
    fn frames(&self, delay: usize) -> usize {
        if self.convolver.frames() == 0 { 0 } else { delay + self.convolver.frames() }
    }

    fn add(&mut self, dry: &Block, frames: usize, delay: usize, wet: &mut Block) {
        let (mut sound, [mut entry, mut exit]) = (*dry, [[0.0; SPAN]; 2]);
        self.entry.fill(&mut entry[..frames]);
        self.exit.fill(&mut exit[..frames]);
        let last = dry.iter().filter_map(|it| it[..frames].iter().rposition(|&it| it != 0.0)).max();
        self.left = last.map_or(self.left, |last| last + self.frames(delay)).saturating_sub(frames);
        for channel in sound.iter_mut() {
            for (sample, gain) in channel.iter_mut().zip(entry) {
                *sample *= gain;
            }
        }
        self.predelay.process(&mut sound, frames, delay);
        self.convolver.process(sound.each_mut().map(|channel| &mut channel[..frames]));
        for (wet, sound) in wet.iter_mut().zip(sound) {
            for ((wet, it), gain) in wet.iter_mut().zip(sound).zip(exit) {
                *wet += it * gain;
            }
        }
    }
}

/// The room that is played in, and the one before it.
pub(in crate::engine) struct Rooms {
    current: Option<Box<Room>>,
    leaving: Option<Box<Room>>,
    is_on: bool,
    has_run: bool,
    level: Glide,
    rate: f32,
    predelay_frames: usize,
}

impl Rooms {
    pub(super) fn new(rate: f32) -> Self {
        let level = Glide::new(ENTRY_SECONDS * rate);
        Self {
            current: None,
            leaving: None,
            is_on: false,
            has_run: false,
            level,
            rate,
            predelay_frames: 0,
        }
    }

    /// Whether a new room can come without cutting off the one before the last.
    pub fn has_room(&self) -> bool {
        self.leaving.is_none()
    }

    /// Returns any room that is pushed out.
    pub fn install(&mut self, room: Box<Room>) -> Option<Box<Room>> {
        let mut old = self.current.replace(room);
        if let Some(old) = &mut old {
            old.exit.aim_at(0.0);
        }
        std::mem::replace(&mut self.leaving, old)
    }

    pub fn take_retired(&mut self) -> Option<Box<Room>> {
        self.leaving.take_if(|room| room.exit.is_shut())
    }

    pub(super) fn set(&mut self, settings: &Settings) {
        self.level.aim_at(gain_of(settings.wet_db));
        self.predelay_frames = predelay::frames_of(settings.predelay_ms, self.rate);
        if std::mem::replace(&mut self.is_on, settings.reverb != Reverb::Off) && !self.is_on {
            self.hush();
        }
    }

    /// Fades out what rings in it. If it is on, it then starts anew.
    pub fn hush(&mut self) {
        if let Some(room) = &mut self.current {
            room.exit.aim_at(0.0);
        }
    }

    pub(super) fn reset(&mut self) {
        for room in self.current.iter_mut().chain(&mut self.leaving) {
            room.exit.restart();
        }
        self.level.arrive();
        self.has_run = false;
    }

    /// The length of its response, with the pre-delay.
    pub fn frames(&self) -> usize {
        self.current
            .as_ref()
            .filter(|_| self.is_on)
            .map_or(0, |room| room.frames(self.predelay_frames))
    }

    pub fn is_ringing(&self) -> bool {
        self.current.iter().chain(&self.leaving).any(|room| room.left > 0 && !room.exit.is_shut())
    }

    pub(super) fn process(&mut self, mix: &mut [Block], frames: usize) {
        let has_run = std::mem::replace(&mut self.has_run, true);
        if let Some(room) = self.current.as_mut().filter(|room| self.is_on && room.exit.is_shut()) {
            room.predelay.reset(self.predelay_frames);
            room.convolver.reset();
            room.exit.arrive();
            room.exit.aim_at(1.0);
            if has_run {
                room.entry.restart()
            } else {
                room.entry.arrive()
            }
            room.entry.aim_at(1.0);
            room.left = 0;
        }
        let mut levels = [0.0; SPAN];
        self.level.fill(&mut levels[..frames]);
        let rooms = self.current.iter_mut().chain(&mut self.leaving);
        let mut rooms = rooms.filter(|room| !room.exit.is_shut()).peekable();
        if rooms.peek().is_none() {
            return;
        }
        let [mut dry, mut wet] = [[[0.0; SPAN]; 2]; 2];
        for block in mix.iter() {
            for (sum, it) in dry.as_flattened_mut().iter_mut().zip(block.as_flattened()) {
                *sum += it;
            }
        }
        for room in rooms {
            room.add(&dry, frames, self.predelay_frames, &mut wet);
        }
        for (out, wet) in mix[0].iter_mut().zip(wet) {
            for ((out, it), level) in out.iter_mut().zip(wet).zip(&levels[..frames]) {
                *out += it * level;
            }
        }
    }
}
