//! A pipe as heard at its mouth, from key-down to silence. The loader runs this.
//!
//! The sound is a few layers, each with its own way of starting and stopping. A layer is written
//! as a spectrum over one loop, so that its partials, their wandering and its noise all repeat
//! exactly.

use std::f32::consts::TAU;

use fastrand::Rng;

use super::room::SynthesisedRoom;
use super::shapes::{ease, noise};
use super::timbre::{TimbreValues, over_compass};
use crate::dsp::gain_of;
use crate::dsp::{Complex32, RealFft};

/// A partial wanders through this many sidebands on each side, about 1 Hz apart.
const SIDEBANDS: usize = 6;
/// The nearest sidebands of a partial's own wandering, against the partial.
const OWN_WANDER: f32 = 0.008;
/// The unsteady wind moves all partials together: radians per kHz, and at most.
const WIND_WANDER: (f32, f32) = (0.02, 0.06);
/// The most that a partial differs from the rule, as no two pipes are alike.
const IRREGULARITY_DB: f32 = 1.2;
/// Noise is kept below this share of the rate, which any resampler passes cleanly.
pub(super) const BANDWIDTH: f32 = 0.41;

/// A part of the sound that starts and stops as one.
#[derive(Clone, Copy, PartialEq)]
enum SoundComponent {
    Fundamental,
    /// The second and third partials, which speak first.
    Overtones,
    /// The remaining partials.
    Brilliance,
    Wind,
    Chiff,
}

impl SoundComponent {
    const ALL: [Self; 5] =
        [Self::Fundamental, Self::Overtones, Self::Brilliance, Self::Wind, Self::Chiff];
    /// After this many speech times, every layer is steady.
    const SETTLED: f32 = 1.7;

    fn of_partial(number: usize) -> Self {
        match number {
            1 => Self::Fundamental,
            2 | 3 => Self::Overtones,
            _ => Self::Brilliance,
        }
    }

    /// Its gain, `time` speech times after key-down.
    fn speech(self, time: f32, overshoot: f32) -> f32 {
        let burst = |peak: f32| ease(time / peak) * ease((Self::SETTLED - time) / Self::SETTLED);
        match self {
            Self::Fundamental => ease(time),
            Self::Overtones => ease(time / 0.6) + overshoot * burst(0.6),
            Self::Brilliance => ease(time / 1.2),
            Self::Wind => ease(time / 0.15) + 2.0 * burst(0.15),
            Self::Chiff => burst(0.25).powi(2),
        }
    }

    /// The share of the time after key-up for which it lasts.
    fn persistence(self) -> f32 {
        match self {
            Self::Fundamental => 1.0,
            Self::Overtones => 0.7,
            Self::Brilliance | Self::Wind | Self::Chiff => 0.45,
        }
    }
}

/// One pipe, standing in a room.
pub(super) struct SynthesisedPipe<'a> {
    pub(super) voicing: &'a TimbreValues,
    pub(super) room: &'a SynthesisedRoom,
    /// Periods in one loop, which is also the bin of the fundamental.
    pub(super) periods: usize,
    /// Amplitudes, from the fundamental on.
    pub(super) partials: &'a [f32],
    pub(super) random: Rng,
}

impl SynthesisedPipe<'_> {
    /// Overwrites `out` with a note whose key rises at frame `held`, and that has died away an
    /// eighth of a loop later. `fft` is one loop long.
    pub(super) fn play(mut self, fft: &mut RealFft, held: usize, out: &mut [f32]) {
        let length = fft.size();
        let speech = self.voicing.speech_seconds(self.pitch_hz()) * self.room.rate as f32;
        let settled = (SoundComponent::SETTLED * speech) as usize;
        let gusts = std::array::from_fn(|_| noise(&mut self.random));
        let (mut spectrum, mut cycle) = (vec![Complex32::ZERO; length / 2 + 1], vec![0.0; length]);
        let mut steady = vec![0.0; length];
        out.fill(0.0);
        for layer in SoundComponent::ALL {
            spectrum.fill(Complex32::ZERO);
            match layer {
                SoundComponent::Wind => self.write_wind(&mut spectrum),
                SoundComponent::Chiff => self.write_chiff(&mut spectrum),
                _ => self.write_partials(layer, &gusts, &mut spectrum),
            }
            fft.inverse(&mut spectrum, &mut cycle);
            for (frame, (out, sample)) in out[..settled].iter_mut().zip(&cycle).enumerate() {
                *out += sample * layer.speech(frame as f32 / speech, self.voicing.overshoot);
            }
            if layer == SoundComponent::Chiff {
                continue;
            }
            for (sum, sample) in steady.iter_mut().zip(&cycle) {
                *sum += sample;
            }
            let fall = speech.min(length as f32 / 8.0) * layer.persistence();
            for frame in 0..fall as usize {
                out[held + frame] +=
                    cycle[(held + frame) % length] * ease(1.0 - frame as f32 / fall);
            }
        }
        steady.rotate_left(settled);
        for stretch in out[settled..held].chunks_mut(length) {
            stretch.copy_from_slice(&steady[..stretch.len()]);
        }
    }

    fn pitch_hz(&self) -> f32 {
        self.periods as f32 * self.room.bin_hz()
    }

    fn write_partials(
        &mut self,
        layer: SoundComponent,
        gusts: &[Complex32; SIDEBANDS],
        out: &mut [Complex32],
    ) {
        let numbered = (1..).zip(self.partials);
        for (number, level) in
            numbered.filter(|&(number, _)| SoundComponent::of_partial(number) == layer)
        {
            let bin = number * self.periods;
            let Complex32 { re: unevenness, im: turn } = noise(&mut self.random);
            let level = level * gain_of(IRREGULARITY_DB * unevenness) * self.room.correction(bin);
            let partial =
                Complex32::from_polar(level, TAU * self.voicing.phase_scatter * turn / 2.0);
            out[bin] += partial;
            let swing = (WIND_WANDER.0 * bin as f32 * self.room.bin_hz() / 1e3).min(WIND_WANDER.1);
            for (distance, gust) in (1..).zip(gusts) {
                // Sidebands of this symmetry move the phase and leave the level alone.
                for (place, gust) in [(bin + distance, *gust), (bin - distance, -gust.conj())] {
                    let wander = swing * gust + OWN_WANDER * noise(&mut self.random);
                    out[place] += partial * wander / (distance as f32).sqrt();
                }
            }
        }
    }

    /// The hiss of the jet, coloured by the resonances of the pipe.
    fn write_wind(&mut self, out: &mut [Complex32]) {
        let pitch_hz = self.pitch_hz();
        let corner_hz = (5.0 * pitch_hz).clamp(350.0, 5000.0);
        self.write_noise(self.voicing.wind_db, out, |hz| {
            let ratio = hz / pitch_hz;
            let off_mode = ratio - ((ratio + 0.5) as u32).max(1) as f32;
            let resonance = 1.0 + 5.0 / (1.0 + 400.0 * off_mode * off_mode);
            resonance * hz / (hz + 0.3 * corner_hz) / (1.0 + (hz / corner_hz).powi(2))
        });
    }

    /// The consonant before the tone: a narrow band at an upper mode, on a broad one.
    fn write_chiff(&mut self, out: &mut [Complex32]) {
        let centre_hz = (self.voicing.chiff_ratio * self.pitch_hz()).min(9000.0);
        self.write_noise(self.voicing.chiff_db, out, |hz| {
            let detuning = (hz / centre_hz - centre_hz / hz).powi(2);
            1.0 / (1.0 + 900.0 * detuning) + 0.1 / (1.0 + detuning)
        });
    }

    /// Noise with a spectrum of this shape, at a level against the whole tone.
    fn write_noise(&mut self, db: [f32; 2], out: &mut [Complex32], shape: impl Fn(f32) -> f32) {
        let top = 2.0 * BANDWIDTH * out.len() as f32;
        let band = &mut out[1..top as usize];
        let mut power = 0.0;
        for (bin, out) in (1_u32..).zip(band.iter_mut()) {
            let edge = (8.0 * (1.0 - bin as f32 / top)).min(1.0);
            *out = noise(&mut self.random) * edge * shape(bin as f32 * self.room.bin_hz());
            power += out.norm_sqr();
        }
        let tone: f32 = self.partials.iter().map(|level| level * level).sum();
        let gain = gain_of(over_compass(db, self.pitch_hz())) * (tone / power).sqrt();
        for bin in band.iter_mut() {
            *bin *= gain;
        }
    }
}
