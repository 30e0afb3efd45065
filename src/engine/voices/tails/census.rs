//! Counts the tails of each kind as they come, since a sum of few is not worth having.

use super::kind::SumKind;
use crate::engine::resident;

/// Kinds that share an entry push each other out, and their tails stay voices.
const ENTRIES: usize = 1 << 13;
/// So many tails of a kind stay voices, and the count starts anew after a pause of this long.
const FEW: u8 = 3;
const PAUSE_SECONDS: f32 = 1.0;

#[derive(Clone, Copy, Default)]
struct Tally {
    hash: u32,
    /// The low bits of the output frame of the last one.
    frame: u32,
    count: u8,
}

pub(super) struct Census(Vec<Tally>);

impl Census {
    pub(super) fn new() -> Self {
        Self(resident::filled(Tally::default(), ENTRIES))
    }

    pub(super) fn clear(&mut self) {
        self.0.fill(Tally::default());
    }

    /// Counts a tail at an output frame, and says whether its kind is common.
    pub(super) fn count(&mut self, kind: SumKind, frame: u64, rate: f32) -> bool {
        // Of nothing that differs from run to run, as the filter's address does.
        let word = kind.step ^ (kind.bus.index() as u64) << 40 ^ (kind.filter.taps() as u64) << 54;
        let hash = (word.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32;
        let tally = &mut self.0[(hash >> (u32::BITS - ENTRIES.ilog2())) as usize];
        let pause = (frame as u32).wrapping_sub(tally.frame) as f32 / rate;
        let before = if tally.hash == hash && pause < PAUSE_SECONDS { tally.count } else { 0 };
        *tally = Tally { hash, frame: frame as u32, count: before.saturating_add(1) };
        before >= FEW
    }
}
