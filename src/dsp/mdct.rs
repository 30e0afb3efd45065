//! The windowed MDCT and MDST with their inverses, as folds around a DCT-4. Once planned they are
//! fit for the audio thread.
//!
//! With the windowed frame in quarters `a b c d`, and `ᵣ` for reversal, the MDCT is the DCT-4 of
//! `(−cᵣ−d, a−bᵣ)`. The MDST is `(−1)ᵏ` times the DCT-4 of `(aᵣ+b, c−dᵣ)`. Each inverse is the
//! transpose of its forward transform, times 2/N.

use super::{Dct4, PlanError, Window};

/// `X[k] = Σ w[n] x[n] cos(π (n+½+N/2)(k+½) / N)` over frames of 2N that are N apart, and the
/// same sum with a sine. Together the two give each bin a magnitude and a phase.
///
/// Every method panics if a frame is not 2N long or the coefficients are not N.
#[derive(Clone)]
pub struct Mdct {
    dct: Dct4,
    window: Box<[f32]>,
    folded: Box<[f32]>,
}

impl Mdct {
    /// Plans a transform with any even number of coefficients.
    pub fn new(size: usize, window: Window) -> Result<Self, PlanError> {
        let dct = Dct4::new(size).map_err(|error| PlanError { transform: "MDCT", ..error })?;
        Ok(Self { dct, window: window.points(size).into(), folded: vec![0.0; size].into() })
    }

    /// N, the number of coefficients and the hop.
    pub fn size(&self) -> usize {
        self.folded.len()
    }

    /// The 2N points of the window.
    pub fn window(&self) -> &[f32] {
        &self.window
    }

    /// Windows a frame and takes its MDCT.
    pub fn forward(&mut self, frame: &[f32], out: &mut [f32]) {
        let [(early, rise), (late, fall)] = self.halves(frame, out.len());
        let (first, second) = out.split_at_mut(out.len() / 2);
        fold(late, fall, first, |c, d| -c - d);
        fold(early, rise, second, |a, b| a - b);
        second.reverse();
        self.dct.process(out);
    }

    /// Windows a frame and takes its MDST.
    pub fn forward_sine(&mut self, frame: &[f32], out: &mut [f32]) {
        let [(early, rise), (late, fall)] = self.halves(frame, out.len());
        let (first, second) = out.split_at_mut(out.len() / 2);
        fold(early, rise, first, |a, b| a + b);
        fold(late, fall, second, |c, d| c - d);
        second.reverse();
        self.dct.process(out);
        alternate(out);
    }

    /// Overwrites `frame` with the inverse MDCT, windowed and scaled, ready to overlap-add.
    pub fn inverse(&mut self, coefficients: &[f32], frame: &mut [f32]) {
        self.folded.copy_from_slice(coefficients);
        let [(early, rise), (late, fall)] = Self::window_halves(&self.window, frame);
        let (first, second, scale) = Self::transform_back(&mut self.dct, &mut self.folded);
        unfold(second, rise, early, [scale, -scale]);
        unfold(first, fall, late, [-scale, -scale]);
    }

    /// Overwrites `frame` with the inverse MDST, windowed and scaled, ready to overlap-add.
    pub fn inverse_sine(&mut self, coefficients: &[f32], frame: &mut [f32]) {
        self.folded.copy_from_slice(coefficients);
        alternate(&mut self.folded);
        let [(early, rise), (late, fall)] = Self::window_halves(&self.window, frame);
        let (first, second, scale) = Self::transform_back(&mut self.dct, &mut self.folded);
        unfold(first, rise, early, [scale, scale]);
        unfold(second, fall, late, [scale, -scale]);
    }

    /// Each half of a frame with its half of the window.
    fn halves<'a>(&'a self, frame: &'a [f32], size: usize) -> [(&'a [f32], &'a [f32]); 2] {
        assert_eq!((frame.len(), size), (self.window.len(), self.size()));
        [(&frame[..size], &self.window[..size]), (&frame[size..], &self.window[size..])]
    }

    /// The same for a frame that is to be written.
    fn window_halves<'a>(
        window: &'a [f32],
        frame: &'a mut [f32],
    ) -> [(&'a mut [f32], &'a [f32]); 2] {
        assert_eq!(frame.len(), window.len());
        let (early, late) = frame.split_at_mut(window.len() / 2);
        let (rise, fall) = window.split_at(window.len() / 2);
        [(early, rise), (late, fall)]
    }

    /// The halves of the DCT-4, both running outwards from their folds, and the scale 2/N.
    fn transform_back<'a>(dct: &mut Dct4, folded: &'a mut [f32]) -> (&'a [f32], &'a [f32], f32) {
        dct.process(folded);
        let (first, second) = folded.split_at_mut(folded.len() / 2);
        second.reverse();
        (first, second, 1.0 / first.len() as f32)
    }
}

/// Windows half a frame and joins the samples on either side of its middle, from there outwards.
#[inline(never)]
fn fold(half: &[f32], window: &[f32], out: &mut [f32], join: impl Fn(f32, f32) -> f32) {
    let middle = out.len();
    let before = half[..middle].iter().rev().zip(window[..middle].iter().rev());
    let after = half[middle..].iter().zip(&window[middle..]);
    for (out, (before, after)) in out.iter_mut().zip(before.zip(after)) {
        *out = join(before.0 * before.1, after.0 * after.1);
    }
}

/// The transpose of [`fold`], with a gain for each side of the middle.
#[inline(never)]
fn unfold(folded: &[f32], window: &[f32], half: &mut [f32], gains: [f32; 2]) {
    let (before, after) = half.split_at_mut(folded.len());
    for ((out, point), value) in before.iter_mut().zip(window).zip(folded.iter().rev()) {
        *out = gains[0] * point * value;
    }
    for ((out, point), value) in after.iter_mut().zip(&window[folded.len()..]).zip(folded) {
        *out = gains[1] * point * value;
    }
}

/// Multiplies by `(−1)ᵏ`.
fn alternate(values: &mut [f32]) {
    let (fours, rest) = values.as_chunks_mut::<4>();
    for four in fours {
        *four = (wide::f32x4::from(*four) * wide::f32x4::from([1.0, -1.0, 1.0, -1.0])).to_array();
    }
    if let [_, odd] = rest {
        *odd = -*odd;
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use proptest::prelude::*;

    use super::*;
    use crate::dsp::testing::{assert_close, noise, project, seeded};

    type Step = fn(&mut Mdct, &[f32], &mut [f32]);
    type Basis = fn(f64) -> f64;

    const KINDS: [(Step, Step, Basis); 2] = [
        (Mdct::forward, Mdct::inverse, f64::cos),
        (Mdct::forward_sine, Mdct::inverse_sine, f64::sin),
    ];

    #[test]
    fn all_four_transforms_match_their_defining_sums() {
        let sizes = (2..=66).step_by(2).chain([128, 250, 384, 512, 1024, 2048]);
        for (size, window) in sizes.zip(Window::ALL.into_iter().cycle()) {
            let points = window.points(size);
            let mut mdct = Mdct::new(size, window).unwrap();
            let length = size as f64;
            for (forward, inverse, basis) in KINDS {
                let kernel = |n: f64, k: f64| {
                    let angle = PI * (n + 0.5 + length / 2.0) * (k + 0.5) / length;
                    f64::from(points[n as usize]) * basis(angle)
                };
                let (mut frame, mut bins) = (noise(2 * size, 1), vec![0.0; size]);
                forward(&mut mdct, &frame, &mut bins);
                assert_close(&bins, (0..size).map(|k| project(&frame, |n| kernel(n, k as f64))));
                inverse(&mut mdct, &bins, &mut frame);
                let sample = |n| 2.0 / length * project(&bins, |k| kernel(n as f64, k));
                assert_close(&frame, (0..2 * size).map(sample));
            }
        }
    }

    #[test]
    fn an_odd_size_is_refused_in_words() {
        let message = Mdct::new(7, Window::Sine).err().unwrap().to_string();
        assert_eq!(message, "no MDCT of size 7: the size must be even, from 2 to 2^24");
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn overlap_add_cancels_the_aliases(half in 1..=2048_usize, window in 0..3_usize, seed: u64) {
            let size = 2 * half;
            let mut mdct = Mdct::new(size, Window::ALL[window]).unwrap();
            let input = noise(3 * size, seed);
            for (forward, inverse, _) in KINDS {
                let [early, late] = [0, size].map(|start| {
                    let (mut bins, mut frame) = (vec![0.0; size], vec![0.0; 2 * size]);
                    forward(&mut mdct, &input[start..][..2 * size], &mut bins);
                    inverse(&mut mdct, &bins, &mut frame);
                    frame
                });
                let sum: Vec<f32> = early[size..].iter().zip(late).map(|(a, b)| a + b).collect();
                assert_close(&sum, input[size..2 * size].iter().map(|&value| value.into()));
            }
        }
    }
}
