//! The power of a stereo frame's MDCT and MDST, at the bins and at three places between each two.
//!
//! `MDCT² + MDST²` at bin `k` is the squared magnitude of the windowed frame's Fourier transform at
//! `k + ½` bins. One FFT of the frame, padded to four times its length, has that at every quarter of
//! a bin. With `left + j right` as its input, the channels' powers add up to `(|Z[n]|² + |Z[−n]|²) / 2`.

use std::f64::consts::PI;
use std::sync::Arc;

use rustfft::{Fft, FftPlanner};

use super::{Complex32, Window};

/// Analyses frames of 2N samples. Once planned it allocates nothing.
pub(crate) struct FineSpectrum {
    fft: Arc<dyn Fft<f32>>,
    window: Vec<f32>,
    padded: Vec<Complex32>,
    scratch: Vec<Complex32>,
    /// Brings a full-scale sine in both channels to 1.
    scale: f32,
}

impl FineSpectrum {
    /// Point `n` lies at `n / 4` bin widths from 0 Hz.
    pub(crate) const POINTS_PER_BIN: usize = 4;

    /// Plans for an MDCT of `size` coefficients.
    pub(crate) fn new(size: usize, window: Window, planner: &mut FftPlanner<f32>) -> Self {
        let fft = planner.plan_fft_forward(2 * size * Self::POINTS_PER_BIN);
        let window = window.points(size);
        let turn = |at: usize| 2.0 * PI * (at as f64 + 0.5 - size as f64) / fft.len() as f64;
        let terms = window.iter().enumerate().map(|(at, &point)| f64::from(point) * turn(at).cos());
        let one_point_off: f64 = terms.sum();
        Self {
            padded: vec![Complex32::ZERO; fft.len()],
            scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len()],
            scale: (2.0 / one_point_off.powi(2)) as f32,
            fft,
            window,
        }
    }

    /// Adds the power at each of the first points to `powers`, which has at most 4N of them.
    ///
    /// A point takes the mean of its two neighbours. They are half a bin apart, as are a side lobe's
    /// crest and its null, so a tone's skirt has shoulders, and no lobes that could pass for other tones.
    pub(crate) fn add_powers(&mut self, frame: &[Complex32], powers: &mut [f32]) {
        self.transform(frame);
        let (mut below, mut here) = (self.power(1), self.power(0));
        for (point, sum) in powers.iter_mut().enumerate() {
            let above = self.power(point + 1);
            *sum += self.scale * (below + above);
            (below, here) = (here, above);
        }
    }

    fn transform(&mut self, frame: &[Complex32]) {
        let (windowed, padding) = self.padded.split_at_mut(self.window.len());
        for ((out, sample), point) in windowed.iter_mut().zip(frame).zip(&self.window) {
            *out = sample * point;
        }
        padding.fill(Complex32::ZERO);
        self.fft.process_with_scratch(&mut self.padded, &mut self.scratch);
    }

    /// The mean of the channels' powers.
    fn power(&self, point: usize) -> f32 {
        let mirror = if point == 0 { 0 } else { self.padded.len() - point };
        0.25 * (self.padded[point].norm_sqr() + self.padded[mirror].norm_sqr())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::Mdct;
    use crate::dsp::testing::{assert_close, noise};

    const SIZE: usize = 256;

    #[test]
    fn at_each_bin_it_has_the_power_of_the_mdct_and_mdst() {
        let channels = [noise(2 * SIZE, 1), noise(2 * SIZE, 2)];
        let frame = (0..2 * SIZE).map(|at| Complex32::new(channels[0][at], channels[1][at]));
        let frame = Vec::from_iter(frame);
        for window in Window::ALL {
            let (mut mdct, mut expected) = (Mdct::new(SIZE, window).unwrap(), [0.0; SIZE]);
            for channel in &channels {
                for transform in [Mdct::forward, Mdct::forward_sine] {
                    let mut bins = [0.0; SIZE];
                    transform(&mut mdct, channel, &mut bins);
                    for (sum, bin) in expected.iter_mut().zip(bins) {
                        *sum += 0.5 * f64::from(bin).powi(2);
                    }
                }
            }
            let mut fine = FineSpectrum::new(SIZE, window, &mut FftPlanner::new());
            fine.transform(&frame);
            assert_close(&Vec::from_iter((0..SIZE).map(|bin| fine.power(4 * bin + 2))), expected);
        }
    }

    #[test]
    fn a_full_scale_sine_reads_1_and_no_side_lobe_rises_by_2_db() {
        let sample = |at: usize| (PI * 100.25 * at as f64 / SIZE as f64).sin() as f32;
        let frame = Vec::from_iter((0..2 * SIZE).map(|at| Complex32::new(sample(at), -sample(at))));
        for window in Window::ALL {
            let mut powers = [0.0; 4 * SIZE];
            FineSpectrum::new(SIZE, window, &mut FftPlanner::new()).add_powers(&frame, &mut powers);
            assert!((powers[401] - 1.0).abs() < 1e-3, "{}", powers[401]);
            let mut lowest = 1.0_f32;
            for &power in &powers[401..421] {
                lowest = lowest.min(power);
                assert!(10.0 * (power / lowest).log10() < 2.0, "{window:?}");
            }
        }
    }
}
