//! Stereo cross-correlation, normalised by energy. It runs at load.

use super::Correlator;
use super::whiten::whiten;

/// Measures how alike a pattern is to each stretch of a signal: 1 for a scaled copy, -1 for its
/// negative. The channels' correlations are summed, since their mix could cancel.
pub struct Likeness {
    correlator: Correlator,
    frames: usize,
    /// Times the energy of a scaled copy of the pattern, the square of its correlation.
    scale: f64,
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
        Self { correlator: Correlator::new(&[left, right]), frames, scale, energies: Vec::new() }
    }

    /// Gives one value for each place at which the pattern fits into the signal.
    pub fn measure(&mut self, signal: [&[f32]; 2], out: &mut Vec<f32>) {
        self.correlator.correlate(&signal, out);
        let powers = || {
            signal[0]
                .iter()
                .zip(signal[1])
                .map(|(left, right)| f64::from(left * left + right * right))
        };
        let mut energy: f64 = powers().take(self.frames).sum();
        let mut highest = energy;
        self.energies.clear();
        self.energies.push((energy * self.scale) as f32);
        self.energies.extend(powers().skip(self.frames).zip(powers()).map(|(enters, leaves)| {
            energy += enters - leaves;
            highest = if energy > highest { energy } else { highest };
            (energy * self.scale) as f32
        }));
        // Beside loud audio, the transform's rounding noise must not pass for a match in silence.
        let floor = ((1e-8 * highest * self.scale) as f32).max(f32::MIN_POSITIVE);
        for (value, energy) in out.iter_mut().zip(&self.energies) {
            *value /= energy.max(floor).sqrt();
        }
    }
}
