//! Power spectra of a recording, and what the loader reads from them.

use std::cell::RefCell;

use super::{Course, Pcm};
use crate::dsp::{Mdct, Window};

/// What lies above a recording's bandwidth is together this far below the whole: -63 dB.
const NEGLIGIBLE: f32 = 5e-7;
const BANDWIDTH_BINS: usize = 256;
/// The bandwidth is that of this many frames, spread over the recording.
const BANDWIDTH_FRAMES: usize = 24;

thread_local! {
    /// Planned once for the many thousand recordings of a set.
    static PLAN: RefCell<Mdct> = RefCell::new(plan(BANDWIDTH_BINS));
}

/// A transform of an even number of bins, whose window leaks little.
pub(super) fn plan(bins: usize) -> Mdct {
    Mdct::new(bins, Window::Kbd).expect("the size is even")
}

/// The power of each bin, summed over the channels and over the frames that begin at `starts`.
pub(super) fn power(
    mdct: &mut Mdct,
    pcm: &Pcm,
    course: Course,
    starts: impl Iterator<Item = i64>,
) -> Vec<f32> {
    let [mut power, mut bins, mut frame] = [1, 1, 2].map(|times| vec![0.0; times * mdct.size()]);
    for (start, channel) in
        starts.flat_map(|start| (0..pcm.channels()).map(move |channel| (start, channel)))
    {
        course.read(pcm, channel, start, &mut frame);
        for transform in [Mdct::forward, Mdct::forward_sine] {
            transform(mdct, &frame, &mut bins);
            for (power, bin) in power.iter_mut().zip(&bins) {
                *power += bin * bin;
            }
        }
    }
    power
}

/// The frequency, in cycles per frame, above which nothing matters.
pub(super) fn bandwidth(pcm: &Pcm) -> f32 {
    let room = pcm.frames().saturating_sub(2 * BANDWIDTH_BINS);
    let starts = (0..BANDWIDTH_FRAMES).map(|index| (room * index / (BANDWIDTH_FRAMES - 1)) as i64);
    let course = Course::Once { end: pcm.frames() as u32 };
    let power = PLAN.with_borrow_mut(|mdct| power(mdct, pcm, course, starts));
    let mut allowed = NEGLIGIBLE * power.iter().sum::<f32>();
    let highest = power.iter().rposition(|power| {
        allowed -= power;
        allowed <= 0.0
    });
    highest.map_or(0.5, |bin| (bin + 1) as f32 / (2 * BANDWIDTH_BINS) as f32)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sample::Samples;

    #[test]
    fn the_bandwidth_takes_in_a_faint_partial_but_not_a_negligible_one() {
        for (level, expected) in [(3e-3, 0.4), (1e-4, 0.1)] {
            let sine =
                |frequency: f64, at: i32| (std::f64::consts::TAU * frequency * f64::from(at)).sin();
            let samples = (0..20_000).map(|at| (sine(0.1, at) + level * sine(0.4, at)) as f32);
            let found = bandwidth(&Pcm::new(Samples::Float(samples.collect()), false));
            assert!((expected..expected + 0.02).contains(&found), "{found}");
        }
    }
}
