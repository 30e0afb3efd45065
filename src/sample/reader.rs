//! Plays a course through a recording at any speed. It runs on the audio thread.

use std::ops::Range;

use super::{Course, Pcm, PcmAccess};
use crate::dsp::resample::{self, Filter, FilterBank, Gain, Mixer, ONE, Source, Stream};

/// Room to lay out the frames around a loop's seam or a recording's edge.
#[derive(Debug)]
pub struct Scratch {
    floats: [Vec<f32>; 2],
    /// For frames that lie in two chunks.
    high: [Vec<i16>; 2],
    low: [Vec<u8>; 2],
}

impl Default for Scratch {
    fn default() -> Self {
        // Not zeros, which the system would map only when the audio thread first wrote to them.
        fn planes<T: Clone>(value: T) -> [Vec<T>; 2] {
            let frames = Mixer::MAX_FRAMES * Reader::MAX_STEP as usize + 2 * Filter::MAX_REACH;
            [vec![value.clone(); frames], vec![value; frames]]
        }
        Self { floats: planes(1.0), high: planes(1), low: planes(1) }
    }
}

impl Scratch {
    pub(crate) fn floats(&mut self) -> [&mut [f32]; 2] {
        self.floats.each_mut().map(|channel| &mut channel[..])
    }

    /// Frames of streamed audio in one piece. They keep their depth, so the resampler gives just what
    /// it does for the same audio in memory.
    fn gather(&mut self, access: PcmAccess, frames: Range<usize>) -> Source<'_> {
        fn copy<T: Copy>(from: [&[T]; 2], part: &Range<usize>, to: &mut [Vec<T>; 2], done: usize) {
            for (from, to) in from.iter().zip(to) {
                to[done..][..part.len()].copy_from_slice(&from[part.clone()]);
            }
        }
        fn clear<T: Copy + Default>(part: &Range<usize>, to: &mut [Vec<T>; 2], done: usize) {
            for to in to.iter_mut() {
                to[done..][..part.len()].fill(T::default());
            }
        }
        let Self { floats, high, low } = self;
        access.pieces(frames, |source, part, done| match source {
            Some(Source::Int16(from)) => copy(from, &part, high, done),
            Some(Source::Int24(from_high, from_low)) => {
                copy(from_high, &part, high, done);
                copy(from_low, &part, low, done);
            }
            Some(Source::Float(from)) => copy(from, &part, floats, done),
            None => {
                clear(&part, floats, done);
                clear(&part, high, done);
                clear(&part, low, done);
            }
        });
        match access.pcm.source() {
            Source::Int16(_) => Source::Int16([&high[0], &high[1]]),
            Source::Int24(..) => Source::Int24([&high[0], &high[1]], [&low[0], &low[1]]),
            Source::Float(_) => Source::Float([&floats[0], &floats[1]]),
        }
    }
}

/// A moving position on a course.
#[derive(Debug, Clone, Copy)]
pub struct Reader {
    /// The way through the recording.
    pub course: Course,
    /// Where the next frame falls, in fixed point.
    pub position: u64,
    step: u64,
    filter: &'static Filter,
}

impl Reader {
    /// The most source frames that an output frame moves on.
    pub const MAX_STEP: f64 = 32.0;

    /// A reader that moves `step` source frames each output frame. See [`FilterBank::choose`].
    pub fn new(course: Course, position: f64, step: f64, pitch_ratio: f64, bandwidth: f32) -> Self {
        let filter = FilterBank::shared().choose(step, pitch_ratio, bandwidth);
        let mut reader = Self { course, position: resample::fixed(position), step: ONE, filter };
        reader.bend(step);
        reader
    }

    /// Changes the speed a little, keeping the filter.
    #[inline]
    pub fn bend(&mut self, step: f64) {
        self.step = resample::fixed(step.clamp(1e-3, Self::MAX_STEP));
    }

    /// Source frames per output frame.
    pub fn step(&self) -> f64 {
        resample::frames(self.step)
    }

    pub(crate) fn filter(&self) -> &'static Filter {
        self.filter
    }

    /// How many source frames the filter reads on either side of a position.
    pub fn reach(&self) -> usize {
        self.filter.taps() / 2 + 1
    }

    /// The whole part of the position.
    pub fn frame(&self) -> u32 {
        (self.position >> 32) as u32
    }

    /// How many output frames fall before a position.
    pub fn frames_before(&self, position: u32) -> u64 {
        (u64::from(position) * ONE).saturating_sub(self.position).div_ceil(self.step)
    }

    /// Starts to bring into the cache what the next `frames` frames need.
    #[inline]
    pub fn prefetch(&self, pcm: &Pcm, frames: usize) {
        pcm.prefetch(self.reads(frames));
    }

    /// Adds the next `frames` frames, from 1 to [`Mixer::MAX_FRAMES`], and moves on.
    #[inline]
    pub fn mix(
        &mut self,
        pcm: &Pcm,
        gain: Gain,
        frames: usize,
        mixer: &mut Mixer,
        scratch: &mut Scratch,
    ) {
        self.mix_access(pcm.access(), gain, frames, mixer, scratch);
    }

    /// The positions that the next frames are made from.
    #[inline]
    pub(crate) fn reads(&self, frames: usize) -> Range<i64> {
        self.filter.reads(self.position, self.step, frames)
    }

    /// Whether those are just frames of the recording.
    #[inline]
    pub(super) fn is_plain(&self, reads: &Range<i64>, pcm: &Pcm) -> bool {
        reads.start >= 0
            && reads.end <= i64::from(self.course.plain_until()).min(pcm.frames() as i64)
    }

    #[inline]
    pub(crate) fn mix_access(
        &mut self,
        access: PcmAccess,
        gain: Gain,
        frames: usize,
        mixer: &mut Mixer,
        scratch: &mut Scratch,
    ) {
        let reads = self.reads(frames);
        let (source, first_frame) = if !self.is_plain(&reads, access.pcm) {
            let ([left, right], length) = (&mut scratch.floats, (reads.end - reads.start) as usize);
            self.course.play(access, 0, reads.start, &mut left[..length]);
            self.course.play(access, 1, reads.start, &mut right[..length]);
            (Source::Float([left, right]), reads.start)
        } else if access.pcm.streamed().is_some() {
            (scratch.gather(access, reads.start as usize..reads.end as usize), reads.start)
        } else {
            (access.pcm.source(), 0)
        };
        self.mix_source(source, first_frame, gain, frames, mixer);
    }

    /// From audio that starts at a position, and holds all that is needed.
    #[inline]
    pub(super) fn mix_source(
        &mut self,
        source: Source,
        first_frame: i64,
        gain: Gain,
        frames: usize,
        mixer: &mut Mixer,
    ) {
        let Self { position, step, filter, .. } = *self;
        let position = position.wrapping_add_signed(-first_frame << 32);
        mixer.add(Stream { source, position, step, filter }, gain, frames);
        self.position += step * frames as u64;
    }

    /// Like [`mix`](Self::mix), but from audio that stands in for the course from `first_frame` on.
    /// If that does not hold all that is needed, it does nothing and returns false.
    pub fn mix_from(
        &mut self,
        audio: [&[f32]; 2],
        first_frame: i64,
        gain: Gain,
        frames: usize,
        mixer: &mut Mixer,
    ) -> bool {
        let reads = self.reads(frames);
        let fits = reads.start >= first_frame && reads.end <= first_frame + audio[0].len() as i64;
        if fits {
            self.mix_source(Source::Float(audio), first_frame, gain, frames, mixer);
        }
        fits
    }

    /// Overwrites two channels of any one length with the next frames. `mixer` must be silent.
    pub fn read(
        &mut self,
        pcm: &Pcm,
        gain: f32,
        [left, right]: [&mut [f32]; 2],
        mixer: &mut Mixer,
        scratch: &mut Scratch,
    ) {
        self.read_access(pcm.access(), gain, [left, right], mixer, scratch);
    }

    pub(crate) fn read_access(
        &mut self,
        access: PcmAccess,
        gain: f32,
        [left, right]: [&mut [f32]; 2],
        mixer: &mut Mixer,
        scratch: &mut Scratch,
    ) {
        for (left, right) in
            left.chunks_mut(Mixer::MAX_FRAMES).zip(right.chunks_mut(Mixer::MAX_FRAMES))
        {
            self.mix_access(access, Gain::Steady(gain), left.len(), mixer, scratch);
            mixer.drain(left, right);
        }
    }
}
