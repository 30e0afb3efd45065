//! The latest stretch of a stereo signal at its own rate, at half of it, at a quarter, and so on.
//! A sample is `left + j right`.

use std::f64::consts::PI;

use super::Complex32;
use super::window::kaiser;

/// The taps on either side of the half-band filter's middle, and so its delay.
const REACH: usize = 15;
/// Within the lower 47% of a halved band, this keeps aliases 110 dB down and levels within 0.001 dB.
const KAISER_BETA: f64 = 12.3;

/// A chain of half-band filters, with what has lately left each.
pub(crate) struct HalfRates {
    /// The taps at 1, 3, 5… from the middle. The middle one is ½, and the others are 0.
    taps: [f32; REACH.div_ceil(2)],
    /// By the number of halvings, oldest sample first.
    histories: Vec<Vec<Complex32>>,
}

impl HalfRates {
    /// Starts from silence. `lengths` says how many samples to keep at each rate, from the full one.
    pub(crate) fn new(lengths: impl IntoIterator<Item = usize>) -> Self {
        let tap = |index: usize| {
            let place = (2 * index + 1) as f64;
            let taper = kaiser(KAISER_BETA, place / (REACH + 1) as f64) / kaiser(KAISER_BETA, 0.0);
            (taper * (0.5 * PI * place).sin() / (PI * place)) as f32
        };
        let silence = |length| vec![Complex32::ZERO; length + 2 * REACH];
        Self {
            taps: std::array::from_fn(tap),
            histories: lengths.into_iter().map(silence).collect(),
        }
    }

    /// Takes more of the signal: a whole number of samples at the lowest rate, and at no rate more
    /// than are kept.
    pub(crate) fn push(&mut self, samples: &[Complex32]) {
        let Some((full, halved)) = self.histories.split_first_mut() else { return };
        make_room(full, samples.len()).copy_from_slice(samples);
        let (mut source, mut count) = (&*full, samples.len());
        for history in halved {
            let spans = source[source.len() + 1 - count - 2 * REACH..].windows(2 * REACH + 1);
            count /= 2;
            for (out, span) in make_room(history, count).iter_mut().zip(spans.step_by(2)) {
                let pair = |index: usize| span[REACH - 1 - 2 * index] + span[REACH + 1 + 2 * index];
                let sides = self.taps.iter().enumerate().map(|(index, tap)| pair(index) * tap);
                *out = span[REACH] * 0.5 + sides.sum::<Complex32>();
            }
            source = history;
        }
    }

    /// The newest samples after so many halvings, oldest first.
    pub(crate) fn latest(&self, halvings: u32, count: usize) -> &[Complex32] {
        let history = &self.histories[halvings as usize];
        &history[history.len() - count..]
    }

    /// How far the newest of those lags behind the signal, in frames at the full rate.
    pub(crate) fn delay(halvings: u32) -> usize {
        REACH * ((1 << halvings) - 1)
    }
}

/// Drops the oldest samples, and returns the place for as many new ones.
fn make_room(history: &mut [Complex32], count: usize) -> &mut [Complex32] {
    history.copy_within(count.., 0);
    let kept = history.len() - count;
    &mut history[kept..]
}

#[cfg(test)]
mod tests {
    use super::*;

    const LENGTH: usize = 4096;

    fn phasor(cycles_per_frame: f64, frame: usize) -> Complex32 {
        let (sin, cos) = (2.0 * PI * cycles_per_frame * frame as f64).sin_cos();
        Complex32::new(cos as f32, sin as f32)
    }

    fn chain_after(cycles_per_frame: f64) -> HalfRates {
        let mut chain = HalfRates::new([64; 4]);
        let signal = Vec::from_iter((0..LENGTH).map(|frame| phasor(cycles_per_frame, frame)));
        for block in signal.chunks(64) {
            chain.push(block);
        }
        chain
    }

    #[test]
    fn a_low_tone_comes_out_whole_at_the_stated_delay() {
        for halvings in 0..4 {
            for share in [0.01, 0.2, 0.47] {
                let frequency = 0.5 * share / f64::from(1 << halvings);
                let chain = chain_after(frequency);
                for (back, sample) in chain.latest(halvings, 64).iter().rev().enumerate() {
                    let frame = LENGTH - 1 - HalfRates::delay(halvings) - (back << halvings);
                    assert!((sample - phasor(frequency, frame)).norm() < 1e-4);
                }
            }
        }
    }

    #[test]
    fn what_would_alias_into_the_lower_47_percent_is_110_db_down() {
        for percent in 0..=47 {
            let alias = chain_after(0.5 - 0.0025 * f64::from(percent)).latest(1, 1)[0].norm();
            assert!(20.0 * alias.log10() < -110.0, "{alias} at {percent}%");
        }
    }
}
