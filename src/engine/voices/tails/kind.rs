//! What the tails of one sum have in common, and how fast its hand can go round at their speed.

use std::ops::Range;

use super::member::LONGEST_PIECE;
use super::ring::RING_FRAMES;
use crate::dsp::resample::{self, Filter};
use crate::engine::SPAN;
use crate::engine::chests::buses::BusId;

pub(super) const SEATS: u32 = u128::BITS;
/// The spans in which the hand goes round, if the ring is long enough for that.
const ROUND_SPANS: Range<u32> = 2..32;
/// The hand may fall behind by so many spans, to make way for other work.
pub(super) const SLACK_SPANS: u32 = 8;

#[derive(Clone, Copy)]
pub(super) struct SumKind {
    pub step: u64,
    pub filter: &'static Filter,
    /// The open bus of their output.
    pub bus: BusId,
}

impl PartialEq for SumKind {
    fn eq(&self, other: &Self) -> bool {
        (self.step, self.bus) == (other.step, other.bus) && std::ptr::eq(self.filter, other.filter)
    }
}

/// The seats that the hand passes in a span, and the spans by which it may lag.
#[derive(Clone, Copy)]
pub(super) struct HandPace {
    pub seats: u32,
    pub slack: u32,
}

impl SumKind {
    pub(super) fn reach(self) -> u32 {
        self.filter.taps() as u32 / 2 + 2
    }

    /// `None` if the speed is too high for a ring.
    pub(super) fn pace(self) -> Option<HandPace> {
        let room = RING_FRAMES - (2 * self.reach() + LONGEST_PIECE) as usize;
        let spans = (room as f64 / (SPAN as f64 * resample::frames(self.step))) as usize;
        let slack = SLACK_SPANS.min(spans as u32 / 3);
        let round = (spans as u32).saturating_sub(slack + 1).min(ROUND_SPANS.end);
        (round >= ROUND_SPANS.start).then(|| HandPace { seats: SEATS.div_ceil(round), slack })
    }
}
