//! The partitions of one size, by overlap-save on unordered spectra.

use std::ops::Range;

use super::{Path, TICK};
use crate::dsp::{Complex32, RealFft};

/// A transform counts as so many products of two spectra, in sharing out the work.
const TRANSFORM: usize = 4;

pub(super) struct PartitionStage {
    size: usize,
    partitions: usize,
    /// Whether it starts one partition into the response, and so has no time.
    is_prompt: bool,
    fft: RealFft,
    /// Each path's channels, and the spectra of its partitions.
    responses: Vec<(usize, usize, Vec<Complex32>)>,
    /// For each channel: three blocks of input, of which one is being gathered.
    input: [Vec<f32>; 2],
    /// The spectra of the last inputs, in a ring, and how many of them there have been.
    past: [Vec<Complex32>; 2],
    blocks: usize,
    sums: [Vec<Complex32>; 2],
    /// Two blocks of output, of which one is being played.
    output: [Vec<f32>; 2],
    signal: Vec<f32>,
    /// The steps of this block's work that are done.
    done: usize,
}

impl PartitionStage {
    pub(super) fn new(paths: &[Path], size: usize, taps: Range<usize>) -> Self {
        let mut fft = RealFft::new(2 * size).expect("the sizes are powers of two");
        let (partitions, mut signal) = (taps.len().div_ceil(size), vec![0.0; 2 * size]);
        let mut transform = |path: &Path| {
            let mut spectra = vec![Complex32::ZERO; partitions * size];
            for (spectrum, first) in spectra.chunks_mut(size).zip(taps.clone().step_by(size)) {
                let part = path.taps.iter().take(taps.end.min(first + size)).skip(first);
                signal.fill(0.0);
                for (out, tap) in signal.iter_mut().zip(part) {
                    *out = tap / (2 * size) as f32;
                }
                fft.forward_unordered(&mut signal, spectrum);
            }
            (path.from, path.to, spectra)
        };
        let responses = paths.iter().map(&mut transform).collect();
        // Not zeros, which the system would map only when the audio thread first wrote to them.
        let samples = |blocks: usize| [(); 2].map(|()| vec![1.0; blocks * size]);
        let bins = |blocks: usize| [(); 2].map(|()| vec![Complex32::ONE; blocks * size]);
        let mut stage = Self {
            size,
            partitions,
            is_prompt: taps.start == size,
            fft,
            responses,
            input: samples(3),
            past: bins(partitions),
            blocks: 0,
            sums: bins(1),
            output: samples(2),
            signal,
            done: 0,
        };
        stage.reset();
        stage
    }

    pub(super) fn reset(&mut self) {
        for audio in self.input.iter_mut().chain(&mut self.output) {
            audio.fill(0.0);
        }
        (self.blocks, self.done) = (0, usize::MAX);
    }

    /// Takes one channel's input from a frame on, within one tick, and adds its output.
    #[inline(always)]
    pub(super) fn exchange(
        &mut self,
        channel: usize,
        frame: usize,
        input: &[f32],
        out: &mut [f32],
    ) {
        self.input[channel][frame % (3 * self.size)..][..input.len()].copy_from_slice(input);
        let ready = &self.output[channel][frame % (2 * self.size)..];
        for (out, sample) in out.iter_mut().zip(ready) {
            *out += sample;
        }
    }

    /// Does the share of work that is due once so many frames have passed.
    #[inline(always)]
    pub(super) fn tick(&mut self, frames: usize) {
        if frames.is_multiple_of(self.size) {
            (self.blocks, self.done) = (self.blocks + 1, 0);
        }
        let products = self.partitions * self.responses.len();
        let steps = products + 4 * TRANSFORM;
        let due = (steps * (frames % self.size + TICK)).div_ceil(self.size);
        while self.done < due {
            match (
                self.done.checked_sub(2 * TRANSFORM),
                self.done.checked_sub(2 * TRANSFORM + products),
            ) {
                (None, _) if self.done.is_multiple_of(TRANSFORM) => {
                    self.analyse(self.done / TRANSFORM)
                }
                (Some(product), None) => self.multiply(product),
                (_, Some(step)) if step.is_multiple_of(TRANSFORM) => {
                    self.resynthesise(step / TRANSFORM)
                }
                _ => {}
            }
            self.done += 1;
        }
    }

    /// The last two whole blocks of a channel.
    fn analyse(&mut self, channel: usize) {
        let size = self.size;
        for (half, block) in self.signal.chunks_mut(size).zip(self.blocks + 1..) {
            half.copy_from_slice(&self.input[channel][block % 3 * size..][..size]);
        }
        let spectrum = &mut self.past[channel][self.blocks % self.partitions * size..][..size];
        self.fft.forward_unordered(&mut self.signal, spectrum);
        self.sums[channel].fill(Complex32::ZERO);
    }

    #[inline(always)]
    fn multiply(&mut self, index: usize) {
        let (size, age) = (self.size, index / self.responses.len());
        let (from, to, spectra) = &self.responses[index % self.responses.len()];
        let Some(block @ 1..) = self.blocks.checked_sub(age) else { return };
        let input = &self.past[*from][block % self.partitions * size..][..size];
        let (response, sums) = (&spectra[age * size..][..size], &mut self.sums[*to][..size]);
        // The first entry holds two real bins.
        let ends =
            sums[0] + Complex32::new(input[0].re * response[0].re, input[0].im * response[0].im);
        for ((sum, input), response) in sums.iter_mut().zip(input).zip(response) {
            *sum += input * response;
        }
        sums[0] = ends;
    }

    fn resynthesise(&mut self, channel: usize) {
        self.fft.inverse_unordered(&mut self.sums[channel], &mut self.signal);
        let block = (self.blocks + usize::from(!self.is_prompt)) % 2;
        self.output[channel][block * self.size..][..self.size]
            .copy_from_slice(&self.signal[self.size..]);
    }
}
