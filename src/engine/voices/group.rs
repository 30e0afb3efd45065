//! Plays one group of voices into sums of its own, on any thread.

use std::ops::Range;
use std::sync::Arc;

use super::{Overlays, Voice};
use crate::dsp::resample::{Kernel, Mixer};
use crate::engine::chests::buses::{BusId, Route, Sums};
use crate::engine::pipes::trim::Tone;
use crate::engine::{Block, SPAN};
use crate::organ::{Organ, Table, WindchestId};
use crate::sample::Scratch;

/// A group is one or more batches of this many slots.
pub(super) const BATCH: usize = u128::BITS as usize;
/// The voices whose memory is looked up together.
const LOOK_AHEAD: usize = 16;

/// What all voices read, and none changes.
pub(super) struct SpanContext {
    pub organ: Arc<Organ>,
    pub kernel: Kernel,
    pub overlays: Overlays,
    /// Whether voices wait for the disk, as they do offline.
    pub waits: bool,
    /// For this span: where each bus goes, and the factor of each windchest on the pitch.
    pub routes: Vec<Route>,
    pub pitches: Table<WindchestId, f32>,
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
    /// Plays a voice to the end of some frames of the span, from wherever in them it is.
    #[inline]
    pub(super) fn play(
        &mut self,
        voice: &mut Voice,
        frames: &Range<usize>,
        stage: &SpanContext,
        sums: &mut Sums,
    ) {
        if self.bus != Some((voice.bus, voice.tones)) {
            self.drain(frames, stage, sums);
            self.mixer.set_kernel(stage.kernel);
            self.bus = Some((voice.bus, voice.tones));
        }
        voice.play_to(frames.end, stage, self);
    }

    /// Empties the mixer into the sums.
    pub(super) fn drain(&mut self, frames: &Range<usize>, stage: &SpanContext, sums: &mut Sums) {
        let Some((bus, tones)) = self.bus.take() else { return };
        let [left, right] = &mut self.sum;
        self.mixer.seek(frames.start);
        self.mixer.drain(&mut left[frames.clone()], &mut right[frames.clone()]);
        sums.add(&self.sum, &stage.routes[bus.index()], tones, frames.clone());
    }
}

/// A bit for each voice of a batch that is over, and for each that must ask the disk for more.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks {
    pub ended: u128,
    pub asking: u128,
}

#[derive(Default)]
pub(super) struct VoiceGroup<'a> {
    pub slots: &'a mut [Option<Voice>],
    /// For each batch.
    pub marks: &'a mut [Marks],
    pub sums: Option<&'a mut Sums>,
}

impl VoiceGroup<'_> {
    pub(super) fn play(
        &mut self,
        frames: &Range<usize>,
        stage: &SpanContext,
        workspace: &mut Workspace,
    ) {
        let Some(sums) = &mut self.sums else { return };
        for (slots, marks) in self.slots.chunks_mut(BATCH).zip(&mut *self.marks) {
            // Bus by bus, so that one mixer serves them all.
            let (mut order, mut count) = ([0; BATCH], 0);
            for (slot, voice) in slots.iter().enumerate() {
                let Some(voice) = voice else { continue };
                (order[count], count) = ((voice.bus.index() * BATCH + slot) as u32, count + 1);
            }
            let order = &mut order[..count];
            order.sort_unstable();
            for index in 0..count {
                // A large set is far bigger than the caches. Touching the pages of many voices together
                // lets their misses overlap; then the next voice's audio is sent for in full.
                let prefetch = |indices: Range<usize>, frames: usize| {
                    let keys = order.iter().take(indices.end).skip(indices.start);
                    keys.flat_map(|&key| &slots[key as usize % BATCH])
                        .for_each(|it| it.prefetch(frames));
                };
                if index.is_multiple_of(LOOK_AHEAD) {
                    prefetch(
                        if index == 0 { 0 } else { index + LOOK_AHEAD }..index + 2 * LOOK_AHEAD,
                        1,
                    );
                }
                prefetch(index + 1..index + 2, frames.len());
                let slot = order[index] as usize % BATCH;
                let Some(voice) = &mut slots[slot] else { continue };
                workspace.play(voice, frames, stage, sums);
                if frames.end == SPAN {
                    marks.ended |= u128::from(!voice.end_span()) << slot;
                    if voice.cursor.as_ref().is_some_and(|it| it.must_ask(&voice.reader)) {
                        marks.asking |= 1 << slot;
                    }
                }
            }
        }
        workspace.drain(frames, stage, sums);
    }
}
