//! Finds the positions in a sustain at which the head of a release fits best.

use std::f32::consts::PI;
use std::ops::Range;

use crate::dsp::{Likeness, Peak};
use crate::sample::{Attack, Release};

/// The head that is compared is about as long as a fade: this many periods, within these times.
const HEAD_PERIODS: f64 = 5.0;
const HEAD_SECONDS: Range<f64> = 0.025..0.25;
/// The curve is made in pieces of about this length, so that a long recording takes little memory.
const PIECE_FRAMES: f64 = 32_768.0;

/// The positions that one peak stands for: a period, or several of a high pipe. They are few
/// enough that a drifting pitch cannot lose count of the periods between two peaks.
pub(super) fn cell_frames(period: f64) -> f64 {
    period * (256.0 / period).ceil().min(16.0)
}

pub(super) struct FitSearch<'a> {
    attack: &'a Attack,
    period: f64,
    head_frames: usize,
    likeness: Likeness,
    curve: Vec<f32>,
}

impl<'a> FitSearch<'a> {
    pub(super) fn new(attack: &'a Attack, release: &Release, period: f64) -> Self {
        let rate = attack.recording.rate;
        let seconds =
            (HEAD_PERIODS * period / f64::from(rate)).clamp(HEAD_SECONDS.start, HEAD_SECONDS.end);
        // One period more, since the fade starts up to a period into the release.
        let head_frames =
            (((seconds * f64::from(rate) / period).round() + 1.0) * period).round() as usize;
        let [left, right] = release.excerpt(0.0, rate, head_frames);
        // Partials cancel in the middle of a fade, so that is where the two must agree.
        let likeness = Likeness::by_amplitude([&left, &right], |part| (PI * part).sin().powi(2));
        Self { attack, period, head_frames, likeness, curve: Vec::new() }
    }

    pub(super) fn head_frames(&self) -> usize {
        self.head_frames
    }

    /// How far beyond a position the audio bears on its fit.
    pub(super) fn lookahead(&self) -> u32 {
        (self.head_frames as f64 + cell_frames(self.period)) as u32
    }

    pub(super) fn curve(&mut self, loop_index: usize, positions: Range<i64>) -> &[f32] {
        let frames = (positions.end - positions.start).max(1) as usize + self.head_frames - 1;
        let [left, right] = self.attack.course(loop_index).excerpt(
            &self.attack.recording.pcm,
            positions.start,
            frames,
        );
        self.likeness.measure([&left, &right], &mut self.curve);
        &self.curve
    }

    /// The highest peak of each cell, from the one before `positions` on. A cell holds at least one
    /// true peak, so the false ones of a strong harmonic never win.
    pub(super) fn peaks(&mut self, loop_index: usize, positions: Range<u32>) -> Vec<Peak> {
        let cell = cell_frames(self.period);
        // Cells overlap, lest a period that has grown step over one.
        let overlap = (0.02 * self.period) as usize + 2;
        let cells_each = (PIECE_FRAMES / cell).max(16.0) as usize;
        let cells = (positions.len() as f64 / cell).ceil() as usize + 1;
        let cell_start = |index: usize| {
            (f64::from(positions.start) + (index as f64 - 1.0) * cell).floor() as i64
        };
        let mut peaks: Vec<Peak> = Vec::with_capacity(cells);
        for first in (0..cells).step_by(cells_each) {
            let last = cells.min(first + cells_each);
            let origin = cell_start(first) - 1;
            let curve = self.curve(loop_index, origin..cell_start(last) + overlap as i64 + 1);
            for index in first..last {
                let inside = (cell_start(index) - origin) as usize
                    ..(cell_start(index + 1) - origin) as usize + overlap;
                let Some(peak) = Peak::highest(curve, inside) else { continue };
                let peak = Peak { at: peak.at + origin as f64, ..peak };
                if peak.height > 0.0 && peaks.last().is_none_or(|before| peak.at > before.at + 1.0)
                {
                    peaks.push(peak);
                }
            }
        }
        peaks
    }
}
