//! The speeds that tails are summed at, and a voice's glide onto one of them.
//!
//! All sums of one speed read their frames at the same moments, counted from the start. So a voice can
//! get into step with them before it has a place in one.

use std::f64::consts::PI;

use crate::dsp::resample::{self, ONE};
use crate::engine::SPAN;

/// The distance between speeds, counted from a recording's own.
const GRID_CENTS: f64 = 2.0;
/// A glide lasts at least this long, and this many frames of the recording. Over those, a frame more or less
/// is 0.42 cents.
const GLIDE_SECONDS: f64 = 0.05;
const GLIDE_FRAMES: f64 = 4096.0;
/// It gains at most this much of a frame in the direction that its pitch moves, and else gives way. So
/// it never overshoots, and stays within a cent of where it was.
const MOST_GAINED: f64 = 0.25;

/// The nearest speed of the grid, in fixed point. `own_step` plays the recording at its own pitch.
pub(super) fn nearest_step(step: f64, own_step: f64) -> u64 {
    let places = (1200.0 / GRID_CENTS * (step / own_step).log2()).round();
    resample::fixed(own_step * (places * GRID_CENTS / 1200.0).exp2())
}

/// How far past a whole frame the sums of a speed are at an output frame.
pub(super) fn phase(step: u64, frame: u64) -> u64 {
    step.wrapping_mul(frame) % ONE
}

/// The way from a voice's own speed and position to those of a sum.
#[derive(Debug, Clone, Copy)]
pub(in crate::engine) struct SpeedGlide {
    /// The speed that it ends at, in fixed point.
    pub step: u64,
    /// How far it starts from that, and how far it swings aside to arrive on a whole frame.
    distance: f32,
    swing: f32,
    spans: u16,
    done: u16,
}

impl SpeedGlide {
    /// The spans that it takes at a speed and an output rate.
    pub(super) fn spans(step: f64, rate: f32) -> u16 {
        ((GLIDE_SECONDS * f64::from(rate)).max(GLIDE_FRAMES / step) / SPAN as f64).ceil() as u16
    }

    /// For a voice that is at a position at the start of a span, which is an output frame.
    pub(super) fn new(from: f64, to: u64, position: u64, frame: u64, spans: u16) -> Self {
        let (distance, frames) = (from - resample::frames(to), f64::from(spans) * SPAN as f64);
        let ahead = resample::frames(position.wrapping_sub(phase(to, frame)) % ONE);
        let arrival = ahead + 0.5 * distance * frames;
        let whole = match distance > 0.0 {
            true => (arrival - MOST_GAINED).ceil(),
            false => (arrival + MOST_GAINED).floor(),
        };
        let swing = ((whole - arrival) / frames) as f32;
        Self { step: to, distance: distance as f32, swing, spans, done: 0 }
    }

    /// The speed for the next span; `None` once it has arrived.
    pub(super) fn advance(&mut self) -> Option<f64> {
        (self.done < self.spans).then(|| {
            let turn = (PI * (f64::from(self.done) + 0.5) / f64::from(self.spans)) as f32;
            let cosine = crate::dsp::vector::cos_sin(turn).0;
            self.done += 1;
            let (left, aside) = (0.5 + 0.5 * cosine, 2.0 - 2.0 * cosine * cosine);
            resample::frames(self.step) + f64::from(left * self.distance + aside * self.swing)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_glide_arrives_on_a_whole_frame_of_the_sums_and_never_strays_by_a_cent() {
        let mut random = fastrand::Rng::with_seed(0);
        for _ in 0..2000 {
            let own_step = [0.25, 44.1 / 48.0, 1.0, 2.0][random.usize(..4)];
            let from = own_step * (random.f64() - 0.5).exp2();
            let (to, spans) = (nearest_step(from, own_step), SpeedGlide::spans(from, 48_000.0));
            let (mut position, frame) = (random.u64(..ONE << 20), random.u64(..1 << 30) * 128);
            let mut glide = SpeedGlide::new(from, to, position, frame, spans);
            while let Some(step) = glide.advance() {
                assert!(1200.0 * (step / from).log2().abs() <= 1.0001);
                position += resample::fixed(step) * SPAN as u64;
            }
            let off = position.wrapping_sub(phase(to, frame + u64::from(spans) * 128)) as i32;
            assert!((f64::from(off) / ONE as f64).abs() < 1e-4, "{off}");
            assert!(f64::from(spans) * 128.0 >= 2400.0);
        }
    }
}
