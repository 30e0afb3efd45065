//! How many trial key-ups a pipe gets, and how they are spread.

pub(super) const KEY_UPS: usize = 12;
/// Trial key-ups step through the loops by the golden ratio, which no period is in step with.
pub(super) const GOLDEN: f64 = 0.618_033_988_749_895;
