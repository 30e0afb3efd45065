//! A reader's hold on one chunk.
#![expect(unsafe_code)]

use std::ops::Range;
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::chunks::Chunks;
use crate::dsp::resample::Source;
use crate::sample::pcm::stream::Shape;
use crate::sample::pcm::stream::block::Words;

/// Holds one chunk in memory. On the audio thread it is never the last to hold its recording.
pub(crate) struct Pin {
    chunks: Arc<Chunks>,
    index: usize,
    /// Copies of the recording's shape and of the block's address. Looking them up would cost each
    /// voice two misses of the processor's cache in every span.
    shape: Shape,
    words: NonNull<Words>,
    /// Whether it counts among those that share the pool's room.
    is_streaming: bool,
}

// SAFETY: the words are only read, and stay as they are while there is a pin.
unsafe impl Send for Pin {}
// SAFETY: the same.
unsafe impl Sync for Pin {}

impl Pin {
    /// With a `deadline`, in seconds, it asks for a chunk that is not there and waits for it. Without
    /// one it is wait-free.
    pub(in crate::sample) fn new(
        chunks: &Arc<Chunks>,
        index: usize,
        deadline: Option<f32>,
    ) -> Option<Self> {
        let (words, is_streaming) = (chunks.pin(index, deadline)?, !chunks.is_all_kept());
        if is_streaming {
            chunks.pool.pins.fetch_add(1, Relaxed);
        }
        Some(Self { chunks: Arc::clone(chunks), index, shape: chunks.shape, words, is_streaming })
    }

    /// The frame of the recording at which it starts.
    #[inline]
    pub(crate) fn first_frame(&self) -> usize {
        self.index * self.frames()
    }

    #[inline]
    pub(crate) fn frames(&self) -> usize {
        self.shape.chunk_frames()
    }

    /// Whether it has all of some frames of the recording.
    #[inline]
    pub(crate) fn holds(&self, frames: &Range<i64>) -> bool {
        let first = self.first_frame() as i64;
        frames.start >= first && frames.end <= first + self.frames() as i64
    }

    #[inline]
    pub(crate) fn source(&self) -> Source<'_> {
        // SAFETY: the block is neither written nor freed while this pin lasts.
        self.shape.source(unsafe { self.words.as_ref() })
    }
}

impl Drop for Pin {
    fn drop(&mut self) {
        if self.is_streaming {
            self.chunks.pool.pins.fetch_sub(1, Relaxed);
        }
        self.chunks.unpin(self.index);
    }
}
