//! The brightness and balance with which a pipe's voices enter their bus.

/// The factors of brightness and balance: on the treble, the left channel and the right.
pub(in crate::engine) type Tone = [f32; 3];
pub(in crate::engine) const PLAIN_TONE: Tone = [1.0; 3];
/// All of it goes through the swell's low-pass.
pub(in crate::engine) const DULLED_TONE: Tone = [0.0, 1.0, 1.0];
