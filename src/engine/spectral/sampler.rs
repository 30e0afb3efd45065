//! Reads audio onto the grid of a spectral crossfade, and back.
//!
//! A grid is given as its first place and its step.

use crate::dsp::resample::{self, FilterBank, Gain, Kernel, Mixer, Source, Stream};
use crate::engine::{Block, SPAN, Splice};
use crate::sample::{Attack, Course, Reader, Recording, Release, Scratch};

pub(super) struct Sampler {
    mixer: Mixer,
    scratch: Scratch,
}

impl Sampler {
    pub(super) fn new() -> Self {
        Self { mixer: Mixer::new(Kernel::fastest()), scratch: Scratch::default() }
    }

    /// Reads a course, with silence before its start.
    pub(super) fn read(
        &mut self,
        recording: &Recording,
        course: Course,
        [first, step]: [f64; 2],
        gain: f32,
        out: [&mut [f32]; 2],
    ) {
        let silent = ((-first / step).ceil() as usize).min(out[0].len());
        let out = out.map(|channel| {
            channel[..silent].fill(0.0);
            &mut channel[silent..]
        });
        let position = (first + silent as f64 * step).max(0.0);
        let mut reader = Reader::new(course, position, step, 1.0, recording.bandwidth);
        reader.read(&recording.pcm, gain, out, &mut self.mixer, &mut self.scratch);
    }

    /// Reads a splice's sustain, on a grid given in frames of the release from the key-up on.
    pub(super) fn sustain(
        &mut self,
        (attack, release): (&Attack, &Release),
        splice: &Splice,
        [after, step]: [f64; 2],
        gain: f32,
        out: [&mut [f32]; 2],
    ) {
        let ratio = f64::from(attack.recording.rate) / f64::from(release.recording.rate);
        let grid = [splice.from.position + after * ratio, step * ratio];
        self.read(&attack.recording, attack.course(splice.from.loop_index), grid, gain, out);
    }

    /// Up to a span from well inside audio that has nothing to alias.
    pub(super) fn span(&mut self, audio: [&[f32]; 2], grid: [f64; 2], frames: usize) -> Block {
        let ([position, step], filter) =
            (grid.map(resample::fixed), FilterBank::shared().choose(1.0, 1.0, 0.0));
        self.mixer.add(
            Stream { source: Source::Float(audio), position, step, filter },
            Gain::Steady(1.0),
            frames,
        );
        let [mut left, mut right] = [[0.0; SPAN]; 2];
        self.mixer.drain(&mut left[..frames], &mut right[..frames]);
        [left, right]
    }
}
