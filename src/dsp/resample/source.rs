//! Audio as the resampler takes it, and how it is fetched into the cache ahead of that.

use std::ops::Range;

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
    #[inline]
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

#[inline]
#[cfg_attr(any(target_arch = "x86_64", target_arch = "aarch64"), expect(unsafe_code))]
fn prefetch<T: Copy>(channels: &[&[T]; 2], frames: Range<usize>) {
    const LINE_BYTES: usize = 64;
    let each = LINE_BYTES / size_of::<T>();
    for channel in channels {
        let mut at = frames.start;
        while let Some(sample) = channel.get(at).filter(|_| at < frames.end + each) {
            // SAFETY: every x86-64 processor has SSE, and the address is that of a reference.
            #[cfg(target_arch = "x86_64")]
            unsafe {
                use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
                _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(sample).cast());
            }
            // SAFETY: it is only a hint, and the address is that of a reference.
            #[cfg(target_arch = "aarch64")]
            unsafe {
                let address = std::ptr::from_ref(sample);
                std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly));
            }
            // Plain loads in a row at least miss the cache together.
            #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
            std::hint::black_box(*sample);
            at += each;
        }
    }
}
