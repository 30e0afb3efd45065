//! The last seconds of spectra as a picture, with the key-ups among them.
//!
//! Its time is that of the audio, and stands still in silence, so the last chord stays in view.

use std::collections::VecDeque;
use std::ops::Range;

use egui::{
    Color32, ColorImage, Context, TextureHandle, TextureId, TextureOptions, TextureWrapMode,
};

use super::scale::FLOOR_DB;

const COLUMNS: usize = 1024;
const ROWS: usize = 256;
const ROWS_PER_SECOND: f64 = 40.0;
/// The level that has the brightest colour.
const BRIGHTEST_DB: f32 = -15.0;
/// Keeps the valleys between partials dark.
const CONTRAST: f32 = 1.7;
const MOST_MARKS: usize = 256;

/// A time on the engine's clock.
#[derive(Clone, Copy)]
pub struct Moment {
    /// The audio frames up to it.
    pub frame: u64,
    /// Audio frames per second.
    pub rate: f32,
}

/// A ring of rows, each a spectrum on the logarithmic axis.
pub struct Spectrogram {
    /// 0 at the floor and 255 at full scale.
    levels: Vec<u8>,
    /// The rows written so far, and those of them that the texture has.
    written: usize,
    uploaded: usize,
    /// The time that it has reached, in rows and on the engine's clock.
    now: f64,
    engine_now: Moment,
    /// The time in rows and the frequency of each key-up.
    marks: VecDeque<(f64, f32)>,
    colours: [Color32; 256],
    texture: Option<TextureHandle>,
}

fn level_db(level: u8) -> f32 {
    FLOOR_DB * (1.0 - f32::from(level) / 255.0)
}

impl Default for Spectrogram {
    fn default() -> Self {
        let colour = |level: usize| {
            let share = (level_db(level as u8) - FLOOR_DB) / (BRIGHTEST_DB - FLOOR_DB);
            let colour = colorous::INFERNO.eval_continuous(share.min(1.0).powf(CONTRAST).into());
            Color32::from_rgb(colour.r, colour.g, colour.b)
        };
        Self {
            levels: vec![0; COLUMNS * ROWS],
            written: 0,
            uploaded: 0,
            now: 0.0,
            engine_now: Moment { frame: 0, rate: 1.0 },
            marks: VecDeque::new(),
            colours: std::array::from_fn(colour),
            texture: None,
        }
    }
}

impl Spectrogram {
    /// How far back it reaches.
    pub const SECONDS: f32 = (ROWS - 2) as f32 / ROWS_PER_SECOND as f32;

    /// The equal parts of the axis that a row has.
    pub const COLUMNS: usize = COLUMNS;
    /// How fast it runs.
    pub const ROWS_PER_SECOND: f64 = ROWS_PER_SECOND;

    /// The time that it has reached, in rows. Row `n` spans the times from `n` to `n + 1`.
    pub fn now(&self) -> f64 {
        self.now
    }

    /// Runs on by so many audio frames, and returns the rows that have ended and are to be painted.
    pub fn advance(&mut self, frames: usize, to: Moment) -> Range<usize> {
        self.engine_now = to;
        self.now += ROWS_PER_SECOND * frames as f64 / f64::from(to.rate);
        std::mem::replace(&mut self.written, self.now as usize)..self.written
    }

    /// Sets the first columns of a row that is in view.
    pub fn paint(&mut self, row: usize, levels_db: impl Iterator<Item = f32>) {
        for (level, db) in self.levels[row % ROWS * COLUMNS..][..COLUMNS].iter_mut().zip(levels_db)
        {
            *level = (255.0 * (1.0 - db / FLOOR_DB)).round() as u8;
        }
        self.uploaded = self.uploaded.min(row);
    }

    /// Notes the key-up of a pipe, at a frame of the engine's clock.
    pub fn mark(&mut self, at: u64, hz: f32) {
        let Moment { frame, rate } = self.engine_now;
        let ahead_seconds = ((at as f64 - frame as f64) / f64::from(rate)).min(1.0);
        if self.marks.len() == MOST_MARKS {
            self.marks.pop_front();
        }
        self.marks.push_back((self.now + ROWS_PER_SECOND * ahead_seconds, hz));
    }

    /// How many seconds ago each key-up in view was, and its frequency.
    pub fn marks(&self) -> impl Iterator<Item = (f32, f32)> {
        let age = |row: f64| ((self.written as f64 - row) / ROWS_PER_SECOND) as f32;
        let marks = self.marks.iter().map(move |&(row, hz)| (age(row), hz));
        marks.filter(|(age, _)| (0.0..Self::SECONDS).contains(age))
    }

    /// The level at a place on the axis, some seconds ago.
    pub fn level_db(&self, across: f32, age_seconds: f32) -> f32 {
        let back = ((f64::from(age_seconds) * ROWS_PER_SECOND) as usize).min(ROWS - 1);
        let row = (self.written + ROWS - 1 - back) % ROWS;
        level_db(self.levels[row * COLUMNS + ((across * COLUMNS as f32) as usize).min(COLUMNS - 1)])
    }

    /// The picture, and the heights in it of the newest and the oldest row. Only rows that have
    /// changed are sent to the graphics card.
    pub fn picture(&mut self, context: &Context) -> (TextureId, [f32; 2]) {
        let options =
            TextureOptions { wrap_mode: TextureWrapMode::Repeat, ..TextureOptions::LINEAR };
        let texture = self.texture.get_or_insert_with(|| {
            let blank = ColorImage::filled([COLUMNS, ROWS], self.colours[0]);
            context.load_texture("spectrogram", blank, options)
        });
        for index in self.uploaded.max(self.written.saturating_sub(ROWS))..self.written {
            let levels = &self.levels[index % ROWS * COLUMNS..][..COLUMNS];
            let pixels = levels.iter().map(|&level| self.colours[usize::from(level)]).collect();
            texture.set_partial([0, index % ROWS], ColorImage::new([COLUMNS, 1], pixels), options);
        }
        self.uploaded = self.written;
        let newest = (self.written % ROWS) as f32 - 0.5;
        (texture.id(), [newest, newest - (ROWS - 2) as f32].map(|row| row / ROWS as f32))
    }
}
