//! Finds the lag at which a sustain repeats, from the audio alone: a file's stated pitch may be
//! missing, or be that of one rank of a mixture.

use super::{Course, Pcm};
use crate::dsp::{Likeness, Peak};

/// Below the lowest pipe of a 64' rank.
const LOWEST_HZ: f64 = 7.5;
/// The lag is refined on a multiple at least this long.
const PRECISE_FRAMES: f64 = 512.0;

/// The shortest lag, in frames, that repeats about as well as any.
pub(super) fn repeat(pcm: &Pcm, course: Course, start: u32, rate: u32) -> f64 {
    repeats(pcm, course, start, rate).0
}

/// The same, and whether a shorter lag repeats well enough to be the period of the tone.
pub(super) fn repeats(pcm: &Pcm, course: Course, start: u32, rate: u32) -> (f64, bool) {
    let longest = (f64::from(rate) / LOWEST_HZ).max(PRECISE_FRAMES) as usize;
    let mut audio = course.excerpt(pcm, start.into(), 2 * longest);
    for channel in &mut audio {
        let mean = channel.iter().sum::<f32>() / channel.len() as f32;
        for sample in channel.iter_mut() {
            *sample -= mean;
        }
    }
    let [left, right] = &audio;
    let mut likeness = Vec::new();
    Likeness::new([&left[..longest], &right[..longest]], |_| 1.0)
        .measure([left, right], &mut likeness);

    // Every sound is like itself at small lags, so the search starts once it has been unlike.
    let unlike = likeness.iter().position(|&value| value < 0.0).unwrap_or(likeness.len());
    let Some(best) = Peak::highest(&likeness, unlike..likeness.len()) else {
        return (PRECISE_FRAMES, false);
    };
    // The small constant keeps out the half period of a pipe whose fundamental is 35 dB down.
    let good_enough = 1.0 - 1.5 * (1.0 - best.height).max(0.0) - 4e-4;
    let mut peaks = Peak::above(&likeness, unlike..likeness.len(), good_enough);
    let mut period = peaks.next().unwrap_or(best).at;
    let shorter = unlike..(0.6 * period) as usize + 1;
    let may_be_several =
        Peak::highest(&likeness, shorter).is_some_and(|it| it.height > 0.6 * best.height);

    let mut multiple = 1.0;
    while multiple * period < PRECISE_FRAMES {
        multiple *= 2.0;
        let around = |side: f64| ((multiple + side) * period) as usize;
        match Peak::nearest(&likeness, around(-0.25)..around(0.25) + 2, multiple * period) {
            Some(peak) => period = peak.at / multiple,
            None => break,
        }
    }
    (period.max(2.0), may_be_several)
}
