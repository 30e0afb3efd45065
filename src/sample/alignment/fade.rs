//! The shortest fade that is clean for one pair of attack and release.
//!
//! Whatever differs between the two is switched by the fade, and spills between the partials. On a
//! raised cosine that power falls with the fifth power of the fade's length in periods. It is clean
//! once it lies 60 dB below the note, or well below the noise that the pipe has there anyway. Any
//! longer, and the partials only drift further apart within it. But where the two differ much, the
//! fade also moves the pitch for a moment, and must be slow enough for the ear there.

use std::ops::RangeInclusive;

use crate::dsp::ear::bandwidth_hz;
use crate::sample::Release;

/// The spill of a spectral fade of one period, for each unit that the correlation falls short of 1.
const SPILL_OF_ONE_PERIOD: f64 = 2.0;
/// The spill that is always low enough, and the share of the pipe's own noise that is.
const CLEAN: f64 = 5e-7;
const MASKED: f64 = 0.003;
const PERIODS: RangeInclusive<f64> = 4.0..=24.0;
const SECONDS: RangeInclusive<f64> = 0.01..=0.3;
/// The time for each radian between the two, as a multiple of the inverse of the ear's bandwidth.
const EAR_TIMES: f32 = 3.5;

/// In seconds. `period` is in frames of the release.
pub(super) fn shortest_clean(release: &Release, period: f64, correlation: f32) -> f32 {
    let allowed = CLEAN.max(MASKED * noise(release, period));
    let spill = SPILL_OF_ONE_PERIOD * (1.0 - f64::from(correlation)).max(0.0);
    let periods = (spill / allowed).powf(0.2).clamp(*PERIODS.start(), *PERIODS.end());
    let hertz = f64::from(release.recording.rate) / period;
    let unheard = EAR_TIMES * correlation.clamp(0.0, 1.0).acos() / bandwidth_hz(hertz as f32);
    let seconds = (periods / hertz).max(unheard.into());
    seconds.clamp(*SECONDS.start(), *SECONDS.end()) as f32
}

/// The share of the power in the release's head that does not repeat from one period to the next.
fn noise(release: &Release, period: f64) -> f64 {
    let (rate, frames) = (release.recording.rate, (3.0 * period).max(512.0) as usize);
    // A little way in, past the filter's ringing at the start of a file.
    let [now, next] =
        [16.0, 16.0 + period].map(|offset| release.excerpt(offset, rate, frames).concat());
    let dot = |a: &[f32], b: &[f32]| {
        a.iter().zip(b).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum::<f64>()
    };
    1.0 - dot(&now, &next) / (dot(&now, &now) * dot(&next, &next)).sqrt().max(f64::MIN_POSITIVE)
}
