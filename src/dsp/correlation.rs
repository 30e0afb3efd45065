//! Cross-correlation by overlap-save, on unordered real spectra. It allocates, so the loader runs it.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::plan::MAX_SIZE;
use super::{Complex32, RealFft};

/// Below this, a transform's time goes into its calls and not its arithmetic.
const MIN_BLOCK: usize = 1024;

thread_local! {
    /// The transforms that this thread has planned, by size: a large set correlates each of its
    /// many thousand pipes with one of a handful.
    static PLANS: RefCell<BTreeMap<usize, RealFft>> = const { RefCell::new(BTreeMap::new()) };
}

/// A transform whose size is a power of two within the limit.
pub(super) fn planned(size: usize) -> RealFft {
    let plan = || RealFft::new(size).expect("the caller chose a size that there is");
    PLANS.with_borrow_mut(|plans| plans.entry(size).or_insert_with(plan).clone())
}

/// Slides one pattern along signals, summing the channels' correlations.
pub struct Correlator {
    pattern: Vec<Vec<f32>>,
    /// The pattern as transformed for the last signal.
    prepared: Option<BlockCorrelator>,
}

impl Correlator {
    /// Takes one slice a channel. The shortest sets the length, which is at most 2^24.
    pub fn new(pattern: &[&[f32]]) -> Self {
        let length = shortest(pattern).min(MAX_SIZE);
        let pattern = pattern.iter().map(|channel| channel[..length].to_vec()).collect();
        Self { pattern, prepared: None }
    }

    /// Replaces `out` with `Σ signal[c][t+i] · pattern[c][i]` over `c` and `i`, for every `t` at
    /// which the pattern fits. A channel that either side lacks counts as silent.
    pub fn correlate(&mut self, signal: &[&[f32]], out: &mut Vec<f32>) {
        out.clear();
        let length = self.pattern.first().map_or(0, Vec::len);
        if length == 0 || shortest(signal) < length {
            return;
        }
        let lags = shortest(signal) - length + 1;
        let size = cheapest_block(length, lags);
        self.prepared.take_if(|blocks| blocks.fft.size() != size);
        let blocks = self.prepared.get_or_insert_with(|| BlockCorrelator::new(&self.pattern, size));
        let hop = size - length + 1;
        out.reserve(lags);
        for start in (0..lags).step_by(hop) {
            out.extend_from_slice(&blocks.correlate(signal, start)[..hop.min(lags - start)]);
        }
    }
}

fn shortest(channels: &[&[f32]]) -> usize {
    channels.iter().map(|channel| channel.len()).min().unwrap_or(0)
}

/// The block size with the least work in transforms, the pattern's own included.
fn cheapest_block(length: usize, lags: usize) -> usize {
    let smallest = length.next_power_of_two().max(MIN_BLOCK);
    let work = |&size: &usize| {
        (lags.div_ceil(size - length + 1) + 1) as u64 * size as u64 * u64::from(size.ilog2())
    };
    let sizes = (0..6).map(|doublings| (smallest << doublings).min(MAX_SIZE));
    sizes.min_by_key(work).unwrap_or(smallest)
}

/// Circular correlation at one block size.
struct BlockCorrelator {
    fft: RealFft,
    /// For each channel, divided by the size so that the inverse needs no scaling.
    pattern_spectra: Vec<Vec<Complex32>>,
    samples: Vec<f32>,
    spectrum: Vec<Complex32>,
    sum: Vec<Complex32>,
}

impl BlockCorrelator {
    fn new(pattern: &[Vec<f32>], size: usize) -> Self {
        let mut fft = planned(size);
        let zeros = || vec![Complex32::ZERO; size / 2];
        let mut samples = vec![0.0; size];
        let transform = |channel: &Vec<f32>| {
            let mut spectrum = zeros();
            fill_padded(&mut samples, channel);
            for sample in samples[..channel.len()].iter_mut() {
                *sample /= size as f32;
            }
            fft.forward_unordered(&mut samples, &mut spectrum);
            spectrum
        };
        let pattern_spectra = pattern.iter().map(transform).collect();
        Self { fft, pattern_spectra, samples, spectrum: zeros(), sum: zeros() }
    }

    /// The lags from `start` on. Those at which the pattern wraps round the block are not valid.
    fn correlate(&mut self, signal: &[&[f32]], start: usize) -> &[f32] {
        self.sum.fill(Complex32::ZERO);
        for (channel, pattern) in signal.iter().zip(&self.pattern_spectra) {
            fill_padded(&mut self.samples, &channel[start..]);
            self.fft.forward_unordered(&mut self.samples, &mut self.spectrum);
            RealFft::add_correlation(&self.spectrum, pattern, &mut self.sum);
        }
        self.fft.inverse_unordered(&mut self.sum, &mut self.samples);
        &self.samples
    }
}

fn fill_padded(block: &mut [f32], source: &[f32]) {
    let (head, padding) = block.split_at_mut(source.len().min(block.len()));
    head.copy_from_slice(&source[..head.len()]);
    padding.fill(0.0);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::dsp::testing::{assert_close, noise, project, seeded};

    fn check(length: usize, lag_counts: &[usize], channels: u64) {
        let pattern: Vec<_> = (0..channels).map(|seed| noise(length, seed)).collect();
        let mut correlator = Correlator::new(&Vec::from_iter(pattern.iter().map(Vec::as_slice)));
        let mut out = vec![1.0];
        for &lags in lag_counts {
            let signal: Vec<_> = (0..channels).map(|seed| noise(length + lags - 1, seed)).collect();
            correlator.correlate(&Vec::from_iter(signal.iter().map(Vec::as_slice)), &mut out);
            let sum = |lag: usize| {
                let channels = pattern.iter().zip(&signal);
                channels.map(|(p, s)| project(p, |i| s[lag + i as usize].into())).sum()
            };
            assert_close(&out, (0..lags).map(sum));
        }
    }

    #[test]
    fn one_correlator_serves_signals_of_any_length() {
        check(1, &[1, 1024, 1025, 5000], 1);
        check(1024, &[1, 2, 9000, 30], 2);
        check(100_000, &[20], 2);
    }

    #[test]
    fn a_pattern_that_fits_nowhere_gives_nothing() {
        for pattern in [&[][..], &[&[][..]], &[&[1.0; 4][..]]] {
            let mut out = vec![1.0];
            Correlator::new(pattern).correlate(&[&[1.0; 3]], &mut out);
            assert!(out.is_empty());
        }
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn it_matches_the_defining_sum(length in 1..500_usize, lags in 1..5000_usize, channels in 1..=2_u64) {
            check(length, &[lags], channels);
        }
    }
}
