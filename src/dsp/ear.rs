//! Facts of hearing.

/// The equivalent rectangular bandwidth of the ear's filter at a frequency (Glasberg and Moore).
#[inline(always)]
pub(crate) fn bandwidth_hz(hertz: f32) -> f32 {
    24.7 + 0.108 * hertz
}
