//! What a thread needs to play voices: what all threads read in a span, and memory of its own.

use std::ops::Range;
use std::sync::Arc;

use super::Overlays;
use crate::dsp::resample::{Kernel, Mixer};
use crate::engine::chests::buses::{BusId, Route, Sums};
use crate::engine::chests::tone::Tone;
use crate::engine::{Block, SPAN};
use crate::organ::{ManualId, Organ, Table, WindchestId};
use crate::sample::Scratch;

/// What all voices read, and none changes.
pub(super) struct SpanContext {
    pub organ: Arc<Organ>,
    pub kernel: Kernel,
    pub overlays: Overlays,
    /// Whether voices wait for the disk, as they do offline.
    pub waits: bool,
    /// The voices that sound, summed or not.
    pub voices: usize,
    /// The work of this span so far, apart from adding tails ahead.
    pub other_work: f32,
    /// For this span: where each bus goes, the factor of each windchest on the pitch, and each wind's pressure.
    pub routes: Vec<Route>,
    pub pitches: Table<WindchestId, f32>,
    pub pressures: Table<ManualId, f32>,
}

/// The working memory of one thread.
pub(super) struct Workspace {
    pub mixer: Mixer,
    pub scratch: Scratch,
    pub gains: [[f32; SPAN]; 2],
    /// The bus and the tones of the voices that are in the mixer.
    bus: Option<(BusId, Option<[Tone; 2]>)>,
    sum: Block,
}

impl Default for Workspace {
    fn default() -> Self {
        let (mixer, scratch) = (Mixer::new(Kernel::PORTABLE), Scratch::default());
        Self { mixer, scratch, gains: [[0.0; SPAN]; 2], bus: None, sum: [[0.0; SPAN]; 2] }
    }
}

impl Workspace {
    /// Makes the mixer that of a bus and some tones.
    #[inline]
    pub(super) fn select(
        &mut self,
        bus: BusId,
        tones: Option<[Tone; 2]>,
        frames: &Range<usize>,
        span: &SpanContext,
        sums: &mut Sums,
    ) {
        if self.bus != Some((bus, tones)) {
            self.drain(frames, span, sums);
            self.mixer.set_kernel(span.kernel);
            self.bus = Some((bus, tones));
        }
    }

    /// Empties the mixer into the sums.
    pub(super) fn drain(&mut self, frames: &Range<usize>, span: &SpanContext, sums: &mut Sums) {
        let Some((bus, tones)) = self.bus.take() else { return };
        let [left, right] = &mut self.sum;
        self.mixer.seek(frames.start);
        self.mixer.drain(&mut left[frames.clone()], &mut right[frames.clone()]);
        sums.add(&self.sum, &span.routes[bus.index()], tones, frames.clone());
    }
}
