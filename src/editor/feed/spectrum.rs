//! The latest spectrum, steadied, with its held peaks.

use super::scale::{FLOOR_DB, db};
use crate::engine::monitor::Frame;

/// The time constant of the steady magnitude.
const SMOOTHING_SECONDS: f32 = 0.045;
const HOLD_SECONDS: f32 = 1.5;
const FALL_DB_PER_SECOND: f32 = 45.0;

/// One value for each bin of the last frame.
#[derive(Default)]
pub struct Spectrum {
    /// The distance between bins.
    pub bin_hz: f32,
    /// The signed MDCT.
    pub coefficients: Vec<f32>,
    /// The magnitude of MDCT and MDST.
    pub levels_db: Vec<f32>,
    /// The highest recent level.
    pub peaks_db: Vec<f32>,
    powers: Vec<f32>,
    held_seconds: Vec<f32>,
}

impl Spectrum {
    /// Takes the next frame.
    pub fn add(&mut self, frame: &Frame) {
        let size = frame.size();
        if (size, frame.bin_width_hz()) != (self.powers.len(), self.bin_hz) {
            *self = Self {
                bin_hz: frame.bin_width_hz(),
                coefficients: vec![0.0; size],
                levels_db: vec![FLOOR_DB; size],
                peaks_db: vec![FLOOR_DB; size],
                powers: (0..size).map(|bin| frame.power(bin)).collect(),
                held_seconds: vec![0.0; size],
            };
        }
        let seconds = size as f32 / frame.rate;
        let share = 1.0 - (-seconds / SMOOTHING_SECONDS).exp();
        for bin in 0..size {
            self.coefficients[bin] = frame.coefficient(bin);
            // The floor keeps a dying power from turning denormal.
            self.powers[bin] += share * (frame.power(bin).max(1e-14) - self.powers[bin]);
            let level = db(self.powers[bin]);
            let (peak, held) = (&mut self.peaks_db[bin], &mut self.held_seconds[bin]);
            *held = if level >= *peak { 0.0 } else { *held + seconds };
            let fall = if *held > HOLD_SECONDS { FALL_DB_PER_SECOND * seconds } else { 0.0 };
            *peak = level.max(*peak - fall);
            self.levels_db[bin] = level;
        }
    }

    /// Whether there is nothing left to see.
    pub fn is_at_rest(&self) -> bool {
        self.peaks_db.iter().all(|&peak| peak <= FLOOR_DB)
    }
}
