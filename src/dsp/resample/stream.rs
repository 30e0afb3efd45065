//! What a kernel takes: a stream that has been checked, and the sums that it adds to.

use super::{Filter, ONE, Source};

/// Audio being read at some speed.
#[derive(Debug, Clone, Copy)]
pub struct Stream<'a> {
    /// The audio.
    pub source: Source<'a>,
    /// Where the first output frame falls.
    pub position: u64,
    /// How far each output frame moves on; less than 65,536 frames.
    pub step: u64,
    /// The filter, from [`FilterBank::choose`](super::FilterBank::choose).
    pub filter: &'a Filter,
}

/// Four partial sums of the left channel of one output frame, then four of the right.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct PartialSums(pub [[f32; 4]; 2]);

/// A stream whose reads, for the frames asked of it, are known to lie inside its source.
/// Its position is that of the first tap, rounded to a phase.
pub(super) struct Checked<'a>(Stream<'a>);

impl<'a> Checked<'a> {
    /// Panics unless there are frames, and all that they read is inside the source.
    #[inline(always)]
    pub(super) fn new(stream: Stream<'a>, frames: usize) -> Self {
        assert!(frames > 0 && stream.step < ONE << 16 && stream.position < ONE << 31);
        let reads = stream.filter.reads(stream.position, stream.step, frames);
        assert!(reads.start >= 0 && reads.end <= stream.source.frames() as i64);
        let before = (stream.filter.taps() as u64 / 2 - 1) * ONE;
        let position = stream.position + stream.filter.half_phase() - before;
        Self(Stream { position, ..stream })
    }

    pub(super) fn stream(&self) -> &Stream<'a> {
        &self.0
    }
}
