//! Band-limited polyphase resampling of many streams into one.
//!
//! A [`Mixer`] keeps a few partial sums for each output frame, which all its streams share, so the
//! horizontal add that ends a dot product is paid once a frame and not once a stream. Positions and
//! steps are source frames in 32.32 fixed point: they add up exactly, however a stream is cut
//! into blocks.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod filter;
mod mixer;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
mod source;
mod stream;
#[cfg(test)]
mod tests;

pub use filter::{Filter, FilterBank};
pub use mixer::{Gain, Kernel, Mixer};
pub use source::Source;
pub use stream::Stream;

/// One frame, as a position or a step.
pub const ONE: u64 = 1 << 32;

/// A number of frames in fixed point.
pub fn fixed(frames: f64) -> u64 {
    (frames * ONE as f64 + 0.5) as u64
}

/// A fixed-point position or step as a number of frames.
pub fn frames(fixed: u64) -> f64 {
    fixed as f64 / ONE as f64
}
