//! The MDCT and MDST of both channels of a frame, and their inverses, by one complex FFT each way.
//! Once planned it is fit for the audio thread.
//!
//! With `z = w (left + j right) e^{−jπn/2N}` and `Z` its DFT of length 2N, `Z[k] ± conj Z[2N−1−k]` is
//! `2 (MDCT − j MDST)` of the left channel and `2j` times that of the right, but for a phase that
//! depends on `k` alone. That phase cancels between any two frames and on the way back, so it is never
//! applied. The inverse is the mean of the IMDCT and the inverse MDST, whose aliases are opposite:
//! frames can therefore overlap by any amount.

use std::f64::consts::PI;
use std::sync::Arc;

use rustfft::{Fft, FftPlanner};
use wide::f32x4;

use super::Complex32;

/// A transform of N bins on a Hann window of 2N frames.
pub(crate) struct Mclt {
    fft: Arc<dyn Fft<f32>>,
    /// The window times `e^{−jπn/2N}`: its real and its imaginary part.
    window: [Box<[f32]>; 2],
}

/// The bins of both channels of a frame, as the FFT leaves them.
pub(crate) struct StereoBins<'a>(pub &'a mut [Complex32]);

/// The complex values of four bins in a row.
#[derive(Clone, Copy)]
pub(crate) struct Four {
    pub re: f32x4,
    pub im: f32x4,
}

impl Four {
    #[inline(always)]
    fn of([a, b, c, d]: [Complex32; 4]) -> Self {
        Self {
            re: f32x4::from_array([a.re, b.re, c.re, d.re]),
            im: f32x4::from_array([a.im, b.im, c.im, d.im]),
        }
    }

    #[inline(always)]
    pub(crate) fn times(self, other: Self) -> Self {
        let re = self.re * other.re - self.im * other.im;
        Self { re, im: self.re * other.im + self.im * other.re }
    }

    #[inline(always)]
    pub(crate) fn plus(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }

    #[inline(always)]
    pub(crate) fn power(self) -> f32x4 {
        self.re * self.re + self.im * self.im
    }

    #[inline(always)]
    pub(crate) fn conj(self) -> Self {
        Self { re: self.re, im: -self.im }
    }
}

impl StereoBins<'_> {
    /// The left and the right channel of the bins from `first`.
    #[inline(always)]
    pub(crate) fn bins(&self, first: usize) -> [Four; 2] {
        let (front, back) = (&self.0[first..][..4], &self.0[self.0.len() - 4 - first..][..4]);
        let front = Four::of([front[0], front[1], front[2], front[3]]);
        let back = Four::of([back[3], back[2], back[1], back[0]]);
        [
            Four { re: front.re + back.re, im: front.im - back.im },
            Four { re: front.re - back.re, im: front.im + back.im },
        ]
    }

    /// Sets them for [`Mclt::add_inverse`], which finds them conjugated and so needs no second plan.
    #[inline(always)]
    pub(crate) fn set_bins(&mut self, first: usize, [left, right]: [Four; 2]) {
        let (re, im) = ((left.re + right.re).to_array(), (-left.im - right.im).to_array());
        for (at, bin) in self.0[first..][..4].iter_mut().enumerate() {
            *bin = Complex32::new(re[at], im[at]);
        }
        let (re, im) = ((left.re - right.re).to_array(), (left.im - right.im).to_array());
        let back = self.0.len() - 4 - first;
        for (at, bin) in self.0[back..][..4].iter_mut().enumerate() {
            *bin = Complex32::new(re[3 - at], im[3 - at]);
        }
    }
}

impl Mclt {
    pub(crate) fn new(size: usize, planner: &mut FftPlanner<f32>) -> Self {
        let part = |of: fn(f64) -> f64| {
            let angle = |at: f64| PI * at / (2 * size) as f64;
            let point = |at: f64| (angle(at + 0.5).sin().powi(2) * of(-angle(at))) as f32;
            (0..2 * size).map(|at| point(at as f64)).collect()
        };
        Self { fft: planner.plan_fft_forward(2 * size), window: [part(f64::cos), part(f64::sin)] }
    }

    /// N.
    pub(crate) fn size(&self) -> usize {
        self.fft.len() / 2
    }

    /// How many values the transforms need beside their frames.
    pub(crate) fn scratch_len(&self) -> usize {
        self.fft.len() + self.fft.get_outofplace_scratch_len()
    }

    /// What a frame comes back multiplied by, with the square of the window.
    pub(crate) fn gain(&self) -> f32 {
        2.0 * self.fft.len() as f32
    }

    /// Transforms 2N frames into 2N values.
    #[inline(always)]
    pub(crate) fn forward(
        &self,
        audio: [&[f32]; 2],
        out: &mut StereoBins,
        scratch: &mut [Complex32],
    ) {
        let length = self.fft.len();
        let (packed, scratch) = scratch.split_at_mut(length);
        let (left, right) = (&audio[0][..length], &audio[1][..length]);
        let (cosines, sines) = (&self.window[0][..length], &self.window[1][..length]);
        for at in 0..length {
            packed[at] =
                Complex32::new(left[at], right[at]) * Complex32::new(cosines[at], sines[at]);
        }
        self.fft.process_outofplace_with_scratch(packed, out.0, scratch);
    }

    /// Adds the inverse of bins that were [set](Spectrum::set_bins), windowed again, from `skipped`
    /// frames into it and for as long as `out` is. The spectrum is used up.
    #[inline(always)]
    pub(crate) fn add_inverse(
        &self,
        spectrum: &mut StereoBins,
        skipped: usize,
        [left, right]: [&mut [f32]; 2],
        scratch: &mut [Complex32],
    ) {
        let (frame, scratch) = scratch.split_at_mut(self.fft.len());
        self.fft.process_outofplace_with_scratch(spectrum.0, frame, scratch);
        let length = left.len();
        let (frame, right) = (&frame[skipped..][..length], &mut right[..length]);
        let cosines = &self.window[0][skipped..][..length];
        let sines = &self.window[1][skipped..][..length];
        for at in 0..length {
            let both = frame[at] * Complex32::new(cosines[at], sines[at]);
            left[at] += both.re;
            right[at] -= both.im;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dsp::testing::{assert_close, noise, project};

    fn value(four: Four, at: usize) -> Complex32 {
        Complex32::new(four.re.to_array()[at], four.im.to_array()[at])
    }

    #[test]
    fn it_gives_the_mdct_and_mdst_of_both_channels_and_the_windowed_frame_back() {
        for size in [32, 56, 160, 768] {
            let mclt = Mclt::new(size, &mut FftPlanner::new());
            let audio = [noise(2 * size, 1), noise(2 * size, 2)];
            let [mut bins, mut changed, mut scratch] =
                [2 * size, 2 * size, mclt.scratch_len()].map(|it| vec![Complex32::ZERO; it]);
            let (mut bins, mut changed) = (StereoBins(&mut bins), StereoBins(&mut changed));
            mclt.forward([&audio[0], &audio[1]], &mut bins, &mut scratch);
            let half = size as f64;
            let window = |n: f64| (PI * (n + 0.5) / (2.0 * half)).sin().powi(2);
            for (channel, unit) in
                [Complex32::new(0.5, 0.0), Complex32::new(0.0, -0.5)].iter().enumerate()
            {
                let turned = (0..size).map(|bin| {
                    let phase = -PI * (0.5 + half / 2.0) * (bin as f64 + 0.5) / half;
                    value(bins.bins(bin / 4 * 4)[channel], bin % 4)
                        * unit
                        * Complex32::new(phase.cos() as f32, phase.sin() as f32)
                });
                let (cosines, sines): (Vec<_>, Vec<_>) = turned.map(|it| (it.re, -it.im)).unzip();
                for (found, basis) in [(cosines, f64::cos as fn(f64) -> f64), (sines, f64::sin)] {
                    let kernel = |n: f64, k: f64| {
                        window(n) * basis(PI * (n + 0.5 + half / 2.0) * (k + 0.5) / half)
                    };
                    assert_close(
                        &found,
                        (0..size).map(|k| project(&audio[channel], |n| kernel(n, k as f64))),
                    );
                }
            }
            let scale = Four::of([Complex32::new(1.0 / mclt.gain(), 0.0); 4]);
            for first in (0..size).step_by(4) {
                changed.set_bins(first, bins.bins(first).map(|it| it.times(scale)));
            }
            let mut back = [vec![0.0; 2 * size - 3], vec![0.0; 2 * size - 3]];
            mclt.add_inverse(&mut changed, 3, back.each_mut().map(|it| &mut it[..]), &mut scratch);
            for (back, audio) in back.iter().zip(&audio) {
                assert_close(
                    back,
                    (3..2 * size).map(|n| f64::from(audio[n]) * window(n as f64).powi(2)),
                );
            }
        }
    }
}
