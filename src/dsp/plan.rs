//! What the transforms share at planning time, off the audio thread.

use rustfft::num_complex::Complex32;

/// The largest size of any transform.
pub(super) const MAX_SIZE: usize = 1 << 24;

/// A transform was asked for a size that it does not have.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("no {transform} of size {size}: the size must be {rule}")]
pub struct PlanError {
    /// The name of the transform.
    pub transform: &'static str,
    /// The size that was asked for.
    pub size: usize,
    /// The sizes that it has, in words.
    pub rule: &'static str,
}

/// Unit phasors with their parts in separate tables, which vector loops load without shuffling.
#[derive(Clone)]
pub(super) struct Twiddles {
    real: Box<[f32]>,
    imaginary: Box<[f32]>,
}

impl Twiddles {
    /// `exp(j angle(index))`, computed in f64.
    pub(super) fn new(count: usize, angle: impl Fn(f64) -> f64) -> Self {
        let (imaginary, real): (Vec<_>, Vec<_>) = (0..count)
            .map(|index| angle(index as f64).sin_cos())
            .map(|(sine, cosine)| (sine as f32, cosine as f32))
            .unzip();
        Self { real: real.into(), imaginary: imaginary.into() }
    }

    /// The phasors in order.
    #[inline]
    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = Complex32> + ExactSizeIterator {
        self.real.iter().zip(&self.imaginary).map(|(&re, &im)| Complex32::new(re, im))
    }
}
