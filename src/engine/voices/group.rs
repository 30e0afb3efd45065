//! Plays one group of voices into sums of its own, on any thread.

use std::ops::Range;

use super::Voice;
use super::bits::ones;
use super::workspace::{SpanContext, Workspace};
use crate::engine::SPAN;
use crate::engine::chests::buses::Sums;

/// A group is one or more batches of this many slots.
pub(super) const BATCH: usize = u128::BITS as usize;
/// The voices whose memory is looked up together.
const LOOK_AHEAD: usize = 16;
/// The processor still knows the pages of so many voices from the span before.
const FEW_VOICES: usize = 512;

/// A bit for each slot of a batch that has a voice, for each voice that is over, for each that must ask the disk for more, and for each
/// that the sums of tails must see to.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks {
    pub taken: u128,
    pub ended: u128,
    pub asking: u128,
    pub summing: u128,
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
        span: &SpanContext,
        workspace: &mut Workspace,
    ) {
        let Some(sums) = &mut self.sums else { return };
        for (slots, marks) in self.slots.chunks_mut(BATCH).zip(&mut *self.marks) {
            // Bus by bus, so that one mixer serves them all.
            let (mut order, mut count) = ([0; BATCH], 0);
            for slot in ones(marks.taken) {
                let Some(voice) = &mut slots[slot] else { continue };
                // Here, the resampler need not wait for it.
                voice.follow_chest(span);
                (order[count], count) = ((voice.bus.index() * BATCH + slot) as u32, count + 1);
            }
            let order = &mut order[..count];
            order.sort_unstable();
            for index in 0..count {
                // A large set is far bigger than the caches. Touching the pages of many voices together
                // lets their misses overlap; then the next voice's audio is sent for in full.
                let prefetch = |key: &u32, frames: usize| {
                    if let Some(voice) = &slots[*key as usize % BATCH] {
                        voice.prefetch(frames);
                    }
                };
                if index.is_multiple_of(LOOK_AHEAD) && span.voices > FEW_VOICES {
                    let first = if index == 0 { 0 } else { index + LOOK_AHEAD };
                    for key in order.iter().take(index + 2 * LOOK_AHEAD).skip(first) {
                        prefetch(key, 1);
                    }
                }
                if let Some(next) = order.get(index + 1) {
                    prefetch(next, frames.len());
                }
                let slot = order[index] as usize % BATCH;
                let Some(voice) = &mut slots[slot] else { continue };
                voice.play(frames, span, workspace, sums);
                if frames.end == SPAN {
                    marks.ended |= u128::from(!voice.end_span()) << slot;
                    marks.summing |= u128::from(voice.glide()) << slot;
                    if voice.cursor.as_ref().is_some_and(|it| it.must_ask(&voice.reader)) {
                        marks.asking |= 1 << slot;
                    }
                }
            }
        }
        workspace.drain(frames, span, sums);
    }
}
