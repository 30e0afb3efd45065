//! Evens out the partials of a pattern before it is correlated. It runs at load.

use super::Complex32;
use super::correlation::planned;

/// Partials further below the strongest than this, 30 dB, are raised no more.
const FLOOR: f32 = 1e-3;

/// Filters the channels of a windowed pattern alike and without phase shift, so that in a
/// correlation each partial counts by its amplitude and not by its power.
pub(super) fn whiten(channels: &mut [Vec<f32>; 2]) {
    let frames = channels[0].len().max(1);
    let mut fft = planned((frames + frames / 4).next_power_of_two().max(64));
    let mut padded = vec![0.0; fft.size()];
    let mut spectra = channels.each_ref().map(|channel| {
        let mut spectrum = vec![Complex32::ZERO; fft.size() / 2 + 1];
        padded.fill(0.0);
        padded[..channel.len()].copy_from_slice(channel);
        fft.forward(&mut padded, &mut spectrum);
        spectrum
    });
    let [left, right] = &mut spectra;
    let power: Vec<f32> =
        left.iter().zip(&*right).map(|(a, b)| a.norm_sqr() + b.norm_sqr()).collect();
    let highest = |powers: &[f32]| powers.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
    // All the bins of one partial get one gain, so that the window keeps its shape.
    let (strongest, lobe) = (highest(&power), (2 * fft.size()).div_ceil(frames));
    for (bin, (left, right)) in left.iter_mut().zip(right).enumerate() {
        let near = highest(&power[bin.saturating_sub(lobe)..power.len().min(bin + lobe + 1)]);
        let gain = 1.0 / ((near / strongest + FLOOR).sqrt() * fft.size() as f32);
        (*left, *right) = (*left * gain, *right * gain);
    }
    for (channel, spectrum) in channels.iter_mut().zip(&mut spectra) {
        fft.inverse(spectrum, &mut padded);
        for (sample, filtered) in channel.iter_mut().zip(&padded) {
            *sample = *filtered;
        }
    }
}
