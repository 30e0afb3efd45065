//! What the channels of a response stand for, and how they come down to two.

use std::f32::consts::FRAC_1_SQRT_2;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::dsp::Path;
use crate::sample::decode::Channels;

/// A speaker's gains to the left and the right, as in ITU-R BS.775.
type Speaker = [f32; 2];
const LEFT: Speaker = [1.0, 0.0];
const RIGHT: Speaker = [0.0, 1.0];
const CENTRE: Speaker = [FRAC_1_SQRT_2; 2];
const LFE: Speaker = [0.0; 2];
const AROUND_LEFT: Speaker = [FRAC_1_SQRT_2, 0.0];
const AROUND_RIGHT: Speaker = [0.0, FRAC_1_SQRT_2];
const AROUND_CENTRE: Speaker = [0.5; 2];
/// By the bits of a WAV file's channel mask: front, back, inner front, back centre, sides and tops.
#[rustfmt::skip]
const SPEAKERS: [Speaker; 18] = [
    LEFT, RIGHT, CENTRE, LFE, AROUND_LEFT, AROUND_RIGHT, LEFT, RIGHT, AROUND_CENTRE,
    AROUND_LEFT, AROUND_RIGHT, AROUND_CENTRE,
    AROUND_LEFT, AROUND_CENTRE, AROUND_RIGHT, AROUND_LEFT, AROUND_CENTRE, AROUND_RIGHT,
];
pub(super) const QUAD_MASK: u32 = 0x33;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum ChannelLayout {
    /// The first channel on both sides
    Mono,
    /// The first two channels
    Stereo,
    /// Left to left, left to right, right to left, right to right
    TrueStereo,
    /// Front left and right, back left and right
    Quad,
    /// L R C LFE Ls Rs and so on, or as the file's channel mask says
    Surround,
    /// L C R Ls Rs, with the LFE last
    Film,
    /// B-format: W X Y Z, with W 3 dB down
    Fuma,
    /// B-format: W Y Z X, in SN3D
    Ambix,
    /// B-format: W Y Z X, in N3D
    N3d,
}

/// The first order of an ambisonic convention.
pub(super) struct Convention {
    /// The channels of X, Y and Z. W is the first.
    pub axes: [usize; 3],
    /// The gains that bring W, and the others, to FuMa.
    pub omni: f32,
    pub dipoles: f32,
}

impl ChannelLayout {
    /// Those that so many channels can have.
    pub(crate) fn all_for(channels: usize) -> Vec<Self> {
        let all = <Self as clap::ValueEnum>::value_variants().iter().copied();
        all.filter(|it| it.channels().contains(&channels)).collect()
    }

    pub(super) fn channels(self) -> RangeInclusive<usize> {
        match self {
            Self::Mono => 1..=usize::MAX,
            Self::Stereo => 2..=usize::MAX,
            Self::TrueStereo | Self::Quad => 4..=4,
            Self::Surround => 3..=SPEAKERS.len(),
            Self::Film => 5..=8,
            Self::Fuma => 3..=usize::MAX,
            Self::Ambix | Self::N3d => 4..=usize::MAX,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Mono => "mono",
            Self::Stereo => "stereo",
            Self::TrueStereo => "true stereo",
            Self::Quad => "quad",
            Self::Surround => "surround",
            Self::Film => "surround, film order",
            Self::Fuma => "B-format, FuMa",
            Self::Ambix => "B-format, AmbiX",
            Self::N3d => "B-format, ACN N3D",
        }
    }

    pub(super) fn convention(self) -> Option<Convention> {
        let acn = |dipoles| Convention { axes: [3, 1, 2], omni: FRAC_1_SQRT_2, dipoles };
        match self {
            Self::Fuma => Some(Convention { axes: [1, 2, 3], omni: 1.0, dipoles: 1.0 }),
            Self::Ambix => Some(acn(1.0)),
            Self::N3d => Some(acn(3f32.sqrt().recip())),
            _ => None,
        }
    }

    /// For audio with one of its numbers of [`channels`](Self::channels).
    pub(super) fn paths(self, audio: &Channels) -> Vec<Path> {
        let (channels, count) = (&audio.channels, audio.channels.len());
        let sides = match (self, self.convention()) {
            (_, Some(Convention { axes: [x, y, _], omni, dipoles })) => [1.0, -1.0].map(|side| {
                // Two cardioids, at 45° to either side.
                let taps = channels[0].iter().zip(&channels[x]).zip(&channels[y]);
                taps.map(|((w, x), y)| omni * w + 0.5 * dipoles * (x + side * y)).collect()
            }),
            (Self::TrueStereo, _) => {
                let ways = channels.iter().zip(0..);
                return ways.map(|(taps, it)| Path::new(it / 2, it % 2, taps.clone())).collect();
            }
            (Self::Mono, _) => downmix(channels, &[[1.0; 2]]),
            (Self::Quad, _) => downmix(channels, &speakers(QUAD_MASK)),
            (Self::Surround, _) => {
                let mask = stated_mask(audio).or(usual_mask(count)).unwrap_or(u32::MAX);
                downmix(channels, &speakers(mask))
            }
            (Self::Film, _) => {
                let around = [AROUND_LEFT, AROUND_RIGHT].repeat((count - 3) / 2);
                downmix(channels, &[vec![LEFT, CENTRE, RIGHT], around].concat())
            }
            _ => downmix(channels, &[LEFT, RIGHT]),
        };
        sides.into_iter().zip(0..).map(|(taps, side)| Path::new(side, side, taps)).collect()
    }
}

/// The file's channel mask, if that names a known speaker for each channel.
pub(super) fn stated_mask(audio: &Channels) -> Option<u32> {
    Some(audio.speakers.mask).filter(|&mask| speakers(mask).len() == audio.channels.len())
}

/// Those of quad, 5.0, 5.1, 7.0, 7.1, 5.1.4 and 7.1.4.
pub(super) fn usual_mask(channels: usize) -> Option<u32> {
    let usual = [QUAD_MASK, 0x37, 0x3F, 0x637, 0x63F, 0x2_D03F, 0x2_D63F];
    usual.into_iter().find(|mask| mask.count_ones() as usize == channels)
}

fn speakers(mask: u32) -> Vec<Speaker> {
    (0..SPEAKERS.len()).filter(|bit| mask >> bit & 1 == 1).map(|bit| SPEAKERS[bit]).collect()
}

/// Channels beyond the speakers are left out.
fn downmix(channels: &[Vec<f32>], speakers: &[Speaker]) -> [Vec<f32>; 2] {
    [0, 1].map(|side| {
        let mut sum = vec![0.0; channels[0].len()];
        for (channel, speaker) in channels.iter().zip(speakers) {
            for (sum, tap) in sum.iter_mut().zip(channel) {
                *sum += speaker[side] * tap;
            }
        }
        sum
    })
}
