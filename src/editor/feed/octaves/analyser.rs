//! Turns the output into levels on the logarithmic axis, with frames that double in length for each
//! octave down.

use std::ops::Range;

use rustfft::FftPlanner;

use super::band::{Band, BandPlan, HALVED_SIZE};
use crate::dsp::{Complex32, HalfRates};
use crate::engine::monitor::{Analysis, AudioBlock};

/// Frames grow until their bins are this close. C2 and C♯2 are then 2.6 bins apart or more.
const FINEST_BIN_HZ: f32 = 1.5;
/// The hop is the longest power of two that gives so many analyses a second: more than are drawn.
const HOPS_PER_SECOND: f32 = 80.0;
/// Bands remember this much more than the longest frame's lag: two rows of the spectrogram and a hop.
const SPARE_SECONDS: f32 = 0.07;

/// The bands for one sample rate.
pub struct OctaveAnalyser {
    /// Audio frames per second.
    pub rate: f32,
    /// The audio frames from one analysis to the next.
    pub hop: usize,
    /// The coefficients that the longest frame would have at the full rate.
    longest: usize,
    /// The part of a hop that has come.
    gathered: Vec<Complex32>,
    audio: HalfRates,
    /// From the highest down.
    bands: Vec<Band>,
}

impl OctaveAnalyser {
    /// Starts from silence, with no bands until they are [planned](Self::plan).
    pub fn new(rate: f32) -> Self {
        let hop = 1 << ((rate / HOPS_PER_SECOND) as usize).max(AudioBlock::FRAMES).ilog2();
        let longest = ((0.5 * rate / FINEST_BIN_HZ).ceil() as usize).next_power_of_two();
        let largest = Analysis::SIZES[Analysis::SIZES.len() - 1];
        let kept =
            |halvings| (hop >> halvings) + 2 * if halvings == 0 { largest } else { HALVED_SIZE };
        let audio = HalfRates::new((0..=BandPlan::halvings(longest)).map(kept));
        Self { rate, hop, longest, gathered: Vec::new(), audio, bands: Vec::new() }
    }

    /// Gives the treble this frame, and every band its window. The audio so far is kept.
    pub fn plan(&mut self, analysis: Analysis) {
        let lag = self.longest + HalfRates::delay(BandPlan::halvings(self.longest));
        let depth = (lag + (SPARE_SECONDS * self.rate) as usize) / self.hop + 1;
        let doubled = |&size: &usize| (size < self.longest).then_some(2 * size);
        let plans =
            std::iter::successors(Some(analysis.size()), doubled).map(|full_size| BandPlan {
                full_size,
                window: analysis.window(),
                rate: self.rate,
                hop: self.hop,
                depth,
                is_highest: full_size == analysis.size(),
                is_lowest: full_size >= self.longest,
            });
        let mut planner = FftPlanner::new();
        self.bands = plans.filter_map(|plan| Band::new(plan, &mut planner)).collect();
    }

    /// Takes the next block, and says whether it ends a hop.
    pub fn push(&mut self, block: &AudioBlock) -> bool {
        let [left, right] = &block.channels;
        self.gathered.extend(left.iter().zip(right).map(|(&re, &im)| Complex32::new(re, im)));
        if self.gathered.len() < self.hop {
            return false;
        }
        self.audio.push(&self.gathered);
        self.gathered.clear();
        true
    }

    /// Analyses the frames that end with this hop.
    pub fn analyse(&mut self) {
        for band in &mut self.bands {
            band.analyse(&self.audio);
        }
    }

    /// The levels of the first `cells` cells, for the sound of so many seconds ago. Ages of 0 give
    /// the newest that each band has.
    pub fn levels_db(&self, ages: Range<f32>, cells: usize) -> Vec<f32> {
        let mut levels = vec![0.0; cells];
        for band in &self.bands {
            band.add_levels(&ages, &mut levels);
        }
        levels
    }

    /// How many cells, from the lowest, still wait for a frame to centre on sound of this age.
    pub fn waiting_cells(&self, age_seconds: f32) -> usize {
        let waiting = self.bands.iter().filter(|band| age_seconds < band.lag_seconds());
        waiting.map(Band::end_cell).max().unwrap_or(0)
    }
}
