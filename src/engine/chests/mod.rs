//! What the windchests do to the sum of their voices: swell boxes, faders and tremulants.

pub(super) mod buses;
mod stems;
pub(super) mod swell_tremulant;
pub(super) mod tone;
