//! How the frames of one spectral crossfade lie over its fade, and what they cost.
//!
//! A long window keeps a correction close to its partial, so it is as long as the fade and the ear allow,
//! and its frames overlap so that they add up exactly. Where it can span only a few periods, a hop is a
//! whole period: what the overlap then leaves of a correction falls on other partials, and not between them.

use std::ops::Range;

use super::passage::{Passage, Recordings};
use super::turn::{Angles, GROUP};
use crate::dsp::ear::bandwidth_hz;
use crate::dsp::raised_cosine;

/// The sizes of transform are these times a power of two, up to the largest.
const SMALLEST_SIZES: [usize; 6] = [32, 36, 40, 48, 56, 60];
pub(super) const LARGEST_SIZE: usize = Passage::REACH;
/// A shorter hop would cost more than its transforms.
const SHORTEST_HOP: f64 = 20.0;
/// A short window spans at least this many hops. Their sum then ripples by under -56 dB.
const SHORT_WINDOW_HOPS: f64 = 3.8;
/// A long one spans exactly this many, which leaves no ripple.
const LONG_WINDOW_HOPS: f64 = 3.0;
/// It takes this many periods, or else the partials leak into each other's bands.
const LONG_WINDOW_PERIODS: f64 = 6.0;
/// It follows a wavering partial less closely, so it spans at most this share of the fade, and this many
/// times the inverse of the ear's bandwidth.
const FADE_SHARE: f64 = 0.3;
const EAR_TIMES: f64 = 2.0;
/// Pipes above this waver so fast that it spans no more than these periods, or this long.
const TREBLE_HZ: f32 = 600.0;
const TREBLE_PERIODS: f64 = 8.0;
const TREBLE_SECONDS: f64 = 0.005;

/// Work is counted in nanoseconds of the machine that the manual's figures are from.
pub(super) mod work {
    /// Each analysis and each resynthesis, apart from its size.
    pub const CALL: f32 = 110.0;
    /// For each bin of a transform: reading and analysing both recordings, and resynthesis.
    pub const ANALYSIS: f32 = 7.0;
    pub const RESYNTHESIS: f32 = 3.5;
    /// Each group of partials that is measured, each that is followed, and each four bins that are turned.
    pub const MEASURING: f32 = 40.0;
    pub const FOLLOWING: f32 = 110.0;
    pub const TURNING: f32 = 12.0;
    /// Each frame of the result: weighting it, and playing it as floats.
    pub const FRAME: f32 = 2.5;
    /// The strong partials that a pipe is expected to have.
    pub const USUAL_PARTIALS: usize = 16;
}

/// What the work of a frame depends on, beside its size.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub measured: usize,
    pub followed: usize,
    pub turned: usize,
}

/// The size of each plan, in order.
pub(super) fn sizes() -> impl Iterator<Item = usize> {
    let all = (0..).flat_map(|octave| SMALLEST_SIZES.map(|size| size << octave));
    all.take_while(|&size| size <= LARGEST_SIZE)
}

#[derive(Debug, Clone, Copy)]
pub(super) struct FrameLayout {
    /// The place of its size among [`sizes`], and that size: half a window.
    pub plan: usize,
    pub size: usize,
    pub frames: usize,
    pub hop: f64,
    /// The distance between partials in bins, and the bins that have any.
    pub bins_each: f32,
    pub bins: usize,
    /// Where the fade starts, and its length.
    pub entry: f64,
    pub fade: f64,
    /// Frames per second, and the frequency of the first partial.
    pub rate: f32,
    pub hertz: f32,
}

impl FrameLayout {
    /// `None` if there is no tone to keep in phase, or it is too low for any window.
    pub(super) fn of(passage: &Passage, recordings: &Recordings) -> Option<Self> {
        let period = recordings.attack.tone_period()? / recordings.ratio;
        let (fade, rate) = (passage.fade / recordings.ratio, f64::from(recordings.rate()));
        let hertz = (rate / period) as f32;
        let periods = period * (SHORTEST_HOP / period).ceil();
        let long = (FADE_SHARE * fade).min(EAR_TIMES * rate / f64::from(bandwidth_hz(hertz)));
        let treble = (TREBLE_PERIODS * period).max(TREBLE_SECONDS * rate);
        let long = if hertz > TREBLE_HZ { long.min(treble) } else { long };
        let is_long = long >= (LONG_WINDOW_PERIODS * period).max(SHORT_WINDOW_HOPS * periods);
        let window = if is_long { long } else { SHORT_WINDOW_HOPS * periods };
        let wanted = (0.5 * window).min(LARGEST_SIZE as f64);
        let (plan, size) = sizes().enumerate().find(|&(_, size)| size as f64 >= wanted)?;
        let hop = if is_long { 2.0 * size as f64 / LONG_WINDOW_HOPS } else { periods };
        let layout = Self {
            plan,
            size,
            frames: (fade / hop - 1e-3).ceil().max(1.0) as usize,
            hop,
            bins_each: (2.0 * size as f64 / period) as f32,
            bins: ((2.0 * recordings.bandwidth() * size as f32) as usize + 3).min(size - 4),
            entry: recordings.entry,
            fade,
            rate: rate as f32,
            hertz,
        };
        (period <= size as f64 && passage.fit.gain > 1e-3).then_some(layout)
    }

    /// The frames lie evenly about the middle of the fade.
    pub(super) fn centre(&self, frame: usize) -> i64 {
        let hops = frame as f64 - 0.5 * (self.frames - 1) as f64;
        (self.entry + 0.5 * self.fade + hops * self.hop + 0.5) as i64
    }

    /// The positions that are corrected.
    pub(super) fn faded(&self) -> Range<i64> {
        self.entry.ceil() as i64..(self.entry + self.fade) as i64
    }

    /// Those of them under a frame's window.
    pub(super) fn under(&self, frame: usize) -> Range<i64> {
        let (centre, faded) = (self.centre(frame), self.faded());
        (centre - self.size as i64).max(faded.start)..(centre + self.size as i64).min(faded.end)
    }

    /// How far the fade has risen at a position.
    pub(super) fn risen(&self, position: i64) -> f32 {
        raised_cosine(((position as f64 + 0.5 - self.entry) / self.fade) as f32)
    }

    /// The sum of the squared windows of all frames. A lone frame has no neighbours to add to it.
    pub(super) fn overlap(&self) -> f32 {
        let full = 0.75 * self.size as f32 / self.hop as f32;
        if self.frames == 1 { 1.0 } else { full }
    }

    /// The partials below the bandwidth.
    pub(super) fn partials(&self) -> usize {
        (self.bins as f32 / self.bins_each + 0.5) as usize
    }

    /// The groups that they make.
    pub(super) fn groups(&self) -> usize {
        self.partials().div_ceil(GROUP)
    }

    /// The values that are kept of them from frame to frame.
    pub(super) fn notes(&self) -> usize {
        self.groups() * size_of::<Angles>() / size_of::<f32>()
    }

    /// The first of the four bins round a partial, counted from 0, which hold its main lobe.
    #[inline(always)]
    pub(super) fn lobe(&self, partial: usize) -> usize {
        (((partial as i32 + 1) as f32 * self.bins_each - 1.5) as u16 as usize).min(self.bins)
    }

    /// The bins that are nearest to a partial, counted from 0. Rumble below the first is not turned.
    #[inline(always)]
    pub(super) fn band(&self, partial: usize) -> Range<usize> {
        let edge = |partial: usize| {
            (((partial as i32 as f32 + 0.5) * self.bins_each + 0.5) as u16 as usize).min(self.bins)
        };
        edge(partial) - usize::from(partial == 0 && edge(0) > 0)..edge(partial + 1)
    }

    /// The work of a frame in which so many groups are measured and followed, and partials turned.
    pub(super) fn work(&self, Counts { measured, followed, turned }: Counts) -> f32 {
        let size = self.size as f32;
        let groups = work::MEASURING * measured as f32 + work::FOLLOWING * followed as f32;
        let analysis = work::CALL + work::ANALYSIS * size + groups;
        let bins = (self.bins_each / 4.0).ceil() * turned as f32;
        let resynthesis = work::CALL + work::RESYNTHESIS * size + work::TURNING * bins;
        if turned == 0 { analysis } else { analysis + resynthesis }
    }

    /// The work that each frame of the recording is expected to take.
    pub(super) fn work_per_frame(&self) -> f32 {
        let turned = self.partials().clamp(1, work::USUAL_PARTIALS);
        let followed = turned.div_ceil(GROUP);
        let usual = Counts { measured: self.groups().min(2 * followed), followed, turned };
        self.work(usual) / self.hop as f32 + work::FRAME
    }
}
