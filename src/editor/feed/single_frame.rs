//! The spectrum and spectrogram of the engine's own MDCT, whose frame has one length at every pitch.

use super::scale::{Spacing, db};
use super::spectrogram::Moment;
use super::{Spectrogram, Spectrum};
use crate::engine::monitor::Frame;

/// Both pictures, and the coefficients behind them.
#[derive(Default)]
pub struct SingleFrame {
    /// The latest spectrum.
    pub spectrum: Spectrum,
    /// Those before it.
    pub spectrogram: Spectrogram,
    /// The signed MDCT.
    pub coefficients: Vec<f32>,
    /// The distance between bins.
    pub bin_hz: f32,
    /// The sum of the powers since the spectrogram's last row, and the number of frames in it.
    sums: Vec<f32>,
    summed: usize,
}

impl SingleFrame {
    /// Takes the next frame, and says whether the pictures have changed.
    pub fn add(&mut self, frame: &Frame) -> bool {
        let size = frame.size();
        let powers = Vec::from_iter((0..size).map(|bin| frame.power(bin)));
        self.bin_hz = frame.bin_width_hz();
        self.coefficients.clear();
        self.coefficients.extend((0..size).map(|bin| frame.coefficient(bin)));
        let (spacing, was_at_rest) = (Spacing::Bins(self.bin_hz), self.spectrum.is_at_rest());
        self.spectrum.add(&powers, spacing, size as f32 / frame.rate);
        if was_at_rest && self.spectrum.is_at_rest() {
            return false;
        }

        if self.summed == 0 || self.sums.len() != size {
            (self.sums, self.summed) = (vec![0.0; size], 0);
        }
        for (sum, power) in self.sums.iter_mut().zip(powers) {
            *sum += power;
        }
        self.summed += 1;
        let middle = Moment { frame: frame.end - size as u64, rate: frame.rate };
        let rows = self.spectrogram.advance(size, middle);
        if !rows.is_empty() {
            let levels = Vec::from_iter(self.sums.iter().map(|sum| db(sum / self.summed as f32)));
            let columns = spacing.spread(&levels, Spectrogram::COLUMNS);
            for row in rows {
                self.spectrogram.paint(row, columns.iter().copied());
            }
            self.summed = 0;
        }
        true
    }

    /// Empties the spectrum. The spectrogram stays.
    pub fn clear(&mut self) {
        self.spectrum = Spectrum::default();
        self.coefficients.clear();
    }
}
