//! One tail in a sum. It counts all time in frames of its recording.

use std::ops::Range;
use std::sync::Arc;

use super::ring::{Ring, Weights};
use crate::dsp::resample::{self, Gain, ONE};
use crate::engine::SPAN;
use crate::engine::voices::envelope::Envelope;
use crate::engine::voices::voice::{INAUDIBLE, Voice};
use crate::organ::PipeId;
use crate::sample::stream::Shape;
use crate::sample::{Cursor, PcmAccess, Reader, Recording};

/// A piece is a whole chunk of a streamed recording, or an even part of one, whether this one is streamed or not.
/// Memory delivers that a third faster than as many frames from two chunks.
pub(super) const LONGEST_PIECE: u32 = 4096;
const SHORT_PIECE: u32 = 3072;

pub(super) struct SummedTail {
    /// Never the last reference, since the instrument holds the organ.
    pub recording: Arc<Recording>,
    /// At the first frame that is not in the ring, with a step of one.
    pub reader: Reader,
    pub cursor: Option<Cursor>,
    pub pipe: PipeId,
    piece: u32,
    /// As it stands at the frame `since`.
    envelope: Envelope,
    since: u32,
    /// From this frame on, the ring has it just as its envelope says. A late disk has faded it before that.
    whole_from: u32,
    /// The frame at which it is over or inaudible.
    end: u32,
    /// From a frame of its own to that of the ring.
    offset: u32,
    weights: Weights,
    excess: Option<Excess>,
}

/// What a tail has added ahead by an envelope that it has since left, and has still to put right.
struct Excess {
    frames: Range<u32>,
    /// That envelope, at the first of them.
    envelope: Envelope,
}

impl SummedTail {
    /// From a voice that is in step with a sum, whose position that is. It has added nothing yet.
    pub(super) fn new(voice: Voice, sum_position: u64, weights: Weights) -> Self {
        let Voice { recording, mut reader, cursor, pipe, .. } = voice;
        let offset =
            (sum_position.wrapping_sub(reader.position).wrapping_add(ONE / 2) >> 32) as u32;
        // The filter reads behind its position.
        let since = reader.frame().saturating_sub(reader.reach() as u32);
        let behind = resample::frames(reader.position) - f64::from(since);
        let envelope = voice.envelope.in_source_frames(reader.step(), behind);
        let audible = recording.decay.first_below(INAUDIBLE / envelope.ceiling());
        let end = reader.course.plain_until().min(recording.pcm.frames() as u32).min(audible);
        reader.position = u64::from(since) * ONE;
        reader.bend(1.0);
        let is_even =
            Shape::of(&recording.pcm).chunk_frames().is_multiple_of(LONGEST_PIECE as usize);
        let piece = if is_even { LONGEST_PIECE } else { SHORT_PIECE };
        let (end, whole_from) = (end.min(since.saturating_add(envelope.frames_left())), since);
        Self {
            recording,
            reader,
            cursor,
            pipe,
            piece,
            envelope,
            since,
            whole_from,
            end,
            offset,
            weights,
            excess: None,
        }
    }

    /// Its own frame at one of the ring.
    pub(super) fn frame_at(&self, ring_frame: u32) -> u32 {
        ring_frame.wrapping_sub(self.offset)
    }

    /// The frame of the ring at which it is over, once all of it has been added.
    pub(super) fn known_end(&self) -> Option<u32> {
        (self.reader.frame() >= self.end).then(|| self.end.wrapping_add(self.offset))
    }

    /// Whether it has still to add any frame before one of the ring.
    pub(super) fn lacks(&self, until: u32) -> bool {
        self.reader.frame() < self.frame_at(until).min(self.end)
    }

    /// An upper bound on its RMS level from a frame of the ring on.
    pub(super) fn level(&self, from: u32) -> f32 {
        let frame = self.frame_at(from);
        self.envelope.after(frame.saturating_sub(self.since)).ceiling()
            * self.recording.decay.level_from(frame)
    }

    pub(super) fn has_excess(&self) -> bool {
        self.excess.is_some()
    }

    /// Starts to bring the start of its next piece into the processor's cache.
    #[inline]
    pub(super) fn prefetch(&self) {
        let first = i64::from(self.reader.frame());
        let (pcm, frames) = (&self.recording.pcm, first..first + SPAN as i64);
        match &self.cursor {
            Some(cursor) => cursor.prefetch(pcm, frames),
            None => pcm.prefetch(frames),
        }
    }

    /// Adds its frames up to the frame `until` of the ring. If the disk has not delivered those, it adds only
    /// as far as `soon`, and returns false.
    pub(super) fn add(&mut self, ring: &mut Ring, soon: u32, until: u32, waits: bool) -> bool {
        let (first, access) = (self.reader.frame(), PcmAccess { pcm: &self.recording.pcm, waits });
        let [soon, until] = [soon, until].map(|it| self.frame_at(it).min(self.end).max(first));
        let until =
            if until > first { until.next_multiple_of(self.piece).min(self.end) } else { first };
        if until == first {
            return true;
        }
        let is_clear =
            self.cursor.as_mut().is_none_or(|it| it.is_clear(&self.reader, access, until - first));
        let mut envelope = self.envelope.after(first - self.since);
        if let Some(gain) = envelope.steady_for(until - first).filter(|_| is_clear) {
            self.add_frames(ring, first..until, Gain::Steady(gain), waits);
            self.reader.position = u64::from(until) * ONE;
            return true;
        }
        let (mut gains, mut late_gains) = ([0.0; SPAN], [0.0; SPAN]);
        for frames in spans(first..if is_clear { until } else { soon }) {
            let mut gain = envelope.advance(frames.len(), &mut gains);
            if let Some(cursor) = self.cursor.as_mut().filter(|_| !is_clear) {
                let access = PcmAccess { pcm: &self.recording.pcm, waits };
                gain = cursor.admit(&self.reader, access, gain, frames.len(), &mut late_gains);
                self.whole_from = frames.end;
            }
            self.reader.position = u64::from(frames.end) * ONE;
            self.add_frames(ring, frames, gain, waits);
        }
        is_clear
    }

    #[inline]
    fn add_frames(&mut self, ring: &mut Ring, frames: Range<u32>, gain: Gain, waits: bool) {
        let (first, weights) = (frames.start.wrapping_add(self.offset), self.weights);
        let (pcm, frames) = (&self.recording.pcm, frames.start as usize..frames.end as usize);
        let Some(cursor) = &mut self.cursor else {
            return ring.add(first, pcm.source(), frames, gain, weights);
        };
        cursor.each_piece(PcmAccess { pcm, waits }, frames, |source, part, done| {
            let gain = match gain {
                Gain::Varying(gains) => Gain::Varying(&gains[done..]),
                steady => steady,
            };
            ring.add(first.wrapping_add(done as u32), source, part, gain, weights);
        });
    }

    /// Fades out from a frame of the ring. What it has added beyond that must be [taken back](Self::take_back).
    pub(super) fn fade_out(&mut self, ring: &mut Ring, from: u32, frames: u32, waits: bool) {
        let added = self.reader.frame();
        let from = self.frame_at(from).max(self.whole_from).max(self.since).min(added);
        if self.envelope.after(from - self.since).ends_within(frames) {
            return;
        }
        self.take_back(ring, added.wrapping_add(self.offset), waits);
        let access = PcmAccess { pcm: &self.recording.pcm, waits };
        let is_there = self.reader.course.is_there(access, from.into()..added.into());
        let from = if is_there { from } else { added };
        let envelope = self.envelope.after(from - self.since);
        (self.envelope, self.since) = (envelope, from);
        self.envelope.fade_out(0, frames);
        self.end = self.end.min(from.saturating_add(self.envelope.frames_left()));
        self.excess = Some(Excess { frames: from..added, envelope });
    }

    /// Puts the ring right up to one of its frames. That is done span by span, lest a fade of thousands of tails
    /// fall into one block.
    pub(super) fn take_back(&mut self, ring: &mut Ring, until: u32, waits: bool) {
        let Some(Excess { frames: all, mut envelope }) = self.excess.take() else { return };
        let until = self.frame_at(until).clamp(all.start, all.end);
        let mut new = self.envelope.after(all.start - self.since);
        for frames in spans(all.start..until) {
            let [mut changes, mut before] = [[0.0; SPAN]; 2];
            new.advance_into(&mut changes[..frames.len()]);
            envelope.advance_into(&mut before[..frames.len()]);
            for (change, before) in changes.iter_mut().zip(before) {
                *change -= before;
            }
            self.add_frames(ring, frames, Gain::Varying(&changes), waits);
        }
        self.excess = (until < all.end).then_some(Excess { frames: until..all.end, envelope });
    }
}

fn spans(Range { start, end }: Range<u32>) -> impl Iterator<Item = Range<u32>> {
    (start..end).step_by(SPAN).map(move |first| first..end.min(first + SPAN as u32))
}
