//! The analysis-resynthesis path on the output. It runs on the audio thread.
//!
//! Frames of 2N are taken every N, shaped by the voicing curve and overlapped again, 2N frames
//! late. A new size or window starts a second lane from the stored input, and the two cross over.

mod curve;
mod history;
mod transform;

pub use self::curve::{BAND_HZ, voicing_db};
use self::history::InputHistory;
use self::transform::{TransformPath, Transforms};
use crate::dsp::raised_cosine;
use crate::engine::settings::analysis::Analysis;
use crate::engine::{Block, Config, Settings};

/// Every hop is a multiple of this, and settings change only at its multiples.
const TICK: usize = Analysis::SIZES[0];
const CROSSOVER_SECONDS: f32 = 0.03;
/// The time constant with which a band follows its parameter.
const GLIDE_SECONDS: f32 = 0.02;

pub(super) struct Resynthesis {
    history: InputHistory,
    transforms: Transforms,
    /// The lane that is heard, and the one before it.
    lanes: [TransformPath; 2],
    crossover_frames: usize,
    crossover_left: usize,
    wanted: (Option<Analysis>, [f32; 8]),
    bands_db: [f32; 8],
    approach: f32,
}

impl Resynthesis {
    pub(super) fn new(config: Config, settings: &Settings) -> Self {
        let channels = 2 * config.outputs.max(1);
        let mut path = Self {
            history: InputHistory::new(channels),
            transforms: Transforms::new(),
            lanes: [(); 2].map(|()| TransformPath::new(channels, config.rate)),
            crossover_frames: ((CROSSOVER_SECONDS * config.rate) as usize + 1)
                .next_multiple_of(TICK),
            crossover_left: 0,
            wanted: (None, [0.0; 8]),
            bands_db: [0.0; 8],
            approach: 1.0 - (-(TICK as f32) / (GLIDE_SECONDS * config.rate)).exp(),
        };
        path.set(settings);
        path
    }

    pub(super) fn set(&mut self, settings: &Settings) {
        let within =
            |db: f32| if db.is_nan() { 0.0 } else { db.clamp(-curve::MAX_DB, curve::MAX_DB) };
        self.wanted =
            (settings.resynthesis.then(|| settings.analysis()), settings.bands_db.map(within));
    }

    pub(super) fn reset(&mut self) {
        self.history.clear();
    }

    /// Replaces the first frames of each block with what comes out of the path.
    pub(super) fn process(&mut self, blocks: &mut [Block], frames: usize) {
        let mut done = 0;
        while done < frames {
            let now = self.history.frames();
            if (now as usize).is_multiple_of(TICK) {
                self.tick();
            }
            let count = (TICK - now as usize % TICK).min(frames - done);
            for (channel, audio) in blocks.iter_mut().flatten().enumerate() {
                self.history.write(channel, &audio[done..done + count]);
                self.play(channel, now, &mut audio[done..done + count]);
            }
            self.history.advance(count);
            self.crossover_left = self.crossover_left.saturating_sub(count);
            done += count;
        }
    }

    fn play(&self, channel: usize, now: i64, audio: &mut [f32]) {
        if self.crossover_left == 0 {
            return self.lanes[0].play(channel, now, audio);
        }
        let old = &mut [0.0; TICK][..audio.len()];
        old.copy_from_slice(audio);
        self.lanes[1].play(channel, now, old);
        self.lanes[0].play(channel, now, audio);
        for (index, (new, old)) in audio.iter_mut().zip(old).enumerate() {
            let left = (self.crossover_left - index) as f32 / self.crossover_frames as f32;
            *new += (*old - *new) * raised_cosine(left);
        }
    }

    fn tick(&mut self) {
        let (analysis, wanted_db) = self.wanted;
        let Self { history, transforms, lanes, bands_db, .. } = self;
        if history.frames() == 0 {
            *bands_db = wanted_db;
            lanes[0].start(analysis, history, bands_db, transforms);
            self.crossover_left = 0;
            return;
        }
        for (db, wanted) in bands_db.iter_mut().zip(wanted_db) {
            *db = if (wanted - *db).abs() < 1e-3 {
                wanted
            } else {
                *db + self.approach * (wanted - *db)
            };
        }
        lanes[0].advance(history, bands_db, transforms);
        if self.crossover_left > 0 {
            lanes[1].advance(history, bands_db, transforms);
        } else if lanes[0].analysis != analysis {
            lanes.swap(0, 1);
            lanes[0].start(analysis, history, bands_db, transforms);
            self.crossover_left = self.crossover_frames;
        }
    }
}
