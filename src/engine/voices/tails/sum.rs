//! Tails of one speed and one output, which are added up at their recordings' rate and resampled once.
//!
//! A hand goes round its seats. Each tail that it passes adds whole pieces, as far as is needed until the hand is back.

use std::ops::Range;

use super::kind::{HandPace, SEATS, SumKind};
use super::member::SummedTail;
use super::ring::{RING_FRAMES, Ring, Weights};
use crate::dsp::resample::{self, ONE, Source, Stream};
use crate::engine::chests::buses::Sums;
use crate::engine::chests::tone::DULLED_TONE;
use crate::engine::voices::bits::ones;
use crate::engine::voices::envelope::Envelope;
use crate::engine::voices::speed_grid;
use crate::engine::voices::voice::Voice;
use crate::engine::voices::workspace::{SpanContext, Workspace};
use crate::engine::{SPAN, resident};

/// A bit for each seat.
#[derive(Clone, Copy, Default)]
pub(super) struct SeatMarks {
    seated: u128,
    /// Those of them that are not over.
    pub sounding: u128,
    /// They give way to the limit on voices.
    pub taken: u128,
    /// They must ask the disk.
    pub asking: u128,
    /// They have added their last frame.
    ending: u128,
    /// The disk has kept them from adding their whole piece.
    starved: u128,
    /// They have faded, and the ring still holds too much of them.
    excessive: u128,
}

pub(super) struct TailSum {
    /// `None` while it is not in use.
    pub kind: Option<SumKind>,
    pub seats: Vec<Option<SummedTail>>,
    pub marks: SeatMarks,
    /// The level of each when it last added a piece.
    pub levels: [f32; SEATS as usize],
    /// For the tails that are `ending`: the frame of the ring at which they do.
    ends: [u32; SEATS as usize],
    ring: Box<Ring>,
    /// Of the next output frame, in the ring's frames. It wraps round.
    position: u64,
    /// The first frame of the ring that has not been cleared.
    cleared: u32,
    /// The next seat to have its turn, and how many turns are overdue.
    hand: u32,
    pace: HandPace,
    overdue: u32,
    /// It takes no more tails once it fades as a whole.
    fade: Option<Envelope>,
}

impl TailSum {
    pub(super) fn new() -> Self {
        let mut seats = resident::room(SEATS as usize);
        seats.resize_with(SEATS as usize, || None);
        Self {
            kind: None,
            seats,
            marks: SeatMarks::default(),
            levels: [0.0; _],
            ends: [0; _],
            ring: resident::boxed(Ring::SILENT),
            position: 0,
            cleared: 0,
            hand: 0,
            pace: HandPace { seats: SEATS, slack: 0 },
            overdue: 0,
            fade: None,
        }
    }

    /// Comes into use between spans, at an output frame. Sums that start their hands apart share the work evenly.
    pub(super) fn open(&mut self, kind: SumKind, frame: u64, hand: u32) {
        (self.kind, self.position) = (Some(kind), speed_grid::phase(kind.step, frame));
        self.cleared = kind.reach().wrapping_neg();
        (self.hand, self.pace, self.overdue) = (hand % SEATS, kind.pace().unwrap_or(self.pace), 0);
    }

    pub(super) fn close(&mut self) {
        for seat in ones(self.marks.seated) {
            self.seats[seat] = None;
        }
        self.ring.clear(0, RING_FRAMES);
        (self.kind, self.fade, self.ring.is_dulled) = (None, None, false);
        self.marks = SeatMarks::default();
    }

    pub(super) fn has_room_for(&self, kind: SumKind) -> bool {
        self.kind == Some(kind) && self.marks.seated != u128::MAX && self.fade.is_none()
    }

    pub(super) fn is_fading(&self) -> bool {
        self.fade.is_some()
    }

    /// The frame of the ring that some output frames from now fall on.
    pub(super) fn frame_in(&self, frames: usize) -> u32 {
        let step = self.kind.map_or(0, |kind| kind.step);
        (self.position.wrapping_add(step * frames as u64) >> 32) as u32
    }

    /// The end of what so many spans read.
    fn horizon(&self, spans: u32) -> u32 {
        let reach = self.kind.map_or(0, SumKind::reach);
        self.frame_in(spans as usize * SPAN).wrapping_add(reach)
    }

    /// The end of what is read until a seat has had its next turn at the latest.
    fn horizon_of(&self, seat: usize) -> u32 {
        let turns = (seat as u32 + SEATS - self.hand) % SEATS + 1;
        let HandPace { seats, slack } = self.pace;
        self.horizon((turns + slack * seats - self.overdue).div_ceil(seats))
    }

    /// Between spans: takes over from a voice that is in step with it. Returns its seat.
    pub(super) fn join(&mut self, voice: Voice, weights: Weights, waits: bool) -> usize {
        let seat = self.marks.seated.trailing_ones() as usize;
        self.seats[seat] = Some(SummedTail::new(voice, self.position, weights));
        self.marks.seated |= 1 << seat;
        self.marks.sounding |= 1 << seat;
        self.add(seat, self.horizon_of(seat), waits);
        seat
    }

    #[inline]
    fn add(&mut self, seat: usize, until: u32, waits: bool) {
        let (now, soon) = (self.frame_in(0), self.horizon(1));
        let Some(tail) = &mut self.seats[seat] else { return };
        self.levels[seat] = tail.level(now);
        self.marks.starved |= u128::from(!tail.add(&mut self.ring, soon, until, waits)) << seat;
        let must_ask = tail.cursor.as_ref().is_some_and(|it| it.must_ask(&tail.reader));
        self.marks.asking |= u128::from(must_ask) << seat;
        self.note_end(seat);
    }

    fn note_end(&mut self, seat: usize) {
        if let Some(end) = self.seats[seat].as_ref().and_then(SummedTail::known_end) {
            (self.ends[seat], self.marks.ending) = (end, self.marks.ending | 1 << seat);
        }
    }

    /// Puts the ring right for this span, of which no more than a span is left.
    fn take_back(&mut self, seat: usize, waits: bool) {
        let soon = self.horizon(1);
        let Some(tail) = &mut self.seats[seat] else { return };
        tail.take_back(&mut self.ring, soon, waits);
        self.marks.excessive =
            self.marks.excessive & !(1 << seat) | u128::from(tail.has_excess()) << seat;
    }

    /// Fades out one tail over some output frames, after those of this span that have passed unplayed.
    pub(super) fn fade_one(&mut self, seat: usize, wait: usize, frames: u32, waits: bool) {
        let Some(kind) = self.kind else { return };
        // What the filter may have read by then must stay as it is.
        let from = self.frame_in(wait).wrapping_add(kind.reach());
        if let Some(tail) = &mut self.seats[seat] {
            let frames = (f64::from(frames) * resample::frames(kind.step)) as u32;
            tail.fade_out(&mut self.ring, from, frames, waits);
        }
        self.take_back(seat, waits);
        self.note_end(seat);
    }

    /// The same for all of them.
    pub(super) fn fade_all(&mut self, wait: usize, frames: u32) {
        let fade = self.fade.get_or_insert(Envelope::steady(1.0));
        if !fade.ends_within(wait as u32 + frames) {
            fade.fade_out(wait as u32, frames);
        }
    }

    /// Adds some frames of the span to the workspace: of the direct pair, 0, or of the dulled one.
    pub(super) fn play(
        &self,
        pair: usize,
        frames: &Range<usize>,
        span: &SpanContext,
        workspace: &mut Workspace,
        sums: &mut Sums,
    ) {
        let Some(SumKind { step, filter, bus }) =
            self.kind.filter(|_| pair == 0 || self.ring.is_dulled)
        else {
            return;
        };
        workspace.select(bus, (pair == 1).then_some([DULLED_TONE; 2]), frames, span, sums);
        let Workspace { mixer, scratch, gains: [gains, _], .. } = workspace;
        let before = filter.taps() as u32 / 2;
        let position = u64::from(before) * ONE + self.position % ONE;
        let length = filter.reads(position, step, frames.len()).end as usize;
        let audio =
            self.ring.read(pair, self.frame_in(0).wrapping_sub(before), length, scratch.floats());
        let gain = self.fade.unwrap_or(Envelope::steady(1.0)).advance(frames.len(), gains);
        mixer.seek(frames.start);
        mixer.add(
            Stream { source: Source::Float(audio), position, step, filter },
            gain,
            frames.len(),
        );
    }

    /// Moves on by frames that have been played.
    pub(super) fn pass(&mut self, frames: usize) {
        let Some(kind) = self.kind else { return };
        self.position = self.position.wrapping_add(kind.step * frames as u64);
        self.fade = self.fade.map(|fade| fade.after(frames as u32));
    }

    /// Ends the tails that are over, and has others add ahead until the hand lags by no more than some spans.
    pub(super) fn end_span(&mut self, lag: f32, waits: bool) {
        let Some(kind) = self.kind else { return };
        if self.fade.is_some_and(|fade| fade.ends_within(0)) {
            return self.close();
        }
        let played = self.frame_in(0).wrapping_sub(kind.reach());
        self.ring.clear(self.cleared, played.wrapping_sub(self.cleared) as usize);
        (self.cleared, self.overdue) = (played, self.overdue + self.pace.seats);
        let allowed = (lag.min(self.pace.slack as f32) * self.pace.seats as f32) as u32;
        let turns = self.overdue.saturating_sub(allowed).min(SEATS);
        let passed = u128::MAX.checked_shr(SEATS - turns).unwrap_or(0).rotate_left(self.hand);
        (self.hand, self.overdue) = ((self.hand + turns) % SEATS, self.overdue - turns);
        for seat in ones(self.marks.excessive) {
            self.take_back(seat, waits);
        }
        self.end_tails(played);
        let due = (passed | std::mem::take(&mut self.marks.starved))
            & self.marks.sounding
            & !self.marks.ending;
        let lacking = ones(due).filter_map(|seat| {
            self.seats[seat].as_ref().filter(|tail| tail.lacks(self.horizon_of(seat)))?.prefetch();
            Some(1 << seat)
        });
        for seat in ones(lacking.sum()) {
            self.add(seat, self.horizon_of(seat), waits);
        }
        if self.marks.sounding == 0 {
            self.close();
        }
    }

    /// Ends those that have been played up to a frame of the ring, and frees their seats if they leave nothing.
    fn end_tails(&mut self, played: u32) {
        let marks = &mut self.marks;
        for seat in
            ones(marks.ending).filter(|&seat| played.wrapping_sub(self.ends[seat]) as i32 >= 0)
        {
            marks.sounding &= !(1 << seat);
            if marks.excessive & 1 << seat == 0 {
                self.seats[seat] = None;
                for bits in [&mut marks.seated, &mut marks.taken, &mut marks.ending] {
                    *bits &= !(1 << seat);
                }
            }
        }
    }
}
