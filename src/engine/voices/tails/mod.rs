//! Releases whose crossfade is over, summed by speed before they are resampled.
//!
//! Such a tail depends on nothing that the player does. Its voice glides onto a grid of speeds and then
//! hands it to a sum, which reads it in long pieces ahead of time. Only a crowd is summed, so light playing
//! is not touched.

mod census;
mod kind;
mod member;
mod pacing;
mod ring;
mod sum;

use std::ops::Range;

use self::census::Census;
use self::kind::SumKind;
use self::pacing::Pacing;
use self::sum::TailSum;
use super::bits::ones;
use super::prefetcher::Prefetcher;
use super::speed_grid::{self, SpeedGlide};
use super::voice::{Summing, Voice};
use super::work;
use super::workers::{MOST_GROUPS, Workers};
use super::workspace::{SpanContext, Workspace};
use crate::dsp::resample;
use crate::engine::SPAN;
use crate::engine::chests::buses::Sums;
use crate::organ::{Organ, PipeId, Table};

/// Tails are summed only while more voices than this sound.
const CROWD: usize = 256;
/// There is a sum for so many of the most voices. A tail that finds none stays a voice.
const VOICES_A_SUM: usize = 64;
/// A tail that has fewer spans than this left after its glide is not worth the trouble.
const SHORTEST_SPANS: u32 = 24;
const JOINING_SPANS: u64 = 12;
/// The fewest sums that a thread takes on at once.
const LEAST_GROUP: usize = 8;

/// Where a tail is, for as long as it lasts.
#[derive(Debug, Clone, Copy)]
pub(super) struct SumSeat {
    sum: u16,
    seat: u8,
}

/// The moment between two spans.
#[derive(Clone, Copy)]
pub(super) struct SpanEdge {
    pub frame: u64,
    pub rate: f32,
    /// All that sound, summed or not.
    pub voices: usize,
}

pub(super) struct Tails {
    sums: Vec<TailSum>,
    /// No sum from this one on is in use.
    used: usize,
    count: usize,
    census: Census,
    pacing: Pacing,
    /// Where each pipe's last tail went.
    newest: Table<PipeId, Option<SumSeat>>,
}

impl Tails {
    pub(super) fn new(organ: &Organ, most_voices: usize) -> Self {
        Self {
            sums: (0..most_voices / VOICES_A_SUM).map(|_| TailSum::new()).collect(),
            used: 0,
            count: 0,
            census: Census::new(),
            pacing: Pacing::default(),
            newest: organ.definition.pipes.map(|_| None),
        }
    }

    /// The most tails that there is room for.
    pub(super) fn capacity(most_voices: usize) -> usize {
        most_voices / VOICES_A_SUM * kind::SEATS as usize
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    /// How many sums are in use.
    pub(super) fn sums(&self) -> usize {
        self.sums[..self.used].iter().filter(|sum| sum.kind.is_some()).count()
    }

    pub(super) fn clear(&mut self) {
        for sum in &mut self.sums[..self.used] {
            sum.close();
        }
        (self.used, self.count, self.pacing) = (0, 0, Pacing::default());
        self.census.clear();
        self.newest.fill(None);
    }

    fn kind(voice: &Voice, step: u64, span: &SpanContext) -> SumKind {
        SumKind {
            step,
            filter: voice.reader.filter(),
            bus: span.routes[voice.bus.index()].open_bus(),
        }
    }

    /// Decides what becomes of a voice that is free of its crossfade, or has ended its glide. Returns the
    /// sum that it is to [join](Self::join) now.
    pub(super) fn admit(
        &mut self,
        voice: &mut Voice,
        now: SpanEdge,
        span: &SpanContext,
    ) -> Option<usize> {
        let spans_left = |voice: &Voice| {
            let recorded = voice.reader.frames_before(voice.reader.course.plain_until());
            (recorded.min(voice.envelope.frames_left().into()) / SPAN as u64) as u32
        };
        match std::mem::replace(&mut voice.summing, Summing::Never) {
            _ if voice.is_taken => None,
            Summing::Waits if now.voices > CROWD => {
                let (from, own) =
                    (voice.reader.step(), f64::from(voice.recording.rate) / f64::from(now.rate));
                let kind = Self::kind(voice, speed_grid::nearest_step(from, own), span);
                // The tails of a chord join in different spans.
                let spans =
                    SpeedGlide::spans(from, now.rate) + (voice.serial % JOINING_SPANS) as u16;
                if spans_left(voice) > u32::from(spans) + SHORTEST_SPANS
                    && kind.pace().is_some()
                    && self.census.count(kind, now.frame, now.rate)
                {
                    let glide =
                        SpeedGlide::new(from, kind.step, voice.reader.position, now.frame, spans);
                    voice.summing = Summing::Glides(glide);
                    voice.glide();
                }
                None
            }
            Summing::Glides(glide) => {
                let step = resample::frames(glide.step);
                voice.reader.bend(step);
                // The fade before a recording's abrupt end must keep its place in the recording.
                voice.envelope = voice.envelope.in_source_frames(voice.step / step, 0.0);
                let kind = Self::kind(voice, glide.step, span);
                (spans_left(voice) >= SHORTEST_SPANS).then(|| self.find_room(kind, now.frame))?
            }
            _ => None,
        }
    }

    fn find_room(&mut self, kind: SumKind, frame: u64) -> Option<usize> {
        self.sums[..self.used].iter().position(|sum| sum.has_room_for(kind)).or_else(|| {
            let index = self.sums.iter().position(|sum| sum.kind.is_none())?;
            self.sums[index].open(kind, frame, 79 * index as u32);
            self.used = self.used.max(index + 1);
            Some(index)
        })
    }

    pub(super) fn join(&mut self, sum: usize, voice: Voice, span: &SpanContext) {
        let (pipe, weights) = (voice.pipe, span.routes[voice.bus.index()].weights(voice.tones));
        let seat = self.sums[sum].join(voice, weights, span.waits);
        self.newest[pipe] = Some(SumSeat { sum: sum as u16, seat: seat as u8 });
        self.count += 1;
    }

    /// The frame of its recording that a pipe's newest summed tail is at.
    pub(super) fn playhead(&self, pipe: PipeId) -> Option<f32> {
        let SumSeat { sum, seat } = (*self.newest.get(pipe)?)?;
        let sum = &self.sums[usize::from(sum)];
        let tail = sum.seats[usize::from(seat)].as_ref().filter(|tail| tail.pipe == pipe)?;
        Some(tail.frame_at(sum.frame_in(0)) as f32)
    }

    /// Fades out the tails of some pipes, after so many frames that have passed unplayed.
    pub(super) fn fade_out(
        &mut self,
        is_chosen: impl Fn(PipeId) -> bool,
        wait: usize,
        frames: u32,
        waits: bool,
    ) {
        for sum in self.sums[..self.used].iter_mut().filter(|sum| sum.marks.sounding != 0) {
            let is_chosen =
                |&seat: &usize| sum.seats[seat].as_ref().is_some_and(|it| is_chosen(it.pipe));
            let chosen =
                ones(sum.marks.sounding).filter(is_chosen).fold(0, |bits, seat| bits | 1 << seat);
            if chosen == sum.marks.sounding {
                sum.fade_all(wait, frames);
                continue;
            }
            for seat in ones(chosen) {
                sum.fade_one(seat, wait, frames, waits);
            }
        }
    }

    fn lasting(&self) -> impl Iterator<Item = (&TailSum, u16)> {
        self.sums[..self.used].iter().zip(0..).filter(|(sum, _)| !sum.is_fading())
    }

    /// How many are not giving way already.
    pub(super) fn staying(&self) -> usize {
        self.lasting()
            .map(|(sum, _)| (sum.marks.sounding & !sum.marks.taken).count_ones() as usize)
            .sum()
    }

    /// Those, with their levels.
    pub(super) fn levels(&self) -> impl Iterator<Item = (f32, SumSeat)> {
        self.lasting().flat_map(|(sum, index)| {
            ones(sum.marks.sounding & !sum.marks.taken)
                .map(move |seat| (sum.levels[seat], SumSeat { sum: index, seat: seat as u8 }))
        })
    }

    /// Between spans: has a tail give way over some frames.
    pub(super) fn take(&mut self, SumSeat { sum, seat }: SumSeat, frames: u32, waits: bool) {
        let sum = &mut self.sums[usize::from(sum)];
        sum.marks.taken |= 1 << seat;
        sum.fade_one(seat.into(), 0, frames, waits);
    }

    /// Plays some frames of the span in groups that depend on the sums' places alone. Returns how many of
    /// `group_sums` it has added to.
    pub(super) fn play(
        &mut self,
        frames: &Range<usize>,
        span: &SpanContext,
        workers: &Workers,
        workspace: &mut Workspace,
        group_sums: &mut [Sums],
    ) -> usize {
        let usual_work = work::SUMMED * self.count as f32;
        let lag = (frames.end == SPAN).then(|| self.pacing.advance(usual_work, span.other_work));
        if self.used == 0 {
            return 0;
        }
        let each = self.used.div_ceil(MOST_GROUPS).max(LEAST_GROUP);
        let count = self.used.div_ceil(each);
        let mut parts = self.sums[..self.used].chunks_mut(each).zip(group_sums);
        let mut groups: [_; MOST_GROUPS] = std::array::from_fn(|_| parts.next());
        workers.run(&mut groups[..count], workspace, |group, workspace| {
            let Some((group, sums)) = group else { return };
            for pair in 0..2 {
                for sum in group.iter() {
                    sum.play(pair, frames, span, workspace, sums);
                }
            }
            workspace.drain(frames, span, sums);
            for sum in group.iter_mut() {
                sum.pass(frames.len());
                if let Some(lag) = lag {
                    sum.end_span(lag, span.waits);
                }
            }
        });
        count
    }

    /// Between spans: counts the tails, and asks the disk for those that must.
    pub(super) fn sweep(&mut self, prefetcher: &mut Prefetcher, rate: f32) {
        self.used =
            self.sums[..self.used].iter().rposition(|it| it.kind.is_some()).map_or(0, |it| it + 1);
        self.count = 0;
        for sum in &mut self.sums[..self.used] {
            self.count += sum.marks.sounding.count_ones() as usize;
            let speed = rate * sum.kind.map_or(1.0, |kind| resample::frames(kind.step) as f32);
            for seat in ones(std::mem::take(&mut sum.marks.asking)) {
                if let Some(tail) = &mut sum.seats[seat] {
                    prefetcher.ask_at(speed, &tail.recording, &tail.reader, &mut tail.cursor);
                }
            }
        }
    }
}
