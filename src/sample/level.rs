//! Levels over time, measured at load. A level is the RMS of both channels, with full scale 1.

use super::{Course, Pcm};
use crate::dsp::energy;

/// For each stretch of a recording, the highest level from there to its end.
#[derive(Debug, serde::Serialize, serde::Deserialize)]
pub struct Decay(Vec<f32>);

impl Decay {
    const HOP: usize = 1024;

    pub(super) fn measure(pcm: &Pcm) -> Self {
        let mut piece = [0.0; Self::HOP];
        let mut levels = vec![0.0; pcm.frames().div_ceil(Self::HOP)];
        let mut highest = 0.0f32;
        for (hop, level) in levels.iter_mut().enumerate().rev() {
            let mut sum = 0.0;
            for channel in 0..pcm.channels() {
                pcm.read(channel, (hop * Self::HOP) as i64, &mut piece);
                sum += energy(&piece);
            }
            highest = highest.max((sum / (Self::HOP * pcm.channels()) as f32).sqrt());
            *level = highest;
        }
        Self(levels)
    }

    /// The highest level from this frame on.
    pub fn level_from(&self, frame: u32) -> f32 {
        self.0.get(frame as usize / Self::HOP).copied().unwrap_or(0.0)
    }

    /// The frame from which it stays below a level.
    pub(crate) fn first_below(&self, level: f32) -> u32 {
        (self.0.partition_point(|&it| it >= level) * Self::HOP) as u32
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }
}

/// The level of the last few whole periods, at regular positions.
#[derive(Debug, Clone, Default, serde::Serialize, serde::Deserialize)]
pub(super) struct LevelCurve(Vec<f32>);

impl LevelCurve {
    const HOP: usize = 256;

    /// Whole periods, so that the level does not ripple.
    pub(super) fn window(period: f64) -> usize {
        (period * (Self::HOP as f64 / period).ceil()).round() as usize
    }

    /// From here on, the silence before the start plays no part.
    pub(super) fn filled_after(period: f64) -> usize {
        Self::window(period).next_multiple_of(Self::HOP)
    }

    /// Measures positions `start..end` of a course, as if there were silence before them.
    pub(super) fn measure(pcm: &Pcm, course: Course, start: u32, end: u32, period: f64) -> Self {
        let window = Self::window(period);
        let (whole_hops, part) = (window / Self::HOP, window % Self::HOP);
        let mut piece = [0.0; Self::HOP];
        // The energy before the end of each hop, and before its last `part` frames.
        let mut sums = vec![(0.0f64, 0.0f64)];
        for frame in (start..end).step_by(Self::HOP) {
            let (mut early, mut late) = (0.0, 0.0);
            for channel in 0..pcm.channels() {
                course.read(pcm, channel, frame.into(), &mut piece);
                early += f64::from(energy(&piece[..Self::HOP - part]));
                late += f64::from(energy(&piece[Self::HOP - part..]));
            }
            let before = sums[sums.len() - 1].0 + early;
            sums.push((before + late, before));
        }
        let level = |hop: usize| {
            let sum = sums[hop].0 - sums[hop.saturating_sub(whole_hops)].1;
            (sum.max(0.0) / (window * pcm.channels()) as f64).sqrt() as f32
        };
        Self((0..sums.len()).map(level).collect())
    }

    /// The level this many frames after the start.
    pub(super) fn at(&self, frames: f64) -> f32 {
        let hops = frames.max(0.0) / Self::HOP as f64;
        let level = |hop: usize| self.0.get(hop).or(self.0.last()).copied().unwrap_or(0.0);
        let before = level(hops as usize);
        before + (level(hops as usize + 1) - before) * hops.fract() as f32
    }

    pub(super) fn highest(&self) -> f32 {
        self.0.iter().copied().fold(0.0, f32::max)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.0)
    }
}

/// The level of some frames of a course.
pub(super) fn level(pcm: &Pcm, course: Course, start: u32, frames: usize) -> f32 {
    let [left, right] = course.excerpt(pcm, start.into(), frames);
    ((energy(&left) + energy(&right)) / (2 * frames) as f32).sqrt()
}
