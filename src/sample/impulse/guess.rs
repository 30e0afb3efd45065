//! Guesses what the channels of a response stand for, from its name, its header and its sound.

use std::ops::{Range, RangeInclusive};
use std::path::Path;

use super::layout::{Convention, QUAD_MASK, stated_mask, usual_mask};
use super::{ChannelLayout, onset};
use crate::dsp::energy;
use crate::sample::decode::Channels;

/// Around the first loud frame: the direct sound, that of every microphone, and the diffuse tail.
const DIRECT_SECONDS: Range<f32> = -0.002..0.002;
const EARLY_SECONDS: Range<f32> = -0.002..0.02;
const TAIL_SECONDS: Range<f32> = 0.08..0.5;
/// Parts of a name that tell the layout, once all but letters and digits is gone. The first counts.
const NAMES: [(&str, ChannelLayout); 6] = [
    ("sn3d", ChannelLayout::Ambix),
    ("n3d", ChannelLayout::N3d),
    ("ambix", ChannelLayout::Ambix),
    ("fuma", ChannelLayout::Fuma),
    ("truestereo", ChannelLayout::TrueStereo),
    ("quad", ChannelLayout::Quad),
];
/// Those that tell only that it is ambisonic.
const AMBISONIC_NAMES: [&str; 2] = ["bformat", "ambisonic"];
/// The worst [`Clues::misfit`] of four channels that are taken for B-format by their sound alone.
const MOST_MISFIT: f32 = 5.0;
/// The tails of directional microphones at one point are this alike. Those of B-format are less so,
/// or else they are one plane wave.
const COINCIDENT: Range<f32> = 0.35..0.97;
/// The ratio of the energies of two channels that mirror each other: in the direct sound, and the tail.
const MIRRORED: [RangeInclusive<f32>; 2] = [0.65..=1.4, 0.75..=1.33];

/// `None` if nothing tells.
pub(super) fn layout(path: &Path, audio: &Channels) -> Option<ChannelLayout> {
    let count = audio.channels.len();
    if count <= 2 {
        return Some(if count == 1 { ChannelLayout::Mono } else { ChannelLayout::Stereo });
    }
    if audio.speakers.is_b_format || is_amb(path) {
        return Some(ChannelLayout::Fuma);
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let name = name.replace(|it: char| !it.is_alphanumeric(), "");
    let is_named =
        |it: &(&str, ChannelLayout)| name.contains(it.0) && it.1.channels().contains(&count);
    if let Some((_, layout)) = NAMES.into_iter().find(is_named) {
        return Some(layout);
    }
    let is_ambisonic = AMBISONIC_NAMES.iter().any(|it| name.contains(it));
    let is_whole_order = count.isqrt().pow(2) == count;
    match count {
        _ if is_ambisonic && !is_whole_order => Some(ChannelLayout::Fuma),
        _ if is_whole_order && (is_ambisonic || count > 4) => Some(Clues::of(audio).convention().0),
        4 => Some(Clues::of(audio).four_channels(stated_mask(audio) == Some(QUAD_MASK))),
        // Programs write the usual mask whatever the order, so the place of the LFE goes over it.
        6 | 8 if treble(&audio.channels[count - 1]) < 0.1 * treble(&audio.channels[3]) => {
            Some(ChannelLayout::Film)
        }
        _ => stated_mask(audio).or(usual_mask(count)).map(|_| ChannelLayout::Surround),
    }
}

/// Saved projects rely on this rule, so it must stay as it is. In B-format a source on the floor is
/// strong in X or Y and hardly in Z. In true stereo the fourth channel is about as strong as the first.
pub(super) fn basic_layout(path: &Path, audio: &Channels) -> Option<ChannelLayout> {
    let [w, x, y, z] = &audio.channels[..] else { return layout(path, audio) };
    let direct = stretch(audio, onset([&w[..]].into_iter(), 0.5), DIRECT_SECONDS);
    let [w, x, y, z] = [w, x, y, z].map(|channel| &channel[direct.clone()]);
    let is_b_format = energy(z) < 0.45 * energy(w) && dot(w, x).hypot(dot(w, y)) > 0.7 * energy(w);
    Some(if is_amb(path) || is_b_format { ChannelLayout::Fuma } else { ChannelLayout::TrueStereo })
}

fn is_amb(path: &Path) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case("amb"))
}

/// The frames at some times from a frame, as far as there are any.
fn stretch(audio: &Channels, from: usize, seconds: Range<f32>) -> Range<usize> {
    let frame = |seconds: f32| {
        let frames = (seconds * audio.rate as f32) as isize;
        from.saturating_add_signed(frames).min(audio.channels[0].len())
    };
    frame(seconds.start)..frame(seconds.end)
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Grows with the square of a channel's frequencies, and is 0 for a silent one.
fn treble(taps: &[f32]) -> f32 {
    let steps: f32 = taps.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum();
    steps / energy(taps).max(f32::MIN_POSITIVE)
}

/// What the first four channels show.
struct Clues {
    /// The energy of each, in four stretches.
    direct: [f32; 4],
    early: [f32; 4],
    tail: [f32; 4],
    whole: [f32; 4],
    /// How much of the first channel's direct sound is in each, with its sign.
    in_step: [f32; 4],
    /// The highest correlation of another channel's tail with the first's.
    tail_likeness: f32,
}

impl Clues {
    fn of(audio: &Channels) -> Self {
        let first = onset(audio.channels[..4].iter().map(Vec::as_slice), 0.5);
        let whole = EARLY_SECONDS.start..TAIL_SECONDS.end;
        let [direct, early, tail, whole] = [DIRECT_SECONDS, EARLY_SECONDS, TAIL_SECONDS, whole]
            .map(|it| {
                [0, 1, 2, 3].map(|at| &audio.channels[at][stretch(audio, first, it.clone())])
            });
        let likeness = |other: &&[f32]| {
            let most = energy(tail[0]).sqrt() * energy(other).sqrt();
            dot(tail[0], other).abs() / most.max(f32::MIN_POSITIVE)
        };
        Self {
            in_step: direct.map(|it| dot(direct[0], it) / energy(direct[0]).max(f32::MIN_POSITIVE)),
            tail_likeness: tail[1..].iter().map(likeness).fold(0.0, f32::max),
            direct: direct.map(energy),
            early: early.map(energy),
            tail: tail.map(energy),
            whole: whole.map(energy),
        }
    }

    /// The length of the vector that points at the source, if they are ambisonic.
    fn pointing(&self) -> f32 {
        energy(&self.in_step[1..]).sqrt()
    }

    /// How unlikely the sound is in a convention. A source is seldom overhead, and mostly in front. In
    /// any sound field, FuMa's X, Y and Z together have twice the energy of W; real microphones miss
    /// that by a third or so.
    fn misfit(&self, convention: &Convention) -> f32 {
        let [x, y, z] = convention.axes.map(|it| self.in_step[it] / self.pointing().max(1e-6));
        let dipoles = convention.dipoles.powi(2) * self.whole[1..].iter().sum::<f32>();
        let balance = dipoles / (2.0 * convention.omni.powi(2) * self.whole[0]);
        6.0 * z * z + 2.0 * y * y + 0.5 * (-x).max(0.0) + (balance.ln() / 0.3).powi(2)
    }

    /// The likeliest, with its misfit.
    fn convention(&self) -> (ChannelLayout, f32) {
        let all = ChannelLayout::all_for(4).into_iter();
        let misfits = all.filter_map(|it| Some((it, self.misfit(&it.convention()?))));
        misfits.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((ChannelLayout::Fuma, f32::INFINITY))
    }

    /// Whether a channel is as strong as the first, in the direct sound and in the tail.
    fn mirrors_first(&self, channel: usize) -> bool {
        let stretches = [self.direct, self.tail].into_iter().zip(MIRRORED);
        stretches.into_iter().all(|(it, ratios)| ratios.contains(&(it[channel] / it[0])))
    }

    /// Programs write the mask of quad on any four channels, so it only tips the balance.
    fn four_channels(&self, has_quad_mask: bool) -> ChannelLayout {
        let apart = |a: usize, b: usize| (self.direct[a] - self.direct[b]).abs() / self.direct[0];
        let is_true_stereo = self.mirrors_first(3) && apart(1, 2) < 0.5
            || self.tail[0] == 0.0 && MIRRORED[0].contains(&(self.direct[3] / self.direct[0]));
        let is_quad = self.mirrors_first(1) && apart(2, 3) < 0.1;
        let (convention, misfit) = self.convention();
        let [front, back] = [self.early[0] + self.early[1], self.early[2] + self.early[3]];
        if self.pointing() > 0.6
            && misfit < MOST_MISFIT
            && !(is_true_stereo || is_quad || COINCIDENT.contains(&self.tail_likeness))
        {
            convention
        } else if back < front * if has_quad_mask { 0.8 } else { 0.4 } {
            ChannelLayout::Quad
        } else {
            ChannelLayout::TrueStereo
        }
    }
}
