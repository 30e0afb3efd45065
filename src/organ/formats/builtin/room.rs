//! The small church that the built-in organ stands in, as a stereo impulse response. The loader
//! runs this.
//!
//! Every time here is a share of the loop, which lasts 1.024 s at either rate.

use std::f32::consts::TAU;

use fastrand::Rng;

use super::shapes::{ease, noise};
use crate::dsp::{Complex32, RealFft};

/// The loop, in seconds: a power of two in frames at 16 and 32 kHz.
const LOOP_SECONDS: f32 = 1.024;
/// The room plays stretches of this many loops.
pub(super) const LOOPS: usize = 4;
/// The length of the response, in loops.
const RESPONSE_LOOPS: f32 = 1.35;
/// The direct sound at the nearer and the farther microphone.
const DIRECT: [f32; 2] = [1.0, 0.7];
/// The reverberation starts after the first time, and is dense after the second.
const ONSET_SECONDS: [f32; 2] = [0.012, 0.045];
/// The bands of the reverberation: the upper edge in Hz, the seconds that it takes to fall by
/// 60 dB, and its gain beside [`DIRECT`]. Little in the bass keeps the pedal even and firm.
const BANDS: [(f32, f32, f32); 4] =
    [(90.0, 2.3, 0.3), (900.0, 2.2, 0.8), (3500.0, 1.8, 0.7), (f32::INFINITY, 1.1, 0.5)];

/// The path from a pipe to two microphones, at one rate.
pub(super) struct SynthesisedRoom {
    pub(super) rate: u32,
    /// For each microphone, the unordered spectrum of the response reversed in time, with which
    /// correlation is convolution.
    reversed: [Vec<Complex32>; 2],
    /// For each microphone, the response at each bin of one loop, over the direct sound.
    responses: [Vec<Complex32>; 2],
}

impl SynthesisedRoom {
    /// The frames in a loop at a rate.
    pub(super) fn loop_frames(rate: u32) -> usize {
        (LOOP_SECONDS * rate as f32).round() as usize
    }

    /// `fft` is [`LOOPS`] loops long.
    pub(super) fn new(rate: u32, fft: &mut RealFft) -> Self {
        let mut room = Self { rate, reversed: Default::default(), responses: Default::default() };
        for (microphone, direct) in DIRECT.into_iter().enumerate() {
            let mut response = reverberation(rate, microphone as u64);
            response[0] = direct;
            response.resize(fft.size(), 0.0);
            let mut spectrum = vec![Complex32::ZERO; fft.size() / 2 + 1];
            fft.forward(&mut response.clone(), &mut spectrum);
            room.responses[microphone] =
                spectrum.iter().step_by(LOOPS).map(|bin| bin / direct).collect();
            spectrum.pop();
            response[1..].reverse();
            fft.forward_unordered(&mut response, &mut spectrum);
            room.reversed[microphone] = spectrum;
        }
        room
    }

    /// The distance between the frequencies that repeat in a loop.
    pub(super) fn bin_hz(&self) -> f32 {
        self.rate as f32 / Self::loop_frames(self.rate) as f32
    }

    /// The bin near a pitch at which the room best supports a fundamental: at both microphones
    /// it adds a little to the direct sound, and cancels at neither.
    pub(super) fn best_bin(&self, pitch_hz: f32) -> usize {
        let nearest = (pitch_hz / self.bin_hz()).round() as usize;
        let reach = (nearest / 40).min(12);
        let fault = |bin: usize| self.responses.iter().map(move |all| (all[bin] - 1.4).norm_sqr());
        (nearest - reach..=nearest + reach)
            .min_by(|&a, &b| fault(a).sum::<f32>().total_cmp(&fault(b).sum()))
            .unwrap_or(nearest)
    }

    /// The gain with which a voicer would even out the room's effect on a partial.
    pub(super) fn correction(&self, bin: usize) -> f32 {
        let power: f32 = self.responses.iter().map(|all| all[bin].norm_sqr()).sum();
        (2.0 / power).sqrt().clamp(0.6, 1.2)
    }

    /// Makes what the microphones hear of `dry`, at no particular level, using it as working space.
    pub(super) fn play(&self, fft: &mut RealFft, dry: &mut [f32], heard: &mut [Vec<f32>; 2]) {
        let mut spectrum = vec![Complex32::ZERO; dry.len() / 2];
        let mut product = spectrum.clone();
        fft.forward_unordered(dry, &mut spectrum);
        for (reversed, heard) in self.reversed.iter().zip(heard) {
            product.fill(Complex32::ZERO);
            RealFft::add_correlation(&spectrum, reversed, &mut product);
            fft.inverse_unordered(&mut product, heard);
        }
    }
}

/// Noise that dies away, the treble first.
fn reverberation(rate: u32, seed: u64) -> Vec<f32> {
    let frames = (RESPONSE_LOOPS * SynthesisedRoom::loop_frames(rate) as f32) as usize;
    let rate = rate as f32;
    let mut random = Rng::with_seed(seed);
    let mut rest: Vec<f32> = (0..frames).map(|_| noise(&mut random).re).collect();
    let mut response = vec![0.0; frames];
    for (edge_hz, decay_seconds, gain) in BANDS {
        let smoothing = 1.0 - (-TAU * edge_hz / rate).exp();
        let decay = 0.001_f32.powf(1.0 / (decay_seconds * rate));
        // The noise has power 1/3, and the squares of the envelope sum to 1 / (1 - decay²).
        let mut envelope = gain * (3.0 * (1.0 - decay * decay)).sqrt();
        let mut band = 0.0;
        for (out, rest) in response.iter_mut().zip(&mut rest) {
            band += smoothing * (*rest - band);
            *rest -= band;
            *out += band * envelope;
            envelope *= decay;
        }
    }
    let [start, dense] = ONSET_SECONDS;
    for (frame, out) in response.iter_mut().enumerate() {
        let onset = ease((frame as f32 / rate - start) / (dense - start));
        *out *= onset * ease(4.0 * (1.0 - frame as f32 / frames as f32));
    }
    response
}
