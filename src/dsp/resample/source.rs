//! Audio as the resampler takes it, and how it is fetched into the cache ahead of that.

use std::ops::Range;

use crate::dsp::prefetch;

/// The left and right channel of some audio; for mono, the same slice twice.
#[derive(Debug, Clone, Copy)]
pub enum Source<'a> {
    /// Full scale is 32,768.
    Int16([&'a [i16]; 2]),
    /// The upper 16 and the lower 8 bits of each sample.
    Int24([&'a [i16]; 2], [&'a [u8]; 2]),
    /// Full scale is 1.
    Float([&'a [f32]; 2]),
}

impl Source<'_> {
    /// Asks the processor to fetch these frames into its cache, as far as they exist.
    #[inline(always)]
    pub fn prefetch(&self, frames: Range<usize>) {
        match self {
            Self::Int16(channels) => prefetch(channels, frames),
            Self::Int24(high, low) => {
                prefetch(high, frames.clone());
                prefetch(low, frames);
            }
            Self::Float(channels) => prefetch(channels, frames),
        }
    }

    pub(super) fn frames(&self) -> usize {
        fn shorter<T>([left, right]: &[&[T]; 2]) -> usize {
            left.len().min(right.len())
        }
        match self {
            Self::Int16(channels) => shorter(channels),
            Self::Int24(high, low) => shorter(high).min(shorter(low)),
            Self::Float(channels) => shorter(channels),
        }
    }
}

/// With a line more, so that the next span finds its start. A hint may point beyond the end.
#[inline(always)]
fn prefetch<T>(channels: &[&[T]; 2], frames: Range<usize>) {
    for channel in channels {
        let address =
            |frame: usize| channel.as_ptr().addr() + size_of::<T>() * frame.min(channel.len());
        prefetch::addresses(address(frames.start)..address(frames.end));
    }
}
