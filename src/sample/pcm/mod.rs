//! Audio: planar, and at the bit depth of its file.

pub(super) mod access;
pub(crate) mod stream;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use self::stream::{ChunkPool, Lease, Pin, Shape, Streamed};
use super::PcmAccess;
use crate::dsp::resample::Source;

/// The samples of every channel, one whole channel after the other.
#[derive(Debug, Clone, PartialEq)]
pub enum Samples {
    /// 16 bits; full scale is 32,768.
    Int16(Vec<i16>),
    /// 24 bits, split so that the resampler can multiply both parts as 16-bit integers.
    Int24 {
        /// `sample >> 8`.
        high: Vec<i16>,
        /// `sample & 255`.
        low: Vec<u8>,
    },
    /// Finite floats; full scale is 1.
    Float(Vec<f32>),
}

/// Mono or stereo audio.
#[derive(Debug, Clone, PartialEq)]
pub struct Pcm {
    samples: Samples,
    frames: usize,
    stereo: bool,
    storage: PcmStorage,
}

#[derive(Clone)]
enum PcmStorage {
    Whole,
    /// Whole, and counted against a budget.
    Leased {
        _lease: Arc<Lease>,
    },
    Streamed(Arc<Streamed>),
}

impl fmt::Debug for PcmStorage {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(if matches!(self, Self::Streamed(_)) { "Streamed" } else { "Whole" })
    }
}

impl PartialEq for PcmStorage {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Streamed(one), Self::Streamed(other)) => Arc::ptr_eq(one, other),
            (Self::Streamed(_), _) | (_, Self::Streamed(_)) => false,
            _ => true,
        }
    }
}

impl Pcm {
    /// Wraps planar samples: the left channel, then the right if `stereo`.
    pub fn new(samples: Samples, stereo: bool) -> Self {
        let count = match &samples {
            Samples::Int16(all) => all.len(),
            Samples::Int24 { high, low } => high.len().min(low.len()),
            Samples::Float(all) => all.len(),
        };
        let frames = if stereo { count / 2 } else { count };
        Self { samples, frames, stereo, storage: PcmStorage::Whole }
    }

    pub(crate) fn leased(self, pool: &Arc<ChunkPool>) -> Self {
        Self {
            storage: PcmStorage::Leased { _lease: Arc::new(pool.lease(self.bytes() as u64)) },
            ..self
        }
    }

    pub(crate) fn from_disk(shape: Shape, streamed: Streamed) -> Self {
        let storage = PcmStorage::Streamed(Arc::new(streamed));
        Self {
            samples: shape.no_samples(),
            frames: shape.frames as usize,
            stereo: shape.stereo,
            storage,
        }
    }

    #[inline]
    pub(crate) fn streamed(&self) -> Option<&Streamed> {
        let PcmStorage::Streamed(streamed) = &self.storage else { return None };
        Some(streamed)
    }

    /// What it takes of the budget, and does not give up.
    pub(crate) fn committed_bytes(&self) -> u64 {
        if matches!(self.storage, PcmStorage::Whole) { 0 } else { self.bytes() as u64 }
    }

    /// Holds all of it in memory for a while; `None` if some cannot be read.
    pub(crate) fn hold(&self) -> Option<Vec<Pin>> {
        let pins = self.streamed().map_or(Vec::new(), |streamed| streamed.hold(0..i64::MAX));
        (self.streamed().is_none() || pins.len() == Shape::of(self).chunks()).then_some(pins)
    }

    /// To read it off the audio thread.
    pub(crate) fn access(&self) -> PcmAccess<'_> {
        PcmAccess { pcm: self, waits: true }
    }

    /// The length in frames.
    pub fn frames(&self) -> usize {
        self.frames
    }

    /// 1 or 2.
    pub fn channels(&self) -> usize {
        1 + usize::from(self.stereo)
    }

    /// The stored samples. A session streams a large set, and such audio has none here: [read](Self::read) it.
    pub fn samples(&self) -> &Samples {
        &self.samples
    }

    /// The audio as the resampler takes it.
    #[inline]
    pub fn source(&self) -> Source<'_> {
        match &self.samples {
            Samples::Int16(all) => Source::Int16(self.planes(all)),
            Samples::Int24 { high, low } => Source::Int24(self.planes(high), self.planes(low)),
            Samples::Float(all) => Source::Float(self.planes(all)),
        }
    }

    /// Starts to bring some frames into the processor's cache, as far as they exist.
    #[inline(always)]
    pub(crate) fn prefetch(&self, frames: Range<i64>) {
        let frames = frames.start.max(0) as usize..frames.end.max(0) as usize;
        match self.streamed() {
            Some(streamed) => streamed.prefetch(frames),
            None => self.source().prefetch(frames),
        }
    }

    fn planes<'a, T>(&self, all: &'a [T]) -> [&'a [T]; 2] {
        let frames = if all.is_empty() { 0 } else { self.frames };
        [&all[..frames], &all[(self.channels() - 1) * frames..][..frames]]
    }

    /// The memory that the samples take.
    pub fn bytes(&self) -> usize {
        self.streamed().map_or(Shape::of(self).frame_bytes() * self.frames, Streamed::kept_bytes)
    }

    /// Fills `out` from frame `start` on, with silence outside the audio.
    /// Mono audio answers for both channels. Streamed audio waits for the disk.
    pub fn read(&self, channel: usize, start: i64, out: &mut [f32]) {
        self.access().read(channel, start, out);
    }
}
