//! Peaks of a sampled curve, refined below one sample.
//!
//! A cosine is laid through the three samples at the top. Unlike a parabola, that is exact for the
//! correlation of a pure tone, even one with only four samples to its period.

use std::ops::Range;

use super::math::highest;

/// A local maximum above zero.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Peak {
    /// Its place, in samples.
    pub at: f64,
    /// Its value.
    pub height: f32,
    /// That of the cosine through it, in radians per sample: the higher, the sharper the peak.
    pub frequency: f32,
}

/// The top sample of a peak of up to a quarter of the sample rate reaches this much of its height.
const SAMPLED_HEIGHT: f32 = 0.7;

/// This many samples are looked at together.
const ROW: usize = 16;

/// The cosine through a peak, before the trigonometry that most candidates never need.
struct Top {
    index: usize,
    cosine: f64,
    in_phase: f64,
    quadrature: f64,
}

impl Top {
    fn all(curve: &[f32], inside: Range<usize>, floor: f32) -> impl Iterator<Item = Self> {
        let first = inside.start.saturating_sub(1).min(curve.len());
        let samples = &curve[first..(inside.end + 1).clamp(first, curve.len())];
        let floor = (floor * SAMPLED_HEIGHT).max(0.0);
        let is_top = move |before: f32, top: f32, after: f32| {
            (top > floor) & (top > before) & (top >= after)
        };
        // Most rows hold no top, which a test without branches shows for a whole row at once.
        let rows = (0..samples.len()).step_by(ROW).filter(move |&start| {
            samples[start..].first_chunk::<{ ROW + 2 }>().is_none_or(|row| {
                (0..ROW).fold(false, |any, at| any | is_top(row[at], row[at + 1], row[at + 2]))
            })
        });
        rows.flat_map(move |start| {
            samples[start..].array_windows().take(ROW).zip(first + start + 1..)
        })
        .filter(move |&(&[before, top, after], _)| is_top(before, top, after))
        .map(|(three, index)| {
            let [before, top, after] = three.map(f64::from);
            let cosine = ((before + after) / (2.0 * top)).clamp(-0.5, 1.0 - 1e-12);
            Self {
                index,
                cosine,
                in_phase: top,
                quadrature: (after - before) / (2.0 * (1.0 - cosine * cosine).sqrt()),
            }
        })
    }

    fn height(&self) -> f32 {
        (self.in_phase.powi(2) + self.quadrature.powi(2)).sqrt() as f32
    }

    fn refine(self) -> Peak {
        let frequency = self.cosine.acos();
        let shift = ((self.quadrature / self.in_phase).atan() / frequency).clamp(-0.5, 0.5);
        Peak { at: self.index as f64 + shift, height: self.height(), frequency: frequency as f32 }
    }
}

impl Peak {
    /// The highest peak inside a range of the curve.
    pub fn highest(curve: &[f32], inside: Range<usize>) -> Option<Self> {
        let top = highest(curve.get(inside.clone())?);
        Top::all(curve, inside, top)
            .max_by(|a, b| a.height().total_cmp(&b.height()))
            .map(Top::refine)
    }

    /// The peaks inside a range that reach `height`, in order.
    pub fn above(curve: &[f32], inside: Range<usize>, height: f32) -> impl Iterator<Item = Self> {
        Top::all(curve, inside, height).filter(move |top| top.height() >= height).map(Top::refine)
    }

    /// The peak inside a range that is closest to `place`.
    pub fn nearest(curve: &[f32], inside: Range<usize>, place: f64) -> Option<Self> {
        Self::above(curve, inside, 0.0)
            .min_by(|a, b| (a.at - place).abs().total_cmp(&(b.at - place).abs()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_peak_is_found_wherever_it_falls_in_a_row() {
        for place in 1..3 * ROW {
            let mut curve = [0.0; 3 * ROW + 1];
            curve[place] = 1.0;
            let found = Peak::above(&curve, 0..curve.len(), 0.5).map(|peak| peak.at);
            assert_eq!(Vec::from_iter(found), [place as f64]);
        }
    }

    #[test]
    fn the_peak_of_a_sampled_cosine_is_found_exactly() {
        for frequency in [0.05f64, 0.4, 1.42] {
            let curve: Vec<f32> = (0..20)
                .map(|at| 0.8 * (frequency * (f64::from(at) - 10.37)).cos() as f32)
                .collect();
            let peak = Peak::highest(&curve, 9..13).unwrap();
            assert!((peak.at - 10.37).abs() < 1e-3 && (peak.height - 0.8).abs() < 1e-5, "{peak:?}");
        }
    }
}
