//! What voices are expected to cost in one span, by which other work is shared out. It is counted in
//! nanoseconds of the machine that the manual's figures are from, and no clock is read.

/// A voice, and a tail that is summed.
pub(super) const VOICE: f32 = 270.0;
pub(super) const SUMMED: f32 = 90.0;
/// Planning a voice, and its first span, for which nothing is in the processor's cache.
pub(super) const START: f32 = 2200.0;
