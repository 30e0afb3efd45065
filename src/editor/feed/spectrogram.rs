//! The last seconds of spectra as a picture, with the key-ups among them.
//!
//! Its time is that of the audio, and stands still in silence, so the last chord stays in view.

use std::collections::VecDeque;

use egui::{
    Color32, ColorImage, Context, TextureHandle, TextureId, TextureOptions, TextureWrapMode,
};

use super::scale::{FLOOR_DB, db, spread};
use crate::engine::monitor::Frame;

const COLUMNS: usize = 1024;
const ROWS: usize = 256;
const ROWS_PER_SECOND: f64 = 40.0;
/// The level that has the brightest colour.
const BRIGHTEST_DB: f32 = -15.0;
/// Keeps the valleys between partials dark.
const CONTRAST: f32 = 1.7;
const MOST_MARKS: usize = 256;

/// A ring of rows, each a spectrum on the logarithmic axis.
pub struct Spectrogram {
    /// 0 at the floor and 255 at full scale.
    levels: Vec<u8>,
    /// The rows written so far, and those of them that the texture has.
    written: usize,
    uploaded: usize,
    /// The time at the middle of the last frame, in rows.
    now: f64,
    /// That moment on the engine's clock, and the clock's rate.
    engine_now: (f64, f64),
    /// The sum of the frames since the last row, and their number.
    powers: Vec<f32>,
    summed: usize,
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
            engine_now: (0.0, 1.0),
            powers: Vec::new(),
            summed: 0,
            marks: VecDeque::new(),
            colours: std::array::from_fn(colour),
            texture: None,
        }
    }
}

impl Spectrogram {
    /// How far back it reaches.
    pub const SECONDS: f32 = (ROWS - 2) as f32 / ROWS_PER_SECOND as f32;

    /// Takes the next frame.
    pub fn add(&mut self, frame: &Frame) {
        let size = frame.size();
        if self.summed == 0 || self.powers.len() != size {
            self.powers.clear();
            self.powers.resize(size, 0.0);
            self.summed = 0;
        }
        self.powers.iter_mut().enumerate().for_each(|(bin, sum)| *sum += frame.power(bin));
        self.summed += 1;
        self.engine_now = (frame.end as f64 - size as f64, frame.rate.into());
        self.now += ROWS_PER_SECOND * size as f64 / f64::from(frame.rate);
        if self.written < self.now as usize {
            self.powers.iter_mut().for_each(|sum| *sum = db(*sum / self.summed as f32));
            let levels = spread(&self.powers, frame.bin_width_hz(), COLUMNS);
            let row: Vec<u8> =
                levels.map(|db| (255.0 * (1.0 - db / FLOOR_DB)).round() as u8).collect();
            for index in self.written..self.now as usize {
                self.levels[index % ROWS * COLUMNS..][..COLUMNS].copy_from_slice(&row);
            }
            (self.written, self.summed) = (self.now as usize, 0);
        }
    }

    /// Notes the key-up of a pipe, at a frame of the engine's clock.
    pub fn mark(&mut self, at: u64, hz: f32) {
        let (frame, rate) = self.engine_now;
        let ahead_seconds = ((at as f64 - frame) / rate).min(1.0);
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

    /// The picture, and the heights in it of the newest and the oldest row. Only new rows are sent
    /// to the graphics card.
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
