//! Plays test signals through a real tap into both kinds of picture, and measures what they show.

use std::f64::consts::TAU;

use crate::dsp::Window;
use crate::editor::feed::scale::{self, Spacing};
use crate::editor::feed::{Octaves, SingleFrame, Spectrogram};
use crate::engine::monitor::{self, Analysis, Tap, View};

/// The columns of the plot in the smallest window.
pub const NARROWEST: usize = 636;
/// Each test tone's amplitude, and its level.
const AMPLITUDE: f64 = 0.1;
pub const TONE_DB: f32 = -20.0;
/// By this time the longest frame is full and the level steady.
pub const SETTLED_SECONDS: f64 = 1.0;

#[derive(Debug, Clone, Copy)]
pub struct Setup {
    pub rate: f32,
    pub analysis: Analysis,
}

impl Setup {
    pub fn usual() -> Self {
        Self { rate: 48_000.0, analysis: Analysis::default() }
    }

    /// Every size and window at the ends of the range of rates, and every window between them.
    pub fn all() -> impl Iterator<Item = Self> {
        let ends = [44_100.0, 192_000.0].map(|rate| (rate, &Analysis::SIZES[..]));
        let between = [48_000.0, 88_200.0, 96_000.0, 176_400.0].map(|rate| (rate, &[1024][..]));
        ends.into_iter().chain(between).flat_map(|(rate, sizes)| {
            let setup = move |size, window| Self { rate, analysis: Analysis::new(size, window) };
            sizes.iter().flat_map(move |&size| Window::ALL.map(|window| setup(size, window)))
        })
    }
}

pub struct Rig {
    pub octaves: Octaves,
    pub single_frame: SingleFrame,
    pub tap: Tap,
    pub rate: f32,
    pub is_frozen: bool,
    /// The audio frames that have been played.
    pub played: u64,
    view: View,
}

impl Rig {
    pub fn new(Setup { rate, analysis }: Setup) -> Self {
        let (mut tap, mut view) = monitor::pair();
        tap.set_analysis(analysis);
        view.want_audio(true);
        view.watch(true);
        let (octaves, single_frame) = Default::default();
        Self { octaves, single_frame, tap, rate, is_frozen: false, played: 0, view }
    }

    /// Plays a signal that is a function of the time in seconds. Says whether the octaves changed.
    pub fn play_signal(&mut self, seconds: f64, mut signal: impl FnMut(f64) -> f64) -> bool {
        let (rate, mut has_changed) = (f64::from(self.rate), false);
        for _ in 0..(seconds * rate / 128.0).round() as usize {
            let block: [f32; 128] =
                std::array::from_fn(|at| signal((self.played + at as u64) as f64 / rate) as f32);
            self.tap.feed(&block, &block, self.rate);
            self.played += 128;
            while let Some(frame) = self.view.next_frame() {
                self.single_frame.add(frame);
            }
            for block in self.view.audio() {
                has_changed |= self.octaves.add(&block, self.is_frozen);
            }
        }
        has_changed
    }

    /// Plays sines at [`TONE_DB`].
    pub fn play(&mut self, tones_hz: &[f32], seconds: f64) -> bool {
        self.play_signal(seconds, |time| {
            tones_hz.iter().map(|&hz| AMPLITUDE * (TAU * f64::from(hz) * time).sin()).sum()
        })
    }

    /// The plot's trace in the smallest window.
    pub fn plot(&self) -> Vec<f32> {
        Spacing::Cells.spread(&self.octaves.spectrum.levels_db, NARROWEST)
    }

    /// A row of the spectrogram.
    pub fn row(&self, age_seconds: f32) -> Vec<f32> {
        let across = |column| (column as f32 + 0.5) / Spectrogram::COLUMNS as f32;
        let level = |column| self.octaves.spectrogram.level_db(across(column), age_seconds);
        (0..Spectrogram::COLUMNS).map(level).collect()
    }
}

/// The column of a trace that a frequency lies in.
pub fn column(trace: &[f32], hz: f32) -> usize {
    (scale::across(hz) * trace.len() as f32) as usize
}

/// The highest level within a column of a frequency.
pub fn level_near(trace: &[f32], hz: f32) -> f32 {
    let at = column(trace, hz);
    trace[at.saturating_sub(1)..=at + 1].iter().copied().fold(f32::MIN, f32::max)
}

/// How far a trace falls between two tones, from the lower of their peaks.
pub fn dip_db(trace: &[f32], [low, high]: [f32; 2]) -> f32 {
    let between = trace[column(trace, low)..=column(trace, high)].iter().copied();
    level_near(trace, low).min(level_near(trace, high)) - between.fold(f32::MAX, f32::min)
}

/// How far the middle of a trace's highest columns is from a frequency.
pub fn cents_off(trace: &[f32], hz: f32) -> f32 {
    let top = trace.iter().copied().fold(f32::MIN, f32::max);
    let first = trace.iter().position(|&level| level == top).unwrap();
    let last = trace.iter().rposition(|&level| level == top).unwrap();
    1200.0 * (scale::hz_at(0.5 * (first + last + 1) as f32 / trace.len() as f32) / hz).log2()
}
