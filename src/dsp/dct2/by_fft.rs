//! The DCT-2 and its inverse by one real FFT.
//!
//! With `V` the DFT of the even samples followed by the odd ones reversed,
//! `exp(−jπ k / 2N) V[k] = X[k] − j X[N−k]`.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::dsp::plan::{MAX_SIZE, Twiddles};
use crate::dsp::{Complex32, PlanError};

struct Buffers {
    /// From bin 1 on.
    twiddles: Twiddles,
    shuffled: Box<[f32]>,
    spectrum: Box<[Complex32]>,
    scratch: Box<[Complex32]>,
}

impl Buffers {
    fn new(size: usize, scratch: usize) -> Self {
        Self {
            twiddles: Twiddles::new(size / 2, |index| -FRAC_PI_2 * (index + 1.0) / size as f64),
            shuffled: vec![0.0; size].into(),
            spectrum: vec![Complex32::ZERO; size / 2 + 1].into(),
            scratch: vec![Complex32::ZERO; scratch].into(),
        }
    }
}

pub(super) struct ByFft(Arc<dyn RealToComplex<f32>>, Buffers);

impl ByFft {
    pub(super) fn new(size: usize) -> Self {
        let fft = RealFftPlanner::new().plan_fft_forward(size);
        let buffers = Buffers::new(size, fft.get_scratch_len());
        Self(fft, buffers)
    }

    pub(super) fn process(&mut self, values: &mut [f32]) {
        let Self(fft, Buffers { twiddles, shuffled, spectrum, scratch }) = self;
        let middle = values.len() / 2;
        shuffled[middle] = values[values.len() - 1];
        let (evens, odds) = shuffled.split_at_mut(values.len() - middle);
        for ((even, odd), pair) in
            evens.iter_mut().zip(odds.iter_mut().rev()).zip(values.as_chunks().0)
        {
            [*even, *odd] = *pair;
        }
        fft.process_with_scratch(shuffled, spectrum, scratch).expect("the buffers fit the plan");
        let (low, high) = values.split_at_mut(middle + 1);
        low[0] = spectrum[0].re;
        let turned =
            || spectrum[1..].iter().zip(twiddles.iter()).map(|(bin, twiddle)| bin * twiddle);
        low[1..].iter_mut().zip(turned()).for_each(|(value, bin)| *value = bin.re);
        high.iter_mut().rev().zip(turned()).for_each(|(value, bin)| *value = -bin.im);
    }
}

/// Undoes a [`Dct2`](super::Dct2): `x[n] = (X[0] + 2 Σ X[k] cos(π (n+½) k / N)) / N`.
pub struct InverseDct2(Arc<dyn ComplexToReal<f32>>, Buffers);

impl InverseDct2 {
    /// Plans a transform of any size from 1 to 2^24.
    pub fn new(size: usize) -> Result<Self, PlanError> {
        if !(1..=MAX_SIZE).contains(&size) {
            return Err(PlanError { transform: "inverse DCT-2", size, rule: "from 1 to 2^24" });
        }
        let fft = RealFftPlanner::new().plan_fft_inverse(size);
        let buffers = Buffers::new(size, fft.get_scratch_len());
        Ok(Self(fft, buffers))
    }

    /// Transforms N values in place.
    ///
    /// # Panics
    /// If `values` has another length.
    pub fn process(&mut self, values: &mut [f32]) {
        let Self(fft, Buffers { twiddles, shuffled, spectrum, scratch }) = self;
        let size = shuffled.len();
        assert_eq!(values.len(), size);
        spectrum[0] = values[0].into();
        let pairs = values[1..].iter().zip(values.iter().rev());
        for ((bin, twiddle), (&low, &high)) in
            spectrum[1..].iter_mut().zip(twiddles.iter()).zip(pairs)
        {
            *bin = twiddle.conj() * Complex32::new(low, -high);
        }
        if size.is_multiple_of(2) {
            spectrum[size / 2].im = 0.0;
        }
        fft.process_with_scratch(spectrum, shuffled, scratch).expect("the buffers fit the plan");
        for (index, value) in values.iter_mut().enumerate() {
            *value = shuffled[if index % 2 == 0 { index / 2 } else { size - 1 - index / 2 }]
                / size as f32;
        }
    }
}
