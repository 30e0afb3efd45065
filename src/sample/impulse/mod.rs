//! The impulse response of a room, from files or computed. None of this is for the audio thread.

mod computed;
mod file;
mod guess;
mod layout;
mod options;
mod siblings;
#[cfg(test)]
mod tests;
mod trimming;

pub(crate) use self::computed::Hall;
pub(crate) use self::file::ImpulseFile;
pub(crate) use self::layout::ChannelLayout;
pub(crate) use self::options::{ImpulseOptions, LayoutChoice};
pub(crate) use self::trimming::Trimming;
use super::{Course, Pcm, Reader, Samples, Scratch};
use crate::dsp::resample::{self, Filter, Kernel, Mixer};
use crate::dsp::{Path, energy};

/// The rate at which a room's level is set, and a computed one is made. Noise spreads its power over
/// whatever band a rate has, so the energy of a response says how loud it is only at a given rate.
const REFERENCE_RATE: u32 = 48_000;

/// The ways from both channels into a room and out again, with their rate.
pub(crate) struct Impulse {
    paths: Vec<Path>,
    rate: u32,
}

impl Impulse {
    fn frames(&self) -> usize {
        self.paths[0].taps.len()
    }

    pub(crate) fn seconds(&self) -> f32 {
        self.frames() as f32 / self.rate as f32
    }

    /// At a rate, with the same gain at each frequency whatever that is. It is turned down if it would
    /// make noise louder at the reference rate.
    pub(crate) fn paths_at(&self, rate: f32) -> Vec<Path> {
        let at = |rate: f32| {
            let step = f64::from(self.rate) / f64::from(rate);
            let path = |it: &Path| Path::new(it.from, it.to, resampled(it.taps.clone(), step));
            Vec::from_iter(self.paths.iter().map(path))
        };
        let reference = at(REFERENCE_RATE as f32);
        let power = 0.5 * reference.iter().map(|path| energy(&path.taps)).sum::<f32>();
        let mut paths = if rate == REFERENCE_RATE as f32 { reference } else { at(rate) };
        let gain = power.max(1.0).sqrt();
        for tap in paths.iter_mut().flat_map(|path| &mut path.taps) {
            *tap /= gain;
        }
        paths
    }
}

/// With the same gain at each frequency. `step` is old frames for each new one.
fn resampled(mut taps: Vec<f32>, mut step: f64) -> Vec<f32> {
    // The reader's step has a limit, so an extreme ratio takes several rounds.
    while step != 1.0 {
        let now = step.clamp(1.0 / 16.0, 4.0);
        (taps, step) = (resampled_once(&taps, now), step / now);
    }
    taps
}

fn resampled_once(taps: &[f32], step: f64) -> Vec<f32> {
    const REACH: usize = Filter::MAX_REACH;
    let frames = (taps.len().max(2 * REACH) as f64 / step).ceil() as usize;
    let margin = (REACH as f64 / step) as usize - 1;
    let padded = [&[0.0; REACH], taps].concat();
    let mut reader = Reader::new(Course::Once { end: padded.len() as u32 }, 0.0, step, 1.0, 0.5);
    reader.position = resample::fixed(REACH as f64 - margin as f64 * reader.step());
    let [mut out, mut twin] = [(); 2].map(|()| vec![0.0; frames + 2 * margin]);
    let (mixer, scratch) = (&mut Mixer::new(Kernel::fastest()), &mut Scratch::default());
    let pcm = Pcm::new(Samples::Float(padded), false);
    reader.read(&pcm, step as f32, [&mut out, &mut twin], mixer, scratch);
    // The filter rings beyond both ends, and a direct sound on the first frame would lose up to half
    // of itself. Mirroring that back through the end keeps its level and its time.
    let (first, last) = (margin, margin + frames - 1);
    for beyond in 1..=margin {
        let (early, late) = (out[first - beyond], out[last + beyond]);
        out[first] += 2.0 * early;
        out[first + beyond] -= early;
        out[last] += 2.0 * late;
        out[last - beyond] -= late;
    }
    out[first..=last].to_vec()
}

/// The first frame at which any channel reaches a share of the highest peak.
fn onset<'a>(channels: impl Iterator<Item = &'a [f32]> + Clone, share: f32) -> usize {
    let peak = channels.clone().flatten().fold(0.0, |peak: f32, it| peak.max(it.abs()));
    let firsts = channels.filter_map(|taps| taps.iter().position(|it| it.abs() >= share * peak));
    firsts.min().unwrap_or(0)
}
