//! Stereo cross-correlation, normalised by energy. It runs at load.

use super::Correlator;
use super::math::highest;
use super::whiten::whiten;

/// Measures how alike a pattern is to each stretch of a signal: 1 for a scaled copy, -1 for its
/// negative. The channels' correlations are summed, since their mix could cancel.
pub struct Likeness {
    correlator: Correlator,
    frames: usize,
    /// Times the energy of a scaled copy of the pattern, the square of its correlation.
    scale: f64,
    powers: Vec<f32>,
    energies: Vec<f32>,
}

impl Likeness {
    /// `weight` gives the importance of each part of the pattern, from 0 at its start to 1 at its
    /// end. The signal's energy is taken as even over that time.
    pub fn new(pattern: [&[f32]; 2], weight: impl Fn(f32) -> f32) -> Self {
        Self::filtered(pattern, weight, |_| {})
    }

    /// The same, but each partial of the pattern counts by its amplitude and not by its power, as
    /// it does for the ear. The weight should fall to 0 at both ends.
    pub fn by_amplitude(pattern: [&[f32]; 2], weight: impl Fn(f32) -> f32) -> Self {
        Self::filtered(pattern, weight, whiten)
    }

    fn filtered(
        pattern: [&[f32]; 2],
        weight: impl Fn(f32) -> f32,
        filter: fn(&mut [Vec<f32>; 2]),
    ) -> Self {
        let frames = pattern[0].len();
        let weights: Vec<f32> =
            (0..frames).map(|at| weight((at as f32 + 0.5) / frames as f32)).collect();
        let mut weighted = pattern.map(|channel| -> Vec<f32> {
            channel.iter().zip(&weights).map(|(x, w)| x * w).collect()
        });
        let own_correlation = |[left, right]: &[Vec<f32>; 2]| -> f64 {
            let products = left.iter().zip(pattern[0]).chain(right.iter().zip(pattern[1]));
            products.map(|(weighted, plain)| f64::from(weighted * plain)).sum()
        };
        let mean_weight = f64::from(weights.iter().sum::<f32>()) / frames as f64;
        let energy = own_correlation(&weighted) / mean_weight;
        filter(&mut weighted);
        let scale = own_correlation(&weighted).powi(2) / energy.max(f64::MIN_POSITIVE);
        let [left, right] = &weighted;
        let (powers, energies) = Default::default();
        Self { correlator: Correlator::new(&[left, right]), frames, scale, powers, energies }
    }

    /// Gives one value for each place at which the pattern fits into the signal.
    pub fn measure(&mut self, signal: [&[f32]; 2], out: &mut Vec<f32>) {
        self.correlator.correlate(&signal, out);
        self.powers.clear();
        self.powers.extend(signal[0].iter().zip(signal[1]).map(|(l, r)| l * l + r * r));
        self.energies.resize(out.len(), 0.0);
        sliding_sums(&self.powers, self.frames, self.scale, &mut self.energies);
        // Beside loud audio, the transform's rounding noise must not pass for a match in silence.
        let floor = (1e-8 * highest(&self.energies)).max(f32::MIN_POSITIVE);
        for (value, energy) in out.iter_mut().zip(&self.energies) {
            *value /= energy.max(floor).sqrt();
        }
    }
}

/// The sum of `length` values from each place on, times `scale`. It is a function of its own so
/// that the running sum stays in a register.
fn sliding_sums(values: &[f32], length: usize, scale: f64, sums: &mut [f32]) {
    let Some((first, later)) = sums.split_first_mut() else { return };
    let mut sum: f64 = values[..length].iter().copied().map(f64::from).sum();
    *first = (sum * scale) as f32;
    for ((out, &enters), &leaves) in later.iter_mut().zip(&values[length..]).zip(values) {
        sum += f64::from(enters) - f64::from(leaves);
        *out = (sum * scale) as f32;
    }
}
