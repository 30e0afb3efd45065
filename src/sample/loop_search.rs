//! Finds a loop and the release point in a recording that has no markers. The loader runs this.
//!
//! The level shows roughly where the pipe is steady. The release starts where the sound stops
//! being like itself a moment earlier, and the loop joins the two stretches that are most alike.

use std::ops::Range;

use super::{Course, Loop, Recording, period};
use crate::dsp::{Likeness, Peak, energy, median};

/// Levels are measured this many times a second, each over as many hops as the next constant.
const HOPS_PER_SECOND: usize = 100;
const SMOOTHING_HOPS: usize = 8;
/// A sound whose last third is this much weaker than its first is dying away, like a bell.
const DYING: f32 = 0.55;
/// How far back the sound is compared with itself, and how far the search for key-up goes.
const GAP_HOPS: usize = 12;
const SEARCH_HOPS: usize = 120;
/// The sound has changed when it differs by this many times its usual difference, plus the floor.
const CHANGE: f32 = 2.5;
const CHANGE_FLOOR: f32 = 0.002;
/// A loop is looked for in no more than this much of the sustain.
const LONGEST_LOOP_HOPS: usize = 600;
/// How many ends of the loop are tried at first, and if none of those is clean.
const LOOP_ENDS: [usize; 2] = [6, 25];
/// Ends that differ by less than this, -23 dB, are not worth a further search.
const CLEAN: f32 = 0.005;

/// Where a recording holds its tone and where it lets go.
#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Sustain {
    /// A loop, if the file has none and its sound is steady.
    pub round: Option<Loop>,
    /// The release point, if the file has none and its sound ends.
    pub cue: Option<u32>,
}

impl Sustain {
    /// The crossfade that a found loop is chosen for.
    pub const CROSSFADE_MS: u32 = 40;

    /// Finds what the file's own markers lack.
    pub fn find(recording: &Recording) -> Self {
        let markers = &recording.markers;
        let loop_end = markers.loops.iter().map(|round| round.end).max();
        let search =
            (loop_end.is_none() || markers.cue.is_none()).then(|| LoopSearch::new(recording));
        let Some(search) = search.flatten() else { return Self { round: None, cue: None } };
        let cue = markers.cue.is_none().then(|| search.release_point()).flatten();
        let end =
            markers.cue.map(|cue| cue as usize).or(cue).filter(|&end| end > search.steady.start);
        let end = end.unwrap_or(usize::MAX).min(search.steady.end);
        Self {
            round: loop_end.is_none().then(|| search.best_loop(end)).flatten(),
            cue: cue.map(|cue| (cue as u32).max(loop_end.unwrap_or(0))),
        }
    }
}

struct LoopSearch<'a> {
    recording: &'a Recording,
    hop: usize,
    /// The frames from the end of the speech to the fall of the level.
    steady: Range<usize>,
}

/// 0 for the same sound, and 1 for one that is unrelated: the energy of their difference.
fn difference(likeness: f32, energies: [f32; 2]) -> f32 {
    let [a, b] = energies.map(|energy| energy.max(f32::MIN_POSITIVE));
    1.0 - 2.0 * likeness * a.sqrt() * b.sqrt() / (a + b)
}

fn stereo_energy([left, right]: &[Vec<f32>; 2], frames: Range<usize>) -> f32 {
    energy(&left[frames.clone()]) + energy(&right[frames])
}

impl<'a> LoopSearch<'a> {
    fn new(recording: &'a Recording) -> Option<Self> {
        let hop = recording.rate as usize / HOPS_PER_SECOND;
        let mut search = Self { recording, hop, steady: 0..0 };
        let hops = (0..recording.pcm.frames() / hop).map(|index| search.excerpt(index * hop, hop));
        let energies: Vec<_> = hops.map(|piece| stereo_energy(&piece, 0..hop)).collect();
        let levels: Vec<_> =
            energies.windows(SMOOTHING_HOPS).map(|some| some.iter().sum::<f32>().sqrt()).collect();
        let highest = levels.iter().copied().fold(0.0, f32::max);
        let usual = median(levels.iter().copied().filter(|&level| level > highest / 4.0))?;
        let first = levels.iter().position(|&level| level >= 0.8 * usual)?;
        let last = levels.iter().rposition(|&level| level >= 0.5 * usual)?;
        let third = (last - first) / 3 + 1;
        let mean = |from: usize| levels[from..from + third].iter().sum::<f32>();
        search.steady = first * hop..(last + SMOOTHING_HOPS) * hop;
        (mean(last + 1 - third) >= DYING * mean(first)).then_some(search)
    }

    fn course(&self) -> Course {
        Course::Once { end: self.recording.pcm.frames() as u32 }
    }

    fn excerpt(&self, start: usize, frames: usize) -> [Vec<f32>; 2] {
        self.course().excerpt(&self.recording.pcm, start as i64, frames)
    }

    /// How alike the `frames` from `start` are to those from each of `places`.
    fn compare(
        &self,
        start: usize,
        frames: usize,
        places: Range<usize>,
    ) -> (Vec<f32>, impl Fn(usize) -> [f32; 2]) {
        let pattern = self.excerpt(start, frames);
        let signal = self.excerpt(places.start, places.len() + frames - 1);
        let mut curve = Vec::new();
        Likeness::new([&pattern[0], &pattern[1]], |_| 1.0)
            .measure([&signal[0], &signal[1]], &mut curve);
        let own = stereo_energy(&pattern, 0..frames);
        (curve, move |at: usize| [own, stereo_energy(&signal, at..at + frames)])
    }

    /// Walks back from the fall of the level to where the sound still followed from its past.
    fn release_point(&self) -> Option<usize> {
        let Self { recording, hop, steady } = self;
        if steady.end + 2 * hop > recording.pcm.frames() {
            return None;
        }
        let middle = (steady.start + steady.len() / 3) as u32;
        let period = period::repeat(&recording.pcm, self.course(), middle, recording.rate);
        let window = (period * (*hop as f64 / period).ceil()).round() as usize;
        let gap = (GAP_HOPS * hop).min(steady.len() / 4);
        let change =
            |end: usize| {
                let from =
                    end.checked_sub(2 * window + gap + 2).filter(|&from| from >= steady.start)?;
                let (curve, energies) = self.compare(end - window, window, from..from + window + 2);
                let peak = Peak::highest(&curve, 0..curve.len());
                Some(peak.map_or(1.0, |peak| {
                    difference(peak.height.min(1.0), energies(peak.at as usize))
                }))
            };
        let ends = (0..SEARCH_HOPS).map_while(|back| steady.end.checked_sub(back * hop));
        let changes: Vec<_> = ends.map_while(change).collect();
        let usual = median(changes.get(changes.len() / 2..)?.iter().copied())?;
        let calm =
            |some: &[f32]| some.iter().all(|&change| change <= CHANGE * usual + CHANGE_FLOOR);

        let back = changes.windows(3).position(calm).unwrap_or(0);
        Some(steady.end - back * hop - window / 2)
    }

    /// A long loop that ends shortly before `end`, or a shorter one if the tone drifts too much.
    fn best_loop(&self, end: usize) -> Option<Loop> {
        let length = end.checked_sub(self.steady.start)?;
        let from = self.steady.start + (length / 4).min(HOPS_PER_SECOND * self.hop / 2);
        let end = (end - (length / 16).min(5 * self.hop)).min(from + LONGEST_LOOP_HOPS * self.hop);
        let mut best = self.loop_within(from, end, LOOP_ENDS[0])?;
        let middle = from.midpoint(end);
        for (from, end) in [(from, end), (middle, end), (from, middle)] {
            if best.0 > CLEAN {
                best = self
                    .loop_within(from, end, LOOP_ENDS[1])
                    .filter(|other| other.0 < 0.7 * best.0)
                    .unwrap_or(best);
            }
        }
        Some(best.1)
    }

    /// The loop over a third or more of some frames whose ends differ least, and by how much.
    fn loop_within(&self, from: usize, end: usize, ends: usize) -> Option<(f32, Loop)> {
        let window = (Sustain::CROSSFADE_MS * self.recording.rate / 1000) as usize;
        let room = (end - from).checked_sub(window).filter(|&room| room >= window / 2)?;
        let starts = from..from + room * 2 / 5;
        let candidates = (0..ends).flat_map(|index| {
            let end = end - index * room / (4 * ends);
            let (curve, energies) = self.compare(end - window, window, starts.clone());
            let piece = curve.len().div_ceil(16);
            let best_of_piece = |first: usize| {
                let places = first..curve.len().min(first + piece);
                let at = places.max_by(|&a, &b| curve[a].total_cmp(&curve[b]))?;
                let round = Loop { start: (from + at + window) as u32, end: end as u32 - 1 };
                Some((difference(curve[at], energies(at)), round))
            };
            (0..curve.len()).step_by(piece).filter_map(best_of_piece).collect::<Vec<_>>()
        });
        candidates.min_by(|a, b| a.0.total_cmp(&b.0))
    }
}
