//! Measures one key-up as heard: which partials dip or swell, and what spills between them.

use std::f32::consts::PI;
use std::ops::Range;

use crate::dsp::{Complex32, RealFft};
use crate::engine::SplicePicture;

/// A partial is damaged if it lies this far below both sustain and release, or above both.
const DAMAGE_DB: f32 = 3.0;
/// Partials count down to this far below the strongest, and up to this number and frequency.
const STRONG_DB: f32 = 30.0;
const MOST_PARTIALS: usize = 30;
const HIGHEST_HZ: f64 = 16_000.0;
/// The window in which partials are followed, and the one in which the gaps between them are deep.
const FOLLOW_PERIODS: f64 = 4.0;
const SPILL_PERIODS: f64 = 24.0;

/// The level of one strong partial in one channel, as a power, through the key-up.
pub(super) struct PartialTrack {
    pub sustain: Vec<f32>,
    pub release: Vec<f32>,
    pub result: Vec<f32>,
}

impl PartialTrack {
    /// How far the result lies outside the two that it joins, at each time: negative for a dip.
    pub(super) fn error_db(&self) -> impl Iterator<Item = f32> {
        self.result
            .iter()
            .zip(&self.sustain)
            .zip(&self.release)
            .map(|((&result, &a), &b)| 10.0 * (result / result.clamp(a.min(b), a.max(b))).log10())
    }

    pub(super) fn is_damaged(&self) -> bool {
        self.error_db().any(|error| error.abs() > DAMAGE_DB)
    }
}

/// Power spectra under a Hann window.
struct PowerSpectra {
    window: Vec<f32>,
    fft: RealFft,
    padded: Vec<f32>,
    bins: Vec<Complex32>,
}

impl PowerSpectra {
    fn new(frames: usize) -> Self {
        let size = (2 * frames).next_power_of_two();
        Self {
            window: (0..frames)
                .map(|at| (PI * (at as f32 + 0.5) / frames as f32).sin().powi(2))
                .collect(),
            fft: RealFft::new(size).expect("the size is a power of two, and periods are limited"),
            padded: vec![0.0; size],
            bins: vec![Complex32::ZERO; size / 2 + 1],
        }
    }

    fn take(&mut self, audio: &[f32]) {
        self.padded.fill(0.0);
        for ((padded, sample), point) in self.padded.iter_mut().zip(audio).zip(&self.window) {
            *padded = sample * point;
        }
        self.fft.forward(&mut self.padded, &mut self.bins);
    }

    /// At a frequency in cycles per frame.
    fn power(&self, frequency: f64) -> f32 {
        let bin = (frequency * self.padded.len() as f64).round() as usize;
        self.bins.get(bin).map_or(0.0, Complex32::norm_sqr) + 1e-20
    }
}

/// Judges the key-ups of one pipe.
pub(super) struct PartialMeter {
    /// In frames of the pictures.
    period: f64,
    partials: usize,
    short: PowerSpectra,
    long: PowerSpectra,
}

impl PartialMeter {
    pub(super) fn new(hertz: f64, rate: u32) -> Self {
        let period = f64::from(rate) / hertz;
        Self {
            period,
            partials: ((HIGHEST_HZ / hertz) as usize).clamp(1, MOST_PARTIALS),
            short: PowerSpectra::new(((FOLLOW_PERIODS * period) as usize).max(128)),
            long: PowerSpectra::new(((SPILL_PERIODS * period) as usize).max(rate as usize / 20)),
        }
    }

    /// The frames that a picture needs on either side of its fade.
    pub(super) fn margin(&self) -> usize {
        self.long.window.len() / 2
    }

    /// The frames of a picture that the tracks run through, from their first value to their last.
    pub(super) fn followed(&self, picture: &SplicePicture) -> Range<usize> {
        let half = self.short.window.len() / 2;
        picture.key_up - half..picture.key_up + picture.fade + half
    }

    pub(super) fn tracks(&mut self, picture: &SplicePicture) -> Vec<PartialTrack> {
        let length = self.short.window.len();
        let centres = self.followed(picture).step_by(length / 8);
        let mut tracks = Vec::new();
        for channel in 0..2 {
            let [sustain, release, result] = [&picture.sustain, &picture.release, &picture.result]
                .map(|audio| {
                    let mut levels = vec![Vec::new(); self.partials];
                    for centre in centres.clone() {
                        self.short.take(&audio[channel][centre - length / 2..]);
                        for (levels, number) in levels.iter_mut().zip(1..) {
                            levels.push(self.short.power(f64::from(number) / self.period));
                        }
                    }
                    levels
                });
            let all = sustain.into_iter().zip(release).zip(result);
            tracks.extend(all.map(|((sustain, release), result)| PartialTrack {
                sustain,
                release,
                result,
            }));
        }
        let level = |track: &PartialTrack| track.sustain.iter().sum::<f32>();
        let floor = tracks.iter().map(level).fold(0.0, f32::max) * 10f32.powf(-STRONG_DB / 10.0);
        tracks.retain(|track| level(track) >= floor);
        tracks
    }

    /// The power that the fade adds in the middle third between partials, as a share of the note's.
    /// What either recording has there already, and as much again, is not the fade's.
    pub(super) fn spill(&mut self, picture: &SplicePicture) -> f32 {
        let start = picture.key_up + picture.fade / 2 - self.margin();
        let (mut spilled, mut note) = (0.0, f32::MIN_POSITIVE);
        let bins_each = self.long.padded.len() as f64 / self.period;
        for channel in 0..2 {
            let [sustain, release, result] = [&picture.sustain, &picture.release, &picture.result]
                .map(|audio| {
                    self.long.take(&audio[channel][start..]);
                    self.long.bins.iter().map(Complex32::norm_sqr).collect::<Vec<_>>()
                });
            note += sustain.iter().sum::<f32>();
            let is_between =
                |bin: &usize| ((*bin as f64 / bins_each).fract() - 0.5).abs() < 1.0 / 6.0;
            let added = |bin: usize| (result[bin] - 2.0 * (sustain[bin] + release[bin])).max(0.0);
            spilled += (1..result.len()).filter(is_between).map(added).sum::<f32>();
        }
        spilled / note
    }
}
