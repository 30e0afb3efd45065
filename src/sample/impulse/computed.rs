//! Rooms that need no file: echoes that grow denser, and die away sooner the higher they are.

use std::f32::consts::TAU;

use super::{Impulse, REFERENCE_RATE};
use crate::dsp::{Path, energy};

/// Between the bass and the middle, and between that and the treble.
const CROSSOVERS_HZ: [f32; 2] = [250.0, 3000.0];
/// Of each band, against the middle: its time of decay, and its level.
const BANDS: [(f32, f32); 3] = [(1.15, 1.0), (1.0, 1.0), (0.45, 0.6)];
/// The level on the far side, against that on the near one.
const ACROSS: f32 = 0.7;

pub(crate) struct Hall {
    /// For 60 dB, in the middle band.
    decay_seconds: f32,
    /// Until the first echo.
    gap_seconds: f32,
}

impl Hall {
    pub(crate) const CHAPEL: Self = Self { decay_seconds: 1.4, gap_seconds: 0.012 };
    pub(crate) const CHURCH: Self = Self { decay_seconds: 2.8, gap_seconds: 0.022 };
    pub(crate) const CATHEDRAL: Self = Self { decay_seconds: 6.0, gap_seconds: 0.038 };

    /// It is the same every time and at every rate, and leaves noise as loud as it was.
    pub(crate) fn impulse(&self) -> Impulse {
        let ways = [(0, 0, 1.0), (0, 1, ACROSS), (1, 0, ACROSS), (1, 1, 1.0)];
        let paths = ways.into_iter().zip(1..).map(|((from, to, level), seed)| {
            let mut taps = self.echoes(REFERENCE_RATE as f32, seed);
            let gain = level / (energy(&taps) * (1.0 + ACROSS * ACROSS)).sqrt();
            for tap in taps.iter_mut() {
                *tap *= gain;
            }
            Path::new(from, to, taps)
        });
        Impulse { paths: paths.collect(), rate: REFERENCE_RATE }
    }

    fn echoes(&self, rate: f32, seed: u64) -> Vec<f32> {
        let mut random = fastrand::Rng::with_seed(seed);
        let approaches = CROSSOVERS_HZ.map(|hertz| 1.0 - (-TAU * hertz / rate).exp());
        let falls = BANDS
            .map(|(time, _)| 1e-3f64.powf(f64::from(time * self.decay_seconds * rate).recip()));
        let (mut lows, mut levels) = ([0.0; 2], BANDS.map(|(_, level)| f64::from(level)));
        let frames = (1.3 * self.decay_seconds * rate) as usize;
        let tap = |frame: usize| {
            // The echoes in a second grow with the square of the time, and share the same energy.
            let gaps = frame as f32 / rate / self.gap_seconds;
            let density = (gaps / 6.0).powi(4).clamp(0.01, 1.0);
            let is_echo = gaps >= 1.0 && random.f32() < density;
            let echo = if is_echo { (random.f32() - 0.5) / density.sqrt() } else { 0.0 };
            lows = [0, 1].map(|it| lows[it] + approaches[it] * (echo - lows[it]));
            levels = [0, 1, 2].map(|it| levels[it] * falls[it]);
            let bands = [lows[0], lows[1] - lows[0], echo - lows[1]];
            let ending = (20.0 * (1.0 - frame as f32 / frames as f32)).min(1.0);
            ending * bands.iter().zip(levels).map(|(band, level)| band * level as f32).sum::<f32>()
        };
        (0..frames).map(tap).collect()
    }
}
