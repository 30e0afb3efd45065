//! Holds blocks to the clock as a sound card would, and counts those that miss their time.

use std::time::{Duration, Instant};

/// The blocks that were not ready when the one before them had been played.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct LateBlocks {
    pub count: u64,
    /// Of so many.
    pub blocks: u64,
    /// The length of all the dropouts together.
    pub lost: Duration,
}

pub(super) struct Pacer {
    started: Instant,
    rate: f64,
    pub late: LateBlocks,
}

impl Pacer {
    pub(super) fn new(started: Instant, rate: u32) -> Self {
        Self { started, rate: rate.into(), late: LateBlocks::default() }
    }

    /// Notes when the block up to a frame was ready, and returns when the next may begin. After a
    /// dropout the clock starts anew, so each late block counts for its own delay alone.
    pub(super) fn finish(&mut self, frame: u64, ready: Instant) -> Instant {
        let due = self.started + self.late.lost + Duration::from_secs_f64(frame as f64 / self.rate);
        self.late.blocks += 1;
        self.late.count += u64::from(ready > due);
        self.late.lost += ready.saturating_duration_since(due);
        due.max(ready)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_block_that_takes_longer_than_it_lasts_counts_once() {
        let mut now = Instant::now();
        let mut pacer = Pacer::new(now, 1000);
        for (block, took_ms) in (1..).zip([100, 900, 3500, 999, 1001, 1]) {
            now = pacer.finish(1000 * block, now + Duration::from_millis(took_ms));
        }
        let lost = Duration::from_millis(2501);
        assert_eq!(pacer.late, LateBlocks { count: 2, blocks: 6, lost });
    }
}
