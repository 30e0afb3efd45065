//! Kaiser-windowed sinc filters, tabulated by phase. Built once, off the audio thread.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::LazyLock;

use crate::dsp::window::kaiser;

/// Taps in one SIMD register.
pub(super) const ROW_TAPS: usize = 16;
/// What a tap of 1 is stored as. It is negative because 16 bits hold -32,768 but not 32,768.
pub(super) const UNITY: f32 = -32_768.0;

/// The short filter's window: the best balance of its errors at 10 and 15 kHz of 44.1.
const SHORT_BETA: f64 = 7.7;
/// The short filter rejects the images of all below this, in cycles per source frame.
const SHORT_CLEAN_BAND: f32 = 0.36;
/// Up to half a semitone of speed-up folds only what lies above 21 kHz.
const HARMLESS_RAISE: f64 = 1.03;

/// The long filters' window, for 67 dB in the stop band.
const LONG_BETA: f64 = 6.5;
/// Kaiser's estimate of their transition band times their length.
const LONG_TRANSITION: f64 = 4.15;
/// They are flat to 16 kHz of 48, in cycles per output frame.
const LONG_PASS_BAND: f64 = 1.0 / 3.0;
/// Each serves at least this range of steps, which keeps them few.
const LONG_RANGE: f64 = 1.07;

/// Consecutive taps of one phase.
#[derive(Debug, Clone, Copy)]
#[repr(align(32))]
pub(super) struct TapRow(pub [i16; ROW_TAPS]);

/// One low-pass filter at every fractional delay.
#[derive(Debug)]
pub struct Filter {
    /// `rows_per_phase << phase_bits` rows.
    pub(super) rows: Vec<TapRow>,
    pub(super) rows_per_phase: usize,
    pub(super) phase_bits: u32,
}

impl Filter {
    /// No filter reads further than this from a position.
    pub const MAX_REACH: usize = 256;

    /// `cutoff` is the middle of the transition band, in cycles per source frame.
    fn design(taps: usize, cutoff: f64, beta: f64, phase_bits: u32) -> Self {
        let (half, phases) = (taps / 2, 1 << phase_bits);
        // One side of the impulse response, as it is symmetric.
        let side: Vec<f64> = (0..=half * phases)
            .map(|at| {
                let time = at as f64 / phases as f64;
                let angle = 2.0 * PI * cutoff * time;
                let sinc = if at == 0 { 1.0 } else { angle.sin() / angle };
                sinc * kaiser(beta, time / half as f64)
            })
            .collect();
        let mut rows = vec![TapRow([0; ROW_TAPS]); phases * taps / ROW_TAPS];
        for (phase, rows) in rows.chunks_mut(taps / ROW_TAPS).enumerate() {
            let ideal = |tap: usize| side[(tap * phases).abs_diff((half - 1) * phases + phase)];
            let scale = f64::from(UNITY) / (0..taps).map(ideal).sum::<f64>();
            // Carrying each rounding error on moves it away from the bass, where the sound is.
            let mut carry = 0.0;
            for (tap, stored) in rows.iter_mut().flat_map(|row| &mut row.0).enumerate() {
                let wanted = ideal(tap) * scale + carry;
                *stored = wanted.round() as i16;
                carry = wanted - f64::from(*stored);
            }
        }
        Self { rows, rows_per_phase: taps / ROW_TAPS, phase_bits }
    }

    /// Its length.
    pub fn taps(&self) -> usize {
        self.rows_per_phase * ROW_TAPS
    }

    /// The source frames that `frames` output frames, at least one, are made from.
    pub fn reads(&self, position: u64, step: u64, frames: usize) -> Range<i64> {
        let first = position + self.half_phase();
        let last = first + step * (frames as u64 - 1);
        let half = self.taps() as i64 / 2;
        (first >> 32) as i64 + 1 - half..(last >> 32) as i64 + 1 + half
    }

    /// Added to a position, it makes truncation pick the nearest phase.
    pub(super) fn half_phase(&self) -> u64 {
        1 << (31 - self.phase_bits)
    }
}

/// The filters for every speed.
#[derive(Debug)]
pub struct FilterBank {
    /// 16 taps that cut at the source's Nyquist frequency; at a whole position, the identity.
    short: Filter,
    /// Longer ones that stop at the output's Nyquist frequency, each with the top step it serves.
    long: Vec<(f64, Filter)>,
}

impl FilterBank {
    /// The constant tables, shared by the whole process. The first call computes them.
    pub fn shared() -> &'static Self {
        static BANK: LazyLock<FilterBank> = LazyLock::new(FilterBank::design);
        &BANK
    }

    fn design() -> Self {
        let mut long = Vec::new();
        let (mut lowest, mut taps) = (1.0, 2 * ROW_TAPS);
        while taps <= 2 * Filter::MAX_REACH {
            let transition = LONG_TRANSITION / taps as f64;
            let stop = LONG_PASS_BAND / lowest + transition;
            let highest = 0.5 / stop;
            if highest < lowest * LONG_RANGE {
                taps += (taps / 2).next_multiple_of(ROW_TAPS);
                continue;
            }
            // A narrower band needs fewer phases for the same timing error.
            let phase_bits = 12 - lowest.log2().round() as u32;
            long.push((
                highest,
                Filter::design(taps, stop - transition / 2.0, LONG_BETA, phase_bits),
            ));
            lowest = highest;
        }
        Self { short: Filter::design(ROW_TAPS, 0.5, SHORT_BETA, 12), long }
    }

    /// The shortest filter that does not alias.
    ///
    /// `step` is source frames per output frame and `pitch_ratio` the part of it that is heard as
    /// transposition. The source has nothing that matters above `bandwidth`, in cycles per frame.
    pub fn choose(&self, step: f64, pitch_ratio: f64, bandwidth: f32) -> &Filter {
        let nothing_folds = bandwidth <= SHORT_CLEAN_BAND && f64::from(bandwidth) * step <= 0.5;
        if nothing_folds || step.max(pitch_ratio) <= HARMLESS_RAISE {
            return &self.short;
        }
        let fitting = self.long.partition_point(|(highest, _)| *highest < step);
        &self.long[fitting.min(self.long.len() - 1)].1
    }
}
