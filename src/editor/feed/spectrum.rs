//! The latest spectrum, steadied, with its held peaks.

use super::scale::{FLOOR_DB, Spacing, db};

/// The time constant of the steady magnitude.
const SMOOTHING_SECONDS: f32 = 0.045;
const HOLD_SECONDS: f32 = 1.5;
const FALL_DB_PER_SECOND: f32 = 45.0;

/// One value for each bin of a frame, or for each cell of the axis.
#[derive(Default)]
pub struct Spectrum {
    /// Where the values lie.
    pub spacing: Spacing,
    /// The magnitude of MDCT and MDST.
    pub levels_db: Vec<f32>,
    /// The highest recent level.
    pub peaks_db: Vec<f32>,
    powers: Vec<f32>,
    held_seconds: Vec<f32>,
}

impl Spectrum {
    /// Takes the powers that come `seconds` after the last.
    pub fn add(&mut self, powers: &[f32], spacing: Spacing, seconds: f32) {
        let size = powers.len();
        if (size, spacing) != (self.powers.len(), self.spacing) {
            *self = Self {
                spacing,
                levels_db: vec![FLOOR_DB; size],
                peaks_db: vec![FLOOR_DB; size],
                powers: powers.to_vec(),
                held_seconds: vec![0.0; size],
            };
        }
        let share = 1.0 - (-seconds / SMOOTHING_SECONDS).exp();
        for (at, power) in powers.iter().enumerate() {
            // The floor keeps a dying power from turning denormal.
            self.powers[at] += share * (power.max(1e-14) - self.powers[at]);
            let level = db(self.powers[at]);
            let (peak, held) = (&mut self.peaks_db[at], &mut self.held_seconds[at]);
            *held = if level >= *peak { 0.0 } else { *held + seconds };
            let fall = if *held > HOLD_SECONDS { FALL_DB_PER_SECOND * seconds } else { 0.0 };
            *peak = level.max(*peak - fall);
            self.levels_db[at] = level;
        }
    }

    /// Whether there is nothing left to see.
    pub fn is_at_rest(&self) -> bool {
        self.peaks_db.iter().all(|&peak| peak <= FLOOR_DB)
    }
}
