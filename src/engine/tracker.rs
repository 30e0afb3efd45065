//! Holds back the valves of pipes whose action takes time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::console::Valve;
use crate::organ::{Definition, PipeId};

pub(super) struct Tracker {
    /// By the frame that they are due, then in the order that they came.
    waiting: BinaryHeap<Reverse<(u64, u64, PipeId, Valve)>>,
    count: u64,
}

impl Tracker {
    pub(super) fn new(organ: &Definition) -> Self {
        let delayed = organ.pipes.iter().filter(|pipe| pipe.delay_ms > 0.0).count();
        Self { waiting: BinaryHeap::with_capacity(4 * delayed + 1024), count: 0 }
    }

    /// Queues a movement. With no room left, the earliest one is returned to be made now: early,
    /// but still in order, so that no pipe hangs.
    pub(super) fn delay(
        &mut self,
        due: u64,
        pipe: PipeId,
        valve: Valve,
    ) -> Option<(PipeId, Valve)> {
        let is_full = self.waiting.len() == self.waiting.capacity();
        let early = if is_full { self.take_due(u64::MAX) } else { None };
        self.count += 1;
        self.waiting.push(Reverse((due, self.count, pipe, valve)));
        early
    }

    pub(super) fn next_due(&self) -> Option<u64> {
        self.waiting.peek().map(|Reverse((due, ..))| *due)
    }

    pub(super) fn take_due(&mut self, now: u64) -> Option<(PipeId, Valve)> {
        self.next_due().filter(|&due| due <= now)?;
        self.waiting.pop().map(|Reverse((_, _, pipe, valve))| (pipe, valve))
    }

    /// Forgets what waits for one pipe.
    pub(super) fn cancel(&mut self, pipe: PipeId) {
        self.waiting.retain(|Reverse((_, _, waiting, _))| *waiting != pipe);
    }

    pub(super) fn clear(&mut self) {
        self.waiting.clear();
    }
}
