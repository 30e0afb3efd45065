//! The resampler's quality, measured on 16-bit sine tones of 44.1 kHz played by the engine at 48 kHz.

use std::f64::consts::TAU;
use std::fmt;
use std::sync::Arc;

use serde::Serialize;

use super::choir::{Depth, NOTE, one_key, recording};
use crate::dsp::resample::Kernel;
use crate::dsp::{Qr, energy};
use crate::engine::{Config, Engine, Event, Instrument, Settings};
use crate::sample::Attack;

const RECORDED_RATE: u32 = 44_100;
const PLAYED_RATE: f64 = 48_000.0;
const LEVEL: f64 = 0.9;
/// The frames that are measured, after as many that are not.
const FRAMES: usize = 2048;

/// Each is the worst over its tones.
#[derive(Serialize)]
pub(super) struct ResamplerQuality {
    /// All that is not the tone, as a share of it.
    error_to_10_khz_db: f64,
    error_at_15_khz_db: f64,
    /// How far the level is off.
    flatness_to_16_khz_db: f64,
    /// The same error, of tones up to 20 kHz shifted up by 1 to 12 semitones.
    alias_db: f64,
}

impl ResamplerQuality {
    pub(super) fn measure(kernel: Kernel) -> Self {
        let tones = |to_khz: u32, every: usize| {
            (1..=2 * to_khz).rev().step_by(every).map(|half| 500.0 * f64::from(half))
        };
        let worst = |values: &mut dyn Iterator<Item = f64>| values.fold(f64::MIN, f64::max);
        let mut shifted = (1..=12u8).flat_map(|semitones| {
            tones(20, 3).map(move |hertz| play(kernel, hertz, semitones).error_db)
        });
        Self {
            error_to_10_khz_db: worst(
                &mut tones(10, 1).map(|hertz| play(kernel, hertz, 0).error_db),
            ),
            error_at_15_khz_db: play(kernel, 15_000.0, 0).error_db,
            flatness_to_16_khz_db: worst(
                &mut tones(16, 1).map(|hertz| play(kernel, hertz, 0).level_db.abs()),
            ),
            alias_db: worst(&mut shifted),
        }
    }
}

impl fmt::Display for ResamplerQuality {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self {
            error_to_10_khz_db: low,
            error_at_15_khz_db: high,
            flatness_to_16_khz_db: flat,
            alias_db,
        } = self;
        writeln!(
            out,
            "Resampling from 44.1 to 48 kHz: error {low:.1} dB up to 10 kHz and {high:.1} dB at 15 kHz,"
        )?;
        write!(
            out,
            "flat within {flat:.3} dB to 16 kHz; aliases {alias_db:.1} dB when shifted up by as much as an octave"
        )
    }
}

/// Against the level of the recorded tone.
struct ToneLevels {
    level_db: f64,
    error_db: f64,
}

fn play(kernel: Kernel, hertz: f64, semitones: u8) -> ToneLevels {
    let tone = (0..5 * FRAMES)
        .map(|at| (LEVEL * (TAU * hertz * at as f64 / f64::from(RECORDED_RATE)).sin()) as f32);
    let audio: Vec<f32> = tone.clone().chain(tone).collect();
    let attack =
        Attack::new(Arc::new(recording(&audio, RECORDED_RATE, Depth::Sixteen)), 0, Vec::new(), 0);
    let organ = Arc::new(one_key(vec![attack], 100.0 * f32::from(semitones)));
    let settings = Settings { gain_db: 0.0, detune_cents: 0.0, ..Settings::default() };
    let mut engine =
        Engine::new(Config { rate: PLAYED_RATE as f32, outputs: 1, seed: 0 }, &settings);
    let registration = organ.definition.controls.map(|_| true);
    drop(engine.install(Instrument::with_kernel(organ, &registration, kernel)));
    engine.handle(Event::Note { channel: 0, note: NOTE, velocity: 127 });
    let [mut left, mut right] = [[0.0; 2 * FRAMES]; 2];
    engine.process(&mut [[&mut left, &mut right]]);

    let heard = &left[FRAMES..];
    let frequency = hertz * (f64::from(semitones) / 12.0).exp2() / PLAYED_RATE;
    let mut turned: Vec<f64> = heard.iter().copied().map(f64::from).collect();
    // A tone that would lie beyond half the rate should not be heard at all.
    if frequency < 0.5 {
        let basis =
            |at: usize, column: usize| (TAU * (frequency * at as f64 + column as f64 / 4.0)).sin();
        Qr::new(FRAMES, 2, basis)
            .expect("there are more frames than columns")
            .apply_transposed(&mut turned);
        turned.drain(..2);
    }
    let (error, all) =
        (turned.iter().map(|value| value * value).sum::<f64>(), f64::from(energy(heard)));
    let db =
        |energy: f64| 10.0 * (energy.max(1e-20) / (0.5 * LEVEL * LEVEL * FRAMES as f64)).log10();
    ToneLevels { level_db: db(all - error), error_db: db(error) }
}
