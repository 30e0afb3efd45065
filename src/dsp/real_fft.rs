//! The real FFT by decimation in frequency. Once planned it allocates nothing.
//!
//! With H = N/2, the even bins are the real FFT of `x[n] + x[n+H]`, which recurses. Bins 1, 5, 9, …
//! are the complex DFT of `(y[n] − j y[n+H/2]) · exp(−jπ n / H)`, where `y[n] = x[n] − x[n+H]`, and
//! the other odd bins are their conjugates. All that remains is to reorder and conjugate, which
//! correlation and convolution can skip.

use std::f64::consts::TAU;
use std::sync::Arc;

use rustfft::{Fft, FftPlanner};

use super::plan::{MAX_SIZE, Twiddles};
use super::{Complex32, PlanError};

/// One step of the recursion: the odd bins of four times as many samples as its FFTs take.
struct FftStage {
    forward: Arc<dyn Fft<f32>>,
    inverse: Arc<dyn Fft<f32>>,
    twiddles: Twiddles,
}

/// `X[k] = Σ x[n] exp(−2πj n k / N)` of a real signal. The inverses return N times the signal.
///
/// An *ordered* spectrum has bins 0 to N/2. An *unordered* one has N/2 entries: DC and Nyquist as
/// the two parts of the first, then every other bin or its conjugate, in an order that depends on
/// N alone. Every method panics on a slice of the wrong length. Clones share their tables.
#[derive(Clone)]
pub struct RealFft {
    /// The longest first.
    stages: Arc<[FftStage]>,
    packed: Box<[Complex32]>,
    scratch: Box<[Complex32]>,
}

impl RealFft {
    /// Plans a transform whose size is a power of two.
    pub fn new(size: usize) -> Result<Self, PlanError> {
        if !(2..=MAX_SIZE).contains(&size) || !size.is_power_of_two() {
            let rule = "a power of two, from 2 to 2^24";
            return Err(PlanError { transform: "real FFT", size, rule });
        }
        let mut planner = FftPlanner::new();
        let stages: Arc<[FftStage]> = (2..=size.ilog2())
            .map(|shift| size >> shift)
            .map(|quarter| FftStage {
                forward: planner.plan_fft_forward(quarter),
                inverse: planner.plan_fft_inverse(quarter),
                twiddles: Twiddles::new(quarter, |n| -TAU * n / (4 * quarter) as f64),
            })
            .collect();
        let ffts = stages.iter().flat_map(|stage| [&stage.forward, &stage.inverse]);
        let scratch = ffts.map(|fft| fft.get_outofplace_scratch_len()).max().unwrap_or(0);
        let zeros = |count| vec![Complex32::ZERO; count].into();
        Ok(Self { stages, packed: zeros(size / 4), scratch: zeros(scratch) })
    }

    /// N.
    pub fn size(&self) -> usize {
        2 << self.stages.len()
    }

    /// Makes the unordered spectrum, using `signal` as working space.
    pub fn forward_unordered(&mut self, signal: &mut [f32], spectrum: &mut [Complex32]) {
        assert_eq!((signal.len(), spectrum.len()), (self.size(), self.size() / 2));
        for FftStage { forward, twiddles, .. } in self.stages.iter() {
            let quarter = forward.len();
            let packed = &mut self.packed[..quarter];
            let [a, b, c, d] = quarters(signal, quarter);
            split(a, b, c, d, twiddles, packed);
            let bins = &mut spectrum[quarter..2 * quarter];
            forward.process_outofplace_with_scratch(packed, bins, &mut self.scratch);
        }
        spectrum[0] = Complex32::new(signal[0] + signal[1], signal[0] - signal[1]);
    }

    /// Makes N times the signal of an unordered spectrum, which it uses as working space.
    pub fn inverse_unordered(&mut self, spectrum: &mut [Complex32], signal: &mut [f32]) {
        assert_eq!((signal.len(), spectrum.len()), (self.size(), self.size() / 2));
        let ends = spectrum[0];
        (signal[0], signal[1]) = (ends.re + ends.im, ends.re - ends.im);
        for FftStage { inverse, twiddles, .. } in self.stages.iter().rev() {
            let quarter = inverse.len();
            let packed = &mut self.packed[..quarter];
            let bins = &mut spectrum[quarter..2 * quarter];
            inverse.process_outofplace_with_scratch(bins, packed, &mut self.scratch);
            let [a, b, c, d] = quarters(signal, quarter);
            merge(a, b, c, d, twiddles, packed);
        }
    }

    /// Makes the ordered spectrum, using `signal` as working space.
    pub fn forward(&mut self, signal: &mut [f32], spectrum: &mut [Complex32]) {
        let half = self.size() / 2;
        assert_eq!(spectrum.len(), half + 1);
        self.forward_unordered(signal, &mut spectrum[..half]);
        let unordered = signal.as_chunks_mut().0;
        for (pair, bin) in unordered.iter_mut().zip(&*spectrum) {
            *pair = [bin.re, bin.im];
        }
        (spectrum[0], spectrum[half]) = (unordered[0][0].into(), unordered[0][1].into());
        self.for_each_place(|place, bin, sign| {
            spectrum[bin] = Complex32::new(unordered[place][0], sign * unordered[place][1]);
        });
    }

    /// Makes N times the signal of an ordered spectrum, which it uses as working space.
    pub fn inverse(&mut self, spectrum: &mut [Complex32], signal: &mut [f32]) {
        let half = self.size() / 2;
        assert_eq!((signal.len(), spectrum.len()), (self.size(), half + 1));
        let unordered = signal.as_chunks_mut().0;
        unordered[0] = [spectrum[0].re, spectrum[half].re];
        self.for_each_place(|place, bin, sign| {
            unordered[place] = [spectrum[bin].re, sign * spectrum[bin].im];
        });
        for (bin, &mut [re, im]) in spectrum.iter_mut().zip(unordered) {
            *bin = Complex32::new(re, im);
        }
        self.inverse_unordered(&mut spectrum[..half], signal);
    }

    /// Adds `signal · conj(pattern)` to `sum`, all unordered: the spectrum of their circular
    /// cross-correlation.
    pub fn add_correlation(signal: &[Complex32], pattern: &[Complex32], sum: &mut [Complex32]) {
        assert_eq!((signal.len(), pattern.len()), (sum.len(), sum.len()));
        let ends = Complex32::new(signal[0].re * pattern[0].re, signal[0].im * pattern[0].im);
        let ends = sum[0] + ends;
        for ((sum, signal), pattern) in sum.iter_mut().zip(signal).zip(pattern) {
            *sum += signal * pattern.conj();
        }
        sum[0] = ends;
    }

    /// Visits each unordered place after the first, with its bin and -1 if it holds the conjugate.
    fn for_each_place(&self, mut visit: impl FnMut(usize, usize, f32)) {
        let size = self.size();
        for (depth, stage) in self.stages.iter().enumerate() {
            let quarter = stage.forward.len();
            for index in 0..quarter {
                let bin = (4 * index + 1) << depth;
                let (bin, sign) = if bin < size / 2 { (bin, 1.0) } else { (size - bin, -1.0) };
                visit(quarter + index, bin, sign);
            }
        }
    }
}

fn quarters(signal: &mut [f32], quarter: usize) -> [&mut [f32]; 4] {
    let (early, late) = signal[..4 * quarter].split_at_mut(2 * quarter);
    let ((a, b), (c, d)) = (early.split_at_mut(quarter), late.split_at_mut(quarter));
    [a, b, c, d]
}

/// Leaves the sum of the halves in `a b`, and packs their difference.
#[inline(never)]
fn split(a: &mut [f32], b: &mut [f32], c: &[f32], d: &[f32], turn: &Twiddles, z: &mut [Complex32]) {
    let samples = a.iter_mut().zip(b).zip(c.iter().zip(d));
    for (((a, b), (c, d)), (z, twiddle)) in samples.zip(z.iter_mut().zip(turn.iter())) {
        *z = twiddle * Complex32::new(*a - c, d - *b);
        (*a, *b) = (*a + c, *b + d);
    }
}

/// Undoes [`split`], for a sum that carries twice the scale of the difference.
#[inline(never)]
fn merge(
    a: &mut [f32],
    b: &mut [f32],
    c: &mut [f32],
    d: &mut [f32],
    turn: &Twiddles,
    z: &[Complex32],
) {
    let samples = a.iter_mut().zip(b).zip(c.iter_mut().zip(d));
    for (((a, b), (c, d)), (z, twiddle)) in samples.zip(z.iter().zip(turn.iter())) {
        let difference = 2.0 * z * twiddle.conj();
        (*a, *c) = (*a + difference.re, *a - difference.re);
        (*b, *d) = (*b - difference.im, *b + difference.im);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::dsp::testing::{assert_close, noise, project, seeded};

    #[test]
    fn the_ordered_spectrum_matches_the_defining_sum() {
        for size in (1..=11).map(|power| 1 << power) {
            let signal = noise(size, 1);
            let mut spectrum = vec![Complex32::ZERO; size / 2 + 1];
            RealFft::new(size).unwrap().forward(&mut signal.clone(), &mut spectrum);
            let parts = |k| {
                [f64::cos, f64::sin]
                    .map(|part| project(&signal, |n| part(-TAU * n * k as f64 / size as f64)))
            };
            let found = Vec::from_iter(spectrum.iter().flat_map(|bin| [bin.re, bin.im]));
            assert_close(&found, (0..=size / 2).flat_map(parts));
        }
    }

    #[test]
    fn only_powers_of_two_can_be_planned() {
        assert!([0, 1, 12, 1 << 25].iter().all(|&size| RealFft::new(size).is_err()));
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn the_inverse_returns_n_times_the_signal(power in 1..=15, seed: u64) {
            let size = 1_usize << power;
            let signal = noise(size, seed);
            let mut fft = RealFft::new(size).unwrap();
            let (mut work, mut spectrum) = (signal.clone(), vec![Complex32::ZERO; size / 2 + 1]);
            fft.forward(&mut work, &mut spectrum);
            fft.inverse(&mut spectrum, &mut work);
            assert_close(&work, signal.iter().map(|&value| f64::from(value) * size as f64));
        }
    }
}
