//! How the frames of one spectral crossfade lie over its fade.
//!
//! Both recordings are resampled to a grid on which a hop is a whole number of half periods. Every
//! partial then falls between two bins, where the sine window leaks into no other, and can be turned
//! without disturbing its neighbours. Places are given in frames of the release's recording, so a
//! transposed pipe needs nothing special.

use crate::engine::Splice;
use crate::organ::Sound;

/// The sizes of MDCT that there are plans for.
pub(super) const SIZES: [usize; 17] =
    [192, 256, 320, 384, 512, 640, 768, 1024, 1280, 1536, 2048, 2560, 3072, 4096, 5120, 6144, 8192];
/// The most frames that are analysed: enough for half a second at 96 kHz.
pub(super) const MAX_SPAN: usize = 72 << 10;
/// A hop is at least this many periods, so that partials lie four bins apart, and this long.
const HOP_PERIODS: f64 = 2.0;
const HOP_SECONDS: f64 = 0.005;
/// The work of reading a hop of both recordings, and of one frame of one channel, for each frame
/// of the hop; and of adding each frame of the result to the release. A unit is about what one output
/// frame of one voice takes.
const GATHER_WORK: usize = 4;
const APPLY_WORK: usize = 4;
const TURN_WORK: usize = 6;

#[derive(Debug, Clone, Copy)]
pub(super) struct Layout {
    /// The hop, in frames of the grid: one of [`SIZES`].
    size: usize,
    /// Frames of the release for each frame of the grid.
    pub step: f64,
    /// The frames on either side of the one in the middle of the fade.
    pub side_frames: usize,
    pub channels: usize,
    /// Where in the release's recording the grid starts.
    pub origin: f64,
    /// Where in that recording the fade starts.
    pub entry: f64,
    pub fade: f64,
}

impl Layout {
    /// `None` if there is no tone to keep in phase, or the fade is too long.
    pub(super) fn of(sound: &Sound, splice: &Splice) -> Option<Self> {
        sound.alignment(splice.attack, splice.release).correlation()?;
        let (attack, release) = sound.pair(splice.attack, splice.release);
        let rate = f64::from(release.recording.rate);
        let ratio = rate / f64::from(attack.recording.rate);
        let period = attack.period()? * ratio;
        let hop = 0.5 * period * (2.0 * HOP_PERIODS.max(HOP_SECONDS * rate / period)).ceil();
        // Only a pipe so low that it has no treble to lose gets a grid coarser than its recording.
        let size = SIZES[SIZES.partition_point(|&size| (size as f64) < hop).min(SIZES.len() - 1)];
        let (entry, fade) = (f64::from(release.start) + splice.fit.offset, splice.fade * ratio);
        let side_frames = (0.5 * fade / hop - 1e-3).ceil().max(1.0) as usize;
        let layout = Self {
            size,
            side_frames,
            channels: attack.recording.pcm.channels().max(release.recording.pcm.channels()),
            step: hop / size as f64,
            origin: entry + 0.5 * fade - (side_frames + 1) as f64 * hop,
            entry,
            fade,
        };
        (layout.hops() * layout.size() <= MAX_SPAN && splice.fit.gain > 1e-3).then_some(layout)
    }

    pub(super) fn size(&self) -> usize {
        self.size
    }

    pub(super) fn frames(&self) -> usize {
        2 * self.side_frames + 1
    }

    pub(super) fn hops(&self) -> usize {
        self.frames() + 1
    }

    /// Each hop is read, then each frame of each channel is turned.
    pub(super) fn steps(&self) -> usize {
        self.hops() + self.channels * self.frames()
    }

    pub(super) fn work_of(&self, step: usize) -> usize {
        let applying = if step + 1 == self.steps() { APPLY_WORK * self.fade as usize } else { 0 };
        applying + self.size() * if step < self.hops() { GATHER_WORK } else { TURN_WORK }
    }

    pub(super) fn work(&self) -> usize {
        (0..self.steps()).map(|step| self.work_of(step)).sum()
    }
}
