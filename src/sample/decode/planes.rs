//! Collects interleaved frames as planar samples, at the depth that they are kept in.

use std::io;

use super::{DecodeError, Depth, Format, MAX_FRAMES};
use crate::dsp::vector::widest;
use crate::sample::{Pcm, Samples, headroom};

/// A header is believed up to this many bytes of audio for each byte of its file. Beyond that,
/// room is made as the audio arrives.
const BELIEVED_RATIO: u64 = 16;
/// What a compressed file that does not state its length is expected to grow by.
const USUAL_RATIO: u64 = 3;
/// Floats beyond this are damage, and their squares could overflow.
const FLOAT_LIMIT: f32 = 64.0;
const FULL_SCALE: f32 = 2_147_483_648.0;

pub(super) struct Planes {
    samples: Samples,
    format: Format,
    /// Where the right channel starts.
    room: usize,
    /// The room that is made for the first frames.
    believed: usize,
    frames: usize,
}

fn sample_bytes(format: Format, depth: Depth) -> u64 {
    match depth {
        Depth::Original => format.bits.div_ceil(8).clamp(2, 4).into(),
        Depth::Sixteen => 2,
    }
}

impl Planes {
    pub(super) fn expected_bytes(format: Format, file_bytes: u64, depth: Depth) -> u64 {
        let frame_bytes = format.channels as u64 * sample_bytes(format, depth);
        format.frames.map_or(file_bytes.saturating_mul(USUAL_RATIO), |frames| frames * frame_bytes)
    }

    pub(super) fn new(format: Format, file_bytes: u64, depth: Depth) -> Self {
        let width = sample_bytes(format, depth);
        let believed = file_bytes.saturating_mul(BELIEVED_RATIO) / (width * format.channels as u64);
        let believed = format.frames.unwrap_or(0).min(believed) as usize;
        let samples = match width {
            2 => Samples::Int16(Vec::new()),
            3 => Samples::Int24 { high: Vec::new(), low: Vec::new() },
            _ => Samples::Float(Vec::new()),
        };
        Self { samples, format, room: 0, believed, frames: 0 }
    }

    /// Whether all the frames that the header promised have come.
    pub(super) fn is_full(&self) -> bool {
        self.format.frames.is_some_and(|frames| self.frames as u64 >= frames)
    }

    /// Appends integers, which `value` scales to 32 bits.
    pub(super) fn push<T: Copy>(
        &mut self,
        interleaved: &[T],
        value: impl Fn(T) -> i32,
    ) -> Result<(), DecodeError> {
        let (interleaved, place) = self.make_room(interleaved)?;
        match &mut self.samples {
            Samples::Int16(all) => place.fill(all, interleaved, |sample| {
                (((value(sample) >> 15) + 1) >> 1).min(i16::MAX.into()) as i16
            }),
            Samples::Int24 { high, low } => {
                place.fill(high, interleaved, |sample| (value(sample) >> 16) as i16);
                place.fill(low, interleaved, |sample| (value(sample) >> 8) as u8);
            }
            Samples::Float(all) => {
                place.fill(all, interleaved, |sample| value(sample) as f32 / FULL_SCALE);
            }
        }
        Ok(())
    }

    /// Appends floats. Those that are no numbers become silence.
    pub(super) fn push_floats<T: Copy>(
        &mut self,
        interleaved: &[T],
        value: impl Fn(T) -> f32,
    ) -> Result<(), DecodeError> {
        let sane = |sample| match value(sample) {
            value if value.is_normal() => value.clamp(-FLOAT_LIMIT, FLOAT_LIMIT),
            _ => 0.0,
        };
        if !matches!(self.samples, Samples::Float(_)) {
            return self.push(interleaved, |sample| (sane(sample) * FULL_SCALE) as i32);
        }
        let (interleaved, place) = self.make_room(interleaved)?;
        if let Samples::Float(all) = &mut self.samples {
            place.fill(all, interleaved, sane);
        }
        Ok(())
    }

    /// Frames beyond those promised are left out: the memory was reckoned without them.
    fn make_room<'a, T>(
        &mut self,
        interleaved: &'a [T],
    ) -> Result<(&'a [T], WritePosition), DecodeError> {
        let most = self.format.frames.unwrap_or(MAX_FRAMES + 1) as usize;
        let (start, channels) = (self.frames, self.format.channels);
        let end = (start + interleaved.len() / channels).min(most);
        if end as u64 > MAX_FRAMES {
            return Err(DecodeError::TooLong);
        }
        if end > self.room {
            self.resize(if end <= self.believed { self.believed } else { (2 * end).min(most) })?;
        }
        self.frames = end;
        let place =
            WritePosition { left: start, right: (channels == 2).then_some(self.room + start) };
        Ok((&interleaved[..(end - start) * channels], place))
    }

    fn resize(&mut self, room: usize) -> io::Result<()> {
        fn resize<T: Copy + Default>(
            all: &mut Vec<T>,
            [from, to, frames, channels]: [usize; 4],
        ) -> io::Result<()> {
            headroom::grow(all, from.max(to) * channels)?;
            if channels == 2 {
                all.copy_within(from..from + frames, to);
            }
            all.truncate(to * channels);
            all.shrink_to_fit();
            Ok(())
        }
        let sizes = [self.room, room, self.frames, self.format.channels];
        match &mut self.samples {
            Samples::Int16(all) => resize(all, sizes)?,
            Samples::Int24 { high, low } => {
                resize(high, sizes)?;
                resize(low, sizes)?;
            }
            Samples::Float(all) => resize(all, sizes)?,
        }
        self.room = room;
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Pcm, DecodeError> {
        if self.format.frames.is_some() && !self.is_full() {
            return Err(DecodeError::Truncated);
        }
        if self.frames == 0 {
            return Err(DecodeError::Empty);
        }
        if self.room != self.frames {
            self.resize(self.frames)?;
        }
        Ok(Pcm::new(self.samples, self.format.channels == 2))
    }
}

/// Where the next frame goes in each channel.
#[derive(Clone, Copy)]
struct WritePosition {
    left: usize,
    right: Option<usize>,
}

impl WritePosition {
    fn fill<T: Copy, U>(self, all: &mut [U], interleaved: &[T], convert: impl Fn(T) -> U) {
        let Some(right) = self.right else {
            let pairs = all[self.left..].iter_mut().zip(interleaved);
            for (out, &sample) in pairs {
                *out = convert(sample);
            }
            return;
        };
        let (left, right) = all.split_at_mut(right);
        let outs = left[self.left..].iter_mut().zip(right);
        widest(
            #[inline(always)]
            || {
                for ((left, right), frame) in outs.zip(interleaved.as_chunks::<2>().0) {
                    (*left, *right) = (convert(frame[0]), convert(frame[1]));
                }
            },
        );
    }
}
