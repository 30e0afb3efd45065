//! The curve and the noise that pipes and their room are both made with.

use fastrand::Rng;

use crate::dsp::Complex32;

/// A smooth step from 0 to 1 as `x` goes from 0 to 1.
pub(super) fn ease(x: f32) -> f32 {
    let x = x.clamp(0.0, 1.0);
    x * x * (3.0 - 2.0 * x)
}

/// Two independent values between -1 and 1.
pub(super) fn noise(random: &mut Rng) -> Complex32 {
    let bits = random.u64(..);
    Complex32::new(bits as i32 as f32, (bits >> 32) as i32 as f32) / -(i32::MIN as f32)
}
