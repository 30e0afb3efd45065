//! Takes the voices through one span: its beginning, its frames and its end.

use std::ops::Range;

use super::bits::ones;
use super::group::{BATCH, VoiceGroup};
use super::tails::SpanEdge;
use super::workers::MOST_GROUPS;
use super::{Voices, Workers, work};
use crate::engine::SPAN;
use crate::engine::chests::buses::{Buses, Sums};
use crate::engine::chests::swell_tremulant::Windchests;
use crate::engine::chests::wind::Wind;

impl Voices {
    /// Takes the windchests and the wind of a new span, and keeps the voices to a number.
    pub(in crate::engine) fn begin_span(
        &mut self,
        chests: &Windchests,
        wind: &Wind,
        buses: &Buses,
        polyphony: usize,
    ) {
        self.span.voices = self.len();
        self.span.routes.clear();
        self.span.routes.extend(buses.routes(chests, wind));
        for chest in self.span.organ.definition.windchests.ids() {
            self.span.pitches[chest] = chests.gains(chest)[1].pitch;
        }
        for (own, pressure) in self.span.pressures.iter_mut().zip(wind.pressures.iter()) {
            *own = pressure.mean;
        }
        self.limit.enforce(&mut self.pool, &mut self.tails, polyphony, self.rate, self.span.waits);
    }

    /// Lets frames pass, to the end of the span at most.
    pub(in crate::engine) fn pass(&mut self, frames: usize) {
        self.passed.end += frames;
    }

    /// Plays the frames that have passed. Returns their place in the span, and their sums, which the
    /// caller empties.
    pub(in crate::engine) fn play(&mut self, workers: &Workers) -> (Range<usize>, &mut Sums) {
        let (frames, span) = (self.passed.clone(), &self.span);
        self.passed = frames.end % SPAN..frames.end % SPAN;
        self.workspace.drain(&frames, span, &mut self.sums);
        let (slots, marks) = self.pool.batches();
        let batches = (slots.len() / BATCH).div_ceil(MOST_GROUPS).max(1);
        let count = slots.len().div_ceil(batches * BATCH);
        let parts = slots.chunks_mut(batches * BATCH).zip(marks.chunks_mut(batches));
        let mut parts = parts.zip(&mut self.group_sums);
        let mut groups: [VoiceGroup; MOST_GROUPS] = std::array::from_fn(|_| {
            parts.next().map_or_else(VoiceGroup::default, |((slots, marks), sums)| VoiceGroup {
                slots,
                marks,
                sums: Some(sums),
            })
        });
        workers.run(&mut groups[..count], &mut self.workspace, |group, workspace| {
            group.play(&frames, span, workspace)
        });
        for sums in &mut self.group_sums[..count] {
            self.sums.take(sums, frames.clone());
        }
        let count =
            self.tails.play(&frames, span, workers, &mut self.workspace, &mut self.group_sums);
        for sums in &mut self.group_sums[..count] {
            self.sums.take(sums, frames.clone());
        }
        self.frame += frames.len() as u64;
        if frames.end == SPAN {
            self.end_span();
        }
        self.prefetcher.send();
        (frames, &mut self.sums)
    }

    /// Ends the voices that are over, asks the disk, and hands tails to their sums.
    fn end_span(&mut self) {
        let now = SpanEdge { frame: self.frame, rate: self.rate, voices: self.len() };
        for batch in 0..self.pool.used() / BATCH {
            let marks = self.pool.sweep(batch);
            for slot in ones(marks.asking).map(|slot| BATCH * batch + slot) {
                if let Some(voice) = self.pool.in_slot(slot) {
                    self.prefetcher.ask(voice);
                }
            }
            for slot in ones(marks.summing).map(|slot| BATCH * batch + slot) {
                if let Some(voice) = self.pool.in_slot(slot)
                    && let Some(sum) = self.tails.admit(voice, now, &self.span)
                    && let Some(voice) = self.pool.take(slot)
                {
                    self.tails.join(sum, voice, &self.span);
                }
            }
        }
        self.tails.sweep(&mut self.prefetcher, self.rate);
        self.span.other_work = work::VOICE * self.pool.len() as f32;
    }
}
