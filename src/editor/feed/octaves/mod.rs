//! The spectrum and spectrogram with a longer frame for each lower octave, so that semitones stand
//! apart in the bass. The audio thread only copies its output; all of this runs on the editor's.
//!
//! A long frame is centred further in the past than a short one. The spectrum shows the newest of
//! each. The spectrogram puts each at the time of its middle, so that a key-up lies on one line at
//! every pitch, and repaints its youngest rows as the longer frames reach them.

mod analyser;
mod band;
#[cfg(test)]
mod tests;

use std::ops::Range;

use super::scale::{CELLS, Spacing};
use super::spectrogram::Moment;
use super::{Spectrogram, Spectrum};
use crate::engine::monitor::{Analysis, AudioBlock};
use analyser::OctaveAnalyser;

/// No frame reaches back this far, so after such a gap or silence nothing older matters.
const MEMORY_SECONDS: f32 = 1.5;
/// Samples under this, 140 dB below full scale, cannot show.
const SILENCE: f32 = 1e-7;
const CELLS_PER_COLUMN: usize = CELLS / Spectrogram::COLUMNS;

/// Both pictures, and the analysis behind them.
#[derive(Default)]
pub struct Octaves {
    /// The latest spectrum.
    pub spectrum: Spectrum,
    /// Those before it.
    pub spectrogram: Spectrogram,
    analyser: Option<OctaveAnalyser>,
    /// What the analyser's bands are for, unless they must start anew.
    planned: Option<Analysis>,
    /// The end of the last block, and the frames of silence up to there.
    end: u64,
    silent_frames: u64,
    /// The rows before this one are older than the bands, which may not repaint them.
    first_row: usize,
    /// The spectrogram's time when it was last painted, in rows.
    painted: f64,
}

impl Octaves {
    /// Takes the next block, and says whether the pictures have changed. While they are frozen it
    /// only keeps the audio, so that the bass is there at once when they thaw.
    pub fn add(&mut self, block: &AudioBlock, is_frozen: bool) -> bool {
        let memory = (MEMORY_SECONDS * block.rate) as u64;
        let is_new = block.end.abs_diff(std::mem::replace(&mut self.end, block.end)) > memory;
        if self.analyser.take_if(|it| is_new || it.rate != block.rate).is_some() {
            self.planned = None;
        }
        let is_silent = block.channels.as_flattened().iter().all(|sample| sample.abs() < SILENCE);
        self.silent_frames =
            if is_silent { self.silent_frames + AudioBlock::FRAMES as u64 } else { 0 };
        let was_at_rest = self.spectrum.is_at_rest();
        if was_at_rest && self.silent_frames > memory {
            return false;
        }

        let analyser = self.analyser.get_or_insert_with(|| OctaveAnalyser::new(block.rate));
        if is_frozen {
            self.planned = None;
        }
        if !analyser.push(block) || is_frozen {
            return false;
        }
        if self.planned.replace(block.analysis) != Some(block.analysis) {
            analyser.plan(block.analysis);
            self.first_row = self.spectrogram.now() as usize;
        }
        analyser.analyse();
        let levels = analyser.levels_db(0.0..0.0, CELLS);
        let powers = Vec::from_iter(levels.iter().map(|db| 10f32.powf(0.1 * db)));
        self.spectrum.add(&powers, Spacing::Cells, analyser.hop as f32 / block.rate);
        if was_at_rest && self.spectrum.is_at_rest() {
            return false;
        }
        let end = Moment { frame: block.end, rate: block.rate };
        let new_rows = self.spectrogram.advance(analyser.hop, end);
        if !new_rows.is_empty() {
            self.paint(self.first_row..new_rows.end);
        }
        true
    }

    /// Empties the spectrum and forgets the audio. The spectrogram stays.
    pub fn clear(&mut self) {
        (self.spectrum, self.analyser, self.planned) = (Spectrum::default(), None, None);
    }

    /// Paints what was new or still waiting in these rows when they were last painted.
    fn paint(&mut self, rows: Range<usize>) {
        let Some(analyser) = &self.analyser else { return };
        let now = self.spectrogram.now();
        let before = std::mem::replace(&mut self.painted, now);
        let age = |at: f64, row: usize| ((at - row as f64) / Spectrogram::ROWS_PER_SECOND) as f32;
        for row in rows.rev() {
            let cells = analyser.waiting_cells(age(before, row + 1));
            if cells == 0 {
                break;
            }
            let ages = age(now, row + 1)..age(now, row);
            let levels = analyser.levels_db(ages, cells.next_multiple_of(CELLS_PER_COLUMN));
            let highest = |cells: &[f32]| cells.iter().copied().fold(f32::MIN, f32::max);
            self.spectrogram.paint(row, levels.chunks(CELLS_PER_COLUMN).map(highest));
        }
    }
}
