//! The DCT-4 by a complex FFT of half its length. Once planned it is fit for the audio thread.
//!
//! With `t[m] = exp(−jπ (m+⅛) / N)`, Niels Möller's one table for both sides,
//! `Y = t · DFT(t · (x[2m] + j x[N−1−2m]))` gives `X[2m] = Re Y[m]` and `X[N−1−2m] = −Im Y[m]`.

use std::f64::consts::PI;
use std::sync::Arc;

use rustfft::{Fft, FftPlanner};

use super::plan::{MAX_SIZE, Twiddles};
use super::{Complex32, PlanError};

/// `X[k] = Σ x[n] cos(π (n+½)(k+½) / N)`. Applied twice, it multiplies by N/2.
#[derive(Clone)]
pub struct Dct4 {
    fft: Arc<dyn Fft<f32>>,
    twiddles: Twiddles,
    packed: Box<[Complex32]>,
    spectrum: Box<[Complex32]>,
    scratch: Box<[Complex32]>,
    parts: Box<[f32]>,
}

impl Dct4 {
    /// Plans a transform of any even size. Products of 2 and 3 are the fastest.
    pub fn new(size: usize) -> Result<Self, PlanError> {
        if !(2..=MAX_SIZE).contains(&size) || !size.is_multiple_of(2) {
            return Err(PlanError { transform: "DCT-4", size, rule: "even, from 2 to 2^24" });
        }
        let half = size / 2;
        let fft = FftPlanner::new().plan_fft_forward(half);
        let zeros = |count| vec![Complex32::ZERO; count].into();
        Ok(Self {
            twiddles: Twiddles::new(half, |m| -PI * (m + 0.125) / size as f64),
            packed: zeros(half),
            spectrum: zeros(half),
            scratch: zeros(fft.get_outofplace_scratch_len()),
            parts: vec![0.0; size].into(),
            fft,
        })
    }

    /// N.
    pub fn size(&self) -> usize {
        2 * self.packed.len()
    }

    /// Transforms N values in place.
    ///
    /// # Panics
    /// If `values` has another length.
    pub fn process(&mut self, values: &mut [f32]) {
        assert_eq!(values.len(), self.size());
        let pairs = values.as_chunks_mut().0;
        pack(pairs, &self.twiddles, &mut self.packed);
        let Self { packed, spectrum, scratch, .. } = self;
        self.fft.process_outofplace_with_scratch(packed, spectrum, scratch);
        unpack(spectrum, &self.twiddles, &mut self.parts, pairs);
    }
}

// The loops stay in functions of their own, where the compiler knows that the slices are disjoint.

#[inline(never)]
fn pack(pairs: &[[f32; 2]], twiddles: &Twiddles, packed: &mut [Complex32]) {
    let inputs = pairs.iter().zip(pairs.iter().rev());
    for ((packed, twiddle), (front, back)) in packed.iter_mut().zip(twiddles.iter()).zip(inputs) {
        *packed = twiddle * Complex32::new(front[0], back[1]);
    }
}

/// Two passes, as a loop that stores at a stride does not vectorise.
#[inline(never)]
fn unpack(spectrum: &[Complex32], twiddles: &Twiddles, parts: &mut [f32], pairs: &mut [[f32; 2]]) {
    let (evens, odds) = parts.split_at_mut(spectrum.len());
    let turned = spectrum.iter().zip(twiddles.iter()).map(|(bin, twiddle)| bin * twiddle);
    for ((even, odd), bin) in evens.iter_mut().zip(odds.iter_mut()).zip(turned) {
        (*even, *odd) = (bin.re, -bin.im);
    }
    for (pair, (&even, &odd)) in pairs.iter_mut().zip(evens.iter().zip(odds.iter().rev())) {
        *pair = [even, odd];
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::dsp::testing::{assert_close, energy, noise, project, seeded};

    #[test]
    fn it_matches_its_defining_sum() {
        for size in (2..=130).step_by(2).chain([256, 384, 1000, 1024, 2018, 4096]) {
            let input = noise(size, 1);
            let mut output = input.clone();
            Dct4::new(size).unwrap().process(&mut output);
            let bin =
                |k| project(&input, |n| (PI * (n + 0.5) * (k as f64 + 0.5) / size as f64).cos());
            assert_close(&output, (0..size).map(bin));
        }
    }

    #[test]
    fn an_unsupported_size_is_an_error_at_planning_time() {
        for size in [0, 1, 63, usize::MAX - 1] {
            assert_eq!(Dct4::new(size).err().map(|error| error.size), Some(size));
        }
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn it_keeps_energy_and_is_its_own_inverse(half in 1..1500_usize, seed: u64) {
            let input = noise(2 * half, seed);
            let mut values = input.clone();
            let mut dct = Dct4::new(2 * half).unwrap();
            dct.process(&mut values);
            prop_assert!((energy(&values) / energy(&input) / half as f64 - 1.0).abs() < 1e-5);
            dct.process(&mut values);
            assert_close(&values, input.iter().map(|&value| f64::from(value) * half as f64));
        }
    }
}
