//! Listens to one key-up for a click: a moment in which some band of a model ear has more than either
//! recording gives it, and more than the rest of the note masks.

use std::array::from_fn;
use std::f32::consts::TAU;

use crate::dsp::ear::bandwidth_hz;
use crate::dsp::vector::widest;
use crate::dsp::{energy, raised_cosine};
use crate::engine::SplicePicture;

/// Above this, in dB, a click is taken to be heard.
pub(super) const AUDIBLE_DB: f32 = 3.0;

/// Gammatone filters of the fourth order, each a bandwidth above the last.
const BANDS: usize = 40;
const LOWEST_HZ: f32 = 50.0;
/// Powers are kept in steps of this length, and a moment is this many of them.
const STEP_SECONDS: f32 = 0.0005;
const MOMENT: usize = 4;
/// What masks a moment lies within this many steps of it.
const MASKING_STEPS: usize = 12;
/// A band masks what is 15 dB below it, 6 dB less for each band up, and 15 dB less for each band down.
const MASKING: f32 = 0.0316;
const UPWARD: f32 = 0.25;
const DOWNWARD: f32 = 0.0316;
/// The note's level, and that of the room in which it is heard, in dB of sound pressure.
const NOTE_DB: f32 = 70.0;
const QUIET_DB: f32 = 15.0;

type Bands = [f32; BANDS];

pub(super) struct Ear {
    /// Of each filter's pole, the real and the imaginary part, and the gain of each of its stages.
    poles: [Bands; 2],
    gains: Bands,
    /// The least that each can hear, as a share of the note's power.
    thresholds: Bands,
    step: usize,
    /// In frames.
    period: f64,
}

impl Ear {
    pub(super) fn new(hertz: f64, rate: u32) -> Self {
        let (rate, mut next) = (rate as f32, LOWEST_HZ);
        let centres: Bands = from_fn(|_| {
            let centre = next;
            next += bandwidth_hz(centre + 0.5 * bandwidth_hz(centre));
            centre
        });
        let radii = centres.map(|centre| (-TAU * 1.019 * bandwidth_hz(centre) / rate).exp());
        let part = |of: fn(f32) -> f32| from_fn(|it| radii[it] * of(TAU * centres[it] / rate));
        let threshold = |centre: f32| {
            // Terhardt's curve, without the dip that a room's noise fills.
            let db = 3.64 * (centre / 1000.0).powf(-0.8) + 1e-3 * (centre / 1000.0).powi(4);
            10f32.powf((db.clamp(QUIET_DB, 100.0) - NOTE_DB) / 10.0)
        };
        Self {
            poles: [part(f32::cos), part(f32::sin)],
            gains: from_fn(|it| if centres[it] < 0.45 * rate { 1.0 - radii[it] } else { 0.0 }),
            thresholds: centres.map(threshold),
            step: ((STEP_SECONDS * rate) as usize).max(1),
            period: f64::from(rate) / hertz,
        }
    }

    /// The frames from one value of [`Self::clicks_db`] to the next.
    pub(super) fn step(&self) -> usize {
        self.step
    }

    /// For each step of a picture, how far its worst band stands out. It is 0 before the key-up.
    pub(super) fn clicks_db(&self, picture: &SplicePicture) -> Vec<f32> {
        let power = picture.sustain.iter().map(|it| energy(it) / it.len() as f32).sum::<f32>();
        let scale = power.max(1e-20).sqrt().recip();
        let release = picture.release.each_ref().map(|channel| self.led_in(channel));
        let [sustain, release, result] =
            [&picture.sustain, &release, &picture.result].map(|it| self.moments(it, scale));
        // A low pipe's bands flutter with its period.
        let reach = ((0.5 * self.period) as usize / self.step + 1).max(MOMENT / 2);
        let around =
            |step: usize, reach| step.saturating_sub(reach)..result.len().min(step + reach + 1);
        let click_db = |step: usize| {
            let (mut peaks, mut means) = ([0.0f32; BANDS], [0.0; BANDS]);
            for near in around(step, reach) {
                peaks = from_fn(|it| peaks[it].max(sustain[near][it]).max(release[near][it]));
            }
            let masking = around(step, MASKING_STEPS);
            let each = 0.5 / masking.len() as f32;
            for near in masking {
                means = from_fn(|it| means[it] + each * (sustain[near][it] + release[near][it]));
            }
            let masks = self.masks(&means);
            let excess = |it: usize| (result[step][it] + masks[it]) / (peaks[it] + masks[it]);
            10.0 * (0..BANDS).map(excess).fold(1.0, f32::max).log10()
        };
        let judged = picture.key_up / self.step..result.len().saturating_sub(reach);
        (0..result.len()).map(|it| if judged.contains(&it) { click_db(it) } else { 0.0 }).collect()
    }

    /// A release in a file of its own starts from nothing, and that edge would excuse any click. So its
    /// first period stands in for what went before.
    fn led_in(&self, release: &[f32]) -> Vec<f32> {
        let mut audio = release.to_vec();
        let first = audio.iter().position(|&sample| sample != 0.0).unwrap_or(0);
        for at in (0..first).rev() {
            let periods = ((first - at) as f64 / self.period).ceil();
            let later = at + (periods * self.period).round() as usize;
            audio[at] = release.get(later).copied().unwrap_or(0.0);
        }
        audio
    }

    /// The power of both channels in each band, in the moment up to each step.
    fn moments(&self, audio: &[Vec<f32>; 2], scale: f32) -> Vec<Bands> {
        let mut steps = vec![[0.0; BANDS]; audio[0].len() / self.step];
        for channel in audio {
            widest(
                #[inline(always)]
                || self.add_powers(channel, scale, &mut steps),
            );
        }
        let each = 2.0 / (MOMENT * self.step) as f32;
        let moment = |last: usize| {
            let steps = &steps[(last + 1).saturating_sub(MOMENT)..=last];
            from_fn(|band| each * steps.iter().map(|step| step[band]).sum::<f32>())
        };
        (0..steps.len()).map(moment).collect()
    }

    #[inline(always)]
    fn add_powers(&self, audio: &[f32], scale: f32, steps: &mut [Bands]) {
        let ([cos, sin], mut stages) = (&self.poles, [[[0.0; BANDS]; 2]; 4]);
        // The excerpt sets in smoothly, lest its own start ring on in the bass.
        let onset = 1.0 / (30 * self.step) as f32;
        for (index, (piece, powers)) in audio.chunks_exact(self.step).zip(steps).enumerate() {
            for (sample, at) in piece.iter().zip(index * self.step..) {
                // The offset keeps silence from filling the filters with denormals.
                let sample = scale * sample * raised_cosine(at as f32 * onset) + 1e-6;
                for band in 0..BANDS {
                    let (mut x, mut y) = (sample, 0.0);
                    for [re, im] in &mut stages {
                        x = self.gains[band] * x + cos[band] * re[band] - sin[band] * im[band];
                        y = self.gains[band] * y + cos[band] * im[band] + sin[band] * re[band];
                        (re[band], im[band]) = (x, y);
                    }
                    powers[band] += x * x + y * y;
                }
            }
        }
    }

    fn masks(&self, powers: &Bands) -> Bands {
        let (mut masks, mut below, mut above) = (self.thresholds, 0.0, 0.0);
        for (up, down) in (0..BANDS).zip((0..BANDS).rev()) {
            below = UPWARD * below + MASKING * powers[up];
            masks[up] += below;
            masks[down] += above;
            above = DOWNWARD * (above + MASKING * powers[down]);
        }
        masks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The worst click when a tone turns by half a cycle in some milliseconds.
    fn click_db(hertz: f32, turn_ms: f32) -> f32 {
        let tone = |turn: &dyn Fn(f32) -> f32| {
            let sample = |at: f32| (TAU * (hertz * at / 48_000.0 + turn(at - 4800.0))).sin();
            [(); 2].map(|()| (0..14_400).map(|at| 0.1 * sample(at as f32)).collect())
        };
        let picture = SplicePicture {
            rate: 48_000,
            key_up: 4800,
            fade: 4800,
            sustain: tone(&|_| 0.0),
            release: tone(&|_| 0.5),
            result: tone(&|at| 0.5 * raised_cosine(at / (48.0 * turn_ms))),
        };
        Ear::new(hertz.into(), 48_000).clicks_db(&picture).into_iter().fold(0.0, f32::max)
    }

    #[test]
    fn a_sudden_turn_is_a_click_and_a_slow_one_is_not() {
        for hertz in [375.0, 1500.0] {
            let [sudden, slow] = [1.0, 100.0].map(|ms| click_db(hertz, ms));
            assert!(sudden > 20.0 && slow < 2.0, "{sudden} and {slow} dB at {hertz} Hz");
        }
    }
}
