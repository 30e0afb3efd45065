//! One length of frame, and the cells of the frequency axis that it serves.

use std::collections::VecDeque;
use std::ops::Range;

use rustfft::FftPlanner;

use crate::dsp::{FineSpectrum, HalfRates, Window};
use crate::editor::feed::scale::{self, CELLS};

/// The coefficients of a frame at a halved rate. Its band ends at 47% of them, as the filters need.
pub const HALVED_SIZE: usize = 256;
/// The bin at which a band counts fully, where a semitone is 3.6 bins. Its share falls to nothing
/// an octave either side, so every pitch is a blend of two bands and none begins at an edge.
const CENTRE_BIN: f32 = 60.0;
/// Well under the floor of the pictures, so that a blend of levels is right down to that.
const LEAST_POWER: f32 = 1e-14;

/// What a band is made from.
#[derive(Clone, Copy)]
pub struct BandPlan {
    /// The coefficients that its frame would have at the full rate.
    pub full_size: usize,
    pub window: Window,
    pub rate: f32,
    /// The audio frames from one analysis to the next.
    pub hop: usize,
    /// How many analyses it keeps.
    pub depth: usize,
    /// Whether it has the shortest frame, and so serves all that lies above it.
    pub is_highest: bool,
    /// Whether it has the longest, and so serves all below.
    pub is_lowest: bool,
}

/// A cell of the axis, as one band sees it.
struct AxisCell {
    /// Its edges, in points of the band's spectrum.
    points: Range<f32>,
    /// The band's share in its level.
    share: f32,
}

/// The latest spectra of some two octaves.
pub struct Band {
    plan: BandPlan,
    halvings: u32,
    transform: FineSpectrum,
    points: Vec<f32>,
    first_cell: usize,
    cells: Vec<AxisCell>,
    /// The power in each cell at each hop, newest first.
    history: VecDeque<Vec<f32>>,
}

impl BandPlan {
    /// How often the rate is halved for a frame of this size.
    pub fn halvings(full_size: usize) -> u32 {
        (full_size / HALVED_SIZE).max(1).ilog2()
    }

    fn bin_hz(&self) -> f32 {
        self.rate / (2 * self.full_size) as f32
    }

    fn share(&self, hz: f32) -> f32 {
        let octaves = (hz / (CENTRE_BIN * self.bin_hz())).log2();
        let is_alone = if octaves > 0.0 { self.is_highest } else { self.is_lowest };
        if is_alone { 1.0 } else { 1.0 - octaves.abs() }
    }
}

impl Band {
    /// There is none if it would lie wholly above the axis.
    pub fn new(plan: BandPlan, planner: &mut FftPlanner<f32>) -> Option<Self> {
        let halvings = if plan.is_highest { 0 } else { BandPlan::halvings(plan.full_size) };
        let size = plan.full_size >> halvings;
        let hz = |cell: f32| scale::hz_at(cell / CELLS as f32);
        let point = |cell| hz(cell as f32) / plan.bin_hz() * FineSpectrum::POINTS_PER_BIN as f32;
        let share = |cell| plan.share(hz(cell as f32 + 0.5));
        let first_cell = (0..CELLS).take_while(|&cell| share(cell) <= 0.0).count();
        let cells = (first_cell..CELLS)
            .map(|cell| AxisCell { points: point(cell)..point(cell + 1), share: share(cell) })
            .take_while(|cell| cell.share > 0.0);
        let cells = Vec::from_iter(cells);
        // The spline reads two points beyond a cell.
        let used = cells.last()?.points.end as usize + 3;
        Some(Self {
            plan,
            halvings,
            transform: FineSpectrum::new(size, plan.window, planner),
            points: vec![0.0; used.min(size * FineSpectrum::POINTS_PER_BIN)],
            first_cell,
            cells,
            history: VecDeque::new(),
        })
    }

    /// Frames that are shorter than the hop are averaged, so that no sound falls between them.
    fn frames_per_hop(&self) -> usize {
        (self.plan.hop / self.plan.full_size).max(1)
    }

    /// How long ago the middle of its newest analysis was.
    pub fn lag_seconds(&self) -> f32 {
        let middle = (self.frames_per_hop() + 1) * self.plan.full_size / 2;
        (HalfRates::delay(self.halvings) + middle) as f32 / self.plan.rate
    }

    /// The first cell above it.
    pub fn end_cell(&self) -> usize {
        self.first_cell + self.cells.len()
    }

    /// Analyses the newest audio, a hop after the last time.
    pub fn analyse(&mut self, audio: &HalfRates) {
        let (size, count) = (self.plan.full_size >> self.halvings, self.frames_per_hop());
        self.points.fill(0.0);
        let frames = audio.latest(self.halvings, (count + 1) * size).windows(2 * size);
        for frame in frames.step_by(size) {
            self.transform.add_powers(frame, &mut self.points);
        }
        // Magnitudes, unlike powers or levels, let a spline pass a peak or a null without overshoot.
        for point in &mut self.points {
            *point = (*point / count as f32).sqrt();
        }
        let magnitude = |cell: &AxisCell| {
            scale::highest(&self.points, &cell.points, scale::spline).unwrap_or(0.0)
        };
        self.history.truncate(self.plan.depth - 1);
        self.history.push_front(self.cells.iter().map(|cell| magnitude(cell).powi(2)).collect());
    }

    /// Adds its share to the levels of the first cells, for the sound of so many seconds ago. For
    /// sound that is younger than its lag, the newest analysis stands in.
    pub fn add_levels(&self, ages: &Range<f32>, levels_db: &mut [f32]) {
        let Some(oldest) = self.history.len().checked_sub(1) else { return };
        let hops = |age| (age - self.lag_seconds()) * self.plan.rate / self.plan.hop as f32;
        let first = (hops(ages.start).ceil() as usize).min(oldest);
        let end = (hops(ages.end).ceil() as usize).clamp(first + 1, oldest + 1);
        let levels = levels_db.iter_mut().skip(self.first_cell);
        for (at, (level, cell)) in levels.zip(&self.cells).enumerate() {
            let sum: f32 = self.history.range(first..end).map(|powers| powers[at]).sum();
            *level += cell.share * 10.0 * (sum / (end - first) as f32).max(LEAST_POWER).log10();
        }
    }
}
