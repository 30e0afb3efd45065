//! What the windchests do to the sum of their voices: swell boxes, faders, tremulants and wind.

mod bellows;
pub(super) mod buses;
pub(super) mod demand;
mod shelf;
mod stems;
pub(super) mod swell_tremulant;
pub(super) mod tone;
pub(super) mod tremulant;
pub(super) mod wind;
