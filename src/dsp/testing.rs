//! Signals and measures for the tests of the transforms.

use proptest::test_runner::{Config, RngSeed};

/// A few cases, the same on every run.
pub fn seeded() -> Config {
    Config {
        cases: 48,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// White noise between -1 and 1.
pub fn noise(length: usize, seed: u64) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..length).map(|_| 2.0 * random.f32() - 1.0).collect()
}

/// The sum of squares.
pub fn energy(signal: &[f32]) -> f64 {
    signal.iter().map(|&value| f64::from(value).powi(2)).sum()
}

/// Requires the error to be 114 dB below what is expected.
#[track_caller]
pub fn assert_close(found: &[f32], expected: impl IntoIterator<Item = f64>) {
    let expected: Vec<f64> = expected.into_iter().collect();
    assert_eq!(found.len(), expected.len());
    let error: f64 = found.iter().zip(&expected).map(|(&a, b)| (f64::from(a) - b).powi(2)).sum();
    let ratio = (error / expected.iter().map(|value| value * value).sum::<f64>()).sqrt();
    assert!(ratio < 2e-6, "relative error {ratio:e} over {} values", found.len());
}

/// `Σ signal[n] basis(n)`, in f64.
pub fn project(signal: &[f32], basis: impl Fn(f64) -> f64) -> f64 {
    signal.iter().enumerate().map(|(n, &value)| f64::from(value) * basis(n as f64)).sum()
}
