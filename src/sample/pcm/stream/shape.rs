//! How a recording is cut into chunks. Each fills a block of one size, as planes like those of a `Pcm`.

use std::ops::Range;

use bytemuck::{Pod, cast_slice, cast_slice_mut};
use serde::{Deserialize, Serialize};

use super::BLOCK_BYTES;
use crate::dsp::prefetch;
use crate::dsp::resample::Source;
use crate::sample::{Pcm, Samples};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shape {
    /// The bytes of a sample: 2, 3, or 4 for floats.
    width: u8,
    pub stereo: bool,
    pub frames: u32,
}

impl Shape {
    pub(crate) fn of(pcm: &Pcm) -> Self {
        let width = match pcm.samples() {
            Samples::Int16(_) => 2,
            Samples::Int24 { .. } => 3,
            Samples::Float(_) => 4,
        };
        Self { width, stereo: pcm.channels() == 2, frames: pcm.frames() as u32 }
    }

    pub(crate) fn no_samples(self) -> Samples {
        match self.width {
            2 => Samples::Int16(Vec::new()),
            3 => Samples::Int24 { high: Vec::new(), low: Vec::new() },
            _ => Samples::Float(Vec::new()),
        }
    }

    pub(crate) fn frame_bytes(self) -> usize {
        usize::from(self.width) << usize::from(self.stereo)
    }

    #[inline]
    pub(crate) fn chunk_frames(self) -> usize {
        let samples = match self.width {
            2 => BLOCK_BYTES / 2,
            3 => BLOCK_BYTES / 3,
            _ => BLOCK_BYTES / 4,
        };
        samples >> usize::from(self.stereo)
    }

    pub(crate) fn chunks(self) -> usize {
        (self.frames as usize).div_ceil(self.chunk_frames())
    }

    /// The chunks that hold those of some frames that exist.
    pub(crate) fn chunks_of(self, Range { start, end }: Range<i64>) -> Range<usize> {
        let (start, end) = (start.max(0), end.min(self.frames.into()));
        let each = self.chunk_frames() as u32;
        if start < end {
            (start as u32 / each) as usize..(end as u32).div_ceil(each) as usize
        } else {
            0..0
        }
    }

    /// A block as the resampler takes it.
    #[inline]
    pub(crate) fn source(self, block: &[u32]) -> Source<'_> {
        fn planes<T>(all: &[T], stereo: bool) -> [&[T]; 2] {
            let (left, right) = all.split_at(all.len() / 2);
            if stereo { [left, right] } else { [all, all] }
        }
        let block = &block[..BLOCK_BYTES / 4];
        match self.width {
            2 => Source::Int16(planes(cast_slice(block), self.stereo)),
            3 => {
                let (high, low) = block.split_at(BLOCK_BYTES / 6);
                Source::Int24(
                    planes(cast_slice(high), self.stereo),
                    planes(cast_slice(low), self.stereo),
                )
            }
            _ => Source::Float(planes(cast_slice(block), self.stereo)),
        }
    }

    /// Starts to bring some frames of the block at an address into the processor's cache.
    #[inline]
    pub(super) fn prefetch(self, mut address: usize, frames: Range<usize>) {
        let widths: &[usize] = match self.width {
            2 => &[2],
            3 => &[2, 1],
            _ => &[4],
        };
        for width in widths {
            for _ in 0..=usize::from(self.stereo) {
                prefetch::addresses(address + width * frames.start..address + width * frames.end);
                address += width * self.chunk_frames();
            }
        }
    }

    /// Fills a block with the chunk of this index in some audio of this kind, and silence after it.
    pub(crate) fn pack(self, audio: &Pcm, index: usize, block: &mut [u32]) {
        fn copy<T: Pod>(channels: [&[T]; 2], first: usize, each: usize, out: &mut [u32]) {
            for (channel, out) in channels.iter().zip(cast_slice_mut::<_, T>(out).chunks_mut(each))
            {
                let rest = channel.get(first..).unwrap_or_default();
                let (filled, after) = out.split_at_mut(rest.len().min(each));
                filled.copy_from_slice(&rest[..filled.len()]);
                after.fill(T::zeroed());
            }
        }
        let (first, each) = (index * self.chunk_frames(), self.chunk_frames());
        match audio.source() {
            Source::Int16(channels) => copy(channels, first, each, block),
            Source::Int24(high, low) => {
                let (high_out, low_out) = block.split_at_mut(BLOCK_BYTES / 6);
                copy(high, first, each, high_out);
                copy(low, first, each, low_out);
            }
            Source::Float(channels) => copy(channels, first, each, block),
        }
    }
}
