//! Correlation peaks, reduced to pieces of the line `t = t₀ + T n`.

use super::search::cell_frames;
use crate::dsp::{Peak, Qr, prefetch};

/// A peak may lie this far off its line, as a phase of the tone's typical partial.
const TOLERANCE_RADIANS: f64 = 0.06;
/// Correlations further apart than this are not averaged into one segment.
const CORRELATION_SPREAD: f32 = 0.05;

#[derive(Debug, Clone, Copy, serde::Serialize, serde::Deserialize)]
struct Segment {
    /// The first position that it serves.
    from: i32,
    /// From there to its first peak.
    lead: f32,
    period: f32,
    correlation: f32,
}

/// Segments in order of position.
#[derive(Debug, Clone, Default, serde::Serialize, serde::Deserialize)]
pub(super) struct Segments(Box<[Segment]>);

impl Segments {
    pub(super) const BYTES_EACH: usize = size_of::<Segment>();

    pub(super) fn fit(mut peaks: &[Peak], period: f64) -> Self {
        let mut segments = Vec::new();
        let mut counts = Vec::new();
        while !peaks.is_empty() {
            count_periods(peaks, period, &mut counts);
            let (run, rest) = peaks.split_at(counts.len());
            let (shift, slope) = fit_line(run, &counts).unwrap_or((0.0, period));
            // A peak serves the period after it, and the rest of its cell evenly on both sides.
            let from = (run[0].at + shift - (cell_frames(period) - period) / 2.0).ceil();
            segments.push(Segment {
                from: from as i32,
                lead: (run[0].at + shift - from) as f32,
                period: slope as f32,
                correlation: (run.iter().map(|peak| peak.height).sum::<f32>() / run.len() as f32)
                    .min(1.0),
            });
            peaks = rest;
        }
        Self(segments.into())
    }

    /// How far a position is past the last peak, and the correlation there.
    pub(super) fn look_up(&self, position: f64) -> (f64, f32) {
        let after = self.0.partition_point(|segment| f64::from(segment.from) <= position);
        self.0.get(after.saturating_sub(1)).map_or((0.0, 0.0), |segment| {
            let peak = f64::from(segment.from) + f64::from(segment.lead);
            ((position - peak).rem_euclid(segment.period.into()), segment.correlation)
        })
    }

    /// Starts to bring into the processor's cache those that a look-up tries first.
    pub(super) fn prefetch(&self) {
        for eighth in 0..8 {
            if let Some(segment) = self.0.get(self.0.len() * eighth / 8) {
                prefetch::value(segment);
            }
        }
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }
}

/// Numbers the peaks in periods from the first, for as long as some line through the first passes
/// them all within tolerance.
fn count_periods(peaks: &[Peak], period: f64, counts: &mut Vec<f64>) {
    counts.clear();
    counts.push(0.0);
    // More than a quarter tone from the pipe's own period is another peak, not drift.
    let (mut least, mut most) = (0.97 * period, 1.03 * period);
    for pair in peaks.windows(2) {
        let (peak, periods) = (pair[1], ((pair[1].at - pair[0].at) / period).round());
        let count = counts[counts.len() - 1] + periods;
        let tolerance =
            TOLERANCE_RADIANS / f64::from(peak.frequency).max(std::f64::consts::TAU / period);
        least = least.max((peak.at - peaks[0].at - tolerance) / count);
        most = most.min((peak.at - peaks[0].at + tolerance) / count);
        if periods < 1.0
            || least > most
            || (peak.height - peaks[0].height).abs() > CORRELATION_SPREAD
        {
            return;
        }
        counts.push(count);
    }
}

/// The least-squares line through a run: its shift from the first peak, and its period.
fn fit_line(run: &[Peak], counts: &[f64]) -> Option<(f64, f64)> {
    let line = Qr::new(run.len(), 2, |row, column| [1.0, counts[row]][column]).ok()?;
    let times: Vec<f64> = run.iter().map(|peak| peak.at - run[0].at).collect();
    line.least_squares(&times).ok().map(|line| (line[0], line[1]))
}
